package output

import (
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A start tag is planned in full before any of it is written, since its last
// value may need a prefix declared, or rule out the one that its name had.

// A startTag is the start tag under way. Its slices are used again for the next.
type startTag struct {
	prefix       string
	declarations []declaration
	used         []string // the prefixes whose meaning is settled
	attributes   []attribute
	texts        []qualifiedText // all those among the children, or none
	nodes        []xmlbridge.Node
}

// copyStartTag is startTag for an element of the input whose tag can be copied. It reports whether it could.
func (w *writer) copyStartTag(f *frame) bool {
	// Under a DTD's spelling, the tag may have to bind a prefix for new elements below it.
	if !f.element.KeepsTag() || len(f.typ.qnames) > 0 || w.options.Spelling != nil || w.verbatim(f.origin) == nil {
		return false
	}
	if f.shift != nil || f.depth == 1 && len(w.options.Prefixed) > 0 {
		return false // its lines may move, or it may get declarations
	}
	first := w.doc.Node(f.first) // which begins where the tag ends
	hasTagEnd := f.first < f.origin.After() && !first.FromEntity()
	if !hasTagEnd || !w.keepsTag(f.origin, f.typ) || len(w.inherited(f.element, f.typ)) > 0 {
		return false
	}
	w.write(w.doc.Tree.Source.Text[f.origin.Span().Start : first.Span().Start-len(">")])
	w.tagOpen = true
	if !w.hasNamespaces && !w.writesDTD {
		return true
	}
	for a := range f.origin.NamespaceAttrs() {
		prefix, _ := a.Symbol().Declares()
		w.bind(prefix, string(a.Value()))
	}
	return true
}

// startTag writes a start tag but for its last ">". It returns the
// element's prefix, and the element with the prefixes in its texts as they are now bound.
func (w *writer) startTag(f *frame) (prefix string, e value.Value) {
	t := &w.tag
	w.planTag(f)
	w.writeString("<")
	w.writeName(t.prefix, f.element.Name().Local)
	w.writeAttributes(f)
	for _, d := range t.declarations {
		w.bind(d.prefix, d.space)
	}
	w.tagOpen = true
	return t.prefix, t.withChangedTexts(f.element)
}

// planTag settles the attributes, prefixes and declarations of the tag under way.
func (w *writer) planTag(f *frame) {
	t, e := &w.tag, f.element
	t.declarations, t.used, t.attributes, t.texts = t.declarations[:0], t.used[:0], t.attributes[:0], t.texts[:0]
	if f.takesTags {
		w.keepDeclarations(f)
	}
	for a := range e.ElementAttributes().Items {
		t.attributes = append(t.attributes, attribute{item: a, qualifiedText: qualify(f.typ, a.Name(), a.Content())})
	}
	w.addHiddenDefaults(f)
	if declared := w.options.Spelling.tag(e.Name(), f.typ); declared != nil {
		w.spellAsDeclared(f, declared)
	} else {
		t.texts = appendQualifiedTexts(t.texts, e, f.typ)
		w.choosePrefixes(f)
		if f.depth == 1 && !w.underDTD && !w.collapsesEmpty {
			w.declareSharedPrefixes(e)
		}
	}
	w.followDefaultBindings(f)
}

// keepDeclarations starts the tag with the declarations of its origin, and those that it relied on from above.
func (w *writer) keepDeclarations(f *frame) {
	t, e := &w.tag, f.element
	for a := range f.origin.NamespaceAttrs() {
		prefix, _ := a.Symbol().Declares()
		space := value.MoveSpace(e.Moves(), string(a.Value()))
		// No prefix can stand for no namespace. xmlns="" can, and stays if it was written so or is needed.
		undeclares := prefix == "" && (len(a.Value()) == 0 || w.scope.lookup("") != "")
		if space != "" || undeclares {
			t.declarations = append(t.declarations, declaration{prefix, space, a.ID})
		}
	}
	if e.Piece().Kind == value.Item {
		for _, b := range w.inherited(e, f.typ) {
			t.declare(b.prefix, b.space)
		}
	}
}

// choosePrefixes gives each name on the tag under way the prefix that it had, where it can.
// Those with the least choice go first: some names in values, the element, the attributes, the other names in values.
func (w *writer) choosePrefixes(f *frame) {
	t, e := &w.tag, f.element
	w.reservePrefixes(e.Name())
	preferred, isCopy := e.Prefix(), e.Origin() != 0
	if isCopy || f.takesTags && f.origin.Name().Space == e.Name().Space {
		preferred = f.origin.Symbol().Prefix
	}
	t.prefix = w.prefixFor(e.Name().Space, preferred, usage{insists: isCopy})
	for i := range t.attributes {
		a := &t.attributes[i]
		use := usage{attribute: true, insists: a.item.Piece().Kind == value.Item}
		a.prefix = w.prefixFor(a.item.Name().Space, a.item.Prefix(), use)
	}
	for q := range t.qualifiedTexts {
		q.changed = q.respelt(w.prefixInText)
	}
}
