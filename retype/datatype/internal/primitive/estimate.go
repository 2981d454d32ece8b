package primitive

import (
	"bytes"
	"math"
	"strings"
)

// An Estimate places a floating, calendar or duration value between two numbers, at a small part of the cost of
// [Kind.Compare]. That settles how it compares with a bound unless the two are close.
type Estimate struct {
	low, high float64
	zoned     bool
}

var unknown = Estimate{low: math.Inf(-1), high: math.Inf(1)}

// Estimate returns the estimate for a text, and reports whether that is valid.
func (k Kind) Estimate(text []byte) (Estimate, bool) {
	if k.Calendar() {
		var m moment
		valid := m.parse(k, text)
		return m.estimate(), valid
	}
	switch {
	case !k.Valid(text):
		return unknown, false
	case k == Duration:
		return estimateDuration(text), true
	}
	f := k.parseFloat(text)
	return Estimate{low: f, high: f}, true
}

// Compare returns the order of two values if their estimates settle it, and otherwise Incomparable.
func (e Estimate) Compare(f Estimate) Order {
	var slack float64
	if e.zoned != f.zoned {
		slack = maxZoneSeconds
	}
	switch {
	case e.high+slack < f.low:
		return Less
	case e.low-slack > f.high:
		return Greater
	case e == f && e.low == e.high:
		return Equal
	}
	return Incomparable
}

// estimate counts seconds from a day on which a cycle of leap years begins, with years that start in March.
func (m *moment) estimate() Estimate {
	if m.longYear != nil || m.year < 1 || m.year > 9999 {
		return unknown
	}
	year, month := m.year, m.month-3
	if month < 0 {
		year, month = year-1, month+12
	}
	days := year*365 + year/4 - year/100 + year/400 + (153*month+2)/5 + m.day
	seconds := float64(days)*secondsPerDay + float64(m.second-m.zone)
	return Estimate{seconds, seconds + float64(min(len(m.fraction), 1)), m.zoned}
}

const (
	meanMonth = secondsPerCycle / (12 * yearsPerCycle)
	// monthSlack is more than any run of whole months differs from as many mean ones.
	monthSlack = 7 * secondsPerDay
)

func estimateDuration(text []byte) Estimate {
	var seconds, slack, amount float64
	date, clock, _ := bytes.Cut(text, []byte("T"))
	for _, c := range date[bytes.IndexByte(date, 'P')+1:] {
		if isDigit(c) {
			amount = amount*10 + float64(c-'0')
			continue
		}
		seconds += amount * [...]float64{12 * meanMonth, meanMonth, secondsPerDay}[strings.IndexByte("YMD", c)]
		if c != 'D' && amount > 0 {
			slack = monthSlack
		}
		amount = 0
	}
	clock, _, hasFraction := bytes.Cut(clock, []byte("."))
	for _, c := range clock {
		if isDigit(c) {
			amount = amount*10 + float64(c-'0')
		} else {
			seconds, amount = seconds+amount*[...]float64{3600, 60, 1}[strings.IndexByte("HMS", c)], 0
		}
	}
	if hasFraction {
		seconds, slack = seconds+amount, slack+1
	}
	switch {
	case seconds > 1<<50: // whole numbers are no longer exact
		return unknown
	case text[0] == '-':
		seconds = -seconds
	}
	return Estimate{low: seconds - slack, high: seconds + slack}
}
