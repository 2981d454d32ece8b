package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/value"
)

// A trail is one way to reach a goal with a large counter: an item after an earlier goal.
type trail struct {
	from *goal
	item supply
}

func (e *engine) counted(g *goal) bool {
	return e.shape.Counted(g.term) || slices.ContainsFunc(g.right, func(r entry) bool { return e.shape.Counted(r.term) })
}

const (
	longestLoop  = 64
	shortestLeap = 4
)

// accelerate leaps over the rounds of a counter.
//
// Derivatives depend on the bounds of a counter only near zero. So if some items
// led from an earlier goal to one that differs only in its bounds, they can be
// repeated to the same effect until a bound runs low. The leap only adds a way
// to refute g: it plays no part in showing that g holds.
func (e *engine) accelerate(g *goal) {
	var loop []supply
	for t := g.trail; t != nil && len(loop) < longestLoop; t = t.from.trail {
		loop = append(loop, t.item)
		rounds := roundsLeft(t.from, g)
		if rounds < shortestLeap || rounds == retype.Unbounded {
			continue
		}
		left, right := g.side, slices.Clone(g.right)
		left.term = e.leap(t.from.term, g.term, rounds)
		for i, r := range right {
			right[i].term = e.leap(t.from.right[i].term, r.term, rounds)
		}
		slices.Reverse(loop)
		e.follow(g, func(found func(*value.Value)) {
			gather(loop, func(items []*value.Value) { found(value.Repeat(value.Join(items...), rounds)) })
		}, value.TextCost, left, right)
		return
	}
}

// roundsLeft returns how often the change from one goal to the next can be made again.
func roundsLeft(from, to *goal) int {
	if from.with(nil) != to.with(nil) || from.afterText != to.afterText || len(from.right) != len(to.right) {
		return 0
	}
	rounds := termRounds(from.term, to.term)
	for i, r := range from.right {
		if r.skips != to.right[i].skips || r.rival != to.right[i].rival {
			return 0
		}
		rounds = min(rounds, termRounds(r.term, to.right[i].term))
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
	case from.Op() == retype.OpRepeat:
		if from.Parts()[0] != to.Parts()[0] {
			return 0
		}
		m, n := from.Bounds()
		p, q := to.Bounds()
		return min(boundRounds(m, p), boundRounds(n, q))
	}
	for i, p := range from.Parts() {
		rounds = min(rounds, termRounds(p, to.Parts()[i]))
	}
	return rounds
}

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
