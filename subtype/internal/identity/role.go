package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// checkedRoles are all but those that the comparison of text types takes into account itself.
const checkedRoles = ^(datatype.RoleQName | datatype.RoleNotation)

// Roles returns the roles of all the texts that t leads to.
func Roles(t *retype.Term) (roles datatype.Role) {
	contents := []*retype.Content{{Type: t}}
	declared := func(e *retype.Term) *retype.Content { return e.Element().Content() }
	for _, e := range lists.DistinctBy(t.Reachable(true), declared) {
		contents = append(contents, e.Element().Contents()...)
	}
	for _, c := range lists.Distinct(contents) {
		for _, leaf := range textLeaves(c) {
			roles |= leaf.Text().Roles()
		}
	}
	return roles
}

func hasRoles(leaf *retype.Term) bool { return leaf.Text().Roles()&checkedRoles != 0 }

// roleObligations finds the texts whose roles may make a difference.
//
// IDs stay unique if the right has no ID that the left has not. References keep their targets if the right has no
// reference that the left has not, and either has all the left's IDs or has no references at all.
func roleObligations(contents []*pair) (obligations []Obligation) {
	var lostIDs []Obligation
	var referrer *pair
	for _, p := range contents {
		for _, c := range roleChanges(p) {
			if referrer == nil && c.refers {
				referrer = p
			}
			if c.gained == 0 && !c.losesID {
				continue
			}
			o := Obligation{Way: p.way(), Right: p.right, Ways: []example.Way{p.way()}, Attribute: c.attribute, pair: p}
			if c.gained != 0 {
				o.Role = c.gained
				obligations = append(obligations, o)
			}
			if c.losesID {
				o.Role, o.Lost = datatype.RoleID, true
				lostIDs = append(lostIDs, o)
			}
		}
	}
	if referrer == nil {
		return obligations
	}
	for _, o := range lostIDs {
		o.Ways = append(o.Ways, referrer.way())
		obligations = append(obligations, o)
	}
	return obligations
}

// A roleChange says how the two sides may differ on the roles of an attribute, or of the text.
type roleChange struct {
	attribute retype.NameClass
	gained    datatype.Role
	losesID   bool
	refers    bool // it may be a reference on the right, whether or not that is new
}

func roleChanges(p *pair) (changes []roleChange) {
	for _, s := range slots(p, hasRoles) {
		l, r := s.left.Text(), s.right.Text()
		c := roleChange{attribute: s.names(), refers: r.Roles()&datatype.RoleIDRef != 0}
		switch {
		case s.left.HasText() && joinsTexts(p):
			c.gained, c.losesID = r.Roles()&checkedRoles, l.Roles()&datatype.RoleID != 0
		case l.Key() != r.Key() && !shape.Disjoint(l, r):
			c.gained = r.Roles() &^ certainRoles(l) & checkedRoles
			c.losesID = l.Roles()&^certainRoles(r)&datatype.RoleID != 0
		}
		changes = append(changes, c)
	}
	for _, d := range changedDefaults(p) {
		c := roleChange{attribute: d.attribute}
		if d.right != nil {
			c.gained = d.right.Type.Roles() & checkedRoles
		}
		c.losesID = c.gained == 0 && d.left != nil && d.left.Type.Roles()&datatype.RoleID != 0
		changes = append(changes, c)
	}
	return changes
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
