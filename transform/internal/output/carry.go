package output

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// The input is valid, so its type bounds the trivia that an element can hold. If the result type allows all
// of those, at every depth, the element can be copied unseen: this is triviaFit for all the elements
// at one path at once. Between two versions of a schema it holds nearly everywhere.

// maxTraced bounds the path that is followed to find the input's type at an element.
const maxTraced = 16

// inputOutline returns the outline of an element in the input type, or nil if that is not worth finding.
func (w *writer) inputOutline(n xmlbridge.Node, all *outlines) *outline {
	isSmall := len(w.doc.Tree.Source.Text) < w.options.Grain*w.options.Grain
	if w.options.InputType == nil || isSmall || w.underDTD || w.doc.Typed {
		return nil
	}
	if all.input == nil {
		all.input = all.of([]*retype.Content{{Type: w.options.InputType}})
	}
	return all.input.along(n, maxTraced)
}

// along follows the path from the document to a node. It returns nil if that takes more than some steps.
func (o *outline) along(n xmlbridge.Node, steps int) *outline {
	switch {
	case n.Kind() == xmlbridge.Document:
		return o
	case steps == 0:
		return nil
	}
	parent := o.along(n.Parent(), steps-1)
	if parent == nil {
		return nil
	}
	return parent.childAt(n)
}

// copies is triviaFit for a child, given the outlines of its old and its new parent. The first may be nil.
func (w *writer) copies(child xmlbridge.Node, from, to *outline) bool {
	o := w.outlineAt(child, to)
	if from == nil {
		return w.triviaFit(child, o)
	}
	// The elements of one outline nearly always come from one place, so the last answer will do.
	if source := from.childAt(child); o.source != source {
		o.source, o.carried = source, w.carries(source, o)
	}
	return o.carried || w.triviaFit(child, o)
}

type outlinePair struct{ from, to *outline }

// carries reports whether any trivia that fit one outline fit another, below it too.
func (w *writer) carries(from, to *outline) bool {
	all, pair := to.all, outlinePair{from, to}
	if _, known := all.carried[pair]; !known {
		all.carried[pair] = w.carriesAssuming(pair, map[outlinePair]bool{})
	}
	return all.carried[pair]
}

// carriesAssuming follows the names that the input has. As in containment, a pair that is met again is assumed.
func (w *writer) carriesAssuming(p outlinePair, assumed map[outlinePair]bool) bool {
	if assumed[p] {
		return true
	}
	assumed[p] = true
	if !p.carriesOwnTrivia() {
		return false
	}
	for _, symbol := range w.doc.Tree.Symbols()[1:] {
		child := outlinePair{p.from.child(symbol.Name), p.to.child(symbol.Name)}
		// A copy is of both types, so it has no child that either lacks.
		occurs := len(child.from.contents) > 0 && len(child.to.contents) > 0
		if occurs && !w.carriesAssuming(child, assumed) {
			return false
		}
	}
	return true
}

func (p outlinePair) carriesOwnTrivia() bool {
	hasElements := func(c *retype.Content) bool { return c.Type.HasElements() }
	mayBeBlank := func(c *retype.Content) bool {
		readsAsText := takesAnyText(c.Type) && !c.Type.HasElements()
		return !c.Exact && !readsAsText && p.from.all.store.Children(c.Type).Nullable()
	}
	switch from, to := p.from, p.to; {
	case from.open || to.open || to.markup != retype.AnyMarkup:
		return false
	case !to.spacing && slices.ContainsFunc(from.contents, hasElements):
		return false
	default:
		return to.blank && to.blankIfNil || !slices.ContainsFunc(from.contents, mayBeBlank)
	}
}
