package transform_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
)

// The reference for paths looks up from each element, where the evaluator runs an automaton down from the root.

type node struct {
	name, k  string // k is the value of the attribute k, or empty if there is none
	children []*node
}

type naiveStep struct {
	name string // or *
	// test is "" for none, "1" for @k["1"], or a variable to bind to the attribute.
	test string
	deep bool
}

type naiveClause struct {
	steps   []naiveStep
	target  string // a name, or @k
	guarded bool   // by its last variable being "2"
}

func randomNode(r *rand.Rand, depth int) *node {
	n := &node{name: []string{"a", "b", "c"}[r.IntN(3)], k: []string{"", "1", "2"}[r.IntN(3)]}
	for range r.IntN(min(depth, 3) + 1) {
		n.children = append(n.children, randomNode(r, depth-1))
	}
	return n
}

func randomClause(r *rand.Rand) naiveClause {
	c := naiveClause{target: []string{"a", "b", "@k"}[r.IntN(3)], guarded: r.IntN(3) == 0}
	for i := range 1 + r.IntN(3) {
		test := []string{"", "", "1", fmt.Sprint("v", i)}[r.IntN(4)]
		c.steps = append(c.steps, naiveStep{[]string{"a", "b", "*"}[r.IntN(3)], test, r.IntN(2) == 0})
	}
	return c
}

// source writes a clause that leaves its index and its variables in an element.
func (c naiveClause) source(index int) string {
	text, variables := "case ", []string{fmt.Sprint(index)}
	for _, s := range c.steps {
		switch s.test {
		case "":
			text += s.name
		case "1":
			text += "<" + s.name + `>[@k["1"], _]`
		default:
			text, variables = text+"<"+s.name+">[@k["+s.test+"], _]", append(variables, s.test)
		}
		text += map[bool]string{false: "/", true: "//"}[s.deep]
	}
	text += c.target + "[x]"
	if c.guarded && len(variables) > 1 {
		text += " when " + variables[len(variables)-1] + ` == "2"`
	}
	if c.target == "@k" {
		return text + " => was[" + strings.Join(variables, ", ") + "]\n"
	}
	return text + " => hit[@by[" + strings.Join(variables, ", ") + "], descend(x)]\n"
}

// bindings lists the ways in which some steps fit some ancestors, the nearest first.
func bindings(steps []naiveStep, ancestors []*node) (ways []string) {
	if len(steps) == 0 {
		return []string{""}
	}
	s := steps[len(steps)-1]
	for i, a := range slices.Backward(ancestors) {
		if (s.name == "*" || s.name == a.name) && (s.test == "" || s.test == a.k || s.test != "1" && a.k != "") {
			for _, way := range bindings(steps[:len(steps)-1], ancestors[:i]) {
				ways = append(ways, way+map[bool]string{true: a.k}[strings.HasPrefix(s.test, "v")])
			}
		}
		if !s.deep {
			break
		}
	}
	return ways
}

// firstMatch returns what the first clause that applies leaves, or "".
func firstMatch(clauses []naiveClause, target string, ancestors []*node) string {
	for i, c := range clauses {
		for _, way := range bindings(c.steps, ancestors) {
			if c.target == target && (!c.guarded || !strings.HasSuffix(way, "1")) {
				return fmt.Sprint(i, way)
			}
		}
	}
	return ""
}

func (n *node) rewritten(clauses []naiveClause, ancestors []*node) string {
	name, tag, content := n.name, "", ""
	if by := firstMatch(clauses, n.name, ancestors); by != "" {
		name, tag = "hit", fmt.Sprintf(" by=%q", by)
	}
	ancestors = append(slices.Clip(ancestors), n)
	if was := firstMatch(clauses, "@k", ancestors); n.k != "" && was != "" {
		content = "<was>" + was + "</was>"
	} else if n.k != "" {
		tag = fmt.Sprintf(" k=%q", n.k) + tag
	}
	for _, child := range n.children {
		content += child.rewritten(clauses, ancestors)
	}
	if content == "" {
		return "<" + name + tag + "/>"
	}
	return "<" + name + tag + ">" + content + "</" + name + ">"
}

func TestPathsAgreeWithLookingUp(t *testing.T) {
	for seed := range quickly(75) {
		r := rand.New(rand.NewPCG(seed, 3))
		// Every third program makes a choice, and so puts its results off.
		source := `type N = <a|b|c>[@k["1" | "2"]?, N*] fun main(d as N) -> <*>[Any] = rewrite d {` + "\n"
		clauses := []naiveClause{randomClause(r), randomClause(r), randomClause(r)}
		for i, c := range clauses {
			source += strings.Replace(c.source(i), "=> ", map[bool]string{false: "=> ", true: "=> fail ? "}[seed%3 == 0], 1)
		}
		p := mustCompile(t, source+"}")
		for range 8 {
			root := randomNode(r, 5)
			input, want := root.rewritten(nil, nil), root.rewritten(clauses, nil)
			if got := resultsEitherWay(t, p, input, transform.RunOptions{}, 1); got[0] != want {
				t.Fatalf("seed %d: %s}\non   %s\ngot  %s\nwant %s", seed, source, input, got[0], want)
			}
		}
	}
}
