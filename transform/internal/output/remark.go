package output

import (
	"bytes"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A remark is the comments between a tag and the end of its line:
//
//	<module>core</module> <!-- the library -->
//
// Values hold it as the start of the next element's lead, but it belongs to the element of the tag.
// So a lead is written without it, and the element, or whatever replaces that, brings it along.

// remarkEnd returns the ID after the remark with which a gap of parent begins. That is from if there is none.
func remarkEnd(doc *value.Document, parent, from xmlbridge.NodeID) xmlbridge.NodeID {
	end, limit := from, doc.Node(parent).After()
	for n := doc.Node(from); n.ID < limit && !n.FromEntity(); n.ID = n.After() {
		switch kind := n.Kind(); {
		case kind == xmlbridge.Comment:
			end = n.After()
		case kind != xmlbridge.Text || !n.IsSpace():
			return from
		case end == from && n.After() < limit && doc.Node(n.After()).Kind() != xmlbridge.Comment:
			return from // as nearly always
		case bytes.IndexByte(n.Value(), '\n') >= 0:
			if _, isText := doc.Gap(parent, from); isText {
				return from
			}
			return end
		}
	}
	return from
}

// remarkOf returns the remark that follows an element of the input, which may be empty.
func remarkOf(doc *value.Document, element xmlbridge.NodeID) gap {
	n := doc.Node(element)
	if n == doc.Tree.Root() {
		return gap{}
	}
	parent := n.Parent().ID
	return gap{parent, n.After(), remarkEnd(doc, parent, n.After())}
}

// remarkAt returns the remark with which a gap begins, which may be empty.
func (p *Printer) remarkAt(parent, from xmlbridge.NodeID) gap {
	if !p.hasComments {
		return gap{parent, from, from}
	}
	return gap{parent, from, remarkEnd(p.doc, parent, from)}
}

// queueRemarkOf queues the remark of an element of the input, unless that is 0.
func (w *writer) queueRemarkOf(f *frame, element xmlbridge.NodeID, claim rank) {
	if element != 0 {
		w.queueRemark(f, remarkOf(w.doc, element), claim)
	}
}

// An owedRemark is that of a replaced element. It waits until the replacement has been written.
type owedRemark struct {
	element xmlbridge.NodeID
	claim   rank
}

func (w *writer) queueOwed(f *frame) {
	for len(f.owed) > 0 {
		last := f.owed[len(f.owed)-1]
		f.owed = f.owed[:len(f.owed)-1]
		w.queueRemarkOf(f, last.element, last.claim)
	}
}

// queueRemark queues a remark to stand at the end of the line, unless it is written elsewhere.
func (w *writer) queueRemark(f *frame, remark gap, claim rank) {
	if remark.from == remark.to || w.followsStub(remark.from) {
		return
	}
	var space []byte
	for n := w.doc.Node(remark.from); n.ID < remark.to; n.ID = n.After() {
		switch {
		case n.Kind() == xmlbridge.Text:
			space = w.spaceOf(f, n)
		case w.claimComment(n.ID, claim):
			if len(space) > 0 {
				w.trivia = append(w.trivia, triviaNode{bytes: space, isSpace: true, isRemark: true})
			}
			w.trivia, space = append(w.trivia, triviaNode{bytes: w.markup(n), isRemark: true}), nil
		}
	}
}

// queueOrphan queues a remark whose tag is gone, on a line of its own, and reports whether it is written here.
func (w *writer) queueOrphan(f *frame, remark gap) (won bool) {
	for n := w.doc.Node(remark.from); n.ID < remark.to; n.ID = n.After() {
		if n.Kind() == xmlbridge.Text || !w.claimComment(n.ID, leftOver) {
			continue
		}
		if last := len(w.trivia) - 1; f.indent != nil && (last < 0 || !w.trivia[last].isSpace) {
			w.trivia = append(w.trivia, triviaNode{bytes: f.indent, isSpace: true})
		}
		w.trivia, f.trim, won = append(w.trivia, triviaNode{bytes: w.markup(n)}), trimNothing, true
	}
	return won
}

// queueOpeningRemark queues the remark on the start tag of the origin.
func (w *writer) queueOpeningRemark(f *frame) {
	if !f.origin.Exists() {
		return
	}
	claim := leftOver
	if f.element.Origin() != 0 {
		claim = copied
	}
	w.queueRemark(f, w.remarkAt(f.origin.ID, f.first), claim)
}
