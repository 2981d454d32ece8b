package transform_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform"
)

var update = flag.Bool("update", false, "rewrite the expected results in testdata/run")

func mustCompile(t testing.TB, source string, words ...string) *transform.Program {
	t.Helper()
	p, diagnostics := transform.Compile(t.Context(), "p.xre", []byte(source), transform.Options{Shortest: slices.Contains(words, "shortest")})
	if p == nil {
		t.Fatalf("%v\nin\n%s", diagnostics, source)
	}
	return p
}

// resultsOf returns up to limit results, and then the error if there is one.
func resultsOf(t testing.TB, p *transform.Program, input string, o transform.RunOptions, limit int) (results []string) {
	t.Helper()
	for result, err := range p.Run(t.Context(), "in.xml", []byte(input), o) {
		if err != nil {
			d := diag.From(err)[0]
			return append(results, fmt.Sprintf("%v [%s]", d, d.Code))
		}
		var out bytes.Buffer
		if err := result.Write(&out); err != nil {
			t.Fatal(err)
		}
		if results = append(results, out.String()); len(results) == limit {
			break
		}
	}
	return results
}

// TestRun runs the sections of testdata/run. Each is a program, its input and
// its results, set apart by lines of dashes. Words after its name are options.
func TestRun(t *testing.T) {
	files, _ := filepath.Glob("testdata/run/*.txtar")
	for _, file := range files {
		archive, err := txtar.ParseFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for i, section := range archive.Files {
			words := strings.Fields(section.Name)
			t.Run(strings.TrimSuffix(filepath.Base(file), ".txtar")+"/"+words[0], func(t *testing.T) {
				parts := append(strings.Split(string(section.Data), "\n---\n"), "")
				input := strings.TrimSuffix(parts[1], "\n")
				results := resultsEitherWay(t, mustCompile(t, parts[0], words[1:]...), input, optionsFrom(words[1:]), 20)
				if got := strings.Join(results, "\n") + "\n"; *update {
					archive.Files[i].Data = []byte(parts[0] + "\n---\n" + input + "\n---\n" + got)
				} else if got != parts[2] {
					t.Errorf("got\n%swant\n%s", got, parts[2])
				}
			})
		}
		if *update {
			if err := os.WriteFile(file, txtar.Format(archive), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func optionsFrom(words []string) transform.RunOptions {
	o := transform.RunOptions{Indent: slices.Contains(words, "indent"), Params: map[string]string{}}
	for _, word := range words {
		if name, text, ok := strings.Cut(word, "="); ok {
			o.Params[name] = strings.ReplaceAll(text, "_", " ")
		}
	}
	return o
}
