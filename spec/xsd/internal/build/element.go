package build

import (
	"github.com/xre/xre/internal/base/lists"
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
		b.joinHeads(p.Element, depths, 0)
	}
	for _, p := range b.pending {
		if p.Type != nil {
			b.usable(p.Type, p.site.PlaceOf("type"))
			b.elementValue(p.Element)
			if len(p.Alternatives) == len(p.Tests) && p.Tests != nil {
				p.Alternatives = append(p.Alternatives, p.Type)
			}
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
	case s.Value("substitutionGroup") == "":
		e.Type = b.set.Builtins.AnyType
	}
	for _, qname := range syntax.Words(s.Value("substitutionGroup")) {
		if head := b.resolve(s, "substitutionGroup", qname, elementKind).element; head != nil {
			e.Heads = append(e.Heads, head)
		}
	}
	e.Heads = lists.Distinct(e.Heads)
	for _, n := range s.Children {
		switch _, isKey := keyKinds[n.Kind]; {
		case n.Kind == "alternative":
			b.alternative(e, s.at(n))
		case isKey && n.Attr("ref") != nil:
			b.reused = append(b.reused, reusedKey{e, s.at(n)})
		case isKey:
			e.Keys = append(e.Keys, b.key(s.at(n)))
		}
	}
}

// joinHeads adds e to the substitution groups of its heads. If it has no type, it takes that of the first.
// depths holds how many heads an element has above it, or -1 while that is being found.
func (b *builder) joinHeads(e *component.Element, depths map[*component.Element]int, nesting int) {
	if len(e.Heads) == 0 || depths[e] > 0 {
		return
	}
	if depths[e] < 0 {
		b.Breaks(e.Place, fault.Circular, "e-props-correct.6",
			"element %q is in its own substitution group", e.Name.Local)
		return
	}
	depths[e] = -1
	depth := 0
	for _, head := range e.Heads {
		if b.shallow(nesting, e.Place) {
			b.joinHeads(head, depths, nesting+1)
		}
		depth, head.Members = max(depth, depths[head]), append(head.Members, e)
	}
	depths[e] = depth + 1
	if depths[e] == maxNesting+1 {
		b.shallow(depths[e], e.Place)
	}
	if e.Type == nil && b.Errors() == 0 {
		e.Type = e.Heads[0].Type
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
