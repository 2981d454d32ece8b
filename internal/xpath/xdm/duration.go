package xdm

import (
	"math"
	"strings"
)

// A Duration is an xs:duration, or one of its two totally ordered subtypes. Its parts have the same sign.
type Duration struct {
	months, seconds *Decimal
	of              Type
}

const (
	secondsPerHour = 60 * 60
	secondsPerDay  = 24 * secondsPerHour
	nanoPlaces     = 9
)

// newDuration drops the part that the type does not have.
func newDuration(months, seconds *Decimal, t Type) Duration {
	switch t {
	case XSYearMonthDuration:
		seconds = Int(0)
	case XSDayTimeDuration:
		months = Int(0)
	}
	m, monthsFit := months.Int()
	_, secondsFit := seconds.round(0, toZero).Int()
	if !monthsFit || !secondsFit || m != int64(int32(m)) {
		panic(Errorf("FODT0002", "the duration is too long"))
	}
	return Duration{months, seconds, t}
}

// Minutes returns an xs:dayTimeDuration.
func Minutes(n int) Duration { return newDuration(nil, Int(60*n), XSDayTimeDuration) }

// parseDuration reads a text in the lexical space of xs:duration, and reports whether it is in that of t.
func parseDuration(text string, t Type) (Duration, bool) {
	sign, rest, _ := strings.Cut(text, "P")
	date, clock, _ := strings.Cut(rest, "T")
	point := strings.IndexByte(rest, '.')
	isBare := point > 0 && rest[point-1] > '9' // as in PT.5S, which only XML Schema 1.0 allows
	if isBare || t == XSYearMonthDuration && strings.ContainsAny(rest, "DT") ||
		t == XSDayTimeDuration && strings.ContainsAny(date, "YM") {
		return Duration{}, false
	}
	take := func(from *string, letter string, unit int) *Decimal {
		amount, after, found := strings.Cut(*from, letter)
		if !found {
			return Int(0)
		}
		*from = after
		return parseDecimal(sign+amount, XSDecimal).times(Int(unit))
	}
	months := take(&date, "Y", 12).plus(take(&date, "M", 1))
	seconds := take(&date, "D", secondsPerDay).plus(take(&clock, "H", secondsPerHour))
	seconds = seconds.plus(take(&clock, "M", 60)).plus(take(&clock, "S", 1))
	return newDuration(months, seconds, t), true
}

// Type returns the type of d.
func (d Duration) Type() Type { return d.of }

// A Part is a component of a duration, or of a date and time.
type Part uint8

// The parts.
const (
	Year Part = iota
	Month
	Day
	Hour
	Minute
	Second
)

// Parts returns the components of d's canonical form, each with the sign of d.
func (d Duration) Parts() (p [Second + 1]*Decimal) {
	p[Year], p[Month] = d.months.as(XSInteger).divide(Int(12))
	p[Day], p[Second] = d.seconds.as(XSDecimal).divide(Int(secondsPerDay))
	p[Hour], p[Second] = p[Second].divide(Int(secondsPerHour))
	p[Minute], p[Second] = p[Second].divide(Int(60))
	return p
}

func (d Duration) String() string {
	var date, clock string
	for i, amount := range d.Parts() {
		switch written := Abs(amount).String() + "YMDHMS"[i:i+1]; {
		case amount.Sign() == 0:
		case Part(i) < Hour:
			date += written
		default:
			clock += written
		}
	}
	switch {
	case clock != "":
		date += "T" + clock
	case date == "" && d.of == XSYearMonthDuration:
		date = "0M"
	case date == "":
		date = "T0S"
	}
	if d.months.Sign()+d.seconds.Sign() < 0 {
		return "-P" + date
	}
	return "P" + date
}

// length returns the one part that an ordered duration has.
func (d Duration) length() *Decimal {
	if d.of == XSYearMonthDuration {
		return d.months
	}
	return d.seconds
}

func (d Duration) withLength(n *Decimal) Duration { return newDuration(n, n, d.of) }

// scale multiplies or divides an ordered duration by a number.
func (d Duration) scale(op Operator, number Item) Duration {
	f := floatOf(number, XSDouble)
	switch {
	case math.IsNaN(f):
		panic(Errorf("FOCA0005", "a duration cannot be scaled by NaN"))
	case op == Multiply && math.IsInf(f, 0), op == Divide && f == 0:
		panic(Errorf("FODT0002", "the duration is too long"))
	case math.IsInf(f, 0):
		return d.withLength(Int(0))
	}
	places := nanoPlaces
	if d.of == XSYearMonthDuration {
		places = 0
	}
	factor := Shortest(number)
	if op == Divide {
		return d.withLength(d.length().quotient(factor, places, HalfUp))
	}
	return d.withLength(d.length().times(factor).round(places, HalfUp))
}
