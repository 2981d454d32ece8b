package primitive

import (
	"bytes"
	"cmp"
	"math"
	"math/big"
	"strconv"
)

// A Number is a decimal of any size. Its digits are slices of the text it was read from.
type Number struct {
	Whole    []byte // without leading zeros
	Fraction []byte // without trailing zeros
	Negative bool   // never set for zero
	Point    bool   // the text has a decimal point
}

func isDigit(c byte) bool { return c-'0' <= 9 }

// cutDigits splits text after its leading digits.
func cutDigits(text []byte) (digits, rest []byte) {
	i := 0
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return text[:i], text[i:]
}

func trimTrailingZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[len(digits)-1] == '0' {
		digits = digits[:len(digits)-1]
	}
	return digits
}

// ParseNumber reads an xsd:decimal.
func ParseNumber(text []byte) (n Number, ok bool) {
	ok = n.Parse(text)
	return n, ok
}

// Parse is ParseNumber into a zero Number. It spares validation the copy.
func (n *Number) Parse(text []byte) bool {
	negative := len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		text = text[1:]
	}
	whole, text := cutDigits(text)
	var fraction []byte
	if len(text) > 0 && text[0] == '.' {
		n.Point = true
		fraction, text = cutDigits(text[1:])
	}
	ok := len(text) == 0 && len(whole)+len(fraction) > 0
	for len(whole) > 0 && whole[0] == '0' {
		whole = whole[1:]
	}
	n.Whole, n.Fraction = whole, trimTrailingZeros(fraction)
	n.Negative = negative && n.Digits() > 0
	return ok
}

// Digits returns what totalDigits measures.
func (n *Number) Digits() int { return len(n.Whole) + len(n.Fraction) }

// Compare orders n and m.
func (n *Number) Compare(m *Number) Order {
	sign := Greater
	if n.Negative {
		sign = Less
	}
	if n.Negative != m.Negative {
		return sign
	}
	c := cmp.Compare(len(n.Whole), len(m.Whole))
	if c == 0 {
		c = bytes.Compare(n.Whole, m.Whole)
	}
	if c == 0 {
		c = bytes.Compare(n.Fraction, m.Fraction)
	}
	return sign * Order(c)
}

// String returns the shortest text of n that has a digit before any point.
func (n *Number) String() string { return string(n.appendCanonical(nil)) }

func (n *Number) appendCanonical(dst []byte) []byte {
	if n.Negative {
		dst = append(dst, '-')
	}
	if len(n.Whole) == 0 {
		dst = append(dst, '0')
	}
	dst = append(dst, n.Whole...)
	if len(n.Fraction) > 0 {
		dst = append(append(dst, '.'), n.Fraction...)
	}
	return dst
}

// bigOf reads digits by halves, since big.Int.SetString takes quadratic time.
func bigOf(digits []byte) *big.Int {
	const short = 1000
	if len(digits) <= short {
		n, _ := new(big.Int).SetString("0"+string(digits), 10)
		return n
	}
	half := len(digits) / 2
	n := bigOf(digits[:half])
	return n.Add(n.Mul(n, powerOfTen(len(digits)-half)), bigOf(digits[half:]))
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

func (k Kind) bits() int {
	if k == Float {
		return 32
	}
	return 64
}

// parseFloat reads a float or double. XSD 1.0 has one zero and one NaN.
func (k Kind) parseFloat(text []byte) float64 {
	// The text is valid, so the only error is overflow, for which f is an infinity.
	f, _ := strconv.ParseFloat(string(text), k.bits())
	switch {
	case f == 0:
		return 0
	case math.IsNaN(f):
		return math.NaN()
	}
	return f
}
