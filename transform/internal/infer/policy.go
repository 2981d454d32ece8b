package infer

import (
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// leftByPolicy narrows the share t of the ith part of a sequence, where the
// clause names its policy. It leaves out what the policy would have given to a
// neighbour instead. Each rule is about a part that takes any children.
func (b binder) leftByPolicy(p *pdmatch.Pattern, i int, t *retype.Term) *retype.Term {
	// shape returns the children of the part at some distance, or Never.
	shape := func(distance int) *retype.Term {
		if j := i + distance; j >= 0 && j < len(p.Parts) && !b.ShapeOf(p.Parts[j]).Inexact {
			own := b.ShapeOf(p.Parts[j]).Term
			if children := b.ChildrenOf(own); own == children || children == b.AnyChildren() {
				return children
			}
		}
		return retype.Never
	}
	anything := b.AnyChildren()
	without := func(values ...*retype.Term) *retype.Term {
		return b.Minus(t, b.Seq(b.AnyAttributes(), b.Seq(values...)))
	}
	switch _, most := shape(-1).Bounds(); {
	case shape(0) != anything:
	case b.policy == ir.Greedy && most == retype.Unbounded && isItem(shape(-1).Parts()[0]):
		return without(b.ItemOf(shape(-1)), anything) // a*, rest
	case b.policy == ir.Greedy && shape(-2) == anything && isItem(shape(-1)):
		return without(anything, b.ItemOf(shape(-1)), anything) // _, a, rest
	case b.policy == ir.Shortest && shape(2) == anything && isItem(shape(1)):
		return without(anything, b.ItemOf(shape(1)), anything) // rest, a, _
	}
	return t
}
