package rng_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
)

var meanings = []struct {
	name, schema   string
	others         []string
	valid, invalid []string
}{
	{
		name: "text is split by interleaved elements", schema: `element a { (text, element b { empty }) & element c { empty } }`,
		valid: []string{`<a>1<c/>2<b/></a>`, `<a><b/> <c/></a>`}, invalid: []string{`<a><b/>1<c/></a>`},
	},
	{
		name: "the empty string is not white space", schema: `element a { string "" }`,
		valid: []string{`<a/>`}, invalid: []string{`<a> </a>`},
	},
	{
		name:   "only one alternative skips white space",
		schema: `element a { (attribute x { text }, xsd:string { maxLength = "1" }) | element b { empty }? }`,
		valid:  []string{`<a x=""> </a>`, `<a>   </a>`, `<a> <b/> </a>`}, invalid: []string{`<a x="">  </a>`},
	},
	{
		name: "an empty attribute may be white space", schema: `element a { attribute b { xsd:int? } }`,
		valid: []string{`<a b=" "/>`, `<a b="1"/>`}, invalid: []string{`<a b="x"/>`, `<a/>`},
	},
	{
		name: "a list is a pattern over tokens", schema: `element a { list { xsd:int, ("x" | "y")* } }`,
		valid: []string{`<a> 1 </a>`, `<a>1 y x</a>`}, invalid: []string{`<a/>`, `<a>x 1</a>`, `<a>1 xy</a>`},
	},
	{
		name: "values compare by type", schema: `element a { xsd:decimal - (xsd:decimal "1" | string "2") }`,
		valid: []string{`<a>2.0</a>`}, invalid: []string{`<a>1.0</a>`, `<a>2</a>`},
	},
	{
		name: "every pattern applies", schema: `element a { xsd:token { pattern = "a.*" pattern = ".*z" } }`,
		valid: []string{`<a>abz</a>`}, invalid: []string{`<a>ab</a>`},
	},
	{
		name: "a QName value takes the default namespace", schema: `default namespace = "urn:a" element a { attribute b { xsd:QName "c" } }`,
		valid: []string{`<p:a xmlns:p="urn:a" b="p:c"/>`}, invalid: []string{`<p:a xmlns:p="urn:a" b="c"/>`},
	},
	{
		name: "escapes, quotes and line ends", schema: "\ufeff\\x{65}lement \\text { string '''a\r\n\"''' ~ \"\\x{A}\" }",
		valid: []string{"<text>a\n\"\n</text>"}, invalid: []string{`<text>a "</text>`},
	},
	{
		name: "overrides, combination and inherited namespaces", schema: `namespace p = "urn:p" include "x" inherit = p { b = element new { empty } } b |= empty`,
		others: []string{"x", `start = element a { b } b = element old { empty }`},
		valid:  []string{`<p:a xmlns:p="urn:p"><new/></p:a>`, `<a xmlns="urn:p"/>`}, invalid: []string{`<a/>`, `<a xmlns="urn:p"><old/></a>`},
	},
	{
		name: "nested grammars", schema: `start = element a { grammar { start = b, parent b  b = element inner { empty } } } b = element outer { empty }`,
		valid: []string{`<a><inner/><outer/></a>`}, invalid: []string{`<a><inner/><inner/></a>`},
	},
	{
		name: "xml:base, and an attribute's namespace", schema: `<externalRef NS xml:base="sub/" href="x" ns="urn:p"/>`,
		others: []string{"sub/x", `<element NS name="a"><attribute name="b"/><attribute><name>c</name></attribute></element>`},
		valid:  []string{`<a xmlns="urn:p" xmlns:p="urn:p" b="" p:c=""/>`}, invalid: []string{`<a xmlns="urn:p" b="" c=""/>`},
	},
	{
		name: "IDs", schema: `element a { element b { attribute id { xsd:ID }, attribute to { xsd:IDREFS }? }* }`,
		valid: []string{`<a><b id="x" to="x y"/><b id="y"/></a>`}, invalid: []string{`<a><b id="x"/><b id="x"/></a>`, `<a><b id="x" to="y"/></a>`},
	},
	{
		name: "IDs that cannot be checked are names", schema: `element a { element b { xsd:ID }*, attribute to { xsd:IDREFS }? }`,
		valid: []string{`<a to="y"><b>x</b><b>x</b></a>`}, invalid: []string{`<a><b>1</b></a>`, `<a to=""/>`},
	},
}

func TestMeaning(t *testing.T) {
	for _, c := range meanings {
		t.Run(c.name, func(t *testing.T) {
			schema, err := load(c.schema, c.others...)
			if err != nil {
				t.Fatal(err)
			}
			v := pdmatch.NewValidator(schema)
			for _, document := range slices.Concat(c.valid, c.invalid) {
				want := diag.Fails
				if slices.Contains(c.valid, document) {
					want = diag.Holds
				}
				if got := v.ValidateBytes(t.Context(), "document", []byte(document)); got.Outcome() != want {
					t.Errorf("%s: got %v, want outcome %d", document, got, want)
				}
			}
		})
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]diag.Code{
		`namespace s = "http://purl.oclc.org/dsdl/schematron" [ s:rule [] ] element a { empty }`:    "schematron-unchecked",
		`<element NS name="a"><rule xmlns="http://www.ascc.net/xml/schematron"/><empty/></element>`: "schematron-unchecked",
		`element a { attribute id { xsd:ID }, element * { attribute * { text }* } }`:                "rng-ids-unchecked",
		`element a { attribute id { xsd:ID }, element a { attribute id { xsd:IDREF } } }`:           "rng-ids-unchecked",
		`element a { attribute id { xsd:ID | "none" } }`:                                            "rng-ids-unchecked",
		`namespace p = "a" namespace p = "b" element a { empty }`:                                   "rng-redeclared",
		`element * { attribute id { xsd:ID } }`:                                                     "rng-ids-unchecked",
		`element a { attribute id { xsd:ID }, element * - a { attribute * { text }* } }`:            "",
	} {
		schema, err := load(text)
		if err != nil {
			t.Fatal(err)
		}
		var got diag.Code
		for _, warning := range schema.Warnings {
			got += warning.Code
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestContentIsLoweredOnDemand(t *testing.T) {
	schema, err := load("start = d0 " + repeated(2000, "d%d = element e%[1]d { d%d*, attribute a%[1]d { text } } ") + "d2000 = notAllowed")
	if err != nil {
		t.Fatal(err)
	}
	if n := schema.Store.Len(); n > 10 {
		t.Errorf("loading made %d terms", n)
	}
}

func TestNamesAndDocumentation(t *testing.T) {
	schema, err := load(strings.Join([]string{
		`namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"`,
		`start = note`,
		`## A short`, `## message.`,
		`note = element note { ## How urgent.`, `[ a:defaultValue = "low" ] attribute level { "low" | "high" }? }`,
	}, "\n"))
	if err != nil {
		t.Fatal(err)
	}
	note := schema.Type("note")
	if note.Doc != "A short\nmessage." || note.Term() != schema.Start || note.Place.Position().Line != 5 {
		t.Errorf("got the definition %+v", note)
	}
	if level := schema.Start.Element().Content().Attributes[0]; level.Doc != "How urgent." || level.Default.Text != "low" {
		t.Errorf("got the attribute %+v", level)
	}
}
