package output

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// An attribute is one on the tag under way.
type attribute struct {
	qualifiedText
	item    value.Value
	prefix  string
	written bool
}

// writeAttributes writes new declarations, then what the origin had in its order and layout, then new attributes.
func (w *writer) writeAttributes(f *frame) {
	t := &w.tag
	for _, d := range t.declarations {
		if d.node == 0 {
			w.write(oneSpace)
			w.writeDeclaration(d, w.usualQuote(f))
		}
	}
	lead, end := oneSpace, []byte(nil)
	if f.takesTags {
		lead, end = w.writeAsOrigin(f)
	}
	for i := range t.attributes {
		if a := &t.attributes[i]; !a.written {
			w.write(lead)
			w.writeAttribute(f, a, xmlbridge.Node{}, w.usualQuote(f))
		}
	}
	w.write(end)
}

// usualQuote returns the quote of the last attribute that is written on the origin's tag, or else the double one.
func (w *writer) usualQuote(f *frame) byte {
	quote := byte('"')
	if !f.takesTags || f.origin.FromEntity() {
		return quote
	}
	for _, a := range w.attributesAsWritten(f.origin) {
		if !a.Defaulted() {
			quote = w.doc.Tree.Source.Text[a.Span().End-1]
		}
	}
	return quote
}

// An oldAttribute is an attribute or declaration of the origin, and how it is written.
type oldAttribute struct {
	xmlbridge.Node
	lead     []byte
	quote    byte
	supplied bool // the DOCTYPE gave it, and will again
}

// writeAsOrigin writes the attributes and declarations that the origin has too. It returns the white space for
// further attributes, which get a line each if the last had one, and that before the tag's end.
func (w *writer) writeAsOrigin(f *frame) (lead, end []byte) {
	source, isWritten := w.doc.Tree.Source.Text, !f.origin.FromEntity()
	at, next := f.origin.Span().Start+len("<")+len(f.origin.Symbol().Raw), 0
	for _, n := range w.attributesAsWritten(f.origin) {
		old := oldAttribute{n, oneSpace, '"', n.Defaulted() && w.keepsDTD && w.spelledAs(f, f.origin)}
		if isWritten && !n.Defaulted() {
			old.lead, old.quote = f.shift.apply(source[at:n.Span().Start]), source[n.Span().End-1]
			at, lead = n.Span().End, old.lead
		}
		if _, declares := n.Symbol().Declares(); declares {
			w.writeDeclarationFor(old)
		} else {
			next = w.writeAttributeFor(f, old, next)
		}
	}
	if lineStart(lead) == nil {
		lead = oneSpace
	}
	if isWritten {
		end = f.shift.apply(source[at : at+bytes.IndexAny(source[at:], "/>")])
	}
	return lead, end
}

// attributesAsWritten returns the attributes and declarations of an element in the order of its tag, then the defaults.
func (w *writer) attributesAsWritten(element xmlbridge.Node) []xmlbridge.Node {
	start := func(a xmlbridge.Node) int {
		if a.Defaulted() {
			return math.MaxInt
		}
		return a.Span().Start
	}
	nodes := slices.AppendSeq(w.tag.nodes[:0], element.NamespaceAttrs())
	hasDeclarations := len(nodes) > 0
	w.tag.nodes = slices.AppendSeq(nodes, element.Attrs())
	if hasDeclarations {
		slices.SortStableFunc(w.tag.nodes, func(a, b xmlbridge.Node) int { return cmp.Compare(start(a), start(b)) })
	}
	return w.tag.nodes
}

// writeDeclarationFor writes what the tag has in place of a declaration of the origin, if anything.
func (w *writer) writeDeclarationFor(old oldAttribute) {
	for _, d := range w.tag.declarations {
		unchanged := d.space == string(old.Value())
		if d.node != old.ID || old.supplied && unchanged {
			continue
		}
		w.write(old.lead)
		if written := w.verbatim(old.Node); unchanged && len(written) > 0 {
			w.write(written)
		} else {
			w.writeDeclaration(d, old.quote)
		}
	}
}

// writeAttributeFor writes what the tag has in place of an attribute of the origin: that very one, one that stands
// for it, or one of its name. The search starts at next, where it ends at once if the order has not changed.
// It returns where to start the next.
func (w *writer) writeAttributeFor(f *frame, old oldAttribute, next int) int {
	for k := range w.tag.attributes {
		i := (next + k) % len(w.tag.attributes)
		a := &w.tag.attributes[i]
		same := a.item.Piece().From == old.ID
		if a.written || !same && a.item.Origin() != old.ID && a.item.Name() != old.Name() {
			continue
		}
		a.written = true
		unchanged := same && a.prefix == old.Symbol().Prefix && a.changed == nil
		if !old.supplied || !unchanged || w.mustSpell(f.origin, old.Node, f.typ) {
			w.write(old.lead)
			w.writeAttribute(f, a, old.Node, old.quote)
		}
		return i + 1
	}
	w.writeRenamed(f, old)
	return next
}

// writeRenamed writes, in place of an attribute that is gone, one with a new name that has its value from that.
func (w *writer) writeRenamed(f *frame, old oldAttribute) {
	for i := range w.tag.attributes {
		a := &w.tag.attributes[i]
		isNew := !a.written && a.item.Origin() == 0
		if isNew && a.item.Content().Model() == old.ID && !f.origin.AttrNode(a.item.Name()).Exists() {
			a.written = true
			w.write(old.lead)
			w.writeAttribute(f, a, old.Node, old.quote)
			return
		}
	}
}

// writeAttribute writes an attribute. Its value is spelt as an edit of old, which it replaces, or if there is none
// of the attribute that it was computed from. But a copy of another value brings its own spelling.
func (w *writer) writeAttribute(f *frame, a *attribute, old xmlbridge.Node, quote byte) {
	content := a.item.Content()
	source := w.doc.Node(cmp.Or(a.item.Piece().From, content.Model()))
	if !old.Exists() && source.ID != 0 && source.Kind() == xmlbridge.Attribute {
		old = source
	}
	text, isCopy := a.changed, false
	if text == nil {
		text, isCopy = content.Text(), content.Piece().Kind == value.AttributeValue
	}
	isWritten := old.Exists() && !old.Defaulted() && !old.FromEntity()
	w.writeName(a.prefix, a.item.Name().Local)
	switch {
	case isWritten && bytes.Equal(text, old.Value()) && w.readsAlike(f, a, old):
		w.write(w.verbatim(old)[len(old.Symbol().Raw):])
	case isWritten && (!isCopy || bytes.Equal(text, old.Value())):
		w.writeEditedValue(old, text)
	case a.changed == nil && (isCopy || a.item.Piece().Kind == value.Item) && w.readsAlike(f, a, source):
		w.write(w.verbatim(source)[len(source.Symbol().Raw):])
	default:
		w.writeValue(text, quote)
	}
}

func (w *writer) writeEditedValue(old xmlbridge.Node, text []byte) {
	written := w.doc.Tree.Bytes(old.Span())[len(old.Symbol().Raw):]
	quote := written[len(written)-1]
	start := bytes.IndexByte(written, quote) + 1
	m := w.newModel(quote)
	m.AddText(written[start:len(written)-1], old.Value(), w.verbatim(old) != nil)
	w.scratch = m.Append(append(w.scratch[:0], written[:start]...), text)
	w.scratch = append(w.scratch, quote)
	w.write(w.scratch)
}

func (w *writer) writeDeclaration(d declaration, quote byte) {
	if d.prefix == "" {
		w.writeString("xmlns")
	} else {
		w.writeName("xmlns", d.prefix)
	}
	w.writeValue([]byte(d.space), quote)
}

// writeValue writes all of an attribute that follows its name.
func (w *writer) writeValue(text []byte, quote byte) {
	w.scratch = xmlbridge.AppendAttrValue(append(w.scratch[:0], '=', quote), text, quote)
	w.scratch = append(w.scratch, quote)
	w.write(w.scratch)
}
