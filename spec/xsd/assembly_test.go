package xsd_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

func inO(body string) string { return schema(`targetNamespace="urn:o"`, body) }

func TestCyclesAndChameleons(t *testing.T) {
	s := files{
		"main.xsd":  inT(`<include schemaLocation="sub/c.xsd"/><include schemaLocation="main.xsd"/><import namespace="urn:o" schemaLocation="o.xsd"/>`),
		"o.xsd":     inO(`<include schemaLocation="./sub/../sub/c.xsd"/><import namespace="urn:t" schemaLocation="main.xsd"/>`),
		"sub/c.xsd": `<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema"><x:element name="e" type="T"/><x:simpleType name="T"><x:list itemType="x:int"/></x:simpleType></x:schema>`,
	}.mustLoad(t)
	judge(t, s, `<t:e>1 2</t:e>`, `<o:e xsi:type="o:T"/>`, `!<o:e xsi:type="t:T"/>`, `!<e/>`)
}

func TestRedefine(t *testing.T) {
	old := inT(`<element name="r" type="t:T"/><complexType name="T"><group ref="t:g"/><attributeGroup ref="t:a"/></complexType>
		<group name="g"><sequence><element name="x" minOccurs="0"/></sequence></group><attributeGroup name="a"><attribute name="p"/></attributeGroup>`)
	redefine := func(file, body string) string {
		return inT(`<redefine schemaLocation="` + file + `">` + body + `</redefine>`)
	}
	extend := func(name string) string {
		return `<complexType name="T"><complexContent><extension base="t:T"><sequence><element name="` + name + `"/></sequence></extension></complexContent></complexType>`
	}
	s := files{
		"old.xsd":  old,
		"mid.xsd":  redefine("old.xsd", extend("y")+`<group name="g"><sequence><element name="w"/><group ref="t:g"/></sequence></group>`),
		"main.xsd": redefine("mid.xsd", extend("z")+`<attributeGroup name="a"><attribute name="p" use="required"/></attributeGroup>`),
	}.mustLoad(t)
	judge(t, s, `<t:r p=""><w/><x/><y/><z/></t:r>`, `!<t:r><w/><y/><z/></t:r>`, `!<t:r p=""><w/><y/></t:r>`)

	for want, body := range map[string]string{
		"src-redefine.5":     `<complexType name="T"/>`,
		`no group "h"`:       `<group name="h"><all/></group>`,
		"only once":          `<group name="g"><choice><group ref="t:g"/><group ref="t:g"/></choice></group>`,
		"src-redefine.6.1.2": `<group name="g"><choice><group ref="t:g" minOccurs="0"/></choice></group>`,
		"not a restriction":  `<group name="g"><choice><element name="other"/></choice></group>`,
		"cannot add":         `<attributeGroup name="a"><attribute name="q"/></attributeGroup>`,
	} {
		t.Run(want, func(t *testing.T) { files{"old.xsd": old, "main.xsd": redefine("old.xsd", body)}.refused(t, want) })
	}
}

func TestDocumentsMustBeWhatIsAskedFor(t *testing.T) {
	for want, main := range map[string]string{
		"src-include":   inT(`<include schemaLocation="o.xsd"/>`),
		"src-import.3":  inT(`<import namespace="urn:other" schemaLocation="o.xsd"/>`),
		"src-import.1":  inT(`<import namespace="urn:t"/>`),
		"not an XSD":    `<project/>`,
		"needs XSD 1.2": schema(`vc:minVersion="1.2"`, ""),
	} {
		t.Run(want, func(t *testing.T) { files{"main.xsd": main, "o.xsd": inO("")}.refused(t, want) })
	}
}

func TestUnresolvedLocationIsAnErrorOnceNeeded(t *testing.T) {
	const remote = `<import namespace="urn:o" schemaLocation="http://example.invalid/o.xsd"/>`
	s := files{"main.xsd": inT(remote + root(`<sequence><any minOccurs="0"/></sequence>`))}.mustLoad(t)
	if len(s.Warnings) != 1 || s.Warnings.Outcome() != diag.Holds {
		t.Errorf("got the warnings %v", s.Warnings)
	}
	judge(t, s, `<t:r/>`, `!<t:r><other/></t:r>`)
	if got := validate(t, s, `<t:r><o:e/></t:r>`); got.Outcome() != diag.Unchecked {
		t.Errorf("an element of the missing schema gave %v", got)
	}
	needy := files{"main.xsd": inT(remote + root(`<sequence><element ref="o:e"/></sequence>`)), "copy/o.xsd": inO(`<element name="e"/>`)}
	if d := needy.refused(t, "http://example.invalid/o.xsd"); d.Outcome != diag.Unchecked || !strings.Contains(d.Notes[0].Message, `"o:e"`) {
		t.Errorf("got %#v", d)
	}
	for _, name := range []string{"http://example.invalid/o.xsd", "urn:o"} {
		needy["catalog.xml"] = `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="` + name + `" uri="copy/o.xsd"/></catalog>`
		judge(t, needy.mustLoad(t), `<t:r><o:e/></t:r>`)
	}
}

func TestOneNamespaceFromTwoPlaces(t *testing.T) {
	f := files{
		"main.xsd": inT(`<import namespace="urn:o" schemaLocation="a.xsd"/><import namespace="urn:o" schemaLocation="b.xsd"/>`),
		"a.xsd":    inO(`<element name="e" type="int"/>`),
		"b.xsd":    inO(`<element name="e" type="date"/><element name="f"/>`),
	}
	s := f.mustLoad(t)
	if judge(t, s, `<o:e>1</o:e>`, `<o:f/>`); len(s.Warnings) != 1 {
		t.Errorf("got the warnings %v", s.Warnings)
	}
	if f["b.xsd"] = f["a.xsd"]; len(f.mustLoad(t).Warnings) != 0 {
		t.Error("a copy of a document drew a warning")
	}
}

func TestSeveralFilesAndHintsFormOneSet(t *testing.T) {
	r := files{"t.xsd": inT(`<import namespace="urn:o"/><element name="r" type="o:T"/>`), "o.xsd": inO(`<complexType name="T"/>`)}.resolver()
	hint := func(space, location string) xsd.Hint {
		return xsd.Hint{Namespace: space, Location: xmlbridge.Reference{URI: location, Base: "doc.xml"}}
	}
	byPath, err := xsd.Load(retype.NewStore(), r, "t.xsd", "o.xsd")
	if err != nil {
		t.Fatal(err)
	}
	byHint, err := xsd.LoadHints(retype.NewStore(), r, hint("urn:t", "t.xsd"), hint("urn:o", "o.xsd"), hint("urn:x", "none.xsd"))
	if err != nil {
		t.Fatal(err)
	}
	judge(t, byPath, `<t:r/>`)
	if judge(t, byHint, `<t:r/>`); byHint.Missing["urn:x"] == nil {
		t.Error("the hint that leads nowhere is not recorded")
	}
}
