package search

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// The search ends because it meets goals again, so goals that ask the same must be the same goal.

// normalise returns the goal that sets left against right, or nil if nothing is left to ask.
//
// It leaves out two kinds of conjunct: the empty ones, which reject every value, and those that plainly
// accept all of left. The others are numbered anew, and kept has their old numbers.
func (e *engine) normalise(left side, right []disjunct, conjuncts int) (_ *goal, kept []int, empty conjunctSet) {
	if left.content == nil {
		right = e.mergeCounters(openChoices(right))
	}
	slices.SortFunc(right, func(a, b disjunct) int {
		return cmp.Or(a.conjunct-b.conjunct, cmp.Compare(e.keyOf(a), e.keyOf(b)))
	})
	right = slices.Compact(right)
	empty = conjunctsWhere(conjuncts, func(i int) bool {
		_, found := slices.BinarySearchFunc(right, i, func(d disjunct, i int) int { return d.conjunct - i })
		return !found
	})
	asked := right[:0]
	for len(right) > 0 {
		n := 1
		for n < len(right) && right[n].conjunct == right[0].conjunct {
			n++
		}
		if !slices.ContainsFunc(right[:n], func(d disjunct) bool { return e.plainlyAccepts(d, left) }) {
			kept = append(kept, right[0].conjunct)
			for _, d := range right[:n] {
				d.conjunct = len(kept) - 1
				asked = append(asked, d)
			}
		}
		right = right[n:]
	}
	if len(asked) == 0 {
		return nil, nil, empty
	}
	return e.goal(left, asked), kept, empty
}

// openChoices drops the disjuncts that are Never, and makes each alternative of a choice over attributes one of
// its own. Derivatives by attributes are whole terms, and this turns them into sets as the partial ones are.
func openChoices(right []disjunct) []disjunct {
	for i := 0; i < len(right); i++ {
		d := right[i]
		if !d.term.HasAttributes() || d.term.Op() == retype.OpSeq {
			continue
		}
		cases := shape.Cases(d.term)
		right[i].term = cases[0]
		for _, d.term = range cases[1:] {
			right = append(right, d)
		}
	}
	return slices.DeleteFunc(right, func(d disjunct) bool { return d.term == retype.Never })
}

// mergesPerGoal is how many comparisons of two disjuncts cost about as much as a goal.
const mergesPerGoal = 100

// mergeCounters joins the disjuncts of a conjunct that differ only in a counter: a{1,4} | a{3,9} is a{1,9}.
func (e *engine) mergeCounters(right []disjunct) []disjunct {
	counted := 0
	for _, d := range right {
		counted += int(bit(d.term.HasCounter()))
	}
	if len(right) < 2 || counted == 0 {
		return right
	}
	e.spent += counted * len(right) / mergesPerGoal
	var merged []disjunct
	for len(right) > 0 {
		first := right[0]
		var terms []*retype.Term
		right = slices.DeleteFunc(right, func(d disjunct) bool {
			alike := d.conjunct == first.conjunct && d.skips == first.skips
			if alike {
				terms = append(terms, d.term)
			}
			return alike
		})
		for _, first.term = range e.store.Merge(retype.Set(terms)) {
			merged = append(merged, first)
		}
	}
	return merged
}

// plainlyAccepts is the axioms L ⊆ L and L ⊆ Any, and () ⊆ R for a nullable R.
func (e *engine) plainlyAccepts(d disjunct, left side) bool {
	switch {
	case left.content != nil:
		return d.content == left.content || d.content.Type == e.store.Any()
	case d.term == e.store.Any(), d.term == e.store.AnyChildren() && !left.term.HasAttributes():
		return true
	case left.skips && !d.skips:
		return false
	}
	return d.term == left.term || left.term == retype.Empty && d.term.Nullable()
}

// disjunctsPerGoal is how many disjuncts take about as much memory as a goal, so that the limit on goals bounds both.
const disjunctsPerGoal = 2

// goal returns the one goal with these sides, of which right is in normal form.
func (e *engine) goal(left side, right []disjunct) *goal {
	if left.content == nil {
		left = left.canonical(right)
	}
	leftKey := e.keyOf(disjunct{term: left.term, content: left.content, skips: left.skips})
	e.key = binary.AppendUvarint(e.key[:0], leftKey<<2|bit(left.joined)<<1|bit(left.afterText))
	conjuncts := 0
	for _, d := range right {
		e.key = binary.AppendUvarint(e.key, e.keyOf(d))
		e.key = binary.AppendUvarint(e.key, uint64(d.conjunct))
		conjuncts = d.conjunct + 1
	}
	g := e.goals[string(e.key)]
	if g == nil {
		g = &goal{side: left, right: slices.Clone(right), conjuncts: conjuncts}
		e.goals[string(e.key)] = g
		e.spent += 1 + len(right)/disjunctsPerGoal
	}
	return g
}

// canonical clears the flags of s that make no difference against right.
func (s side) canonical(right []disjunct) side {
	if len(right) == 0 {
		// Any value will do, and joining its texts leaves it one.
		s.skips, s.joined = false, !s.unrestricted()
	}
	mayReadText := s.term.HasText() || s.skips && slices.ContainsFunc(right, disjunct.isExact)
	s.afterText = s.afterText && mayReadText
	return s
}

// keyOf returns a number that stands for a disjunct within its conjunct.
func (e *engine) keyOf(d disjunct) uint64 {
	if d.content == nil {
		return uint64(d.term.ID())<<2 | bit(d.skips)
	}
	number := e.contents.Of(d.content, func(*retype.Content) int { return len(e.contents) })
	return uint64(number)<<2 | 2
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
