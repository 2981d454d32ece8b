package datatype

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// Restrict returns base narrowed by the facets of one xs:restriction, whose
// patterns are alternatives. It makes every check of XML Schema Part 2, 4.3.
// The error is a [*FacetError].
func Restrict(base *Type, facets []Facet) (*Type, error) {
	if err := refuseEnumeratedBoolean(base, facets); err != nil {
		return nil, err
	}
	return restrict(base, facets)
}

func refuseEnumeratedBoolean(base *Type, facets []Facet) error {
	for i, f := range facets {
		if f.Name == enumeration.String() && base.op == opAtomic && base.kind == primitive.Boolean {
			return &FacetError{i, "enumeration does not apply to a boolean; a pattern does"}
		}
	}
	return nil
}

// Params returns base narrowed by the parameters of a RELAX NG data pattern,
// all of whose patterns must match. The error is a [*FacetError].
func Params(base *Type, facets []Facet) (*Type, error) {
	var others []Facet
	var positions []int
	for i, f := range facets {
		switch f.Name {
		case enumeration.String():
			return nil, &FacetError{i, "enumeration is not a parameter in RELAX NG; write a choice of values"}
		case whiteSpace.String():
			return nil, &FacetError{i, "whiteSpace is not a parameter in RELAX NG"}
		case pattern.String():
		default:
			others, positions = append(others, f), append(positions, i)
		}
	}
	t, err := restrict(base, others)
	if fault, ok := errors.AsType[*FacetError](err); ok {
		return nil, &FacetError{positions[fault.Index], fault.Message}
	}
	for i, f := range facets {
		if f.Name != pattern.String() {
			continue
		}
		t, err = restrict(t, facets[i:i+1])
		if err != nil {
			return nil, &FacetError{i, err.Error()}
		}
	}
	return t, nil
}

// Narrow is [Restrict] for the .xre language: base may be any type, a boolean
// may be enumerated, and other facets on a union apply to each member.
func Narrow(base *Type, facets []Facet) (*Type, error) {
	fitsUnion := !slices.ContainsFunc(facets, func(f Facet) bool {
		return f.Name != pattern.String() && f.Name != enumeration.String()
	})
	switch {
	case base.op <= opList, base.op == opUnion && fitsUnion:
		return restrict(base, facets)
	case base.op == opUnion:
		members := make([]*Type, len(base.parts))
		for i, m := range base.parts {
			var err error
			members[i], err = Narrow(m, facets)
			if err != nil {
				return nil, err
			}
		}
		if base.base == nil {
			return Union(members...), nil
		}
		return Intersect(Union(members...), base), nil
	}
	valued := String()
	switch base.op {
	case opIntersect, opExcept:
		valued = base.valued()
	case opTokens:
		valued = List(Union(base.parts...))
	}
	narrowed, err := Narrow(valued, facets)
	if err != nil {
		return nil, err
	}
	return Intersect(narrowed, base), nil
}

// A restriction is a derivation step being checked.
type restriction struct {
	*Type
	index    [enumeration + 1]int // where each facet was given
	given    facetSet
	patterns []*Type
	values   *valueSet

	is11, givesZone bool
}

func restrict(base *Type, facets []Facet) (*Type, error) { return new(restriction).run(base, facets) }

func (r *restriction) run(base *Type, facets []Facet) (*Type, error) {
	if len(facets) == 0 {
		return base, nil
	}
	r.Type = base.derive()
	for i, f := range facets {
		if err := r.add(i, f); err != nil {
			return nil, &FacetError{i, err.Error()}
		}
	}
	if err := r.checkTogether(); err != nil {
		return nil, err
	}
	if r.patterns != nil {
		r.Type.patterns = append(r.Type.patterns, Union(r.patterns...))
	}
	if r.values != nil {
		r.Type.values = r.values
	}
	r.present |= r.given
	return r.Type, nil
}

func (r *restriction) add(i int, f Facet) error {
	if r.is11 && f.Name == explicitTimezone {
		return r.setZone(f)
	}
	at := slices.Index(facetNames, f.Name)
	if at < 0 {
		return fmt.Errorf("%q is not a facet; the facets are %s", f.Name, strings.Join(facetNames, ", "))
	}
	name := facetName(at)
	switch {
	case !r.applies(name):
		return fmt.Errorf("%s does not apply to %s", name, r.base.sort())
	case name < pattern && r.given.has(name):
		return fmt.Errorf("%s is given twice", name)
	}
	r.given |= name.bit()
	r.index[name] = i
	c, err := r.apply(name, f)
	if f.Fixed {
		r.fixed |= name.bit()
	}
	r.step = append(r.step, ownFacet{name, c})
	return err
}

// applies is the table of XML Schema Part 2, 4.1.5 (cos-applicable-facets).
func (t *Type) applies(name facetName) bool {
	switch {
	case name >= pattern:
		return true
	case t.op != opAtomic:
		return t.op == opList && (name <= maxLength || name == whiteSpace)
	case name <= maxLength:
		return !t.kind.Ordered() && t.kind != primitive.Boolean
	case name <= fractionDigits:
		return t.kind == primitive.Decimal
	}
	return name == whiteSpace || t.kind.Ordered()
}

func (t *Type) sort() string {
	switch t.op {
	case opAtomic:
		return "xsd." + t.builtin.name
	case opList:
		return "a list"
	}
	return "a union"
}

func (r *restriction) apply(name facetName, f Facet) (constant, error) {
	c := constant{text: string(trimSpace([]byte(f.Value)))}
	switch {
	case name == enumeration:
		return r.addValue(f)
	case name == pattern:
		return r.addPattern(f.Value)
	case name == whiteSpace:
		return c, r.setWhiteSpace(c.text)
	case name.isBound():
		return c, r.setBound(name, c.text)
	}
	return c, r.setCount(name, c.text)
}

func (r *restriction) addValue(f Facet) (constant, error) {
	c, err := r.base.constant(f.Value, f.Context)
	if err != nil {
		return c, fmt.Errorf("the enumerated value %w", err)
	}
	if r.values == nil {
		r.values = new(valueSet)
	}
	r.values.add(c)
	return c, nil
}

func (r *restriction) addPattern(source string) (constant, error) {
	c := constant{text: source}
	compile := Pattern
	if r.is11 {
		compile = revisedPattern
	}
	p, err := compile(source)
	if fault, ok := errors.AsType[*PatternError](err); ok {
		column := utf8.RuneCountInString(source[:fault.Offset]) + 1
		return c, fmt.Errorf("the pattern %s is faulty at character %d: %w", shorten(regexSyntax(source)), column, err)
	}
	if p.revised {
		c.key = revisedMark
	}
	r.patterns = append(r.patterns, p)
	return c, nil
}

func errFixed(name facetName, old string) error {
	return fmt.Errorf("%s is fixed at %s in the base type", name, old)
}

func (r *restriction) setWhiteSpace(text string) error {
	at := slices.Index(whiteSpaceNames, text)
	switch old := r.space; {
	case at < 0:
		return fmt.Errorf("whiteSpace must be preserve, replace or collapse, not %s", phrase.Literal(text))
	case WhiteSpace(at) != old && r.base.fixed.has(whiteSpace):
		return errFixed(whiteSpace, old.String())
	case WhiteSpace(at) < old:
		return fmt.Errorf("whiteSpace cannot go back to %s from the base type's %s", text, old)
	}
	r.space = WhiteSpace(at)
	return nil
}

// count returns the value in force of a facet that counts, or -1 if it was never given.
func (t *Type) count(name facetName) int {
	switch {
	case !t.present.has(name):
		return -1
	case name == totalDigits:
		return t.totalDigits
	case name == fractionDigits:
		return t.fractionDigits
	}
	for ; t.base != nil; t = t.base {
		if i := slices.IndexFunc(t.step, func(f ownFacet) bool { return f.name == name }); i >= 0 {
			n, _ := parseCount(t.step[i].value.text)
			return n
		}
	}
	return t.shortest // the minLength of a built-in list
}

// parseCount reads a non-negative integer. It stops growing far beyond the length of any text.
func parseCount(text string) (int, bool) {
	number, ok := primitive.ParseNumber([]byte(text))
	n, _ := strconv.Atoi("0" + string(number.Whole))
	return min(n, unlimited/8), ok && !number.Point && !number.Negative
}

func (r *restriction) setCount(name facetName, text string) error {
	n, ok := parseCount(text)
	old := r.base.count(name)
	switch {
	case name == totalDigits && (!ok || n == 0):
		return fmt.Errorf("totalDigits must be a positive integer, not %s", phrase.Literal(text))
	case !ok:
		return fmt.Errorf("%s must be a non-negative integer, not %s", name, phrase.Literal(text))
	case old >= 0 && n != old && (name == length || r.base.fixed.has(name)):
		return errFixed(name, strconv.Itoa(old))
	case name <= maxLength && name != length && r.base.present.has(length) && n != old:
		return fmt.Errorf("%s cannot be added to a type that has a length", name)
	case name <= minLength && n < r.base.shortest && (name == length || n < old):
		return fmt.Errorf("%s %d is below the base type's minLength %d", name, n, r.base.shortest)
	case name == length && n > r.base.longest:
		return fmt.Errorf("length %d is above the base type's maxLength %d", n, r.base.longest)
	case name > minLength && old >= 0 && n > old:
		return fmt.Errorf("%s %d is above the base type's %d", name, n, old)
	}
	switch name {
	case length:
		r.shortest, r.longest = n, n
	case minLength:
		r.shortest = max(r.shortest, n)
	case maxLength:
		r.longest = min(r.longest, n)
	case totalDigits:
		r.totalDigits = n
	default:
		r.fractionDigits = n
	}
	return nil
}

func (r *restriction) setBound(name facetName, text string) error {
	b, side, old := r.newBound(name, text), &r.upper, r.base.upper
	if b.side() == primitive.Greater {
		side, old = &r.lower, r.base.lower
	}
	*side = b
	sameFacet := old != nil && old.name == name && r.kind.Valid(b.text)
	if sameFacet && r.kind.Compare(b.text, old.text) == primitive.Equal && (!r.integer || !b.number.Point) {
		return nil // even an exclusive bound, which is no value of the base, may be repeated
	}
	if sameFacet && r.base.fixed.has(name) {
		return errFixed(name, old.written)
	}
	if reason, _ := r.base.Explain([]byte(text), nil); reason != "" {
		return fmt.Errorf("%s %s does not fit the base type: it %s", name, phrase.Literal(text), reason)
	}
	return nil
}

// checkTogether makes the checks that involve two facets, and blames the later one.
func (r *restriction) checkTogether() error {
	fault := func(a, b facetName, format string, args ...any) error {
		return &FacetError{max(r.index[a], r.index[b]), fmt.Sprintf(format, args...)}
	}
	exclusive := [][2]facetName{
		{minInclusive, minExclusive}, {maxInclusive, maxExclusive}, {length, minLength}, {length, maxLength},
	}
	for _, pair := range exclusive {
		a, b := pair[0], pair[1]
		if r.given.has(a) && r.given.has(b) && (a != length || !r.repeats(b)) {
			return fault(a, b, "%s and %s cannot be given together", a, b)
		}
	}
	switch {
	case r.shortest > r.longest:
		return fault(minLength, maxLength, "minLength %d is above maxLength %d", r.shortest, r.longest)
	case r.fractionDigits != unlimited && r.fractionDigits > r.totalDigits:
		return fault(totalDigits, fractionDigits,
			"fractionDigits %d is above totalDigits %d", r.fractionDigits, r.totalDigits)
	case r.lower == nil || r.upper == nil:
		return nil
	}
	o := r.kind.Compare(r.lower.text, r.upper.text)
	if o == primitive.Greater || o == primitive.Equal && r.lower.open() != r.upper.open() {
		return fault(r.lower.name, r.upper.name,
			"%s %s and %s %s leave no value", r.lower.name, r.lower.written, r.upper.name, r.upper.written)
	}
	return nil
}

// repeats reports whether the step gives a count the value it already had.
func (r *restriction) repeats(name facetName) bool {
	return r.base.present.has(name) && r.count(name) == r.base.count(name)
}
