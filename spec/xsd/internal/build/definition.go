package build

import (
	"bytes"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

// A kind is a symbol space (§2.5), in the words of a message.
type kind string

const (
	typeKind           kind = "type"
	elementKind        kind = "element"
	attributeKind      kind = "attribute"
	groupKind          kind = "group"
	attributeGroupKind kind = "attribute group"
	notationKind       kind = "notation"
)

var kinds = map[string]kind{
	"simpleType": typeKind, "complexType": typeKind, "element": elementKind, "attribute": attributeKind,
	"group": groupKind, "attributeGroup": attributeGroupKind, "notation": notationKind,
}

var circularityRules = map[kind]string{
	typeKind:  "ct-props-correct.3, st-props-correct.2",
	groupKind: "mg-props-correct.2", attributeGroupKind: "src-attribute_group.3",
}

type symbol struct {
	kind kind
	name xmlbridge.Name
}

type progress uint8

const (
	untouched progress = iota
	underWay
	built
	faulty
)

// A definition is a top-level node, and the component it becomes when it is first needed.
type definition struct {
	site
	symbol
	progress progress
	narrows  *definition // the group it redefines without referring to it

	typ        *component.Type
	element    *component.Element
	attribute  *component.Attribute
	group      *component.Group
	attributes *component.Attributes
}

func newDefinition(s site) *definition {
	return &definition{site: s, symbol: symbol{kinds[s.Kind], s.origin().Name}}
}

// register names the top-level nodes of all documents, and then lets xs:redefine replace some.
func (b *builder) register(documents []*document) {
	for _, t := range b.set.Builtins.All {
		b.globals[symbol{typeKind, t.Name}] = &definition{progress: built, typ: t}
	}
	for _, doc := range documents {
		for _, n := range doc.root.Children {
			if kinds[n.Kind] != "" {
				b.declare(newDefinition(site{doc.overrides.replacing(n), doc}))
			}
		}
	}
	b.idleOverrides(documents)
	done := map[*document]bool{}
	for _, doc := range documents {
		b.redefineFrom(doc, done)
	}
}

func (b *builder) declare(d *definition) {
	switch old := b.globals[d.symbol]; {
	case old == nil:
		b.globals[d.symbol], b.ordered = d, append(b.ordered, d)
	case old.doc == nil:
		// The schema for schemas describes the built-in types, which stay as they are.
	case old.doc != d.doc && isSamePlace(old.Place, d.Place):
		// One document, reached through a link or a copy.
	case old.doc.entry != d.doc.entry && d.doc.entry.imported:
		at, space := d.doc.entry.root.Place, xmlname.DescribeSpace(d.name.Space)
		b.Add(at.Warnf(fault.Duplicate,
			"%s was already loaded from another document, whose definitions are used where both have one", space)).
			Note(old.doc.entry.root.Place, "that document is here")
	default:
		b.Breaks(d.PlaceOf("name"), fault.Duplicate, "sch-props-correct.2",
			"%s %q is defined twice", d.kind, d.name.Local).
			Note(old.Place, "the other definition is here")
	}
}

func isSamePlace(a, b diag.Place) bool {
	return a.Offset == b.Offset && bytes.Equal(a.Source.Text, b.Source.Text)
}

// force builds d if that has not been tried, and reports whether its component exists.
func (b *builder) force(d *definition, from diag.Place) bool {
	switch {
	case d.progress == underWay:
		b.Breaks(from, fault.Circular, circularityRules[d.kind],
			"%s %q is defined in terms of itself", d.kind, d.name.Local).
			Note(d.Place, "its definition starts here")
	case d.progress == untouched && b.enter(from):
		defer b.leave()
		d.progress = underWay
		if b.define(d) {
			d.progress = built
			b.noteNarrowing(d)
		} else {
			d.progress = faulty
		}
	}
	return d.progress == built
}

func (b *builder) define(d *definition) bool {
	switch d.kind {
	case typeKind:
		d.typ = b.typeAt(d.site, "")
		return d.typ != nil
	case elementKind:
		d.element = b.element(d.site, d.origin())
	case attributeKind:
		d.attribute = b.attribute(d.site, d.origin())
		return d.attribute != nil
	case groupKind:
		d.group = b.group(d.at(d.Children[0]))
		if d.group == nil {
			return false
		}
		d.group.Origin = d.origin()
	case attributeGroupKind:
		d.attributes = b.attributes(d.site, map[*definition]bool{d: true})
		return d.attributes != nil && b.oneID(d.attributes, "ag-props-correct.3")
	case notationKind:
		if d.Attr("public") == nil && d.Attr("system") == nil {
			b.Errorf(d.Place, fault.Syntax, "xs:notation needs the attribute public or system")
		}
	}
	return true
}

// nameOf returns the name that a QName at s refers to. In a chameleon, no namespace means the includer's.
func (s site) nameOf(qname string) xmlbridge.Name {
	name, _ := s.Resolve(qname)
	if name.Space == "" && s.doc.chameleon {
		name.Space = s.doc.space
	}
	return name
}

// resolve returns the built definition that a QName in an attribute of s refers to (src-resolve).
// It is an empty one if there is none, so that its components are nil.
func (b *builder) resolve(s site, attribute, qname string, k kind) *definition {
	switch d, at := b.lookUp(s, qname, k), s.PlaceOf(attribute); {
	case d == nil:
		b.undefined(s, at, qname, k)
	case b.visible(s, at, qname) && b.force(d, at):
		return d
	}
	return &definition{}
}

// lookUp returns the definition that a QName at s refers to, which may not be built, or nil.
func (b *builder) lookUp(s site, qname string, k kind) *definition {
	name := s.nameOf(qname)
	if d := b.selfReferences[s.Node]; d != nil && d.name == name {
		return d
	}
	return b.globals[symbol{k, name}]
}

func (b *builder) reference(s site, attribute string, k kind) *definition {
	return b.resolve(s, attribute, s.Value(attribute), k)
}
