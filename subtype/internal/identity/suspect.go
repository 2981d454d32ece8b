package identity

import (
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
func Suspects(f *example.Finder, left, right *retype.Term) []Suspect {
	a := &aligner{f, map[link]bool{}}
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

const checkedRoles = datatype.RoleID | datatype.RoleIDRef | datatype.RoleEntity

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
			if l.Key() == r.Key() || shape.Disjoint(l, r) {
				continue
			}
			names := s.left.Names().Intersect(s.right.Names())
			if gained := r.Roles() &^ certainRoles(l) & checkedRoles; gained != 0 {
				suspects = append(suspects, suspect(names, gained))
			}
			if l.Roles()&^certainRoles(r)&datatype.RoleID != 0 {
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

// certainRoles returns the roles that every text of t has. In a union they depend on the member.
func certainRoles(t *datatype.Type) datatype.Role {
	roles := t.Roles()
	for _, part := range t.Parts() {
		if part.Roles() != 0 || t.Variety() == datatype.UnionVariety && part.Key() != shape.NoText().Key() {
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

func changedDefaults(p *pair) (changes []defaultChange) {
	add := func(attribute retype.NameClass, l, r *retype.Default) {
		if (l == nil) != (r == nil) || l != nil && l.Text != r.Text {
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
