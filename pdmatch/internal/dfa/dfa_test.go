package dfa_test

import (
	"strings"
	"testing"

	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec"
	"github.com/xre/xre/xmlbridge"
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

// A walk takes an automaton past empty children.
type walk struct {
	*dfa.Automaton
	state    *dfa.State
	register dfa.Register
}

func (ts types) walk(content string) *walk {
	m := dfa.New(ts.Store)
	return &walk{Automaton: m, state: m.Document(&retype.Content{Type: ts.of(content)})}
}

// past reads a child for each letter, and reports whether all were allowed.
func (w *walk) past(letters string) bool {
	for _, letter := range letters {
		edge := w.Element(w.state, xmlbridge.Name{Local: string(letter)})
		if edge == nil {
			return false
		}
		w.state = w.Leave(edge, edge.Start, &w.register)
	}
	return true
}

func TestALargeCounterHoldsExactlyAtItsBounds(t *testing.T) {
	ts := newTypes(t)
	for _, content := range []string{
		"a[]{20,30}",
		"(a[]{20,30} | b[]), c[]?", // it comes out of a choice
		"a[]{10,15}, a[]{10,15}",   // the input does not say which of two is counting
		"a[]{20,30} & b[]{0,50}",   // another runs beside it
		"(a[], a[]?){20}",          // a round may have ended or not
	} {
		for n := 19; n <= 31; n++ {
			w := ts.walk(content)
			want := 20 <= n && (n <= 30 || strings.Contains(content, "a[]?"))
			if got := w.past(strings.Repeat("a", n)) && w.state.Accepts; got != want {
				t.Errorf("%s on %d children: got %v", content, n, got)
			}
		}
	}
}

// Text edges know no register, so they must not lead away from a stand-in.
func TestACounterStaysConcreteWhereTextChangesTheState(t *testing.T) {
	ts := newTypes(t)
	for content, want := range map[string]bool{"a[]{0,30}": true, "a[]{0,30} & String*": true, "a[]{0,30}, Int": false} {
		if w := ts.walk(content); !w.past("aa") || w.state.Counted() != want {
			t.Errorf("%s: want counted to be %v", content, want)
		}
	}
}

func TestTrimDropsOnlyACacheThatIsOverItsBudget(t *testing.T) {
	ts := newTypes(t)
	w := ts.walk("a[], b[]")
	if !w.past("a") || w.Trim() {
		t.Fatal("a small cache was dropped")
	}
	w.Budget = 0
	if !w.Trim() || w.Trim() || w.Work.Flushes != 1 {
		t.Errorf("want one flush, which leaves nothing more to drop; got %+v", w.Work)
	}
	if !w.past("b") || !w.state.Accepts {
		t.Error("a state that was held did not outlast the flush")
	}
}

func TestEitherKeepsVariantsApart(t *testing.T) {
	ts := newTypes(t)
	m, declared := dfa.New(ts.Store), &retype.Content{}
	state := func(content string) *dfa.State {
		c := &retype.Content{Type: ts.of(content)}
		return &dfa.State{Threads: []dfa.Thread{{Declared: declared, Content: c, Rest: c.Type}}}
	}
	a, b := state("a[]"), state("b[]")
	if same, both := len(m.Either(a, a).Threads), len(m.Either(a, b).Threads); same != 1 || both != 2 {
		t.Errorf("got %d and %d threads, want 1 and 2", same, both)
	}
}
