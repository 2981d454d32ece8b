package output

import (
	"slices"
	"strings"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A DOCTYPE changes how tags are read: by an element's name as it is spelt, it adds attributes, binds
// prefixes and collapses spaces (XML 1.0, 3.3). This file keeps the writer in step with such a reader
// where the input's DOCTYPE is kept, and makes up for the DOCTYPE where it is not.

// inputAttlist returns what the input's DOCTYPE declares for the elements that are spelt in some way.
func (w *writer) inputAttlist(element string) []*xmlbridge.AttrDecl {
	doctype := w.doc.Tree.Prolog.Doctype
	if doctype == nil {
		return nil
	}
	return attlist(doctype.DTD, element)
}

func attlist(d *xmlbridge.DTD, element string) []*xmlbridge.AttrDecl {
	if list := d.Attlist(element); list != nil {
		return list.Attrs
	}
	return nil
}

// declarationOf returns the declaration of an attribute of an element of the input, or nil.
func (w *writer) declarationOf(element, a xmlbridge.Node) *xmlbridge.AttrDecl {
	for _, decl := range w.inputAttlist(element.Symbol().Raw) {
		if decl.Name == a.Symbol().Raw {
			return decl
		}
	}
	return nil
}

// declaredPrefix returns the prefix that an attribute binds, if it is a namespace declaration.
func declaredPrefix(a *xmlbridge.AttrDecl) (prefix string, ok bool) {
	if a.Name == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(a.Name, "xmlns:")
}

// HasDefault reports whether a reader supplies an attribute that is not written.
func HasDefault(a *xmlbridge.AttrDecl) bool {
	return a.Presence == xmlbridge.Fixed || a.Presence == xmlbridge.Defaulted
}

// spelledAs reports whether the tag under way has the same spelling as an element of the input.
func (w *writer) spelledAs(l *layout, element xmlbridge.Node) bool {
	return element.Symbol().Prefix == w.tag.prefix && element.Symbol().Local == l.element.Name().Local
}

// followDefaultBindings accounts for the prefixes that the kept DOCTYPE binds on the tag under way.
// One that the tag needs otherwise is declared, and the others hold for what the element contains.
func (w *writer) followDefaultBindings(l *layout) {
	if !w.writesDTD {
		return
	}
	t := &w.tag
	for _, a := range w.inputAttlist(qualified(t.prefix, l.element.Name().Local)) {
		prefix, declares := declaredPrefix(a)
		switch {
		case !declares || !HasDefault(a) || t.declares(prefix) || w.bound(prefix) == a.Default:
		case slices.Contains(t.used, prefix):
			t.declarations = append(t.declarations, declaration{prefix: prefix, space: w.bound(prefix)})
		case !w.keepsDTD: // a reader may or may not see the default, so make it certain
			t.declarations = append(t.declarations, declaration{prefix: prefix, space: a.Default})
		default:
			w.bind(prefix, a.Default)
		}
	}
}

// mustSpell reports whether a default of the input has to be written although the DOCTYPE is kept.
// A reader need not fetch declarations from another file, so validity may not rest on them.
func (w *writer) mustSpell(element, a xmlbridge.Node, o *outline) bool {
	if !a.Defaulted() || !w.doc.ShowsDefault(element, a) || o.isFree(a.Name(), a.Value()) {
		return false
	}
	return w.declarationOf(element, a).Place.Position().File != w.doc.Tree.Source.Name
}

// addHiddenDefaults gives the tag under way the attributes that its origin had from a DOCTYPE which is
// now gone. The program never saw them, so the proof does not cover them: each is added only if it is free.
func (w *writer) addHiddenDefaults(l *layout) {
	e := l.element
	if !w.spellsDefaults || e.Origin() == 0 || !l.origin.UsesDTD() {
		return
	}
	for a := range l.origin.Attrs() {
		if !a.Defaulted() || w.doc.ShowsDefault(l.origin, a) {
			continue
		}
		name := a.Name()
		if name.Space != "" {
			name.Space = value.MoveSpace(e.Moves(), name.Space)
		}
		taken := slices.ContainsFunc(w.tag.attributes, func(b attribute) bool { return b.item.Name() == name })
		if !taken && l.outline.isFree(name, a.Value()) {
			item := value.Attribute(&value.Label{Name: name, Prefix: a.Symbol().Prefix}, value.Text(a.Value()))
			w.tag.attributes = append(w.tag.attributes, attribute{item: item.Attributes().First()})
		}
	}
}

// readsAlike reports whether the bytes of an attribute of the input give its value on the tag under way.
// They may not if the DOCTYPE collapsed its spaces, which it does for one name on one element.
func (w *writer) readsAlike(l *layout, a *attribute, from value.Piece) bool {
	old, owner := w.doc.Node(from.From), w.doc.Node(from.Parent)
	if !old.UsesDTD() {
		return true
	}
	decl := w.declarationOf(owner, old)
	if decl == nil || decl.Type == xmlbridge.AttrCDATA {
		return true
	}
	return w.spelledAs(l, owner) && decl.Name == qualified(a.prefix, a.item.Name().Local)
}

// keepsTag reports whether the start tag of an element of the input will do, as it is written, under a DTD.
func (w *writer) keepsTag(n xmlbridge.Node, o *outline) bool {
	if w.keepsDTD && n.UsesDTD() {
		for a := range n.Attrs() {
			if w.mustSpell(n, a, o) {
				return false
			}
		}
	}
	return w.options.Spelling == nil || w.options.Spelling.allows(n, o)
}

// keepsTags is keepsTag for an element and all within it.
func (w *writer) keepsTags(n xmlbridge.Node, o *outline) bool {
	if !w.underDTD {
		return true
	}
	for child := range n.Elements() {
		if !w.keepsTags(child, w.outlineAt(child, o)) {
			return false
		}
	}
	return w.keepsTag(n, o)
}
