package output

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A program that takes an element apart and builds it again means to keep it.
// So a new element is traced to an element of the input, its origin, and takes
// from that what patterns do not see: the look of its tags, its namespace
// declarations, and the trivia around the children that were built anew or left out.

// An ancestry is the origin of the element being written, and how much of it has been accounted for.
type ancestry struct {
	origin    xmlbridge.Node
	takesTags bool
	sameName  bool
	replaces  xmlbridge.NodeID // the element in whose place it stands, which need not be the origin
	heir      heirship

	cursor  xmlbridge.NodeID // the origin's children before this one have been placed
	sawEnd  bool
	present []value.Piece // what the element holds of those children, in order; nil until needed
}

// Several elements may have one origin, as when that is split. Only one of them, the heir, accounts for the
// children that it leaves out. Otherwise each would go through them all, in quadratic time.
type heirship uint8

const (
	undecided heirship = iota
	heir
	notHeir
)

// isHeir reports whether the element is its origin or stands in its place, or else
// is the first to come for comments there that nothing else has taken.
func (w *writer) isHeir(l *layout) bool {
	if l.heir == undecided {
		l.heir = notHeir
		if l.element.Origin() != 0 || l.replaces == l.origin.ID || w.claimLeftOvers(l.origin.ID) {
			l.heir = heir
		}
	}
	return l.heir == heir
}

// findOrigin takes the element that is replaced, or failing that the one that the content comes from.
func (w *writer) findOrigin(l *layout, replaced xmlbridge.NodeID) {
	e := l.element
	l.replaces = replaced
	if e.Origin() != 0 {
		l.origin, l.takesTags, l.sameName = w.doc.Node(e.Origin()), true, true
	} else if !w.adopt(l, replaced, true) && !w.adopt(l, w.contentParent(e), false) {
		return
	}
	l.cursor = w.doc.ChildrenFrom(l.origin)
	l.follows = l.cursor
	first := w.doc.Node(l.cursor)
	if first.ID < l.origin.After() && first.Kind() == xmlbridge.Text && first.IsSpace() && first.NextSibling().Exists() {
		if _, isText := w.doc.Gap(l.origin.ID, first.ID); !isText {
			l.indent = lineStart(w.source(first))
		}
	}
}

// adopt makes a candidate the origin, if the element has its name or its attributes.
// For the element that it replaces, it is enough to have some of its children.
func (w *writer) adopt(l *layout, candidate xmlbridge.NodeID, isReplaced bool) bool {
	if candidate == 0 {
		return false
	}
	origin := w.doc.Node(candidate)
	sameName := origin.Name() == l.element.Name()
	tags, related := sameName || attributesParent(l.element) == candidate, false
	if isReplaced && !tags {
		for leaf := range l.element.ContentLeaves {
			if p := leaf.Piece(); p.Parent == candidate {
				if related, tags = true, p.Kind == value.Run && (!leaf.IsEmpty() || p.From == w.doc.ChildrenFrom(origin)); tags {
					break
				}
			}
		}
	}
	if tags || related {
		l.origin, l.takesTags, l.sameName = origin, tags, sameName
	}
	return tags || related
}

func attributesParent(e value.Value) xmlbridge.NodeID {
	for leaf := range e.ElementAttributes().Leaves {
		if p := leaf.Piece(); p.Kind != value.New {
			return p.Parent
		}
	}
	return 0
}

// contentParent returns the element of the input that the first copied part of e comes from,
// or else the first edited text, or 0.
func (w *writer) contentParent(e value.Value) xmlbridge.NodeID {
	if parent := attributesParent(e); parent != 0 {
		return parent
	}
	var model xmlbridge.NodeID
	for leaf := range e.ContentLeaves {
		if p := leaf.Piece(); p.Kind != value.New && p.Kind != value.AttributeValue {
			return p.Parent
		}
		if model == 0 {
			model = leaf.Model()
		}
	}
	return w.gapAt(model).parent
}

// advance notes that a piece of the input is about to be written.
func (w *writer) advance(l *layout, p value.Piece) {
	if !l.origin.Exists() || p.Parent != l.origin.ID {
		return
	}
	w.catchUp(l, p.From)
	l.cursor = max(l.cursor, w.endOf(p))
	l.sawEnd = l.sawEnd || p.Kind == value.Run && p.To == l.origin.After()
}

func (w *writer) endOf(p value.Piece) xmlbridge.NodeID {
	if p.Kind == value.Replaced || p.Kind == value.Deleted {
		return w.doc.Node(p.To).After()
	}
	return p.To
}

// nextChild returns the first element among the origin's children from an ID on, and where its lead begins.
func (w *writer) nextChild(l *layout, from xmlbridge.NodeID) (lead, child xmlbridge.NodeID, ok bool) {
	child, isText := w.doc.Gap(l.origin.ID, from)
	if isText {
		from = child
	}
	return from, child, child < l.origin.After()
}

// catchUp treats the origin's children that were left out before an ID as deleted, which keeps their comments.
func (w *writer) catchUp(l *layout, to xmlbridge.NodeID) {
	for l.sameName && l.cursor < to && l.replaced == 0 && w.isHeir(l) {
		lead, child, ok := w.nextChild(l, l.cursor)
		if lead <= to {
			w.keepComments(l.cursor, lead)
		}
		if !ok || child >= to {
			break
		}
		if !w.isPresent(l, child) {
			w.delete(l, lead, child, leftOver)
			w.mergeBlankLines()
		}
		l.cursor = w.doc.Node(child).After()
	}
	l.cursor = max(l.cursor, to)
}

// keepComments adds the comments in a text that was left out to the trivia that wait.
func (w *writer) keepComments(from, to xmlbridge.NodeID) {
	for n := w.doc.Node(from); n.ID < to; n.ID = n.After() {
		if n.Kind() != xmlbridge.Text && w.claimComment(n.ID, leftOver) {
			w.trivia = append(w.trivia, trivium{bytes: w.markup(n)})
		}
	}
}

// mergeBlankLines keeps the blank lines between children that were left out from piling up.
func (w *writer) mergeBlankLines() {
	if n := len(w.trivia); n > 1 && w.trivia[n-1].space && w.trivia[n-2].space {
		w.trivia = w.trivia[:n-1]
	}
}

// catchUpToEnd supplies the trivia before the origin's end tag, if the content has not brought them.
func (w *writer) catchUpToEnd(l *layout) {
	if !l.sameName || l.sawEnd {
		return
	}
	isEmpty := l.last == xmlbridge.EOF && len(w.trivia) == 0
	if isEmpty && (l.cursor == l.origin.After() || !w.isChildless(l.origin)) {
		return // only a value that was emptied keeps its comments
	}
	if l.cursor < l.origin.After() && !w.isHeir(l) {
		l.closing = w.closingOf(l.origin)
		return
	}
	if isEmpty {
		w.keepComments(l.cursor, l.origin.After())
		return
	}
	before := len(w.trivia)
	w.catchUp(l, l.origin.After())
	if n := len(w.trivia); n > before && w.trivia[n-1].space {
		w.trivia = w.trivia[:n-1]
	}
	tail := w.doc.ChildrenFrom(l.origin)
	for child := range l.origin.Elements() {
		tail = child.After()
	}
	if end, isText := w.doc.Gap(l.origin.ID, tail); !isText && !w.isPresent(l, end-1) {
		waiting := len(w.trivia)
		w.lead(l, tail, end, leftOver)
		w.holdClosing(l, l.origin.ID, waiting)
	}
}

// closingOf returns the white space between the last markup in an element and its end tag, or nil.
func (w *writer) closingOf(n xmlbridge.Node) []byte {
	if n.FromEntity() {
		return nil
	}
	whole := w.doc.Tree.Bytes(n.Span())
	content := whole[:bytes.LastIndexByte(whole, '<')]
	markup := bytes.TrimRight(content, " \t\r\n")
	if len(markup) == len(content) || !bytes.HasSuffix(markup, []byte(">")) {
		return nil
	}
	return content[len(markup):]
}

// lookAhead bounds the search for the child that a new element stands for.
const lookAhead = 8

// align finds the child of the origin that a new element stands for, among those that were left
// out here: the one that its content comes from, or one of its name, or else the first.
func (w *writer) align(l *layout, e value.Value) {
	if !l.origin.Exists() {
		return
	}
	hint := cmp.Or(e.Origin(), w.contentParent(e))
	var lead, chosen xmlbridge.NodeID
	for from, tries := l.cursor, 0; tries < lookAhead; tries++ {
		start, child, ok := w.nextChild(l, from)
		if !ok || w.isPresent(l, child) {
			break
		}
		named := w.doc.Node(child).Name() == e.Name()
		if child == hint || named && (chosen == 0 || w.doc.Node(chosen).Name() != e.Name()) || chosen == 0 && l.sameName && hint != l.origin.ID {
			lead, chosen = start, child
		}
		if from = w.doc.Node(child).After(); child == hint {
			break
		}
	}
	if chosen != 0 {
		w.advance(l, value.Piece{Kind: value.Replaced, Parent: l.origin.ID, From: lead, To: chosen})
		w.replace(l, lead, chosen, leftOver)
	}
}

// isPresent reports whether a child of the origin is in the element, or in a new element close below it.
func (w *writer) isPresent(l *layout, child xmlbridge.NodeID) bool {
	if l.present == nil {
		l.present = w.appendPresent([]value.Piece{}, l.element, l.origin.ID, 2)
		slices.SortFunc(l.present, func(a, b value.Piece) int { return cmp.Compare(a.From, b.From) })
		for i := 1; i < len(l.present); i++ {
			l.present[i].To = max(l.present[i].To, l.present[i-1].To)
		}
	}
	i, _ := slices.BinarySearchFunc(l.present, child+1, func(p value.Piece, id xmlbridge.NodeID) int { return cmp.Compare(p.From, id) })
	return i > 0 && child < l.present[i-1].To
}

func (w *writer) appendPresent(pieces []value.Piece, e value.Value, parent xmlbridge.NodeID, levels int) []value.Piece {
	for leaf := range e.ContentLeaves {
		switch p := leaf.Piece(); {
		case p.Kind != value.New && p.Kind != value.AttributeValue && p.Parent == parent:
			p.To = w.endOf(p)
			pieces = append(pieces, p)
		case p.Kind == value.New && levels > 0 && leaf.Kind() == xmlbridge.Element:
			pieces = w.appendPresent(pieces, leaf, parent, levels-1)
		}
	}
	return pieces
}
