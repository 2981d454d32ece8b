package primitive

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestLongDigits(t *testing.T) {
	digits := strings.Repeat("1234567", 999)
	if got := bigOf([]byte(digits)).String(); got != digits {
		t.Errorf("read %d digits as %.20s…", len(digits), got)
	}
}

// TestParsersAgreeWithPatterns keeps validation, which parses, in step with comparison, which uses the patterns.
func TestParsersAgreeWithPatterns(t *testing.T) {
	check := func(k Kind, text []byte) {
		if k.Valid(text) != k.Lexical().Match(text) {
			t.Fatalf("%v: %q", k, text)
		}
	}
	for year := -12500; year <= 12500; year++ {
		check(Date, fmt.Appendf(nil, "%.4d-02-29", year))
	}
	r := rand.New(rand.NewPCG(1, 1))
	const chars = "0001123459-+:.TZ"
	for k, valid := range map[Kind]string{
		Boolean: "1", Decimal: "-1.5", DateTime: "2000-02-28T23:00:00.0+13:00", Time: "24:00:00.00Z", Date: "10000-12-31-14:00",
		GYearMonth: "-0001-10", GYear: "1000000000Z", GMonthDay: "--02-29", GDay: "---30Z", GMonth: "--10",
	} {
		for range 20000 {
			text := []byte(valid)
			for range 1 + r.IntN(2) {
				text[r.IntN(len(text))] = chars[r.IntN(len(chars))]
			}
			check(k, text)
			check(k, text[:r.IntN(len(text))])
		}
	}
}
