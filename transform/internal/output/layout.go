package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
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
	trim        trim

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
}

// beginLayout settles where an element may hold white space. Under Any that is only among elements alone.
// Mixed content reads it as text, so there only an element that had it in the input keeps it.
func (w *writer) beginLayout(f, parent *frame) {
	e, typ := f.element, f.typ
	f.ownLine, f.allowsSpace = parent.line, typ.elementContent
	f.allowsBlank = typ.skipsBlankIfNil || typ.skipsBlank && e.Attribute(xsiNil).IsEmpty()
	switch {
	case typ.elementContent && (typ.isAny || parent.reindents):
		f.allowsSpace = !hasText(e)
		f.reindents = parent.reindents && f.allowsSpace && !preservesSpace(e)
	case typ.mixed && f.takesTags:
		f.allowsSpace = !hasText(e)
		f.allowsBlank = f.allowsBlank || w.isChildless(f.origin)
	}
	first := w.doc.Node(f.cursor)
	if !f.origin.Exists() || first.ID == f.origin.After() || !first.IsSpace() || first.After() == f.origin.After() {
		return
	}
	if _, isText := w.doc.Gap(f.origin.ID, first.ID); !isText {
		f.indent = lineStart(w.verbatim(first))
	}
}

func hasText(e value.Value) bool {
	for leaf := range e.ContentLeaves {
		for item := range leaf.Items {
			if item.Kind() == xmlbridge.Text {
				return true
			}
		}
	}
	return false
}

func preservesSpace(e value.Value) bool {
	space := e.Attribute(xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "space"})
	return string(space.Content().Joined()) == "preserve"
}

// queueTrivia adds the nodes of the input between two IDs to the trivia that wait.
// A comment that is written elsewhere takes its line with it.
func (w *writer) queueTrivia(f *frame, from, to xmlbridge.NodeID, claim rank) {
	waiting := len(w.trivia)
	separates := w.doc.IsSeparated(to) && f.reached >= from
	// Mixed content keeps the indentation that it had, but takes on none from elsewhere.
	foreign := f.typ.mixed && f.takesTags && (from < f.origin.ID || from >= f.origin.After())
	for n := w.doc.Node(from); n.ID < to; n.ID = n.After() {
		if n.Kind() == xmlbridge.Text {
			if space := w.spaceOf(f, n); len(space) > 0 && (separates || !foreign) {
				w.trivia = append(w.trivia, triviaNode{space, true, separates})
			}
		} else if !w.queueComment(n, claim) && endsLine(n) {
			w.takeSpace(waiting)
		}
		f.trim = trimNothing
	}
	if f.follows == from {
		f.follows = to
	}
}

// spaceOf returns a node of white space as it is to be written.
func (w *writer) spaceOf(f *frame, n xmlbridge.Node) []byte {
	space := w.verbatim(n)
	if space == nil || f.typ.markup == retype.LiteralSpace && w.isEscapedSpace(n) {
		space = n.Value()
	}
	switch f.trim {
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

// queueTail is queueTrivia for what follows the last item of a run. White space in front
// of the parent's end tag is set aside, since more children may come and it has to stay last.
func (w *writer) queueTail(f *frame, parent, from, to xmlbridge.NodeID, claim rank) {
	waiting := len(w.trivia)
	w.queueTrivia(f, from, to, claim)
	if to != w.doc.Node(parent).After() {
		return
	}
	space := w.takeSpace(waiting)
	if space.isSpace && (parent == f.origin.ID || !f.origin.Exists() && f.ownLine == nil) {
		f.closing = space.bytes
	}
	if f.last == xmlbridge.EOF && f.indent == nil && lineStart(f.closing) != nil {
		f.indent = slices.Concat(lineStart(f.closing), w.step)
	}
}

// replace gives the lead of an element to whatever comes next.
func (w *writer) replace(f *frame, lead, element xmlbridge.NodeID, claim rank) {
	w.queueTrivia(f, lead, element, claim)
	f.replaced = element
	if len(w.trivia) > 0 {
		f.trim = trimAll
	}
}

// delete keeps the comments in the lead of an element, and takes away its line if nothing else is on it.
func (w *writer) delete(f *frame, lead, element xmlbridge.NodeID, claim rank) {
	w.queueTrivia(f, lead, element, claim)
	n := w.doc.Node(element)
	f.follows = n.After()
	space, next := w.takeSpace(0), n.NextSibling()
	switch line := lineStart(space.bytes); {
	case space.separates && next.Exists() && next.Kind() == xmlbridge.Element: // it now separates that from the last
	case line == nil:
		return
	case endsLine(n):
		space.bytes, f.trim = bytes.TrimSuffix(space.bytes, line), trimBlanks
	default: // what follows on the line moves up to its start
		f.trim = trimBlanks
	}
	if len(space.bytes) > 0 {
		w.trivia = append(w.trivia, space)
	}
}

// outdentPart lines up the parts of an element that was split. In `each es { case e => g[e] }`, each
// new g stands for a child of the old one, and so comes with an indentation that is a level too deep.
func (w *writer) outdentPart(f *frame, part value.Value, whole xmlbridge.Node) {
	if f.indent == nil || whole.Parent() != f.origin || whole.Name() != part.Name() {
		return
	}
	for i, t := range w.trivia {
		if line := lineStart(t.bytes); line != nil {
			w.trivia[i].bytes = slices.Concat(bytes.TrimSuffix(t.bytes, line), f.indent)
		}
	}
}

// flushTrivia writes the trivia that wait, now that it is known what follows: an element, a text, or the
// end tag (EOF). White space beside a text would join it, so it is dropped, unless it separates words.
// An element that has come without a lead, and is not where it was in the input, is indented like its sibling.
func (w *writer) flushTrivia(f *frame, next xmlbridge.Kind, inPlace bool) {
	isFirst, isLast := f.last == xmlbridge.EOF, next == xmlbridge.EOF
	skipped := f.allowsSpace && f.last != xmlbridge.Text && next != xmlbridge.Text
	if isFirst && isLast {
		skipped = f.allowsBlank
	}
	amongWords := !skipped && f.typ.anyText && !isFirst && !isLast
	var lead []byte // the white space that was written last
	for _, t := range w.trivia {
		lead = nil
		switch {
		case t.isSpace && skipped && !f.reindents:
			lead = t.bytes
			w.write(lead)
		case t.separates && amongWords:
			w.write(t.bytes)
		case !t.isSpace && f.typ.markup != retype.NoMarkup:
			if f.reindents && skipped {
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
	case !inPlace:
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
	w.catchUpToEnd(f)
	endsAsItDid := f.sawEnd || f.takesTags && f.follows == f.origin.After()
	if f.closing == nil && f.line != nil && !endsAsItDid {
		f.closing = f.ownLine
	}
	if f.closing != nil {
		w.trivia = append(w.trivia, triviaNode{bytes: f.closing, isSpace: true})
	}
	w.flushTrivia(f, xmlbridge.EOF, true)
}

// lineStart returns the line end and indentation that a text ends with, or nil.
func lineStart(text []byte) []byte {
	i := len(text) - 1
	for i >= 0 && (text[i] == ' ' || text[i] == '\t') {
		i--
	}
	switch {
	case i < 0 || text[i] != '\n' && text[i] != '\r':
		return nil
	case i > 0 && text[i] == '\n' && text[i-1] == '\r':
		i--
	}
	return text[i:]
}

func endsLine(n xmlbridge.Node) bool {
	next := n.NextSibling()
	isText := next.Exists() && next.Kind() == xmlbridge.Text
	return isText && bytes.HasPrefix(bytes.TrimLeft(next.Value(), " \t"), []byte("\n"))
}
