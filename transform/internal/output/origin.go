package output

import (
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

	cursor     xmlbridge.NodeID // the origin's children before this one have been placed
	sawEnd     bool
	present    []value.Piece // what the element holds of those children, in order; nil until needed
	references map[xmlbridge.NodeID]reference
}

// findOrigin takes the element that is replaced, or failing that the one that the content comes from.
func (w *writer) findOrigin(l *layout, replaced xmlbridge.NodeID) {
	e := l.element
	if e.Origin() != 0 {
		l.origin, l.takesTags, l.sameName = w.doc.Node(e.Origin()), true, true
	} else if !w.adopt(l, replaced, true) && !w.adopt(l, contentParent(e), false) {
		return
	}
	l.cursor = w.doc.ChildrenFrom(l.origin)
	l.follows = l.cursor
	if first := l.origin.FirstChild(); first.Exists() && first.Kind() == xmlbridge.Text && first.NextSibling().Exists() {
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

// contentParent returns the element of the input that the first copied part of e comes from, or 0.
func contentParent(e value.Value) xmlbridge.NodeID {
	if parent := attributesParent(e); parent != 0 {
		return parent
	}
	for leaf := range e.ContentLeaves {
		if p := leaf.Piece(); p.Kind != value.New && p.Kind != value.AttributeValue {
			return p.Parent
		}
	}
	return 0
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
	for l.sameName && l.cursor < to && l.replaced == 0 {
		lead, child, ok := w.nextChild(l, l.cursor)
		if !ok || child >= to {
			break
		}
		if !w.isPresent(l, child) {
			w.delete(l, lead, child)
		}
		l.cursor = w.doc.Node(child).After()
	}
	l.cursor = max(l.cursor, to)
}

// catchUpToEnd supplies the trivia before the origin's end tag, if the content has not brought them.
func (w *writer) catchUpToEnd(l *layout) {
	if !l.sameName || l.sawEnd || l.last == xmlbridge.EOF && len(w.trivia) == 0 {
		return
	}
	w.catchUp(l, l.origin.After())
	tail := w.doc.ChildrenFrom(l.origin)
	for child := range l.origin.Elements() {
		tail = child.After()
	}
	if end, isText := w.doc.Gap(l.origin.ID, tail); !isText && !w.isPresent(l, end-1) {
		waiting := len(w.trivia)
		w.lead(l, tail, end)
		w.holdClosing(l, l.origin.ID, waiting)
	}
}

// lookAhead bounds the search for the child that a new element stands for.
const lookAhead = 8

// align finds the child of the origin that a new element stands for, among those that were left
// out here: the one that its content comes from, or one of its name, or else the first.
func (w *writer) align(l *layout, e value.Value) {
	if !l.origin.Exists() {
		return
	}
	hint := cmp.Or(e.Origin(), contentParent(e))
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
		w.replace(l, lead, chosen)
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
