package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// eliminate removes the cycles among unknowns that pass through no element, by Gaussian elimination:
// each equation is solved for its own unknown, and the solution is put into the later ones.
// Afterwards an equation mentions only the unknowns of later equations, or of earlier solutions.
func (r *Rewriting) eliminate(equations []*equation) {
	hasUnknown := func(n *equation) bool { return slices.ContainsFunc(n.result.Leaves(), r.isUnknown) }
	open := lists.Filter(equations, hasUnknown)
	for i, n := range open {
		n.result = r.a.arden(r.a.flatten(n.result), n.unknown)
		substitute := r.a.Substitution(func(leaf *retype.Term) *retype.Term {
			if leaf == n.unknown {
				return n.result
			}
			return leaf
		})
		for _, later := range open[i+1:] {
			later.result = substitute(later.result)
		}
	}
}

// arden solves x = t. By Arden's rule the least solution of x = (loop, x) | exit is (loop*, exit), and
// likewise where x is only ever first. Otherwise it need not be regular, as for x = (a[], x?, b[]).
// It is then widened to any sequence of the other leaves, of which every solution is made.
func (a *Algebra) arden(t, x *retype.Term) *retype.Term {
	if loop, exit, ok := a.rightLinear(t, x); ok {
		return a.Seq(a.Star(loop), exit)
	}
	if loop, exit, ok := a.rightLinear(a.Reverse(t), x); ok {
		return a.Reverse(a.Seq(a.Star(loop), exit))
	}
	others := a.Choice(lists.Filter(t.Leaves(), func(leaf *retype.Term) bool { return leaf != x })...)
	if t.Nullable() {
		return a.Star(others)
	}
	return a.Plus(others)
}

// rightLinear writes t as (loop, x) | exit, if it can.
func (a *Algebra) rightLinear(t, x *retype.Term) (loop, exit *retype.Term, ok bool) {
	parts := t.Parts()
	switch _, most := t.Bounds(); {
	case t == x:
		return retype.Empty, retype.Never, true
	case !slices.Contains(t.Leaves(), x):
		return retype.Never, t, true
	case t.Op() == retype.OpSeq && !slices.Contains(parts[0].Leaves(), x):
		loop, exit, ok = a.rightLinear(parts[1], x)
		return a.Seq(parts[0], loop), a.Seq(parts[0], exit), ok
	case t.Op() == retype.OpRepeat && most == 1:
		loop, exit, ok = a.rightLinear(parts[0], x)
		return loop, a.Optional(exit), ok
	case t.Op() != retype.OpChoice:
		return retype.Never, retype.Never, false
	}
	loop, exit = retype.Never, retype.Never
	for _, p := range parts {
		l, e, ok := a.rightLinear(p, x)
		if !ok {
			return loop, exit, false
		}
		loop, exit = a.Choice(loop, l), a.Choice(exit, e)
	}
	return loop, exit, true
}
