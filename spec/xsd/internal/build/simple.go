package build

import (
	"cmp"
	"context"
	"errors"
	"maps"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// typeAt builds an xs:simpleType or xs:complexType. The owner names what holds an anonymous one.
func (b *builder) typeAt(s site, owner string) *component.Type {
	if !b.enter(s.Place) {
		return nil
	}
	defer b.leave()
	t, fill := &component.Type{Origin: s.origin(), Owner: owner, Method: component.Restriction}, b.complexType
	if s.Kind == "simpleType" {
		fill = b.simpleType
	}
	if !fill(t, s) {
		return nil
	}
	t.Depth = max(t.Depth, t.Base.Depth+1)
	if !b.shallow(t.Depth, s.Place) || !b.afford(t) {
		return nil
	}
	b.set.AllTypes = append(b.set.AllTypes, t)
	return t
}

func (b *builder) simpleType(t *component.Type, s site) (ok bool) {
	t.Base = b.set.Builtins.AnySimple
	if t.Name.Local != "" { // finalDefault would forbid the one use that an anonymous type has
		t.Final = s.derivations("final", component.Extension|component.Restriction|component.List|component.Union)
	}
	switch body := s.at(s.Children[0]); body.Kind {
	case "list":
		ok = b.list(t, body)
	case "union":
		ok = b.union(t, body)
	default:
		base := b.operand(t, body, "base")
		if b.isSpecial(base) {
			b.Breaks(body.PlaceOf("base"), fault.BadDerivation, "cos-st-restricts.1.1",
				"xs:%s cannot be restricted", base.Name.Local).
				Hint("restrict xs:string instead")
			return false
		}
		isOpen := base != nil && b.open(base, component.Restriction, body.PlaceOf("base"), "st-props-correct.3")
		ok = isOpen && b.restrict(t, base, body)
	}
	if ok && t.Name.Local != "" {
		t.Text = t.Text.Named(t.Name.Local)
	}
	return ok
}

// isSpecial reports whether t is xs:anySimpleType or xs:anyAtomicType, from which no simple type can be made.
func (b *builder) isSpecial(t *component.Type) bool {
	return t != nil && (t == b.set.Builtins.AnySimple || t == b.set.Builtins.AnyAtomic)
}

// operand returns the simple type that s names in an attribute or holds as a child.
func (b *builder) operand(t *component.Type, s site, attribute string) *component.Type {
	switch inline := s.Child("simpleType"); {
	case (inline == nil) == (s.Attr(attribute) == nil):
		b.Breaks(s.Place, fault.Syntax, "src-simple-type",
			"xs:%s needs either the attribute %s or a child xs:simpleType", s.Kind, attribute)
		return nil
	case inline != nil:
		return b.typeAt(s.at(inline), "a part of "+t.String())
	}
	return b.simpleNamed(s, attribute, s.Value(attribute))
}

func (b *builder) simpleNamed(s site, attribute, qname string) *component.Type {
	t := b.resolve(s, attribute, qname, typeKind).typ
	if t != nil && !t.IsSimple() {
		b.Breaks(s.PlaceOf(attribute), fault.BadDerivation, "src-resolve",
			"xs:%s needs a simple type here, and %s is complex", s.Kind, t).
			Note(t.Place, "it is defined here")
		return nil
	}
	return t
}

// open enforces that the final attribute of base allows a derivation.
func (b *builder) open(base *component.Type, method component.Derivation, at diag.Place, rule string) bool {
	if base.Final&method != 0 {
		b.Breaks(at, fault.BadDerivation, rule, "%s is final for %s", base, method).
			Note(base.Place, "it is defined here")
	}
	return base.Final&method == 0
}

func (b *builder) list(t *component.Type, s site) bool {
	item := b.operand(t, s, "itemType")
	if item == nil || !b.open(item, component.List, s.PlaceOf("itemType"), "cos-st-restricts.2.3.1.1") {
		return false
	}
	if item.HasList || b.isSpecial(item) {
		b.Breaks(s.PlaceOf("itemType"), fault.BadDerivation, "cos-st-restricts.2.1",
			"the items of a list must be atomic, and %s is not", item)
		return false
	}
	t.Text, t.HasList, t.Depth, t.Tries = datatype.List(item.Text), true, item.Depth+1, item.Tries
	if b.Is11 {
		t.Value = assertion.NewSimpleType(t.Text, item.Value)
	}
	return true
}

func (b *builder) union(t *component.Type, s site) bool {
	var members []*component.Type
	for _, qname := range syntax.Words(s.Value("memberTypes")) {
		members = append(members, b.simpleNamed(s, "memberTypes", qname))
	}
	for _, inline := range s.Children {
		members = append(members, b.typeAt(s.at(inline), "a member of "+t.String()))
	}
	if len(members) == 0 {
		b.Breaks(s.Place, fault.Syntax, "src-simple-type.4",
			"xs:union needs the attribute memberTypes or a child xs:simpleType")
		return false
	}
	texts := make([]*datatype.Type, len(members))
	t.Members = map[*component.Type]bool{}
	for i, m := range members {
		if m == nil || !b.open(m, component.Union, s.PlaceOf("memberTypes"), "cos-st-restricts.3.3.1.1") {
			return false
		}
		texts[i], t.HasList, t.Depth = m.Text, t.HasList || m.HasList, max(t.Depth, m.Depth+1)
		if b.Is11 && b.isSpecial(m) {
			b.Breaks(s.PlaceOf("memberTypes"), fault.BadDerivation, "cos-st-restricts.3.1", "%s cannot be a member", m)
		}
		// In XSD 1.0 a union among the members is replaced by its own (Datatypes, §4.1.2.3), so it is none itself.
		if m.Members == nil || b.Is11 {
			t.Members[m] = true
		}
		maps.Copy(t.Members, m.Members)
		t.Tries += max(m.Tries, 1)
	}
	if t.Tries > maxMembers {
		b.Limit(s.Place, "this union has over %d members once the unions among them are expanded, "+
			"which is a fixed limit", maxMembers)
		return false
	}
	t.Text = datatype.Members(texts...)
	if b.Is11 {
		valueOf := func(m *component.Type) *assertion.SimpleType { return m.Value }
		t.Value = assertion.NewSimpleType(t.Text, lists.Map(members, valueOf)...)
	}
	return true
}

// restrict makes t the simple type that the facets under s leave of base.
func (b *builder) restrict(t, base *component.Type, s site) bool {
	var facets []datatype.Facet
	var nodes []*syntax.Node
	for _, n := range s.Children {
		if b.IsFacet(n.Kind) && n.Kind != "assertion" {
			facet := datatype.Facet{Name: n.Kind, Value: n.Value("value"), Fixed: n.Flag("fixed"), Context: n.Prefixes}
			if n.Kind == "pattern" && s.doc.root.InXML11 && !b.Is11 {
				facet.Value = withNamesOfXML11(facet.Value)
			}
			facets = append(facets, facet)
			nodes = append(nodes, n)
		}
	}
	text, err := b.restricted(base.Text, facets, nodes)
	if bad, ok := errors.AsType[*datatype.FacetError](err); ok {
		b.Errorf(nodes[bad.Index].PlaceOf("value"), fault.BadFacet, "%s", bad.Message)
		return false
	} else if err != nil {
		b.Errorf(s.Place, fault.BadFacet, "%v", err)
		return false
	}
	t.Base, t.Text, t.Members, t.HasList, t.Tries = base, text, base.Members, base.HasList, base.Tries
	for _, n := range nodes {
		if n.Kind == "enumeration" && text.Primitive() == "NOTATION" {
			b.notationExists(s.at(n))
		}
	}
	if !b.Is11 {
		return true
	}
	tests, ok := b.assertions(s, "assertion")
	if len(facets)+len(tests) > 0 {
		t.Members = nil // a member may have values that the facets refuse (1.1, §3.16.6.3)
	}
	t.Value = base.Value.Restricted(text, tests)
	return ok
}

func (b *builder) notationExists(s site) {
	qname := syntax.Words(s.Value("value"))[0]
	if b.globals[symbol{notationKind, s.nameOf(qname)}] == nil {
		b.undefined(s, s.PlaceOf("value"), qname, notationKind)
	}
}

// usable enforces that a declaration does not take every notation.
func (b *builder) usable(t *component.Type, at diag.Place) {
	if t.IsSimple() && t.Text.Primitive() == "NOTATION" && t.Text.Values() == nil {
		b.Breaks(at, fault.BadDerivation, "enumeration-required-notation",
			"xs:NOTATION can only be used through a restriction that enumerates notations")
	}
}

// value returns the default or fixed value at s, or nil.
func (b *builder) value(s site) *component.Value {
	a, fixed := s.Attr("default"), s.Attr("fixed")
	if a != nil && fixed != nil {
		b.Breaks(fixed.Place, fault.BadValue, "src-"+s.Kind+".1",
			"xs:%s cannot have both a default and a fixed value", s.Kind)
	}
	a = cmp.Or(fixed, a)
	if a == nil {
		return nil
	}
	return &component.Value{Text: a.Value, Fixed: fixed != nil, Place: a.Place, Prefixes: s.Prefixes}
}

// fits enforces that the value v, if any, of the named declaration is one of the simple type t.
func (b *builder) fits(v *component.Value, t *component.Type, name xmlbridge.Name, rule string) {
	if v == nil {
		return
	}
	if b.set.Builtins.IsID(t) && !b.Is11 {
		b.Breaks(v.Place, fault.BadValue, rule, "%q is an ID, so it cannot have a default or fixed value", name.Local)
	} else if reason, hint := t.Text.Explain([]byte(v.Text), v.Prefixes); reason != "" {
		b.Breaks(v.Place, fault.BadValue, rule, "the value %q for %q %s", v.Text, name.Local, reason).Hint("%s", hint)
	} else if f := t.Value.Check(assertion.Budget{Context: context.Background()}, v.Text, v.Prefixes); f != nil {
		b.Breaks(v.Place, fault.BadValue, rule, "the value %q for %q fails `%s`", v.Text, name.Local, f.Test).
			Note(f.Place, "the test is here")
	}
}
