package output

import (
	"cmp"
	"math"
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A startTag is the start tag under way. Its slices are used again for the next.
type startTag struct {
	prefix       string
	declarations []declaration
	used         []string // the prefixes whose meaning is settled
	attributes   []attribute
	texts        []qualifiedText // all those among the children, or none
	nodes        []xmlbridge.Node
}

type attribute struct {
	qualifiedText
	item    value.Value
	prefix  string
	written bool
}

// copyStartTag is startTag for an element of the input whose tag can be copied. It reports whether it could.
func (w *writer) copyStartTag(l *layout) bool {
	if !l.element.KeepsTag() || len(l.outline.qnames) > 0 || w.source(l.origin) == nil {
		return false
	}
	// Under a DTD's spelling, the tag may have to bind a prefix for new elements below it.
	if w.options.Spelling != nil || !w.keepsTag(l.origin, l.outline) || len(w.inherited(l.element, l.outline)) > 0 {
		return false
	}
	first := l.origin.FirstChild()
	if !first.Exists() || first.FromEntity() {
		return false
	}
	w.write(w.doc.Tree.Bytes(xmlbridge.Span{Start: l.origin.Span().Start, End: first.Span().Start - len(">")}))
	for a := range l.origin.NamespaceAttrs() {
		prefix, _ := a.Symbol().Declares()
		w.bind(prefix, string(a.Value()))
	}
	w.tagOpen = true
	return true
}

func (w *writer) bind(prefix, space string) {
	if w.scope.lookup(prefix) != space {
		w.scope = &binding{prefix, space, w.scope}
	}
}

// startTag writes a start tag but for its last ">". It returns the element's
// prefix, and the children to write in place of its own if prefixes in their texts had to change.
func (w *writer) startTag(l *layout) (prefix string, content value.Value) {
	t := &w.tag
	w.planTag(l)
	w.writeString("<")
	w.writeName(t.prefix, l.element.Name().Local)
	w.writeAttributes(l)
	for _, d := range t.declarations {
		w.bind(d.prefix, d.space)
	}
	w.tagOpen = true
	return t.prefix, t.changedContent(l.element)
}

// planTag settles the attributes, prefixes and declarations of the tag under way.
func (w *writer) planTag(l *layout) {
	w.gatherDeclarations(l)
	t, e, o := &w.tag, l.element, l.outline
	t.attributes = t.attributes[:0]
	for a := range e.ElementAttributes().Items {
		text := qualifiedText{text: a.Content()}
		text.by = qnameTypeOf(o, a.Name(), text.text)
		t.attributes = append(t.attributes, attribute{item: a, qualifiedText: text})
	}
	w.addHiddenDefaults(l)
	t.texts = t.texts[:0]
	if tag := w.options.Spelling.tag(e.Name(), o); tag != nil {
		w.spellAsDeclared(l, tag)
	} else {
		t.texts = appendQualifiedTexts(t.texts, e, o)
		w.choosePrefixes(l)
	}
	w.followDefaultBindings(l)
}

// choosePrefixes gives each name on the tag under way the prefix that it had, where it can.
func (w *writer) choosePrefixes(l *layout) {
	t := &w.tag
	w.reservePrefixes(l.element.Name())
	t.prefix = w.elementPrefix(l)
	for i := range t.attributes {
		a := &t.attributes[i]
		copied := a.item.Piece().Kind == value.Item
		a.prefix = w.prefixFor(a.item.Name().Space, a.item.Prefix(), usage{attribute: true, copied: copied})
	}
	for q := range t.qualifiedTexts {
		w.requalify(q)
	}
}

// gatherDeclarations starts the tag with the declarations of its origin.
func (w *writer) gatherDeclarations(l *layout) {
	t, e := &w.tag, l.element
	t.declarations, t.used = t.declarations[:0], t.used[:0]
	if !l.takesTags {
		return
	}
	for a := range l.origin.NamespaceAttrs() {
		prefix, _ := a.Symbol().Declares()
		if space := value.MoveSpace(e.Moves(), string(a.Value())); space != "" || prefix == "" && (len(a.Value()) == 0 || w.scope.lookup("") != "") {
			t.declarations = append(t.declarations, declaration{prefix, space, a.ID})
		}
	}
	if e.Piece().Kind == value.Item {
		for _, b := range w.inherited(e, l.outline) {
			t.declarations = append(t.declarations, declaration{prefix: b.prefix, space: b.space})
		}
	}
}

func (w *writer) elementPrefix(l *layout) string {
	e := l.element
	if l.takesTags && (e.Origin() != 0 || l.origin.Name().Space == e.Name().Space) {
		return w.prefixFor(e.Name().Space, l.origin.Symbol().Prefix, usage{copied: e.Origin() != 0})
	}
	return w.prefixFor(e.Name().Space, e.Prefix(), usage{})
}

// writeAttributes writes new declarations, then what the origin had in its order and layout, then new attributes.
func (w *writer) writeAttributes(l *layout) {
	t := &w.tag
	for _, d := range t.declarations {
		if d.node == 0 {
			w.writeString(" ")
			w.writeDeclaration(d, '"')
		}
	}
	lead, end := oneSpace, []byte(nil)
	if l.takesTags {
		lead, end = w.writeAsOrigin(l)
	}
	for i := range t.attributes {
		if a := &t.attributes[i]; !a.written {
			w.write(lead)
			w.writeEditedAttribute(l, a, xmlbridge.Node{}, '"')
		}
	}
	w.write(end)
}

// writeAsOrigin writes the attributes and declarations that the origin has too.
// It returns the white space for further attributes, and that before the tag's end.
func (w *writer) writeAsOrigin(l *layout) (lead, end []byte) {
	origin, source := l.origin, w.doc.Tree.Source.Text
	lead = oneSpace
	at := origin.Span().Start + len("<") + len(origin.Symbol().Raw)
	next := 0
	for _, a := range w.attributesAsWritten(origin) {
		space, quote := oneSpace, byte('"')
		if !a.Defaulted() && !origin.FromEntity() {
			space, quote, at = source[at:a.Span().Start], source[a.Span().End-1], a.Span().End
			if lead = oneSpace; lineStart(space) != nil {
				lead = space
			}
		}
		next = w.writeLike(l, a, space, quote, next)
	}
	if origin.FromEntity() {
		return lead, nil
	}
	stop := at
	for source[stop] != '>' && source[stop] != '/' {
		stop++
	}
	return lead, source[at:stop]
}

// attributesAsWritten returns the attributes and declarations of an element in their order in its tag, and then the defaults.
func (w *writer) attributesAsWritten(element xmlbridge.Node) []xmlbridge.Node {
	nodes := slices.AppendSeq(w.tag.nodes[:0], element.NamespaceAttrs())
	declarations := len(nodes)
	if nodes = slices.AppendSeq(nodes, element.Attrs()); declarations > 0 {
		start := func(a xmlbridge.Node) int {
			if a.Defaulted() {
				return math.MaxInt
			}
			return a.Span().Start
		}
		slices.SortStableFunc(nodes, func(a, b xmlbridge.Node) int { return cmp.Compare(start(a), start(b)) })
	}
	w.tag.nodes = nodes
	return nodes
}

// writeLike writes what the tag has in place of an attribute or declaration of the origin.
// The search among the attributes starts at next, where it is found if their order has not changed.
func (w *writer) writeLike(l *layout, old xmlbridge.Node, space []byte, quote byte, next int) int {
	t := &w.tag
	supplied := old.Defaulted() && w.keepsDTD && w.spelledAs(l, l.origin)
	if _, declares := old.Symbol().Declares(); declares {
		i := slices.IndexFunc(t.declarations, func(d declaration) bool { return d.node == old.ID })
		if unchanged := i >= 0 && t.declarations[i].space == string(old.Value()); i >= 0 && (!supplied || !unchanged) {
			w.write(space)
			if written := w.source(old); unchanged && len(written) > 0 {
				w.write(written)
			} else {
				w.writeDeclaration(t.declarations[i], quote)
			}
		}
		return next
	}
	for k := range t.attributes {
		i := (next + k) % len(t.attributes)
		a := &t.attributes[i]
		same := a.item.Piece().Kind == value.Item && a.item.Piece().From == old.ID
		if !a.written && (same || a.item.Name() == old.Name()) {
			a.written = true
			unchanged := same && a.prefix == old.Symbol().Prefix && a.changed == nil
			if !supplied || !unchanged || w.mustSpell(l.origin, old, l.outline) {
				w.write(space)
				w.writeEditedAttribute(l, a, old, quote)
			}
			return i + 1
		}
	}
	return next
}

func (w *writer) writeDeclaration(d declaration, quote byte) {
	if d.prefix == "" {
		w.writePair("", "xmlns", []byte(d.space), quote)
	} else {
		w.writePair("xmlns", d.prefix, []byte(d.space), quote)
	}
}

// writeAttribute copies what it can: the whole attribute, or its quoted value.
func (w *writer) writeAttribute(l *layout, a *attribute, quote byte) {
	text := a.item.Content()
	p := text.Piece()
	if a.item.Piece().Kind == value.Item {
		p = value.Piece{Kind: value.AttributeValue, Parent: a.item.Piece().Parent, From: a.item.Piece().From}
	}
	var written []byte
	if p.Kind == value.AttributeValue && a.changed == nil && w.readsAlike(l, a, p) {
		written = w.source(w.doc.Node(p.From))
	}
	switch {
	case len(written) > 0:
		w.writeName(a.prefix, a.item.Name().Local)
		w.write(written[len(w.doc.Node(p.From).Symbol().Raw):])
	case a.changed != nil:
		w.writePair(a.prefix, a.item.Name().Local, a.changed, quote)
	default:
		w.writePair(a.prefix, a.item.Name().Local, text.Text(), quote)
	}
}

func (w *writer) writePair(prefix, local string, text []byte, quote byte) {
	w.writeName(prefix, local)
	w.scratch = append(xmlbridge.AppendAttrValue(append(w.scratch[:0], '=', quote), text, quote), quote)
	w.write(w.scratch)
}
