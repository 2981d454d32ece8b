package xsd_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/flaw"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd"
	"github.com/xre/xre/xmlbridge"
)

// schema returns a schema document. The XSD namespace is the default, and "t" is bound to urn:t.
func schema(attributes, body string) string {
	return `<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" xmlns:o="urn:o"` +
		` xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" ` + attributes + ">\n" + body + "\n</schema>"
}

// inT returns a schema document for urn:t.
func inT(body string) string { return schema(`targetNamespace="urn:t"`, body) }

// root declares the element t:r with a complex type.
func root(content string) string {
	return `<element name="r"><complexType>` + content + `</complexType></element>`
}

type files map[string]string

func (f files) resolver() *xmlbridge.Resolver {
	fsys := fstest.MapFS{}
	for name, text := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	options := xmlbridge.ResolverOptions{FS: fsys}
	if f["catalog.xml"] != "" {
		options.Catalogs = []string{"catalog.xml"}
	}
	return xmlbridge.NewResolver(options)
}

func (f files) load() (*retype.Schema, error) {
	return xsd.Load(retype.NewStore(), f.resolver(), "main.xsd")
}

func (f files) mustLoad(t *testing.T) *retype.Schema {
	t.Helper()
	s, err := f.load()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// refused checks that the files have one error or flaw, which holds want.
func (f files) refused(t *testing.T, want string) diag.Diagnostic {
	t.Helper()
	s, err := f.load()
	if err == nil {
		err = flaw.Strict(s.Warnings).Err()
	}
	list := diag.From(err)
	if len(list) != 1 || !strings.Contains(list[0].Error()+"\n"+list[0].Hint, want) {
		t.Fatalf("got %v, want one error with %q", err, want)
	}
	if list[0].Location.Line == 0 {
		t.Errorf("%v has no position", err)
	}
	return *list[0]
}

// validate checks a document, after declaring the usual prefixes on its root.
func validate(t *testing.T, s *retype.Schema, doc string) diag.List {
	t.Helper()
	end := strings.IndexAny(doc, " />")
	doc = doc[:end] + ` xmlns:t="urn:t" xmlns:o="urn:o" xmlns:xs="` + xmlbridge.XSDNamespace + `" xmlns:xsi="` + xmlbridge.XSINamespace + `"` + doc[end:]
	return pdmatch.NewValidator(s).ValidateBytes(t.Context(), "doc.xml", []byte(doc))
}

// judge checks documents against s. Those that start with "!" must be invalid.
func judge(t *testing.T, s *retype.Schema, docs ...string) {
	t.Helper()
	for _, doc := range docs {
		doc, invalid := strings.CutPrefix(doc, "!")
		want := diag.Holds
		if invalid {
			want = diag.Fails
		}
		if got := validate(t, s, doc); got.Outcome() != want {
			t.Errorf("%s: got outcome %d, want %d: %v", doc, got.Outcome(), want, got)
		}
	}
}

func TestElementsOfOneTypeShareTheirContent(t *testing.T) {
	s := files{"main.xsd": inT(`<element name="a" type="t:T"/><element name="b" type="t:T"/>
		<complexType name="T"><sequence><element ref="t:a" minOccurs="0"/></sequence></complexType>`)}.mustLoad(t)
	if s.Element("a").Element().Content() != s.Element("b").Element().Content() {
		t.Error("a and b have separate contents")
	}
}

func TestContentIsLoweredOnDemand(t *testing.T) {
	var body strings.Builder
	for i := range 500 {
		fmt.Fprintf(&body, `<element name="e%d"><complexType><sequence><element name="a" maxOccurs="%d"/></sequence></complexType></element>`, i, i+2)
	}
	s := files{"main.xsd": inT(body.String())}.mustLoad(t)
	if n := s.Store.Len(); n > 20 {
		t.Errorf("loading built %d terms", n)
	}
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			if n := len(s.Start.Reachable(true)); n < 1000 {
				t.Errorf("reached %d elements", n)
			}
		})
	}
	wg.Wait()
}

func TestNamesAndDocumentationAreKept(t *testing.T) {
	doc := func(text string) string {
		return "<annotation><documentation> " + text + " </documentation></annotation>"
	}
	s := files{"main.xsd": inT(doc("Whole.") + `<element name="e" type="t:T">` + doc("An <b>element</b>.") + `</element>
		<complexType name="T">` + doc("A type.") + `<attribute name="a" default="x">` + doc("An attribute.") + `</attribute></complexType>`)}.mustLoad(t)
	e := s.Element("t:e").Element()
	c := e.Content()
	got := []string{s.Doc, e.Doc, s.Type("T").Doc, c.TypeName.Local, c.Attributes[0].Doc, c.Attributes[0].Default.Text, c.Place.Position().String()}
	if want := "Whole.|An element.|A type.|T|An attribute.|x|main.xsd:3:3"; strings.Join(got, "|") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLimits(t *testing.T) {
	chain := func(n int, format, last string) string {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i, i+1)
		}
		return b.String() + fmt.Sprintf(last, n)
	}
	const lastGroup = `<group name="g%d"><sequence><element name="a"/></sequence></group>`
	for name, body := range map[string]string{
		"nested groups":   root(strings.Repeat("<sequence>", 5000) + strings.Repeat("</sequence>", 5000)),
		"doubling groups": chain(60, `<group name="g%d"><sequence><group ref="t:g%[2]d"/><group ref="t:g%[2]d"/></sequence></group>`, lastGroup),
		"a large group in many types": chain(18, `<group name="g%d"><sequence><group ref="t:g%[2]d"/><group ref="t:g%[2]d"/></sequence></group>`, lastGroup) +
			chain(100, `<complexType name="c%d" id="i%d"><group ref="t:g0"/></complexType>`, `<complexType name="c%d"/>`),
		"doubling unions": chain(60, `<simpleType name="s%d"><union memberTypes="t:s%[2]d t:s%[2]d"/></simpleType>`, `<simpleType name="s%d"><restriction base="int"/></simpleType>`),
		"group chain":     chain(5000, `<group name="g%d"><sequence><group ref="t:g%d"/></sequence></group>`, lastGroup),
		"type chain":      chain(5000, `<simpleType name="s%[2]d"><restriction base="t:s%[1]d"/></simpleType>`, `<simpleType name="s0" id="i%d"><restriction base="int"/></simpleType>`),
		"head chain":      chain(5000, `<element name="e%d" substitutionGroup="t:e%d"/>`, `<element name="e%d"/>`),
	} {
		if _, err := (files{"main.xsd": inT(body)}).load(); diag.From(err).Outcome() != diag.Undecided {
			t.Errorf("%s: got %.200v, want a limit", name, err)
		}
	}
}

func TestFlawsAreTheCauseOfOneWarning(t *testing.T) {
	twice := `<choice><element name="a" type="int"/><element name="a" type="date"/></choice>`
	warnings := files{"main.xsd": inT(root(twice))}.mustLoad(t).Warnings
	if len(warnings) != 1 || warnings[0].Code != flaw.Code || warnings.Err() != nil {
		t.Fatalf("got %v, want one warning", warnings)
	}
	if flaws := diag.From(warnings[0].Unwrap()); len(flaws) != 2 || flaws.Outcome() != diag.Fails {
		t.Errorf("its cause is %v, want two errors", flaws)
	}
}
