package config

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

const sample = `# café
documents:
  - schema: &orders schemas/é.xsd
    files: ["data/**/*.xml", more]
    xinclude: true
compat:
  - schema: *orders
    against: 1.10
    map-namespace: {"urn:a": "urn:b"}
    accept:
`

func TestEveryWayOfSavingTheFileReadsTheSame(t *testing.T) {
	want, err := Parse("xre.yaml", []byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	documents, compat := want.Documents[0], want.Compat[0]
	if at := documents.Files[1].At; at.Line != 4 || at.After != "more]" || !documents.XInclude {
		t.Errorf("got %+v", documents)
	}
	if compat.Schema.Text != "schemas/é.xsd" || compat.Against[0].Text != "1.10" || compat.Mode != "backward" || compat.MapNamespace["urn:a"] != "urn:b" {
		t.Errorf("got %+v", compat)
	}
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for _, text := range []string{"\ufeff" + sample, strings.ReplaceAll(sample, "\n", "\r\n"), utf16} {
		got, err := Parse("xre.yaml", []byte(text))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%q: %v\n%s", text, err, diff)
		}
	}
}

func TestFaultsHaveTheirPlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                                "f: error: the file lists nothing to check",
		"documents:\n  - flies: a\n":      "f:2:5: error: unknown key `flies` in an entry of `documents`",
		"documents:\n  - schema: a\n":     "f:2:5: error: this entry needs `files`",
		"documents: [a.xml]\n":            "f:1:13: error: an entry of `documents` must be a mapping of keys to values",
		"programs: a\nprograms: b\n":      "f:2:1: error: the key `programs` is given twice",
		"programs: &a [*a]\n":             "f:1:11: error: expected a text here",
		"programs: a\n---\nprograms: b\n": "f:2:1: error: the file holds a second YAML document",
		"programs:\n\t- a\n":              "f:2:1: error: this is not YAML: found character that cannot start any token",
		"programs: caf\xe9\n":             "f:1:1: error: this line is not UTF-8",
		"compat: {schema: a}\n":           "f:1:9: error: this entry needs `against` (a git revision) or `old` (a file)",
		"compat: {mode: up}\n":            "f:1:16: error: unknown value `up`",
	} {
		if _, err := Parse("f", []byte(text)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestMergeKeysDirectivesAndEmptyDocuments(t *testing.T) {
	c, err := Parse("f", []byte(`%YAML 1.2
---
.base: &base {schema: a, root: first, files: none}
x-more: &more {root: second, xinclude: true, <<: *more}
documents:
  - <<: [*base, *more]
    files: own
---
`))
	if err != nil {
		t.Fatal(err)
	}
	e := c.Documents[0]
	if e.Schema[0].Text != "a" || e.Root != "first" || !e.XInclude || len(e.Files) != 1 || e.Files[0].Text != "own" {
		t.Errorf("got %+v", e)
	}
	if _, err := Parse("f", []byte("programs: a\n<<: b\n")); err == nil || !strings.Contains(err.Error(), "merged") {
		t.Errorf("merging a text gives %v", err)
	}
}
