// Package example finds values of types: the smallest, the smallest around a given element, and random ones.
package example

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/wildcard"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/algebra"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A Finder remembers the values it has found. It is not safe for concurrent use.
type Finder struct {
	Pool      *search.Pool
	Store     *retype.Store
	Shape     *shape.Reader
	Algebra   *algebra.Algebra
	Wildcards *wildcard.Stripper

	minimal  memo.Map[*retype.Term, *hedge.Value]
	elements memo.Map[*retype.Term, []*retype.Term]
	indexes  memo.Map[*retype.Term, shape.Index]
	live     func(*retype.Term) *retype.Term
	hole     *retype.Term
	holeless memo.Map[*retype.Term, *retype.Term]
}

// NewFinder returns a finder that asks pool.
func NewFinder(pool *search.Pool) *Finder {
	store := pool.Store()
	alg := algebra.New(pool, true)
	alg.Goals = search.Modest
	return &Finder{
		Pool: pool, Store: store, Shape: shape.NewReader(store), Algebra: alg,
		Wildcards: &wildcard.Stripper{Store: store},
		hole:      store.Element(retype.Named(xmlbridge.Name{Local: "#hole"}), retype.Empty),
		live: store.Substitution(func(leaf *retype.Term) *retype.Term {
			if pool.IsEmpty(leaf) {
				return retype.Never
			}
			return leaf
		}),
	}
}

// Live returns t without the leaves that have no value.
func (f *Finder) Live(t *retype.Term) *retype.Term { return f.live(t) }

// Elements returns the element terms in t. The result must not be changed.
func (f *Finder) Elements(t *retype.Term) []*retype.Term {
	return f.elements.Of(t, func(t *retype.Term) []*retype.Term {
		return lists.Filter(t.Leaves(), (*retype.Term).HasElements)
	})
}

// Index returns an index of the elements in t.
func (f *Finder) Index(t *retype.Term) shape.Index {
	return f.indexes.Of(t, func(t *retype.Term) shape.Index { return shape.NewIndex(f.Elements(t)) })
}

// IsDeclared reports whether t has an element other than through a wildcard.
func (f *Finder) IsDeclared(t, e *retype.Term) bool {
	declared := f.Wildcards.Declared(t)
	return declared == t || slices.Contains(f.Index(declared).Overlapping(e.Names()), e)
}

// Minimal returns the smallest value of t, or nil if none is known.
func (f *Finder) Minimal(t *retype.Term) *hedge.Value {
	if t.Nullable() {
		return hedge.Empty
	}
	return f.minimal.Of(t, func(t *retype.Term) *hedge.Value { return f.Pool.Example(search.Between(t, retype.Never)) })
}

// WithValues returns the step for an element with its declared content, or if that has no value, with one that has.
func (f *Finder) WithValues(e *retype.Term) Step {
	if step := Declared(e); f.Inhabited(step.Content.Type) {
		return step
	}
	for _, c := range e.Element().Contents() {
		if f.Inhabited(c.Type) {
			return Step{e, c}
		}
	}
	return Declared(e)
}

// Inhabited reports whether t is known to have a value. It costs less than finding the smallest.
func (f *Finder) Inhabited(t *retype.Term) bool {
	if t.Nullable() {
		return true
	}
	v, _ := f.Pool.Refute(search.Between(t, retype.Never))
	return v.Certain()
}

// A Spot is a left element, and the right ones that may stand in its place.
type Spot struct {
	Leaf     *retype.Term
	Partners []*retype.Term
}

// AroundBoth is like Around for the left side, but the rest of the value fits
// the right side too, with the item where that has one of the partners.
func (f *Finder) AroundBoth(left, right search.Side, at Spot, item *hedge.Value) *hedge.Value {
	orHole := func(t *retype.Term, leaves ...*retype.Term) *retype.Term {
		return f.Shape.EditElements(t, func(e *retype.Term) *retype.Term {
			others := f.holeless.Of(e, f.withoutHole)
			if slices.Contains(leaves, e) {
				return f.Store.Choice(others, f.hole)
			}
			return others
		})
	}
	left.Term, right.Term = orHole(left.Term, at.Leaf), orHole(right.Term, at.Partners...)
	v := f.Around(f.Algebra.Inside(left, right, false).Term, Item{f.hole, item})
	if v == nil {
		return nil
	}
	// The hole is as small as any element, so it may fill other places too.
	filler := f.Minimal(at.Leaf)
	return v.Replace(func(part *hedge.Value) *hedge.Value {
		if part.Element == f.hole.Element() && filler != nil {
			return filler
		}
		return part
	})
}

// withoutHole keeps a wildcard from taking the hole.
func (f *Finder) withoutHole(e *retype.Term) *retype.Term {
	return f.Store.Rename(e, e.Names().Except(f.hole.Names()))
}
