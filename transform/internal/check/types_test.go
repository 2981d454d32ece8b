package check

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/transform/internal/ir"
)

// A finding stands under its line: `#:` and the inferred type of a function's body, or `#!` and a diagnostic.
// At the end, `#=` has the work counters, which notice a shortcut that is no longer taken.
var finding = regexp.MustCompile(`(?m)^  #[:!=] .*\n`)

// TestTypes checks each section of testdata/types, which is a program with all that the checker finds in it.
func TestTypes(t *testing.T) {
	corpus.Archives(t, "testdata/types/*.txtar", func(_ string, archive *txtar.Archive) {
		for i, section := range archive.Files {
			t.Run(section.Name, func(t *testing.T) {
				program := finding.ReplaceAllString(string(section.Data), "")
				corpus.Expect(t, &archive.Files[i].Data, withFindings(t, program))
			})
		}
	})
}

func withFindings(t *testing.T, source string) string {
	l := elaborate.NewLoader(nil, readTestdata)
	m := l.File("p.xre", []byte(source))
	if m == nil {
		t.Fatal(l.Diagnostics)
	}
	lines := strings.SplitAfter(source, "\n")
	note := func(line int, text string) { lines[line-1] += "  " + strings.Join(strings.Fields(text), " ") + "\n" }
	c := settings{ctx: t.Context(), policy: ir.Greedy}.check(m)
	for _, f := range c.funcs {
		if f.body.Term != nil {
			note(f.code.At.Position().Line, "#: "+spelt(t, f.body.Term, m.Schema))
		}
	}
	_, diagnostics := c.result()
	for _, d := range diagnostics {
		text := fmt.Sprintf("#! %d %s: %s", d.Location.Column, d.Code, d.Message)
		for _, part := range [][2]string{{"example", d.Example}, {"expected", d.Expected}, {"hint", d.Hint}} {
			if part[1] != "" {
				text += "; " + part[0] + ": " + part[1]
			}
		}
		note(d.Location.Line, text)
	}
	const counters = "  #= %d expressions, %d refinements, %d containments\n"
	return strings.Join(lines, "") + fmt.Sprintf(counters, c.work, c.refinements, c.types.Questions)
}

// boilerplate is what a printed type has that says nothing here. The regex is that of a number in its shortest form.
var boilerplate = regexp.MustCompile(`(?m)^namespace .*|^start\s|\s+and\s+/0\|-\?.*?/`)

func spelt(t *testing.T, term *retype.Term, names *retype.Schema) string {
	var file strings.Builder
	if err := xre.Print(&file, term, names); err != nil {
		t.Fatal(err)
	}
	return boilerplate.ReplaceAllString(file.String(), "")
}
