package output

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// The bytes of an element that the program did not touch will do in the output if they are read there as they were in
// the input: its entities are still declared, its prefixes still bound, and the result type allows its trivia.

// isInput reports whether the bytes of the input's root will do for the result. Its trivia fit its own type.
func (w *writer) isInput(root value.Value) bool {
	old := w.doc.Tree.Root()
	if w.options.InputType != w.options.Type || w.options.Indent || !root.Untouched() || root.Origin() != old.ID {
		return false
	}
	return w.verbatim(old) != nil && (!w.underDTD || w.keepsTags(old, w.typeAt(old, w.documentType)))
}

// canCopy reports whether the bytes of an element in the input will do in the output.
func (w *writer) canCopy(e value.Value, typ *elementType) bool {
	return w.readsAsItDid(e, typ) && w.verbatim(w.doc.Node(e.Origin())) != nil
}

// keepsLines reports whether no line in an element of the input has to be shifted.
func (w *writer) keepsLines(element xmlbridge.NodeID, parent *frame) bool {
	return w.shiftOf(element, parent) == nil || !hasLineEnd(w.verbatim(w.doc.Node(element)))
}

// readsAsItDid reports whether an element is untouched, has its prefixes bound here, and has trivia that fit.
func (w *writer) readsAsItDid(e value.Value, typ *elementType) bool {
	if !e.Untouched() || len(w.inherited(e, typ)) > 0 {
		return false
	}
	n := w.doc.Node(e.Origin())
	if int(n.After()-n.ID) > w.options.Grain { // a small one is quicker to look at than to find the type of
		return w.fits(n, w.inputType(n, typ.table), typ)
	}
	return w.triviaFit(n, typ)
}

// triviaFit reports whether a type allows all the trivia in an element of the input, at any depth, and the way in which
// its tags are written. That the value fits does not say so: <a> </a> is an empty a, but not one that is EMPTY.
func (w *writer) triviaFit(n xmlbridge.Node, typ *elementType) bool {
	if w.underDTD && !w.keepsTag(n, typ) {
		return false
	}
	hasElements, hasSpace, hasText := false, false, false
	for c, end := w.doc.Node(w.doc.ChildrenFrom(n)), n.After(); c.ID < end; {
		if c.Kind() == xmlbridge.Element {
			if !w.triviaFit(c, w.typeAt(c, typ)) {
				return false
			}
			hasElements, c.ID = true, c.After()
			continue
		}
		if !hasSpace && c.Kind() == xmlbridge.Text && !c.IsSpace() && c.After() == end {
			return true // most elements hold just one text
		}
		gapEnd, isText := w.doc.Gap(n.ID, c.ID)
		if isText {
			hasText, c.ID = true, gapEnd
		}
		for ; c.ID < gapEnd; c.ID = c.After() {
			if typ.markup == retype.NoMarkup || typ.markup == retype.LiteralSpace && w.isEscapedSpace(c) {
				return false
			}
			hasSpace = hasSpace || c.Kind() == xmlbridge.Text && len(c.Value()) > 0
		}
	}
	switch {
	case !hasSpace:
		return true
	case hasElements && hasText:
		return typ.elementContent && !typ.isAny || w.wasMixed(n, typ)
	case hasElements:
		return typ.elementContent || typ.mixed
	}
	return typ.mixed || typ.skipsBlankIfNil || typ.skipsBlank && !n.AttrNode(xsiNil).Exists()
}

// wasMixed reports whether an element could hold text in the input just as it can under a type. White space that was
// trivia there all the same stands where the model has no text, as after the last rt of a ruby, and does so still.
func (w *writer) wasMixed(n xmlbridge.Node, typ *elementType) bool {
	was := w.tracedType(n, typ.table)
	return was != nil && (typ.mixed && was.mixed || typ.elementContent && was.elementContent && was.isAny)
}

// isEscapedSpace reports whether n is white space that a DTD's element content forbids (XML 1.0, Element Valid).
func (w *writer) isEscapedSpace(n xmlbridge.Node) bool {
	written := w.doc.Tree.Bytes(n.Span())
	return n.Kind() == xmlbridge.Text && (n.HasCDATA() || bytes.Contains(written, []byte("&#")))
}

// copySiblings is a short cut through a run. After an element, it copies in one piece the
// further elements that canCopy would take one by one, with their leads. It returns the ID after them.
func (w *writer) copySiblings(f *frame, run value.Value, from xmlbridge.NodeID) xmlbridge.NodeID {
	p := run.Piece()
	keepsLeads := f.last == xmlbridge.Element && f.allowsSpace && !f.reindents && f.typ.markup == retype.AnyMarkup
	movesLines := f.tidy && (f.shift != nil || p.Parent != f.origin.ID && f.indent != nil)
	if from >= p.To || !keepsLeads || movesLines || w.collapsesEmpty || len(w.trivia) > 0 || w.followsStub(from) {
		return from
	}
	until, parent := run.UntouchedUntil(from), w.doc.Node(p.Parent)
	until = min(until, cmp.Or(w.doc.Stubs.Last, until))
	if until <= from || w.doc.Node(from).After() >= until && w.doc.Node(from).Kind() != xmlbridge.Element {
		return from // no element is left
	}
	if parent.UsesDTD() || parent.FromEntity() || len(w.lostAt(parent, nil)) > 0 {
		return from
	}
	text := w.doc.Tree.Source.Text
	end, last, oldType := from, xmlbridge.Node{}, w.inputType(parent, f.typ.table)
	for end < until {
		id, isText := w.doc.Gap(parent.ID, end)
		n := w.doc.Node(id)
		if isText || id >= until || n.After() > until || !w.fits(n, oldType.childAt(n), w.typeAt(n, f.typ)) {
			break
		}
		f.noteLead(text[w.doc.Node(end).Span().Start:n.Span().Start])
		end, last = n.After(), n
	}
	if last.Exists() {
		w.copy(text[w.doc.Node(from).Span().Start:last.Span().End])
		f.follows = end
	}
	return end
}

// fits is triviaFit for an element that has a type in the input too. That may be nil.
//
// The input is valid, so its type bounds the trivia that an element can hold. If the result type allows all of those,
// the element can be copied unseen. Between two versions of a schema that holds nearly everywhere.
func (w *writer) fits(n xmlbridge.Node, old, typ *elementType) bool {
	if old != nil && old != typ.lastSource { // elements of one type nearly always come from one place
		contains := func(old *elementType) bool { return w.containsTrivia(old, typ, map[[2]*elementType]bool{}) }
		typ.lastSource, typ.containsLast = old, typ.containsTriviaOf.Of(old, contains)
	}
	return old != nil && typ.containsLast || w.triviaFit(n, typ)
}

// maxTraced bounds the path that is followed to find the input's type at an element.
const maxTraced = 16

// inputType returns what the input type says about an element, or nil if that is not worth finding, or not enough:
// a DTD also has a say in tags, and xsi:type makes a type depend on more than the path.
func (w *writer) inputType(n xmlbridge.Node, table *typeTable) *elementType {
	isSmall := len(w.doc.Tree.Source.Text) < w.options.Grain*w.options.Grain
	if isSmall || w.underDTD || w.doc.Typed {
		return nil
	}
	return w.tracedType(n, table)
}

func (w *writer) tracedType(n xmlbridge.Node, table *typeTable) *elementType {
	if w.options.InputType == nil {
		return nil
	}
	if table.input == nil {
		table.input = table.ofDocument(w.options.InputType)
	}
	return table.input.along(n, maxTraced)
}

// along follows the path from the document to a node. It returns nil if that takes more than some steps.
func (t *elementType) along(n xmlbridge.Node, steps int) *elementType {
	switch {
	case n.Kind() == xmlbridge.Document:
		return t
	case steps == 0:
		return nil
	}
	return t.along(n.Parent(), steps-1).childAt(n)
}

// containsTrivia reports whether any trivia that fit one type fit another, at every depth.
//
// It is coinductive, as containment is: a pair that is met again is assumed. That is sound because a fault
// lies at some finite depth, and any fault ends the whole search. Only names that the input has are followed.
func (w *writer) containsTrivia(from, to *elementType, assumed map[[2]*elementType]bool) bool {
	pair := [2]*elementType{from, to}
	if assumed[pair] {
		return true
	}
	assumed[pair] = true
	fails := func(symbol *xmlbridge.Symbol) bool {
		oldChild, newChild := from.child(symbol.Name), to.child(symbol.Name)
		// A copy is of both types, so it has no child that either lacks.
		occurs := len(oldChild.contents) > 0 && len(newChild.contents) > 0
		return occurs && !w.containsTrivia(oldChild, newChild, assumed)
	}
	return containsOwnTrivia(from, to) && !slices.ContainsFunc(w.doc.Tree.Symbols()[1:], fails)
}

// containsOwnTrivia is containsTrivia for the trivia among the children alone.
func containsOwnTrivia(from, to *elementType) bool {
	mayBeBlank := func(c *retype.Content) bool {
		readsAsText := takesAnyText(c.Type) && !c.Type.HasElements()
		return !c.Exact && !readsAsText && from.table.store.Children(c.Type).Nullable()
	}
	spaceFits := to.elementContent || !from.some(hasElements)
	blankFits := to.skipsBlankIfNil || !from.some(mayBeBlank)
	return !from.isAny && !to.isAny && to.markup == retype.AnyMarkup && spaceFits && blankFits
}
