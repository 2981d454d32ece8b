package primitive

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xre/xre/internal/base/lists"
)

// Probes returns texts of an ordered kind at and around some constants, the
// plainest first. If complete is set, every value of the kind compares with
// the constants just as one of the probes does.
func (k Kind) Probes(constants []string) (probes []string, complete bool) {
	probes = slices.Clone(constants)
	switch {
	case k.Calendar():
		return k.calendarProbes(constants)
	case k.Floating():
		return append(append(probes, floatProbes(constants)...), "1", "0", "INF", "-INF", "NaN"), true
	case k == Duration:
		return append(probes, durationProbes(constants)...), false
	}
	for _, c := range constants {
		n, _ := ParseNumber([]byte(c))
		whole := bigOf(n.Whole)
		if n.Negative {
			whole.Neg(whole)
		}
		for _, d := range []int64{0, 1, -1} {
			probes = append(probes, new(big.Int).Add(whole, big.NewInt(d)).String())
		}
	}
	return shortestFirst(probes), false
}

// floatProbes serves floats and doubles together. A text changes its value
// only at an edge between two roundings, so it probes each edge and both sides of it.
func floatProbes(constants []string) []string {
	var plain, fine []string
	for _, c := range constants {
		for _, k := range []Kind{Float, Double} {
			f := k.parseFloat([]byte(c))
			for _, side := range []Order{Greater, Less} {
				edge := k.roundingEdge(f, side)
				if edge == nil {
					continue
				}
				step := float64(side)
				plain = append(plain, k.formatFloat(f+step), k.formatFloat(f+step/2), k.formatFloat(f*2))
				fine = append(fine, k.formatFloat(k.neighbour(f, side)), plainText(edge))
				nudge := new(big.Float).SetMantExp(edge, -60)
				above, below := new(big.Float).Add(edge, nudge), new(big.Float).Sub(edge, nudge)
				fine = append(fine, plainText(above), plainText(below))
			}
		}
	}
	return append(plain, shortestFirst(fine)...)
}

func shortestFirst(texts []string) []string {
	slices.SortStableFunc(texts, func(a, b string) int { return len(a) - len(b) })
	return texts
}

func (k Kind) formatFloat(f float64) string {
	toXSD := strings.NewReplacer("+Inf", "INF", "Inf", "INF", "e+", "E", "e", "E")
	return toXSD.Replace(strconv.FormatFloat(f, 'g', -1, k.bits()))
}

func (k Kind) neighbour(f float64, side Order) float64 {
	if k == Float {
		return float64(math.Nextafter32(float32(f), float32(math.Inf(int(side)))))
	}
	return math.Nextafter(f, math.Inf(int(side)))
}

// roundingEdge returns the number halfway from f to its neighbour, or nil if it has none on that side.
func (k Kind) roundingEdge(f float64, side Order) *big.Float {
	if math.IsNaN(f) || math.IsInf(f, int(side)) {
		return nil
	}
	const precision = 256
	exact := func(f float64) *big.Float {
		if !math.IsInf(f, 0) {
			return big.NewFloat(f)
		}
		overflow := 1024 // the power of two that rounds as an infinity would
		if k == Float {
			overflow = 128
		}
		return new(big.Float).SetMantExp(big.NewFloat(math.Copysign(1, f)), overflow)
	}
	sum := new(big.Float).SetPrec(precision).Add(exact(f), exact(k.neighbour(f, side)))
	return sum.SetMantExp(sum, -1)
}

// plainText writes x exactly, without an exponent.
func plainText(x *big.Float) string {
	return x.Text('f', max(0, int(x.MinPrec())-x.MantExp(nil)))
}

func durationProbes(constants []string) []string {
	probes := []string{"P1D", "P0D", "-P1D", "P1M", "P1Y"}
	add := func(amount *big.Rat, format string) {
		digits, _ := amount.FloatPrec()
		text, negative := strings.CutPrefix(amount.FloatString(digits), "-")
		text = fmt.Sprintf(format, text)
		if negative {
			text = "-" + text
		}
		probes = append(probes, text)
	}
	for _, c := range constants {
		d := parseDuration([]byte(c))
		for i := range d {
			for _, side := range []int64{1, 0, -1} {
				days := new(big.Int).Quo(d[i].Num(), new(big.Int).Mul(d[i].Denom(), big.NewInt(secondsPerDay)))
				add(new(big.Rat).SetInt(days.Add(days, big.NewInt(side))), "P%sD")
				add(new(big.Rat).Add(&d[i], big.NewRat(side, 1)), "PT%sS")
				add(new(big.Rat).Add(&d[i], big.NewRat(side, 1e9)), "PT%sS")
			}
		}
	}
	return probes
}

// farUnits is how many days, months or years away a date must be to compare
// the same in every zone: each of two zones, and a missing one, shifts by up to 14 hours.
const farUnits = 3

func (m *moment) local() time.Time { return time.Unix(m.unix()+int64(m.zone), 0).UTC() }

// step moves t by n of the smallest field of a kind without a clock.
func (k Kind) step(t time.Time, n int) time.Time {
	switch k {
	case GYear:
		return t.AddDate(n, 0, 0)
	case GYearMonth, GMonth:
		return t.AddDate(0, n, 0)
	}
	return t.AddDate(0, 0, n)
}

var layouts = [Kinds]string{
	DateTime: "-01-02T15:04:05", Date: "-01-02", GYearMonth: "-01",
	Time: "15:04:05", GMonthDay: "--01-02", GDay: "---02", GMonth: "--01",
}

// format writes t without a zone, and reports whether the kind has such a value.
func (k Kind) format(t time.Time, fraction []byte) (string, bool) {
	text := t.Format(layouts[k])
	if len(fraction) > 0 {
		text += "." + string(fraction)
	}
	switch year := t.Year(); {
	case k == Time:
		return text, year == defaultYear && t.YearDay() == 1
	case k > GYear:
		return text, year == defaultYear && (k != GDay || t.Month() == defaultMonth)
	case year <= 0:
		return fmt.Sprintf("-%04d%s", 1-year, text), true
	}
	return fmt.Sprintf("%04d%s", t.Year(), text), true
}

// Format writes the fields of t that a date or time kind has.
func (k Kind) Format(t time.Time) string {
	text, _ := k.format(t, nil)
	return text
}

func zoneText(seconds int64) string {
	return time.Unix(0, 0).In(time.FixedZone("", int(seconds))).Format("Z07:00")
}

// calendarProbes rests on this: among the zoned values, and among the others,
// a comparison changes only at a constant's instant or 14 hours from it.
func (k Kind) calendarProbes(constants []string) (probes []string, complete bool) {
	probes, complete = slices.Clone(constants), true
	var moments []moment
	var cuts []int64
	digits := 0
	for _, c := range constants {
		var m moment
		m.parse(k, []byte(c))
		if m.longYear != nil {
			complete = false
			continue
		}
		moments, digits = append(moments, m), max(digits, len(m.fraction))
		cuts = append(cuts, m.unix(), m.unix()-maxZoneSeconds, m.unix()+maxZoneSeconds)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for _, m := range moments {
		if k == DateTime || k == Time {
			probes = append(probes, k.clockProbes(&m, digits)...)
		} else {
			probes = append(probes, k.dateProbes(&m, cuts)...)
		}
	}
	if k == Time {
		probes = append(probes, "00:00:00", "00:00:00+14:00") // the earliest of either sort
	}
	return probes, complete
}

func (k Kind) clockProbes(m *moment, digits int) (probes []string) {
	add := func(instant int64, fraction []byte) {
		if text, ok := k.format(time.Unix(instant, 0).UTC(), fraction); ok {
			probes = append(probes, text)
		}
		for _, zone := range []int64{0, maxZoneSeconds, -maxZoneSeconds} {
			if text, ok := k.format(time.Unix(instant+zone, 0).UTC(), fraction); ok {
				probes = append(probes, text+zoneText(zone))
			}
		}
	}
	justAfter := []byte(string(m.fraction) + strings.Repeat("0", digits-len(m.fraction)) + "1")
	for _, cut := range []int64{m.unix(), m.unix() - maxZoneSeconds, m.unix() + maxZoneSeconds} {
		add(cut+1, nil)
		add(cut-1, nil)
		add(cut, m.fraction)
		add(cut, justAfter)
	}
	return probes
}

func (k Kind) dateProbes(m *moment, cuts []int64) []string {
	var plain, zoned []string
	for _, n := range []int{0, 1, -1, 2, -2, farUnits, -farUnits} {
		local := k.step(m.local(), n)
		text, ok := k.format(local, nil)
		if !ok {
			continue
		}
		plain = append(plain, text)
		zones := []int64{0, maxZoneSeconds, -maxZoneSeconds}
		near, _ := slices.BinarySearch(cuts, local.Unix()-maxZoneSeconds)
		for ; near < len(cuts) && cuts[near] <= local.Unix()+maxZoneSeconds; near++ {
			zone := local.Unix() - cuts[near]
			zones = append(zones, zone, min(zone+60, maxZoneSeconds), max(zone-60, -maxZoneSeconds))
		}
		zoned = append(zoned, lists.Map(zones, func(zone int64) string { return text + zoneText(zone) })...)
	}
	return append(plain, zoned...)
}
