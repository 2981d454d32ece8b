package datatype

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// What XML Schema 1.1 adds is regular, so it is written with patterns. These are right for valid texts.
const (
	withZone    = `.*(Z|[+\-][0-9]{2}:[0-9]{2})`
	withoutZone = `[\-0-9]*(T[0-9:.]*)?|[0-9:.]*`
	dayTime     = `[^YM]*(T.*)?`
	yearMonth   = `[^DT]*`
)

// patternWords say what those patterns ask for.
var patternWords = map[string]string{
	withZone:    "must end with a time zone, such as Z or +01:00",
	withoutZone: "must not have a time zone",
	dayTime:     "must have no years or months",
	yearMonth:   "must have only years and months",
}

func isBuiltinPattern(p *Type) bool { return patternWords[p.text] != "" }

const explicitTimezone = "explicitTimezone"

var zonePatterns = map[string]string{"required": withZone, "prohibited": withoutZone, "optional": ""}

var additions = [...]builtin{
	{name: "dateTimeStamp", base: "dateTime", facets: explicitTimezone + "=required",
		what: "a date and time such as 2000-01-31T13:45:00Z", sample: "2000-01-01T00:00:00Z"},
	{name: "dayTimeDuration", base: "duration", facets: "pattern=" + dayTime,
		what: "a duration such as P3DT4H5M6S", sample: "P1D"},
	{name: "yearMonthDuration", base: "duration", facets: "pattern=" + yearMonth,
		what: "a duration such as P1Y2M", sample: "P1M"},
}

var revisedTypes [primitive.Kinds]memo.Once[*Type]

// Builtin11 is [Builtin] for XML Schema 1.1, which adds three types, and has more floats, years and URIs.
func Builtin11(name string) *Type {
	for i := range additions {
		if b := &additions[i]; b.name == name {
			return b.built.Get(b.buildAddition)
		}
	}
	t := Builtin(name)
	if t == nil || !t.kind.IsRevised() {
		return t
	}
	return revisedTypes[t.kind].Get(func() *Type {
		revised := t.derive()
		revised.base, revised.revised = nil, true
		return revised
	})
}

func (b *builtin) buildAddition() *Type {
	name, value, _ := strings.Cut(b.facets, "=")
	t := must(Restrict11(Builtin11(b.base), []Facet{{Name: name, Value: value, Fixed: true}})).derive()
	t.base, t.builtin = nil, b
	return t
}

// Restrict11 is [Restrict] for XML Schema 1.1, with its patterns and its facet explicitTimezone.
// An assertion is no facet here, since it is not regular.
func Restrict11(base *Type, facets []Facet) (*Type, error) {
	if err := refuseEnumeratedBoolean(base, facets); err != nil {
		return nil, err
	}
	return (&restriction{is11: true}).run(base, facets)
}

// setZone is the facet explicitTimezone (Part 2, 4.3.14). It becomes a pattern that is no alternative to the others.
func (r *restriction) setZone(f Facet) error {
	rule, old := string(trimSpace([]byte(f.Value))), r.base.zone
	source, known := zonePatterns[rule]
	switch {
	case r.op != opAtomic || !r.kind.Calendar():
		return fmt.Errorf("%s does not apply to %s", f.Name, r.base.sort())
	case !known:
		return fmt.Errorf("%s must be required, prohibited or optional, not %s", f.Name, phrase.Literal(rule))
	case r.givesZone:
		return fmt.Errorf("%s is given twice", f.Name)
	case rule != old && (r.base.zoneIsFixed || zonePatterns[old] != ""):
		return fmt.Errorf("%s is %s in the base type, and cannot become %s", f.Name, old, rule)
	}
	if source != "" && rule != old {
		r.base = withFacet(r.base, pattern, source)
		r.base.zone, r.Type.patterns = rule, slices.Clip(r.base.patterns)
	}
	r.givesZone, r.zone, r.zoneIsFixed = true, rule, r.zoneIsFixed || f.Fixed
	return nil
}

// revisedPattern is [Pattern] for XML Schema 1.1. Where 1.0 reads it the same, it has the same key.
func revisedPattern(source string) (*Type, error) {
	e, fault := regex.NewBuilder().ParseRevised(source)
	if fault != nil {
		return nil, &PatternError{fault.Offset, fault.Message}
	}
	if t, err := Pattern(source); err == nil && !regex.UsesNames(source) {
		return t, nil
	}
	t := compound(opPattern)
	t.text, t.matcher, t.revised = source, regex.NewMatcher(e), true
	return t, nil
}

// lexical returns the matcher for the normalised texts of an atomic type's primitive.
func (t *Type) lexical() *regex.Matcher {
	if t.revised {
		return t.kind.RevisedLexical()
	}
	return t.kind.Lexical()
}

// unrevised returns a normalised text as package primitive reads it.
func (t *Type) unrevised(text []byte) []byte {
	if t.revised {
		return t.kind.Unrevised(text)
	}
	return text
}

// hasEarlyConstant reports whether a bound or a value of t lies among the years that XML Schema 1.1 renumbers.
func (t *Type) hasEarlyConstant() bool {
	isEarly := func(c constant) bool { return t.kind.IsEarly([]byte(c.text)) }
	return t.lower != nil && t.kind.IsEarly(t.lower.text) || t.upper != nil && t.kind.IsEarly(t.upper.text) ||
		t.values != nil && slices.ContainsFunc(t.values.list, isEarly)
}

// revision translates a revised primitive type with one bound or enumeration, given that facet on the texts of 1.0.
// The two agree but for the respelt texts. Those all compare alike with a constant, unless that is an early one.
func (tr *translator) revision(t *Type, unrevised func() approx) approx {
	b := tr.b
	if t.hasEarlyConstant() {
		return tr.condition(t, func() approx {
			accepted := lists.Filter(tr.known, func(text string) bool { return t.Accepts([]byte(text), nil) })
			return approx{b.Literals(accepted), b.Adopt(t.lexical().Expr())}.apply(b.Collapse)
		})
	}
	respelt, example := exactly(b.Collapse(t.kind.Respelt(b))), "+INF"
	if t.kind.Calendar() {
		example = "0000" + t.builtin.sample[len("0000"):]
	}
	if t.Accepts([]byte(example), nil) {
		return combine(b.Or, unrevised(), respelt)
	}
	return combine(b.And, unrevised(), tr.not(respelt))
}
