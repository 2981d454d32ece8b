package xdm

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Moment is a value of one of the date and time types, to the nanosecond.
// One with no time zone is compared as if it were in UTC, which is the implicit time zone.
type Moment struct {
	clock time.Time // what a calendar and a clock on the spot show
	zone  int       // minutes east of UTC
	zoned bool
	of    Type
}

const (
	maxYear = 999_999_999
	maxZone = 14 * 60
)

// layouts spell the types, with Y, M and D for the parts of a date, and t for the time.
var layouts = [...]string{
	XSDateTime: "Y-M-DTt", XSTime: "t", XSDate: "Y-M-D",
	XSGYearMonth: "Y-M", XSGYear: "Y", XSGMonthDay: "--M-D", XSGDay: "---D", XSGMonth: "--M",
}

// Now returns an instant as an xs:dateTime in UTC.
func Now(t time.Time) Moment { return Moment{t.UTC().Truncate(time.Millisecond), 0, true, XSDateTime} }

// with returns m at another time on the clock. The parts that its type lacks are set to those of
// 1972-01-01T00:00:00, in a leap year and a long month, so that values of one type compare as instants.
func (m Moment) with(clock time.Time) Moment {
	layout := layouts[m.of]
	year, month, day := clock.Date()
	if year > maxYear || year < -maxYear {
		panic(tooFar())
	}
	sinceMidnight := clock.Sub(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
	if !strings.Contains(layout, "Y") {
		year = 1972
	}
	if !strings.Contains(layout, "M") {
		month = 1
	}
	if !strings.Contains(layout, "D") {
		day = 1
	}
	m.clock = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	if strings.Contains(layout, "t") {
		m.clock = m.clock.Add(sinceMidnight)
	}
	return m
}

func tooFar() *Error { return Errorf("FODT0001", "a year may have nine digits") }

// parseMoment reads a text in the lexical space of t.
func parseMoment(text string, t Type) Moment {
	number := func(skipped, width int) int {
		n, _ := strconv.Atoi(text[skipped : skipped+width])
		text = text[skipped+width:]
		return n
	}
	digitsAfterFirst := func() int { return len(text) - len(strings.TrimLeft(text[1:], "0123456789")) }
	year, month, day, second, nanos := 1972, 1, 1, 0, 0
	for _, part := range layouts[t] {
		switch part {
		case 'Y':
			year = number(0, digitsAfterFirst())
		case 'M':
			month = number(0, 2)
		case 'D':
			day = number(0, 2)
		case 't':
			second = number(0, 2)*secondsPerHour + number(1, 2)*60 + number(1, 2)
		default:
			text = text[1:]
		}
	}
	if strings.HasPrefix(text, ".") {
		end := digitsAfterFirst()
		nanos, _ = strconv.Atoi((text[1:end] + "00000000")[:nanoPlaces])
		text = text[end:]
	}
	m := Moment{zoned: text != "", of: t}
	if len(text) > len("Z") {
		west := text[0] == '-'
		m.zone = number(1, 2)*60 + number(1, 2)
		if west {
			m.zone = -m.zone
		}
	}
	if year > maxYear || year < -maxYear {
		panic(tooFar())
	}
	if year < 0 {
		year++ // XML Schema 1.0 has no year 0
	}
	return m.with(time.Date(year, time.Month(month), day, 0, 0, second, nanos, time.UTC))
}

// Type returns the type of m.
func (m Moment) Type() Type { return m.of }

func (m Moment) year() int {
	if year := m.clock.Year(); year > 0 {
		return year
	}
	return m.clock.Year() - 1
}

func (m Moment) String() string {
	var text []byte
	for _, part := range []byte(layouts[m.of]) {
		switch part {
		case 'Y':
			text = fmt.Appendf(text, "%.4d", m.year())
		case 'M':
			text = m.clock.AppendFormat(text, "01")
		case 'D':
			text = m.clock.AppendFormat(text, "02")
		case 't':
			text = m.clock.AppendFormat(text, "15:04:05.999999999")
		default:
			text = append(text, part)
		}
	}
	if m.zoned {
		text = m.clock.In(time.FixedZone("", m.zone*60)).AppendFormat(text, "Z07:00")
	}
	return string(text)
}

// Part returns a component of m.
func (m Moment) Part(p Part) *Decimal {
	if p == Second {
		return scaled(int64(m.clock.Second())*1e9+int64(m.clock.Nanosecond()), -nanoPlaces)
	}
	return Int([...]int{m.year(), int(m.clock.Month()), m.clock.Day(), m.clock.Hour(), m.clock.Minute()}[p])
}

// Zone returns the time zone of m as a duration, or nil.
func (m Moment) Zone() Item {
	if !m.zoned {
		return nil
	}
	return Minutes(m.zone)
}

func (m Moment) instant() time.Time { return m.clock.Add(-time.Duration(m.zone) * time.Minute) }

// Adjust moves m to a time zone, which is a duration. With nil, it takes the zone away.
func (m Moment) Adjust(zone Item) Moment {
	if zone == nil {
		return Moment{clock: m.clock, of: m.of}
	}
	whole, rest := zone.(Duration).seconds.divide(Int(60))
	minutes, _ := whole.Int()
	if rest.Sign() != 0 || minutes < -maxZone || minutes > maxZone {
		panic(Errorf("FODT0003", "%s is not a time zone", zone))
	}
	adjusted := Moment{m.clock, int(minutes), true, m.of}
	if !m.zoned {
		return adjusted
	}
	return adjusted.with(m.instant().Add(time.Duration(minutes) * time.Minute))
}

// At is fn:dateTime: the date m at a time of day.
func (m Moment) At(t Moment) Moment {
	if m.zoned && t.zoned && m.zone != t.zone {
		panic(Errorf("FORG0008", "the date and the time are in different time zones"))
	}
	if t.zoned {
		m.zone, m.zoned = t.zone, true
	}
	m.of = XSDateTime
	return m.with(m.clock.Add(t.clock.Sub(t.clock.Truncate(24 * time.Hour))))
}

// plus adds an ordered duration. A day beyond the end of its new month becomes the last.
func (m Moment) plus(d Duration) Moment {
	if d.of == XSYearMonthDuration {
		months, _ := d.months.Int()
		first := m.clock.AddDate(0, int(months), 1-m.clock.Day())
		return m.with(first.AddDate(0, 0, min(m.clock.Day(), first.AddDate(0, 1, -1).Day())-1))
	}
	whole, fraction := d.seconds.divide(Int(1))
	seconds, _ := whole.Int()
	nanos, _ := fraction.times(Int(int64(1e9))).round(0, toZero).Int()
	if m.of == XSTime {
		seconds %= secondsPerDay
	}
	if max(seconds, -seconds)/secondsPerDay/366 > 2*maxYear {
		panic(tooFar())
	}
	return m.with(time.Unix(m.clock.Unix()+seconds, int64(m.clock.Nanosecond())+nanos).UTC())
}

func (m Moment) since(n Moment) Duration {
	a, b := m.instant(), n.instant()
	nanos := scaled(int64(a.Nanosecond()-b.Nanosecond()), -nanoPlaces)
	return newDuration(nil, Int(a.Unix()-b.Unix()).plus(nanos), XSDayTimeDuration)
}
