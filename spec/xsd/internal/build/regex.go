package build

import (
	"strings"
	"sync"
	"unicode"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// restricted is [datatype.Restrict], except that a pattern which can be mended is only a flaw.
func (b *builder) restricted(base *datatype.Type, facets []datatype.Facet, at []*syntax.Node) (*datatype.Type, error) {
	restrict := datatype.Restrict
	if b.Is11 {
		restrict = datatype.Restrict11
	}
	text, err := restrict(base, facets)
	if err == nil {
		return text, nil
	}
	for i, f := range facets {
		if f.Name != "pattern" {
			continue
		}
		if mended, ok := datatype.MendPattern(f.Value); ok && mended != f.Value {
			_, flaw := restrict(datatype.String(), facets[i:i+1])
			if flaw == nil {
				continue // it is loose only for XSD 1.0
			}
			b.Flaws().Errorf(at[i].PlaceOf("value"), fault.BadFacet, "%v", flaw).Hint("write %s", mended)
			facets[i].Value = mended
		}
	}
	return restrict(base, facets)
}

// withNamesOfXML11 spells out \i, \c, \I and \C as XML 1.1 has them, for a schema that is written in that version.
// Elsewhere they stand for the narrower classes of XML 1.0, second edition, to which XSD 1.0 refers.
func withNamesOfXML11(regex string) string {
	var out strings.Builder
	for i, depth := 0, 0; i < len(regex); i++ {
		switch c := regex[i]; {
		case c == '\\' && i+1 < len(regex):
			i++
			out.WriteString(spelledOut(regex[i-1:i+1], depth > 0))
			continue
		case c == '[':
			depth++
		case c == ']':
			depth--
		}
		out.WriteByte(regex[i])
	}
	return out.String()
}

func spelledOut(escape string, inClass bool) string {
	ranges := nameEscapes[escape]
	switch {
	case ranges == nil:
		return escape
	case inClass:
		return ranges()
	}
	return "[" + ranges() + "]"
}

var nameEscapes = map[string]func() string{
	`\i`: rangesOf(xmlname.IsNameStart, true), `\I`: rangesOf(xmlname.IsNameStart, false),
	`\c`: rangesOf(xmlname.IsNameChar, true), `\C`: rangesOf(xmlname.IsNameChar, false),
}

// rangesOf returns the inside of a class for the characters on which a test has the wanted result.
func rangesOf(test func(rune) bool, want bool) func() string {
	return sync.OnceValue(func() string {
		has := func(c rune) bool { return (c < ' ' || xmlname.IsChar(c)) && test(c) == want }
		escaper := strings.NewReplacer(`-`, `\-`, `[`, `\[`, `]`, `\]`, `^`, `\^`, `\`, `\\`)
		var out strings.Builder
		for c := rune(1); c <= unicode.MaxRune; c++ {
			if !has(c) {
				continue
			}
			first := c
			for has(c + 1) {
				c++
			}
			out.WriteString(escaper.Replace(string(first)) + "-" + escaper.Replace(string(c)))
		}
		return out.String()
	})
}
