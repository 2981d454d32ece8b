package infer

import (
	"sync"

	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A Range is an interval of numbers. The operations on it are interval arithmetic:
// [1, 5] * [-4, -2] is [-20, -2]. Where a bound is rounded or given up, it moves outwards.
type Range struct {
	low, high bound
	integer   bool
}

// A bound is a number, which may be infinite, and whether it is itself left out.
type bound struct {
	*apd.Decimal
	open bool
}

func infinity(negative bool) bound {
	return bound{&apd.Decimal{Form: apd.Infinite, Negative: negative}, true}
}

func whole(n int) bound  { return bound{Decimal: apd.New(int64(n), 0)} }
func everyNumber() Range { return Range{low: infinity(true), high: infinity(false)} }

// counts returns the whole numbers from least to most, which may be retype.Unbounded.
func counts(least, most int) Range {
	r := Range{whole(least), whole(most), true}
	if most == retype.Unbounded {
		r.high = infinity(false)
	}
	return r
}

// RangeOf returns an interval that has every text of t, if they are numbers at all.
func RangeOf(t *retype.Term) Range {
	texts := leavesOf(t, retype.OpText)
	if len(texts) == 0 {
		return counts(0, 0)
	}
	all := rangeOfText(texts[0].Text())
	for _, leaf := range texts[1:] {
		all = rangeOfText(leaf.Text()).hull(all)
	}
	return all
}

// maxExcepted bounds how many numbers at one end of a range are tried for being left out.
const maxExcepted = 4

func rangeOfText(t *datatype.Type) Range {
	known, _ := t.Range()
	r := everyNumber()
	r.integer = known.Integer
	if known.Min != nil {
		r.low = bound{known.Min, known.MinOpen}
	}
	if known.Max != nil {
		r.high = bound{known.Max, known.MaxOpen}
	}
	// A closed end that the type leaves out is opened: after `case 0`, a natural number is positive.
	lacks := func(b bound, op string) bool {
		beyond := Range{low: b, high: b}.compared(op)
		return !b.open && !t.Accepts([]byte(b.Text('f')), nil) && datatype.Subset(t, beyond.text())
	}
	for i := 0; i < maxExcepted && lacks(r.low, ">"); i++ {
		r.low.open = true
		r = r.tight()
	}
	for i := 0; i < maxExcepted && lacks(r.high, "<"); i++ {
		r.high.open = true
		r = r.tight()
	}
	return r
}

// hull returns the least interval that has both r and s.
func (r Range) hull(s Range) Range {
	return Range{extreme(-1, r.low, s.low), extreme(1, r.high, s.high), r.integer && s.integer}
}

// extreme returns the least (-1) or greatest (1) of some bounds.
func extreme(direction int, bounds ...bound) bound {
	best := bounds[0]
	for _, b := range bounds[1:] {
		if order := b.Cmp(best.Decimal); order == direction || order == 0 && !b.open {
			best = b
		}
	}
	return best
}

// tight closes the open bounds of a range of whole numbers.
func (r Range) tight() Range {
	if !r.integer {
		return r
	}
	if r.low.open {
		r.low = add(r.low.rounded(apd.BaseContext.Floor), whole(1))
	}
	if r.high.open {
		r.high = add(r.high.rounded(apd.BaseContext.Ceil), whole(-1))
	}
	return r
}

func (b bound) rounded(round func(result, x *apd.Decimal) (apd.Condition, error)) bound {
	result := new(apd.Decimal)
	if _, err := round(result, b.Decimal); err != nil || b.Form == apd.Infinite {
		return infinity(b.Negative)
	}
	return bound{Decimal: result}
}

// rounded returns the range of a number of r that is rounded to a whole one, up or down.
func (r Range) rounded() Range {
	return Range{r.low.rounded(apd.BaseContext.Floor), r.high.rounded(apd.BaseContext.Ceil), true}
}

// abs returns the range of the absolute values.
func (r Range) abs() Range {
	switch {
	case r.low.Sign() >= 0:
		return r
	case r.high.Sign() <= 0:
		return r.negated()
	}
	return Range{whole(0), extreme(1, r.high, r.negated().high), r.integer}
}

func (r Range) negated() Range { return Range{r.high.negated(), r.low.negated(), r.integer} }
func (b bound) negated() bound { return bound{new(apd.Decimal).Neg(b.Decimal), b.open} }

// maxDigits is where a bound is given up. It keeps the arithmetic on bounds cheap, and far from overflow.
const maxDigits = 100

func (r Range) modest() Range {
	huge := func(b bound) bool { return b.NumDigits() > maxDigits || max(b.Exponent, -b.Exponent) > maxDigits }
	if huge(r.low) {
		r.low = infinity(true)
	}
	if huge(r.high) {
		r.high = infinity(false)
	}
	return r
}

// Apply returns the range of `r op s`.
func (r Range) Apply(op string, s Range) Range {
	r, s = r.modest(), s.modest()
	switch op {
	case "+":
		return Range{add(r.low, s.low), add(r.high, s.high), r.integer && s.integer}
	case "-":
		return r.Apply("+", s.negated())
	case "*":
		// A product is monotonic in each factor, so its extremes are at the corners.
		corners := []bound{times(r.low, s.low), times(r.low, s.high), times(r.high, s.low), times(r.high, s.high)}
		return Range{extreme(-1, corners...), extreme(1, corners...), r.integer && s.integer}
	case "div":
		return r.divided(s)
	}
	return r.remainder(s)
}

func add(a, b bound) bound {
	sum := new(apd.Decimal)
	_, _ = apd.BaseContext.Add(sum, a.Decimal, b.Decimal) // exact; infinities of a range's one end agree in sign
	return bound{sum, a.open || b.open}
}

// times multiplies two bounds. Zero is reached if either factor reaches it, whatever the other is.
func times(a, b bound) bound {
	if a.IsZero() || b.IsZero() {
		return bound{new(apd.Decimal), (!a.IsZero() || a.open) && (!b.IsZero() || b.open)}
	}
	product := new(apd.Decimal)
	_, _ = apd.BaseContext.Mul(product, a.Decimal, b.Decimal) // exact, as both are modest
	return bound{product, a.open || b.open}
}

// quotientDigits is the precision of `div`.
const quotientDigits = 34

func (r Range) divided(s Range) Range {
	switch {
	case s.high.Sign() <= 0 && s.low.Sign() < 0:
		return r.negated().divided(s.negated())
	case s.low.Sign() < 0 || s.high.IsZero():
		return everyNumber()
	}
	// The divisor is positive. An end moves away from zero by the least divisor, and towards it by the greatest.
	// Rounding is monotonic, so bounds that are rounded outwards hold.
	end := func(b bound, awayFromZero bool, rounding apd.Rounder) bound {
		divisor := s.high
		if awayFromZero {
			divisor = s.low
		}
		switch {
		case b.IsZero():
			return b
		case b.Form == apd.Infinite || divisor.IsZero():
			return infinity(b.Negative)
		case divisor.Form == apd.Infinite:
			return bound{new(apd.Decimal), true}
		}
		c, q := apd.BaseContext.WithPrecision(quotientDigits), new(apd.Decimal)
		c.Rounding = rounding
		_, _ = c.Quo(q, b.Decimal, divisor.Decimal) // both are modest, and the divisor is not zero
		q.Reduce(q)
		return bound{Decimal: q}
	}
	low := end(r.low, r.low.Sign() < 0, apd.RoundFloor)
	return Range{low: low, high: end(r.high, r.high.Sign() > 0, apd.RoundCeiling)}
}

// remainder has the sign of r, and is nearer to zero than s.
func (r Range) remainder(s Range) Range {
	limit := bound{s.abs().high.Decimal, true}
	if limit.IsZero() {
		return counts(0, 0)
	}
	result := Range{whole(0), whole(0), r.integer && s.integer}
	if r.high.Sign() > 0 {
		result.high = limit
	}
	if r.low.Sign() < 0 {
		result.low = limit.negated()
	}
	return result.tight()
}

// compared returns the numbers x for which `x op y` may hold, for a y in r.
func (r Range) compared(op string) Range {
	result := everyNumber()
	switch op {
	case "<", "<=":
		result.high = bound{r.high.Decimal, r.high.open || op == "<"}
	case ">", ">=":
		result.low = bound{r.low.Decimal, r.low.open || op == ">"}
	case "==":
		result.low, result.high = r.low, r.high
	}
	return result
}

func (r Range) text() *datatype.Type {
	r = r.modest()
	known := datatype.Range{Integer: r.integer}
	if r.low.Form == apd.Finite {
		known.Min, known.MinOpen = r.low.Decimal, r.low.open
	}
	if r.high.Form == apd.Finite {
		known.Max, known.MaxOpen = r.high.Decimal, r.high.open
	}
	return datatype.Number(known)
}

var canonicalNumber = sync.OnceValue(func() *datatype.Type {
	t, _ := datatype.Pattern(`0|-?([1-9][0-9]*|(0|[1-9][0-9]*)\.[0-9]*[1-9])`)
	return t
})

// Number returns the type of a computed number, which is written in its shortest form.
func (a *Algebra) Number(r Range) *retype.Term {
	return a.Text(datatype.Intersect(r.text(), canonicalNumber()))
}

// Compared returns the values of t, whose one text is a number x, for which `x op y` may hold with a y in r.
func (a *Algebra) Compared(t *retype.Term, op string, r Range) *retype.Term {
	return a.replaceLeaves(t, retype.OpText, func(leaf *retype.Term) *retype.Term {
		op, own := op, RangeOf(leaf)
		if op == "!=" { // an interval can only lose one of its ends
			switch {
			case r.low.Cmp(r.high.Decimal) != 0:
				return leaf
			case own.low.Cmp(r.low.Decimal) == 0:
				op = ">"
			case own.high.Cmp(r.low.Decimal) == 0:
				op = "<"
			default:
				return leaf
			}
		}
		return a.Text(datatype.Intersect(leaf.Text(), r.compared(op).text()))
	})
}

// atMost returns a count that no number of r exceeds.
func (r Range) atMost() int {
	n, err := r.high.Int64()
	if err != nil {
		return retype.Unbounded
	}
	return int(min(max(n, 0), retype.Unbounded))
}
