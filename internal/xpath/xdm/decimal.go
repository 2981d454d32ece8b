package xdm

import (
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
)

// A Decimal is an xs:decimal, or an integer of any type. It is exact, up to 100,000 digits on each side of the point.
type Decimal struct {
	n  apd.Decimal
	of Type
}

// Int returns an xs:integer.
func Int[T int | int64 | rune](n T) *Decimal {
	d := &Decimal{of: XSInteger}
	d.n.SetInt64(int64(n))
	return d
}

// scaled returns the xs:decimal n × 10^exponent.
func scaled(n int64, exponent int32) *Decimal {
	d := &Decimal{of: XSDecimal}
	d.n.SetFinite(n, exponent)
	return d
}

// parseDecimal reads a text in the lexical space of xs:decimal.
func parseDecimal(text string, t Type) *Decimal {
	d := &Decimal{of: t}
	whole, fraction, _ := strings.Cut(text, ".")
	if n, err := strconv.ParseInt(whole+fraction, 10, 64); err == nil && len(fraction) < apd.MaxExponent {
		d.n.SetFinite(n, -int32(len(fraction)))
		return d
	}
	if len(text) <= apd.MaxExponent {
		if _, _, err := d.n.SetString(text); err == nil {
			return d
		}
	}
	panic(Errorf("FOCA0006", "a number may have %d digits", apd.MaxExponent))
}

// exactly returns the value of a float, with all its digits.
func exactly(f float64) *Decimal {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		panic(Errorf("FOCA0002", "%s is not a decimal number", Double(f)))
	}
	_, exponent := math.Frexp(f)
	return parseDecimal(trimFraction(strconv.FormatFloat(f, 'f', max(53-exponent, 0), 64)), XSDecimal)
}

func trimFraction(text string) string {
	if !strings.Contains(text, ".") {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

// Type returns the type of d.
func (d *Decimal) Type() Type { return d.of }

func (d *Decimal) String() string {
	if d.Sign() == 0 {
		return "0"
	}
	return trimFraction(d.n.Text('f'))
}

// Sign returns -1, 0 or 1.
func (d *Decimal) Sign() int { return d.n.Sign() }

// Int returns d if it is a whole number that fits.
func (d *Decimal) Int() (n int64, ok bool) {
	if d.n.Exponent == 0 && d.n.Coeff.IsInt64() {
		return d.n.Coeff.Int64() * int64(d.Sign()), true
	}
	n, err := d.n.Int64()
	return n, err == nil
}

func (d *Decimal) float(bits int) float64 {
	if d.n.Exponent == 0 && d.n.Coeff.IsInt64() && bits == 64 {
		return float64(d.n.Coeff.Int64() * int64(d.Sign()))
	}
	f, _ := strconv.ParseFloat(d.String(), bits) // too large a number is infinite
	return f
}

func (d *Decimal) as(t Type) *Decimal {
	if d.of == t {
		return d
	}
	retyped := &Decimal{of: t}
	retyped.n.Set(&d.n)
	return retyped
}

type decimalOperation func(c *apd.Context, result, a, b *apd.Decimal) (apd.Condition, error)

func (d *Decimal) apply(operation decimalOperation, e *Decimal) *Decimal {
	result := &Decimal{of: max(d.of.Unrestricted(), e.of.Unrestricted())}
	if _, err := operation(&apd.BaseContext, &result.n, &d.n, &e.n); err != nil {
		panic(Errorf("FOAR0002", "a number may have %d digits", apd.MaxExponent))
	}
	return result
}

func (d *Decimal) plus(e *Decimal) *Decimal  { return d.apply((*apd.Context).Add, e) }
func (d *Decimal) minus(e *Decimal) *Decimal { return d.apply((*apd.Context).Sub, e) }
func (d *Decimal) times(e *Decimal) *Decimal { return d.apply((*apd.Context).Mul, e) }

// over divides to 18 places more than the dividend has beyond the divisor.
// The standard leaves the precision open. This is Saxon's, against which published rules are written.
func (d *Decimal) over(e *Decimal) *Decimal {
	const places = 18
	q := d.quotient(e, places+max(int(e.n.Exponent-d.n.Exponent), 0), halfToZero)
	q.n.Reduce(&q.n)
	return q
}

// divide returns how often e goes into d, and what is left, which has the sign of d.
func (d *Decimal) divide(e *Decimal) (whole, rest *Decimal) {
	whole = d.quotient(e, 0, toZero).as(XSInteger)
	return whole, d.minus(whole.times(e))
}

// A Rounding says which way a number goes that lies between two others.
type Rounding uint8

// The roundings.
const (
	Floor Rounding = iota
	Ceiling
	HalfUp // a half goes towards positive infinity
	HalfToEven
	halfToZero
	toZero
)

// awayFromZero decides for an inexact number. Half compares what is cut off with one half.
func (r Rounding) awayFromZero(negative, odd bool, half int) bool {
	switch r {
	case Floor:
		return negative
	case Ceiling:
		return !negative
	case HalfUp:
		return half > 0 || half == 0 && !negative
	case HalfToEven:
		return half > 0 || half == 0 && odd
	}
	return r == halfToZero && half > 0
}

// quotient returns d/e as an xs:decimal that is rounded to some places after the point.
func (d *Decimal) quotient(e *Decimal, places int, r Rounding) *Decimal {
	if e.Sign() == 0 {
		panic(Errorf("FOAR0001", "division by zero"))
	}
	var dividend, divisor, power, rest apd.BigInt
	shift := int64(d.n.Exponent-e.n.Exponent) + int64(places)
	power.Exp(apd.NewBigInt(10), apd.NewBigInt(max(shift, -shift)), nil)
	if shift >= 0 {
		dividend.Mul(&d.n.Coeff, &power)
		divisor.Set(&e.n.Coeff)
	} else {
		dividend.Set(&d.n.Coeff)
		divisor.Mul(&e.n.Coeff, &power)
	}
	q := &Decimal{of: XSDecimal}
	q.n.Coeff.QuoRem(&dividend, &divisor, &rest)
	q.n.Exponent, q.n.Negative = int32(-places), d.Sign() != e.Sign()
	half := rest.Add(&rest, &rest).Cmp(&divisor)
	if rest.Sign() != 0 && r.awayFromZero(q.n.Negative, q.n.Coeff.Bit(0) == 1, half) {
		q.n.Coeff.Add(&q.n.Coeff, apd.NewBigInt(1))
	}
	return q
}

func (d *Decimal) round(places int, r Rounding) *Decimal {
	if places >= -int(d.n.Exponent) {
		return d.as(d.of.Unrestricted())
	}
	return d.quotient(Int(1), max(places, -apd.MaxExponent), r).as(d.of.Unrestricted())
}
