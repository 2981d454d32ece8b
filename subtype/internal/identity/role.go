package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
)

// checkedRoles are all but those that the comparison of text types takes into account itself.
const checkedRoles = ^(datatype.RoleQName | datatype.RoleNotation)

// Roles returns the roles of all the texts that t leads to.
func Roles(t *retype.Term) (roles datatype.Role) {
	seen := map[*retype.Term]bool{}
	var add func(*retype.Term)
	add = func(t *retype.Term) {
		if seen[t] || !t.HasAttributes() && !t.HasText() {
			return
		}
		seen[t] = true
		if t.Text() != nil {
			roles |= t.Text().Roles()
		}
		for _, p := range t.Parts() {
			add(p)
		}
	}
	add(t)
	declared := func(e *retype.Term) *retype.Content { return e.Element().Content() }
	for _, e := range lists.DistinctBy(t.Reachable(true), declared) {
		for _, c := range e.Element().Contents() {
			add(c.Type)
		}
	}
	return roles
}

func hasRoles(leaf *retype.Term) bool { return leaf.Text().Roles()&checkedRoles != 0 }

// A roleSlot is an attribute, or the text, that has a role on one side of a pair of contents.
type roleSlot struct {
	*pair
	attribute retype.NameClass
	now       *datatype.Type // its type on the right, or nil if it has a role only by default
	roles     datatype.Role  // that it may have on the right, whether or not they are new
	gained    datatype.Role
	losesID   bool
}

// roleObligations finds the texts whose roles may make a difference.
//
// IDs stay unique if the right has no ID that the left has not. References keep their targets if the right has no
// reference that the left has not, and either has all the left's IDs or has no references at all.
func roleObligations(s *selector, left *retype.Schema, contents []*pair) (obligations []Obligation) {
	var slots []roleSlot
	for _, p := range contents {
		slots = append(slots, s.roleSlots(p)...)
	}
	with := func(role datatype.Role) []roleSlot {
		return lists.Filter(slots, func(s roleSlot) bool { return s.roles&role != 0 })
	}
	d := &documents{selector: s, schema: left, ids: with(datatype.RoleID), references: with(datatype.RoleIDRef)}
	add := func(s roleSlot, role datatype.Role, lost bool, partners []roleSlot) {
		o := Obligation{Way: s.way(), Right: s.right, Role: role, Lost: lost, Attribute: s.attribute, pair: s.pair}
		o.Trials = d.trials(s, partners)
		obligations = append(obligations, o)
	}
	for _, s := range slots {
		if s.gained&datatype.RoleID != 0 && !d.haveOneID() {
			add(s, s.gained, false, append([]roleSlot{s}, d.ids...))
		} else if others := s.gained &^ datatype.RoleID; others != 0 {
			add(s, others, false, nil)
		}
	}
	for _, s := range slots {
		if s.losesID && len(d.references) > 0 && d.mayMeetReference(s) {
			add(s, datatype.RoleID, true, d.references)
		}
	}
	return obligations
}

func (k *selector) roleSlots(p *pair) (all []roleSlot) {
	for _, s := range slots(p, hasRoles) {
		l, r := s.left.Text(), s.right.Text()
		c := roleSlot{pair: p, attribute: s.names(), now: r, roles: r.Roles() & checkedRoles}
		switch {
		case s.left.HasText() && joinsTexts(p):
			c.gained, c.losesID = c.roles, l.Roles()&datatype.RoleID != 0
		case l.Key() == r.Key():
		case shape.Disjoint(l, r), isNewlyDeclared(p, s):
			continue
		default:
			c.gained = c.roles &^ certainRoles(l)
			c.losesID = l.Roles()&^certainRoles(r)&datatype.RoleID != 0
		}
		if l.Roles()&r.Roles()&datatype.RoleID != 0 {
			c.allowForVersions(s)
		}
		all = append(all, c)
	}
	for _, d := range changedDefaults(k.Finder, p) {
		c := roleSlot{pair: p, attribute: d.attribute}
		if d.right != nil {
			c.roles = d.right.Type.Roles() & checkedRoles
		}
		c.gained = c.roles
		c.losesID = c.gained == 0 && d.left != nil && d.left.Type.Roles()&datatype.RoleID != 0
		all = append(all, c)
	}
	return all
}

// allowForVersions is for an ID on both sides, of which one may be of XSD 1.1. There an element may have the same ID
// twice, by its attributes and its children's texts, and the text of the root identifies nothing.
func (c *roleSlot) allowForVersions(s slot) {
	left, right := c.left.Content, c.right.Content
	having := func(role datatype.Role) []*retype.Term {
		return lists.Filter(textLeaves(left), func(leaf *retype.Term) bool { return leaf.Text().Roles()&role != 0 })
	}
	switch isText := s.left.HasText(); {
	case left.Rules != nil && right.Rules == nil:
		if isText || s.left.Text().Variety() != datatype.Atomic || len(having(datatype.RoleID)) > 1 {
			c.gained |= datatype.RoleID
		}
	case left.Rules == nil && right.Rules != nil && c.parent != nil && c.parent.parent == nil:
		c.losesID = c.losesID || isText && len(having(datatype.RoleIDRef)) > 0
	}
}

// isNewlyDeclared reports whether an xs:anyAttribute now checks an attribute that it passed, and refuses some values.
// The terms then show a break that takes in every document with that attribute.
func isNewlyDeclared(p *pair, s slot) bool {
	isPassed := !s.left.Names().IsFinite() && s.names().Overlaps(p.left.Content.Wildcard)
	return isPassed && s.right.Names().IsFinite() && s.names().Overlaps(p.right.Content.Wildcard) &&
		!datatype.Subset(s.left.Text(), s.right.Text())
}

// joinsTexts reports whether the contents of p differ, and one may read a run of text as several.
// A part of a run has no role, so the types of the parts then say nothing for certain.
func joinsTexts(p *pair) bool {
	joins := func(c *retype.Content) bool {
		_, most := shape.Count(c.Type, shape.TextName)
		return most > 1 && slices.ContainsFunc(lists.Filter(textLeaves(c), (*retype.Term).HasText), hasRoles)
	}
	return p.left.Content.Type != p.right.Content.Type && (joins(p.left.Content) || joins(p.right.Content))
}

// certainRoles returns the roles that every token of every text of t has.
// In a union they depend on the member, and in a list of several types on the position.
func certainRoles(t *datatype.Type) datatype.Role {
	roles := t.Roles()
	for _, part := range t.Parts() {
		if part.Roles() != 0 || t.Variety() != datatype.Atomic && part.Key() != shape.NoText().Key() {
			roles &= certainRoles(part)
		}
	}
	return roles
}
