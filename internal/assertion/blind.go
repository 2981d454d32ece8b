package assertion

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A test is shown much less than the document. One that asks for more is no error, but it gets
// nothing or fails, whatever the document has. These functions find such parts, for a warning.

// A View is what a test is shown.
type View uint8

// The views of an xs:assertion (Part 2, §4.3.13.3), an xs:alternative (§3.12.4) and an xs:assert (§3.13.4.1).
const (
	ValueAlone View = iota
	StartTag
	WholeElement
)

// BeyondView returns the first part of t that asks for what a view lacks, or nil.
func (t *Test) BeyondView(v View) *xpsyntax.Expr { return v.exceededIn(t.parsed, true) }

// exceededIn searches e. AtTop says that its context item is that of the whole test.
func (v View) exceededIn(e *xpsyntax.Expr, atTop bool) (found *xpsyntax.Expr) {
	if e.Op == xpsyntax.Root || atTop && v.lacks(e) { // no view has a document node
		return e
	}
	for i, arg := range e.Args {
		isSecond := i == 1 && (e.Op == xpsyntax.Path || e.Op == xpsyntax.Descend || e.Op == xpsyntax.Filter)
		found = cmp.Or(found, v.exceededIn(arg, atTop && !isSecond && e.Op != xpsyntax.Step))
	}
	return found
}

var outwardAxes = []xdm.Axis{
	xdm.Parent, xdm.Ancestor, xdm.FollowingSibling, xdm.Following, xdm.PrecedingSibling, xdm.Preceding,
}

func (v View) lacks(e *xpsyntax.Expr) bool {
	switch {
	case v == ValueAlone:
		return e.Op == xpsyntax.Step || e.Op == xpsyntax.ContextItem
	case e.Op != xpsyntax.Step:
		return false
	}
	return slices.Contains(outwardAxes, e.Axis) || v == StartTag && (e.Axis == xdm.Child || e.Axis == xdm.Descendant)
}

// ElementNames returns the names by which t selects elements.
func (t *Test) ElementNames() []xmlname.Name { return elementNames(t.parsed) }

func elementNames(e *xpsyntax.Expr) (names []xmlname.Name) {
	if e.Op == xpsyntax.Step && e.Test.Kind == xdm.ElementNode && e.Test.IsExact() {
		names = append(names, e.Test.Name)
	}
	return append(names, lists.FlatMap(e.Args, elementNames)...)
}
