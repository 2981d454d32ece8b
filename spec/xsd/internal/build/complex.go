package build

import (
	"cmp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// complexType fills in t from its XML representation (§3.4.2).
func (b *builder) complexType(t *component.Type, s site) bool {
	const methods = component.Extension | component.Restriction
	t.Abstract, t.Mixed = s.Flag("abstract"), s.Flag("mixed")
	t.Final, t.Block = s.derivations("final", methods), s.derivations("block", methods)
	body, ok := b.content(t, s)
	usesDefaults := s.Attr("defaultAttributesApply") == nil || s.Flag("defaultAttributesApply")
	return ok && b.typeAttributes(t, body, usesDefaults) && b.openContent(t, body) && b.asserts(t, body)
}

// content gives t its base and what it holds. It returns the node that has the rest of t as its children.
func (b *builder) content(t *component.Type, s site) (body site, ok bool) {
	content := s.Child("simpleContent", "complexContent")
	if content == nil {
		t.Base = b.set.Builtins.AnyType
		return s, b.complexContent(t, s)
	}
	body = s.at(content.Children[0])
	t.Method, t.Base = component.Derivations[body.Kind], b.reference(body, "base", typeKind).typ
	rule := "cos-ct-extends.1.1"
	if t.Method == component.Restriction {
		rule = "derivation-ok-restriction.1"
	}
	if t.Base == nil || !b.open(t.Base, t.Method, body.PlaceOf("base"), rule) {
		return body, false
	}
	if content.Kind == "simpleContent" || content.Attr("mixed") != nil {
		t.Mixed = content.Flag("mixed")
	}
	if b.Is11 && s.Attr("mixed") != nil && s.Flag("mixed") != t.Mixed {
		b.Breaks(s.PlaceOf("mixed"), fault.Syntax, "src-ct", "this mixed contradicts the xs:%s in it", content.Kind)
	}
	if content.Kind == "simpleContent" {
		return body, b.simpleContent(t, body)
	}
	return body, b.complexContent(t, body)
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
	switch facet := slices.IndexFunc(s.Children, func(n *syntax.Node) bool { return b.IsFacet(n.Kind) }); {
	case facet < 0:
		t.Simple = text
		if b.Is11 && b.isSpecial(text) {
			b.Flaws().Breaks(s.PlaceOf("base"), fault.BadDerivation, "cos-st-restricts.1.1",
				"the base holds an xs:%s, which XSD 1.1 lets nothing restrict", text.Name.Local)
		}
		return true
	case b.isSpecial(text):
		b.Breaks(s.Children[facet].Place, fault.BadFacet, "cos-applicable-facets",
			"the base holds an xs:%s, which takes no facets", text.Name.Local)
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
		t.Particle = noChildren(s.Place)
	}
	return t.Method == component.Restriction || b.extendContent(t, s)
}

func noChildren(at diag.Place) *component.Particle {
	return &component.Particle{Occurs: component.Once, Place: at, Group: component.NewGroup(component.Sequence, nil)}
}

// extendContent puts the content of t after that of its base (Derivation Valid (Extension), §3.4.6).
func (b *builder) extendContent(t *component.Type, s site) bool {
	switch base := t.Base; {
	case t.Particle == nil:
		t.Simple, t.Particle, t.Mixed = base.Simple, base.Particle, base.Mixed
		if b.Is11 && t.Simple != nil {
			b.Flaws().Breaks(s.PlaceOf("base"), fault.BadDerivation, "cos-ct-extends.1.4",
				"the base of %s holds only text, so XSD 1.1 asks for xs:simpleContent", t)
		}
	case base.Simple != nil:
		return b.refuseBase(t, s, "cos-ct-extends.1.4",
			"the base holds only text, so an extension can add only attributes")
	case base.Particle == nil:
	case t.Mixed != base.Mixed:
		return b.refuseBase(t, s, "cos-ct-extends.1.4.3.2.2.1", "both must be mixed, or neither")
	case isAll(base.Particle) || isAll(t.Particle):
		return b.extendAll(t)
	default:
		whole := component.NewGroup(component.Sequence, []*component.Particle{base.Particle, t.Particle})
		t.Particle = &component.Particle{Occurs: component.Once, Place: t.Particle.Place, Group: whole}
		return b.bounded(whole, s.Place)
	}
	return true
}

// extendAll joins two xs:all into one, which XSD 1.1 allows (§3.4.2.3.3, clause 4.2.3).
func (b *builder) extendAll(t *component.Type) bool {
	old, added := t.Base.Particle, t.Particle
	switch {
	case b.Is11 && isAll(old) && !isAll(added) && len(added.Group.Particles) == 0:
		t.Particle = old
		return true
	case b.Is11 && isAll(old) && isAll(added) && old.Min != added.Min:
		b.Breaks(added.Place, fault.BadAll, "cos-particle-extend.3.1",
			"this xs:all must have the minOccurs of the one that it extends").Note(old.Place, "that is here")
		return false
	case b.Is11 && isAll(old) && isAll(added):
		whole := component.NewGroup(component.All, slices.Concat(old.Group.Particles, added.Group.Particles))
		t.Particle = &component.Particle{Occurs: added.Occurs, Place: added.Place, Group: whole}
		return b.bounded(whole, added.Place)
	}
	b.Breaks(added.Place, fault.BadAll, "cos-all-limited.1.2",
		"%s cannot add to the content of %s, since an xs:all must be the whole content", t, t.Base).
		Hint("an xs:all can be extended only by another, and only in XSD 1.1")
	return false
}

// openContent gives t its own open content or the document's, with that of a base which it extends (1.1, §3.4.2.3.3).
func (b *builder) openContent(t *component.Type, s site) bool {
	n := s.Child("openContent")
	if n != nil && (n.Value("mode") == "none") != (len(n.Children) == 0) {
		b.Breaks(n.Place, fault.Syntax, "src-ct.2", "xs:openContent needs an xs:any, unless its mode is none")
		return false
	}
	general := s.doc.openContent
	if n == nil && general != nil && (t.Particle != nil || general.Flag("appliesToEmpty")) {
		n = general
	}
	if t.Method == component.Extension {
		t.Open = t.Base.Open
	}
	if n == nil || len(n.Children) == 0 || t.Simple != nil {
		return true
	}
	open := &component.OpenContent{Wildcard: b.wildcard(s.at(n.Children[0])), Interleaved: n.Value("mode") != "suffix"}
	if t.Open != nil && t.Open.Interleaved && !open.Interleaved {
		return b.refuseBase(t, s, "cos-ct-extends.1.4.3.2.2.3", "the open content of the base is interleaved")
	}
	if t.Open != nil {
		open.Wildcard = open.Or(t.Open.Wildcard)
	}
	t.Open, t.Particle = open, cmp.Or(t.Particle, noChildren(n.Place))
	return true
}

// typeAttributes gives t the attributes at s, those it inherits, and perhaps the defaults of its document.
func (b *builder) typeAttributes(t *component.Type, s site, usesDefaults bool) bool {
	own := b.attributes(s, nil)
	if own == nil {
		return false
	}
	if group := b.defaultAttributes(s.doc); group != nil && usesDefaults {
		b.addGroup(own, group)
		b.dropRepeats(own)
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
		t.Wildcard = own.Or(base)
		return b.expressible(t.Wildcard, base, "union", "src-ct.5")
	}
	return true
}
