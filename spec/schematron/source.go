package schematron

import (
	"cmp"
	"maps"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
)

// A piece is a stretch of an expression that was written in one attribute.
type piece struct {
	start int // in the expression
	attr  *markup.Attr
	from  int // in the attribute's value
}

// substitute replaces each $name that is a parameter of the abstract pattern being compiled (ISO 19757-3, §5.4.9).
func (c *compiler) substitute(a *markup.Attr) (string, []piece) {
	pieces := []piece{{0, a, 0}}
	if c.params == nil || !strings.Contains(a.Value, "$") {
		return a.Value, pieces
	}
	var text strings.Builder
	for rest := a.Value; ; {
		before, after, found := strings.Cut(rest, "$")
		text.WriteString(before)
		if !found {
			return text.String(), pieces
		}
		rest = strings.TrimLeftFunc(after, func(c rune) bool { return xmlname.IsNameChar(c) && c != ':' })
		value := c.params[after[:len(after)-len(rest)]]
		if value == nil {
			text.WriteByte('$')
			rest = after
			continue
		}
		c.grow(len(value.Value) / bytesPerElement)
		end := text.Len() + len(value.Value)
		pieces = append(pieces, piece{text.Len(), value, 0}, piece{end, a, len(a.Value) - len(rest)})
		text.WriteString(value.Value)
	}
}

// bytesPerElement is how much of an expression weighs as much as an element.
const bytesPerElement = 16

// value returns an attribute of e with its parameters replaced, or "".
func (c *compiler) value(e *markup.Element, name string) string {
	text, _ := c.substitute(cmp.Or(e.Attr(name), &markup.Attr{}))
	return text
}

// source returns the expression in an attribute of e.
func (c *compiler) source(e *markup.Element, a *markup.Attr) *xpsyntax.Source {
	text, pieces := c.substitute(a)
	locate := func(offset int) diag.Place {
		i := len(pieces) - 1
		for pieces[i].start > offset {
			i--
		}
		return markup.PlaceInValue(pieces[i].attr.Place, pieces[i].from+offset-pieces[i].start)
	}
	compatible := c.isCompatible(e)
	return &xpsyntax.Source{
		Text: text, Prefixes: c.prefixesAt(e), Base: e.Base, Locate: locate,
		Compatible: compatible, Extended: !compatible,
	}
}

type prefixKey struct {
	scope  *markup.Scope
	isXSLT bool
}

// prefixesAt returns the prefixes for the expressions of e. Schematron has its `ns` elements, and XSLT has xmlns.
// Published rules also count on the prefixes that leak from the stylesheets into which others compile them.
func (c *compiler) prefixesAt(e *markup.Element) map[string]string {
	return c.scopes.Of(prefixKey{e.Scope, e.Name.Space == markup.XSLT}, func(k prefixKey) map[string]string {
		all := map[string]string{
			"xs": xmlname.XSDNamespace, "xsd": xmlname.XSDNamespace, "fn": xpsyntax.FunctionNamespace,
		}
		maps.Copy(all, e.Prefixes)
		for _, ns := range c.prefixes {
			if !k.isXSLT || e.Prefixes[ns[0]] == "" {
				all[ns[0]] = ns[1]
			}
		}
		all[""] = e.DefaultNamespace
		return all
	})
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(diag.From(err)[0])
	}
}

func (c *compiler) parse(e *markup.Element, attribute string) *xpsyntax.Expr {
	return must(c.source(e, required(e, attribute)).Parse())
}

func (c *compiler) name(e *markup.Element) xmlname.Name {
	return must(c.source(e, required(e, "name")).ParseName())
}
