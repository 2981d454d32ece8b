package datatype

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// Explain says why t refuses a text, in words that follow the text itself:
// "must be at most 99". The hint, which may be empty, says how to mend it.
// Both are empty if t accepts the text.
func (t *Type) Explain(text []byte, ctx Context) (reason, hint string) {
	if t.Accepts(text, ctx) {
		return "", ""
	}
	return t.reason(text, ctx), t.hint(text, ctx)
}

func (t *Type) reason(text []byte, ctx Context) string {
	if t.isNever() {
		return "is not allowed: no text is"
	}
	if values := t.Values(); values != nil && t.roles&RoleQName == 0 {
		return mustBeOneOf(len(values), func(i int) string { return values[i] })
	}
	switch t.op {
	case opAtomic:
		return t.describe(t.checkAtomic(text, ctx), t.space.Apply(text), ctx)
	case opList:
		return t.describe(t.checkList(text, ctx), Collapse.Apply(text), ctx)
	case opUnion:
		return t.describe(t.checkUnion(text, ctx), text, ctx)
	case opPattern:
		return "must match " + shorten(regexSyntax(t.text))
	case opIntersect, opExcept:
		for i, p := range t.parts {
			if t.op == opExcept && i > 0 {
				return "must not be " + p.excluded(text, ctx)
			}
			if !p.Accepts(text, ctx) {
				return p.reason(text, ctx)
			}
		}
	}
	return "must match " + t.String()
}

func (t *Type) excluded(text []byte, ctx Context) string {
	if t.Values() != nil {
		return shorten(phrase.Literal(t.read(text, ctx).text))
	}
	return t.String()
}

func mustBeOneOf(n int, text func(int) string) string {
	const maxListed = 12
	list := printer{limit: maxListed}.join(", ", n, func(i int) string { return shorten(phrase.Literal(text(i))) })
	switch {
	case n == 1:
		return "must be " + list
	case n > maxListed:
		return fmt.Sprintf("must be one of %d values: %s", n, list)
	}
	return "must be one of " + list
}

func (t *Type) describe(f fault, text []byte, ctx Context) string {
	switch f {
	case faultForm:
		return "must be " + t.builtin.what
	case faultValue:
		return mustBeOneOf(len(t.values.list), func(i int) string { return printer{}.constant(t.values.list[i]) })
	case faultLower:
		return t.describeBound(t.lower, text)
	case faultUpper:
		return t.describeBound(t.upper, text)
	case faultTotalDigits:
		return "must have at most " + counted(t.totalDigits, "digit")
	case faultFractionDigits:
		return "must have at most " + counted(t.fractionDigits, "digit") + " after the point"
	case faultLength:
		return t.describeLength(text)
	case faultPattern:
		failed := t.failedPattern(t.member(text, ctx).space.Apply(text))
		return cmp.Or(patternWords[failed.text], "must match "+shorten(failed.String()))
	case faultPrefix:
		prefix, _, _ := bytes.Cut(text, []byte(":"))
		return fmt.Sprintf("has the prefix %s, which is not declared", shorten(phrase.Literal(string(prefix))))
	case faultEntity:
		return "must be the name of an unparsed entity that the DTD declares"
	}
	if t.op == opList {
		tokens := splitTokens(text)
		bad := tokens[slices.IndexFunc(tokens, func(token []byte) bool { return !t.parts[0].Accepts(token, ctx) })]
		item := shorten(phrase.Literal(string(bad)))
		return fmt.Sprintf("has the item %s, which %s", item, t.parts[0].reason(bad, ctx))
	}
	return t.describeMembers(text, ctx)
}

func (t *Type) describeMembers(text []byte, ctx Context) string {
	const maxReasons = 4
	var reasons []string
	for _, p := range t.parts {
		if r := p.reason(text, ctx); !slices.Contains(reasons, r) {
			reasons = append(reasons, r)
		}
		if len(reasons) > maxReasons {
			return "must match " + t.String()
		}
	}
	for i := 1; i < len(reasons); i++ {
		reasons[i] = strings.TrimPrefix(reasons[i], "must ")
	}
	return strings.Join(reasons, ", or ")
}

var (
	boundWords = map[facetName]string{
		minInclusive: "at least %s", minExclusive: "above %s", maxInclusive: "at most %s", maxExclusive: "below %s",
	}
	calendarWords = map[facetName]string{
		minInclusive: "%s or later", minExclusive: "after %s", maxInclusive: "%s or earlier", maxExclusive: "before %s",
	}
)

func (t *Type) describeBound(b *bound, text []byte) string {
	if !t.kind.Calendar() {
		return "must be " + fmt.Sprintf(boundWords[b.name], b.written)
	}
	reason := "must be " + fmt.Sprintf(calendarWords[b.name], b.written)
	if t.kind.Compare(t.unrevised(text), b.text) == primitive.Incomparable {
		reason += ", in whichever time zone is left out"
	}
	return reason
}

func (t *Type) describeLength(text []byte) string {
	n, unit := t.kind.Length(text), "character"
	switch {
	case t.op == opList:
		n, unit = len(splitTokens(text)), "item"
	case t.kind == primitive.HexBinary, t.kind == primitive.Base64Binary:
		unit = "byte"
	}
	switch {
	case t.shortest == t.longest:
		return fmt.Sprintf("must have exactly %s, not %d", counted(t.longest, unit), n)
	case n > t.longest:
		return fmt.Sprintf("must have at most %s, not %d", counted(t.longest, unit), n)
	case t.shortest == 1:
		return "must not be empty"
	}
	return fmt.Sprintf("must have at least %s, not %d", counted(t.shortest, unit), n)
}

func counted(n int, unit string) string {
	if n == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%d %ss", n, unit)
}

// hint tries the slips that people make most, and then the nearest enumerated value.
func (t *Type) hint(text []byte, ctx Context) string {
	if len(text) > maxShownRunes || t.op == opExcept {
		return ""
	}
	s := string(trimSpace(text))
	if s == "" {
		return ""
	}
	if t.Accepts([]byte(s), ctx) {
		return "remove the white space around it"
	}
	if t.meantAnchors(s) {
		return "^ and $ are plain characters in a schema's pattern, which always matches the whole value: " +
			"remove them from the pattern"
	}
	guesses := []string{strings.ToLower(s), strings.ToUpper(s)}
	if t.op == opAtomic && t.kind.Ordered() {
		guesses = append(guesses, strings.Replace(s, " ", "T", 1), strings.ReplaceAll(s, "/", "-"), s+":00")
	}
	if near, ok := spelling.Closest(s, slices.Values(t.Values())); ok {
		guesses = append(guesses, near)
	}
	if guess := lists.Find(guesses, func(g string) bool { return t.Accepts([]byte(g), ctx) }); guess != "" {
		return "did you mean " + phrase.Literal(guess) + "?"
	}
	return ""
}

// meantAnchors reports whether a pattern in t refuses a text only for want of a "^" before it or a "$" after it.
func (t *Type) meantAnchors(text string) bool {
	if t.op != opPattern {
		inner := slices.Concat(t.patterns, t.parts)
		return slices.ContainsFunc(inner, func(p *Type) bool { return p.meantAnchors(text) })
	}
	accepts := func(s string) bool { return t.Accepts([]byte(s), nil) }
	before := strings.HasPrefix(strings.TrimLeft(t.text, "("), "^")
	bare := strings.TrimRight(t.text, ")")
	after := strings.HasSuffix(bare, "$") && !strings.HasSuffix(bare, `\$`)
	return !accepts(text) &&
		(before && accepts("^"+text) || after && accepts(text+"$") || before && after && accepts("^"+text+"$"))
}
