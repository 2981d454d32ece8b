package output

import (
	"slices"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A DOCTYPE changes how tags are read: by an element's name as it is spelt, it adds attributes, binds
// prefixes and collapses spaces (XML 1.0, 3.3). This file keeps the writer in step with such a reader
// where the input's DOCTYPE is kept, and makes up for the DOCTYPE where it is not.

// declarationOf returns the declaration of an attribute of an element of the input, or nil.
func (w *writer) declarationOf(element, a xmlbridge.Node) *xmlbridge.AttrDecl {
	return attlist.Find(w.doc.Tree.Prolog.Doctype.DTD, element.Symbol().Raw, a.Symbol().Raw)
}

// spelledAs reports whether the tag under way has the same spelling as an element of the input.
func (w *writer) spelledAs(f *frame, element xmlbridge.Node) bool {
	return element.Symbol().Prefix == w.tag.prefix && element.Symbol().Local == f.element.Name().Local
}

// followDefaultBindings accounts for the prefixes that the kept DOCTYPE binds on the tag under way.
// One that the tag needs otherwise is declared, and the others hold for what the element contains.
func (w *writer) followDefaultBindings(f *frame) {
	if !w.writesDTD {
		return
	}
	t := &w.tag
	for _, a := range attlist.Of(w.doc.Tree.Prolog.Doctype.DTD, value.Qualified(t.prefix, f.element.Name().Local)) {
		prefix, declares := xmlname.Declares(a.Name)
		switch {
		case !declares || !attlist.HasDefault(a) || t.declared(prefix) >= 0 || w.bound(prefix) == a.Default:
		case slices.Contains(t.used, prefix):
			t.declare(prefix, w.bound(prefix))
		case !w.keepsDTD: // a reader may or may not see the default, so make it certain
			t.declare(prefix, a.Default)
		default:
			w.bind(prefix, a.Default)
		}
	}
}

// mustSpell reports whether a default of the input has to be written although the DOCTYPE is kept.
// A reader need not fetch declarations from another file, so validity may not rest on them.
func (w *writer) mustSpell(element, a xmlbridge.Node, typ *elementType) bool {
	if !a.Defaulted() || !w.doc.ShowsDefault(element, a) || typ.isFree(a.Name(), a.Value()) {
		return false
	}
	return w.declarationOf(element, a).Place.Position().File != w.doc.Tree.Source.Name
}

// addHiddenDefaults gives the tag under way the attributes that its origin had from a DOCTYPE which is
// now gone. The program never saw them, so the proof does not cover them: each is added only if it is free.
func (w *writer) addHiddenDefaults(f *frame) {
	e := f.element
	if !w.spellsDefaults || e.Origin() == 0 || !f.origin.UsesDTD() {
		return
	}
	for a := range f.origin.Attrs() {
		if !a.Defaulted() || w.doc.ShowsDefault(f.origin, a) {
			continue
		}
		name := a.Name()
		if name.Space != "" {
			name.Space = value.MoveSpace(e.Moves(), name.Space)
		}
		taken := slices.ContainsFunc(w.tag.attributes, func(b attribute) bool { return b.item.Name() == name })
		if !taken && f.typ.isFree(name, a.Value()) {
			item := value.Attribute(&value.Label{Name: name, Prefix: a.Symbol().Prefix}, value.Text(a.Value()))
			w.tag.attributes = append(w.tag.attributes, attribute{item: item.Attributes().First()})
		}
	}
}

// isFree reports whether an attribute can be added or left out, whichever content the element has.
func (t *elementType) isFree(name xmlbridge.Name, text []byte) bool {
	return !t.some(func(c *retype.Content) bool { return !IsFree(t.table.store, c, name, text) })
}

// IsFree reports whether a content takes an attribute, or its absence, whatever else it holds: a factor of
// it is `@a[T]?` or `@<class>[T]*`. A text that refers to the document, as an ID or a QName does, is never free.
func IsFree(s *retype.Store, c *retype.Content, name xmlbridge.Name, text []byte) bool {
	fits := func(a *retype.Term) bool {
		named := a.Op() == retype.OpAttribute && a.Names().Contains(name)
		return named && a.Text().Roles() == 0 && a.Text().Accepts(text, nil)
	}
	factors, _ := s.Factor(c.Type)
	for _, factor := range factors {
		leaves := factor.Leaves()
		if !factor.Nullable() || !slices.ContainsFunc(leaves, fits) {
			continue
		}
		if _, isSingle := leaves[0].Names().Single(); isSingle && len(leaves) == 1 {
			return true
		}
		if _, most := factor.Bounds(); factor.Op() == retype.OpRepeat && most == retype.Unbounded {
			return slices.ContainsFunc(factor.Parts()[0].Alternatives(), fits)
		}
	}
	return false
}

// readsAlike reports whether the bytes of an attribute of the input give its value on the tag under way.
// They may not if the DOCTYPE collapsed its spaces, which it does for one name on one element.
func (w *writer) readsAlike(f *frame, a *attribute, old xmlbridge.Node) bool {
	if len(w.verbatim(old)) == 0 {
		return false
	}
	if !old.UsesDTD() {
		return true
	}
	owner := old.Parent()
	decl := w.declarationOf(owner, old)
	collapses := decl != nil && decl.Type != xmlbridge.AttrCDATA
	return !collapses || w.spelledAs(f, owner) && decl.Name == value.Qualified(a.prefix, a.item.Name().Local)
}

// keepsTag reports whether the start tag of an element of the input will do, as it is written, under a DTD.
func (w *writer) keepsTag(n xmlbridge.Node, typ *elementType) bool {
	if w.keepsDTD && n.UsesDTD() {
		for a := range n.Attrs() {
			if w.mustSpell(n, a, typ) {
				return false
			}
		}
	}
	return w.options.Spelling == nil || w.options.Spelling.allows(n, typ)
}

// keepsTags is keepsTag for an element and all within it.
func (w *writer) keepsTags(n xmlbridge.Node, typ *elementType) bool {
	for child := range n.Elements() {
		if !w.keepsTags(child, w.typeAt(child, typ)) {
			return false
		}
	}
	return w.keepsTag(n, typ)
}
