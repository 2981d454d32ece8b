package primitive

import (
	"bytes"
	"math/big"
	"slices"
	"time"
)

// A duration is the seconds it spans from each of the four starting points by
// which XML Schema Part 2, 3.2.6.2, orders durations.
type duration [len(startingPoints)]big.Rat

var startingPoints = [...]struct{ year, month int }{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}}

var (
	monthsIn  = map[byte]int64{'Y': 12, 'M': 1}
	secondsIn = map[byte]int64{'D': secondsPerDay, 'H': 60 * 60, 'M': 60, 'S': 1}
)

func parseDuration(text []byte) *duration {
	var months, seconds big.Rat
	afterT := false
	for rest := text[bytes.IndexByte(text, 'P')+1:]; len(rest) > 0; {
		end := bytes.IndexAny(rest, "YMDTHS")
		unit, amount := rest[end], exactly(rest[:end])
		switch {
		case unit == 'T':
			afterT = true
		case unit == 'D' || afterT:
			seconds.Add(&seconds, amount.Mul(amount, big.NewRat(secondsIn[unit], 1)))
		default:
			months.Add(&months, amount.Mul(amount, big.NewRat(monthsIn[unit], 1)))
		}
		rest = rest[end+1:]
	}
	if text[0] == '-' {
		months.Neg(&months)
		seconds.Neg(&seconds)
	}
	return span(months.Num(), &seconds)
}

// exactly reads unsigned digits with an optional point. Rat.SetString refuses very long fractions.
func exactly(text []byte) *big.Rat {
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	return new(big.Rat).SetFrac(bigOf(slices.Concat(whole, fraction)), powerOfTen(len(fraction)))
}

func span(months *big.Int, seconds *big.Rat) *duration {
	cycles, rest := new(big.Int).DivMod(months, big.NewInt(12*yearsPerCycle), new(big.Int))
	cycles.Mul(cycles, big.NewInt(secondsPerCycle))
	d := new(duration)
	for i, p := range startingPoints {
		from := time.Date(p.year, time.Month(p.month), 1, 0, 0, 0, 0, time.UTC)
		within := from.AddDate(0, int(rest.Int64()), 0).Unix() - from.Unix()
		d[i].SetInt(new(big.Int).Add(cycles, big.NewInt(within)))
		d[i].Add(&d[i], seconds)
	}
	return d
}

func (d *duration) compare(e *duration) Order {
	c := d[0].Cmp(&e[0])
	for i := range d {
		if d[i].Cmp(&e[i]) != c {
			return Incomparable
		}
	}
	return Order(c)
}

func (d *duration) appendCanonical(dst []byte) []byte {
	for i := range d {
		dst = append(append(dst, d[i].RatString()...), ' ')
	}
	return dst
}
