package spec

import (
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/xre/xre/xmlbridge"
)

func TestContentTellsTheSyntax(t *testing.T) {
	for text, want := range map[string]Syntax{
		`<schema xmlns="http://www.w3.org/2001/XMLSchema"/>`:                       XSD,
		`<!-- a-b --><xs:schema a=b xmlns:xs="http://www.w3.org/2001/XMLSchema"/>`: XSD,
		`<empty xmlns="http://relaxng.org/ns/structure/1.0"/>`:                     RNG,
		"\ufeff<?xml encoding='UTF-8'?>\r\n<!-- x --> <!ENTITY % a ''>":            DTD,
		"namespace a = 'urn:a'\nstart = element a:r { text }":                      RNC,
		"# start = x\rdefault namespace = \"urn:a\"\rstart r[]":                    XRE,
		"type = element type { text }":                                             RNC,
		"type T = t[]":                                                             XRE,
		"<schema/>":                                                                NotASchema,
		"<!DOCTYPE r [<!ELEMENT r EMPTY>]><r":                                      NotASchema,
		"plain words":                                                              NotASchema,
		"":                                                                         NotASchema,
	} {
		if got := sniff([]byte(text)); got != want {
			t.Errorf("%q is taken for %q, want %q", text, got, want)
		}
	}
}

func TestDocumentsShareTheSchemaTheyName(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("s.rnc", []byte("element r { empty }"), 0o600); err != nil {
		t.Fatal(err)
	}
	var opened atomic.Int64
	l := NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{Open: func(path string) (fs.File, error) {
		opened.Add(1)
		return os.Open(path)
	}}))
	const documents = 8
	var all sync.WaitGroup
	for range documents {
		folder, err := os.MkdirTemp(".", "")
		if err != nil {
			t.Fatal(err)
		}
		all.Go(func() {
			path, s := filepath.Join(folder, "d.xml"), xmlbridge.NewScanner(xmlbridge.Options{})
			s.ResetBytes(path, []byte(`<?xml-model href="../s.rnc"?><r/>`))
			s.PeekRoot()
			if schemas, found := l.NamedBy(path, s, false); len(schemas) != 1 || len(found) > 0 {
				t.Errorf("got %v, %v", schemas, found)
			}
		})
	}
	all.Wait()
	// Each folder looks whether the file is there, and one reads it.
	if got := opened.Load(); got != documents+1 {
		t.Errorf("the schema was opened %d times", got)
	}
}
