package infer

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// The quotients work on children only. They follow the structure of terms, so
// that a counter or an interleave stays one in the result.

// maxRounds bounds how many rounds of a repetition are followed one by one.
const maxRounds = 32

// rightQuotient returns a type for what precedes a value of suffix in a value of t.
func (a *Algebra) rightQuotient(t, suffix *retype.Term) *retype.Term {
	if suffix == retype.Empty {
		return t
	}
	return a.Reverse(a.leftQuotient(a.Reverse(t), a.Reverse(suffix)))
}

// leftQuotient returns a type for what follows a value of front in a value of t. By one item that is the union
// of Antimirov's partial derivatives, and the rest goes by induction on front:
// (a[]{3,5}, b[]) after (a[], a[]) is (a[]{1,3}, b[]).
func (a *Algebra) leftQuotient(t, front *retype.Term) *retype.Term {
	if t == retype.Never || front == retype.Empty {
		return t
	}
	return a.quotients.Of(pair{t, front}, func(pair) *retype.Term {
		switch parts := front.Parts(); front.Op() {
		case retype.OpSeq:
			return a.leftQuotient(a.leftQuotient(t, parts[0]), parts[1])
		case retype.OpRepeat:
			return a.repeatQuotient(t, front)
		case retype.OpInterleave: // widened to any number of its items
			return a.starQuotient(t, a.ItemOf(front))
		case retype.OpChoice:
			return a.unionOf(parts, func(p *retype.Term) *retype.Term { return a.leftQuotient(t, p) })
		}
		rests := a.Derive(t, func(head *retype.Term) bool { return a.Overlaps(a.oneItem(head), front) })
		if front.Nullable() {
			rests = append(rests, t)
		}
		return a.Choice(rests...)
	})
}

// repeatQuotient takes the rounds that must be made, and then unites the quotients by each further round until
// nothing is added. Past maxRounds it widens the repetition to any number of its items.
func (a *Algebra) repeatQuotient(t, repetition *retype.Term) *retype.Term {
	round := repetition.Parts()[0]
	least, most := repetition.Bounds()
	for range min(least, maxRounds) {
		t = a.leftQuotient(t, round)
	}
	if least > maxRounds || isItem(round) && most-least > maxRounds {
		return a.starQuotient(t, a.ItemOf(round))
	}
	all := t
	for done := range most - least {
		if done == maxRounds {
			return a.starQuotient(all, a.ItemOf(round))
		}
		t = a.leftQuotient(t, round)
		more := a.Choice(all, t)
		if more == all {
			break
		}
		all = more
	}
	return all
}

// starQuotient returns the left quotient of t by item*. Derivatives would unroll a counter and take an
// interleave apart, so it goes by induction on t: (a[]{2,9}, b[]) after a[]* is (a[]{0,9}, b[]).
func (a *Algebra) starQuotient(t, item *retype.Term) *retype.Term {
	step := func(t *retype.Term, cut func(*retype.Term) remainder) remainder { return a.remainderOf(t, item, cut) }
	return memo.Recursive(step)(t).rest
}

func (a *Algebra) remainderOf(t, item *retype.Term, cut func(*retype.Term) remainder) remainder {
	switch parts := t.Parts(); t.Op() {
	case retype.OpSeq:
		first := cut(parts[0])
		rest := a.Seq(first.rest, parts[1])
		if !first.whole {
			return remainder{rest, false}
		}
		second := cut(parts[1])
		if second.rest != parts[1] { // otherwise rest has it already
			rest = a.Choice(rest, second.rest)
		}
		return remainder{rest, second.whole}
	case retype.OpRepeat:
		return a.remainderOfRounds(t, cut(parts[0]))
	case retype.OpChoice, retype.OpInterleave:
		rest := a.With(t, lists.Map(parts, func(p *retype.Term) *retype.Term { return cut(p).rest })...)
		wholes := len(lists.Filter(parts, func(p *retype.Term) bool { return cut(p).whole }))
		return remainder{rest, wholes == len(parts) || wholes > 0 && t.Op() == retype.OpChoice}
	}
	if t.HasChildren() && a.Overlaps(a.oneItem(t), item) {
		return remainder{a.Optional(t), true}
	}
	return remainder{t, t.Nullable()}
}

// remainderOfRounds returns what is left of the round in which the cutting ends, and then the later rounds.
func (a *Algebra) remainderOfRounds(t *retype.Term, round remainder) remainder {
	part := t.Parts()[0]
	least, most := t.Bounds()
	whole := round.whole || least == 0
	switch {
	case round.rest == part && !round.whole:
		return remainder{t, whole}
	case round.rest == a.Optional(part):
		return remainder{a.Repeat(part, 0, most), whole}
	case whole:
		least = min(least, 1) // any number of rounds may be gone
	}
	rest := a.Seq(round.rest, a.oneFewer(t, max(least-1, 0)))
	if least == 0 {
		rest = a.Optional(rest)
	}
	return remainder{rest, whole}
}

// A remainder is what is left of a term when any number of certain items have been cut off its front.
type remainder struct {
	rest  *retype.Term
	whole bool // a whole value may have been cut off, so the cutting may go on into what follows
}
