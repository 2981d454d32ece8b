// Package assertion holds what XSD 1.1 says with XPath: assertions on elements and on values, and type alternatives.
//
// They are not regular, so they stand beside the terms, which accept an element whatever its assertions say.
// The validator shows such elements to a [Watcher]. A comparison asks which tests of one schema the other implies.
// Section numbers refer to XSD 1.1 Part 1.
package assertion

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
)

// Rules belong to the content of an element. Every content of an XSD 1.1 has them, if only empty ones, and no other.
// They must not change once a content has them.
type Rules struct {
	Assertions []*Test

	// These give the element and its attributes their typed values. They are set only in a schema that has assertions.
	Holds      Variety
	Text       *SimpleType
	Attributes map[xmlname.Name]*SimpleType
	// HasFacets says that some of those types have assertions of their own.
	HasFacets bool

	// Table is set if the terms do not say when this content applies. It does where the table selects Alternative.
	Table       *Table
	Alternative int
	// Guards are the attributes that select this content, if it is an alternative that the terms do hold.
	Guards []xmlname.Name
	// Inheritable are the attributes that the tables of descendants see.
	Inheritable []xmlname.Name
}

// A Variety says what an element holds.
type Variety uint8

// The varieties of content (§3.4.1), and that of an element with xsi:nil.
const (
	Mixed Variety = iota
	Simple
	ElementOnly
	Empty
	Nil
)

// Tests returns the assertions of the element, of its text and of its attributes.
func (r *Rules) Tests() []*Test {
	if r == nil || !r.HasFacets {
		return r.own()
	}
	tests := slices.Concat(r.Assertions, r.Text.all())
	for _, t := range r.Attributes {
		tests = append(tests, t.all()...)
	}
	slices.SortFunc(tests, func(a, b *Test) int { return cmp.Compare(a.key, b.key) })
	return lists.Distinct(tests)
}

func (r *Rules) own() []*Test {
	if r == nil {
		return nil
	}
	return r.Assertions
}

// Asserts reports whether r, which may be nil, can refuse an element that fits the terms.
func (r *Rules) Asserts() bool {
	return r != nil && (len(r.Assertions) > 0 || r.HasFacets || r.Table != nil)
}

// Active reports whether a [Watcher] must be shown an element with these rules.
func (r *Rules) Active() bool { return r.Asserts() || r != nil && len(r.Inheritable) > 0 }

// needsContent reports whether the rules cannot be checked by the start tag alone.
func (r *Rules) needsContent() bool {
	return r != nil && (r.Text.Asserts() || slices.ContainsFunc(r.Assertions, (*Test).LooksInside))
}

// With returns the rules for an element that has both r and other. Either may be nil.
func (r *Rules) With(other *Rules) *Rules {
	if !other.Asserts() || r == other {
		return r
	}
	if !r.Asserts() {
		return other
	}
	both := *r
	both.Assertions = lists.Distinct(slices.Concat(r.Assertions, other.Assertions))
	return &both
}

// InNamespaces returns the rules, which may be nil, for documents whose namespaces have moved as move says.
func (r *Rules) InNamespaces(move func(string) string) *Rules {
	if r == nil {
		return nil
	}
	attribute := func(name xmlname.Name) xmlname.Name {
		if name.Space != "" {
			name.Space = move(name.Space)
		}
		return name
	}
	test := func(t *Test) *Test { return t.inNamespaces(move) }
	moved := *r
	moved.Assertions, moved.Inheritable = lists.Map(r.Assertions, test), lists.Map(r.Inheritable, attribute)
	moved.Guards = lists.Map(r.Guards, attribute)
	moved.Text, moved.Attributes = r.Text.mapTests(test), map[xmlname.Name]*SimpleType{}
	for name, t := range r.Attributes {
		moved.Attributes[attribute(name)] = t.mapTests(test)
	}
	if r.Table != nil {
		moved.Table = &Table{lists.Map(r.Table.Tests, test), r.Table.Inherits}
	}
	return &moved
}
