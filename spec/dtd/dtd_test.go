package dtd_test

import (
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/dtd"
	"github.com/xre/xre/xmlbridge"
)

// validate checks a document against its own DOCTYPE.
func validate(t *testing.T, document string) diag.List {
	t.Helper()
	s := xmlbridge.NewScanner(xmlbridge.Options{})
	s.ResetBytes("d.xml", []byte(document))
	if !s.PeekRoot() {
		t.Fatal(s.Err())
	}
	schema, err := dtd.ForDocument(retype.NewStore(), s.Prolog().Doctype)
	if err != nil {
		return diag.From(err)
	}
	return pdmatch.NewValidator(schema).Validate(t.Context(), s)
}

func load(t *testing.T, text string, mode dtd.Mode) *retype.Schema {
	t.Helper()
	r := xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: fstest.MapFS{"a.dtd": {Data: []byte(text)}}})
	schema, err := dtd.Load(retype.NewStore(), "a.dtd", r, mode)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func TestConstraintsOnDeclarations(t *testing.T) {
	for declarations, want := range map[string]diag.Code{
		`<!ELEMENT a ANY>`:                                             "duplicate-declaration",
		`<!NOTATION n SYSTEM "">`:                                      "duplicate-declaration",
		`<!ELEMENT b (#PCDATA | a | a)*>`:                              "duplicate-token",
		`<!ATTLIST b c (x | x) #IMPLIED>`:                              "duplicate-token",
		`<!ATTLIST b c ID #IMPLIED d ID #IMPLIED>`:                     "bad-attribute-declaration",
		`<!ATTLIST b c ID "x">`:                                        "bad-attribute-declaration",
		`<!ATTLIST b c NOTATION (n) #IMPLIED d NOTATION (n) #IMPLIED>`: "bad-attribute-declaration",
		`<!ELEMENT b EMPTY><!ATTLIST b c NOTATION (n) #IMPLIED>`:       "bad-attribute-declaration",
		`<!ATTLIST b c NOTATION (m) #IMPLIED>`:                         "undeclared-notation",
		`<!ENTITY e SYSTEM "" NDATA m>`:                                "undeclared-notation",
		`<!ATTLIST b c (x | y) "z">`:                                   "bad-default",
		`<!ATTLIST b c IDREFS "x 1">`:                                  "bad-default",
		`<!ATTLIST b c NMTOKENS "x&#9;y">`:                             "bad-default",
		`%p;`:                                                          "undeclared-entity",
		`<!ENTITY % p SYSTEM "http://example.org/p">%p;`:               "unresolved-reference",
	} {
		got := validate(t, `<!DOCTYPE a [<!ELEMENT a ANY><!NOTATION n SYSTEM "">`+declarations+`]><a/>`)
		if len(got) != 1 || got[0].Code != want {
			t.Errorf("%s gives %v, want %s", declarations, got, want)
		}
	}
}

func TestConstraintsOnDocuments(t *testing.T) {
	const doctype = `<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT e EMPTY><!ELEMENT m (#PCDATA | e)*><!ELEMENT p:s (e, (m | gone)+, e?)>
		<!NOTATION n SYSTEM ""><!ENTITY picture SYSTEM "" NDATA n><!ENTITY nothing ""><!ENTITY space " ">
		<!ATTLIST p:s xmlns:p CDATA #FIXED "u"><!ATTLIST m id ID #REQUIRED>
		<!ATTLIST e to IDREFS #IMPLIED src ENTITY #IMPLIED kind (x | y) "x" v NMTOKEN #FIXED "1">]>`
	for body, valid := range map[string]bool{
		`text<e kind=" y " v=" 1" src="picture" to="b a"/><m id="a"/><m id="b">x<e></e></m>`: true,
		`<p:s>&space;<e/><!--c--> <m id="a"/></p:s>`:                                         true,

		`<gone/>`: false, `<e> </e>`: false, `<e><!--c--></e>`: false, `<e>&nothing;</e>`: false, `<p:s><e/></p:s>`: false,
		`<p:s><e/><gone/></p:s>`: false, `<p:s>&#32;<e/><m id="a"/></p:s>`: false, `<p:s><![CDATA[]]><e/><m id="a"/></p:s>`: false,
		`<q:s xmlns:q="u"><e/><m id="a"/></q:s>`: false, `<e xmlns=""/>`: false, `<e xml:lang="en"/>`: false,
		`<m/>`: false, `<m id="a"/><m id="a"/>`: false, `<m id="a:b"/>`: false, `<e to="a"/>`: false, `<e to=""/>`: false,
		`<e src="space"/>`: false, `<e kind="z"/>`: false, `<e kind="x&#9;"/>`: false, `<e v="2"/>`: false,
	} {
		if got := validate(t, doctype+"<r>"+body+"</r>"); (len(got) == 0) != valid {
			t.Errorf("%s gives %v", body, got)
		}
	}
	for _, document := range []string{doctype + "<e/>", "<!DOCTYPE html><html/>"} {
		if got := validate(t, document); got.Outcome() != diag.Fails {
			t.Errorf("a wrong root gives %v", got)
		}
	}
}

func TestNamespacesComeFromDefaults(t *testing.T) {
	schema := load(t, `<!ELEMENT unused (para)><!ELEMENT para (#PCDATA | svg)*><!ATTLIST para l:href CDATA #IMPLIED xml:lang CDATA #IMPLIED>
		<!ELEMENT svg (rect | para)*><!ATTLIST svg xmlns CDATA #FIXED "urn:svg"><!ELEMENT rect EMPTY><!ELEMENT head EMPTY>
		<!ELEMENT page (head, para*)><!ATTLIST page xmlns CDATA #FIXED "urn:page" xmlns:l CDATA "urn:link"><!ELEMENT q:x EMPTY>`, dtd.Namespaced)
	for document, valid := range map[string]bool{
		`<p:page xmlns:p="urn:page" xmlns:k="urn:link"><p:head/><p:para k:href="" xml:lang="en"><svg xmlns="urn:svg"><rect/><p:para/></svg></p:para></p:page>`: true,
		`<unused xmlns="urn:page"><para/></unused>`: true,
		`<para/>`: false, `<rect xmlns="urn:page"/>`: false,
	} {
		if got := pdmatch.NewValidator(schema).ValidateBytes(t.Context(), "d", []byte(document)); (len(got) == 0) != valid {
			t.Errorf("%s gives %v", document, got)
		}
	}
	if len(schema.Warnings) != 1 || !strings.Contains(schema.Warnings[0].Message, "prefix q") {
		t.Errorf("warnings: %v", schema.Warnings)
	}
}

func TestParameterEntitiesNameTypes(t *testing.T) {
	schema := load(t, `<!-- Phrases. --><!ENTITY % inline "a | b"><!ENTITY % core "id ID #IMPLIED"><!ENTITY % flag "(yes | no)">
		<!ELEMENT a (%inline;)><!ELEMENT b EMPTY><!ATTLIST b %core;>`, dtd.Namespaced)
	if len(schema.Types) != 2 || schema.Type("inline").Doc != "Phrases." {
		t.Fatalf("types: %v", schema.Types)
	}
	for name, element := range map[string]*retype.Term{"inline": schema.Globals[0], "core": schema.Globals[1]} {
		if schema.Type(name).Term() != element.Element().Content().Type {
			t.Errorf("%%%s; is not the content that uses it", name)
		}
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(`<!ENTITY % m "b | p:c"><!ENTITY % at "k (x|y) #FIXED 'x'"><!ELEMENT a ((%m;)+, d?)><!ELEMENT b ANY><!ELEMENT p:c (#PCDATA|a)*>
		<!ATTLIST a xmlns CDATA "u" xmlns:p CDATA #FIXED "v" p:i ID #IMPLIED %at;>`)
	f.Fuzz(func(t *testing.T, text string) {
		r := xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: fstest.MapFS{"a.dtd": {Data: []byte(text)}}})
		literal, err := dtd.Load(retype.NewStore(), "a.dtd", r, dtd.Literal)
		if err != nil {
			return
		}
		namespaced := load(t, text, dtd.Namespaced)
		for _, named := range namespaced.Types {
			named.Term()
		}
		if a, b := len(literal.Start.Reachable(false)), len(namespaced.Start.Reachable(false)); a < b || b != len(literal.Globals) {
			t.Errorf("%d elements are declared, but the modes reach %d and %d", len(literal.Globals), a, b)
		}
	})
}
