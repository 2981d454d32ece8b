package xdm

import (
	"math"
	"strconv"
	"strings"
)

// A Float is an xs:double or an xs:float.
type Float struct {
	Value float64
	of    Type
}

// Double returns an xs:double.
func Double(f float64) Float { return Float{f, XSDouble} }

func newFloat(f float64, t Type) Float {
	if t == XSFloat {
		f = float64(float32(f))
	}
	return Float{f, t}
}

func bitsOf(t Type) int {
	if t == XSFloat {
		return 32
	}
	return 64
}

// Type returns XSDouble or XSFloat.
func (f Float) Type() Type { return f.of }

// String follows Functions and Operators, §17.1.2.
func (f Float) String() string {
	size := math.Abs(f.Value)
	switch {
	case math.IsNaN(size):
		return "NaN"
	case math.IsInf(f.Value, 1):
		return "INF"
	case math.IsInf(f.Value, -1):
		return "-INF"
	case size == 0 || newFloat(1e-6, f.of).Value <= size && size < 1e6:
		return strconv.FormatFloat(f.Value, 'f', -1, bitsOf(f.of))
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(f.Value, 'e', -1, bitsOf(f.of)), "e")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent)
	return mantissa + "E" + strconv.Itoa(power)
}

// floatOf returns a number as a value of XSDouble or XSFloat.
func floatOf(number Item, t Type) float64 {
	if d, ok := number.(*Decimal); ok {
		return d.float(bitsOf(t))
	}
	return newFloat(number.(Float).Value, t).Value
}

// IsNaN reports whether an item is the float or double NaN.
func IsNaN(item Item) bool {
	f, ok := item.(Float)
	return ok && math.IsNaN(f.Value)
}

// Number is fn:number: an atomic value as a double, or NaN if it is nil or cannot be one.
func Number(item Item) float64 {
	switch x := item.(type) {
	case Float, *Decimal:
		return floatOf(x, XSDouble)
	case Bool:
		return Cast(x, XSDouble, nil).(Float).Value
	case Text:
		if text := Collapse(x.Value); !x.Of.isBinary() && x.Of != XSAnyURI && isLexical(text, XSDouble) {
			return parseFloat(text, XSDouble).Value
		}
	}
	return math.NaN()
}

func parseFloat(text string, t Type) Float {
	f, _ := strconv.ParseFloat(text, bitsOf(t)) // too large a number is infinite
	return Float{f, t}
}

// Round rounds a number to some places after the point, and keeps its type.
func Round(number Item, places int, r Rounding) Item {
	f, isFloat := number.(Float)
	switch {
	case !isFloat:
		return number.(*Decimal).round(places, r)
	case math.IsNaN(f.Value) || math.IsInf(f.Value, 0) || places >= 0 && f.Value == math.Trunc(f.Value):
		return f
	}
	return Float{math.Copysign(exactly(f.Value).round(places, r).float(bitsOf(f.of)), f.Value), f.of}
}

// Negate returns a number with the other sign.
func Negate(number Item) Item {
	if f, ok := number.(Float); ok {
		return Float{-f.Value, f.of}
	}
	return Int(0).minus(number.(*Decimal))
}

// Abs returns a number without its sign.
func Abs(number Item) Item {
	if f, ok := number.(Float); ok {
		return Float{math.Abs(f.Value), f.of}
	}
	d := number.(*Decimal)
	if d.Sign() < 0 {
		return Negate(d)
	}
	return d.as(d.of.Unrestricted())
}

// Shortest returns a finite number as a decimal: for a float, the one with the fewest digits that reads back as it.
func Shortest(number Item) *Decimal {
	if f, ok := number.(Float); ok {
		return parseDecimal(strconv.FormatFloat(f.Value, 'f', -1, bitsOf(f.of)), XSDecimal)
	}
	return number.(*Decimal)
}
