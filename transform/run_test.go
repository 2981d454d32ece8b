package transform_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/corpus"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

func mustCompile(t testing.TB, source string) *transform.Program {
	t.Helper()
	p, diagnostics := transform.Compile(t.Context(), "p.xre", []byte(source), transform.Options{})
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
			return append(results, firstError(err))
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

func firstError(err error) string {
	d := diag.From(err)[0]
	return fmt.Sprintf("%v [%s]", d, d.Code)
}

func inFull(d *diag.Diagnostic) string {
	lines := []string{firstError(d)}
	for _, note := range d.Notes {
		lines = append(lines, fmt.Sprintf("note: %v: %s", note.Position, note.Message))
	}
	if d.Example != "" {
		lines = append(lines, "example: "+d.Example)
	}
	if d.Hint != "" {
		lines = append(lines, "hint: "+d.Hint)
	}
	return strings.Join(lines, "\n  ")
}

// quickly returns the number of seeds for a property test: a fifth of them under -short.
func quickly(seeds uint64) uint64 {
	if testing.Short() {
		return seeds / 5
	}
	return seeds
}

// TestRun runs testdata/run. A section whose name has a dot is a file for the sections after it. Any other is a
// program, its input and its results, set apart by lines of dashes. Words after its name are options.
func TestRun(t *testing.T) {
	corpus.Runs(t, "testdata/run/*.txtar", func(t *testing.T, r corpus.Run) string {
		if testing.Short() && slices.Contains(r.Words, "slow") {
			t.Skip("it is slow")
		}
		c := runCase{source: r.Program, input: r.Input, words: r.Words, files: r.Files}
		return strings.Join(c.outcome(t), "\n")
	})
}

// A runCase is a section of testdata/run.
type runCase struct {
	source, input string
	words         []string
	files         fstest.MapFS
}

func (c runCase) has(word string) bool { return slices.Contains(c.words, word) }

// outcome returns the results, and then the trace and the work counters if the case asks for them.
func (c runCase) outcome(t *testing.T) []string {
	if c.has("match") {
		return c.matches(t)
	}
	loader := spec.NewLoader(xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: c.files}))
	options := transform.Options{Store: loader.Store, Import: loader.Import, Shortest: c.has("shortest")}
	options.Unproved = c.has("unproved")
	p, faults := transform.Compile(t.Context(), "p.xre", []byte(c.source), options)
	if c.has("check") {
		return lists.Map(faults, inFull)
	}
	if p == nil {
		return []string{firstError(faults)}
	}
	o := transform.RunOptions{Indent: c.has("indent"), ApplyDefaults: c.has("defaults"), All: c.has("all")}
	o.Params = map[string]string{}
	for _, word := range c.words {
		if name, text, ok := strings.Cut(word, "="); ok {
			o.Params[name] = strings.ReplaceAll(text, "_", " ")
		}
	}
	lines := resultsEitherWay(t, p, c.input, o, 20)
	if c.has("trace") {
		o.Trace = func(line string) { lines = append(lines, line) }
	}
	if c.has("stats") {
		o.Stats = new(transform.Stats)
		resultsOf(t, p, c.input, o, 20)
		lines = append(lines, fmt.Sprintf("%d steps, %d items matched, %d firings, %d candidates",
			o.Stats.Steps, o.Stats.ItemsMatched, o.Stats.Firings, o.Stats.Candidates))
	}
	return lines
}

// matches is outcome for a source that is one pattern.
func (c runCase) matches(t *testing.T) (lines []string) {
	p, faults := transform.CompilePattern(t.Context(), "pattern", c.source, transform.Options{})
	for _, d := range faults {
		lines = append(lines, firstError(d))
	}
	o := transform.MatchOptions{Deep: c.has("deep")}
	if c.has("all") {
		o.Policy = pdmatch.All
	}
	for match, err := range p.Match(t.Context(), "in.xml", []byte(c.input), o) {
		if err != nil {
			lines = append(lines, firstError(err))
		} else {
			lines = append(lines, fmt.Sprint(match.Place.Position(), match.Bindings))
		}
	}
	return lines
}

func TestGraphsAreOfTheNamedFunction(t *testing.T) {
	p := mustCompile(t, `fun plain() -> Int = 1 fun f(a[] | b[]) -> Int { case a[] => 1 case b[] => 2 }`)
	for name, want := range map[string]string{"f": "digraph", "plain": "[no-clauses]", "g": "[unknown-function]"} {
		var out strings.Builder
		if err := p.WriteGraph(&out, name); err != nil {
			out.WriteString(firstError(err))
		}
		if !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %q, want %s", name, &out, want)
		}
	}
}

func TestSlurpedDocumentsMustFitTogether(t *testing.T) {
	p := mustCompile(t, `fun main(d as (a[], b[])) -> r[Any] = r[d]`)
	a, b := transform.Document{Name: "a.xml", Data: []byte("<a/>")}, transform.Document{Name: "b.xml", Data: []byte("<b/>")}
	for want, documents := range map[string][]transform.Document{"<a/>": {a, b}, "[bad-documents]": {b, a}} {
		for result, err := range p.Slurp(t.Context(), documents, transform.RunOptions{}) {
			if got := written(result, err); !strings.Contains(got, want) {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	}
}

func TestASearchForAttributesStopsWhenItIsToldTo(t *testing.T) {
	p, _ := transform.CompilePattern(t.Context(), "pattern", "*/@k[a]", transform.Options{})
	for m, err := range p.Match(t.Context(), "in.xml", []byte(`<r k="1"><e k="2"/></r>`), transform.MatchOptions{}) {
		if got := fmt.Sprint(m.Bindings, err); got != "[{a 1}] <nil>" {
			t.Errorf("got %s", got)
		}
		break
	}
}
