package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// maxDisjointDepth bounds how far into elements Disjoint looks, since they may be recursive.
const maxDisjointDepth = 8

// Disjoint reports whether t and u plainly have no value in common; false means only that it cannot tell.
// It is cheap enough to ask of each pair of clauses, and tells most of them apart.
func (a *Algebra) Disjoint(t, u *retype.Term) bool { return a.disjoint(t, u, 0) }

// disjoint compares elements by name and content, and sequences by the elements that they must begin with.
// So (a[], b[], c[]*) is disjoint from (a[], d[]) at the second place, and from a[] by its length.
func (a *Algebra) disjoint(t, u *retype.Term, depth int) bool {
	switch {
	case t == retype.Never || u == retype.Never:
		return true
	case t == u || depth > maxDisjointDepth:
		return false
	case isElement(t) && isElement(u):
		return !t.Names().Overlaps(u.Names()) || a.disjoint(a.ContentOf(t), a.ContentOf(u), depth+1)
	case isElement(t) && u.Op() == retype.OpChoice:
		return lists.All(u.Parts(), func(p *retype.Term) bool { return a.disjoint(t, p, depth) })
	case isElement(t) && !u.HasElements(), isElement(u) && !t.HasElements():
		return true
	}
	left, right := a.prefixOf(t), a.prefixOf(u)
	for i := range min(len(left.elements), len(right.elements)) {
		if a.disjoint(left.elements[i], right.elements[i], depth) {
			return true
		}
	}
	return left.endsBefore(right) || right.endsBefore(left) || a.neverBeginsWith(t, right)
}

// neverBeginsWith reports whether no value of t begins with the name that a prefix begins with.
func (a *Algebra) neverBeginsWith(t *retype.Term, p prefix) bool {
	if len(p.elements) == 0 {
		return false
	}
	hasName := func(item *retype.Term) bool { return isElement(item) && item.Names().Overlaps(p.elements[0].Names()) }
	return !slices.ContainsFunc(a.ChildrenOf(t).First(), hasName)
}

// A prefix is the elements that every value of a term begins with.
type prefix struct {
	elements []*retype.Term
	isWhole  bool // no item follows them
}

func (p prefix) endsBefore(q prefix) bool { return p.isWhole && len(p.elements) < len(q.elements) }

// maxPrefix bounds a prefix, since a sequence may be exponentially longer than its term.
const maxPrefix = 64

func (a *Algebra) prefixOf(t *retype.Term) prefix {
	switch {
	case !t.HasChildren():
		return prefix{isWhole: true}
	case t.Op() == retype.OpElement:
		return prefix{[]*retype.Term{t}, true}
	case t.Op() != retype.OpSeq:
		return prefix{}
	}
	return a.prefixes.Of(t, func(t *retype.Term) prefix {
		first := a.prefixOf(t.Parts()[0])
		if !first.isWhole {
			return first
		}
		second := a.prefixOf(t.Parts()[1])
		all := slices.Concat(first.elements, second.elements)
		return prefix{all[:min(len(all), maxPrefix)], second.isWhole && len(all) < maxPrefix}
	})
}
