package primitive

import (
	"bytes"
	"cmp"
	"math/big"
	"strconv"
	"time"
)

const (
	secondsPerDay   = 24 * 60 * 60
	maxZoneSeconds  = 14 * 60 * 60
	yearsPerCycle   = 400 // after which the calendar repeats
	secondsPerCycle = 146097 * secondsPerDay
	maxYearDigits   = 9 // a year with more is kept as text

	// The types without a year or month are placed in a leap year and a long month.
	defaultYear  = 1972
	defaultMonth = 1
)

// A moment is a value of one of the date and time types.
type moment struct {
	year       int    // astronomical, so 1 BCE is 0; of a long year, only its place in the cycle
	longYear   []byte // with its sign
	month, day int
	second     int    // of the day
	fraction   []byte // without trailing zeros
	zone       int    // seconds east of UTC
	zoned      bool
}

func (m *moment) parse(k Kind, text []byte) bool {
	m.year, m.month, m.day = defaultYear, defaultMonth, 1
	at := 0 // is negative once the text is found wrong
	switch k {
	case DateTime, Date, GYearMonth, GYear:
		at = m.readYear(text)
	case GMonthDay, GMonth:
		at = skip(text, 0, '-')
	case GDay:
		at = skip(text, skip(text, 0, '-'), '-')
	}
	if k != Time && k != GYear && k != GDay {
		m.month, at = twoDigits(text, skip(text, at, '-'), 1, 12)
	}
	if at >= 0 && (k == DateTime || k == Date || k == GMonthDay || k == GDay) {
		m.day, at = twoDigits(text, skip(text, at, '-'), 1, daysIn(m.year, m.month))
	}
	switch k {
	case DateTime:
		at = m.readClock(text, skip(text, at, 'T'))
	case Time:
		at = m.readClock(text, at)
		m.second %= secondsPerDay
	}
	return at == len(text) || at >= 0 && m.readZone(text, at) == len(text)
}

func skip(text []byte, at int, c byte) int {
	if at < 0 || at >= len(text) || text[at] != c {
		return -1
	}
	return at + 1
}

func twoDigits(text []byte, at, lo, hi int) (n, next int) {
	if at < 0 || at+2 > len(text) || !isDigit(text[at]) || !isDigit(text[at+1]) {
		return 0, -1
	}
	n = int(text[at]-'0')*10 + int(text[at+1]-'0')
	if n < lo || n > hi {
		return 0, -1
	}
	return n, at + 2
}

func (m *moment) readYear(text []byte) int {
	start := max(skip(text, 0, '-'), 0)
	digits, _ := cutDigits(text[start:])
	end := start + len(digits)
	if len(digits) < 4 || len(digits) > 4 && digits[0] == '0' {
		return -1
	}
	if len(digits) > maxYearDigits {
		m.longYear, digits = text[:end], digits[len(digits)-4:]
	}
	m.year = 0
	for _, d := range digits {
		m.year = m.year*10 + int(d-'0')
	}
	if m.year == 0 && m.longYear == nil {
		return -1
	}
	if start > 0 {
		m.year = 1 - m.year
	}
	return end
}

func (m *moment) readClock(text []byte, at int) int {
	hour, at := twoDigits(text, at, 0, 24)
	minute, at := twoDigits(text, skip(text, at, ':'), 0, 59)
	second, at := twoDigits(text, skip(text, at, ':'), 0, 59)
	m.second = (hour*60+minute)*60 + second
	if start := skip(text, at, '.'); start >= 0 {
		digits, _ := cutDigits(text[start:])
		if len(digits) == 0 {
			return -1
		}
		m.fraction, at = trimTrailingZeros(digits), start+len(digits)
	}
	if hour == 24 && minute+second+len(m.fraction) > 0 {
		return -1
	}
	return at
}

func (m *moment) readZone(text []byte, at int) int {
	m.zoned = true
	sign := text[at]
	if sign == 'Z' {
		return at + 1
	}
	hours, at := twoDigits(text, at+1, 0, 14)
	minutes, at := twoDigits(text, skip(text, at, ':'), 0, 59)
	m.zone = (hours*60 + minutes) * 60
	if m.zone > maxZoneSeconds || sign != '+' && sign != '-' {
		return -1
	}
	if sign == '-' {
		m.zone = -m.zone
	}
	return at
}

func daysIn(year, month int) int {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return int([...]uint8{31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}[month-1])
}

// unix returns the whole seconds since 1970, taking no zone for UTC.
func (m *moment) unix() int64 {
	return time.Date(m.year, time.Month(m.month), m.day, 0, 0, m.second-m.zone, 0, time.UTC).Unix()
}

// longUnix is unix for a year of any length.
func (m *moment) longUnix() *big.Int {
	seconds := big.NewInt(m.unix())
	if m.longYear == nil {
		return seconds
	}
	// The year without its last four digits is a whole number of cycles.
	digits, negative := bytes.CutPrefix(m.longYear[:len(m.longYear)-4], []byte("-"))
	rest := bigOf(digits)
	if negative {
		rest.Neg(rest)
	}
	return seconds.Add(seconds, rest.Mul(rest, big.NewInt(10000/yearsPerCycle*secondsPerCycle)))
}

// compare is the order of XML Schema Part 2, 3.2.7.4: a value without a zone
// may be in any, so it is comparable only with zoned values over 14 hours away.
func (m *moment) compare(n *moment) Order {
	if m.zoned == n.zoned {
		return m.compareShifted(n, 0)
	}
	if m.compareShifted(n, -maxZoneSeconds) == Less {
		return Less
	}
	if m.compareShifted(n, maxZoneSeconds) == Greater {
		return Greater
	}
	return Incomparable
}

func (m *moment) compareShifted(n *moment, shift int64) Order {
	c := cmp.Compare(m.unix(), n.unix()+shift)
	if m.longYear != nil || n.longYear != nil {
		shifted := n.longUnix()
		c = m.longUnix().Cmp(shifted.Add(shifted, big.NewInt(shift)))
	}
	return Order(cmp.Or(c, bytes.Compare(m.fraction, n.fraction)))
}

func (m *moment) appendCanonical(dst []byte) []byte {
	if m.longYear == nil {
		dst = strconv.AppendInt(dst, m.unix(), 10)
	} else {
		dst = append(dst, m.longUnix().String()...)
	}
	dst = append(append(dst, '.'), m.fraction...)
	if m.zoned {
		dst = append(dst, 'Z')
	}
	return dst
}
