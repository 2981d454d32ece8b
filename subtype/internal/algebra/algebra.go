// Package algebra intersects and subtracts types.
//
// It is the product construction on Antimirov's partial derivatives, read back as a term. Each pair of derivatives
// is an unknown, and its linear form is an equation. For X = a* ∩ (a, a)*:
//
//	X = a, Y | ()     Y = a* ∩ (a, (a, a)*) = a, X
//
// Arden's rule solves these for X = (a, a)*. The result for two elements is a new element whose content is worked
// out on demand. It is known by the elements that it came from, its origin, and meeting one again closes recursion.
//
// Equations unroll counters and interleaves, so shortcuts are tried first that keep the form of the operands.
package algebra

import (
	"errors"
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

// ErrTooLarge says that a result would have too many states.
var ErrTooLarge = errors.New("the result is too large: it would unroll a counter or an interleave")

// An Algebra makes new terms from given ones. It is not safe for concurrent use,
// and neither are the elements it makes, until [Algebra.Finish] has been through them.
type Algebra struct {
	// Err is set once a result is inexact. Such a result lies between the exact one and the left operand.
	Err error
	// Goals bounds the questions of one operation together. Past it, the operation does without their shortcuts.
	Goals int

	pool  *search.Pool
	store *retype.Store
	shape *shape.Reader
	// keepLeft prefers the left operand's elements to equal ones on the right.
	keepLeft bool
	// budget is what is left of Goals in the operation under way.
	budget *search.Budget

	solved   memo.Map[problem, *retype.Term]
	elements memo.Map[string, *retype.Term]
	given    memo.Map[*retype.Term, bool]
	origins  map[*retype.Term]origin
	overlaps *Algebra // intersects, to tell when there is nothing to subtract
}

// New returns an algebra that asks pool about containment. With keepLeft, results
// are made of the left operand's elements wherever that is possible.
func New(pool *search.Pool, keepLeft bool) *Algebra {
	return &Algebra{
		Goals: pool.MaxGoals(), keepLeft: keepLeft, origins: map[*retype.Term]origin{},
		pool: pool, store: pool.Store(), shape: shape.NewReader(pool.Store()),
	}
}

// A problem is an intersection or a difference to be worked out. Its left side skips no white space.
type problem struct {
	left, right *retype.Term
	subtract    bool
	joined      bool // it is inside an element, where adjacent texts are one
	rightSkips  bool
	resultSkips bool
	afterText   bool // a run of text has just ended, so an element or the end comes next
}

func (p problem) with(left, right *retype.Term) problem {
	p.left, p.right, p.afterText = left, right, false
	return p
}

// Intersect returns the values of both types, outside any element.
func (a *Algebra) Intersect(left, right *retype.Term) *retype.Term {
	return a.solve(problem{left: left, right: right})
}

// Subtract returns the values of left that are not values of right, outside any element.
func (a *Algebra) Subtract(left, right *retype.Term) *retype.Term {
	return a.solve(problem{left: left, right: right, subtract: true})
}

// Inside is Intersect or Subtract for the contents of elements, which may skip white space.
//
// If white space makes no difference to the right, the result can skip it as the left did. Otherwise the left's is
// spelled out as texts, and the result is exact. That reads badly, so an intersection is turned round to avoid it.
func (a *Algebra) Inside(left, right search.Side, subtract bool) search.Side {
	turns := !right.Skips || !ignoresBlanks(right.Term) && ignoresBlanks(left.Term)
	if left.Skips && !subtract && turns && a.isGiven(left.Term) {
		left, right = right, left
	}
	p := problem{left: left.Term, right: right.Term, subtract: subtract, joined: true, rightSkips: right.Skips}
	p.resultSkips = left.Skips && right.Skips && ignoresBlanks(right.Term)
	if left.Skips && !p.resultSkips {
		p.left = a.spellBlanks(left.Term)
	}
	return search.Side{Term: a.solve(p), Skips: p.resultSkips}
}

// ignoresBlanks reports whether t, wherever it reads white space as a text, could do without it.
func ignoresBlanks(t *retype.Term) bool {
	return !t.HasText() || !slices.ContainsFunc(t.Leaves(), func(leaf *retype.Term) bool {
		return leaf.Op() == retype.OpText && !leaf.Nullable() && !shape.Disjoint(leaf.Text(), shape.Blank())
	})
}

// spellBlanks returns a term that reads as texts the white space that t may skip.
func (a *Algebra) spellBlanks(t *retype.Term) *retype.Term {
	if t.HasText() {
		return a.solve(problem{left: a.store.Any(), right: t, joined: true, rightSkips: true})
	}
	blank := a.store.Optional(a.store.Text(shape.Blank()))
	thenBlank := func(e *retype.Term) *retype.Term { return a.store.Seq(e, blank) }
	return a.store.Seq(blank, a.shape.EditElements(t, thenBlank))
}

// isGiven reports whether t has no element that a made. Only such terms can be
// asked about, since the content of a made element may be under way.
func (a *Algebra) isGiven(t *retype.Term) bool {
	return !t.HasElements() || a.given.Of(t, func(t *retype.Term) bool {
		_, made := a.origins[t]
		return !made && !slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return !a.isGiven(p) })
	})
}

// contained reports whether the left of p is known to lie in its right.
func (a *Algebra) contained(p problem) bool {
	q := search.Between(p.left, p.right)
	q.Right[0].Skips, q.Joined, q.Budget = p.rightSkips, p.joined, a.budget
	return a.isGiven(p.left) && a.isGiven(p.right) && a.pool.Holds(q)
}

// disjoint reports whether the sides of p are known to have no value in common.
//
// Each derivative of p would find its intersection too large as well, and only after as many states.
// So one such result ends the questions of an operation.
func (a *Algebra) disjoint(p problem) bool {
	if a.overlaps == nil {
		a.overlaps = New(a.pool, true)
	}
	if a.overlaps.budget != a.budget {
		a.overlaps.budget, a.overlaps.Err = a.budget, nil
	}
	if !a.isGiven(p.left) || !a.isGiven(p.right) || a.overlaps.Err != nil {
		return false
	}
	p.subtract = false
	q := search.Between(a.overlaps.solve(p), retype.Never)
	q.Budget = a.budget
	return a.pool.Holds(q)
}

// Finish returns t without the elements that have no value, and with every content worked out.
func (a *Algebra) Finish(t *retype.Term) *retype.Term {
	var finish func(*retype.Term) *retype.Term
	var pending []*retype.Term
	finishContent := func(c *retype.Content) *retype.Content {
		finished := *c
		finished.Type = finish(c.Type)
		return &finished
	}
	finish = a.store.Substitution(func(leaf *retype.Term) *retype.Term {
		if a.isGiven(leaf) {
			return leaf
		}
		if a.pool.IsEmpty(leaf) {
			return retype.Never
		}
		finished := a.store.Define(new(*leaf.Element()), func() *retype.Content {
			c := finishContent(leaf.Element().Content())
			c.Variants = mapVariants(c.Variants, finishContent)
			return c
		})
		pending = append(pending, finished)
		return finished
	})
	t = finish(t)
	for i := 0; i < len(pending); i++ {
		pending[i].Element().Contents()
	}
	return t
}
