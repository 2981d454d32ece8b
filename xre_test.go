package xre_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/beevik/etree"

	"github.com/xre/xre"
	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
)

var files = fstest.MapFS{
	"s/list.xre":   {Data: []byte(`import "item.rnc" as i` + "\nstart list[i*]")},
	"s/item.rnc":   {Data: []byte(`element item { xsd:int }`)},
	"s/short.xre":  {Data: []byte(`start list[item[xsd.int]{0,2}]`)},
	"s/faulty.xre": {Data: []byte(`start Missing`)},
	"s/escape.xre": {Data: []byte(`import "../../examples/orders/orders-v1.xsd" as o` + "\nstart o")},
	"s/ns.dtd":     {Data: []byte(`<!ELEMENT r (#PCDATA)><!ATTLIST r xmlns CDATA #FIXED "urn:1">`)},
	"s/ns.rnc":     {Data: []byte(`default namespace = "urn:2" element r { text }`)},
	"s/b.rnc":      {Data: []byte(`element b { text }`)},
	"s/remote.rnc": {Data: []byte(`external "https://example.org/item.rnc"`)},
	"s/catalog.xml": {Data: []byte(`<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
		<uri name="https://example.org/item.rnc" uri="item.rnc"/></catalog>`)},
	"s/two.xsd": {Data: []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="b" type="string"/>
		<element name="a"><complexType><attribute name="n" default="1"/></complexType></element></schema>`)},
	"s/wrap.xre": {Data: []byte(`import "two.xsd" as s
		fun main(doc as s) -> w[Any] = w[doc]`)},
	"s/count.xre": {Data: []byte(`import "list.xre" as l
		param unit as String = "items"
		fun main(l) -> n[@unit[String], Int] { case list[items] => n[@unit[unit], count(items)] }`)},
}

func load(t *testing.T, path string, options xre.Options) *xre.Schema {
	t.Helper()
	s, err := xre.Load(t.Context(), path, &options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantOutcome(t *testing.T, err error, want diag.Outcome) {
	t.Helper()
	if got := diag.From(err).Outcome(); got != want || (err == nil) != (want == diag.Holds) {
		t.Errorf("the outcome is %d, want %d: %v", got, want, err)
	}
}

func TestLoadTellsFaultyFromUnreadable(t *testing.T) {
	for path, want := range map[string]diag.Outcome{"s/faulty.xre": diag.Fails, "s/absent.xsd": diag.Unchecked, "s/escape.xre": diag.Unchecked} {
		_, err := xre.Load(t.Context(), path, &xre.Options{FS: files})
		wantOutcome(t, err, want)
	}
	_, err := xre.LoadProgram(t.Context(), "s/list.xre", &xre.Options{FS: files})
	wantOutcome(t, err, diag.Unchecked)
}

func TestDocumentsReadOutsideFilesOnlyIfAllowed(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"s.rnc": "element r { 'secret' }", "part.txt": "secret"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	const doc = `<!DOCTYPE r [<!ENTITY e SYSTEM "part.txt">]><r>&e;</r>`
	for allowed, want := range map[bool]diag.Outcome{false: diag.Unchecked, true: diag.Holds} {
		s := load(t, filepath.Join(dir, "s.rnc"), xre.Options{OutsideFiles: allowed})
		wantOutcome(t, s.Validate(t.Context(), filepath.Join(dir, "d.xml"), strings.NewReader(doc)), want)
	}
}

func TestWhatWasNotReadIsNotValid(t *testing.T) {
	s := load(t, "s/list.xre", xre.Options{FS: files, MaxDepth: 1})
	wantOutcome(t, s.Validate(t.Context(), "d", io.MultiReader(strings.NewReader("<list/>"), iotest.ErrReader(io.ErrClosedPipe))), diag.Unchecked)
	wantOutcome(t, s.Validate(t.Context(), "d", strings.NewReader("<list><item>1</item></list>")), diag.Undecided)
	wantOutcome(t, s.ValidateTree(t.Context(), etree.NewDocument()), diag.Fails)
}

// endless is a list that never ends. It cancels a context once it is being read.
type endless struct{ cancel func() }

func (e endless) Read(p []byte) (int, error) {
	e.cancel()
	const item = "<item>1</item>"
	return copy(p, strings.Repeat(item, len(p)/len(item))), nil
}

func TestCancellingStopsValidation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := load(t, "s/list.xre", xre.Options{FS: files}).Validate(ctx, "d", io.MultiReader(strings.NewReader("<list>"), endless{cancel}))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestWitnessesSeparateTheSchemas(t *testing.T) {
	long, short := load(t, "s/list.xre", xre.Options{FS: files}), load(t, "s/short.xre", xre.Options{FS: files})
	breaks, err := xre.Compare(t.Context(), long, short, nil)
	if err != nil || len(breaks) != 1 {
		t.Fatalf("got %v, %v", breaks, err)
	}
	wantOutcome(t, long.ValidateTree(t.Context(), breaks[0].Witness), diag.Holds)
	wantOutcome(t, short.ValidateTree(t.Context(), breaks[0].Witness), diag.Fails)
	if breaks, err := xre.Compare(t.Context(), long, short, &xre.CompareOptions{Forward: true}); err != nil || len(breaks) > 0 {
		t.Errorf("forward, got %v, %v", breaks, err)
	}
	if breaks, err := xre.Compare(t.Context(), long, short, &xre.CompareOptions{Accept: []string{breaks[0].ID}}); err != nil || len(breaks) > 0 {
		t.Errorf("accepted, got %v, %v", breaks, err)
	}
}

func TestADTDIsComparedWithItsNamespaces(t *testing.T) {
	dtd, rnc := load(t, "s/ns.dtd", xre.Options{FS: files}), load(t, "s/ns.rnc", xre.Options{FS: files})
	for to, same := range map[string]bool{"urn:2": true, "urn:3": false} {
		breaks, err := xre.Compare(t.Context(), dtd, rnc, &xre.CompareOptions{Namespaces: map[string]string{"urn:1": to}})
		if err != nil || (len(breaks) == 0) != same {
			t.Errorf("renamed to %s, got %v, %v", to, breaks, err)
		}
	}
}

func TestSchemasAndProgramsServeManyGoroutines(t *testing.T) {
	s, short := load(t, "s/list.xre", xre.Options{FS: files}), load(t, "s/short.xre", xre.Options{FS: files})
	program, err := xre.LoadProgram(t.Context(), "s/count.xre", &xre.Options{FS: files})
	if err != nil {
		t.Fatal(err)
	}
	var all sync.WaitGroup
	for n := range 16 {
		all.Go(func() {
			doc := etree.NewDocument()
			if err := doc.ReadFromString("<list>" + strings.Repeat("<item>1</item>", n) + "</list>"); err != nil {
				t.Error(err)
			}
			wantOutcome(t, s.ValidateTree(t.Context(), doc), diag.Holds)
			wantOutcome(t, s.Validate(t.Context(), "d", strings.NewReader("<list><item>x</item></list>")), diag.Fails)
			if breaks, err := xre.Compare(t.Context(), short, s, nil); err != nil || len(breaks) > 0 {
				t.Errorf("got %v, %v", breaks, err)
			}
			result, err := program.TransformTree(t.Context(), doc, &xre.TransformOptions{Params: map[string]string{"unit": "<&>"}})
			if err != nil || result.Root().Text() != fmt.Sprint(n) || result.Root().SelectAttrValue("unit", "") != "<&>" {
				t.Errorf("for %d items, got %v, %v", n, result, err)
			}
		})
	}
	all.Wait()
}

func TestOptionsReachValidation(t *testing.T) {
	twoErrors := "<list><item>a</item><item>b</item></list>"
	if err := load(t, "s/list.xre", xre.Options{FS: files, MaxErrors: 1}).Validate(t.Context(), "d", strings.NewReader(twoErrors)); strings.Contains(err.Error(), `"b"`) {
		t.Error("MaxErrors:", err)
	}
	expands := `<!DOCTYPE r [<!ENTITY a "` + strings.Repeat("a", 1000) + `"><!ENTITY b "` + strings.Repeat("&a;", 1000) + `">]><r xmlns="urn:2">&b;</r>`
	for limit, want := range map[int64]diag.Outcome{0: diag.Holds, 1: diag.Undecided} {
		wantOutcome(t, load(t, "s/ns.rnc", xre.Options{FS: files, MaxExpansion: limit}).Validate(t.Context(), "d", strings.NewReader(expands)), want)
	}
	for root, want := range map[string]diag.Outcome{"": diag.Holds, "a": diag.Fails} {
		wantOutcome(t, load(t, "s/two.xsd", xre.Options{FS: files, Root: root}).Validate(t.Context(), "d", strings.NewReader("<b/>")), want)
	}
	_, err := xre.Load(t.Context(), "s/remote.rnc", &xre.Options{FS: files})
	wantOutcome(t, err, diag.Unchecked)
	mapped := load(t, "s/remote.rnc", xre.Options{FS: files, Catalogs: []string{"s/catalog.xml"}})
	wantOutcome(t, mapped.Validate(t.Context(), "d", strings.NewReader("<item>1</item>")), diag.Holds)
}

func TestOptionsReachComparison(t *testing.T) {
	older, newer := load(t, "s/two.xsd", xre.Options{FS: files, Root: "b"}), load(t, "s/b.rnc", xre.Options{FS: files})
	breaks, err := xre.Compare(t.Context(), older, newer, nil)
	if err != nil || len(breaks) == 0 {
		t.Fatal(breaks, err)
	}
	for _, b := range breaks {
		if !b.XSIOnly || b.ID == "" || b.AtRisk == "" || b.Old.File != "s/two.xsd" || b.New.File != "s/b.rnc" {
			t.Errorf("%+v", b)
		}
	}
	if breaks, err = xre.Compare(t.Context(), older, newer, &xre.CompareOptions{NoXSI: true}); err != nil || len(breaks) > 0 {
		t.Error("NoXSI:", breaks, err)
	}
}

func TestOptionsReachPrograms(t *testing.T) {
	program, err := xre.LoadProgram(t.Context(), "s/wrap.xre", &xre.Options{FS: files})
	if err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]xre.TransformOptions{
		"<w><a/></w>":       {},
		"<w>\n  <a/>\n</w>": {Indent: true},
		`<w><a n="1"/></w>`: {ApplyDefaults: true},
	} {
		var got strings.Builder
		if err := program.Transform(t.Context(), &got, "d", strings.NewReader("<a/>"), &options); err != nil || strings.TrimSpace(got.String()) != want {
			t.Errorf("%+v: got %q, %v; want %q", options, &got, err, want)
		}
	}
}

func TestADocumentMayBeGzippedAndIncludeOthers(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, `<list><include xmlns="http://www.w3.org/2001/XInclude" href="item.xml"/></list>`)
	_ = w.Close()
	withItem := maps.Clone(files)
	withItem["s/item.xml"] = &fstest.MapFile{Data: []byte("<item>1</item>")}
	options := xre.Options{FS: withItem, OutsideFiles: true, XInclude: true}
	wantOutcome(t, load(t, "s/list.xre", options).Validate(t.Context(), "s/d.gz", bytes.NewReader(packed.Bytes())), diag.Holds)
	p, err := xre.LoadProgram(t.Context(), "s/count.xre", &options)
	if err != nil {
		t.Fatal(err)
	}
	var result strings.Builder
	if err := p.Transform(t.Context(), &result, "s/d.gz", &packed, nil); result.String() != `<n unit="items">1</n>` {
		t.Errorf("got %s, %v", &result, err)
	}
}

func TestSeveralDocumentsInAndOut(t *testing.T) {
	path := filepath.Join(t.TempDir(), "split.xre")
	const source = `output method = "files" param extra as t[String]
		fun main(all as t[String]*) -> file[@path[String], t[String]]* =
			each (all, extra) { case e as t[n] => file[@path[n, ".xml"], e] }`
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := xre.LoadProgram(t.Context(), path, nil)
	if err != nil {
		t.Fatal(err)
	}
	document := func(n string) transform.Document {
		return transform.Document{Name: n, Data: []byte("<t>" + n + "</t>")}
	}
	documents := []transform.Document{document("a"), document("b")}
	options := &xre.TransformOptions{ParamFiles: map[string]transform.Document{"extra": document("c")}}
	files, err := program.Files(t.Context(), documents, options)
	var got strings.Builder
	for _, file := range files {
		got.WriteString(file.Path)
		err = errors.Join(err, file.Write(&got))
	}
	if want := "a.xml<t>a</t>b.xml<t>b</t>c.xml<t>c</t>"; err != nil || got.String() != want {
		t.Errorf("got %q and %v, want %q", got.String(), err, want)
	}
	if err := program.Slurp(t.Context(), &got, documents, options); err == nil {
		t.Error("files were written as one document")
	}
	if _, err := program.Files(t.Context(), nil, options); err == nil {
		t.Error("there were files from no document")
	}
}
