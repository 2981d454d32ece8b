// Package datatype holds the types of text: the datatypes of XML Schema
// with their facets, literals, patterns, and what lists, unions, sequences and
// differences make of them.
//
// A [Type] is a set of raw texts, as they stand in a document, so the handling
// of white space is part of it. [Type.Accepts] tests one text, and [Split]
// compares types by the texts they accept.
package datatype

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"sync/atomic"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

type op uint8

const (
	opAtomic op = iota // these three have facets
	opList
	opUnion // with no parts, it is Never
	opLiteral
	opPattern
	opTokens
	opConcat
	opRepeat
	opIntersect
	opExcept
)

// A Type is a set of texts. It is immutable and safe for concurrent use.
type Type struct {
	*node
	name string
}

// A node is what the differently named copies of a type share.
type node struct {
	op   op
	kind primitive.Kind // of an opAtomic
	facets
	roles Role

	builtin *builtin   // the nearest one that it is derived from, or is
	base    *Type      // what it restricts; nil for a built-in
	step    []ownFacet // how it does

	parts    []*Type
	text     string         // of an opLiteral or opPattern
	matcher  *regex.Matcher // of an opPattern
	tokens   *Tokens        // of an opTokens
	min, max int            // of an opRepeat

	quick    atomic.Pointer[quickTest]
	key      memo.Once[string]
	all      memo.Once[bool]
	literals memo.Once[map[string]bool]
	filter   memo.Once[filter]
	plainest memo.Once[[]Region]
	walker   memo.Once[*walker]
}

func compound(o op, parts ...*Type) *Type {
	t := &Type{node: &node{op: o, facets: noFacets, parts: parts}}
	for i, p := range parts {
		if o == opConcat || o == opRepeat || o == opExcept && i > 0 {
			t.roles |= p.roles & needsContext // such a part gives the text no value
		} else {
			t.roles |= p.roles
		}
	}
	if o == opExcept && parts[1].roles&RoleEntity != 0 {
		t.roles |= RoleNoEntity
	}
	return t
}

var (
	never = compound(opUnion)
	empty = Literal("")
)

// String returns the type of every text.
func String() *Type { return Builtin("string") }

// Never returns the type of no text.
func Never() *Type { return never }

// Literal returns the type of exactly one text.
func Literal(s string) *Type {
	t := compound(opLiteral)
	t.text = s
	return t
}

// A PatternError is a fault in a regular expression.
type PatternError struct {
	Offset  int // in bytes
	Message string
}

func (e *PatternError) Error() string { return e.Message }

// Pattern returns the type of the texts that match an XSD regular expression.
// The error is a [*PatternError].
func Pattern(xsdRegex string) (*Type, error) {
	e, err := regex.NewBuilder().Parse(xsdRegex)
	if err != nil {
		return nil, &PatternError{err.Offset, err.Message}
	}
	t := compound(opPattern)
	t.text, t.matcher = xsdRegex, regex.NewMatcher(e)
	return t, nil
}

// MendPattern returns the XSD regex that a loosely written one stands for: one that escapes punctuation such as
// \/ or has \uXXXX, or does not escape a "-", "]" or "}". It reports false if there is any other fault.
func MendPattern(loose string) (xsdRegex string, ok bool) { return regex.Mend(loose) }

// must returns a type that is part of the program.
func must(t *Type, err error) *Type {
	if err != nil {
		panic(fmt.Sprint("datatype: ", err))
	}
	return t
}

// Union returns the type of the texts of any of ts. The first that accepts a
// text gives it its value and roles.
func Union(ts ...*Type) *Type {
	members := mergeEnumerations(distinct(flatten(opUnion, ts)))
	if len(members) == 1 {
		return members[0]
	}
	return Members(members...)
}

// Members returns an XSD union. Unlike [Union] it keeps its members as they
// are, so it has the facets of a union even if there is only one.
func Members(ts ...*Type) *Type {
	if len(ts) == 0 {
		return never
	}
	return compound(opUnion, slices.Clone(ts)...)
}

// Concat returns the type of a text of each of ts, joined.
func Concat(ts ...*Type) *Type {
	var parts []*Type
	for _, t := range flatten(opConcat, ts) {
		last := empty
		if len(parts) > 0 {
			last, parts = parts[len(parts)-1], parts[:len(parts)-1]
		}
		switch {
		case t.isNever():
			return never
		case last.isEmptyText():
			parts = append(parts, t)
		case t.isEmptyText():
			parts = append(parts, last)
		case last.op == opLiteral && t.op == opLiteral:
			parts = append(parts, Literal(last.text+t.text))
		case last.AcceptsAll() && t.AcceptsEmpty(), t.AcceptsAll() && last.AcceptsEmpty():
			parts = append(parts, String())
		default:
			parts = append(parts, last, t)
		}
	}
	return unlessSingle(opConcat, empty, parts)
}

// Repeat returns the type of from lo to hi texts of t, joined. A negative hi is no bound.
func Repeat(t *Type, lo, hi int) *Type {
	switch {
	case hi >= 0 && lo > hi, t.isNever() && lo > 0:
		return never
	case hi == 0, t.isNever(), t.isEmptyText():
		return empty
	case t.AcceptsAll(), hi == 1 && (lo == 1 || t.AcceptsEmpty()):
		return t
	}
	r := compound(opRepeat, t)
	r.min, r.max = lo, max(hi, -1)
	return r
}

// Intersect returns the type of the texts of all of ts.
func Intersect(ts ...*Type) *Type {
	parts := slices.DeleteFunc(distinct(flatten(opIntersect, ts)), (*Type).AcceptsAll)
	if slices.ContainsFunc(parts, (*Type).isNever) {
		return never
	}
	return unlessSingle(opIntersect, String(), parts)
}

// Except returns the type of the texts of a that are not texts of b.
func Except(a, b *Type) *Type {
	switch {
	case b.isNever():
		return a
	case a.isNever(), b.AcceptsAll(), a.Key() == b.Key():
		return never
	case a.op == opExcept:
		return Except(a.parts[0], Union(a.parts[1], b))
	}
	return compound(opExcept, a, b)
}

// List returns the type of any number of items, separated by white space.
func List(item *Type) *Type {
	t := compound(opList, item)
	t.space, t.fixed = Collapse, whiteSpace.bit()
	return t
}

func flatten(o op, ts []*Type) []*Type {
	var flat []*Type
	for _, t := range ts {
		if t.op == o && t.base == nil {
			flat = append(flat, flatten(o, t.parts)...)
		} else {
			flat = append(flat, t)
		}
	}
	return flat
}

func distinct(ts []*Type) []*Type {
	if len(ts) < 2 {
		return ts // a key is costly
	}
	return lists.DistinctBy(ts, (*Type).Key)
}

func unlessSingle(o op, unit *Type, parts []*Type) *Type {
	switch len(parts) {
	case 0:
		return unit
	case 1:
		return parts[0]
	}
	return compound(o, parts...)
}

func (t *Type) isNever() bool { return t.op == opUnion && len(t.parts) == 0 }

func (t *Type) isEmptyText() bool { return t.op == opLiteral && t.text == "" }

func (t *Type) isBuiltin() bool { return t.builtin != nil && t.base == nil }

// Named returns t with a name for messages, such as a schema gives it. The key is unchanged.
func (t *Type) Named(name string) *Type { return &Type{t.node, name} }

// Name returns the name given with [Type.Named], or "".
func (t *Type) Name() string { return t.name }

// Parts returns the types that t is made from: its base, item or members.
// The caller must not change the slice.
func (t *Type) Parts() []*Type {
	switch {
	case t.base != nil:
		return []*Type{t.base}
	case t.isBuiltin():
		return nil
	}
	return t.parts
}

// A Variety says how a type is made, in the words of XML Schema.
type Variety uint8

// The varieties.
const (
	Atomic Variety = iota
	ListVariety
	UnionVariety
)

// Variety returns the variety of t. What is no list or union is atomic.
func (t *Type) Variety() Variety {
	switch t.op {
	case opList, opTokens:
		return ListVariety
	case opUnion:
		return UnionVariety
	}
	return Atomic
}

// Primitive returns the name of the XSD primitive type that the values of t
// have, such as "decimal", or "" for a list or union.
func (t *Type) Primitive() string {
	t = t.valued()
	if t.Variety() != Atomic {
		return ""
	}
	return t.kind.String()
}

// valued returns the part of an intersection or difference that gives its texts their values.
func (t *Type) valued() *Type {
	for t.op == opExcept || t.op == opIntersect {
		normalises := func(p *Type) bool { return t.op == opIntersect && p.WhiteSpace() != Preserve }
		t = cmp.Or(lists.Find(t.parts, normalises), t.parts[0])
	}
	return t
}

// Search compiles an XSD regex for finding its matches within a text. As in
// XPath's functions, groups capture, and ^ and $ stand for the ends of the text.
func Search(xsdRegex string) (*regexp.Regexp, error) {
	if _, err := Pattern(xsdRegex); err != nil {
		return nil, err
	}
	return regexp.Compile(regex.ToRE2(xsdRegex))
}
