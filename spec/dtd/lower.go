package dtd

import (
	"slices"
	"strings"
	"sync"

	"github.com/xre/xre/internal/attlist"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A lowering turns declarations into terms. Once its elements are
// defined it no longer changes, so their contents need no lock.
type lowering struct {
	store    *retype.Store
	dtd      *xmlbridge.DTD
	names    *naming
	elements map[string]*retype.Term
	anything func() *retype.Term
}

// lower makes a schema of a DTD that has been checked. Its globals are in the order of the declarations.
func lower(store *retype.Store, file string, d *xmlbridge.DTD, mode Mode) *retype.Schema {
	l := &lowering{store: store, dtd: d, elements: map[string]*retype.Term{}}
	s := &retype.Schema{Store: store, File: file, Language: retype.DTD, Literal: mode == Literal, DTD: d}
	if mode == Namespaced {
		l.names = newNaming(d)
		s.Prefixes, s.Warnings = l.names.prefixes, l.names.warnings
	}
	for _, e := range d.Elements {
		names := retype.Named(l.names.element(e.Name))
		definition := &retype.Element{Names: names, Place: e.Place, Doc: documentation(e.Comment)}
		l.elements[e.Name] = store.Define(definition, func() *retype.Content { return l.content(e) })
		s.Globals = append(s.Globals, l.elements[e.Name])
	}
	s.Start = store.Choice(s.Globals...)
	all := s.Start
	l.anything = sync.OnceValue(func() *retype.Term { return store.Star(store.Choice(l.text(), all)) })
	if mode == Namespaced {
		s.Types = l.namedTypes()
	}
	return s
}

func (l *lowering) text() *retype.Term { return l.store.Text(datatype.String()) }

// content follows VC: Element Valid.
func (l *lowering) content(e *xmlbridge.ElementDecl) *retype.Content {
	c := &retype.Content{}
	children := retype.Empty
	switch e.Content {
	case xmlbridge.EmptyContent:
		c.Exact, c.Markup = true, retype.NoMarkup
	case xmlbridge.AnyContent:
		children = l.anything()
	case xmlbridge.MixedContent:
		children = l.mixed(e.Model)
	case xmlbridge.ElementContent:
		children, c.Markup = l.particle(e.Model), retype.LiteralSpace
	}
	attrs := attlist.Of(l.dtd, e.Name)
	var parts []*retype.Term
	parts, c.Attributes = l.attributes(e.Name, attrs)
	for _, a := range attrs {
		if prefix, ok := xmlname.Declares(a.Name); ok {
			c.Declares = append(c.Declares, prefix)
		}
	}
	c.Type = l.store.Seq(append(parts, children)...)
	return c
}

func (l *lowering) mixed(p *xmlbridge.Particle) *retype.Term {
	if len(p.Items) == 0 {
		return l.text()
	}
	return l.repeat(p, l.store.Choice(append(l.items(p), l.text())...))
}

func (l *lowering) particle(p *xmlbridge.Particle) *retype.Term {
	switch {
	case p.Name != "" && l.elements[p.Name] == nil:
		return l.repeat(p, l.undeclared(p.Name))
	case p.Name != "":
		return l.repeat(p, l.elements[p.Name])
	case p.Choice:
		return l.repeat(p, l.store.Choice(l.items(p)...))
	}
	return l.repeat(p, l.store.Seq(l.items(p)...))
}

// undeclared returns the type of an element that a content model names but nothing declares. No document can hold
// it. For validation it keeps its place in the model, so that the error falls on it and not on its parent.
func (l *lowering) undeclared(name string) *retype.Term {
	if l.names != nil {
		return retype.Never
	}
	return l.store.Define(&retype.Element{Names: retype.Named(l.names.element(name))}, func() *retype.Content {
		return &retype.Content{Type: retype.Never}
	})
}

func (l *lowering) items(group *xmlbridge.Particle) []*retype.Term {
	return lists.Map(group.Items, l.particle)
}

func (l *lowering) repeat(p *xmlbridge.Particle, t *retype.Term) *retype.Term {
	least, most := 1, 1
	if p.Optional {
		least = 0
	}
	if p.Repeats {
		most = retype.Unbounded
	}
	return l.store.Repeat(t, least, most)
}

func (l *lowering) attributes(element string, attrs []*xmlbridge.AttrDecl) ([]*retype.Term, []retype.AttributeDecl) {
	var terms []*retype.Term
	var decls []retype.AttributeDecl
	seen := make(map[xmlbridge.Name]bool, len(attrs))
	for _, a := range attrs {
		name, ok := l.names.attribute(element, a.Name)
		if !ok || seen[name] { // two prefixes may stand for one namespace
			continue
		}
		seen[name] = true
		value, decl := valueType(a), retype.AttributeDecl{Name: name, Place: a.Place}
		if attlist.HasDefault(a) {
			decl.Default = &retype.Default{Text: a.Default, Type: value}
		}
		if a.Presence == xmlbridge.Fixed { // VC: Fixed Attribute Default
			value = fixedType(a, value)
		}
		term := l.store.Attribute(retype.Named(name), value)
		if a.Presence != xmlbridge.Required {
			term = l.store.Optional(term)
		}
		terms, decls = append(terms, term), append(decls, decl)
	}
	return terms, decls
}

// valueType returns the type of an attribute's values. XSD's types of the same names are those of a DTD,
// roles included, with the ban on colons that namespace validity adds.
func valueType(a *xmlbridge.AttrDecl) *datatype.Type {
	switch {
	case a.Values != nil:
		return datatype.Enumeration(a.Values...)
	case a.Type == xmlbridge.AttrCDATA:
		return datatype.String()
	}
	return datatype.Builtin(string(a.Type))
}

func fixedType(a *xmlbridge.AttrDecl, t *datatype.Type) *datatype.Type {
	if a.Type == xmlbridge.AttrCDATA {
		return datatype.Literal(a.Default)
	}
	fixed, err := datatype.Equal(t, a.Default, nil)
	if err != nil {
		return datatype.Never() // only a fragment that no declaration uses can have a bad default
	}
	return fixed
}

// namedTypes returns the parameter entities that stand for parts of the DTD's elements.
func (l *lowering) namedTypes() (types []*retype.Definition) {
	for _, f := range l.dtd.Fragments() {
		if f.Model != nil && !f.Mixed && !l.mostlyDeclared(namesIn(f.Model)) {
			continue // a list of attribute values, some of which may happen to name elements
		}
		term := func() *retype.Term {
			switch {
			case f.Mixed:
				return l.mixed(f.Model)
			case f.Model != nil:
				return l.particle(f.Model)
			}
			attributes, _ := l.attributes("", f.Attrs)
			return l.store.Seq(attributes...)
		}
		name, doc := xmlbridge.Name{Local: f.Name}, documentation(f.Comment)
		types = append(types, &retype.Definition{Name: name, Place: f.Place, Doc: doc, Term: sync.OnceValue(term)})
	}
	return types
}

func (l *lowering) mostlyDeclared(names []string) bool {
	undeclared := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return l.elements[name] != nil })
	return 2*len(undeclared) < len(names)
}

// documentation returns the comment before a declaration, unless it is the banner of a section.
func documentation(comment string) string {
	if len(comment) >= 3 && strings.Trim(comment[:3], "=.*-:#") == "" {
		return ""
	}
	return comment
}
