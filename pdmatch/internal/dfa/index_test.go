package dfa

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

const distinctNames = 150

func nameNumber(i int) xmlbridge.Name { return xmlbridge.Name{Local: fmt.Sprint("n", i)} }

// largeRandomTerm returns a term of about n leaves, most of them optional.
func largeRandomTerm(r *rand.Rand, s *retype.Store, n int, leaf func(retype.NameClass) *retype.Term) *retype.Term {
	var t *retype.Term
	switch {
	case n > 1:
		parts := make([]*retype.Term, min(n, 2+r.IntN(1<<r.IntN(9))))
		for i := range parts {
			parts[i] = largeRandomTerm(r, s, n/len(parts), leaf)
		}
		t = []func(...*retype.Term) *retype.Term{s.Seq, s.Seq, s.Seq, s.Choice, s.Interleave}[r.IntN(5)](parts...)
	case r.IntN(300) == 0:
		t = leaf(retype.AnyName())
	default:
		t = leaf(retype.Named(nameNumber(r.IntN(distinctNames))))
	}
	bounds := [][2]int{{1, 1}, {1, retype.Unbounded}, {0, retype.Unbounded}, {0, 2}, {0, 1}}[min(r.IntN(20), 4)]
	if n > 1 && r.IntN(2) == 0 {
		return t
	}
	return s.Repeat(t, bounds[0], bounds[1])
}

func TestIndexedDerivativesAgreeWithPlainOnes(t *testing.T) {
	for seed := range uint64(40) {
		r, m := rand.New(rand.NewPCG(seed, 0)), New(retype.NewStore())
		element := func(names retype.NameClass) *retype.Term { return m.store.Element(names, retype.Empty) }
		term := largeRandomTerm(r, m.store, 600, element)
		for rest, i := term, 0; i < 60; i++ {
			name := nameNumber(r.IntN(distinctNames))
			got, want := m.partials(rest, child{name, takes(name)}), m.store.Derive(rest, takes(name))
			if !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %d derivatives by %s, want %d others", seed, len(got), name, len(want))
			}
			rest = append(want, term)[r.IntN(len(want)+1)]
		}
	}
}

func TestIndexedAttributesAgreeWithPlainOnes(t *testing.T) {
	loops := 0
	for seed := range uint64(20) {
		r, m := rand.New(rand.NewPCG(seed, 0)), New(retype.NewStore())
		attribute := func(names retype.NameClass) *retype.Term { return m.store.Attribute(names, datatype.Builtin("int")) }
		content := &retype.Content{Type: largeRandomTerm(r, m.store, 200, attribute)}
		s := m.state([]Thread{m.thread(content, content)})
		for i := range distinctNames {
			if got := m.loopEdge(s, nameNumber(i)); got != nil {
				loops++
				want := m.attributeEdge(s, nameNumber(i))
				if got.Passed != want.Passed || m.Follow(got, []byte("x"), nil) != m.Follow(want, []byte("x"), nil) {
					t.Fatalf("seed %d: the edges for n%d differ", seed, i)
				}
			}
			m.Attribute(s, nameNumber(i))
		}
	}
	if loops < 50 {
		t.Errorf("the index gave only %d edges", loops)
	}
}
