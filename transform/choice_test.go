package transform_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
)

// A term is an expression over numbers, with what strict evaluation makes of it: the list of its results.
type term struct {
	source  string
	results func(variables []int) []int
}

type termMaker struct {
	*rand.Rand
	functions    []term // of one variable
	declarations strings.Builder
}

func flatMap(values []int, then func(int) []int) (all []int) {
	for _, v := range values {
		all = append(all, then(v)...)
	}
	return all
}

func with(variables []int, v int) []int { return append(slices.Clip(variables), v) }

// term returns an expression in which the variables v0 and on are bound.
func (g *termMaker) term(depth, bound int) term {
	if depth == 0 {
		return g.leaf(bound)
	}
	a, b, inner := g.term(depth-1, bound), g.term(g.IntN(depth), bound), g.term(g.IntN(depth), bound+1)
	made := func(format string, results func([]int) []int) term {
		source := strings.NewReplacer("$a", a.source, "$b", b.source, "$inner", inner.source, "$v", fmt.Sprint("v", bound)).Replace(format)
		return term{"(" + source + ")", results}
	}
	bind := func(vs []int) []int {
		return flatMap(a.results(vs), func(x int) []int { return inner.results(with(vs, x)) })
	}
	both := func(vs []int, then func(x, y int) []int) []int {
		return flatMap(a.results(vs), func(x int) []int { return flatMap(b.results(vs), func(y int) []int { return then(x, y) }) })
	}
	switch g.IntN(11) {
	case 0, 1:
		return made("$a ? $b", func(vs []int) []int { return append(a.results(vs), b.results(vs)...) })
	case 2:
		return made("$a - $b", func(vs []int) []int { return both(vs, func(x, y int) []int { return []int{x - y} }) })
	case 3:
		return made("let $v = $a in $inner", bind)
	case 4:
		return made("match $a { case $v when $v > $inner => $v + 1 case $v => $v }", func(vs []int) []int {
			return flatMap(a.results(vs), func(x int) []int {
				return flatMap(inner.results(with(vs, x)), func(y int) []int { return []int{x + min(max(x-y, 0), 1)} })
			})
		})
	case 5:
		return made("sum(collect($a))", func(vs []int) []int {
			total := 0
			for _, x := range a.results(vs) {
				total += x
			}
			return []int{total}
		})
	case 6:
		return made("sum(each ($a, $b) { case $v => $inner })", func(vs []int) []int {
			return both(vs, func(x, y int) []int {
				return flatMap(inner.results(with(vs, x)), func(p int) []int {
					return flatMap(inner.results(with(vs, y)), func(q int) []int { return []int{p + q} })
				})
			})
		})
	case 7:
		return made("match ($a, $b) { case all _, $v as Int, _ => $inner }", func(vs []int) []int {
			return both(vs, func(x, y int) []int { return append(inner.results(with(vs, y)), inner.results(with(vs, x))...) })
		})
	case 8:
		// These make evaluation pause, and put calls off.
		return made([]string{"slow(4200; $a)", "deep(600; $a)"}[g.IntN(2)], a.results)
	}
	i := g.IntN(len(g.functions))
	return made(fmt.Sprintf("f%d($a)", i), func(vs []int) []int {
		return flatMap(a.results(vs), func(x int) []int { return g.functions[i].results([]int{x}) })
	})
}

func (g *termMaker) leaf(bound int) term {
	switch n := g.IntN(20); {
	case n == 0:
		return term{"none()", func([]int) []int { return nil }}
	case n < 12 && bound > 0:
		return term{fmt.Sprint("v", n%bound), func(vs []int) []int { return []int{vs[n%bound]} }}
	default:
		return term{fmt.Sprintf("same(%d)", n), func([]int) []int { return []int{n} }}
	}
}

const termLibrary = `
fun none() -> Int = fail
fun same(n as Int) -> Int = n
fun slow(n as Int; x as Int) -> Int = if n == 0 then x else slow(n - 1; x)
fun deep(n as Int; x as Int) -> Int = if n == 0 then x else deep(n - 1; x) + 0
fun f0(v0 as Int) -> Int = v0 ? v0 + 1
`

func TestChoiceAgreesWithStrictEvaluation(t *testing.T) {
	several := 0
	for seed := range quickly(100) {
		g := &termMaker{Rand: rand.New(rand.NewPCG(seed, 0))}
		g.functions = []term{{results: func(vs []int) []int { return []int{vs[0], vs[0] + 1} }}}
		for i := 1; i < 3; i++ {
			g.functions = append(g.functions, g.term(1, 1))
			fmt.Fprintf(&g.declarations, "fun f%d(v0 as Int) -> Int = %s\n", i, g.functions[i].source)
		}
		main := g.term(4, 0)
		source := termLibrary + g.declarations.String() + "fun main(_ as r[]) -> r[Int] = r[" + main.source + "]"
		const limit = 30
		var want []string
		for _, n := range main.results(nil) {
			want = append(want, fmt.Sprintf("<r>%d</r>", n))
		}
		if want = want[:min(len(want), limit)]; len(want) == 0 {
			want = []string{"in.xml:1:1: error: the program has no result [no-result]"}
		} else if len(want) > 1 {
			several++
		}
		p := mustCompile(t, source)
		for _, jobs := range []int{1, 4} {
			if got := resultsOf(t, p, "<r/>", transform.RunOptions{Jobs: jobs}, limit); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %d jobs:\n%s\ngot  %v\nwant %v", seed, jobs, source, got, want)
			}
		}
	}
	if uint64(several) < quickly(100)/4 {
		t.Errorf("only %d programs had several results", several)
	}
}

func TestSharedWorkIsDoneOnce(t *testing.T) {
	const work, results = 10_000, 200
	for name, body := range map[string]string{
		"after the choice":       `r[n[upto(200)], n[slow(10000; 0)]]`,
		"beside a variable":      `let x = upto(200) in r[n[x], n[slow(10000; 0)], n[x]]`,
		"in a function":          `pair(upto(200))`,
		"under an outer choice":  `let x = 1 ? 2 in let y = upto(100) in r[n[y], n[slow(5000 + x; x)]]`,
		"in deep recursion":      `r[n[upto(200)], n[deep(10000; 0)]]`,
		"in a later item's turn": `r[each (1, 2) { case 1 => n[upto(200)] case _ => n[slow(10000; 0)] }]`,
	} {
		p := mustCompile(t, termLibrary+`
			fun upto(n as Int) -> Int = if n == 1 then 1 else n ? upto(n - 1)
			fun pair(x as Int) -> r[n[Int]*] = r[n[x], n[slow(10000; 0)]]
			fun main(_ as r[]) -> r[n[Int]*] = `+body)
		var stats transform.Stats
		got := resultsOf(t, p, "<r/>", transform.RunOptions{Stats: &stats}, -1)
		if len(got) != results || stats.Steps < work || stats.Steps > work+3*results {
			t.Errorf("%s: %d results took %d steps", name, len(got), stats.Steps)
		}
	}
}

func TestOrderIsTheSameForAnyJobs(t *testing.T) {
	if testing.Short() {
		t.Skip("slow; package eval tests the budget on graphs built by hand")
	}
	// The first and third alternatives use up their budget, and go to the back of the queue.
	p := mustCompile(t, termLibrary+`fun main(_ as r[]) -> r[Int] = r[slow(1100000; 1) ? slow(9000; 2) ? (slow(1060000; 3) ? 4) ? 5]`)
	for _, jobs := range []int{1, 3} {
		got := strings.Join(resultsOf(t, p, "<r/>", transform.RunOptions{Jobs: jobs}, -1), "")
		if want := "<r>2</r><r>4</r><r>5</r><r>1</r><r>3</r>"; got != want {
			t.Errorf("%d jobs: got %s, want %s", jobs, got, want)
		}
	}
}
