package xsd_test

import (
	"strings"
	"testing"
)

func simple(name, body string) string {
	return `<simpleType name="` + name + `">` + body + `</simpleType>`
}

// derived defines the types B and D, where D is derived from B by a method.
func derived(method, base, body string) string {
	return `<complexType name="B">` + base + `</complexType><complexType name="D"><complexContent><` + method + ` base="t:B">` + body + `</` + method + `></complexContent></complexType>`
}

func keyed(constraints string) string { return `<element name="r">` + constraints + `</element>` }

func key(kind, attributes, selector, field string) string {
	return `<` + kind + ` ` + attributes + `><selector xpath="` + selector + `"/><field xpath="` + field + `"/></` + kind + `>`
}

// faults pairs what a message must say with a schema that has that one fault.
var faults = [][2]string{
	{`did you mean "xs:element"`, `<elemnt name="a"/>`},
	{`did you mean "minOccurs"`, root(`<sequence minoccurs="0"/>`)},
	{`"minOccurs" is not allowed on a top-level xs:element`, `<element name="a" minOccurs="0"/>`},
	{`"type" is not allowed on an xs:element with ref`, root(`<all><element ref="t:r" type="int"/></all>`)},
	{"needs the attribute name or ref", root(`<all><element/></all>`)},
	{"xs:sequence must come before xs:attribute", root(`<attribute name="a"/><sequence/>`)},
	{"xs:choice cannot follow xs:sequence", root(`<sequence/><choice/>`)},
	{"put it inside xs:sequence", root(`<element name="a"/>`)},
	{"xs:import must come before xs:element", `<element name="a"/><import/>`},
	{"needs a child xs:restriction, xs:list or xs:union", simple("s", "")},
	{"text is not allowed", `<element name="a">x</element>`},
	{"not in the XSD namespace", `<t:element/>`},
	{"must be optional, required or prohibited", root(`<attribute name="a" use="yes"/>`)},
	{`prefix "u"`, `<element name="a" type="u:int"/>`},
	{"used twice", `<element name="a" id="i"/><element name="b" id="i"/>`},
	{"p-props-correct.2.1", root(`<sequence minOccurs="100000000000000000001" maxOccurs="100000000000000000000"/>`)},

	{"both namespace and notNamespace", root(`<anyAttribute namespace="a" notNamespace="b"/>`)},
	{"dateTimeStamp needs XSD 1.1", `<element name="a" type="dateTimeStamp"/>`},
	{"repeats in xs:all needs XSD 1.1", root(`<all><element name="a" maxOccurs="2"/></all>`)},

	{`did you mean "string"`, `<element name="a" type="strng"/>`},
	{"write t:T", `<element name="a" type="T"/><complexType name="T"/>`},
	{"does not import", `<element name="a" type="o:T"/>`},
	{`type "a" is defined twice`, `<complexType name="a"/>` + simple("a", `<list itemType="int"/>`)},
	{"in terms of itself", simple("a", `<restriction base="t:b"/>`) + simple("b", `<union memberTypes="t:a"/>`)},
	{"mg-props-correct.2", `<group name="g"><choice><group ref="t:g"/></choice></group>`},
	{"src-attribute_group.3", `<attributeGroup name="g"><attributeGroup ref="t:g"/></attributeGroup>`},
	{"its own substitution group", `<element name="a" substitutionGroup="t:b"/><element name="b" substitutionGroup="t:a"/>`},

	{"src-element.3", `<element name="a" type="int"><complexType/></element>`},
	{"src-element.1", `<element name="a" default="" fixed=""/>`},
	{`the value "x" for "a"`, `<element name="a" type="int" default="x"/>`},
	{"is an ID", `<attribute name="a" type="ID" fixed="x"/>`},
	{"cos-valid-default.2", `<element name="a" default="x"><complexType/></element>`},
	{"is not derived from", `<element name="a" type="int"/><element name="b" type="date" substitutionGroup="t:a"/>`},
	{"final forbids", `<element name="a" type="int" final="#all"/><element name="b" type="byte" substitutionGroup="t:a"/>`},
	{"src-attribute.2", root(`<attribute name="a" default="" use="required"/>`)},
	{"au-props-correct.2", root(`<attribute ref="t:a" fixed="2"/>`) + `<attribute name="a" fixed="1"/>`},
	{"no-xmlns", `<attribute name="xmlns"/>`},
	{"ct-props-correct.4", derived("extension", `<attribute name="a"/>`, `<attribute name="a"/>`)},
	{"both IDs", root(`<attribute name="a" type="ID"/><attribute name="b" type="ID"/>`)},
	{"cannot express the union", derived("extension", `<anyAttribute namespace="##other"/>`, `<anyAttribute namespace="##local"/>`)},

	{"needs a simple type", simple("s", `<restriction base="anyType"/>`)},
	{"anySimpleType cannot be restricted", simple("s", `<restriction base="anySimpleType"/>`)},
	{"must be atomic", simple("s", `<list itemType="IDREFS"/>`)},
	{"final for list", `<simpleType name="a" final="list"><restriction base="int"/></simpleType>` + simple("s", `<list itemType="t:a"/>`)},
	{"length", simple("s", `<restriction base="int"><length value="1"/></restriction>`)},
	{"enumeration-required-notation", `<attribute name="a" type="NOTATION"/>`},
	{`notation "t:n" is not defined`, simple("s", `<restriction base="NOTATION"><enumeration value="t:n"/></restriction>`)},
	{"src-ct.1", root(`<complexContent><extension base="int"/></complexContent>`)},
	{"src-ct.2.1", root(`<simpleContent><restriction base="int"/></simpleContent>`)},
	{"both must be mixed", root(`<complexContent><extension base="anyType"><sequence><element name="a"/></sequence></extension></complexContent>`)},
	{"cos-all-limited.1.2", derived("extension", `<all><element name="a"/></all>`, `<sequence><element name="b"/></sequence>`)},
	{"cannot stand inside", `<group name="g"><all/></group>` + root(`<sequence><group ref="t:g"/></sequence>`)},
	{"cos-element-consistent", root(`<sequence><element name="a" type="int"/><element name="a" type="date"/></sequence>`)},
	{"<a> could match here", root(`<sequence><any minOccurs="0"/><element name="a"/></sequence>`)},
	{"<b> could match here", root(`<choice><element ref="t:a"/><element ref="t:b"/></choice>`) + `<element name="a"/><element name="b" substitutionGroup="t:a"/>`},

	{`cannot add attribute "a"`, derived("restriction", ``, `<attribute name="a"/>`)},
	{"must stay required", derived("restriction", `<attribute name="a" use="required"/>`, `<attribute name="a"/>`)},
	{"cannot drop", derived("restriction", `<attribute name="a" use="required"/>`, `<attribute name="a" use="prohibited"/>`)},
	{"restriction.2.1.2", derived("restriction", `<attribute name="a" type="int"/>`, `<attribute name="a" type="long"/>`)},
	{"restriction.2.1.3", derived("restriction", `<attribute name="a" fixed="1"/>`, `<attribute name="a"/>`)},
	{"restriction.4.2", derived("restriction", `<anyAttribute namespace="##other"/>`, `<anyAttribute/>`)},
	{"is weaker", derived("restriction", `<anyAttribute/>`, `<anyAttribute processContents="lax"/>`)},
	{"it is empty", derived("restriction", `<all><element name="a"/></all>`, ``)},

	{"selects elements", keyed(key("key", `name="k"`, "@a", "."))},
	{"leading", keyed(key("key", `name="k"`, "a//b", "."))},
	{`"[" is not allowed`, keyed(key("key", `name="k"`, "a", "b[1]"))},
	{"two identity constraints", keyed(key("key", `name="k"`, "a", ".") + key("unique", `name="k"`, "a", "."))},
	{"c-props-correct.1", keyed(key("keyref", `name="k" refer="t:k"`, "a", "."))},
	{"as many fields", keyed(key("key", `name="k"`, "a", `a"/><field xpath="b`) + key("keyref", `name="r" refer="t:k"`, "a", "."))},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		t.Run(c[0], func(t *testing.T) { files{"main.xsd": inT(c[1])}.refused(t, c[0]) })
	}
}

func TestSelectorWithoutItsPrefixDrawsAWarning(t *testing.T) {
	for selector, want := range map[string]int{".//r": 1, ".//t:r": 0} {
		if got := (files{"main.xsd": inT(keyed(key("key", `name="k"`, selector, ".")))}).mustLoad(t).Warnings; len(got) != want {
			t.Errorf("%s drew the warnings %v", selector, got)
		}
	}
}

func TestParticleRestriction(t *testing.T) {
	const (
		a, b, c   = `<element name="a"/>`, `<element name="b"/>`, `<element name="c"/>`
		maybeB    = `<element name="b" minOccurs="0"/>`
		twoOfAny  = `<sequence><any namespace="##local" maxOccurs="2"/></sequence>`
		heads     = `<element name="h"/><element name="m" substitutionGroup="t:h"/><element name="n" substitutionGroup="t:h"/>`
		twoChoice = `<choice maxOccurs="2">` + a + b + `</choice>`
	)
	seq := func(s string) string { return "<sequence>" + s + "</sequence>" }
	choice := func(s string) string { return "<choice>" + s + "</choice>" }
	for _, c := range []struct{ base, derived, fault string }{
		{seq(a + maybeB + c), seq(seq(a) + c), ""},
		{strings.Repeat("<sequence>"+maybeB+a, 100) + strings.Repeat("</sequence>", 100), seq(strings.Repeat(a, 100)), ""},
		{seq(a + b + c), seq(a + c), `leaves out element "b"`},
		{seq(a + b), seq(a), `leaves out element "b"`},
		{seq(a + b), seq(a + maybeB), `"b" may occur 0 to 1 times, but in the base exactly once`},
		{seq(a + maybeB), seq(a + c), `element "c" matches nothing`},
		{seq(`<element name="a" type="int"/>`), seq(`<element name="a" type="long"/>`), "not a restriction of type xs:int"},
		{seq(a), seq(`<element name="a" nillable="true"/>`), "is nillable"},
		{seq(`<element name="a" fixed="1"/>`), seq(a), "fixed value"},
		{seq(a), seq(`<element name="a" form="qualified"/>`), "in the base it is in no namespace"},
		{choice(a + b + c), choice(a + c), ""},
		{choice(a + b + c), choice(c + a), "rcase-RecurseLax"},
		{seq(a + b), choice(a + b), "cannot stand for"},
		{"<all>" + a + maybeB + c + "</all>", seq(c + a), ""},
		{"<all>" + a + b + c + "</all>", seq(c + a), "rcase-RecurseUnordered"},
		{twoChoice, seq(b + a), ""},
		{twoChoice, seq(b + a + b), "rcase-MapAndSum.2"},
		{twoOfAny, seq(a + maybeB), ""},
		{twoOfAny, seq(a + b + c), "rcase-NSRecurseCheckCardinality"},
		{twoOfAny, seq(`<element ref="t:m"/>`), "rcase-NSCompat"},
		{twoOfAny, seq(`<any/>`), "rcase-NSSubset"},
		{seq(`<element ref="t:h"/>`), choice(`<element ref="t:n"/><element ref="t:m"/>`), ""},
		{seq(`<element ref="t:m"/>`), seq(`<element ref="t:h"/>`), "substitution group"},
	} {
		t.Run(c.derived, func(t *testing.T) {
			if f := (files{"main.xsd": inT(heads + derived("restriction", c.base, c.derived))}); c.fault == "" {
				f.mustLoad(t)
			} else {
				f.refused(t, c.fault)
			}
		})
	}
}
