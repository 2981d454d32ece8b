package primitive

import (
	"bytes"
	"fmt"
	"math/big"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// XML Schema 1.1 revises three lexical spaces. A float may be +INF, and a URI may be any string. There is a year 0000,
// which is 1 BCE, so each negative year is one earlier than in 1.0. The values are those of 1.0, and so a revised
// text is read by spelling it as 1.0 would.
//
// That moves the leap days before the common era. Those of 1.0 are kept beside the new ones, so that a revised
// kind has every text of the old: otherwise each date in a schema would break on the way to 1.1.

// IsRevised reports whether XML Schema 1.1 has more texts for k.
func (k Kind) IsRevised() bool { return k.Floating() || k.hasYear() || k == AnyURI }

func (k Kind) hasYear() bool { return k == DateTime || k == Date || k == GYearMonth || k == GYear }

// Unrevised returns how XML Schema 1.0 spells the value that 1.1 gives a text, or else the text, which may be invalid.
func (k Kind) Unrevised(text []byte) []byte {
	if k.Floating() && string(text) == "+INF" {
		return text[1:]
	}
	unsigned, negative := bytes.CutPrefix(text, []byte("-"))
	if !k.hasYear() || !negative && !bytes.HasPrefix(text, []byte("0000")) {
		return text
	}
	year, rest := cutDigits(unsigned)
	if len(year) < 4 || len(year) > 4 && year[0] == '0' {
		return text
	}
	if earlier := fmt.Appendf(nil, "-%04d%s", new(big.Int).Add(bigOf(year), big.NewInt(1)), rest); k.Valid(earlier) {
		return earlier
	}
	return text
}

// IsEarly reports whether a valid text lies before the year 2, so that it may tell such respelt texts apart.
func (k Kind) IsEarly(text []byte) bool {
	year, _ := cutDigits(text)
	return k.hasYear() && (len(year) == 0 || string(year) == "0000" || string(year) == "0001")
}

// Respelt matches, among the revised texts of an ordered kind, all that Unrevised may change.
func (k Kind) Respelt(b *regex.Builder) *regex.Expr {
	if k.Floating() {
		return b.Literal("+INF")
	}
	return b.MustParse(`(-|0000).*`)
}

const (
	revisedYear     = `-?([1-9][0-9]{3,}|0[0-9]{3})`
	revisedLeapYear = `(` + leapYear + `|-?(` + century + byFour + `|(00|` + fourHundred + `)00))`
	revisedDate     = `(` + revisedYear + `-` + monthDay + `|` + revisedLeapYear + `-02-29)`
)

var revisedPatterns = [Kinds]string{
	Float:      floatPattern + `|\+INF`,
	Double:     floatPattern + `|\+INF`,
	DateTime:   revisedDate + `T` + clock + zone,
	Date:       revisedDate + zone,
	GYearMonth: revisedYear + `-` + month + zone,
	GYear:      revisedYear + zone,
	AnyURI:     `[\s\S]*`,
}

var revisedSpaces [Kinds]memo.Once[*regex.Matcher]

// RevisedLexical is Lexical for XML Schema 1.1. The kind must be a revised one.
func (k Kind) RevisedLexical() *regex.Matcher {
	return revisedSpaces[k].Get(func() *regex.Matcher {
		return regex.NewMatcher(regex.NewBuilder().MustParse(revisedPatterns[k]))
	})
}
