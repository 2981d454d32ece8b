package builtin

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/transform/internal/value"
)

// maxWidth bounds padding, which a number in the input may ask for.
const maxWidth = 1 << 20

// digits returns the parts of n rounded to at most some places, with halves away from zero.
func (n Number) digits(places int) (sign, whole, fraction string) {
	text := string(n.rounded(-int32(places), apd.RoundHalfUp).Value().Text())
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		sign, text = "-", rest
	}
	whole, fraction, _ = strings.Cut(text, ".")
	return sign, whole, fraction
}

func zeros(n int) string { return strings.Repeat("0", max(n, 0)) }

func withFraction(whole, fraction string, places int) string {
	return strings.TrimSuffix(whole+"."+fraction+zeros(places-len(fraction)), ".")
}

func fixed(c Call) value.Value {
	places := min(c.integer(1), maxWidth)
	sign, whole, fraction := c.number().digits(places)
	return value.String(sign + withFraction(whole, fraction, places))
}

// numberPicture is a picture of XSLT's format-number: a prefix, the digits before and after the point, and a suffix.
var numberPicture = memo.Regexp(`(?s)^([^#0]*?)(?:([#0][#0,]*)(?:\.([#0]+))?|\.([#0]+)|$)(.*)$`)

func formatNumber(c Call) value.Value {
	n := c.number()
	picture, forNegative, hasNegative := strings.Cut(c.string(1), ";")
	if hasNegative && n.Compare(Number{}) < 0 {
		picture, n = forNegative, n.abs()
	}
	parts := numberPicture().FindStringSubmatch(picture)
	prefix, before, after, suffix := parts[1], parts[2], parts[3]+parts[4], parts[5]
	if strings.Contains(prefix+suffix, "%") {
		n = n.Mul(Number{small: 100})
	}
	sign, whole, fraction := n.digits(len(after))
	if whole == "0" && (fraction != "" || strings.Contains(after, "0")) {
		whole = ""
	}
	whole = zeros(strings.Count(before, "0")-len(whole)) + whole
	if comma := strings.LastIndexByte(before, ','); comma > 0 { // a digit comes first
		whole = grouped(whole, len(before)-comma-1)
	}
	return value.String(sign + prefix + withFraction(whole, fraction, strings.Count(after, "0")) + suffix)
}

func grouped(digits string, size int) string {
	var b strings.Builder
	for i := range len(digits) {
		if i > 0 && size > 0 && (len(digits)-i)%size == 0 {
			b.WriteByte(',')
		}
		b.WriteByte(digits[i])
	}
	return b.String()
}

var (
	dateParts  = memo.Regexp(`^(-?\d+)-(\d\d)-(\d\d)(?:T(\d\d):(\d\d):(\d\d)(?:\.\d+)?)?(.*)$`)
	dateMarker = memo.Regexp(`\[\[|\]\]|\[[^\[\]]*\]`)
)

// formatDate fills in a picture with the commonest markers of XSLT's format-dateTime. It copies any other.
func formatDate(c Call) value.Value {
	parts := dateParts().FindStringSubmatch(string(value.TrimSpace(c.text(0))))
	if parts == nil {
		return value.Value{}
	}
	field := func(i int) int {
		n, _ := strconv.Atoi(parts[i]) // a date has no time, which then counts as zero
		return n
	}
	month := time.Month(field(2))
	weekday := time.Date(field(1), month, field(3), 0, 0, 0, 0, time.UTC).Weekday()
	markers := map[string]string{
		"[[": "[", "]]": "]", "[Z]": parts[7],
		"[Y]": parts[1], "[Y0001]": parts[1], "[Y01]": parts[1][len(parts[1])-2:],
		"[MNn]": month.String(), "[MNn,3-3]": month.String()[:3],
		"[FNn]": weekday.String(), "[FNn,3-3]": weekday.String()[:3],
	}
	for i, letter := range "MDHms" {
		markers[fmt.Sprintf("[%c]", letter)] = strconv.Itoa(field(i + 2))
		markers[fmt.Sprintf("[%c01]", letter)] = fmt.Sprintf("%02d", field(i+2))
	}
	markers["[m]"], markers["[s]"] = markers["[m01]"], markers["[s01]"]
	return value.String(dateMarker().ReplaceAllStringFunc(c.string(1), func(marker string) string {
		if text, known := markers[marker]; known {
			return text
		}
		return marker
	}))
}
