package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A layout places the trivia between the children of one element.
type layout struct {
	element value.Value
	outline *outline
	ancestry

	spacing bool // white space may stand between the children
	blank   bool // or be the whole content
	pretty  bool // it is all made anew
	depth   int

	elements int // among the children so far

	// These are a line end with an indentation, or nil.
	own     []byte // in front of the element itself
	line    []byte // in front of the child being written
	indent  []byte // in front of the last child that began a line
	closing []byte // in front of the end tag

	last     xmlbridge.Kind   // of the last item, or EOF
	follows  xmlbridge.NodeID // what came next in the input, after the last thing taken from there
	replaced xmlbridge.NodeID // the element that the next item stands for
	trim     trim
	reached  xmlbridge.NodeID // the furthest end of anything taken from the input so far
	model    gap              // the text of the input that the new texts under way are an edit of
}

// A trim says what to take off the front of the next white space.
type trim uint8

const (
	trimNothing trim = iota
	trimBlanks       // up to the line end: they followed a deleted element
	trimAll          // the item has taken over the lead of another
)

// A trivium is white space, a comment or a processing instruction.
type trivium struct {
	bytes     []byte
	space     bool
	separates bool // it is white space between two words
}

func (w *writer) leaf(l *layout, leaf value.Value) {
	p := leaf.Piece()
	isCopy := p.Kind != value.New && p.Kind != value.AttributeValue
	if !isCopy && leaf.Kind() == xmlbridge.Text && w.edit(l, leaf) {
		return
	}
	if isCopy && p.Parent != l.origin.ID && w.isEqualCopy(l, leaf, p) && w.edit(l, value.Text(leaf.Joined())) {
		return
	}
	w.endEdit(l)
	if isCopy {
		w.advance(l, p)
	}
	switch p.Kind {
	case value.Run:
		w.run(l, leaf, p)
	case value.Replaced:
		w.replace(l, p.From, p.To, beforeReplaced)
	case value.Deleted:
		w.delete(l, p.From, p.To, beforeDeleted)
	default:
		if leaf.Kind() == xmlbridge.Element && p.Kind == value.New && l.replaced == 0 {
			w.align(l, leaf)
		}
		w.item(l, leaf, p)
	}
	if isCopy && w.doc.HasSeparators() {
		l.reached = max(l.reached, w.endOf(p))
	}
}

func (w *writer) run(l *layout, run value.Value, p value.Piece) {
	at, edge := p.From, edgeRank(l.element, p)
	for item, _, ok := run.Next(0); ok; item, _, ok = run.Next(int(at - p.From)) {
		if end := w.reference(l, run, at); end != 0 {
			at = end
			continue
		}
		piece := item.Piece()
		if at == p.From {
			w.lead(l, at, piece.From, edge)
		} else {
			l.reached = max(l.reached, at)
			w.lead(l, at, piece.From, copied)
		}
		w.item(l, item, piece)
		at = w.copySiblings(l, run, piece.To)
	}
	waiting := len(w.trivia)
	w.lead(l, at, p.To, edge)
	if p.To == w.doc.Node(p.Parent).After() {
		w.holdClosing(l, p.Parent, waiting)
	}
}

// copySiblings is a short cut through a run. After an element, it copies in one
// piece the further elements that need no change, and returns the ID after them.
func (w *writer) copySiblings(l *layout, run value.Value, from xmlbridge.NodeID) xmlbridge.NodeID {
	until := run.UntouchedUntil(from)
	if until <= from || l.last != xmlbridge.Element || !l.spacing || l.pretty || w.terse || l.outline.markup != retype.AnyMarkup {
		return from
	}
	parent := w.doc.Node(run.Piece().Parent)
	if parent.UsesDTD() || parent.FromEntity() || w.doc.Node(from).FromEntity() || (w.declares || w.scope != nil) && len(w.differing(parent.Scope(), nil)) > 0 {
		return from
	}
	end, last, old := from, xmlbridge.Node{}, w.inputOutline(parent, l.outline.all)
	for end < until {
		id, isText := w.doc.Gap(parent.ID, end)
		if isText || id >= until {
			break
		}
		n := w.doc.Node(id)
		if n.After() > until || n.FromEntity() || !w.copies(n, old, l.outline) {
			break
		}
		end, last = n.After(), n
	}
	if last.Exists() {
		copied := xmlbridge.Span{Start: w.doc.Node(from).Span().Start, End: last.Span().End}
		w.write(w.doc.Tree.Bytes(copied))
		l.follows = end
		lead := w.doc.Tree.Bytes(xmlbridge.Span{Start: copied.Start, End: last.Span().Start})
		if l.line = lineStart(lead); l.line != nil {
			l.indent = l.line
		}
	}
	return end
}

// holdClosing sets aside the white space before the end tag of parent, which is the last of the trivia if there is any.
func (w *writer) holdClosing(l *layout, parent xmlbridge.NodeID, waiting int) {
	if n := len(w.trivia); n > waiting && w.trivia[n-1].space {
		if parent == l.origin.ID || !l.origin.Exists() && l.own == nil {
			l.closing = w.trivia[n-1].bytes
		}
		w.trivia = w.trivia[:n-1]
	}
	if l.last == xmlbridge.EOF && l.indent == nil && lineStart(l.closing) != nil {
		l.indent = slices.Concat(lineStart(l.closing), w.step)
	}
}

// lead adds some nodes of the input to the trivia that wait.
// A comment that is written elsewhere takes its line with it.
func (w *writer) lead(l *layout, from, to xmlbridge.NodeID, r rank) {
	waiting := len(w.trivia)
	separates := w.doc.IsSeparated(to) && l.reached >= from
	// Mixed content keeps the indentation that it had, but takes on none from elsewhere.
	foreign := l.outline.mixed && l.takesTags && (from < l.origin.ID || from >= l.origin.After())
	for n := w.doc.Node(from); n.ID < to; n.ID, l.trim = n.After(), trimNothing {
		if n.Kind() != xmlbridge.Text {
			last := len(w.trivia) - 1
			if w.claimComment(n.ID, r) {
				w.trivia = append(w.trivia, trivium{bytes: w.markup(n)})
			} else if last >= waiting && w.trivia[last].space && endsLine(n) {
				w.trivia = w.trivia[:last]
			}
			continue
		}
		space := w.source(n)
		if space == nil || l.outline.markup == retype.LiteralSpace && w.isEscapedSpace(n) {
			space = n.Value()
		}
		if l.trim == trimBlanks {
			space = bytes.TrimLeft(space, " \t")
		}
		if len(space) > 0 && l.trim != trimAll && (separates || !foreign) {
			w.trivia = append(w.trivia, trivium{space, true, separates})
		}
	}
	if l.follows == from {
		l.follows = to
	}
}

// replace gives the trivia in front of an element to whatever comes next.
func (w *writer) replace(l *layout, lead, element xmlbridge.NodeID, r rank) {
	w.lead(l, lead, element, r)
	l.replaced = element
	if len(w.trivia) > 0 {
		l.trim = trimAll
	}
}

// delete keeps the comments in front of an element, and takes away its line if nothing else is on it.
func (w *writer) delete(l *layout, lead, element xmlbridge.NodeID, r rank) {
	w.lead(l, lead, element, r)
	n := w.doc.Node(element)
	l.follows = n.After()
	last := len(w.trivia) - 1
	if last < 0 || !w.trivia[last].space {
		return
	}
	space := w.trivia[last].bytes
	line := lineStart(space)
	switch {
	case w.trivia[last].separates && n.NextSibling().Exists() && n.NextSibling().Kind() == xmlbridge.Element:
	case line == nil:
		space = nil
	case endsLine(n):
		space, l.trim = space[:len(space)-len(line)], trimBlanks
	default:
		l.trim = trimBlanks
	}
	if w.trivia[last].bytes = space; len(space) == 0 {
		w.trivia = w.trivia[:last]
	}
}

func endsLine(n xmlbridge.Node) bool {
	next := n.NextSibling()
	return next.Exists() && next.Kind() == xmlbridge.Text && bytes.HasPrefix(bytes.TrimLeft(next.Value(), " \t"), []byte("\n"))
}

func (w *writer) item(l *layout, item value.Value, p value.Piece) {
	replaced := l.replaced
	inPlace := l.follows != 0 && (l.follows == p.From || l.follows == replaced)
	switch {
	case replaced != 0:
		l.follows = w.doc.Node(replaced).After()
	case p.Kind == value.Item:
		l.follows = p.To
	default:
		l.follows = 0
	}
	l.replaced, l.trim = 0, trimNothing
	if replaced != 0 && p.Kind == value.New {
		w.outdentPart(l, item, w.doc.Node(replaced).Parent())
	}
	w.flush(l, item.Kind(), inPlace)
	if item.Kind() == xmlbridge.Text {
		w.text(item)
	} else {
		w.childElement(item, replaced, l)
	}
}

// outdentPart lines up the parts of an element that was split. In `each es { case e => g[e] }`, each
// new g stands for a child of the old one, and so comes with an indentation that is a level too deep.
func (w *writer) outdentPart(l *layout, part value.Value, whole xmlbridge.Node) {
	if whole == l.origin || l.indent == nil || whole.Parent() != l.origin || whole.Name() != part.Name() {
		return
	}
	for i, t := range w.trivia {
		if line := lineStart(t.bytes); t.space && line != nil {
			w.trivia[i].bytes = slices.Concat(t.bytes[:len(t.bytes)-len(line)], l.indent)
		}
	}
}

// flush writes the trivia that wait, now that it is known what follows: an
// element, a text, or the end tag. An element that has come without a lead, and
// is not where it was in the input, is indented like its sibling.
func (w *writer) flush(l *layout, next xmlbridge.Kind, inPlace bool) {
	spaces := l.spacing && l.last != xmlbridge.Text && next != xmlbridge.Text
	if l.last == xmlbridge.EOF && next == xmlbridge.EOF {
		spaces = l.blank
	}
	amongWords := !spaces && l.outline.words && l.last != xmlbridge.EOF && next != xmlbridge.EOF
	var lead []byte
	for _, t := range w.trivia {
		switch lead = nil; {
		case t.space && spaces && !l.pretty:
			lead = t.bytes
			w.write(lead)
		case t.separates && amongWords:
			w.write(t.bytes)
		case !t.space && l.outline.markup != retype.NoMarkup:
			w.indent(l.pretty && spaces, l.depth)
			w.write(t.bytes)
		}
	}
	w.trivia, l.last, l.line = w.trivia[:0], next, nil
	switch {
	case !spaces:
	case l.pretty && next == xmlbridge.EOF:
		w.indent(!w.tagOpen, l.depth-1)
	case l.pretty:
		w.indent(true, l.depth)
	case lead != nil:
		if l.line = lineStart(lead); l.line != nil {
			l.indent = l.line
		}
	case next == xmlbridge.Element && !inPlace:
		l.line = l.indent
		w.write(l.line)
	}
}

func (w *writer) indent(wanted bool, depth int) {
	if wanted {
		w.write(w.newline)
		for range depth {
			w.write(w.step)
		}
	}
}

// finish writes what stands before the end tag.
func (w *writer) finish(l *layout) {
	w.catchUpToEnd(l)
	endsAsItDid := l.takesTags && l.follows == l.origin.After()
	if l.closing == nil && l.line != nil && !l.sawEnd && !endsAsItDid {
		l.closing = l.own
	}
	if l.closing != nil {
		w.trivia = append(w.trivia, trivium{bytes: l.closing, space: true})
	}
	w.flush(l, xmlbridge.EOF, true)
}
