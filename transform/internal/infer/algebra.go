// Package infer computes the types that the checker needs: those of a pattern's variables, of mapped and
// rewritten values, and of numbers.
//
// Types here describe views: values as programs see them, without trivia. One rule makes all of it sound:
// a result has every value that can occur. Where the exact type is not regular, or would cost too much,
// the result is a wider one. That may lose a proof, and never gives a wrong one.
//
//   - algebra.go, disjoint.go: containment, intersection and difference.
//   - type.go, items.go, texts.go: the types of sequences, of their items, and of adjacent texts.
//   - pattern.go, bindings.go, quotient.go, policy.go: type inference for regular expression patterns.
//   - rewriting.go, arden.go: the result of `rewrite`, as the solution of a system of equations.
//   - paths.go, attributes.go: what paths and attribute clauses add to that.
//   - interval.go, builtins.go: interval arithmetic, and the results of built-ins.
package infer

import (
	"context"
	"slices"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// An Algebra makes the types of one program. It is not safe for concurrent use, but the terms it returns are.
type Algebra struct {
	*retype.Store
	// Questions counts the containments that were not plain at sight. They take nearly all of a checker's time.
	Questions int

	relations *subtype.Checker
	documents func() *subtype.Checker // which lets elements skip white space
	solving   *Rewriting              // the one whose equations are being set up, or nil

	dropAttributes, dropChildren func(*retype.Term) *retype.Term

	prefixes               memo.Map[*retype.Term, prefix]
	meets, differences     memo.Map[pair, upperBound]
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

// An upperBound has all the values of an intersection or difference, and more unless it is exact.
type upperBound struct {
	term  *retype.Term
	exact bool
}

// New returns an algebra that spends at most maxGoals on one containment; zero is the default.
func New(ctx context.Context, store *retype.Store, maxGoals int) *Algebra {
	a := &Algebra{Store: store, relations: subtype.New(ctx, store, subtype.Options{MaxGoals: maxGoals, Views: true})}
	a.documents = sync.OnceValue(func() *subtype.Checker {
		return subtype.New(ctx, store, subtype.Options{MaxGoals: maxGoals})
	})
	a.dropAttributes = a.projection((*retype.Term).HasChildren)
	a.dropChildren = a.projection((*retype.Term).HasAttributes)
	return a
}

// projection returns the function that erases from a term each leaf that fails a test.
func (a *Algebra) projection(keeps func(leaf *retype.Term) bool) func(*retype.Term) *retype.Term {
	return a.Substitution(func(leaf *retype.Term) *retype.Term {
		if keeps(leaf) {
			return leaf
		}
		return retype.Empty
	})
}

// Contains asks whether every value of t is one of u.
func (a *Algebra) Contains(t, u *retype.Term) subtype.Result {
	takesAll := u == a.Any() || !t.HasAttributes() && slices.Contains(u.Alternatives(), a.AnyChildren())
	if takesAll || t == u || t == retype.Never {
		return subtype.Result{Answer: subtype.Yes}
	}
	a.Questions++
	return a.relations.Contains(t, u)
}

// ProvesWritten reports whether every value of t, once it is written, is known to be read as one of u.
// That allows more than Proves: a text that is only white space may then be skipped.
func (a *Algebra) ProvesWritten(t, u *retype.Term) bool {
	return a.documents().Contains(t, u).Answer == subtype.Yes
}

// Breaks lists the independent ways in which values of one start type are not of another.
func (a *Algebra) Breaks(have, want *retype.Schema) []subtype.Break {
	return a.relations.Breaks(have, want, subtype.Backward).Breaks
}

// Proves reports whether every value of t is known to be one of u.
func (a *Algebra) Proves(t, u *retype.Term) bool { return a.Contains(t, u).Answer == subtype.Yes }

// Overlaps reports whether t and u may have a value in common.
func (a *Algebra) Overlaps(t, u *retype.Term) bool {
	switch {
	case a.Disjoint(t, u):
		return false
	case t.Op() == retype.OpChoice:
		return slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return a.Overlaps(p, u) })
	}
	return a.overlaps.Of(pair{t, u}, func(pair) bool { return a.Meet(t, u) != retype.Never })
}

// Meet returns a type between t and its intersection with u. It is Never if they are known not to overlap.
func (a *Algebra) Meet(t, u *retype.Term) *retype.Term { return a.intersect(t, u).term }

// Minus returns a type between t and its difference with u. It is Never if t is known to lie in u.
func (a *Algebra) Minus(t, u *retype.Term) *retype.Term { return a.subtract(t, u).term }

func (a *Algebra) intersect(t, u *retype.Term) upperBound {
	switch {
	case a.Disjoint(t, u):
		return upperBound{retype.Never, true}
	case t.Op() == retype.OpChoice:
		return a.distribute(a.intersect, t, u)
	}
	return a.meets.Of(pair{t, u}, func(pair) upperBound {
		if a.Proves(t, u) {
			return a.unlessEmpty(t, nil)
		}
		return a.unlessEmpty(a.relations.Intersect(t, u))
	})
}

func (a *Algebra) subtract(t, u *retype.Term) upperBound {
	switch {
	case u == retype.Never:
		return upperBound{t, true}
	case t.Op() == retype.OpChoice:
		return a.distribute(a.subtract, t, u)
	case !a.Overlaps(t, u):
		return upperBound{t, true}
	}
	return a.differences.Of(pair{t, u}, func(pair) upperBound {
		if a.Proves(t, u) {
			return upperBound{retype.Never, true}
		}
		return a.unlessEmpty(a.relations.Difference(t, u))
	})
}

// distribute uses (p | q) op u = (p op u) | (q op u), which holds for intersection and for difference.
// The alternatives that op leaves alone stay the same terms, so later containments about them are trivial.
func (a *Algebra) distribute(op func(t, u *retype.Term) upperBound, t, u *retype.Term) upperBound {
	parts := lists.Map(t.Parts(), func(p *retype.Term) upperBound { return op(p, u) })
	union := a.Choice(lists.Map(parts, func(p upperBound) *retype.Term { return p.term })...)
	return upperBound{union, lists.All(parts, func(p upperBound) bool { return p.exact })}
}

// unlessEmpty writes a type without values as Never, so that callers can tell it by identity.
func (a *Algebra) unlessEmpty(t *retype.Term, inexact error) upperBound {
	if !t.Nullable() && a.Proves(t, retype.Never) {
		return upperBound{retype.Never, true}
	}
	return upperBound{t, inexact == nil}
}

// unionOf returns the union of f over some terms.
func (a *Algebra) unionOf(terms []*retype.Term, f func(*retype.Term) *retype.Term) *retype.Term {
	return a.Choice(lists.Map(terms, f)...)
}
