package output

import (
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// beginLayout settles where an element may hold white space. Under Any that is only among elements alone.
// Mixed content reads it as text, so there only an element that had it in the input keeps it.
func (w *writer) beginLayout(f, parent *frame) {
	e, typ := f.element, f.typ
	f.ownLine, f.allowsSpace = parent.line, typ.elementContent
	f.allowsBlank = typ.skipsBlankIfNil || typ.skipsBlank && e.Attribute(xsiNil).IsEmpty()
	switch {
	case typ.elementContent && (typ.isAny || parent.reindents):
		w.settleMix(f)
		f.reindents = parent.reindents && f.allowsSpace
	case typ.mixed && f.takesTags:
		w.settleMix(f)
		f.allowsBlank = f.allowsBlank || w.isChildless(f.origin)
	}
	f.preserves = parent.preserves
	if (typ.elementContent || typ.mixed) && (w.hasXMLSpace || !e.KeepsTag()) {
		f.preserves = preservesSpace(e, parent.preserves)
	}
	f.reindents = f.reindents && !f.preserves
	f.tidy = w.tidies && typ.elementContent && f.allowsSpace && !f.preserves && !f.amongTexts
	if f.origin.Exists() && f.allowsSpace {
		f.indent = f.indented(lineStart(w.opening(f.origin.ID, f.first)), f.origin.ID)
	}
	if f.tidy && f.indent == nil && w.opensUp(f) {
		f.indent, f.opens = w.deeper(parent), true
	}
}

// A mix is the kinds of children that an element has.
type mix struct {
	elements, texts bool
	blanks          bool // texts that are only the lines of an element of the input with nothing in it
}

func (w *writer) mixOf(e value.Value) (m mix) {
	for leaf := range e.ContentLeaves {
		for item := range leaf.Items {
			switch {
			case item.Kind() != xmlbridge.Text:
				m.elements = true
			case w.isBlankContent(item):
				m.blanks = true
			default:
				m.texts = true
			}
			if m.texts && m.elements {
				return m
			}
		}
	}
	return m
}

func (w *writer) isBlankContent(text value.Value) bool {
	p := text.Piece()
	if !w.tidies || p.Kind != value.Item {
		return false
	}
	parent := w.doc.Node(p.Parent)
	isWhole := p.To == parent.After() && p.From == w.doc.ChildrenFrom(parent)
	return isWhole && lineStart(text.Text()) != nil && len(value.TrimSpace(text.Text())) == 0
}

// settleMix decides on white space in an element where it is trivia only among elements alone.
//
// Under Any, the lines of <a>⏎</a> are a text, but are trivia again once it gets a child. And an
// edit, which has no type to keep to, leaves the lines of other children alone when it makes one a text.
func (w *writer) settleMix(f *frame) {
	m := w.mixOf(f.element)
	w.checkMix(f, m)
	f.absorbsBlanks = m.blanks && m.elements && !m.texts && f.typ.isAny
	if m.texts && m.elements && w.options.Edits && f.origin.Exists() {
		f.amongTexts = w.opening(f.origin.ID, f.first) != nil
	}
	f.allowsSpace = !m.texts && !m.blanks || f.absorbsBlanks || f.amongTexts
}

var xmlSpace = xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: "space"}

// preservesSpace reports whether xml:space is "preserve" in an element, given whether it is in its parent.
func preservesSpace(e value.Value, inherited bool) bool {
	attributes := e.ElementAttributes()
	for a, next, ok := attributes.Next(0); ok; a, next, ok = attributes.Next(next) {
		if a.Name() == xmlSpace {
			return string(a.Content().Joined()) == "preserve"
		}
	}
	return inherited
}
