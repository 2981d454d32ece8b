package infer

import (
	"slices"

	"github.com/xre/xre/retype"
)

// maxApartDepth bounds how far into elements Apart looks, since they may be recursive.
const maxApartDepth = 8

// Apart reports whether t and u plainly have no value in common. It is cheap
// enough to ask of each pair of clauses, and tells most of them apart.
func (a *Algebra) Apart(t, u *retype.Term) bool { return a.apart(t, u, 0) }

func (a *Algebra) apart(t, u *retype.Term, depth int) bool {
	switch {
	case t == retype.Never || u == retype.Never:
		return true
	case t == u || depth > maxApartDepth:
		return false
	case t.Op() == retype.OpElement && u.Op() == retype.OpElement:
		return !t.Names().Overlaps(u.Names()) || a.apart(a.ContentOf(t), a.ContentOf(u), depth+1)
	case t.Op() == retype.OpElement && u.Op() == retype.OpChoice:
		return !slices.ContainsFunc(u.Parts(), func(p *retype.Term) bool { return !a.apart(t, p, depth) })
	case t.Op() == retype.OpElement && !u.HasElements(), u.Op() == retype.OpElement && !t.HasElements():
		return true
	}
	left, right := a.openingOf(t), a.openingOf(u)
	for i := range min(len(left.elements), len(right.elements)) {
		if a.apart(left.elements[i], right.elements[i], depth) {
			return true
		}
	}
	return left.isAll && len(right.elements) > len(left.elements) || right.isAll && len(left.elements) > len(right.elements)
}

// An opening is the elements that every value of a term begins with.
type opening struct {
	elements []*retype.Term
	isAll    bool // no item follows them
}

// maxOpening bounds an opening, since a sequence may be exponentially longer than its term.
const maxOpening = 64

func (a *Algebra) openingOf(t *retype.Term) opening {
	switch {
	case !t.HasChildren():
		return opening{isAll: true}
	case t.Op() == retype.OpElement:
		return opening{[]*retype.Term{t}, true}
	case t.Op() != retype.OpSeq:
		return opening{}
	}
	return a.openings.Of(t, func(t *retype.Term) opening {
		first := a.openingOf(t.Parts()[0])
		if !first.isAll {
			return first
		}
		second := a.openingOf(t.Parts()[1])
		all := slices.Concat(first.elements, second.elements)
		return opening{all[:min(len(all), maxOpening)], second.isAll && len(all) <= maxOpening}
	})
}
