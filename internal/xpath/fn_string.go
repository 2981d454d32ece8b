package xpath

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
	"golang.org/x/text/unicode/norm"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

func stringFunctions() table {
	s, maybeString := param[string](optionalString), maybe(xdm.XSString)
	return table{
		"string":      fixed(1, func(f *form) code { return text(stringOf(optionalItem)(f, 0)) }).orElse(contextItem),
		"concat":      fixed(2, concat).upTo(many),
		"string-join": fixed(2, joining(all(xdm.Any(xdm.XSString)))),
		"substring":   fixed(2, fn3(s, double, optionalLength, text, substring)).upTo(3),
		"string-length": fixed(1, fn1(s, optional, func(s string) xdm.Item {
			return xdm.Int(utf8.RuneCountInString(s))
		})).orElse(contextString),
		"normalize-space":   fixed(1, fn1(s, text, xdm.Collapse)).orElse(contextString),
		"normalize-unicode": fixed(1, fn2(s, or(oneString, "NFC"), text, normalizeUnicode)).upTo(2),
		"upper-case":        fixed(1, fn1(s, text, recase(strings.ToUpper, cases.Upper))),
		"lower-case":        fixed(1, fn1(s, text, recase(strings.ToLower, cases.Lower))),
		"translate":         fixed(3, fn3(s, oneString, oneString, text, translate)),
		"contains":          fixed(2, fn2(s, s, boolean, strings.Contains)).withCollation(),
		"starts-with":       fixed(2, fn2(s, s, boolean, strings.HasPrefix)).withCollation(),
		"ends-with":         fixed(2, fn2(s, s, boolean, strings.HasSuffix)).withCollation(),
		"substring-before": fixed(2, fn2(s, s, text, func(s, mark string) string {
			return s[:max(strings.Index(s, mark), 0)]
		})).withCollation(),
		"substring-after": fixed(2, fn2(s, s, text, func(s, mark string) string {
			_, after, _ := strings.Cut(s, mark)
			return after
		})).withCollation(),
		"compare": fixed(2, onOptionals(maybeString, maybeString, func(a, b xdm.Item) xdm.Item {
			return xdm.Int(strings.Compare(a.String(), b.String()))
		})).withCollation(),
		"codepoint-equal": fixed(2, onOptionals(maybeString, maybeString, func(a, b xdm.Item) xdm.Item {
			return xdm.Bool(a.String() == b.String())
		})),
		"codepoints-to-string": fixed(1, fn1(all(xdm.Any(xdm.XSInteger)), text, fromCodepoints)),
		"string-to-codepoints": fixed(1, fn1(s, sequence, func(s string) xdm.Seq {
			return lists.Map([]rune(s), func(c rune) xdm.Item { return xdm.Int(c) })
		})),
		"default-collation": constant(xdm.String(codepointCollation)),
	}
}

func concat(f *form) code {
	parts := make([]func(*Run) string, len(f.args))
	for i := range parts {
		parts[i] = stringOf(xdm.Optional(xdm.XSAnyAtomic))(f, i)
	}
	return text(func(r *Run) string {
		var few [8]string
		texts := few[:0]
		for _, part := range parts {
			texts = append(texts, part(r))
		}
		return f.joinStrings(r, texts, "")
	})
}

// joining builds string-join(), with a parameter for the values that it takes.
func joining(values param[xdm.Seq]) builder {
	return func(f *form) code {
		parts, separator := values(f, 0), or(oneString, "")(f, 1)
		return text(func(r *Run) string { return f.joinStrings(r, lists.Map(parts(r), xdm.Item.String), separator(r)) })
	}
}

func (f *form) joinStrings(r *Run, parts []string, separator string) string {
	size := 0
	for _, part := range parts {
		size += len(part) + len(separator)
	}
	r.build(f.Expr, size)
	return strings.Join(parts, separator)
}

// optionalLength is the last parameter of substring() and subsequence(), which is nil if it is left out.
func optionalLength(f *form, i int) func(*Run) *float64 {
	return or(mapped(double, func(x float64) *float64 { return &x }), nil)(f, i)
}

// window returns the part of n items that substring() and subsequence() keep, counted from 0.
func window(n int, start float64, length *float64) (from, to int) {
	round := func(x float64) float64 { return xdm.Number(xdm.Round(xdm.Double(x), 0, xdm.HalfUp)) }
	first, end := round(start), math.Inf(1)
	if length != nil {
		end = first + round(*length)
	}
	if math.IsNaN(first) || math.IsNaN(end) || end <= first {
		return 0, 0
	}
	clamp := func(x float64) int { return int(min(max(x-1, 0), float64(n))) }
	return clamp(first), clamp(end)
}

func substring(s string, start float64, length *float64) string {
	n := utf8.RuneCountInString(s)
	from, to := window(n, start, length)
	if n == len(s) {
		return s[from:to]
	}
	return string([]rune(s)[from:to])
}

func normalizeUnicode(s, form string) string {
	form = strings.ToUpper(xdm.Collapse(form))
	i := slices.Index([]string{"NFC", "NFD", "NFKC", "NFKD"}, form)
	switch {
	case form == "":
		return s
	case i < 0:
		panic(xdm.Errorf("FOCH0003", "the normalization form %q is not supported", form))
	}
	return []norm.Form{norm.NFC, norm.NFD, norm.NFKC, norm.NFKD}[i].String(s)
}

// recase uses the full mapping, by which ß becomes SS, for what is not ASCII.
func recase(simple func(string) string, full func(language.Tag, ...cases.Option) cases.Caser) func(string) string {
	return func(s string) string {
		if utf8.RuneCountInString(s) == len(s) {
			return simple(s)
		}
		return full(language.Und).String(s)
	}
}

func translate(s, from, to string) string {
	replacements := []rune(to)
	return strings.Map(func(c rune) rune {
		at := strings.IndexRune(from, c)
		if at < 0 {
			return c
		}
		if i := utf8.RuneCountInString(from[:at]); i < len(replacements) {
			return replacements[i]
		}
		return -1
	}, s)
}

func fromCodepoints(points xdm.Seq) string {
	return string(lists.Map(points, func(point xdm.Item) rune {
		n := xdm.Number(point)
		if n < 0 || n > utf8.MaxRune || !xmlname.IsChar(rune(n)) {
			panic(xdm.Errorf("FOCH0001", "%s is not the code of an XML character", point))
		}
		return rune(n)
	}))
}
