package transform_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xre/xre/transform"
)

func TestRecursionIsLinear(t *testing.T) {
	n := int64(quickly(25_000))
	input := "<r>" + strings.Repeat("\n<a>1</a>", int(n)) + "</r>"
	for name, functions := range map[string]string{
		"result in front": `fun f(A*) -> A* { case x as A, rest as A* => x, f(rest) case () => () }`,
		"result behind":   `fun f(A*) -> A* { case x as A, rest => f(rest), x case () => () }`,
		"guarded":         `fun f(A*) -> A* { case a[v], rest as a[Int]* when v > 0 => a[v], f(rest) case _ => () }`,
		"accumulator": `fun f(xs as A*) -> A* = g(g(xs; ()); ())
			fun g(A*; A*) -> A* { case x as A, rest; done => g(rest; done, x) case (); done => done }`,
		"put back":              `fun f(A*) -> A* { case x as A, y as A, rest => x, f(y, rest) case last => last }`,
		"a choice at each item": `fun f(A*) -> A* { case x as A, rest => (x ? ()), f(rest) case () => () }`,
	} {
		p := mustCompile(t, "type A = a[Int]\n"+functions+"\nfun main(r[A*]) -> n[Int] { case r[items] => n[count(f(items))] }")
		var stats transform.Stats
		got := resultsOf(t, p, input, transform.RunOptions{Stats: &stats}, 1)
		if got[0] != fmt.Sprintf("<n>%d</n>", n) || stats.ItemsMatched > 5*n || stats.Steps > 3*n {
			t.Errorf("%s: %.80s after %+v", name, got[0], stats)
		}
	}
}

func TestCopyingAllocatesNothing(t *testing.T) {
	p := mustCompile(t, peopleTypes+`fun main(d as people[Person*]) -> people[Any] = rewrite d { case person[@id[0], _] => () }`)
	allocations := func(n int) float64 {
		input := []byte(people(n))
		return testing.AllocsPerRun(3, func() {
			for result, err := range p.Run(t.Context(), "people.xml", input, transform.RunOptions{}) {
				if err != nil || result.Write(io.Discard) != nil {
					t.Fatal(err)
				}
			}
		})
	}
	// The margin is for tables, which the race detector drops from their pools at random.
	if few, many := allocations(10), allocations(10_000); many > few+2000 {
		t.Errorf("10 people take %v allocations, and 10,000 take %v", few, many)
	}
}

func TestEndlessRecursionStops(t *testing.T) {
	for _, main := range []string{"f(0)", "f(0) ? f(1)"} {
		p := mustCompile(t, `fun f(n as Int) -> Int = f(n) + 1 fun main(_ as r[]) -> r[Int] = r[`+main+`]`)
		if got := resultsOf(t, p, "<r/>", transform.RunOptions{MaxSteps: 5000}, 1); !strings.HasSuffix(got[0], "[recursion-limit]") {
			t.Errorf("%s: got %v", main, got)
		}
	}
}

func TestEndlessLoopsHeedTheContext(t *testing.T) {
	for _, main := range []string{"1 ? spin()", "1 ? count(collect(spin()))"} {
		p := mustCompile(t, `fun spin() -> Int = spin() fun main(_ as r[]) -> r[Int] = r[`+main+`]`)
		ctx, cancel := context.WithCancel(t.Context())
		var last error
		for _, last = range p.Run(ctx, "in.xml", []byte("<r/>"), transform.RunOptions{Jobs: 2}) {
			cancel()
		}
		if cancel(); !errors.Is(last, context.Canceled) {
			t.Errorf("%s: got %v", main, last)
		}
	}
}

func TestNestingStopsAtItsLimit(t *testing.T) {
	p := mustCompile(t, `fun main(_ as r[]) -> r[Any] = r[a[b[c[]]]]`)
	for limit, want := range map[int]string{4: "</r>", 3: "[result-too-deep]"} {
		var o transform.RunOptions
		o.XML.MaxDepth = limit
		if got := resultsOf(t, p, "<r/>", o, 1)[0]; !strings.HasSuffix(got, want) {
			t.Errorf("with a limit of %d: got %s", limit, got)
		}
	}
}

func TestALargeTypeListsItsLikelyMismatchesFirst(t *testing.T) {
	for size, want := range map[int]int{10: 2, 1001: 1} {
		var names strings.Builder
		for i := range size {
			fmt.Fprintf(&names, "e%d[] | ", i)
		}
		source := "type E = " + names.String() + "e[]\nfun f(d as r[E, @k[Int]?, w[<*>[]?]]) -> r[E, w[]] = d"
		_, faults := transform.Compile(t.Context(), "p.xre", []byte(source), transform.Options{})
		if len(faults) != want || !strings.Contains(faults[0].Message, "`@k`") {
			t.Errorf("with %d elements: got %v, want %d errors", size, faults, want)
		}
	}
}
