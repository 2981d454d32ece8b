package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// The quotients work on children only. They follow the structure of terms, so
// that a counter or an interleave stays one in the result.

// maxRounds bounds how many rounds of a repetition are followed one by one.
const maxRounds = 32

// before returns a type for what precedes a value of suffix in a value of t.
func (a *Algebra) before(t, suffix *retype.Term) *retype.Term {
	if suffix == retype.Empty {
		return t
	}
	return a.Reverse(a.after(a.Reverse(t), a.Reverse(suffix)))
}

// after returns a type for what follows a value of prefix in a value of t: the left quotient.
func (a *Algebra) after(t, prefix *retype.Term) *retype.Term {
	if t == retype.Never || prefix == retype.Empty {
		return t
	}
	return a.quotients.Of(pair{t, prefix}, func(pair) *retype.Term {
		var rests []*retype.Term
		switch parts := prefix.Parts(); prefix.Op() {
		case retype.OpSeq:
			return a.after(a.after(t, parts[0]), parts[1])
		case retype.OpRepeat:
			return a.afterRounds(t, prefix)
		case retype.OpInterleave:
			return a.afterAny(t, a.ItemOf(prefix))
		case retype.OpChoice:
			for _, p := range parts {
				rests = append(rests, a.after(t, p))
			}
		default:
			rests = a.Derive(t, func(head *retype.Term) bool { return a.Overlaps(a.nonEmpty(head), prefix) })
			if prefix.Nullable() {
				rests = append(rests, t)
			}
		}
		return a.Choice(rests...)
	})
}

func (a *Algebra) afterRounds(t, repetition *retype.Term) *retype.Term {
	round := repetition.Parts()[0]
	least, most := repetition.Bounds()
	for range min(least, maxRounds) {
		t = a.after(t, round)
	}
	if least > maxRounds || isItem(round) && most-least > maxRounds {
		return a.afterAny(t, a.ItemOf(round))
	}
	all := t
	for done := range most - least {
		if done == maxRounds {
			return a.afterAny(all, a.ItemOf(round))
		}
		t = a.after(t, round)
		more := a.Choice(all, t)
		if more == all {
			break
		}
		all = more
	}
	return all
}

// afterAny returns a type for what follows any number of items of one type in a value of t.
func (a *Algebra) afterAny(t, item *retype.Term) *retype.Term {
	s := &skipper{Algebra: a, item: item}
	return s.skip(t).rest
}

type skipper struct {
	*Algebra
	item *retype.Term
	done memo.Map[*retype.Term, skipped]
}

type skipped struct {
	rest  *retype.Term
	whole bool // a whole value may have been skipped
}

func (s *skipper) skip(t *retype.Term) skipped { return s.done.Of(t, s.skipInto) }

func (s *skipper) skipInto(t *retype.Term) skipped {
	parts := t.Parts()
	switch t.Op() {
	case retype.OpSeq:
		first := s.skip(parts[0])
		if !first.whole {
			return skipped{s.Seq(first.rest, parts[1]), false}
		}
		second := s.skip(parts[1])
		if second.rest == parts[1] {
			return skipped{s.Seq(first.rest, parts[1]), second.whole}
		}
		return skipped{s.Choice(s.Seq(first.rest, parts[1]), second.rest), second.whole}
	case retype.OpRepeat:
		return s.skipRounds(t)
	case retype.OpChoice, retype.OpInterleave:
		rests, wholes := make([]*retype.Term, len(parts)), make([]bool, len(parts))
		for i, p := range parts {
			r := s.skip(p)
			rests[i], wholes[i] = r.rest, r.whole
		}
		return skipped{s.With(t, rests...), !slices.Contains(wholes, false) || t.Op() == retype.OpChoice && slices.Contains(wholes, true)}
	}
	if t.HasChildren() && s.Overlaps(s.nonEmpty(t), s.item) {
		return skipped{s.Optional(t), true}
	}
	return skipped{t, t.Nullable()}
}

func (s *skipper) skipRounds(t *retype.Term) skipped {
	part := t.Parts()[0]
	least, most := t.Bounds()
	round := s.skip(part)
	whole := round.whole || least == 0
	switch {
	case round.rest == part && !round.whole:
		return skipped{t, whole}
	case round.rest == s.Optional(part):
		return skipped{s.Repeat(part, 0, most), whole}
	}
	fewest := max(least-1, 0)
	if round.whole {
		fewest = 0
	}
	rest := s.Seq(round.rest, s.oneFewer(t, fewest))
	if least == 0 {
		rest = s.Optional(rest)
	}
	return skipped{rest, whole}
}
