package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// White space may be written only where a reader will skip it, and that depends on what comes after: the line end
// in front of <b/> is trivia, but if a text replaces <b/>, it would become part of that text. So trivia are queued,
// deleting or replacing an element edits the queue, and flushTrivia decides once the next child is known.

// A layout is the state of the white space among the children of one element.
type layout struct {
	allowsSpace bool // it may stand between the children
	allowsBlank bool // it may be the whole content
	reindents   bool // it is all made anew
	preserves   bool // xml:space asks that it stay as it is
	tidy        bool // it may be added and changed; see indent.go
	opens       bool // the children get lines that the origin did not have

	amongTexts    bool // it stays, even beside a text
	absorbsBlanks bool // texts are white space, and are taken for trivia

	trim  trim
	shift *shift // for the lines of the origin

	// These are a line end with an indentation, or nil.
	ownLine []byte // in front of the element itself
	line    []byte // in front of the child being written
	indent  []byte // in front of the last child that began a line
	closing []byte // in front of the end tag
}

// A trim says what to take off the front of the next white space.
type trim uint8

const (
	trimNothing trim = iota
	trimBlanks       // up to the line end: they followed a deleted element
	trimAll          // the child has taken over the lead of another
)

// A triviaNode is white space, a comment or a processing instruction.
type triviaNode struct {
	bytes     []byte
	isSpace   bool
	separates bool // it is white space between two words
	isRemark  bool // it is part of one
	isOpening bool // it stood at the start of the origin
}

// queueLead is queueTrivia for a gap that may have been parted from the tag before it, whose remark it leaves out.
func (w *writer) queueLead(f *frame, g gap, claim rank) {
	if w.seam != nil && w.leadsToLastStub(g) {
		w.suspend(f, g)
	}
	isOpening := g.from == f.first && f.tidy && f.last != xmlbridge.EOF
	if w.hasComments && g.from < g.to {
		remark := w.remarkAt(g.parent, g.from)
		if g.parent != f.origin.ID && g.from == w.doc.ChildrenFrom(w.doc.Node(g.parent)) {
			w.queueOrphan(f, remark)
		}
		if f.follows == g.from {
			f.follows = remark.to
		}
		g.from = remark.to
	}
	first := len(w.trivia)
	w.queueTrivia(f, g, claim)
	if isOpening && first < len(w.trivia) {
		w.trivia[first].isOpening = true
	}
}

// queueTrivia adds some nodes of the input to the trivia that wait.
// A comment that is written elsewhere takes its line with it.
func (w *writer) queueTrivia(f *frame, g gap, claim rank) {
	waiting := len(w.trivia)
	separates := w.doc.IsSeparated(g.to) && f.reached >= g.from
	// Mixed content keeps the indentation that it had, but takes on none from elsewhere.
	foreign := f.typ.mixed && f.takesTags && (g.from < f.origin.ID || g.from >= f.origin.After())
	for n := w.doc.Node(g.from); n.ID < g.to; n.ID = n.After() {
		trim := f.trim
		f.trim = trimNothing
		switch {
		case n.Kind() == xmlbridge.Text:
			space := trim.apply(w.spaceOf(f, n))
			if len(space) > 0 && (separates || !foreign) {
				node := triviaNode{bytes: f.indented(space, g.parent), isSpace: true, separates: separates}
				w.trivia = append(w.trivia, node)
			}
		case w.queueComment(n, claim):
		case endsLine(w.doc.Node(g.parent), n.After()):
			w.takeSpace(waiting)
		case n.After() < g.to && !separates:
			f.trim = trimBlanks
		}
	}
	if f.follows == g.from {
		f.follows = g.to
	}
}

// spaceOf returns a node of white space as it is to be written.
func (w *writer) spaceOf(f *frame, n xmlbridge.Node) []byte {
	space := w.verbatim(n)
	if space == nil || f.typ.markup == retype.LiteralSpace && w.isEscapedSpace(n) {
		return n.Value()
	}
	return space
}

func (t trim) apply(space []byte) []byte {
	switch t {
	case trimBlanks:
		return bytes.TrimLeft(space, " \t")
	case trimAll:
		return nil
	default:
		return space
	}
}

// takeSpace removes and returns the last of the trivia that wait, if it is white space and not among the first keep.
func (w *writer) takeSpace(keep int) (space triviaNode) {
	if last := len(w.trivia) - 1; last >= keep && w.trivia[last].isSpace {
		space, w.trivia = w.trivia[last], w.trivia[:last]
	}
	return space
}

// queueTail is queueLead for what follows the last item of a run. White space in front
// of the parent's end tag is set aside, since more children may come and it has to stay last.
func (w *writer) queueTail(f *frame, g gap, claim rank) {
	waiting := len(w.trivia)
	w.queueLead(f, g, claim)
	if g.to != w.doc.Node(g.parent).After() {
		return
	}
	space := w.takeSpace(waiting)
	if space.isSpace && (g.parent == f.origin.ID || !f.origin.Exists() && f.ownLine == nil) {
		f.closing = space.bytes
	}
	if f.last == xmlbridge.EOF && f.indent == nil && !f.preserves && lineStart(f.closing) != nil {
		f.indent = slices.Concat(lineStart(f.closing), w.step)
	}
}

// replace gives the lead of an element to whatever comes next.
func (w *writer) replace(f *frame, lead gap, claim rank) {
	w.queueLead(f, lead, claim)
	f.replaced = lead.to
	if w.hasComments {
		f.owed = append(f.owed, owedRemark{lead.to, claim})
	}
	if len(w.trivia) > 0 {
		f.trim = trimAll
	}
}

// delete keeps the comments in the lead of an element, and takes away its line if nothing else is on it.
// Its remark goes too, unless the element was only left out, and may live on in a form that is not recognised.
func (w *writer) delete(f *frame, lead gap, claim rank) {
	w.queueLead(f, lead, claim)
	n := w.doc.Node(lead.to)
	f.follows = n.After()
	remark := w.remarkAt(lead.parent, n.After())
	if claim == leftOver && w.queueOrphan(f, remark) || f.preserves {
		return
	}
	space, next := w.takeSpace(0), n.NextSibling()
	switch line := lineStart(space.bytes); {
	case space.separates && next.Exists() && next.Kind() == xmlbridge.Element: // it now separates that from the last
	case line == nil:
		return
	case endsLine(w.doc.Node(lead.parent), remark.to):
		space.bytes, f.trim = bytes.TrimSuffix(space.bytes, line), trimBlanks
	default: // what follows on the line moves up to its start
		f.trim = trimBlanks
	}
	if len(space.bytes) > 0 {
		w.trivia = append(w.trivia, space)
	}
}

// flushTrivia writes the trivia that wait, now that it is known what follows: an element, a text, or the
// end tag (EOF). White space beside a text would join it, so it is dropped, unless it separates words.
// An element that has come without a lead, and is not where it was in the input, is indented like its sibling.
func (w *writer) flushTrivia(f *frame, next xmlbridge.Kind, inPlace bool) {
	isFirst, isLast := f.last == xmlbridge.EOF, next == xmlbridge.EOF
	skipped := f.allowsSpace && (f.amongTexts || f.last != xmlbridge.Text && next != xmlbridge.Text)
	if isFirst && isLast {
		skipped = f.allowsBlank
	}
	amongWords := !skipped && f.typ.anyText && !isFirst && !isLast
	if f.tidy && !inPlace {
		w.respace(f)
	}
	var lead []byte // the white space that was written last
	for _, t := range w.trivia {
		lead = nil
		switch {
		case t.isSpace && skipped && (!f.reindents || t.isRemark):
			lead = t.bytes
			w.write(lead)
		case t.separates && amongWords:
			w.write(t.bytes)
		case !t.isSpace && f.typ.markup != retype.NoMarkup:
			if f.reindents && skipped && !t.isRemark {
				w.startLine(f.depth)
			}
			w.write(t.bytes)
		}
	}
	w.trivia, f.last, f.line = w.trivia[:0], next, nil
	switch {
	case !skipped, f.reindents && isLast && w.tagOpen:
	case f.reindents && isLast:
		w.startLine(f.depth - 1)
	case f.reindents:
		w.startLine(f.depth)
	case lead != nil:
		f.noteLead(lead)
	case !inPlace && !f.preserves && !f.amongTexts:
		f.line = f.indent
		w.write(f.line)
	}
}

// noteLead notes the text in front of a child.
func (l *layout) noteLead(lead []byte) {
	l.line = lineStart(lead)
	if l.line != nil {
		l.indent = l.line
	}
}

func (w *writer) startLine(depth int) {
	w.write(w.newline)
	for range depth {
		w.write(w.step)
	}
}

// endLayout writes what stands before the end tag. If the input
// has no say in that and the last child began a line, so does the end tag.
func (w *writer) endLayout(f *frame) {
	w.queueOwed(f)
	if f.tail != 0 {
		w.queueTail(f, gap{f.origin.ID, f.tail, f.origin.After()}, f.tailClaim)
	}
	w.catchUpToEnd(f)
	endsAsItDid := f.sawEnd || f.takesTags && f.follows == f.origin.After()
	hasOpened := f.opens && f.last != xmlbridge.EOF
	if hasOpened || f.closing == nil && f.line != nil && !endsAsItDid && !f.preserves && !f.amongTexts {
		f.closing = f.ownLine
	}
	if f.closing != nil {
		w.trivia = append(w.trivia, triviaNode{bytes: f.closing, isSpace: true})
	}
	w.flushTrivia(f, xmlbridge.EOF, true)
}

// endsLine reports whether a line ends at a node, which is a child of parent or the ID after that.
func endsLine(parent xmlbridge.Node, at xmlbridge.NodeID) bool {
	next := xmlbridge.Node{Tree: parent.Tree, ID: at}
	isText := at < parent.After() && next.Kind() == xmlbridge.Text
	return isText && bytes.HasPrefix(bytes.TrimLeft(next.Value(), " \t"), []byte("\n"))
}
