package schematron

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/xpath/xpsyntax"
	"github.com/xre/xre/spec/internal/markup"
)

// isCompatible reports whether the expressions of e are XPath 1.0. An included stylesheet has a version of its own.
func (c *compiler) isCompatible(e *markup.Element) bool {
	if e.Version == "" {
		return c.compatible
	}
	return strings.HasPrefix(e.Version, "1")
}

// functions1 are the functions of XPath 1.0 and XSLT 1.0.
const functions1 = " last position count id local-name namespace-uri name string concat starts-with contains " +
	"substring-before substring-after substring string-length normalize-space translate boolean not true false lang " +
	"number sum floor ceiling round document key format-number current generate-id "

// needsXPath2 reports whether some expression within e cannot be XPath 1.0. The rules in a grammar
// have no `schema` to give their binding, so that is the only sign of what their authors run them with.
func (c *compiler) needsXPath2(e *markup.Element) bool {
	for _, name := range []string{"context", "test", "value", "select"} {
		if a := e.Attr(name); a != nil && markup.BelongsToRules(e.Name) && !is(e, "param") {
			source := c.source(e, a)
			source.Extended = true
			if parsed, err := source.Parse(); err == nil && isBeyondXPath1(parsed) {
				return true
			}
		}
	}
	return slices.ContainsFunc(e.Children, c.needsXPath2)
}

func isBeyondXPath1(e *xpsyntax.Expr) bool {
	switch e.Op {
	case xpsyntax.Call:
		if e.Name.Space != xpsyntax.FunctionNamespace || !strings.Contains(functions1, " "+e.Name.Local+" ") {
			return true
		}
	case xpsyntax.Path, xpsyntax.Descend:
		if op := e.Args[1].Op; op != xpsyntax.Step && op != xpsyntax.ContextItem {
			return true
		}
	case xpsyntax.Literal, xpsyntax.Variable, xpsyntax.ContextItem, xpsyntax.Root, xpsyntax.Step, xpsyntax.Filter,
		xpsyntax.Or, xpsyntax.And, xpsyntax.General, xpsyntax.Arithmetic, xpsyntax.Sign, xpsyntax.Union:
	default:
		return true
	}
	return slices.ContainsFunc(e.Args, isBeyondXPath1)
}
