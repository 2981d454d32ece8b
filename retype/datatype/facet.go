package datatype

import (
	"math"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// A Facet is one constraint of a restriction, as it is written.
type Facet struct {
	Name, Value string  // each enumerated value and each pattern is a Facet of its own
	Fixed       bool    // further restrictions may not change it
	Context     Context // for the prefixes in Value; it is not kept
}

// A FacetError says which facet of a restriction is at fault, and why.
type FacetError struct {
	Index   int
	Message string
}

func (e *FacetError) Error() string { return e.Message }

type facetName uint8

const (
	length facetName = iota
	minLength
	maxLength
	totalDigits
	fractionDigits
	minInclusive
	minExclusive
	maxInclusive
	maxExclusive
	whiteSpace
	pattern
	enumeration
)

var facetNames = []string{
	"length", "minLength", "maxLength", "totalDigits", "fractionDigits",
	"minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "whiteSpace", "pattern", "enumeration",
}

func (f facetName) String() string { return facetNames[f] }

func (f facetName) isBound() bool { return minInclusive <= f && f <= maxExclusive }

type facetSet uint16

func (f facetName) bit() facetSet { return 1 << f }

func (s facetSet) has(f facetName) bool { return s&f.bit() != 0 }

// An ownFacet is a facet of the last step of a derivation, kept for printing.
type ownFacet struct {
	name  facetName
	value constant
}

// facets are the constraints in force, those of all steps of a derivation together.
type facets struct {
	space                       WhiteSpace
	integer                     bool // no decimal point may be written
	revised                     bool // it is a primitive or a pattern that XML Schema 1.1 reads otherwise than 1.0
	zoneIsFixed                 bool
	zone                        string // the value of explicitTimezone
	present, fixed              facetSet
	lower, upper                *bound
	shortest, longest           int
	totalDigits, fractionDigits int
	form                        *Type   // the pattern of a built-in type
	patterns                    []*Type // one for each step that has any; all must match
	values                      *valueSet
}

const unlimited = math.MaxInt

var noFacets = facets{longest: unlimited, totalDigits: unlimited, fractionDigits: unlimited}

func (f *facets) limitsLength() bool { return f.shortest > 0 || f.longest != unlimited }

// A bound is a lower or upper limit on values.
type bound struct {
	name    facetName
	written string
	text    []byte           // see [Type.unrevised]
	number  primitive.Number // if it is a decimal
}

func (t *Type) newBound(name facetName, text string) *bound {
	b := &bound{name: name, written: text, text: t.unrevised([]byte(text))}
	b.number, _ = primitive.ParseNumber(b.text)
	return b
}

func (b *bound) open() bool { return b.name == minExclusive || b.name == maxExclusive }

// side returns how a value well inside the bound compares with it.
func (b *bound) side() primitive.Order {
	if b.name <= minExclusive {
		return primitive.Greater
	}
	return primitive.Less
}

// admits reports whether a value that compares so with the bound is within it.
func (b *bound) admits(o primitive.Order) bool {
	return o == b.side() || o == primitive.Equal && !b.open()
}

// implies reports whether every value within b, which may be nil, is within c, a bound on the same side.
func (b *bound) implies(k primitive.Kind, c *bound) bool {
	if b == nil || c == nil {
		return c == nil
	}
	o := k.Compare(b.text, c.text)
	return c.admits(o) || o == primitive.Equal && b.open()
}

// A valueSet is an enumeration.
type valueSet struct {
	list []constant
	keys map[string]bool
}

func (s *valueSet) add(c constant) {
	if s.keys == nil {
		s.keys = map[string]bool{}
	}
	if !s.keys[c.key] {
		s.keys[c.key] = true
		s.list = append(s.list, c)
	}
}

// derive returns a restriction of t that has no facets of its own yet.
func (t *Type) derive() *Type {
	d := &node{op: t.op, kind: t.kind, facets: t.facets, roles: t.roles, builtin: t.builtin, base: t, parts: t.parts}
	d.patterns = slices.Clip(d.patterns)
	return &Type{node: d}
}

// enumerated returns t restricted to values that it is known to have.
func (t *Type) enumerated(values ...constant) *Type {
	d := t.derive()
	d.values = new(valueSet)
	for _, c := range values {
		d.values.add(c)
	}
	d.step = lists.Map(d.values.list, func(c constant) ownFacet { return ownFacet{enumeration, c} })
	return d
}

// onlyEnumerates reports whether t is an atomic type with an enumeration added, and nothing else.
func (t *Type) onlyEnumerates() bool {
	return t.op == opAtomic && t.base != nil && len(t.step) > 0 &&
		!slices.ContainsFunc(t.step, func(f ownFacet) bool { return f.name != enumeration })
}

// mergeEnumerations joins neighbours that enumerate one base, so that a choice
// of many values costs one look-up.
func mergeEnumerations(members []*Type) []*Type {
	var merged []*Type
	for len(members) > 0 {
		first, n := members[0], 0
		var values []constant
		joins := func(t *Type) bool { return t.name == "" && t.onlyEnumerates() && t.base.Key() == first.base.Key() }
		for ; n < len(members) && joins(members[n]); n++ {
			values = append(values, members[n].values.list...)
		}
		if n > 1 {
			first = first.base.enumerated(values...)
		}
		merged, members = append(merged, first), members[max(n, 1):]
	}
	return merged
}
