package transform_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

func TestMentionAt(t *testing.T) {
	const program = `import "s.xsd" as s
import "lib.xre" as lib
type Pair = pair[a[Int], b[String]]
fun first(Pair) -> Int { case pair[a[n], rest as _] => n }
fun main(doc as s, p as Pair, e as s.<r>) -> Int = lib.twice(first(p))
fun other() -> Any = first[], Pair[]
`
	files := fstest.MapFS{
		"s.xsd":   {Data: []byte(`<schema xmlns="` + xmlbridge.XSDNamespace + `"><element name="r" type="int"/></schema>`)},
		"lib.xre": {Data: []byte("fun twice(n as Int) -> Int = n + n\n")},
	}
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
	options := transform.Options{Store: loader.Store, Import: loader.Import}
	for from, want := range map[string]string{
		"n], rest":    "p.xre:4:38 n as Int",
		"n }":         "p.xre:4:38 n as Int",
		"rest as":     "p.xre:4:42 rest as b[",
		"p))":         "p.xre:5:20 p as ",
		"Pair, e":     "p.xre:3:6 type Pair = pair[",
		"s, p":        "s.xsd:1:1 the start type of s.xsd",
		"s.<r>":       "s.xsd:1:50 r[",
		"first(p))":   "p.xre:4:5 fun first(Pair) -> Int",
		"lib.twice":   "lib.xre:1:5 fun twice(n as Int) -> Int",
		"pair[a[Int]": "nothing",
		"first[]":     "nothing", // an element, which has the name of a function
		"Pair[]":      "nothing",
	} {
		got := "nothing"
		m, found := transform.MentionAt(t.Context(), "p.xre", []byte(program), strings.Index(program, from), options)
		if found {
			got = fmt.Sprint(m.Declared.Position(), " ", m.Summary)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("at %q, got %s", from, got)
		}
	}
}
