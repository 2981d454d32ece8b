package pdmatch

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
)

// A graph is for people to read, so it is cut short well before Graphviz would give up.
const (
	maxGraphContents = 40
	maxGraphStates   = 32 // of one content
	maxGraphCounts   = 4  // of those, with a counter
)

// WriteTypeGraph writes the partial-derivative automaton of t as Graphviz DOT,
// followed by those of the elements that it leads to, nearest first. A state is
// labelled with what is left to match. What a large type leaves out is marked "…",
// and a counter that has run for a few rounds goes on as a loop marked "(counted)".
func WriteTypeGraph(w io.Writer, schema *retype.Schema, t *retype.Term) error {
	g := typeGraph{bufio.NewWriter(w), schema.Store.Fork()}
	fmt.Fprint(g.out, "digraph type {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n")
	g.automaton(0, "", t)
	contents, owners := contentsBelow(t)
	for i, c := range contents[:min(len(contents), maxGraphContents)] {
		g.automaton(i+1, strings.Join(phrase.Some(owners[c]), ", "), c)
	}
	if more := len(contents) - maxGraphContents; more > 0 {
		fmt.Fprintf(g.out,
			"  more [shape=plaintext, label=%s];\n", dotLabel(fmt.Sprintf("… and %d more contents", more)))
	}
	fmt.Fprint(g.out, "}\n")
	return g.out.Flush()
}

// contentsBelow returns the distinct contents of the elements that t leads to, and the names of the elements with each.
func contentsBelow(t *retype.Term) (contents []*retype.Term, owners map[*retype.Term][]string) {
	owners = map[*retype.Term][]string{}
	for _, e := range t.Reachable(false) {
		c, name := e.Element().Content().Type, e.String()
		if owners[c] == nil {
			contents = append(contents, c)
		}
		if !slices.Contains(owners[c], name) {
			owners[c] = append(owners[c], name)
		}
	}
	return contents, owners
}

type typeGraph struct {
	out   *bufio.Writer
	store *retype.Store
}

// automaton writes one cluster. Attributes have no order, so they stand in its title and not on its edges.
func (g typeGraph) automaton(n int, title string, t *retype.Term) {
	attributes, children := g.store.Factor(t)
	lines := []string{title}
	if len(attributes) > 0 {
		lines = append(lines, g.store.Seq(attributes...).String())
	}
	fmt.Fprintf(g.out, "  subgraph cluster_%d {\n    label=%s;\n", n, dotLabel(lines...))
	fmt.Fprintf(g.out, "    start%d [shape=point];\n    start%[1]d -> s%[1]d_0;\n", n)
	states := []*retype.Term{children}
	for from := 0; from < len(states) && from < maxGraphStates; from++ {
		fmt.Fprintf(g.out,
			"    s%d_%d [label=%s%s];\n", n, from, dotLabel(states[from].String()), finalStyle(states[from]))
		labels := make([][]string, maxGraphStates+1)
		for _, m := range g.monomials(states[from]) {
			to, label := slices.Index(states, m.Rest), m.Head.String()
			if to < 0 {
				to = g.sameButForCount(states, m.Rest)
				if to >= 0 {
					label += " (counted)"
				} else {
					to, states = len(states), append(states, m.Rest)
				}
			}
			to = min(to, maxGraphStates)
			labels[to] = append(labels[to], label)
		}
		for to, heads := range labels {
			if heads != nil {
				fmt.Fprintf(g.out,
					"    s%d_%d -> s%[1]d_%[3]d [label=%s];\n", n, from, to, dotLabel(phrase.Some(heads)...))
			}
		}
	}
	if len(states) > maxGraphStates {
		fmt.Fprintf(g.out, "    s%d_%d [shape=plaintext, label=\"…\"];\n", n, maxGraphStates)
	}
	fmt.Fprint(g.out, "  }\n")
}

// sameButForCount returns the last state that differs from t only in how far a counter
// has got, once a few counts have been drawn. A large counter then ends in a loop. Otherwise it returns -1.
func (g typeGraph) sameButForCount(states []*retype.Term, t *retype.Term) int {
	counting, same := 0, -1
	for i, s := range states {
		if s.HasCounter() && t.HasCounter() {
			counting++
			if len(g.store.Merge([]*retype.Term{s, t})) == 1 {
				same = i
			}
		}
	}
	if counting < maxGraphCounts {
		return -1
	}
	return same
}

// monomials is the linear form of t, and the derivatives by the attributes that are tied to its children.
func (g typeGraph) monomials(t *retype.Term) (form []retype.Monomial) {
	for _, head := range t.Leaves() {
		if head.Op() == retype.OpAttribute {
			rest := g.store.DeriveAttribute(t, func(a *retype.Term) bool { return a == head })
			form = append(form, retype.Monomial{Head: head, Rest: rest})
		}
	}
	return append(form, g.store.LinearForm(g.store.Children(t))...)
}

func finalStyle(t *retype.Term) string {
	if t.Nullable() {
		return ", peripheries=2"
	}
	return ""
}
