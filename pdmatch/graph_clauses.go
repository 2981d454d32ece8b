package pdmatch

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch/internal/bind"
)

// maxDrawnStates bounds a drawing, as counters and wildcards have states without end.
const maxDrawnStates = 200

// WriteGraph writes the automaton of the clauses in Graphviz's DOT language.
//
// A state lists the clauses that may still match, and has two rings if one
// matches a value that ends there. A box reads no further. A dashed edge leads to
// the automaton for an item's content, whose patterns are lettered; the solid
// edge for the item says which of them the content matched.
func (c *Clauses) WriteGraph(w io.Writer) error {
	start, _ := c.start(bind.NewTable(c.Store))
	g := &clauseGraph{index: map[*bind.State]int{}}
	g.add(start, false)
	for grew := true; grew; {
		grew = g.grow()
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "digraph clauses {\n  rankdir=LR;\n  start [shape=point];\n  start -> s0;")
	for i, n := range g.nodes {
		fmt.Fprintf(out, "  s%d [%s];\n", i, n.attributes())
		for _, e := range n.edges {
			fmt.Fprintf(out, "  s%d -> s%d [label=%s%s];\n", i, e.to, dotLabel(e.label), e.style)
		}
	}
	if len(g.nodes) == maxDrawnStates {
		fmt.Fprintf(out, "  label=%s;\n", dotLabel(fmt.Sprintf("only the first %d states are drawn", maxDrawnStates)))
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

type clauseGraph struct {
	nodes []*clauseNode
	index map[*bind.State]int
}

type clauseNode struct {
	state   *bind.State
	inner   bool // it reads an item's content
	moves   []bind.Move
	edges   []clauseEdge
	results []*bind.Result // that can be reached from it
}

type clauseEdge struct {
	to           int
	label, style string
}

func (g *clauseGraph) add(s *bind.State, inner bool) (int, bool) {
	i, known := g.index[s]
	if !known && len(g.nodes) < maxDrawnStates {
		i, known = len(g.nodes), true
		n := &clauseNode{state: s, inner: inner, moves: s.Moves(), results: []*bind.Result{s.Result}}
		g.index[s], g.nodes = i, append(g.nodes, n)
	}
	return i, known
}

// grow follows every move with the results that are known so far, and reports
// whether it found anything new. Types are recursive, so that is a fixed point.
func (g *clauseGraph) grow() (grew bool) {
	for i := 0; i < len(g.nodes); i++ {
		n := g.nodes[i]
		before := len(n.edges) + len(n.results)
		for _, move := range n.moves {
			if move.Probe == nil {
				g.connect(n, move.To, move.Label)
			} else if content := move.Probe.Content; content.Settled {
				g.connect(n, move.Probe.Next(content.Result).To, move.Label)
			} else if inner, ok := g.add(content, true); ok {
				n.link(clauseEdge{inner, "in " + move.Label, ", style=dashed"})
				for _, r := range g.nodes[inner].results {
					g.connect(n, move.Probe.Next(r).To, move.Label+": "+entryNames(r.Entries, true))
				}
			}
		}
		grew = grew || len(n.edges)+len(n.results) > before
	}
	return grew
}

func (g *clauseGraph) connect(n *clauseNode, to *bind.State, label string) {
	results := []*bind.Result{to.Result}
	if len(to.Entries()) > 0 {
		if i, ok := g.add(to, n.inner); ok {
			n.link(clauseEdge{to: i, label: label})
			results = g.nodes[i].results
		}
	}
	n.results = lists.Distinct(slices.Concat(n.results, results))
}

func (n *clauseNode) link(e clauseEdge) {
	if !slices.Contains(n.edges, e) {
		n.edges = append(n.edges, e)
	}
}

func (n *clauseNode) attributes() string {
	live, matched := entryNames(n.state.Entries(), n.inner), n.state.Result.Entries
	switch {
	case n.state.Settled:
		return "shape=box, label=" + dotLabel("match "+live)
	case len(matched) > 0:
		return "peripheries=2, label=" + dotLabel(live, "at the end: "+entryNames(matched, n.inner))
	}
	return "label=" + dotLabel(live)
}

// entryNames numbers clauses from 1, and letters the patterns for an item's content.
func entryNames(entries []int, lettered bool) string {
	if len(entries) == 0 {
		return "none"
	}
	names := make([]string, len(entries))
	for i, e := range entries {
		names[i] = strconv.Itoa(e + 1)
		if lettered {
			names[i] = string(rune('a'+e%26)) + strings.Repeat("'", e/26)
		}
	}
	return strings.Join(names, ", ")
}
