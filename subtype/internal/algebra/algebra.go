// Package algebra intersects and subtracts types.
//
// The result for two terms is the solution of a system of equations between
// pairs of their derivatives. The result for two elements is a new element whose
// content is worked out on demand, and which is known by the elements it came from; that closes recursion.
package algebra

import (
	"errors"
	"slices"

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

	solved   map[problem]*retype.Term
	elements map[string]*retype.Term
	origins  map[*retype.Term]origin
	given    map[*retype.Term]bool
	overlaps *Algebra // intersects, to tell when there is nothing to subtract
}

// New returns an algebra that asks pool about containment. With keepLeft, results
// are made of the left operand's elements wherever that is possible.
func New(pool *search.Pool, keepLeft bool) *Algebra {
	return &Algebra{
		Goals: pool.MaxGoals(),
		pool:  pool, store: pool.Store(), shape: shape.NewReader(pool.Store()), keepLeft: keepLeft,
		solved:   map[problem]*retype.Term{},
		elements: map[string]*retype.Term{},
		origins:  map[*retype.Term]origin{},
		given:    map[*retype.Term]bool{},
	}
}

// A problem is an intersection or a difference to be worked out.
// The left side skips no white space.
type problem struct {
	left, right *retype.Term
	subtract    bool
	joined      bool // inside an element
	rightSkips  bool
	resultSkips bool
	afterText   bool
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

// Inside is Intersect or Subtract for the contents of elements.
func (a *Algebra) Inside(left, right search.Side, subtract bool) search.Side {
	if left.Skips && !subtract && (!right.Skips || !blind(right.Term) && blind(left.Term)) && a.isGiven(left.Term) {
		left, right = right, left
	}
	p := problem{left: left.Term, right: right.Term, subtract: subtract, joined: true, rightSkips: right.Skips}
	// If white space makes no difference to the right, it can be skipped after the operation as well as before.
	if p.resultSkips = left.Skips && right.Skips && blind(right.Term); left.Skips && !p.resultSkips {
		p.left = a.spellBlanks(left.Term)
	}
	return search.Side{Term: a.solve(p), Skips: p.resultSkips}
}

// blind reports whether t, wherever it reads white space as a text, could do without it.
func blind(t *retype.Term) bool {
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
	return a.store.Seq(blank, a.shape.Edit(t, (*retype.Term).HasElements, func(e *retype.Term) *retype.Term { return a.store.Seq(e, blank) }))
}

// isGiven reports whether t has no element that a made. Only such terms can be
// asked about, since the content of a made element may be under way.
func (a *Algebra) isGiven(t *retype.Term) bool {
	if !t.HasElements() {
		return true
	}
	given, ok := a.given[t]
	if !ok {
		_, made := a.origins[t]
		given = !made && !slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return !a.isGiven(p) })
		a.given[t] = given
	}
	return given
}

// contained reports whether the left of p is known to lie in its right.
func (a *Algebra) contained(p problem) bool {
	return a.isGiven(p.left) && a.isGiven(p.right) && a.pool.Holds(search.Question{
		Left: search.Side{Term: p.left}, Right: []search.Side{{Term: p.right, Skips: p.rightSkips}}, Joined: p.joined,
		Budget: a.budget,
	})
}

// disjoint reports whether the sides of p are known to have no value in common.
func (a *Algebra) disjoint(p problem) bool {
	if !a.isGiven(p.left) || !a.isGiven(p.right) {
		return false
	}
	if a.overlaps == nil {
		a.overlaps = New(a.pool, true)
	}
	p.subtract = false
	a.overlaps.budget = a.budget
	q := search.Between(a.overlaps.solve(p), retype.Never)
	q.Budget = a.budget
	return a.pool.Holds(q)
}

// Finish returns t without the elements that have no value, and with every content worked out.
func (a *Algebra) Finish(t *retype.Term) *retype.Term {
	var finish func(*retype.Term) *retype.Term
	var pending []*retype.Term
	content := func(c *retype.Content) *retype.Content {
		finished := *c
		finished.Type, finished.Variants = finish(c.Type), nil
		return &finished
	}
	finish = a.store.Substitution(func(leaf *retype.Term) *retype.Term {
		if _, made := a.origins[leaf]; !made {
			return leaf
		}
		if a.pool.IsEmpty(leaf) {
			return retype.Never
		}
		e := *leaf.Element()
		finished := a.store.Define(&e, func() *retype.Content {
			raw := leaf.Element().Content()
			c := content(raw)
			c.Variants = mapVariants(raw.Variants, content)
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
