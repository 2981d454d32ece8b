package primitive

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// The expressions made here are right for valid texts, and say anything about the others.

func digitsFrom(b *regex.Builder, lo, hi byte) *regex.Expr {
	return b.Char(regex.NewSet(regex.Span{Lo: rune(lo), Hi: rune(hi)}))
}

// Compared matches the decimals that compare with n as o says.
func (n *Number) Compared(b *regex.Builder, o Order) *regex.Expr {
	minus, plus := b.Literal("-"), b.MustParse(`\+?`)
	same, larger := n.sameSize(b), n.largerSize(b)
	equal := b.Cat(plus, same)
	above := b.Cat(plus, larger)
	switch {
	case n.Negative:
		equal = b.Cat(minus, same)
		above = b.Or(b.Not(b.Cat(minus, b.All)), b.Cat(minus, b.Not(b.Or(same, larger))))
	case n.Digits() == 0:
		equal = b.Or(equal, b.Cat(minus, same))
	}
	switch o {
	case Equal:
		return equal
	case Greater:
		return above
	}
	return b.Not(b.Or(equal, above))
}

// sameSize matches the unsigned decimals with the magnitude of n.
func (n *Number) sameSize(b *regex.Builder) *regex.Expr {
	zeros := b.MustParse(`0*`)
	fraction := b.Cat(b.Literal("."+string(n.Fraction)), zeros)
	if len(n.Fraction) == 0 {
		fraction = b.Optional(fraction)
	}
	return b.Cat(zeros, b.Literal(string(n.Whole)), fraction)
}

// largerSize matches the unsigned decimals of a greater magnitude than n.
// It is built from the last digit: a text is larger here, or the same here and larger further on.
func (n *Number) largerSize(b *regex.Builder) *regex.Expr {
	digit, anyFraction := digitsFrom(b, '0', '9'), b.MustParse(`(\.[0-9]*)?`)
	larger := b.MustParse(`0*[1-9][0-9]*`)
	for _, d := range slices.Backward(n.Fraction) {
		larger = b.Or(b.Cat(digitsFrom(b, d+1, '9'), b.Star(digit)), b.Cat(digitsFrom(b, d, d), larger))
	}
	larger = b.Cat(b.Literal("."), larger)
	for i, d := range slices.Backward(n.Whole) {
		left := len(n.Whole) - 1 - i
		largerHere := b.Cat(digitsFrom(b, d+1, '9'), b.Repeat(digit, left, left), anyFraction)
		larger = b.Or(largerHere, b.Cat(digitsFrom(b, d, d), larger))
	}
	longer := b.Cat(digitsFrom(b, '1', '9'), b.Repeat(digit, len(n.Whole), regex.Unbounded), anyFraction)
	return b.Cat(b.MustParse(`0*`), b.Or(longer, larger))
}

// TotalDigits matches the decimals with at most n digits.
func TotalDigits(b *regex.Builder, n int) *regex.Expr {
	pointed := b.And(b.MustParse(`([1-9][0-9]*)?\.[0-9]*`), b.Repeat(b.Char(regex.AnyChar), 0, n+1))
	whole := b.MustParse(fmt.Sprintf(`([1-9][0-9]{0,%d})?`, n-1))
	return b.Cat(b.MustParse(`[+\-]?0*`), b.Or(whole, b.Cat(pointed, b.MustParse(`0*`))))
}

// FractionDigits matches the decimals with at most n digits after the point.
func FractionDigits(b *regex.Builder, n int) *regex.Expr {
	return b.MustParse(fmt.Sprintf(`[^.]*(\.[0-9]{0,%d}0*)?`, n))
}

// AtMost matches the texts whose Length is at most n.
func (k Kind) AtMost(b *regex.Builder, n int) *regex.Expr {
	switch k {
	case HexBinary:
		n *= 2
	case Base64Binary:
		return b.Cat(b.Repeat(b.MustParse(`[^= ] ?`), 0, (4*n+3)/3), b.MustParse(`[= ]*`))
	}
	return b.Repeat(b.Char(regex.AnyChar), 0, n)
}

// Spellings matches the texts with the value of one of texts. It returns nil
// for the kinds where those are not regular or are too many.
func (k Kind) Spellings(b *regex.Builder, texts []string) *regex.Expr {
	switch k {
	case String, AnyURI:
		return b.Literals(texts)
	case Boolean, Decimal, HexBinary, Base64Binary:
		each := func(text string) *regex.Expr { return k.spellings(b, k.AppendCanonical(nil, []byte(text))) }
		return b.Or(lists.Map(texts, each)...)
	}
	return nil
}

func (k Kind) spellings(b *regex.Builder, canonical []byte) *regex.Expr {
	var chars []*regex.Expr
	switch {
	case k == Decimal:
		n, _ := ParseNumber(canonical)
		return n.Compared(b, Equal)
	case k == Boolean && canonical[0] == 't':
		return b.MustParse("true|1")
	case k == Boolean:
		return b.MustParse("false|0")
	case k == HexBinary:
		for c := range strings.SplitSeq(string(canonical), "") {
			chars = append(chars, b.Literals([]string{c, strings.ToLower(c)}))
		}
	default:
		for c := range strings.SplitSeq(string(canonical), "") {
			chars = append(chars, b.Literal(c), b.Optional(b.Literal(" ")))
		}
	}
	return b.Cat(chars...)
}

// Beyond matches some of the texts that compare with bound as side says, Less
// or Greater, or else are equal to it if orEqual is set.
func (k Kind) Beyond(b *regex.Builder, bound []byte, side Order, orEqual bool) *regex.Expr {
	e := b.None
	switch {
	case k.Floating():
		e = k.floatsBeyond(b, bound, side, orEqual)
	case k.Calendar() && k != Time:
		e = k.datesBeyond(b, bound, side)
	}
	if orEqual {
		return b.Or(e, b.Literal(string(bound)))
	}
	return e
}

// floatsBeyond matches texts without an exponent. Rounding keeps their order, so they can be compared as decimals.
func (k Kind) floatsBeyond(b *regex.Builder, bound []byte, side Order, orEqual bool) *regex.Expr {
	const reach = 20 // digits on either side of the point; more would only make automata large
	f, outward := k.parseFloat(bound), float64(side)
	if math.IsNaN(f) || math.IsInf(f, int(side)) {
		return b.None
	}
	infinity := b.Literal(k.formatFloat(math.Inf(int(side))))
	if !orEqual {
		f = k.neighbour(f, side)
	}
	switch size := math.Abs(f); {
	case f*outward > math.Pow10(reach):
		return infinity
	case size > math.Pow10(reach):
		f = -outward * math.Pow10(reach)
	case size < math.Pow10(-reach) && f*outward > 0:
		f = outward * math.Pow10(-reach)
	case size < math.Pow10(-reach):
		f = 0
	}
	n, _ := ParseNumber(strconv.AppendFloat(nil, f, 'f', -1, k.bits()))
	return b.Or(infinity, b.And(b.MustParse(decimalPattern), b.Not(n.Compared(b, -side))))
}

// datesBeyond matches the texts so far from bound that no time zone matters.
func (k Kind) datesBeyond(b *regex.Builder, bound []byte, side Order) *regex.Expr {
	var m moment
	m.parse(k, bound)
	if k == DateTime {
		k = Date
	}
	edge, ok := k.format(k.step(m.local(), int(side)*farUnits), nil)
	if digits, _ := cutDigits([]byte(edge)); !ok || m.longYear != nil || k <= GYear && len(digits) != 4 {
		return b.None
	}
	beyond := b.All
	for _, c := range slices.Backward([]byte(edge)) {
		further := b.None
		switch {
		case isDigit(c) && side == Less:
			further = digitsFrom(b, '0', c-1)
		case isDigit(c):
			further = digitsFrom(b, c+1, '9')
		}
		beyond = b.Or(b.Cat(further, b.All), b.Cat(digitsFrom(b, c, c), beyond))
	}
	longYear := b.MustParse(`[0-9]{5}.*`)
	switch {
	case k > GYear:
		return beyond
	case side == Less:
		return b.Or(b.MustParse(`-.*`), b.And(beyond, b.Not(longYear)))
	}
	return b.Or(longYear, beyond)
}
