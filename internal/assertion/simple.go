package assertion

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/retype/datatype"
)

// A SimpleType is a text type with the assertions that the terms leave out of it. It is immutable.
type SimpleType struct {
	text    *datatype.Type
	tests   []*Test       // its own and those of its bases
	parts   []*SimpleType // the members of a union, or the item of a list that is not built in
	asserts bool
}

// NewSimpleType returns a built-in type, or a list or a union with its parts.
func NewSimpleType(text *datatype.Type, parts ...*SimpleType) *SimpleType {
	return &SimpleType{text: text, parts: parts, asserts: slices.ContainsFunc(parts, (*SimpleType).Asserts)}
}

// Restricted returns the type that has the texts of text, and some more assertions than t.
func (t *SimpleType) Restricted(text *datatype.Type, tests []*Test) *SimpleType {
	return &SimpleType{text, slices.Concat(t.tests, tests), t.parts, t.asserts || len(tests) > 0}
}

// Asserts reports whether t, which may be nil, has an assertion at any depth.
func (t *SimpleType) Asserts() bool { return t != nil && t.asserts }

func (t *SimpleType) all() []*Test {
	if !t.Asserts() {
		return nil
	}
	return slices.Concat(t.tests, lists.FlatMap(t.parts, (*SimpleType).all))
}

func (t *SimpleType) mapTests(f func(*Test) *Test) *SimpleType {
	if !t.Asserts() {
		return t
	}
	parts := lists.Map(t.parts, func(p *SimpleType) *SimpleType { return p.mapTests(f) })
	return &SimpleType{t.text, lists.Map(t.tests, f), parts, true}
}

// Check returns the first assertion that a text of t fails, or nil.
func (t *SimpleType) Check(b Budget, text string, prefixes map[string]string) (failure *Failure) {
	if !t.Asserts() {
		return nil
	}
	if err := xdm.Try(func() { _, failure = t.read(b, text, prefixes) }); err != nil {
		return &Failure{Test: t.all()[0], Reason: err.Error()}
	}
	return failure
}

// read returns the typed value of a text, and the first assertion that it fails (Part 2, §4.3.13.3).
// It panics as package xdm does, for a value that XPath cannot hold.
func (t *SimpleType) read(b Budget, text string, prefixes map[string]string) (value xdm.Seq, failure *Failure) {
	switch {
	case len(t.parts) == 0:
		value = xdm.TypedValue(t.text, text, prefixes)
	case t.text.Variety() == datatype.ListVariety:
		for token := range strings.FieldsFuncSeq(text, xmlname.IsSpace) {
			item, itemFailure := t.parts[0].read(b, token, prefixes)
			value, failure = append(value, item...), cmp.Or(failure, itemFailure)
		}
	default:
		value, failure = t.readMember(b, text, prefixes)
	}
	for i := 0; i < len(t.tests) && failure == nil; i++ {
		failure = t.tests[i].try(b, nil, value)
	}
	return value, failure
}

// readMember reads a text by the first member of a union that takes it. One whose assertion fails does not.
func (t *SimpleType) readMember(b Budget, text string, prefixes map[string]string) (_ xdm.Seq, first *Failure) {
	for _, member := range t.parts {
		if !member.text.Accepts([]byte(text), datatype.Prefixes(prefixes)) {
			continue
		}
		value, failure := member.read(b, text, prefixes)
		if failure == nil || failure.Limit != nil {
			return value, failure
		}
		first = cmp.Or(first, failure)
	}
	return nil, first
}
