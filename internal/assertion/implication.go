package assertion

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/retype/datatype"
)

// No XPath is reasoned about. A test is implied only by the same test on the same typed values.

// Has reports whether r, which may be nil, has an assertion that is the same as t.
func (r *Rules) Has(t *Test) bool { return slices.ContainsFunc(r.own(), t.Same) }

// ReadsAlike reports whether t sees no difference between the values that two types, which
// may be nil, give a text that both accept.
func (t *Test) ReadsAlike(a, b *SimpleType) bool {
	switch {
	case a == nil || b == nil:
		return a == b
	case a.text.Variety() != b.text.Variety() || len(a.parts) != len(b.parts):
		return false
	case a.text.Variety() == datatype.UnionVariety: // each member must take the same texts
		return slices.EqualFunc(a.parts, b.parts, identical)
	case a.text.Variety() == datatype.ListVariety:
		return slices.EqualFunc(a.parts, b.parts, t.ReadsAlike) && (len(a.parts) > 0 || a.text.Key() == b.text.Key())
	}
	x, y := xdm.TypeOf(a.text), xdm.TypeOf(b.text)
	sameValues := x == y || !t.instances && x.Unrestricted() == y.Unrestricted()
	return sameValues && a.text.WhiteSpace() == b.text.WhiteSpace()
}

func identical(a, b *SimpleType) bool {
	return a.text.Key() == b.text.Key() && slices.EqualFunc(a.tests, b.tests, (*Test).Same) &&
		slices.EqualFunc(a.parts, b.parts, identical)
}

// Unimplied returns the assertions in t that a text may fail, though it is of the type left. Either may be nil.
func (t *SimpleType) Unimplied(left *SimpleType) []*Test {
	if !t.Asserts() || left == nil {
		return t.all()
	}
	unimplied := lists.Filter(t.tests, func(test *Test) bool {
		return !slices.ContainsFunc(left.tests, test.Same) || !test.ReadsAlike(left, t)
	})
	for i, part := range t.parts {
		unimplied = append(unimplied, part.Unimplied(t.counterpart(left, i))...)
	}
	return unimplied
}

// counterpart returns the part of left whose texts all go to the i-th part of t, or nil.
func (t *SimpleType) counterpart(left *SimpleType, i int) *SimpleType {
	within := func(l, r *SimpleType) bool { return datatype.Subset(l.text, r.text) }
	switch variety := t.text.Variety(); {
	case left.text.Variety() != variety || len(left.parts) == 0:
	case variety == datatype.ListVariety:
		return left.parts[0]
	case slices.EqualFunc(left.parts, t.parts, within):
		return left.parts[i]
	}
	return nil
}
