package identity

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A Suspect is a constraint on the right that the left is not known to imply.
type Suspect struct {
	Way   []example.Step // on the left, down to the element
	Right example.Step
	// Ways lead to the elements that a document must have to break the constraint.
	Ways [][]example.Step

	// Either a key, or a role that a text has on only one side.
	Key       *retype.Key
	Role      datatype.Role
	Lost      bool             // the role is an ID that the right does not know
	Attribute retype.NameClass // which has the role, or else it is the element's text

	pair *pair
}

// Suspects returns the constraints of right that a document of left may break, though its terms fit.
func Suspects(f *example.Finder, leftSchema, rightSchema *retype.Schema) []Suspect {
	left, right := leftSchema.Start, rightSchema.Start
	if left == right || !hasKeys(right) && Roles(right)&checkedRoles == 0 {
		return nil
	}
	a := &aligner{f, map[link]bool{}, rightSchema.Language == retype.XSD}
	tops := [2]*retype.Content{{Type: left}, {Type: right}}
	for {
		elements, contents := a.align(tops[0], tops[1])
		suspects := append(a.roles(contents), a.keys(elements, contents)...)
		again := false
		for _, s := range suspects {
			again = a.refuted(s.pair) || again
		}
		if !again {
			return suspects
		}
	}
}

func hasKeys(t *retype.Term) bool {
	return slices.ContainsFunc(t.Reachable(true), func(e *retype.Term) bool { return len(e.Element().Keys) > 0 })
}

// Roles returns the roles of all the texts that t leads to.
func Roles(t *retype.Term) (roles datatype.Role) {
	seen := map[*retype.Term]bool{}
	var add func(*retype.Term)
	add = func(t *retype.Term) {
		if seen[t] {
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
	contents := map[*retype.Content]bool{}
	for _, e := range t.Reachable(true) {
		if declared := e.Element().Content(); !contents[declared] {
			contents[declared] = true
			for _, c := range e.Element().Contents() {
				add(c.Type)
			}
		}
	}
	return roles
}

// A slot is a left and a right text or attribute that may match one node.
type slot struct {
	left, right *retype.Term
}

func slots(p *pair, relevant func(*retype.Term) bool) (slots []slot) {
	texts := func(c *retype.Content) []*retype.Term {
		return slices.DeleteFunc(c.Type.Leaves(), func(leaf *retype.Term) bool { return leaf.Op() == retype.OpElement })
	}
	rights := texts(p.right.Content)
	wanted := slices.DeleteFunc(slices.Clone(rights), func(r *retype.Term) bool { return !relevant(r) })
	for _, l := range texts(p.left.Content) {
		candidates := wanted
		if relevant(l) {
			candidates = rights
		}
		for _, r := range candidates {
			if l.Op() == r.Op() && (l.Op() == retype.OpText || l.Names().Overlaps(r.Names())) {
				slots = append(slots, slot{l, r})
			}
		}
	}
	return slots
}

// checkedRoles are all but those that the comparison of text types takes into account itself.
const checkedRoles = ^(datatype.RoleQName | datatype.RoleNotation)

// roles finds texts that only the right takes for an ID or a reference, and IDs
// that only the left knows, if the right has references that might need them.
func (a *aligner) roles(contents []*pair) (suspects []Suspect) {
	var lost []Suspect
	var referrer *pair
	for _, p := range contents {
		suspect := func(names retype.NameClass, role datatype.Role) Suspect {
			return Suspect{Way: p.way(), Right: p.right, Ways: [][]example.Step{p.way()}, Role: role, Attribute: names, pair: p}
		}
		for _, s := range slots(p, func(leaf *retype.Term) bool { return leaf.Text().Roles()&checkedRoles != 0 }) {
			l, r := s.left.Text(), s.right.Text()
			if referrer == nil && r.Roles()&datatype.RoleIDRef != 0 {
				referrer = p
			}
			sureLeft, sureRight := certainRoles(l), certainRoles(r)
			switch {
			case s.left.Op() == retype.OpText && joinsTexts(p):
				sureLeft, sureRight = 0, 0
			case l.Key() == r.Key() || shape.Disjoint(l, r):
				continue
			}
			names := s.left.Names().Intersect(s.right.Names())
			if gained := r.Roles() &^ sureLeft & checkedRoles; gained != 0 {
				suspects = append(suspects, suspect(names, gained))
			}
			if l.Roles()&^sureRight&datatype.RoleID != 0 {
				lost = append(lost, suspect(names, datatype.RoleID))
			}
		}
		for _, d := range changedDefaults(p) {
			if d.right != nil && d.right.Type.Roles()&checkedRoles != 0 {
				suspects = append(suspects, suspect(d.attribute, d.right.Type.Roles()&checkedRoles))
			} else if d.left != nil && d.left.Type.Roles()&datatype.RoleID != 0 {
				lost = append(lost, suspect(d.attribute, datatype.RoleID))
			}
		}
	}
	if referrer != nil {
		for _, s := range lost {
			s.Lost, s.Ways = true, append(s.Ways, referrer.way())
			suspects = append(suspects, s)
		}
	}
	return suspects
}

// joinsTexts reports whether the contents of p differ, and one may read a run of text as several. A part of a run has no role.
func joinsTexts(p *pair) bool {
	_, left := shape.Count(p.left.Content.Type, shape.TextName)
	_, right := shape.Count(p.right.Content.Type, shape.TextName)
	hasRoles := func(c *retype.Content) bool {
		return slices.ContainsFunc(c.Type.Leaves(), func(leaf *retype.Term) bool {
			return leaf.Op() == retype.OpText && leaf.Text().Roles()&checkedRoles != 0
		})
	}
	return p.left.Content.Type != p.right.Content.Type &&
		(left > 1 && hasRoles(p.left.Content) || right > 1 && hasRoles(p.right.Content))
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

// A defaultChange is a default of an attribute, or of the element's text, that the two sides do not share.
type defaultChange struct {
	attribute   retype.NameClass
	left, right *retype.Default
}

// sameDefault reports whether two defaults are the same text, and their QNames mean the same.
func sameDefault(a, b *retype.Default) bool {
	if a.Text != b.Text || a.Type == nil || b.Type == nil || (a.Type.Roles()|b.Type.Roles())&datatype.RoleQName == 0 {
		return a.Text == b.Text
	}
	x, _ := a.Type.AppendValue(nil, []byte(a.Text), datatype.Prefixes(a.Prefixes))
	y, _ := b.Type.AppendValue(nil, []byte(b.Text), datatype.Prefixes(b.Prefixes))
	return bytes.Equal(x, y)
}

func changedDefaults(p *pair) (changes []defaultChange) {
	add := func(attribute retype.NameClass, l, r *retype.Default) {
		if (l == nil) != (r == nil) || l != nil && !sameDefault(l, r) {
			changes = append(changes, defaultChange{attribute, l, r})
		}
	}
	left, right := p.left.Content, p.right.Content
	add(retype.NameClass{}, left.Default, right.Default)
	of := func(c *retype.Content, d retype.AttributeDecl) *retype.Default {
		if at := slices.IndexFunc(c.Attributes, func(a retype.AttributeDecl) bool { return a.Name == d.Name }); at >= 0 {
			return c.Attributes[at].Default
		}
		return nil
	}
	for _, d := range right.Attributes {
		if d.Default != nil {
			add(retype.Named(d.Name), of(left, d), d.Default)
		}
	}
	for _, d := range left.Attributes {
		if d.Default != nil && of(right, d) == nil {
			add(retype.Named(d.Name), d.Default, nil)
		}
	}
	return changes
}
