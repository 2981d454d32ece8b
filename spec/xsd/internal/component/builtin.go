package component

import (
	"cmp"
	"strings"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

type family struct{ base, derived string }

// hierarchy lists each built-in simple type after its base (Datatypes, §3).
var hierarchy = []family{
	{"anyType", "anySimpleType"},
	{"anySimpleType", "string boolean decimal float double duration dateTime time date"},
	{"anySimpleType", "gYearMonth gYear gMonthDay gDay gMonth"},
	{"anySimpleType", "hexBinary base64Binary anyURI QName NOTATION NMTOKENS IDREFS ENTITIES"},
	{"string", "normalizedString"},
	{"normalizedString", "token"},
	{"token", "language NMTOKEN Name"},
	{"Name", "NCName"},
	{"NCName", "ID IDREF ENTITY"},
	{"decimal", "integer"},
	{"integer", "nonPositiveInteger long nonNegativeInteger"},
	{"nonPositiveInteger", "negativeInteger"},
	{"long", "int"},
	{"int", "short"},
	{"short", "byte"},
	{"nonNegativeInteger", "unsignedLong positiveInteger"},
	{"unsignedLong", "unsignedInt"},
	{"unsignedInt", "unsignedShort"},
	{"unsignedShort", "unsignedByte"},
}

// additions are the types of XSD 1.1 alone, but for xs:anyAtomicType.
var additions = []family{
	{"anySimpleType", "error"}, {"dateTime", "dateTimeStamp"}, {"duration", "dayTimeDuration yearMonthDuration"},
}

// Builtins is the types that every schema has.
type Builtins struct {
	All                              []*Type
	ByName                           map[string]*Type
	AnyType, AnySimple, ID, Notation *Type
	AnyAtomic, Error                 *Type // nil in XSD 1.0
}

// NewBuiltins returns the built-in types of XSD 1.0 or 1.1.
func NewBuiltins(is11 bool) Builtins {
	b := Builtins{ByName: map[string]*Type{}}
	anything := &Wildcard{Namespaces: Namespaces{Not: true}, Process: Lax}
	content := NewGroup(Sequence, []*Particle{{Occurs: Occurs{0, Unbounded}, Wildcard: anything}})
	particle := &Particle{Occurs: Once, Group: content}
	b.add("anyType", &Type{Mixed: true, Particle: particle, Attributes: Attributes{Wildcard: anything}})
	for _, family := range hierarchy {
		for local := range strings.FieldsSeq(family.derived) {
			text := datatype.Builtin(local)
			isList := text.Variety() == datatype.ListVariety
			b.add(local, &Type{Base: b.ByName[family.base], Text: text, HasList: isList})
		}
	}
	b.AnyType, b.AnySimple = b.ByName["anyType"], b.ByName["anySimpleType"]
	b.ID, b.Notation = b.ByName["ID"], b.ByName["NOTATION"]
	if is11 {
		b.revise()
	}
	return b
}

func (b *Builtins) add(local string, t *Type) *Type {
	t.Name, t.Method = xmlbridge.Name{Space: xmlbridge.XSDNamespace, Local: local}, Restriction
	b.All, b.ByName[local] = append(b.All, t), t
	return t
}

// revise turns the types of XSD 1.0 into those of 1.1.
func (b *Builtins) revise() {
	primitives := lists.Filter(b.All, func(t *Type) bool { return t.Base == b.AnySimple && !t.HasList })
	b.AnyAtomic = b.add("anyAtomicType", &Type{Base: b.AnySimple, Text: b.AnySimple.Text})
	for _, t := range primitives {
		t.Base = b.AnyAtomic
	}
	for _, family := range additions {
		for local := range strings.FieldsSeq(family.derived) {
			b.add(local, &Type{Base: b.ByName[family.base], Text: datatype.Never()})
		}
	}
	b.Error = b.ByName["error"]
	for _, t := range lists.Filter(b.All, (*Type).IsSimple) {
		t.Text = cmp.Or(datatype.Builtin11(t.Name.Local), t.Text)
		t.Value = assertion.NewSimpleType(t.Text)
	}
}

// IsID reports whether t, which may be nil, is xs:ID or is derived from it.
func (b *Builtins) IsID(t *Type) bool { return t != nil && t.DerivesFrom(b.ID, 0) }
