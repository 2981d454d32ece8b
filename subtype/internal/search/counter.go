package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// A predecessor is one way to reach a goal with a large counter: an item after an earlier goal.
type predecessor struct {
	goal *goal
	item source
}

func (e *engine) counted(g *goal) bool {
	return e.shape.Counted(g.term) || g.someRight(e.shape.Counted)
}

const (
	longestLoop  = 64 // items
	shortestLeap = 4  // rounds
)

// accelerate leaps over the rounds of a counter.
//
// Derivatives depend on the bounds of a counter only near zero. So if some items led from an earlier goal to
// one that differs only in its bounds, they can be repeated to the same effect until a bound runs low. One a
// leads from a{901} ⊆ a{0,900} to a{900} ⊆ a{0,899}, so 896 more lead to a{4} ⊆ a{0,3}.
//
// The leap only adds a way to refute g. It plays no part in showing that g holds.
func (e *engine) accelerate(g *goal) {
	var loop []source
	for p := g.predecessor; p != nil && len(loop) < longestLoop; p = p.goal.predecessor {
		loop = slices.Insert(loop, 0, p.item)
		rounds := roundsLeft(p.goal, g)
		if rounds < shortestLeap || rounds == retype.Unbounded {
			continue
		}
		left, right := g.side, slices.Clone(g.right)
		left.term = e.leap(p.goal.term, g.term, rounds)
		for i, d := range right {
			right[i].term = e.leap(p.goal.right[i].term, d.term, rounds)
		}
		repeated := func(found func(*hedge.Value)) {
			sequence(loop)(func(round *hedge.Value) { found(hedge.Repeat(round, rounds)) })
		}
		e.follow(g, repeated, hedge.TextCost, left, right)
		return
	}
}

// roundsLeft returns how often the change from one goal to the next can be made again.
func roundsLeft(from, to *goal) int {
	alike := func(a, b disjunct) bool { return a.skips == b.skips && a.conjunct == b.conjunct }
	sameReading := from.with(nil) == to.with(nil) && from.afterText == to.afterText
	if !sameReading || !slices.EqualFunc(from.right, to.right, alike) {
		return 0
	}
	rounds := termRounds(from.term, to.term)
	for i, d := range from.right {
		rounds = min(rounds, termRounds(d.term, to.right[i].term))
	}
	return rounds
}

func termRounds(from, to *retype.Term) int {
	rounds := retype.Unbounded
	switch {
	case from == to:
		return rounds
	case from.Op() != to.Op() || len(from.Parts()) != len(to.Parts()) || !from.HasCounter():
		return 0
	case from.Op() == retype.OpRepeat && from.Parts()[0] != to.Parts()[0]:
		return 0
	case from.Op() == retype.OpRepeat:
		m, n := from.Bounds()
		p, q := to.Bounds()
		return min(boundRounds(m, p), boundRounds(n, q))
	}
	for i, p := range from.Parts() {
		rounds = min(rounds, termRounds(p, to.Parts()[i]))
	}
	return rounds
}

// boundRounds leaves a bound above 2 and a whole round, since constructors simplify those of 0 and 1.
func boundRounds(from, to int) int {
	switch {
	case from == to:
		return retype.Unbounded
	case from < to || from == retype.Unbounded:
		return 0
	}
	return (to-2)/(from-to) - 1
}

// leap returns to, after the change from from has been made some more rounds.
func (e *engine) leap(from, to *retype.Term, rounds int) *retype.Term {
	if from == to {
		return to
	}
	if to.Op() == retype.OpRepeat {
		m, n := from.Bounds()
		p, q := to.Bounds()
		return e.store.Repeat(to.Parts()[0], p-rounds*(m-p), q-rounds*(n-q))
	}
	parts := slices.Clone(to.Parts())
	for i, p := range parts {
		parts[i] = e.leap(from.Parts()[i], p, rounds)
	}
	return e.store.With(to, parts...)
}
