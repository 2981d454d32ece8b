package primitive

import (
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// Names follow XML 1.0, fifth edition, as the names in documents do.
const (
	nameStart = "A-Z_a-z\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C-\u200D\u2070-\u218F" +
		"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\U00010000-\U000EFFFF"
	nameChar = nameStart + "\\-.0-9\u00B7\u0300-\u036F\u203F-\u2040"
)

// Patterns of the built-in types that are derived from token.
const (
	NCNamePattern   = "[" + nameStart + "][" + nameChar + "]*"
	NamePattern     = "[:" + nameStart + "][:" + nameChar + "]*"
	NMTokenPattern  = "[:" + nameChar + "]+"
	LanguagePattern = "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"
)

const (
	decimalPattern = `[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)`
	floatPattern   = decimalPattern + `([eE][+\-]?[0-9]+)?|-?INF|NaN`
	qNamePattern   = "(" + NCNamePattern + ":)?" + NCNamePattern

	secondsPart     = `([0-9]+(\.[0-9]+)?|\.[0-9]+)S`
	timeParts       = `T([0-9]+H([0-9]+M)?(` + secondsPart + `)?|[0-9]+M(` + secondsPart + `)?|` + secondsPart + `)`
	dateParts       = `([0-9]+Y([0-9]+M)?([0-9]+D)?|[0-9]+M([0-9]+D)?|[0-9]+D)`
	durationPattern = `-?P(` + dateParts + `(` + timeParts + `)?|` + timeParts + `)`

	year        = `-?([1-9][0-9]{3,}|0([1-9][0-9]{2}|0[1-9][0-9]|00[1-9]))`
	byFour      = `(0[48]|[2468][048]|[13579][26])`
	century     = `([1-9][0-9]+|0[0-9])`
	fourHundred = `([1-9][0-9]*(00|` + byFour + `)|` + byFour + `)`
	// There is no year 0, so before the common era the leap years are -1, -5 and so on.
	leapYear = `(` + century + byFour + `|` + fourHundred + `00|-(` +
		century + `(0[59]|[2468][159]|[13579][37])|(00|` + fourHundred + `)01))`
	month    = `(0[1-9]|1[0-2])`
	monthDay = `(` + month + `-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)`
	date     = `(` + year + `-` + monthDay + `|` + leapYear + `-02-29)`
	clock    = `(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)`
	zone     = `(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))?`

	sextet        = `[A-Za-z0-9+/] ?`
	base64Pattern = `((` + sextet + `){4})*((` + sextet + `){2}[AEIMQUYcgkosw048] ?=|` + sextet + `[AQgw] ?= ?=)?`

	// Any other character can be escaped into a URI, so what is left to check is
	// the scheme, the percent signs, and that there is at most one fragment.
	escaped    = `%[0-9a-fA-F]{2}`
	uriChar    = `([^%#]|` + escaped + `)`
	relative   = `([^%#:/?]|` + escaped + `)*([/?]` + uriChar + `*)?`
	uriPattern = `([a-zA-Z][a-zA-Z0-9+.\-]*:` + uriChar + `+|` + relative + `)(#` + uriChar + `*)?`
)

var lexicalPatterns = [Kinds]string{
	String:       `[\s\S]*`,
	Boolean:      `true|false|1|0`,
	Decimal:      decimalPattern,
	Float:        floatPattern,
	Double:       floatPattern,
	Duration:     durationPattern,
	DateTime:     date + `T` + clock + zone,
	Time:         clock + zone,
	Date:         date + zone,
	GYearMonth:   year + `-` + month + zone,
	GYear:        year + zone,
	GMonthDay:    `--(` + monthDay + `|02-29)` + zone,
	GDay:         `---(0[1-9]|[12][0-9]|3[01])` + zone,
	GMonth:       `--` + month + zone,
	HexBinary:    `([0-9a-fA-F]{2})*`,
	Base64Binary: base64Pattern,
	AnyURI:       uriPattern,
	QName:        qNamePattern,
	Notation:     qNamePattern,
}

var lexicalSpaces [Kinds]memo.Once[*regex.Matcher]

// Lexical returns the matcher of the lexical space of k.
func (k Kind) Lexical() *regex.Matcher {
	return lexicalSpaces[k].Get(func() *regex.Matcher {
		return regex.NewMatcher(regex.NewBuilder().MustParse(lexicalPatterns[k]))
	})
}
