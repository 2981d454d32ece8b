package component

import (
	"strings"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// hierarchy lists each built-in simple type after its base (Datatypes, §3).
var hierarchy = []struct{ base, derived string }{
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

// Builtins is the types that every schema has.
type Builtins struct {
	All                              []*Type
	ByName                           map[string]*Type
	AnyType, AnySimple, ID, Notation *Type
}

// NewBuiltins returns the built-in types.
func NewBuiltins() Builtins {
	b := Builtins{ByName: map[string]*Type{}}
	add := func(local string, t *Type) {
		t.Name, t.Method = xmlbridge.Name{Space: xmlbridge.XSDNamespace, Local: local}, Restriction
		b.All, b.ByName[local] = append(b.All, t), t
	}
	anything := &Wildcard{Namespaces: Namespaces{Not: true}, Process: Lax}
	content := NewGroup(Sequence, []*Particle{{Occurs: Occurs{0, Unbounded}, Wildcard: anything}})
	particle := &Particle{Occurs: Once, Group: content}
	add("anyType", &Type{Mixed: true, Particle: particle, Attributes: Attributes{Wildcard: anything}})
	for _, family := range hierarchy {
		for local := range strings.FieldsSeq(family.derived) {
			text := datatype.Builtin(local)
			add(local, &Type{Base: b.ByName[family.base], Text: text, HasList: text.Variety() == datatype.ListVariety})
		}
	}
	b.AnyType, b.AnySimple = b.ByName["anyType"], b.ByName["anySimpleType"]
	b.ID, b.Notation = b.ByName["ID"], b.ByName["NOTATION"]
	return b
}

// IsID reports whether t, which may be nil, is xs:ID or is derived from it.
func (b *Builtins) IsID(t *Type) bool { return t != nil && t.DerivesFrom(b.ID, 0) }
