package xmlbridge

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/xmlbridge/internal/lex"
)

const sampleDTD = `<!ENTITY % inline "#PCDATA | b"><!ENTITY % blocks "(a | b)+"><!ENTITY % attrs "id ID #IMPLIED"><!ENTITY % flag "INCLUDE">
<!-- An a. -->
<!ELEMENT a (b?, %blocks;)><!ELEMENT b (%inline;)*>
<!ATTLIST a %attrs; kind (x | y) #FIXED " x " id CDATA "again">
<!NOTATION gif PUBLIC "gif"><!ENTITY logo SYSTEM "l.gif" NDATA gif>`

func TestDeclarations(t *testing.T) {
	d, err := ParseDTD("a.dtd", []byte(sampleDTD), Options{})
	if err != nil || d.Violations != nil {
		t.Fatal(err, d)
	}
	a := d.Element("a")
	if m := a.Model; a.Comment != "An a." || a.Place.Position().String() != "a.dtd:3:1" || m.Choice || !m.Items[0].Optional || !m.Items[1].Choice || !m.Items[1].Repeats {
		t.Errorf("got %+v, %+v", a, m)
	}
	if attrs := d.Attlist("a").Attrs; len(attrs) != 2 || attrs[0].Type != AttrID || attrs[0].Place.Position().Column != 13 || attrs[1].Default != "x" || attrs[1].Presence != Fixed {
		t.Errorf("got %+v", attrs)
	}
	if d.Element("b").Content != MixedContent || d.UnparsedEntities()[0].Notation != d.Notations[0].Name {
		t.Errorf("got %+v", d)
	}
	f := d.Fragments()
	if len(f) != 3 || !f[0].Mixed || f[0].Model.Repeats || f[1].Name != "blocks" || f[2].Attrs[0].Name != "id" {
		t.Errorf("fragments %+v", f)
	}
}

func TestNestingOfParameterEntities(t *testing.T) {
	for _, text := range []string{
		`<!ENTITY % e "(a"><!ELEMENT a %e;)>`, `<!ENTITY % e "ANY>"><!ELEMENT a %e;`, `<!ENTITY % e "INCLUDE["><![%e; ]]>`,
	} {
		if d, err := ParseDTD("d", []byte(text), Options{}); err != nil || !strings.Contains(brief(d.Violations), "entity-nesting") {
			t.Errorf("%s: %v", text, err)
		}
	}
	if _, err := ParseDTD("d", []byte(`<!ENTITY % e "<!ELEMENT a">%e; ANY>`), Options{}); err == nil {
		t.Error("half a declaration was accepted between declarations")
	}
}

func TestDocumentsShareAnExternalSubset(t *testing.T) {
	s := NewScanner(withFiles("a.dtd", sampleDTD))
	var grammars []*Grammar
	for _, subset := range []string{"", `<!ENTITY own "x"><!ENTITY % mine "">`, `<!ENTITY % blocks "b">`, "<!ELEMENT c ANY>"} {
		s.ResetBytes("d", []byte(`<!DOCTYPE a SYSTEM "a.dtd" [`+subset+`]><a/>`))
		if !s.PeekRoot() || !s.Prolog().IsUnparsedEntity("logo") {
			t.Fatal(s.Err())
		}
		grammars = append(grammars, s.Prolog().Doctype.DTD.Grammar)
	}
	if grammars[0] != grammars[1] || len(slices.Compact(grammars)) != 3 {
		t.Error("exactly the first two documents should share their grammar")
	}
}

func TestPlacesInAnInternalSubsetAfterALongProlog(t *testing.T) {
	s := NewScanner(Options{})
	s.Reset("d", strings.NewReader("<!--"+strings.Repeat("é\n", lex.BufferSize)+"--><!DOCTYPE a [<!ELEMENT a ANY>"+strings.Repeat(" ", 3*lex.BufferSize)+"]><a/>"))
	if !s.PeekRoot() {
		t.Fatal(s.Err())
	}
	if got := s.Prolog().Doctype.DTD.Element("a").Place.Position(); got.Line != lex.BufferSize+1 || got.Column != 17 {
		t.Errorf("got %v", got)
	}
}

func FuzzDTD(f *testing.F) {
	f.Add([]byte(sampleDTD))
	f.Add([]byte(sampleFiles[1]))
	f.Add([]byte(`<!ENTITY % a SYSTEM "a.dtd">%a;<!ENTITY % b "&#37;name;"><!ENTITY c "%b;"><!ATTLIST %b; d CDATA "&c;">`))
	f.Fuzz(func(t *testing.T, data []byte) {
		opts := withFiles(append([]string{"fuzz.dtd", string(data)}, sampleFiles...)...)
		opts.MaxExpansion = 10_000
		d, err := ParseDTD("fuzz.dtd", data, opts)
		if err == nil {
			d.Fragments()
		}
		_, docErr := Parse("d", []byte(`<!DOCTYPE _ SYSTEM "fuzz.dtd"><_/>`), opts)
		if err != nil && docErr == nil && !strings.Contains(err.Error(), "100 times") {
			t.Errorf("alone it gives %v, but a document accepts it", err)
		}
	})
}
