package identity

import (
	"bytes"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A key compares values, not strings. So the same key may hold on the left and fail on the right:
// if a field turns from xs:string into xs:int, "1" and "01" become one value.

// A change is an element, or an attribute of one, that may give a field another value on the right than on the left.
type change struct {
	element, attribute retype.NameClass
	content            *retype.Content // on the left, unless the change is to the element whatever it holds
	effects            effect
	now                *datatype.Type // the type on the right, if that is what has changed
}

// An effect is what a change may do to a field.
type effect uint8

const (
	merges   effect = 1 << iota // make different values equal
	splits                      // make equal values different
	reshapes                    // make it appear, vanish or become faulty
	unskips                     // the same to all that is in the element, which only the left skips
	hides                       // likewise, where only the right does; see hiding.go

	anyEffect = merges | splits | reshapes
)

func (k *selector) valueChanges(pairs alignment) (changes []change) {
	// Contents are shared, so a change in one holds for every element that has it.
	declaring := map[*retype.Content][]retype.NameClass{}
	for _, p := range pairs.elements {
		left, right := p.left.Leaf.Element(), p.right.Leaf.Element()
		declaring[p.left.Content] = append(declaring[p.left.Content], p.names())
		switch {
		case p.parent.hidden:
		case left.Skipped && !right.Skipped:
			changes = append(changes, change{element: p.names(), effects: anyEffect | unskips})
		case right.Skipped && !left.Skipped:
			changes = append(changes, change{element: p.names(), effects: anyEffect | hides})
		case right.Nillable && !left.Nillable:
			changes = append(changes, change{element: p.names(), effects: anyEffect})
		}
	}
	owners := map[*retype.Content][]retype.NameClass{}
	for declared, classes := range declaring {
		names := shape.Union(classes)
		for _, c := range append([]*retype.Content{declared}, declared.Variants.All()...) {
			owners[c] = append(owners[c], names)
		}
	}
	for _, p := range lists.Filter(pairs.contents, (*pair).isSeen) {
		for _, c := range k.changedValues(p) {
			c.element, c.content = shape.Union(owners[p.left.Content]), p.left.Content
			changes = append(changes, c)
		}
	}
	return changes
}

// changedValues returns the changes between two contents.
func (k *selector) changedValues(p *pair) (changes []change) {
	if p.left.Content.Simple != p.right.Content.Simple {
		changes = append(changes, change{effects: anyEffect})
	}
	for _, s := range slots(p, func(*retype.Term) bool { return true }) {
		if effects := effectsOf(s.left.Text(), s.right.Text()); effects != 0 {
			changes = append(changes, change{attribute: s.names(), effects: effects, now: s.right.Text()})
		}
	}
	for _, d := range changedDefaults(k.Finder, p) {
		changes = append(changes, change{attribute: d.attribute, effects: anyEffect})
	}
	return changes
}

// effectsOf compares equality under two types, on the texts that both accept.
//
// Two texts that are equal as strings are equal under any one type but QName, if that normalises white space as much.
// So a turn to strings merges nothing, unless it makes "1" the number equal to "1" the string: see [claim.hasOneType].
func effectsOf(was, now *datatype.Type) effect {
	switch {
	case sameValues(was, now):
		return 0
	case now.Primitive() == "string" && was.Primitive() != "" && was.Roles()&^checkedRoles == 0 &&
		now.WhiteSpace() <= was.WhiteSpace():
		return splits
	}
	return merges | splits
}

func sameValues(a, b *datatype.Type) bool {
	samePrimitive := a.Primitive() != "" && a.Primitive() == b.Primitive()
	return a.Key() == b.Key() || samePrimitive && a.WhiteSpace() == b.WhiteSpace()
}

// touches reports whether a change may be in a field of k. It goes by the last names of the paths alone.
func (c change) touches(k *retype.Key) bool {
	fields := slices.Concat(k.Fields...)
	if c.effects&(unskips|hides) != 0 {
		return c.liesOn(fields) || c.effects&unskips != 0 && c.liesOn(k.Selector)
	}
	mayEndAt := func(p retype.Path) bool { return len(p.Steps) == 0 || p.Steps[len(p.Steps)-1].Overlaps(c.element) }
	return slices.ContainsFunc(fields, func(f retype.Path) bool {
		bothText := f.Attribute.IsEmpty() && c.attribute.IsEmpty()
		switch {
		case !bothText && !f.Attribute.Overlaps(c.attribute):
			return false
		case len(f.Steps) == 0 && !f.Deep:
			return slices.ContainsFunc(k.Selector, mayEndAt) // the field is on the selected element itself
		}
		return mayEndAt(f)
	})
}

// liesOn reports whether one of some paths may lead to the element of a change, or through it.
func (c change) liesOn(paths []retype.Path) bool {
	return slices.ContainsFunc(paths, func(p retype.Path) bool {
		return p.Deep || slices.ContainsFunc(p.Steps, c.element.Overlaps)
	})
}

// A slot is a left and a right text or attribute that may match one node.
type slot struct {
	left, right *retype.Term
}

func (s slot) names() retype.NameClass { return s.left.Names().Intersect(s.right.Names()) }

// slots returns those of two contents in which one side is relevant.
func slots(p *pair, relevant func(*retype.Term) bool) (slots []slot) {
	rights := textLeaves(p.right.Content)
	relevantRights := lists.Filter(rights, relevant)
	for _, l := range textLeaves(p.left.Content) {
		candidates := relevantRights
		if relevant(l) {
			candidates = rights
		}
		for _, r := range candidates {
			if l.HasText() && r.HasText() || l.Names().Overlaps(r.Names()) {
				slots = append(slots, slot{l, r})
			}
		}
	}
	return slots
}

// textLeaves returns the attributes and texts of a content.
func textLeaves(c *retype.Content) []*retype.Term {
	return slices.DeleteFunc(c.Type.Leaves(), (*retype.Term).HasElements)
}

// A defaultChange is a default of an attribute, or of the element's text, that the two sides do not share.
type defaultChange struct {
	attribute   retype.NameClass
	left, right *retype.Default
}

// changedDefaults leaves out the attributes that either side requires, since no document then relies on a default.
func changedDefaults(k *example.Finder, p *pair) (changes []defaultChange) {
	left, right := p.left.Content, p.right.Content
	if !sameDefault(left.Default, right.Default) {
		changes = append(changes, defaultChange{retype.NameClass{}, left.Default, right.Default})
	}
	var defaulted []xmlbridge.Name
	for _, a := range slices.Concat(right.Attributes, left.Attributes) {
		if a.Default != nil {
			defaulted = append(defaulted, a.Name)
		}
	}
	for _, name := range lists.Distinct(defaulted) {
		l, r := shape.Declaration(left, name).Default, shape.Declaration(right, name).Default
		isRequired := k.Shape.Required(left.Type).Contains(name) || k.Shape.Required(right.Type).Contains(name)
		if !sameDefault(l, r) && !isRequired {
			changes = append(changes, defaultChange{retype.Named(name), l, r})
		}
	}
	return changes
}

// sameDefault reports whether two defaults are the same text, and their QNames mean the same.
func sameDefault(a, b *retype.Default) bool {
	switch {
	case a == nil || b == nil:
		return a == b
	case a.Text != b.Text || (a.Type.Roles()|b.Type.Roles())&datatype.RoleQName == 0:
		return a.Text == b.Text
	}
	x, _ := a.Type.AppendValue(nil, []byte(a.Text), datatype.Prefixes(a.Prefixes))
	y, _ := b.Type.AppendValue(nil, []byte(b.Text), datatype.Prefixes(b.Prefixes))
	return bytes.Equal(x, y)
}
