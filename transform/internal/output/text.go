package output

import (
	"bytes"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/respell"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A new text is written as an edit of a text of the input, its model: the one
// that it was computed from, or else the one in whose place it stands.

// A textWriter is the room that a writer needs for texts.
type textWriter struct {
	model  respell.Model
	edited []byte // the new texts that stand for the model of the layout under way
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
func (w *writer) textInPlace(l *layout) gap {
	switch {
	case l.replaced != 0:
	case l.origin.Exists():
		if g := w.textFrom(l.origin.ID, l.cursor); g.from != 0 && !w.isPresent(l, g.from) {
			return g
		}
	case l.replaces != 0 && l.last == xmlbridge.EOF && w.isChildless(w.doc.Node(l.replaces)):
		return w.textFrom(l.replaces, w.doc.ChildrenFrom(w.doc.Node(l.replaces)))
	}
	return gap{}
}

// edit takes a new text if it has a model, and reports whether it did.
// Adjacent new texts make one edit, which endEdit writes.
func (w *writer) edit(l *layout, leaf value.Value) bool {
	if id := leaf.Model(); l.model.from == 0 || id != 0 && id != l.model.from {
		model := w.gapAt(id)
		if model.from == 0 && l.model.from == 0 {
			model = w.textInPlace(l)
		}
		if model.from != 0 {
			w.beginEdit(l, model)
		}
	}
	if l.model.from == 0 {
		return false
	}
	w.texts.edited = append(w.texts.edited, leaf.Text()...)
	return true
}

// isEqualCopy reports whether a leaf is a text from elsewhere in the input that equals the one it replaces.
func (w *writer) isEqualCopy(l *layout, leaf value.Value, p value.Piece) bool {
	if !l.sameName || l.last != xmlbridge.EOF || p.From >= p.To {
		return false
	}
	n := w.doc.Node(p.From)
	if p.Kind != value.Run && p.Kind != value.Item || n.Kind() != xmlbridge.Text || n.After() != p.To || leaf.IsEmpty() {
		return false
	}
	return w.isChildless(l.origin) && l.origin.Text() == string(n.Value())
}

func (w *writer) beginEdit(l *layout, model gap) {
	w.endEdit(l)
	w.advance(l, value.Piece{Kind: value.Item, Parent: model.parent, From: model.from, To: model.to})
	l.follows = model.to
	if l.replaced != 0 {
		l.follows = w.doc.Node(l.replaced).After()
	}
	l.replaced, l.trim = 0, trimNothing
	w.flush(l, xmlbridge.Text, true)
	l.model, w.texts.edited = model, w.texts.edited[:0]
}

// endEdit writes the edited text under way, if there is one.
func (w *writer) endEdit(l *layout) {
	if l.model.from != 0 {
		w.writeEdit(l)
	}
}

func (w *writer) writeEdit(l *layout) {
	m := w.newModel(0)
	for n := w.doc.Node(l.model.from); n.ID < l.model.to; n.ID = n.After() {
		if n.Kind() == xmlbridge.Text {
			w.addText(m, n)
		} else if l.outline.markup != retype.NoMarkup && w.claimComment(n.ID, leftOver) {
			m.AddMarkup(w.markup(n))
		}
	}
	w.writeAfter(m, w.texts.edited)
	l.model = gap{}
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
	m.AddText(written, n.Value(), w.source(n) != nil)
}

// writeAfter writes a text in the spelling of a model.
func (w *writer) writeAfter(m *respell.Model, text []byte) {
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
		w.writeAfter(w.newModel(0), item.Text())
		return
	}
	for n := w.doc.Node(p.From); n.ID < p.To; n.ID = n.After() {
		written := w.source(n)
		switch {
		case n.Kind() != xmlbridge.Text:
			w.write(w.markup(n))
		case written != nil && len(w.lastText) == 0:
			w.write(written)
			w.lastText = written
		default:
			m := w.newModel(0)
			w.addText(m, n)
			w.writeAfter(m, n.Value())
		}
	}
}

// writeEditedAttribute is writeAttribute, but spells a new value after the attribute
// that it replaces, if old exists, or else after the one that it was computed from.
func (w *writer) writeEditedAttribute(l *layout, a *attribute, old xmlbridge.Node, quote byte) {
	content := a.item.Content()
	if id := content.Model(); !old.Exists() && id != 0 && w.doc.Node(id).Kind() == xmlbridge.Attribute {
		old = w.doc.Node(id)
	}
	text, isCopy := a.changed, false
	if text == nil {
		text, isCopy = content.Text(), content.Piece().Kind == value.AttributeValue
	}
	if !old.Exists() || old.Defaulted() || old.FromEntity() || isCopy && !bytes.Equal(text, old.Value()) {
		w.writeAttribute(l, a, quote)
		return
	}
	written := w.doc.Tree.Bytes(old.Span())[len(old.Symbol().Raw):]
	quote = written[len(written)-1]
	start := slices.Index(written, quote) + 1
	usable := w.source(old) != nil
	w.writeName(a.prefix, a.item.Name().Local)
	if usable && bytes.Equal(text, old.Value()) && (!old.UsesDTD() || w.readsAlike(l, a, attributePiece(old))) {
		w.write(written)
		return
	}
	m := w.newModel(quote)
	m.AddText(written[start:len(written)-1], old.Value(), usable)
	w.scratch = m.Append(append(w.scratch[:0], written[:start]...), text)
	w.scratch = append(w.scratch, quote)
	w.write(w.scratch)
}

func attributePiece(a xmlbridge.Node) value.Piece {
	return value.Piece{Kind: value.AttributeValue, Parent: a.Parent().ID, From: a.ID}
}

// takesAnyText reports whether a content has texts, and each takes every string.
func takesAnyText(t *retype.Term) bool {
	isNarrow := func(leaf *retype.Term) bool { return leaf.Op() == retype.OpText && !leaf.Text().AcceptsAll() }
	return t.HasText() && !slices.ContainsFunc(t.Leaves(), isNarrow)
}
