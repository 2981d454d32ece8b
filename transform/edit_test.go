package transform_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

// TestEdit runs testdata/edit. A section is clauses, documents with an empty line between them, and what comes of
// those. Words after its name are parameters, or `match` for a pattern, which `-->` and an expression may follow.
func TestEdit(t *testing.T) {
	corpus.Runs(t, "testdata/edit/*.txtar", func(t *testing.T, r corpus.Run) string {
		if len(r.Words) > 0 && r.Words[0] == "match" {
			return strings.Join(searched(t, r), "\n")
		}
		return strings.Join(edited(t, r), "\n")
	})
}

func described(faults ...*diag.Diagnostic) (lines []string) {
	for _, d := range faults {
		line := fmt.Sprintf("%v [%s]", d, d.Code)
		for _, note := range d.Notes {
			line += fmt.Sprintf("\n  %v: %s", note.Position, note.Message)
		}
		lines = append(lines, strings.TrimSuffix(line+"\n  "+d.Hint, "\n  "))
	}
	return lines
}

func edited(t *testing.T, r corpus.Run) []string {
	params := map[string]string{}
	for _, word := range r.Words {
		name, text, _ := strings.Cut(word, "=")
		params[name] = text
	}
	edit, found := transform.CompileEdit(t.Context(), "edit", r.Program, params, transform.Options{})
	lines := described(found...)
	if edit == nil {
		return lines
	}
	documents := func(yield func(string, []byte) bool) {
		for i, text := range strings.Split(r.Input, "\n\n") {
			if !yield(fmt.Sprint(i+1, ".xml"), []byte(text)) {
				return
			}
		}
	}
	all := make([]bool, max(1, strings.Count(r.Program, "case ")))
	for name, text := range documents {
		result, matched, err := edit.Run(t.Context(), name, text, transform.RunOptions{})
		for i, is := range matched {
			all[i] = all[i] || is
		}
		var out strings.Builder
		if err != nil {
			lines = append(lines, described(diag.From(err)...)...)
		} else if result.Write(&out) == nil && out.String() != string(text) {
			lines = append(lines, out.String())
		}
	}
	return append(lines, described(edit.Unmatched(t.Context(), all, documents, xmlbridge.Options{})...)...)
}

func searched(t *testing.T, r corpus.Run) []string {
	text, expression, prints := strings.Cut(r.Program, " --> ")
	p, found := transform.CompilePattern(t.Context(), "pattern", text, transform.Options{})
	if prints {
		p, found = p.Printing(t.Context(), "expression", expression)
	}
	if p == nil {
		return described(found...)
	}
	var lines []string
	o := transform.MatchOptions{Texts: true, Deep: len(r.Words) > 1}
	for m, err := range p.Match(t.Context(), "in.xml", []byte(r.Input), o) {
		if err != nil {
			return append(lines, described(diag.From(err)...)...)
		}
		lines = append(lines, fmt.Sprintf("%v %v %q %q", m.Place.Position(), p.Variables(), m.Texts, m.Printed))
	}
	if lines == nil {
		return described(p.Unmatched(t.Context(), "in.xml", []byte(r.Input), o))
	}
	return lines
}

func BenchmarkEdit(b *testing.B) {
	const dependency = "    <dependency>\n      <groupId>org.example</groupId>\n      <artifactId>library</artifactId>\n" +
		"      <version>1.0</version>\n    </dependency>\n"
	pom := []byte("<project xmlns='urn:pom'>\n  <version>1.0</version>\n" + strings.Repeat(dependency, 145) + "</project>")
	edit, _ := transform.CompileEdit(b.Context(), "edit", `project/version[_] => version["1.1"]`, nil, transform.Options{})
	b.SetBytes(int64(len(pom)))
	b.ReportAllocs()
	for b.Loop() {
		if _, _, err := edit.Run(b.Context(), "pom.xml", pom, transform.RunOptions{}); err != nil {
			b.Fatal(err)
		}
	}
}
