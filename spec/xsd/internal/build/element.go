package build

import (
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// A pendingElement waits for its type. Types are recursive only through elements, so building an
// element's type later keeps every other definition free of cycles.
type pendingElement struct {
	*component.Element
	site site
}

type pendingKeyRef struct {
	*retype.Key
	site site
}

// element starts a global or local element declaration (§3.3.2).
func (b *builder) element(s site, origin component.Origin) *component.Element {
	const methods = component.Extension | component.Restriction
	e := &component.Element{
		Origin: origin, Value: b.value(s), Nillable: s.Flag("nillable"), Abstract: s.Flag("abstract"),
		Final: s.derivations("final", methods), Block: s.derivations("block", methods|component.Substitution),
	}
	b.pending = append(b.pending, pendingElement{e, s})
	return e
}

func (b *builder) finishElements() {
	for len(b.set.AllElements) < len(b.pending) { // local elements join the list as their types are built
		next := b.pending[len(b.set.AllElements)]
		b.set.AllElements = append(b.set.AllElements, next.Element)
		b.finishElement(next.Element, next.site)
	}
	depths := map[*component.Element]int{}
	for _, p := range b.pending {
		b.joinHead(p.Element, depths, 0)
	}
	for _, p := range b.pending {
		if p.Type != nil {
			b.usable(p.Type, p.site.PlaceOf("type"))
			b.elementValue(p.Element)
		}
	}
}

func (b *builder) finishElement(e *component.Element, s site) {
	switch inline := s.Child("simpleType", "complexType"); {
	case inline != nil && s.Attr("type") != nil:
		b.twoTypes(s, "src-element.3")
	case inline != nil:
		e.Type = b.typeAt(s.at(inline), `element "`+e.Name.Local+`"`)
	case s.Attr("type") != nil:
		e.Type = b.reference(s, "type", typeKind).typ
	case s.Attr("substitutionGroup") == nil:
		e.Type = b.set.Builtins.AnyType
	}
	if s.Attr("substitutionGroup") != nil {
		e.Head = b.reference(s, "substitutionGroup", elementKind).element
	}
	for _, n := range s.Children {
		if _, ok := keyKinds[n.Kind]; ok {
			e.Keys = append(e.Keys, b.key(s.at(n)))
		}
	}
}

// joinHead adds e to the substitution group of its head, whose type it takes if it has none.
// depths holds how many heads an element has above it, or -1 while that is being found.
func (b *builder) joinHead(e *component.Element, depths map[*component.Element]int, nesting int) {
	if e.Head == nil || depths[e] > 0 {
		return
	}
	if depths[e] < 0 {
		b.Breaks(e.Place, fault.Circular, "e-props-correct.6",
			"element %q is in its own substitution group", e.Name.Local)
		return
	}
	depths[e] = -1
	if b.shallow(nesting, e.Place) {
		b.joinHead(e.Head, depths, nesting+1)
	}
	depths[e] = max(depths[e.Head], 0) + 1
	if depths[e] == maxNesting+1 {
		b.shallow(depths[e], e.Place)
	}
	e.Head.Members = append(e.Head.Members, e)
	if e.Type == nil && b.Errors() == 0 {
		e.Type = e.Head.Type
	}
}

// elementValue enforces Element Default Valid (Immediate), §3.3.6.
func (b *builder) elementValue(e *component.Element) {
	if text := e.Type.TextType(); text != nil {
		b.fits(e.Value, text, e.Name, "e-props-correct")
	} else if e.Value != nil && (!e.Type.Mixed || !e.Type.Particle.Emptiable()) {
		b.Breaks(e.Value.Place, fault.BadValue, "cos-valid-default.2",
			"element %q cannot have a default or fixed value, since it cannot hold text alone", e.Name.Local)
	}
}

var keyKinds = map[string]retype.KeyKind{"unique": retype.Unique, "key": retype.PrimaryKey, "keyref": retype.KeyRef}

// key builds an identity constraint (§3.11.2).
func (b *builder) key(s site) *retype.Key {
	k := &retype.Key{Kind: keyKinds[s.Kind], Name: s.origin().Name, Place: s.Place, Selector: b.xpath(s.Children[0])}
	for _, field := range s.Children[1:] {
		k.Fields = append(k.Fields, b.xpath(field))
	}
	if old := b.keys[k.Name]; old != nil {
		b.Breaks(s.PlaceOf("name"), fault.Duplicate, "sch-props-correct.2",
			"two identity constraints are named %q", k.Name.Local).
			Note(old.Place, "the other is here")
	}
	b.keys[k.Name] = k
	if k.Kind == retype.KeyRef {
		b.keyRefs = append(b.keyRefs, pendingKeyRef{k, s})
	}
	return k
}

func (b *builder) xpath(n *syntax.Node) []retype.Path {
	paths, err := syntax.ParseXPath(n)
	if err != nil {
		b.Breaks(n.PlaceOf("xpath"), fault.BadKey, "c-"+n.Kind+"-xpath",
			"%q is not a path that xs:%s can take: %v", n.Value("xpath"), n.Kind, err)
	}
	return paths
}

func (b *builder) finishKeyRefs() {
	for _, r := range b.keyRefs {
		qname, at := r.site.Value("refer"), r.site.PlaceOf("refer")
		switch r.Refers = b.keys[r.site.nameOf(qname)]; {
		case r.Refers == nil:
			b.Breaks(at, fault.Undefined, "src-resolve",
				"no xs:key or xs:unique is named %q in %s", qname, xmlname.DescribeSpace(r.site.nameOf(qname).Space))
		case !b.visible(r.site, at, qname):
		case r.Refers.Kind == retype.KeyRef:
			b.Breaks(at, fault.BadKey, "c-props-correct.1",
				"%q is a keyref, and a keyref must refer to an xs:key or xs:unique", qname)
		case len(r.Refers.Fields) != len(r.Fields):
			b.Breaks(at, fault.BadKey, "c-props-correct.2", "keyref %q must have as many fields as %q: %d, not %d",
				r.Name.Local, qname, len(r.Refers.Fields), len(r.Fields)).
				Note(r.Refers.Place, "%q is defined here", qname)
		}
	}
}
