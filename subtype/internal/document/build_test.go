package document_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/hedge"
)

func element(local string, inside ...*hedge.Value) *hedge.Value {
	e := retype.NewStore().Element(typetest.Name(local), retype.Empty).Element()
	return hedge.Element(e.Names, e, hedge.Join(inside...))
}

func text(s string) *hedge.Value { return hedge.Text(datatype.Example{Text: s}, datatype.String()) }

func attribute(local string) *hedge.Value {
	return hedge.Attribute(typetest.Name(local), datatype.Example{Text: "1"}, datatype.String())
}

func written(v *hedge.Value) string {
	return strings.TrimSpace(string(document.Build(v).Bytes(document.Layout{})))
}

func TestALargeValueIsAbridged(t *testing.T) {
	a, many := element("a"), hedge.Repeat(element("m"), document.MaxNodes)
	const counted = "<!-- 10000 times: --><m/>"
	for want, v := range map[string]*hedge.Value{
		counted + "<a/><a/><a/>":               hedge.Join(many, hedge.Repeat(a, 3)),
		counted + "<!-- 4 times: --><a/>":      hedge.Join(many, hedge.Repeat(a, 4)),
		"<!-- 10002 times: --><m/>":            hedge.Join(element("m"), many, element("m")),
		"<n/>" + counted + "<m>x</m>":          hedge.Join(element("n"), many, element("m", text("x"))),
		"<m>y</m><!-- 9999 times: --><m>x</m>": hedge.Join(element("m", text("y")), hedge.Repeat(element("m", text("x")), 9999)),
	} {
		if got := written(element("r", v)); got != "<r>"+want+"</r>" {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALargeValueWithNoRepetitionIsCutShort(t *testing.T) {
	v := element("a")
	for range 40 {
		v = hedge.Join(v, v)
	}
	want := "<r>" + strings.Repeat("<a/>", 198) + "<a><!-- and so on --></a></r>"
	if got := written(element("r", v)); got != want {
		t.Errorf("got %s", got)
	}
}

func TestADocumentIsOneElement(t *testing.T) {
	a := element("a")
	if !document.Build(a).IsDocument() {
		t.Error("an element is no document")
	}
	for _, v := range []*hedge.Value{hedge.Empty, text("x"), hedge.Join(a, a), hedge.Join(attribute("k"), a)} {
		if document.Build(v).IsDocument() {
			t.Errorf("%s is a document", written(v))
		}
	}
}
