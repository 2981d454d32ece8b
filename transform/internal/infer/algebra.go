// Package infer computes the types that the checker needs: those of a pattern's
// variables, of mapped and rewritten values, and of numbers.
//
// Types here describe views: values as programs see them, without trivia.
// Where an exact type would cost too much, the result is a wider one.
package infer

import (
	"context"
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// An Algebra makes the types of one program. It is not safe for concurrent use, but the terms it returns are.
type Algebra struct {
	*retype.Store
	relations *subtype.Checker
	solving   *Rewriting

	dropAttributes, dropChildren func(*retype.Term) *retype.Term

	openings               memo.Map[*retype.Term, opening]
	meets, differences     memo.Map[pair, outcome]
	overlaps               memo.Map[pair, bool]
	quotients              memo.Map[pair, *retype.Term]
	contents               memo.Map[*retype.Content, *retype.Term]
	names                  memo.Map[*retype.Term, retype.NameClass]
	ends                   memo.Map[*retype.Term, textEnds]
	counts                 memo.Map[*retype.Term, [2]int]
	filled, reversed, flat memo.Map[*retype.Term, *retype.Term]
	moves                  memo.Map[move, *retype.Term]
	shapes                 memo.Map[*pdmatch.Pattern, Shape]
}

type pair [2]*retype.Term

type outcome struct {
	term  *retype.Term
	exact bool
}

// New returns an algebra that spends at most maxGoals on one containment; zero is the default.
func New(ctx context.Context, store *retype.Store, maxGoals int) *Algebra {
	keeping := func(attributes bool) func(*retype.Term) *retype.Term {
		return store.Substitution(func(leaf *retype.Term) *retype.Term {
			if leaf.HasAttributes() != attributes {
				return retype.Empty
			}
			return leaf
		})
	}
	return &Algebra{
		Store:          store,
		relations:      subtype.New(ctx, store, subtype.Options{MaxGoals: maxGoals, Views: true}),
		dropAttributes: keeping(false),
		dropChildren:   keeping(true),
	}
}

// Contains asks whether every value of t is one of u.
func (a *Algebra) Contains(t, u *retype.Term) subtype.Result {
	if t == u || t == retype.Never || slices.Contains(u.Alternatives(), a.AnyChildren()) && !t.HasAttributes() || u == a.Any() {
		return subtype.Result{Answer: subtype.Yes}
	}
	return a.relations.Contains(t, u)
}

// Proves reports whether every value of t is known to be one of u.
func (a *Algebra) Proves(t, u *retype.Term) bool { return a.Contains(t, u).Answer == subtype.Yes }

// Overlaps reports whether t and u may have a value in common.
func (a *Algebra) Overlaps(t, u *retype.Term) bool {
	switch {
	case t == retype.Never || a.Apart(t, u):
		return false
	case t.Op() == retype.OpChoice:
		return slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return a.Overlaps(p, u) })
	}
	return a.overlaps.Of(pair{t, u}, func(pair) bool { return a.Meet(t, u) != retype.Never })
}

// Meet returns a type between t and its intersection with u. It is Never if they are known not to overlap.
func (a *Algebra) Meet(t, u *retype.Term) *retype.Term {
	t, _ = a.intersect(t, u)
	return t
}

// Minus returns a type between t and its difference with u. It is Never if t is known to lie in u.
func (a *Algebra) Minus(t, u *retype.Term) *retype.Term {
	t, _ = a.subtract(t, u)
	return t
}

func (a *Algebra) intersect(t, u *retype.Term) (_ *retype.Term, exact bool) {
	switch {
	case t == retype.Never || a.Apart(t, u):
		return retype.Never, true
	case t.Op() == retype.OpChoice:
		return a.byCases(t, u, a.intersect)
	}
	o := a.meets.Of(pair{t, u}, func(pair) outcome {
		if a.Proves(t, u) {
			return a.unlessEmpty(t, nil)
		}
		return a.unlessEmpty(a.relations.Intersect(t, u))
	})
	return o.term, o.exact
}

func (a *Algebra) subtract(t, u *retype.Term) (_ *retype.Term, exact bool) {
	switch {
	case u == retype.Never:
		return t, true
	case t.Op() == retype.OpChoice:
		return a.byCases(t, u, a.subtract)
	case !a.Overlaps(t, u):
		return t, true
	}
	o := a.differences.Of(pair{t, u}, func(pair) outcome {
		if a.Proves(t, u) {
			return outcome{retype.Never, true}
		}
		return a.unlessEmpty(a.relations.Difference(t, u))
	})
	return o.term, o.exact
}

// byCases applies an operation to each alternative, so that those it leaves alone stay the same terms.
func (a *Algebra) byCases(t, u *retype.Term, op func(t, u *retype.Term) (*retype.Term, bool)) (_ *retype.Term, exact bool) {
	parts, exact := slices.Clone(t.Parts()), true
	for i, p := range parts {
		result, ok := op(p, u)
		parts[i], exact = result, exact && ok
	}
	return a.Choice(parts...), exact
}

func (a *Algebra) unlessEmpty(t *retype.Term, inexact error) outcome {
	if !t.Nullable() && a.Proves(t, retype.Never) {
		return outcome{retype.Never, true}
	}
	return outcome{t, inexact == nil}
}
