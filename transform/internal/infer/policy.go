package infer

import (
	"slices"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// A policy rules out some of the ways to divide a value between the parts of a
// sequence. If a greedy part could have gone on with q, and the parts after it
// are r, then what it leaves is not a (q, r). A shortest part takes nothing
// where the parts after it can take all.

// MayBeAmbiguous reports whether p has a sequence or interleave with two parts whose lengths vary.
func (a *Algebra) MayBeAmbiguous(p *pdmatch.Pattern) bool {
	varying := 0
	for _, part := range p.Parts {
		if least, most := a.Count(a.ShapeOf(part).Term); least < most && p.Op != pdmatch.PatternChoice {
			varying++
		}
	}
	return varying > 1 || slices.ContainsFunc(p.Parts, a.MayBeAmbiguous)
}

// spanOf returns a type for the children that the ith part of a sequence takes from those of t.
func (b binder) spanOf(p *pdmatch.Pattern, i int, t *retype.Term) *retype.Term {
	spans, exact := make([]*retype.Term, len(p.Parts)), true
	for j, part := range p.Parts {
		shape := b.ShapeOf(part)
		spans[j], exact = b.ChildrenOf(shape.Term), exact && b.isExact(shape)
	}
	switch {
	case exact && b.policy == ir.Greedy:
		return b.greedySpan(spans, i, t)
	case exact && b.policy == ir.Shortest:
		return b.shortestSpan(spans, i, t)
	}
	return b.before(b.after(t, b.Seq(spans[:i]...)), b.Seq(spans[i+1:]...))
}

func (b binder) greedySpan(spans []*retype.Term, i int, t *retype.Term) *retype.Term {
	for j, part := range spans[:i] {
		rest := b.Seq(spans[j+1:]...)
		if more := b.further(part); more != retype.Never || !part.Nullable() {
			t = b.Minus(b.after(t, part), b.preempted(more, rest))
		} else {
			some := b.withChildren(part)
			t = b.Choice(b.after(t, some), b.Minus(t, b.preempted(some, rest)))
		}
	}
	part, rest := spans[i], b.Seq(spans[i+1:]...)
	taken := b.before(t, b.Minus(rest, b.preempted(b.further(part), rest)))
	if part.Nullable() && b.Proves(t, b.Seq(b.withChildren(part), rest)) {
		return b.withChildren(taken)
	}
	if i >= 2 && b.isSearch(spans[i-2:]) {
		return b.Minus(taken, b.containing(spans[i-1])) // in `_, a[], x`, x holds no a
	}
	return taken
}

// further returns what a value of part can always go on with, or Never.
func (b binder) further(part *retype.Term) *retype.Term {
	switch _, most := part.Bounds(); {
	case part.Op() == retype.OpSeq:
		return b.further(part.Parts()[1])
	case part.Op() == retype.OpRepeat && most == retype.Unbounded:
		return b.withChildren(part.Parts()[0])
	}
	return retype.Never
}

// preempted returns values that are not left to rest by a greedy part that could go on with more.
// The exact answer is (more, rest), but differences with that can be very large.
func (b binder) preempted(more, rest *retype.Term) *retype.Term {
	if more == retype.Never {
		return retype.Never
	}
	if shorter := b.after(rest, more); shorter == retype.Never || !b.Proves(shorter, rest) {
		return retype.Never
	}
	return b.Seq(more, b.AnyChildren())
}

func (b binder) shortestSpan(spans []*retype.Term, i int, t *retype.Term) *retype.Term {
	for j, part := range spans[:i] {
		if !part.Nullable() || !b.Proves(t, b.Seq(spans[j+1:]...)) {
			t = b.after(t, part)
		}
	}
	rest := b.Seq(spans[i+1:]...)
	switch {
	case spans[i].Nullable() && b.Proves(t, rest):
		return retype.Empty
	case b.isSearch(spans[i:]):
		return b.Minus(b.before(t, rest), b.containing(spans[i+1])) // in `x, a[], _`, x holds no a
	}
	return b.before(t, rest)
}

// isSearch reports whether some spans begin with one item between any children.
func (b binder) isSearch(spans []*retype.Term) bool {
	return len(spans) >= 3 && spans[0] == b.AnyChildren() && isItem(spans[1]) && spans[2] == b.AnyChildren()
}

func (b binder) containing(item *retype.Term) *retype.Term {
	return b.Seq(b.AnyChildren(), b.ItemOf(item), b.AnyChildren())
}

// greedyTaker returns the part of an interleave that is sure to take an element of t. That is the
// first that could, if it has room for all its like, and the later ones can do without: `tel[_]? & rest`.
func (b binder) greedyTaker(p *pdmatch.Pattern, t, item *retype.Term) (taker int, known bool) {
	if b.policy != ir.Greedy || item.Op() != retype.OpElement {
		return 0, false
	}
	for i, part := range p.Parts {
		shape := b.ShapeOf(part)
		switch _, room := shape.Term.Bounds(); {
		case !b.Overlaps(item, b.ItemOf(shape.Term)), known && b.ChildrenOf(shape.Term) == b.AnyChildren() && b.isExact(shape):
		case known || shape.Inexact || shape.Term.Op() != retype.OpRepeat || shape.Term.Parts()[0].Op() != retype.OpElement:
			return 0, false
		default:
			round := shape.Term.Parts()[0]
			if _, available := b.countNamed(t, round.Names().Overlaps); available > room || !b.Proves(item, round) {
				return 0, false
			}
			taker, known = i, true
		}
	}
	return taker, known
}

// isExact reports whether a pattern matches all the children that its shape has, whatever the attributes.
func (b binder) isExact(s Shape) bool {
	_, rest := b.Factor(s.Term)
	return !s.Inexact && !rest.HasAttributes()
}
