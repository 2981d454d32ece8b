package builtin

import (
	"bytes"
	"cmp"
	"math"
	"math/bits"

	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/transform/internal/value"
)

// A Number is an exact decimal. Integers that fit 64 bits allocate nothing.
//
// The arithmetic works on coefficients and exponents, since apd's own refuses
// numbers of more than 100,000 digits, and a checked program must not stop on them.
type Number struct {
	small int64
	big   *apd.Decimal // if not nil, it is the number
}

// maxSmallDigits is how many digits always fit an int64.
const maxSmallDigits = 18

// NumberOf reads a text of xsd.decimal.
func NumberOf(v value.Value) Number {
	if n, ok := v.AsInt(); ok {
		return Number{small: n}
	}
	text := value.TrimSpace(v.Joined())
	negative := bytes.HasPrefix(text, []byte("-"))
	whole, fraction, _ := bytes.Cut(bytes.TrimLeft(text, "+-"), []byte("."))
	fraction = bytes.TrimRight(fraction, "0")
	if len(whole)+len(fraction) > maxSmallDigits {
		d := &apd.Decimal{Negative: negative, Exponent: -int32(len(fraction))}
		d.Coeff.SetString(string(whole)+string(fraction), 10)
		return Number{big: d}
	}
	var n int64
	for _, digits := range [][]byte{whole, fraction} {
		for _, digit := range digits {
			n = n*10 + int64(digit-'0')
		}
	}
	if negative {
		n = -n
	}
	if len(fraction) == 0 {
		return Number{small: n}
	}
	return Number{big: apd.New(n, -int32(len(fraction)))}
}

// Value returns the canonical text of n.
func (n Number) Value() value.Value {
	if n.big == nil {
		return value.Int(n.small)
	}
	if n.big.IsZero() {
		return value.Int(0)
	}
	text := n.big.Append(nil, 'f')
	if bytes.ContainsRune(text, '.') {
		text = bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte("."))
	}
	return value.Text(text)
}

func (n Number) decimal() *apd.Decimal {
	if n.big == nil {
		return apd.New(n.small, 0)
	}
	return n.big
}

func powerOfTen(exponent int32) *apd.BigInt {
	return new(apd.BigInt).Exp(apd.NewBigInt(10), apd.NewBigInt(int64(exponent)), nil)
}

// scaled returns the integer that is n at an exponent no greater than its own.
func (n Number) scaled(exponent int32) *apd.BigInt {
	d := n.decimal()
	i := new(apd.BigInt).Set(&d.Coeff)
	if d.Exponent > exponent {
		i.Mul(i, powerOfTen(d.Exponent-exponent))
	}
	if d.Negative {
		i.Neg(i)
	}
	return i
}

func (n Number) exponent() int32 {
	if n.big == nil {
		return 0
	}
	return n.big.Exponent
}

// aligned returns two numbers as integers at one exponent.
func aligned(a, b Number) (x, y *apd.BigInt, exponent int32) {
	exponent = min(a.exponent(), b.exponent())
	return a.scaled(exponent), b.scaled(exponent), exponent
}

func fromScaled(i *apd.BigInt, exponent int32) Number {
	if exponent == 0 && i.IsInt64() {
		return Number{small: i.Int64()}
	}
	return Number{big: apd.NewWithBigInt(i, exponent)}
}

// IsZero reports whether n is zero.
func (n Number) IsZero() bool { return n.Compare(Number{}) == 0 }

// Compare returns -1, 0 or 1 as n is less than, equal to or greater than m.
func (n Number) Compare(m Number) int {
	if n.big == nil && m.big == nil {
		return cmp.Compare(n.small, m.small)
	}
	return n.decimal().Cmp(m.decimal())
}

// Add returns n + m.
func (n Number) Add(m Number) Number {
	if sum := n.small + m.small; n.big == nil && m.big == nil && (sum > n.small) == (m.small > 0) {
		return Number{small: sum}
	}
	x, y, exponent := aligned(n, m)
	return fromScaled(x.Add(x, y), exponent)
}

// Sub returns n - m.
func (n Number) Sub(m Number) Number { return n.Add(m.Mul(Number{small: -1})) }

// Mul returns n × m.
func (n Number) Mul(m Number) Number {
	if n.big == nil && m.big == nil && bits.Len64(magnitude(n.small))+bits.Len64(magnitude(m.small)) < 64 {
		return Number{small: n.small * m.small}
	}
	x, y := n.scaled(n.exponent()), m.scaled(m.exponent())
	return fromScaled(x.Mul(x, y), n.exponent()+m.exponent())
}

// magnitude is right for the least int64 too, which is its own negation.
func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

// Mod returns the remainder of n by m, which is not zero. It has the sign of n.
func (n Number) Mod(m Number) Number {
	if n.big == nil && m.big == nil {
		return Number{small: n.small % m.small}
	}
	x, y, exponent := aligned(n, m)
	return fromScaled(x.Rem(x, y), exponent)
}

// quotientDigits is the precision of a division, that of IEEE 754's decimal128.
const quotientDigits = 34

// Div returns n by m, which is not zero, rounded to 34 digits with ties to even.
func (n Number) Div(m Number) Number {
	if n.big == nil && m.big == nil && m.small != -1 && n.small%m.small == 0 {
		return Number{small: n.small / m.small}
	}
	x, y := n.scaled(n.exponent()), m.scaled(m.exponent())
	// With this many places the quotient has more digits than are kept. A last digit stands for any remainder.
	places := int32(max(quotientDigits+1+apd.NumDigits(y)-apd.NumDigits(x), 0))
	sign := int64(x.Sign() * y.Sign())
	q, r := new(apd.BigInt).QuoRem(x.Mul(x, powerOfTen(places)), y, new(apd.BigInt))
	q.Mul(q, apd.NewBigInt(10))
	if r.Sign() != 0 {
		q.Add(q, apd.NewBigInt(sign))
	}
	exponent := n.exponent() - m.exponent() - places - 1
	return fromScaled(q, exponent).rounded(exponent+int32(apd.NumDigits(q))-quotientDigits, apd.RoundHalfEven)
}

// rounded returns n as a multiple of a power of ten.
func (n Number) rounded(exponent int32, mode apd.Rounder) Number {
	d := n.decimal()
	if d.Exponent >= exponent {
		return n
	}
	unit := powerOfTen(exponent - d.Exponent)
	q, r := new(apd.BigInt).QuoRem(&d.Coeff, unit, new(apd.BigInt))
	if r.Sign() != 0 && mode.ShouldAddOne(q, d.Negative, r.Add(r, r).Cmp(unit)) {
		q.Add(q, apd.NewBigInt(1))
	}
	if d.Negative {
		q.Neg(q)
	}
	return fromScaled(q, exponent)
}

// clamped returns an integer as an int, or a bound that no text or sequence reaches.
func (n Number) clamped() int {
	const bound = math.MaxInt32 / 2
	switch {
	case n.Compare(Number{small: bound}) > 0:
		return bound
	case n.Compare(Number{small: -bound}) < 0:
		return -bound
	}
	return int(n.scaled(0).Int64())
}

func (c Call) number() Number { return NumberOf(c.Args[0]) }

func total(v value.Value) (sum Number, count int64) {
	for item := range v.Items {
		sum, count = sum.Add(NumberOf(item)), count+1
	}
	return sum, count
}

func sum(c Call) value.Value {
	sum, _ := total(c.Args[0])
	return sum.Value()
}

func average(c Call) value.Value {
	if sum, count := total(c.Args[0]); count > 0 {
		return sum.Div(Number{small: count}).Value()
	}
	return value.Value{}
}

func extreme(v value.Value, order int) (best value.Value) {
	var record Number
	for item := range v.Items {
		if n := NumberOf(item); best.IsEmpty() || n.Compare(record) == order {
			best, record = item, n
		}
	}
	return best
}

func least(c Call) value.Value    { return extreme(c.Args[0], -1) }
func greatest(c Call) value.Value { return extreme(c.Args[0], 1) }
func floor(c Call) value.Value    { return c.number().rounded(0, apd.RoundFloor).Value() }
func ceiling(c Call) value.Value  { return c.number().rounded(0, apd.RoundCeiling).Value() }

func (n Number) abs() Number {
	if n.Compare(Number{}) < 0 {
		return Number{}.Sub(n)
	}
	return n
}

func absolute(c Call) value.Value { return c.number().abs().Value() }

func round(c Call) value.Value {
	places := 0
	if len(c.Args) > 1 {
		places = c.integer(1)
	}
	return c.number().rounded(-int32(places), apd.RoundHalfUp).Value()
}
