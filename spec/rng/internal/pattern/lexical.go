package pattern

import (
	"errors"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

// The codes of the faults that both parsers report.
const (
	CodeSyntax  diag.Code = "rng-syntax"
	CodePrefix  diag.Code = "rng-undeclared-prefix"
	CodeTooDeep diag.Code = "schema-too-deep"
)

// Namespaces with a meaning in a schema.
const (
	Namespace            = "http://relaxng.org/ns/structure/1.0"
	annotationsNamespace = "http://relaxng.org/ns/compatibility/annotations/1.0"
	XMLNSNamespace       = "http://www.w3.org/2000/xmlns" // as RELAX NG spells it, with no final slash
)

// The annotations of DTD Compatibility.
var (
	Documentation = xmlbridge.Name{Space: annotationsNamespace, Local: "documentation"}
	DefaultValue  = xmlbridge.Name{Space: annotationsNamespace, Local: "defaultValue"}
)

// TooDeep returns the diagnostic for nesting beyond limit.
func TooDeep(at diag.Place, limit int) *diag.Diagnostic {
	return diag.New(diag.Undecided, CodeTooDeep, at.Location(), "the schema is nested more than %d deep", limit)
}

// IsNameStart reports whether r may start an NCName. RELAX NG cites the second
// edition of XML, whose names follow Unicode categories (its appendix B): a
// combining mark or a digit of any script cannot come first.
func IsNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_'
	}
	return r >= 0xC0 && r < 0xF900 && unicode.In(r, unicode.Ll, unicode.Lu, unicode.Lo, unicode.Lt, unicode.Nl) ||
		0x2BB <= r && r <= 0x2C1 || r == 0x559 || r == 0x6E5 || r == 0x6E6 || r == 0x212E
}

// IsNameChar reports whether r may continue an NCName.
func IsNameChar(r rune) bool {
	if r < utf8.RuneSelf {
		return IsNameStart(r) || '0' <= r && r <= '9' || r == '-' || r == '.'
	}
	return IsNameStart(r) || r == 0xB7 || r == 0x387 || r < 0xF900 && unicode.In(r, unicode.M, unicode.Lm, unicode.Nd)
}

// IsNCName reports whether s is a name without a colon.
func IsNCName(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return IsNameStart(first) && strings.TrimLeftFunc(s, IsNameChar) == ""
}

var (
	uriScheme = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9+.-]*:.`) })
	uriEscape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`%[0-9a-fA-F]{2}`) })
)

// CheckHref checks a reference to another file (section 4.5).
func CheckHref(uri string) error {
	switch {
	case strings.Contains(uri, "#"):
		return errors.New("must not have a fragment identifier")
	case strings.Contains(uri, "%") && strings.Contains(uriEscape().ReplaceAllString(uri, ""), "%"):
		return errors.New(`has a "%" that two hexadecimal digits do not follow`)
	}
	return nil
}

// CheckLibrary checks the URI of a datatype library (section 3).
func CheckLibrary(uri string) error {
	if uri != "" && uri != XSDLibrary && !uriScheme().MatchString(uri) {
		return errors.New("must be an absolute URI, or empty")
	}
	return CheckHref(uri)
}

// Recover is deferred to turn the diagnostic that a parser panics with into its error.
func Recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case *diag.Diagnostic:
		*err = r
	default:
		panic(r)
	}
}
