package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// byParts takes a goal apart where an interleave or a large counter would give it too many derivatives,
// and reports whether it could. These rules are exact: a refuted premise refutes the goal.
func (e *engine) byParts(g *goal) bool {
	heavyLeft, heavyRight := e.shape.Heavy(g.term), g.someRight(e.shape.Heavy)
	switch {
	case !heavyLeft && !heavyRight, !g.unrestricted():
		return false
	case heavyLeft && len(shape.Cases(g.term)) > 1:
		e.byCases(g)
		return true
	case heavyRight && e.byAlphabet(g):
		return true
	case len(g.right) != 1 || g.blankMatters():
		return false
	}
	return heavyLeft && e.byBag(g) || e.bySplit(g)
}

// byCases is the rule that A | B ⊆ R exactly if A ⊆ R and B ⊆ R.
func (e *engine) byCases(g *goal) {
	g.rule = Cases
	left := g.side
	for _, left.term = range shape.Cases(g.term) {
		e.reduce(g, left, slices.Clone(g.right))
	}
}

// byAlphabet drops from an interleave on the right the leaves whose names the left lacks: a ⊆ a & b? becomes a ⊆ a.
// No value of the left can use them, and the derivatives would otherwise remember which of those parts they have seen.
func (e *engine) byAlphabet(g *goal) bool {
	alphabet := e.shape.Alphabet(g.term)
	if g.blankMatters() {
		alphabet = alphabet.Union(shape.TextName)
	}
	// Inside an element, a value that is only white space may be the empty one to the right.
	neverEmpty := !g.term.Nullable() && !g.joined
	right := g.mapRight(func(t *retype.Term) *retype.Term {
		if neverEmpty && shape.IsOptional(t) {
			t = t.Parts()[0]
		}
		if !e.shape.Shuffled(t) {
			return t
		}
		return e.shape.Within(t, alphabet)
	})
	if slices.Equal(right, g.right) {
		return false
	}
	g.rule = Alphabet
	e.reduce(g, g.side, right)
	return true
}

// byBag is for a right side such as (a | b)*, which accepts a value exactly if it accepts each of its items.
// So it contains a sequence, an interleave or a repetition exactly if it contains each part.
// That fails for texts that join across parts, unless the right takes any text.
func (e *engine) byBag(g *goal) bool {
	leaves, isBag := shape.Bag(g.right[0].term)
	if !isBag || g.joined && g.term.HasText() && !shape.AnyText(leaves) {
		return false
	}
	g.rule = Bag
	parts := g.withEach(g.term.Parts())
	asked := len(parts)
	if least, _ := g.term.Bounds(); least > 1 {
		// A witness needs the other rounds too.
		parts = append(parts, g.with(e.store.Repeat(parts[0].term, least-1, least-1)))
	}
	for i := range asked {
		e.byPart(g, parts, i, slices.Clone(g.right), 1)
	}
	return true
}

// bySplit compares sequences or interleaves part by part, where the parts share no name: see [shape.Reader.Split].
func (e *engine) bySplit(g *goal) bool {
	d := g.right[0]
	op, pairs := e.shape.Split(g.term, d.term)
	if pairs == nil || op == retype.OpInterleave && g.joined && !shape.Separable(pairs) {
		return false
	}
	g.rule = Split
	parts := make([]side, len(pairs))
	for i, p := range pairs {
		parts[i] = g.with(p.Left)
	}
	for i, p := range pairs {
		e.byPart(g, parts, i, []disjunct{{term: p.Right, skips: d.skips}}, 1)
	}
	return true
}

// byPart refutes g with a value of the ith part that right rejects, among any values of the other parts.
// If right has fewer conjuncts than g, it speaks for them all.
func (e *engine) byPart(g *goal, parts []side, i int, right []disjunct, conjuncts int) {
	e.compare(g, parts[i], right, conjuncts, 0, func(r refutation) {
		if conjuncts < g.conjuncts {
			r.by = g.allConjuncts()
		}
		sources := e.someValues(g, parts)
		sources[i] = just(r.value)
		sequence(sources)(func(v *hedge.Value) { e.refute(g, r.by, v) })
	})
}
