package xpath

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

// extendedFunctions are those that XPath 3.1 adds or widens, as far as rules use them.
func extendedFunctions() table {
	return table{
		"head": fixed(1, fn1(items, optional, first)),
		"tail": fixed(1, fn1(items, sequence, func(s xdm.Seq) xdm.Seq { return s[min(len(s), 1):] })),
		"contains-token": fixed(2, fn2(all(xdm.Any(xdm.XSString)), oneString, boolean, containsToken)).
			withCollation(),
		"string-join": fixed(1, joining(atoms)).upTo(2),
		"round":       fixed(1, roundingToPlaces(xdm.HalfUp)).upTo(2),
		"tokenize": fixed(1, func(f *form) code {
			if len(f.args) > 1 {
				return tokenize(f)
			}
			return fn1(optionalString, sequence, func(s string) xdm.Seq { return lists.Map(words(s), xdm.String) })(f)
		}).upTo(3),
	}
}

func words(s string) []string { return strings.FieldsFunc(s, xmlname.IsSpace) }

func containsToken(texts xdm.Seq, token string) bool {
	return slices.Contains(words(xdm.SimpleContent(texts, " ")), xdm.Collapse(token))
}
