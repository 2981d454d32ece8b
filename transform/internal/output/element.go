package output

import (
	"bytes"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A frame is the state of an element whose end tag is still to come.
type frame struct {
	element value.Value
	typ     *elementType
	depth   int
	provenance
	layout

	leaves   int              // how many of the element's have been begun
	elements int              // how many of the children so far
	last     xmlbridge.Kind   // of the last child, or EOF
	follows  xmlbridge.NodeID // what came next in the input, after the last thing taken from there
	reached  xmlbridge.NodeID // the furthest end of anything taken from the input so far
	replaced xmlbridge.NodeID // the element of the input that the next child stands for
	edited   gap              // the text of the input that the new texts under way are an edit of

	owed      []owedRemark     // of the elements that the next child stands for
	tail      xmlbridge.NodeID // where the trivia at the end of the origin begin, if they wait for the end tag
	tailClaim rank
}

// element writes an element. Unless it is 0, replaced is the element of the input that it stands for.
func (w *writer) element(e value.Value, replaced xmlbridge.NodeID, parent *frame) {
	typ := w.typeOf(e, parent.typ)
	isCut := w.seam != nil && w.cross(e, parent)
	if isCut && e.IsStub() {
		return
	}
	if !isCut && !parent.reindents && !w.collapsesEmpty && w.canCopy(e, typ) && w.keepsLines(e.Origin(), parent) {
		w.copy(w.verbatim(w.doc.Node(e.Origin())))
		return
	}
	f := frame{element: e, typ: typ, depth: parent.depth + 1}
	w.findOrigin(&f, replaced)
	w.checkOrigin(&f)
	if f.depth == 1 {
		w.tidies = w.keepTidies(parent.tidy && w.changesInput(&f))
		parent.tidy = w.tidies
	}
	f.shift = w.shiftOf(f.origin.ID, parent)
	w.beginLayout(&f, parent)

	outer, prefix := w.scope, e.Prefix()
	if !w.copyStartTag(&f) {
		prefix, e = w.startTag(&f)
	}
	if w.hasComments {
		w.queueOpeningRemark(&f)
	}
	for leaf := range e.ContentLeaves {
		w.leaf(&f, leaf)
	}
	w.endEdit(&f)
	w.endSharing()
	w.endLayout(&f)
	w.endTag(&f, prefix)
	w.scope = outer
}

// leaf writes one of the pieces that the children of an element are stored in.
func (w *writer) leaf(f *frame, leaf value.Value) {
	f.leaves++
	p := leaf.Piece()
	if p.Kind != value.Replaced && p.Kind != value.Deleted && w.takeAsEdit(f, leaf, p) {
		return
	}
	if f.edited.from != 0 {
		w.endEdit(f)
	}
	if p.IsContent() {
		w.advance(f, p)
	}
	switch p.Kind {
	case value.Run:
		w.run(f, leaf, p)
	case value.Replaced:
		w.replace(f, gap{p.Parent, p.From, p.To}, beforeReplaced)
	case value.Deleted:
		w.delete(f, gap{p.Parent, p.From, p.To}, beforeDeleted)
	default:
		w.item(f, leaf, p)
	}
	if p.IsContent() && w.doc.HasSeparators() {
		f.reached = max(f.reached, w.endOf(p))
	}
}

// item writes a child that has come without trivia.
func (w *writer) item(f *frame, item value.Value, p value.Piece) {
	if item.Kind() == xmlbridge.Text {
		if !f.absorbsBlanks {
			w.child(f, item, p)
		}
		return
	}
	if p.Kind == value.New && f.replaced == 0 {
		w.findReplaced(f, item)
	}
	w.child(f, item, p)
	if w.hasComments {
		w.queueRemarkOf(f, item.Origin(), withElement)
	}
}

// run writes some siblings of the input, each after its lead, and then the trivia after the last.
func (w *writer) run(f *frame, run value.Value, p value.Piece) {
	at, edge := p.From, edgeRank(f.element, p)
	if f.absorbsBlanks && run.First().IsText() {
		w.queueTail(f, gap{p.Parent, p.From, p.To}, edge)
		return
	}
	for item, _, ok := run.Next(0); ok; item, _, ok = run.Next(int(at - p.From)) {
		if end := w.copyReference(f, run, at); end != 0 {
			at = end
			continue
		}
		piece := item.Piece()
		if at == p.From {
			w.queueLead(f, gap{p.Parent, at, piece.From}, edge)
		} else {
			f.reached = max(f.reached, at)
			w.queueRemark(f, w.remarkAt(p.Parent, at), copied)
			w.queueLead(f, gap{p.Parent, at, piece.From}, copied)
		}
		w.child(f, item, piece)
		at = w.copySiblings(f, run, piece.To)
	}
	if w.hasComments && at != p.From {
		w.queueRemark(f, w.remarkAt(p.Parent, at), max(edge, withElement))
	}
	w.endRun(f, gap{p.Parent, at, p.To}, edge)
}

// endRun takes the trivia after the last item of a run. Comments at the end of the origin wait for the end tag,
// or they would seem to be about whatever is put after the run.
func (w *writer) endRun(f *frame, tail gap, claim rank) {
	endsOrigin := tail.parent == f.origin.ID && tail.from < tail.to && tail.to == f.origin.After()
	if w.hasComments && f.tidy && endsOrigin && tail.from != f.first {
		f.tail, f.tailClaim = tail.from, claim
	} else {
		w.queueTail(f, tail, claim)
	}
}

// child writes an element or a text, after the trivia that wait.
func (w *writer) child(f *frame, item value.Value, p value.Piece) {
	replaced := f.replaced
	inPlace := f.follows != 0 && (f.follows == p.From || f.follows == replaced)
	var end xmlbridge.NodeID
	if p.Kind == value.Item {
		end = p.To
	}
	w.moveOn(f, end)
	w.flushTrivia(f, item.Kind(), inPlace)
	if item.Kind() == xmlbridge.Text {
		w.text(item)
	} else {
		w.childElement(item, replaced, f)
	}
	if len(f.owed) > 0 {
		w.queueOwed(f)
	}
}

// moveOn notes where the next child ends in the input: after the element that it replaces, or else at end.
func (w *writer) moveOn(f *frame, end xmlbridge.NodeID) {
	if f.replaced != 0 {
		end = w.doc.Node(f.replaced).After()
	}
	f.follows, f.replaced, f.trim = end, 0, trimNothing
}

// endTag ends an element as its origin ends: <a></a> stays so, and </a > keeps its space.
// An element is one tag if it is new and empty, or was rebuilt without the children that it had.
func (w *writer) endTag(f *frame, prefix string) {
	var old []byte
	if f.takesTags && !f.origin.FromEntity() {
		if whole := w.doc.Tree.Bytes(f.origin.Span()); whole[len(whole)-2] != '/' {
			old = whole[bytes.LastIndexByte(whole, '<'):]
		}
	}
	if old != nil && !w.tagOpen && f.element.KeepsTag() && prefix == f.origin.Symbol().Prefix {
		w.write(old)
		return
	}
	if w.tagOpen && (old == nil || w.collapsesEmpty || f.element.Origin() == 0 && f.origin.FirstChild().Exists()) {
		w.tagOpen = false
		w.writeString("/>")
		return
	}
	w.writeString("</")
	w.writeName(prefix, f.element.Name().Local)
	if old != nil {
		w.write(old[len("</")+len(f.origin.Symbol().Raw):])
	} else {
		w.writeString(">")
	}
}
