package build

import (
	"slices"

	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// complexType fills in t from its XML representation (§3.4.2).
func (b *builder) complexType(t *component.Type, s site) bool {
	const methods = component.Extension | component.Restriction
	t.Abstract, t.Mixed = s.Flag("abstract"), s.Flag("mixed")
	t.Final, t.Block = s.derivations("final", methods), s.derivations("block", methods)
	content := s.Child("simpleContent", "complexContent")
	if content == nil {
		t.Base = b.set.Builtins.AnyType
		return b.complexContent(t, s) && b.typeAttributes(t, s)
	}
	body := s.at(content.Children[0])
	t.Method, t.Base = component.Derivations[body.Kind], b.reference(body, "base", typeKind).typ
	rule := "cos-ct-extends.1.1"
	if t.Method == component.Restriction {
		rule = "derivation-ok-restriction.1"
	}
	if t.Base == nil || !b.open(t.Base, t.Method, body.PlaceOf("base"), rule) {
		return false
	}
	if content.Kind == "simpleContent" {
		t.Mixed = false
		return b.simpleContent(t, body) && b.typeAttributes(t, body)
	}
	if content.Attr("mixed") != nil {
		t.Mixed = content.Flag("mixed")
	}
	return b.complexContent(t, body) && b.typeAttributes(t, body)
}

func (b *builder) refuseBase(t *component.Type, s site, rule, why string) bool {
	b.Breaks(s.PlaceOf("base"), fault.BadDerivation, rule, "%s cannot be derived from %s: %s", t, t.Base, why).
		Note(t.Base.Place, "the base is defined here")
	return false
}

func (b *builder) simpleContent(t *component.Type, s site) bool {
	base, inline := t.Base, s.Child("simpleType")
	text := base.TextType()
	switch {
	case text == nil && (t.Method == component.Extension || !base.Mixed || !base.Particle.Emptiable()):
		return b.refuseBase(t, s, "src-ct.2.1", "xs:simpleContent needs a base that holds only text")
	case t.Method == component.Extension:
		t.Simple = text
		return true
	case base.IsSimple():
		return b.refuseBase(t, s, "src-ct.2.1", "a complex type can extend a simple type, but not restrict it")
	case inline != nil:
		text = b.typeAt(s.at(inline), "the text of "+t.String())
		if text == nil {
			return false
		}
	case text == nil:
		return b.refuseBase(t, s, "src-ct.2.2", "restricting mixed content to text needs a child xs:simpleType")
	}
	switch facet := slices.IndexFunc(s.Children, func(n *syntax.Node) bool { return syntax.IsFacet(n.Kind) }); {
	case facet < 0:
		t.Simple = text
		return true
	case text == b.set.Builtins.AnySimple:
		b.Breaks(s.Children[facet].Place, fault.BadFacet, "cos-applicable-facets",
			"the base holds an xs:anySimpleType, which takes no facets")
		return false
	}
	owner := "the text of " + t.String()
	t.Simple = &component.Type{Origin: component.Origin{Place: s.Place}, Owner: owner, Method: component.Restriction}
	return b.restrict(t.Simple, text, s)
}

func (b *builder) complexContent(t *component.Type, s site) bool {
	if t.Base.IsSimple() {
		return b.refuseBase(t, s, "src-ct.1", "the base is a simple type, which needs xs:simpleContent")
	}
	if n := s.Child("group", "all", "choice", "sequence"); n != nil {
		p := b.particle(s.at(n))
		if p == nil {
			return false
		}
		spelledEmpty := n.Kind != "group" && len(n.Children) == 0 && p.Emptiable() && (n.Kind != "choice" || p.Min == 0)
		if !spelledEmpty && p.Max > 0 {
			t.Particle = p
		}
	}
	if t.Particle == nil && t.Mixed {
		nothing := component.NewGroup(component.Sequence, nil)
		t.Particle = &component.Particle{Occurs: component.Once, Place: s.Place, Group: nothing}
	}
	return t.Method == component.Restriction || b.extendContent(t, s)
}

// extendContent puts the content of t after that of its base (Derivation Valid (Extension), §3.4.6).
func (b *builder) extendContent(t *component.Type, s site) bool {
	switch base := t.Base; {
	case t.Particle == nil:
		t.Simple, t.Particle, t.Mixed = base.Simple, base.Particle, base.Mixed
	case base.Simple != nil:
		return b.refuseBase(t, s, "cos-ct-extends.1.4",
			"the base holds only text, so an extension can add only attributes")
	case base.Particle == nil:
	case t.Mixed != base.Mixed:
		return b.refuseBase(t, s, "cos-ct-extends.1.4.3.2.2.1", "both must be mixed, or neither")
	case isAll(base.Particle) || isAll(t.Particle):
		b.Breaks(t.Particle.Place, fault.BadAll, "cos-all-limited.1.2",
			"%s cannot add to the content of %s, since an xs:all must be the whole content", t, base).
			Hint("only XSD 1.1 can extend an xs:all; use xs:sequence, or list all the elements in one type")
		return false
	default:
		whole := component.NewGroup(component.Sequence, []*component.Particle{base.Particle, t.Particle})
		t.Particle = &component.Particle{Occurs: component.Once, Place: t.Particle.Place, Group: whole}
		return b.bounded(whole, s.Place)
	}
	return true
}

// typeAttributes gives t the attributes at s and those it inherits.
func (b *builder) typeAttributes(t *component.Type, s site) bool {
	own := b.attributes(s)
	if own == nil {
		return false
	}
	t.Attributes = *own
	var inherited []*component.Use
	uses := own.ByName()
	for _, u := range t.Base.Uses {
		_, prohibited := own.Prohibited[u.Name]
		switch again := uses[u.Name]; {
		case again == nil && (!prohibited || t.Method == component.Extension):
			inherited = append(inherited, u)
		case again != nil && again != u && t.Method == component.Extension:
			b.duplicateUse(again, u)
		}
	}
	t.Uses = slices.Concat(inherited, own.Uses)
	return (t.Method == component.Restriction || b.extendWildcard(t)) && b.oneID(&t.Attributes, "ct-props-correct.5")
}

func (b *builder) extendWildcard(t *component.Type) bool {
	own, base := t.Wildcard, t.Base.Wildcard
	switch {
	case own == nil:
		t.Wildcard = base
	case base != nil:
		t.Wildcard = &component.Wildcard{Namespaces: own.Union(base.Namespaces), Process: own.Process, Place: own.Place}
		return b.combinable(own, base) && b.expressible(t.Wildcard, base, "union", "src-ct.5")
	}
	return true
}
