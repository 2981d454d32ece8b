package datatype

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// A quickTest accepts the texts that documents are mostly made of, sooner than the checks in accept.go,
// which it is tested against. It never refuses: what it does not accept is left to them.
type quickTest struct {
	// word returns where the word at an index ends, or the index if it is not sure of it.
	// The word is of the type if white space or the end comes next. It may be nil.
	word func(q *quickTest, text []byte, at int) int

	t               *Type
	least, most     int64 // a decimal between these is within the bounds
	lowest, highest primitive.Estimate
	isFloat         bool
	startsAnyhow    bool // a name token
}

func (t *Type) quickTest() *quickTest {
	if q := t.quick.Load(); q != nil {
		return q
	}
	t.quick.Store(newQuickTest(t))
	return t.quick.Load()
}

func newQuickTest(t *Type) *quickTest {
	q := &quickTest{t: t, least: math.MinInt64, most: math.MaxInt64, isFloat: t.kind.Floating()}
	switch bounded := t.lower != nil || t.upper != nil; {
	case t.op != opAtomic || t.values != nil || t.patterns != nil || t.revised && t.hasEarlyConstant():
	case t.kind == primitive.Boolean:
		q.word = (*quickTest).boolean
	case t.kind == primitive.Decimal:
		q.word, q.least, q.most = (*quickTest).number, t.lower.inside(q.least), t.upper.inside(q.most)
	case q.isFloat && !bounded:
		q.word = (*quickTest).number
	case (t.kind == primitive.Date || t.kind == primitive.DateTime) && !bounded:
		q.word = (*quickTest).date
	case t.form != nil && t.form.text != primitive.LanguagePattern && t.roles&RoleEntity == 0:
		q.word, q.startsAnyhow = (*quickTest).name, t.form.text == primitive.NMTokenPattern
	case t.kind.Ordered() && bounded:
		q.word, q.lowest, q.highest = (*quickTest).ordered, t.lower.estimate(t.kind), t.upper.estimate(t.kind)
	}
	return q
}

// accepts reports whether a whole text is surely of the type.
func (q *quickTest) accepts(text []byte) bool {
	return q.word != nil && len(text) > 0 && q.word(q, text, 0) == len(text)
}

// items counts the words of a text, and reports whether each is of the type.
func (q *quickTest) items(text []byte, ctx Context) (n int, accepted bool) {
	for at := 0; at < len(text); at++ {
		if isSpace(text[at]) {
			continue
		}
		end := at
		if q.word != nil {
			end = q.word(q, text, at)
		}
		if end < len(text) && !isSpace(text[end]) {
			end = wordEnd(text, end)
			if !q.t.Accepts(text[at:end], ctx) {
				return n, false
			}
		}
		n, at = n+1, end
	}
	return n, true
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// wordEnd returns the index of the first white space from an index on, or the length of the text.
func wordEnd(text []byte, at int) int {
	for at+8 <= len(text) {
		w := binary.LittleEndian.Uint64(text[at:])
		if low := (w - (' '+1)*lowBits) &^ w & highBits; low != 0 {
			at += bits.TrailingZeros64(low) / 8
			break
		}
		at += 8
	}
	for at < len(text) && !isSpace(text[at]) {
		at++
	}
	return at
}

// digitsEnd returns the index of the first byte from an index on that is no digit, or the length of the text.
func digitsEnd(text []byte, at int) int {
	for ; at+8 <= len(text); at += 8 {
		w := binary.LittleEndian.Uint64(text[at:]) ^ '0'*lowBits
		if other := (w + (0x80-10)*lowBits | w) & highBits; other != 0 {
			return at + bits.TrailingZeros64(other)/8
		}
	}
	for at < len(text) && text[at]-'0' <= 9 {
		at++
	}
	return at
}

func (*quickTest) boolean(text []byte, at int) int {
	switch rest := text[at:]; {
	case rest[0]|1 == '1':
		return at + 1
	case len(rest) >= len("true") && string(rest[:len("true")]) == "true":
		return at + len("true")
	case len(rest) >= len("false") && string(rest[:len("false")]) == "false":
		return at + len("false")
	}
	return at
}

// number reads a decimal, or a float without bounds.
func (q *quickTest) number(text []byte, at int) int {
	start := at
	if text[at] == '-' {
		start++
	}
	point := digitsEnd(text, start)
	end, fraction := point, 0
	if point < len(text) && text[point] == '.' && !q.t.integer {
		end = digitsEnd(text, point+1)
		fraction = end - point - 1
	}
	switch t := q.t; {
	case point == start:
		return at
	case q.isFloat:
		return exponentEnd(text, end)
	case fraction > t.fractionDigits || point-start+fraction > t.totalDigits:
		return at
	case (t.lower != nil || t.upper != nil) && !q.within(text[start:point], start > at, fraction > 0):
		return at
	}
	return end
}

func exponentEnd(text []byte, at int) int {
	if at+2 > len(text) || text[at]|0x20 != 'e' {
		return at
	}
	start := at + 1
	if text[start] == '-' || text[start] == '+' {
		start++
	}
	if end := digitsEnd(text, start); end > start {
		return end
	}
	return at
}

// safeDigits is how many digits an int64 holds with room to spare.
const safeDigits = 18

// within reports whether the integers on both sides of a decimal are within the bounds.
func (q *quickTest) within(whole []byte, negative, hasFraction bool) bool {
	var low int64
	for _, d := range whole {
		low = low*10 + int64(d-'0')
	}
	high := low
	if hasFraction {
		high++
	}
	if negative {
		low, high = -high, -low
	}
	return len(whole) <= safeDigits && q.least <= low && high <= q.most
}

// inside returns an integer that the bound of a decimal admits, as near to it as is easy. For no bound it returns none.
// A bound too long to hold is put just beyond the numbers that within reads.
func (b *bound) inside(none int64) int64 {
	if b == nil {
		return none
	}
	n := int64(2e18)
	if len(b.number.Whole) <= safeDigits {
		n, _ = strconv.ParseInt("0"+string(b.number.Whole), 10, 64)
	}
	if b.number.Negative {
		n = -n
	}
	if b.open() || len(b.number.Fraction) > 0 {
		n += int64(b.side())
	}
	return n
}

func (b *bound) estimate(k primitive.Kind) (e primitive.Estimate) {
	if b != nil {
		e, _ = k.Estimate(b.text)
	}
	return e
}

// ordered reads a float, a date or a duration that has bounds.
func (q *quickTest) ordered(text []byte, at int) int {
	t, end := q.t, wordEnd(text, at)
	e, valid := t.kind.Estimate(text[at:end])
	if valid && (t.lower == nil || t.lower.admits(e.Compare(q.lowest))) &&
		(t.upper == nil || t.upper.admits(e.Compare(q.highest))) {
		return end
	}
	return at
}

// date reads a date, or a date and time in whole seconds, in UTC or in no zone. It is not sure of February 29.
func (q *quickTest) date(text []byte, at int) int {
	rest, end := text[at:], len("2000-01-01")
	if len(rest) < end || rest[4] != '-' || rest[7] != '-' {
		return at
	}
	month, day := pair(rest[5:]), pair(rest[8:])
	if pair(rest)-1 > 98 || pair(rest[2:]) > 99 || month-1 > 11 || day-1 >= uint(monthLengths[month-1]) {
		return at
	}
	if q.t.kind == primitive.DateTime {
		end = len("2000-01-01T00:00:00")
		if len(rest) < end || rest[10] != 'T' || rest[13] != ':' || rest[16] != ':' ||
			pair(rest[11:]) > 23 || pair(rest[14:]) > 59 || pair(rest[17:]) > 59 {
			return at
		}
	}
	if end < len(rest) && rest[end] == 'Z' {
		end++
	}
	return at + end
}

var monthLengths = [...]uint8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

// pair returns the number that two digits spell, or 100 if they are not digits.
func pair(text []byte) uint {
	tens, ones := uint(text[0]-'0'), uint(text[1]-'0')
	if tens > 9 || ones > 9 {
		return 100
	}
	return tens*10 + ones
}

var nameStarts, nameBytes = plainASCII(xmlname.IsNameStart), plainASCII(xmlname.IsNameChar)

func plainASCII(test func(rune) bool) *byteset.Set {
	return byteset.Where(func(c byte) bool { return c < utf8.RuneSelf && c != ':' && test(rune(c)) })
}

// name reads a name of ASCII that has no colon.
func (q *quickTest) name(text []byte, at int) int {
	end := at
	for end < len(text) && nameBytes.Has(text[end]) {
		end++
	}
	if !q.startsAnyhow && !nameStarts.Has(text[at]) || end-at < q.t.shortest || end-at > q.t.longest {
		return at
	}
	return end
}
