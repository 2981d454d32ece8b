package infer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// smallWorld returns an algebra, all small terms without attributes, and all small sequences of their items.
func smallWorld(t *testing.T, size int) (*Algebra, []*retype.Term, [][]typetest.Item) {
	a := New(t.Context(), retype.NewStore(), 0)
	leaves := slices.DeleteFunc(typetest.SmallLeaves(a.Store), (*retype.Term).HasAttributes)
	items := []typetest.Item{typetest.Element("a", typetest.Value{}), typetest.Element("b", typetest.Value{}), {Text: "1"}}
	sequences := [][]typetest.Item{nil}
	for i := 0; len(sequences[i]) < 4; i++ {
		for _, item := range items {
			sequences = append(sequences, append(slices.Clone(sequences[i]), item))
		}
	}
	return a, typetest.SmallTerms(a.Store, leaves, size), sequences
}

func has(t *retype.Term, items []typetest.Item) bool {
	return typetest.AcceptsAsRead(t, typetest.Value{Items: items})
}

func TestQuotientsKeepEveryRest(t *testing.T) {
	a, terms, sequences := smallWorld(t, 5)
	r := rand.New(rand.NewPCG(1, 1))
	for range rounds() {
		whole, prefix := terms[r.IntN(len(terms))], terms[r.IntN(1+r.IntN(len(terms)))]
		rest := a.leftQuotient(whole, prefix)
		for _, s := range sequences {
			for i := 0; i <= len(s) && has(whole, s); i++ {
				if has(prefix, s[:i]) && !has(rest, s[i:]) {
					t.Fatalf("%v after %v is %v, without %v", whole, prefix, rest, s[i:])
				}
			}
		}
	}
}

func TestPoliciesKeepTheSpansTheyChoose(t *testing.T) {
	a, terms, sequences := smallWorld(t, 4)
	terms = append(slices.Repeat([]*retype.Term{a.AnyChildren()}, len(terms)/4), terms...)
	r := rand.New(rand.NewPCG(3, 3))
	pick := func() *retype.Term { return terms[r.IntN(1+r.IntN(len(terms)))] }
	for round := range rounds() {
		b, whole := binder{a, ir.Greedy + ir.Policy(round%2)}, a.Seq(pick(), pick())
		parts := []*retype.Term{pick(), pick(), pick()}
		p := &pdmatch.Pattern{Op: pdmatch.PatternSeq, Parts: []*pdmatch.Pattern{Leaf(parts[0]), Leaf(parts[1]), Leaf(parts[2])}}
		spans := []*retype.Term{b.spanOf(p, 0, whole), b.spanOf(p, 1, whole), b.spanOf(p, 2, whole)}
		for _, s := range sequences[:40] {
			if !has(whole, s) || !has(a.Seq(parts...), s) {
				continue
			}
			for i, part := range parts {
				cut := -1
				for n := 0; n <= len(s) && (cut < 0 || b.policy == ir.Greedy); n++ {
					if has(part, s[:n]) && has(a.Seq(parts[i+1:]...), s[n:]) {
						cut = n
					}
				}
				if !has(spans[i], s[:cut]) {
					t.Fatalf("policy %d: part %d of %v takes %v of %v, without %v", b.policy, i, parts, spans[i], whole, s[:cut])
				}
				s = s[cut:]
			}
		}
	}
}

func TestOperationsOnEverySmallTerm(t *testing.T) {
	typetest.Long(t)
	a, terms, sequences := smallWorld(t, 4)
	for _, term := range terms {
		least, most := a.Count(term)
		for _, s := range sequences {
			in, backwards := has(term, s), slices.Clone(s)
			slices.Reverse(backwards)
			switch {
			case has(a.flatten(term), s) != in:
				t.Fatalf("%v flattens to %v, which differs on %v", term, a.flatten(term), s)
			case has(a.Reverse(term), backwards) != in:
				t.Fatalf("%v reverses to %v, which differs on %v", term, a.Reverse(term), s)
			case has(a.withItems(term), s) != (in && len(s) > 0):
				t.Fatalf("%v with children is %v, which is wrong for %v", term, a.withItems(term), s)
			case in && (len(s) < least || len(s) > most):
				t.Fatalf("%v counts from %d to %d, but has %v", term, least, most, s)
			}
		}
	}
}

func TestRangesHoldEveryResult(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	// around returns a number, and a range that has it.
	around := func() (*apd.Decimal, Range) {
		exponent := -r.Int32N(2)
		n := r.Int64N(9) - 4
		end := func(direction int64) bound {
			if distance := r.Int64N(5); distance < 4 {
				return bound{apd.New(n+direction*distance, exponent), distance > 0 && r.IntN(2) == 0}
			}
			return infinity(direction < 0)
		}
		return apd.New(n, exponent), Range{end(-1), end(1), exponent == 0}.tight()
	}
	c := apd.BaseContext.WithPrecision(quotientDigits)
	operations := map[string]func(result, x, y *apd.Decimal) (apd.Condition, error){"+": c.Add, "-": c.Sub, "*": c.Mul, "div": c.Quo, "mod": c.Rem}
	for range 3000 {
		x, xs := around()
		y, ys := around()
		for op, compute := range operations {
			result := new(apd.Decimal)
			if _, err := compute(result, x, y); err != nil {
				continue // a zero divisor
			}
			result.Reduce(result)
			if text := xs.Apply(op, ys).text(); !text.Accepts([]byte(result.Text('f')), nil) {
				t.Fatalf("%v %s %v is %v, but %v %s %v is %v", x, op, y, result, xs.text(), op, ys.text(), text)
			}
		}
	}
}

func rounds() int {
	if testing.Short() {
		return 200
	}
	return 600
}
