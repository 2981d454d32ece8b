package pdmatch_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
)

// types reads .xre types into one store.
type types struct {
	*testing.T
	*spec.Loader
}

func newTypes(t *testing.T) types { return types{t, spec.NewLoader(nil)} }

func (ts types) of(text string) *retype.Term {
	ts.Helper()
	schema, err := ts.Inline("type", text)
	if err != nil {
		ts.Fatal(err)
	}
	return schema.Start
}

// edgesOf returns the lines of a graph that are transitions.
func edgesOf(graph string) (edges []string) {
	for line := range strings.Lines(graph) {
		if strings.Contains(line, " -> ") && strings.Contains(line, "label=") {
			edges = append(edges, strings.Trim(line, " ;\n"))
		}
	}
	return edges
}

func (ts types) graph(text string) string {
	var out strings.Builder
	if err := pdmatch.WriteTypeGraph(&out, &retype.Schema{Store: ts.Store}, ts.of(text)); err != nil {
		ts.Fatal(err)
	}
	return out.String()
}

func (ts types) clauseGraph(p *pdmatch.Pattern, input string) string {
	var out strings.Builder
	c := &pdmatch.Clauses{Store: ts.Store, Input: ts.of(input), Clauses: []pdmatch.Clause{{Pattern: p}}}
	if err := c.WriteGraph(&out); err != nil {
		ts.Fatal(err)
	}
	return out.String()
}

func TestATypeIsDrawnAsItsPartialDerivatives(t *testing.T) {
	want := []string{`s0_0 -> s0_1 [label="a[…]"]`, `s0_0 -> s0_2 [label="b[…]"]`, `s0_1 -> s0_2 [label="b[…]"]`}
	if got := edgesOf(newTypes(t).graph("a[]?, b[]")); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestALargeTypeIsCutShort(t *testing.T) {
	ts := newTypes(t)
	if got := edgesOf(ts.graph("a[]{1000}")); len(got) != 4 || got[3] != `s0_3 -> s0_3 [label="a[…] (counted)"]` {
		t.Errorf("a counter should end in a loop, but got %q", got)
	}
	if got := ts.graph("b[], b[], b[], b[], b[], a[]{2}"); strings.Contains(got, "(counted)") {
		t.Errorf("states that differ in more than a count are joined:\n%s", got)
	}
	if got := edgesOf(ts.graph(strings.Repeat("a[], ", 50) + "b[]")); len(got) != 32 {
		t.Errorf("a long sequence has %d edges", len(got))
	}
}

func TestClausesAreDrawnWithAnAutomatonForEachContent(t *testing.T) {
	ts := newTypes(t)
	p := elementPattern("a", binding(0, typePattern(ts.of("b[]"))))
	want := []string{
		`s0 -> s1 [label="in a", style=dashed]`,
		`s0 -> s3 [label="a: a"]`,
		`s1 -> s2 [label="b"]`,
	}
	if got := edgesOf(ts.clauseGraph(p, "<*>[b[] | c[]]")); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	endless := ts.clauseGraph(typePattern(ts.of("a[]{1000}")), "a[]*")
	if len(edgesOf(endless)) != 199 || !strings.Contains(endless, "only the first 200 states") {
		t.Errorf("a counter has %d edges", len(edgesOf(endless)))
	}
}
