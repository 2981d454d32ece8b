package datatype

import (
	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// A Range is an interval of numbers.
type Range struct {
	Min, Max         *apd.Decimal // nil is no bound
	MinOpen, MaxOpen bool         // the bound itself is left out
	Integer          bool         // every text is an xsd.integer
}

// Range returns an interval that holds every value of t, and reports whether
// every text of t is an xsd.decimal. The bounds of integers are never open.
func (t *Type) Range() (Range, bool) {
	if r, ok := t.declaredRange(); ok {
		return r.closed(), true
	}
	if t.isNever() || !Subset(t, primitiveType(primitive.Decimal)) {
		return Range{}, t.isNever()
	}
	r := Range{Integer: Subset(t, Builtin("integer"))}
	if zero := apd.New(0, 0); Subset(t, Number(Range{Min: zero})) {
		r.Min = zero
	}
	return r, true
}

// declaredRange reads a range off the structure of t.
func (t *Type) declaredRange() (r Range, ok bool) {
	switch {
	case t.op == opLiteral,
		t.op == opAtomic && t.values != nil && (t.kind == primitive.String || t.kind == primitive.Decimal):
		return rangeOfValues(t)
	case t.op == opAtomic && t.kind == primitive.Decimal:
		return t.facetRange(), true
	case t.op == opExcept:
		return t.parts[0].declaredRange()
	case t.op != opUnion && t.op != opIntersect:
		return r, false
	}
	for _, p := range t.parts {
		switch q, numeric := p.declaredRange(); {
		case !numeric && t.op == opUnion:
			return r, false
		case !numeric:
		case !ok:
			r, ok = q, true
		default:
			r = r.combine(q, t.op == opUnion)
		}
	}
	return r, ok
}

func rangeOfValues(t *Type) (r Range, ok bool) {
	for _, text := range t.Values() {
		n, numeric := primitive.ParseNumber(trimSpace([]byte(text)))
		d := decimalOf(n)
		if !numeric || d == nil {
			return r, false
		}
		q := Range{Min: d, Max: d, Integer: t.integer || t.kind == primitive.String && !n.Point}
		if ok {
			q = r.combine(q, true)
		}
		r, ok = q, true
	}
	return r, ok
}

// decimalOf returns nil for a number too long for the arithmetic.
func decimalOf(n primitive.Number) *apd.Decimal {
	d, _, err := apd.NewFromString(n.String())
	if err != nil {
		return nil
	}
	return d
}

func (t *Type) facetRange() Range {
	r := Range{Integer: t.integer}
	if t.lower != nil {
		r.Min, r.MinOpen = decimalOf(t.lower.number), t.lower.open()
	}
	if t.upper != nil {
		r.Max, r.MaxOpen = decimalOf(t.upper.number), t.upper.open()
	}
	if t.totalDigits < apd.MaxExponent {
		digits := int32(t.totalDigits)
		r = r.combine(Range{Min: apd.New(-1, digits), Max: apd.New(1, digits), MinOpen: true, MaxOpen: true}, false)
	}
	return r
}

// combine returns the hull of two ranges, or else their intersection.
func (r Range) combine(q Range, hull bool) Range {
	// looser reports whether the first of two bounds admits more; outward is the direction away from the range.
	looser := func(a, b *apd.Decimal, aOpen bool, outward int) bool {
		return a == nil || b != nil && (a.Cmp(b) == outward || a.Cmp(b) == 0 && !aOpen)
	}
	if looser(q.Min, r.Min, q.MinOpen, -1) == hull {
		r.Min, r.MinOpen = q.Min, q.MinOpen
	}
	if looser(q.Max, r.Max, q.MaxOpen, 1) == hull {
		r.Max, r.MaxOpen = q.Max, q.MaxOpen
	}
	if q.Integer != hull {
		r.Integer = q.Integer
	}
	return r
}

// closed moves the bounds of a range of integers in to the nearest that it holds.
func (r Range) closed() Range {
	if r.Integer {
		r.Min, r.Max = nextInteger(r.Min, r.MinOpen, 1), nextInteger(r.Max, r.MaxOpen, -1)
		r.MinOpen, r.MaxOpen = false, false
	}
	return r
}

func nextInteger(d *apd.Decimal, open bool, inward int) *apd.Decimal {
	if d == nil {
		return nil
	}
	var whole, fraction apd.Decimal
	d.Modf(&whole, &fraction)
	n, _ := new(apd.BigInt).SetString(numberText(&whole), 10)
	if fraction.Sign() == inward || fraction.IsZero() && open {
		n.Add(n, apd.NewBigInt(int64(inward)))
	}
	return apd.NewWithBigInt(n, 0)
}

func numberText(d *apd.Decimal) string {
	n, _ := primitive.ParseNumber([]byte(d.Text('f')))
	return n.String()
}

// Number returns xsd.integer or xsd.decimal, restricted to a range of finite bounds.
func Number(r Range) *Type {
	r = r.closed()
	t := primitiveType(primitive.Decimal)
	if r.Integer {
		t = Builtin("integer")
	}
	var facets []Facet
	add := func(d *apd.Decimal, open bool, name facetName) {
		if open {
			name++ // the exclusive facet follows the inclusive one
		}
		if d != nil {
			facets = append(facets, Facet{Name: name.String(), Value: numberText(d)})
		}
	}
	add(r.Min, r.MinOpen, minInclusive)
	add(r.Max, r.MaxOpen, maxInclusive)
	t, err := restrict(t, facets)
	if err != nil { // the bounds leave no value
		return never
	}
	return t
}
