package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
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
// The two quotients hold under every policy. A policy narrows them by difference, which needs exact shapes.
func (b binder) spanOf(p *pdmatch.Pattern, i int, t *retype.Term) *retype.Term {
	shapes := lists.Map(p.Parts, b.ShapeOf)
	spans := lists.Map(shapes, func(s Shape) *retype.Term { return b.ChildrenOf(s.Term) })
	switch exact := lists.All(shapes, b.isExact); {
	case exact && b.policy == ir.Greedy:
		return b.greedySpan(spans, i, t)
	case exact && b.policy == ir.Shortest:
		return b.shortestSpan(spans, i, t)
	}
	return b.rightQuotient(b.leftQuotient(t, b.Seq(spans[:i]...)), b.Seq(spans[i+1:]...))
}

// greedySpan is spanOf under longest match. After each earlier part it takes away what that part would have
// gone on into: in `a[]*, x` on (a[]*, b[]?), x cannot begin with an a, and so gets b[]?.
func (b binder) greedySpan(spans []*retype.Term, i int, t *retype.Term) *retype.Term {
	for j, part := range spans[:i] {
		rest := b.Seq(spans[j+1:]...)
		if more := b.extension(part); more != retype.Never || !part.Nullable() {
			t = b.Minus(b.leftQuotient(t, part), b.preempted(more, rest))
		} else {
			// An optional part took something, or else there was nothing for it to take.
			some := b.withItems(part)
			t = b.Choice(b.leftQuotient(t, some), b.Minus(t, b.preempted(some, rest)))
		}
	}
	part, rest := spans[i], b.Seq(spans[i+1:]...)
	taken := b.rightQuotient(t, b.Minus(rest, b.preempted(b.extension(part), rest)))
	if part.Nullable() && b.Proves(t, b.Seq(b.withItems(part), rest)) {
		return b.withItems(taken) // it can always take something, so it does
	}
	if i >= 2 && b.isSearch(spans[i-2:]) {
		return b.Minus(taken, b.containing(spans[i-1])) // in `_, a[], x`, x holds no a
	}
	return taken
}

// extension returns what a value of part can always go on with, or Never.
func (b binder) extension(part *retype.Term) *retype.Term {
	switch _, most := part.Bounds(); {
	case part.Op() == retype.OpSeq:
		return b.extension(part.Parts()[1])
	case part.Op() == retype.OpRepeat && most == retype.Unbounded:
		return b.withItems(part.Parts()[0])
	}
	return retype.Never
}

// preempted returns values that are not left to rest by a greedy part that could go on with more.
// The exact answer is (more, rest), but differences with that can be very large. If rest still matches
// whenever a leading more is cut off it, any value that begins with more is preempted. Otherwise none is named.
func (b binder) preempted(more, rest *retype.Term) *retype.Term {
	shorter := b.leftQuotient(rest, more)
	if shorter == retype.Never || !b.Proves(shorter, rest) {
		return retype.Never
	}
	return b.Seq(more, b.AnyChildren())
}

// shortestSpan is spanOf under shortest match. A part that may be empty is, if the later parts can take all of t.
func (b binder) shortestSpan(spans []*retype.Term, i int, t *retype.Term) *retype.Term {
	for j, part := range spans[:i] {
		if !part.Nullable() || !b.Proves(t, b.Seq(spans[j+1:]...)) {
			t = b.leftQuotient(t, part)
		}
	}
	rest := b.Seq(spans[i+1:]...)
	switch {
	case spans[i].Nullable() && b.Proves(t, rest):
		return retype.Empty
	case b.isSearch(spans[i:]):
		return b.Minus(b.rightQuotient(t, rest), b.containing(spans[i+1])) // in `x, a[], _`, x holds no a
	}
	return b.rightQuotient(t, rest)
}

// isSearch reports whether some spans begin with one item between any children.
func (a *Algebra) isSearch(spans []*retype.Term) bool {
	return len(spans) >= 3 && spans[0] == a.AnyChildren() && isItem(spans[1]) && spans[2] == a.AnyChildren()
}

func (b binder) containing(item *retype.Term) *retype.Term {
	return b.Seq(b.AnyChildren(), b.ItemOf(item), b.AnyChildren())
}

// greedyTaker returns the part of an interleave that is sure to take an element of t. That is the first that
// could, if it has room for all its like, and the later ones can do without: in `tel[_]? & x`, x gets no tel.
func (b binder) greedyTaker(p *pdmatch.Pattern, t, item *retype.Term) (taker int, known bool) {
	if b.policy != ir.Greedy || !isElement(item) {
		return 0, false
	}
	for i, shape := range lists.Map(p.Parts, b.ShapeOf) {
		isWildcard := b.ChildrenOf(shape.Term) == b.AnyChildren() && b.isExact(shape)
		switch {
		case !b.Overlaps(item, b.ItemOf(shape.Term)), known && isWildcard:
		case known || shape.Inexact || !b.hasRoom(shape.Term, t, item):
			return 0, false
		default:
			taker, known = i, true
		}
	}
	return taker, known
}

// hasRoom reports whether a shape repeats an element that fits item, as often as t can have one with its name.
func (b binder) hasRoom(shape, t, item *retype.Term) bool {
	if shape.Op() != retype.OpRepeat || !isElement(shape.Parts()[0]) {
		return false
	}
	_, room := shape.Bounds()
	_, available := b.countNamed(t, shape.Parts()[0].Names().Overlaps)
	return available <= room && b.Proves(item, shape.Parts()[0])
}

// isExact reports whether a pattern matches all the children that its shape has, whatever the attributes.
func (b binder) isExact(s Shape) bool {
	_, rest := b.Factor(s.Term)
	return !s.Inexact && !rest.HasAttributes()
}
