// Package casetest runs the cases in a package's testdata. Each is one section of a txtar archive,
// whose name says what it protects:
//
//	-- a counter is compared as an interval --
//	r[a[]{«5,900¦1,999»}]
//	=>
//	yes
//
// It has two schemas in one: «a¦b» is a place where the left has a and the right has b. With no such place,
// one ¦ parts two whole schemas. `go test -update` rewrites what follows =>; read the diff before you keep it.
package casetest

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
)

// Place matches a spot where versions of a text differ.
var Place = regexp.MustCompile(`«[^»]*»`)

// Run holds each case of an archive against the answer for its two schemas.
func Run(t *testing.T, path string, answer func(t *testing.T, left, right *retype.Schema) string) {
	corpus.Archives(t, path, func(_ string, archive *txtar.Archive) {
		for i, c := range archive.Files {
			t.Run(c.Name, func(t *testing.T) {
				text, _, _ := strings.Cut(string(c.Data), "=>\n")
				store := retype.NewStore()
				got := strings.TrimSpace(answer(t, load(t, store, text, 0), load(t, store, text, 1)))
				corpus.Expect(t, &archive.Files[i].Data, text+"=>\n"+got+"\n")
			})
		}
	})
}

// Version returns a text with the nth alternative in each place, where n is what pick returns next.
func Version(text string, pick func() int) string {
	return Place.ReplaceAllStringFunc(text, func(place string) string {
		alternatives := strings.Split(strings.Trim(place, "«»"), "¦")
		return alternatives[pick()%len(alternatives)]
	})
}

// load tells the language by how a text starts. An XSD needs no xs:schema, and a lone .xre type no start.
func load(t *testing.T, store *retype.Store, text string, side int) *retype.Schema {
	if !Place.MatchString(text) {
		text = "«" + text + "»"
	}
	text = strings.TrimSpace(Version(text, func() int { return side }))
	name := "s.xre"
	switch first, _, _ := strings.Cut(text, " "); {
	case first == "<xs:schema":
		name = "s.xsd"
	case strings.HasPrefix(first, "<xs:"):
		name, text = "s.xsd", `<xs:schema xmlns:xs="`+xmlbridge.XSDNamespace+`">`+text+"</xs:schema>"
	case strings.HasPrefix(first, "<!"):
		name = "s.dtd"
	case first == "element" || first == "grammar":
		name = "s.rnc"
	case !strings.Contains(text, "start "):
		text = "start " + text
	}
	name = filepath.Join([]string{"old", "new"}[side], name)
	files := fstest.MapFS{filepath.ToSlash(name): {Data: []byte(text)}}
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
	loader.Store = store
	s, err := loader.File(name)
	if err != nil {
		t.Fatal(err)
	}
	return s
}
