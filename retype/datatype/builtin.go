package datatype

import (
	"strings"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// A builtin is the definition of a built-in type of XML Schema 1.0.
type builtin struct {
	name, base string // a primitive type has no base
	item       string // of a list type
	facets     string // as "name=value name=value"
	pattern    string
	role       Role
	what       string // for "must be …"; the base's if empty
	sample     string
	built      memo.Once[*Type]
}

var builtins = [...]builtin{
	{name: "string", what: "a string", sample: "a"},
	{name: "boolean", what: "true, false, 1 or 0", sample: "true"},
	{name: "decimal", what: "a decimal number", sample: "1"},
	{name: "float", what: "a number such as 1.5, 2E-3 or INF", sample: "1"},
	{name: "double", what: "a number such as 1.5, 2E-3 or INF", sample: "1"},
	{name: "duration", what: "a duration such as P1Y2M3DT4H5M6S", sample: "P1D"},
	{name: "dateTime", what: "a date and time such as 2000-01-31T13:45:00", sample: "2000-01-01T00:00:00"},
	{name: "time", what: "a time such as 13:45:00", sample: "12:00:00"},
	{name: "date", what: "a date such as 2000-01-31", sample: "2000-01-01"},
	{name: "gYearMonth", what: "a year and month such as 2000-01", sample: "2000-01"},
	{name: "gYear", what: "a year such as 2000", sample: "2000"},
	{name: "gMonthDay", what: "a month and day such as --01-31", sample: "--01-01"},
	{name: "gDay", what: "a day of the month such as ---31", sample: "---01"},
	{name: "gMonth", what: "a month such as --01", sample: "--01"},
	{name: "hexBinary", what: "pairs of hexadecimal digits", sample: "00"},
	{name: "base64Binary", what: "Base64, with its padding", sample: "AAAA"},
	{name: "anyURI", what: `a URI, with at most one "#" and two hexadecimal digits after each "%"`, sample: "a"},
	{name: "QName", role: RoleQName, what: "an XML name with at most one colon", sample: "a"},
	{name: "NOTATION", role: RoleQName | RoleNotation, what: "the name of a notation", sample: "a"},

	{name: "anySimpleType", base: "string"},
	{name: "normalizedString", base: "string", facets: "whiteSpace=replace"},
	{name: "token", base: "string", facets: "whiteSpace=collapse"},
	{name: "language", base: "token", pattern: primitive.LanguagePattern,
		what: "a language tag such as en or de-CH", sample: "en"},
	{name: "NMTOKEN", base: "token", pattern: primitive.NMTokenPattern,
		what: `a name token: letters, digits, ".", "-", "_" and ":"`},
	{name: "Name", base: "token", pattern: primitive.NamePattern,
		what: `an XML name: a letter or "_", then letters, digits, ".", "-", "_" and ":"`},
	{name: "NCName", base: "token", pattern: primitive.NCNamePattern,
		what: `an XML name: a letter or "_", then letters, digits, ".", "-" and "_"`},
	{name: "ID", base: "NCName", role: RoleID},
	{name: "IDREF", base: "NCName", role: RoleIDRef},
	{name: "ENTITY", base: "NCName", role: RoleEntity},
	{name: "NMTOKENS", item: "NMTOKEN", facets: "minLength=1"},
	{name: "IDREFS", item: "IDREF", facets: "minLength=1"},
	{name: "ENTITIES", item: "ENTITY", facets: "minLength=1"},

	{name: "integer", base: "decimal", facets: "fractionDigits=0", what: "an integer"},
	{name: "nonPositiveInteger", base: "integer", facets: "maxInclusive=0"},
	{name: "negativeInteger", base: "integer", facets: "maxInclusive=-1"},
	{name: "nonNegativeInteger", base: "integer", facets: "minInclusive=0"},
	{name: "positiveInteger", base: "integer", facets: "minInclusive=1"},
	{name: "long", base: "integer", facets: "minInclusive=-9223372036854775808 maxInclusive=9223372036854775807"},
	{name: "int", base: "integer", facets: "minInclusive=-2147483648 maxInclusive=2147483647"},
	{name: "short", base: "integer", facets: "minInclusive=-32768 maxInclusive=32767"},
	{name: "byte", base: "integer", facets: "minInclusive=-128 maxInclusive=127"},
	{name: "unsignedLong", base: "integer", facets: "minInclusive=0 maxInclusive=18446744073709551615"},
	{name: "unsignedInt", base: "integer", facets: "minInclusive=0 maxInclusive=4294967295"},
	{name: "unsignedShort", base: "integer", facets: "minInclusive=0 maxInclusive=65535"},
	{name: "unsignedByte", base: "integer", facets: "minInclusive=0 maxInclusive=255"},
}

// Builtin returns the built-in type of XML Schema 1.0 with the name, or nil.
// The "string" and "token" of RELAX NG are the same as XML Schema's.
func Builtin(name string) *Type {
	for i := range builtins {
		if b := &builtins[i]; b.name == name {
			return b.built.Get(func() *Type { return b.build(primitive.Kind(i)) })
		}
	}
	return nil
}

// primitiveType relies on the primitive types coming first in builtins, in the order of their kinds.
func primitiveType(k primitive.Kind) *Type { return Builtin(k.String()) }

func (b *builtin) build(position primitive.Kind) *Type {
	var t *Type
	switch {
	case b.item != "":
		t = List(Builtin(b.item))
	case b.base != "":
		t = Builtin(b.base)
	default:
		t = compound(opAtomic)
		t.kind = position
		if t.kind != primitive.String {
			t.space, t.fixed = Collapse, whiteSpace.bit()
		}
	}
	var facets []Facet
	for f := range strings.FieldsSeq(b.facets) {
		name, text, _ := strings.Cut(f, "=")
		facets = append(facets, Facet{Name: name, Value: text})
	}
	t = must(Restrict(t, facets)).derive()
	if b.what == "" && t.builtin != nil {
		b.what = t.builtin.what
	}
	if b.sample == "" && t.builtin != nil {
		b.sample = t.builtin.sample
	}
	if b.pattern != "" {
		t.form = must(Pattern(b.pattern))
	}
	t.integer = t.integer || b.name == "integer"
	t.base, t.builtin, t.roles = nil, b, t.roles|b.role
	return t
}
