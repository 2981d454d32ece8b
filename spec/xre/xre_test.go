package xre

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
)

func importing(files map[string]string) Options {
	return Options{Import: func(_, path string) (Import, error) {
		text, ok := files[path]
		if !ok {
			return Import{}, fs.ErrNotExist
		}
		return Import{Name: path, Text: []byte(text)}, nil
	}}
}

var library = importing(map[string]string{
	"lib.xre":  "namespace h = \"urn:h\"\ntype `a-b` = h:a[Int]\ntype Id = @id[Int]\nstart r[`a-b`*]",
	"loop.xre": `import "main.xre" as m`,
	"main.xre": `import "loop.xre" as l`,
})

func TestWhatTypesAccept(t *testing.T) {
	for _, c := range []struct{ source, valid, invalid string }{
		{`start r[@a[Int], @*]`, `<r a="1" b=""/>`, `<r a="x"/>`},
		{`type Rest = @* start r[@a[Int]?, Rest]`, `<r b=""/>`, `<r a="x"/>`},
		{`start r[exactly ()]`, `<r/>`, `<r> </r>`},
		{`start r[@a["x", Int{1,2}]]`, `<r a="x-1-2"/>`, `<r a="x"/>`},
		{`start r[list(Int)(length = 2)]`, `<r> 1  2</r>`, `<r>1</r>`},
		{`start r[tokens(Int, "a"+)]`, `<r>1 a a</r>`, `<r>a 1</r>`},
		{`start r[xsd.token(enumeration = "a" | "b")]`, `<r> b </r>`, `<r>c</r>`},
		{`start r[Char+ except "ab"]`, `<r>abc</r>`, `<r>ab</r>`},
		{`start r[Int and /[0-9]{2}/]`, `<r>10</r>`, `<r>1</r>`},
		{`start r[2.5 | true]`, `<r>2.50</r>`, `<r>2</r>`},
		{`namespace h = "urn:h" start r[qname(h:x)]`, `<r xmlns:q="urn:h">q:x</r>`, `<r>x</r>`},
		{`default namespace = "urn:h" start r[@a[String]]`, `<r xmlns="urn:h" a=""/>`, `<r a=""/>`},
		{`type I = a[(I except a[Any])*] | b[I*] start I`, `<a><b><a/></b></a>`, `<a><a/></a>`},
		{`start r[a[]* and (a[], a[])* except ()]`, `<r><a/><a/></r>`, `<r/>`},
		{"import \"lib.xre\" as l start s[l.Id, l, l.<a>, l.`a-b`?]", `<s id="1"><r/><a xmlns="urn:h">1</a></s>`, `<s id="1"><r/></s>`},
	} {
		schema, isProgram, err := Load("t.xre", []byte(c.source), library)
		if err != nil || isProgram {
			t.Errorf("%s: %v", c.source, err)
			continue
		}
		for doc, want := range map[string]diag.Outcome{c.valid: diag.Holds, c.invalid: diag.Fails} {
			if got := pdmatch.NewValidator(schema).ValidateBytes(t.Context(), "d", []byte(doc)); got.Outcome() != want {
				t.Errorf("%s on %s: outcome %d, want %d: %v", c.source, doc, got.Outcome(), want, got)
			}
		}
	}
}

func TestFaultyTypes(t *testing.T) {
	var chain strings.Builder
	for i := range 30_000 {
		fmt.Fprintf(&chain, "type T%d = T%d\n", i, i+1)
	}
	for source, want := range map[string]string{
		`type L = (a[], L, b[]) | ()`:         "1:16 unguarded-recursion",
		`type A = B? type B = a[], A`:         "1:27 unguarded-recursion",
		`type A = a[A except a[b[]]]`:         "1:12 unguarded-recursion",
		`start r[Strng]`:                      "1:9 unknown-type did you mean `String`?",
		`start r[string]`:                     "1:9 unknown-type did you mean `String`?",
		`import "lib.xre" as l start r[Id]`:   "1:31 unknown-type did you mean `l.Id`?",
		`import "lib.xre" as l start l.r`:     "1:29 unknown-type for the element, write `l.<r>`",
		`import "lib.xre" as l start h:a[]`:   "1:29 undeclared-prefix add `namespace h = \"urn:h\"`",
		`import "none.xre" as l`:              "1:8 unresolved-import",
		`import "loop.xre" as l`:              "1:8 import-cycle",
		`start r[@a[@b[String]]]`:             "1:12 misplaced-attribute",
		`start @a[String], r[]`:               "1:7 misplaced-attribute",
		`start r[(@a[String], b[]){2,1000}]`:  "1:10 misplaced-attribute",
		`start r[@a[b[]]]`:                    "1:12 not-text",
		`start r[@a[Int], b[], @a[String]?]`:  "1:23 duplicate-attribute",
		`start r[@xmlns[String]]`:             "1:10 reserved-prefix",
		`start r[/[a/]`:                       "1:9 bad-regex",
		`start r[Int(minInclusive = "x")]`:    "1:28 bad-facet",
		`start r[x as Int]`:                   "1:9 not-a-type",
		`type A = () type A = ()`:             "1:18 duplicate-declaration",
		`type Int = ()`:                       "1:6 duplicate-declaration",
		chain.String() + "type T30000 = ()\n": "20001:15 nested-too-deeply",
	} {
		_, _, err := Load("main.xre", []byte(source), library)
		var got string
		for _, d := range diag.From(err) {
			got += fmt.Sprintf("%d:%d %s %s\n", d.Location.Line, d.Location.Column, d.Code, d.Hint)
		}
		if !strings.HasPrefix(got, want) || strings.Count(got, "\n") != 1 {
			t.Errorf("%.60s: got %q, want %q", source, got, want)
		}
	}
}

func TestInline(t *testing.T) {
	schema, err := Inline("-e", `namespace h = "urn:h" h:a[], Int`, Options{})
	if err != nil || Describe(schema.Start, schema) != "h:a[], Int" {
		t.Errorf("got %v, %v", schema, err)
	}
}
