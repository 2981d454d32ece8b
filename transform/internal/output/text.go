package output

import (
	"bytes"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/respell"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A new text is written as an edit of a text of the input, its model: the one
// that it was computed from, or else the one in whose place it stands. So a
// CDATA section, a reference or a comment within it stays; see package respell.

// A textWriter is the room that a writer needs for texts.
type textWriter struct {
	model  respell.Model
	edited []byte // the new texts that stand for the model of the frame under way
	bytes  []byte // of the last text
}

// A gap is the nodes between two tags of the input. The zero gap is none.
type gap struct{ parent, from, to xmlbridge.NodeID }

// gapAt returns the gap that begins at a node, unless that is 0 or an attribute.
func (w *writer) gapAt(id xmlbridge.NodeID) gap {
	n := w.doc.Node(id)
	if id == 0 || n.Kind() == xmlbridge.Attribute {
		return gap{}
	}
	return w.textFrom(n.Parent().ID, id)
}

// textFrom returns the gap that begins at a child of parent, if that is a text item.
func (w *writer) textFrom(parent, from xmlbridge.NodeID) gap {
	if to, isText := w.doc.Gap(parent, from); isText {
		return gap{parent, from, to}
	}
	return gap{}
}

// isChildless reports whether an element of the input holds no element.
func (w *writer) isChildless(n xmlbridge.Node) bool {
	end, _ := w.doc.Gap(n.ID, w.doc.ChildrenFrom(n))
	return end == n.After()
}

// textInPlace returns the text of the input in whose place the next item stands, if that was left out.
func (w *writer) textInPlace(f *frame) gap {
	switch {
	case f.replaced != 0:
	case f.origin.Exists():
		if g := w.textFrom(f.origin.ID, f.cursor); g.from != 0 && !w.isPresent(f, g.from) {
			return g
		}
	case f.replaces != 0 && f.last == xmlbridge.EOF && w.isChildless(w.doc.Node(f.replaces)):
		return w.textFrom(f.replaces, w.doc.ChildrenFrom(w.doc.Node(f.replaces)))
	}
	return gap{}
}

// takeAsEdit takes a leaf if it is a new text that has a model, and reports whether it did.
// Adjacent new texts make one edit, which endEdit writes, unless one has a model of its own.
func (w *writer) takeAsEdit(f *frame, leaf value.Value, p value.Piece) bool {
	if p.IsContent() && p.Parent != f.origin.ID && w.isEqualCopy(f, leaf, p) {
		leaf = value.Text(leaf.Joined())
	} else if p.IsContent() || leaf.Kind() != xmlbridge.Text {
		return false
	}
	model := w.gapAt(leaf.Model())
	if model.from == 0 && f.edited.from == 0 {
		model = w.textInPlace(f)
	}
	if model.from != 0 && model.from != f.edited.from {
		w.beginEdit(f, model)
	}
	if f.edited.from == 0 {
		return false
	}
	w.texts.edited = append(w.texts.edited, leaf.Text()...)
	return true
}

// isEqualCopy reports whether a leaf is a text from elsewhere in the input that equals the one it replaces.
// It is then written as a new text would be, which changes no byte.
func (w *writer) isEqualCopy(f *frame, leaf value.Value, p value.Piece) bool {
	if !f.sameName || f.last != xmlbridge.EOF || !leaf.First().IsText() {
		return false
	}
	n := w.doc.Node(p.From)
	return n.After() == p.To && w.isChildless(f.origin) && f.origin.Text() == string(n.Value())
}

func (w *writer) beginEdit(f *frame, model gap) {
	w.endEdit(f)
	w.advance(f, value.Piece{Kind: value.Item, Parent: model.parent, From: model.from, To: model.to})
	w.moveOn(f, model.to)
	w.flushTrivia(f, xmlbridge.Text, true)
	f.edited, w.texts.edited = model, w.texts.edited[:0]
}

// endEdit writes the edited text under way, if there is one.
func (w *writer) endEdit(f *frame) {
	if f.edited.from == 0 {
		return
	}
	m := w.newModel(0)
	for n := w.doc.Node(f.edited.from); n.ID < f.edited.to; n.ID = n.After() {
		if n.Kind() == xmlbridge.Text {
			w.addText(m, n)
		} else if f.typ.markup != retype.NoMarkup && w.claimComment(n.ID, leftOver) {
			m.AddMarkup(w.markup(n))
		}
	}
	w.writeSpeltLike(m, w.texts.edited)
	f.edited = gap{}
	w.queueOwed(f)
}

// newModel returns an empty model for element content, or for an attribute value in some quotes.
func (w *writer) newModel(quote byte) *respell.Model {
	var dtd *xmlbridge.DTD
	if doctype := w.doc.Tree.Prolog.Doctype; doctype != nil {
		dtd = doctype.DTD
	}
	w.texts.model.Reset(respell.Setting{Quote: quote, Newline: w.newline, DTD: dtd})
	return &w.texts.model
}

func (w *writer) addText(m *respell.Model, n xmlbridge.Node) {
	var written []byte
	if !n.FromEntity() {
		written = w.doc.Tree.Bytes(n.Span())
	}
	m.AddText(written, n.Value(), w.verbatim(n) != nil)
}

// writeSpeltLike writes a text in the spelling of a model. The model is told how the last text ended, since
// two that are right on their own can meet in "]]>", which is not well-formed, or in CR LF, which is one line end.
func (w *writer) writeSpeltLike(m *respell.Model, text []byte) {
	before := ""
	if bytes.HasSuffix(w.lastText, []byte("]")) {
		before = "]]"
	} else if bytes.HasSuffix(w.lastText, []byte("\r")) {
		before = "\r"
	}
	w.texts.bytes = m.Append(append(w.texts.bytes[:0], before...), text)
	w.write(w.texts.bytes[len(before):])
	w.lastText = w.texts.bytes
}

// text writes a text item that is no edit, as the input has it if it can.
func (w *writer) text(item value.Value) {
	p := item.Piece()
	if p.Kind != value.Item {
		w.writeSpeltLike(w.newModel(0), item.Text())
		return
	}
	for n := w.doc.Node(p.From); n.ID < p.To; n.ID = n.After() {
		written := w.verbatim(n)
		switch {
		case n.Kind() != xmlbridge.Text:
			w.write(w.markup(n))
		case written != nil && len(w.lastText) == 0:
			w.write(written)
			w.lastText = written
		default:
			m := w.newModel(0)
			w.addText(m, n)
			w.writeSpeltLike(m, n.Value())
		}
	}
}
