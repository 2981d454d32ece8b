// Package example finds values of types: the smallest, the smallest around a given element, and random ones.
package example

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/algebra"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A Finder remembers the values it has found. It is not safe for concurrent use.
type Finder struct {
	Pool    *search.Pool
	Store   *retype.Store
	Shape   *shape.Reader
	Algebra *algebra.Algebra

	minimal  memo.Map[*retype.Term, *hedge.Value]
	elements memo.Map[*retype.Term, []*retype.Term]
	indexes  memo.Map[*retype.Term, shape.Index]
	live     func(*retype.Term) *retype.Term
	hole     *retype.Term
}

// NewFinder returns a finder that asks pool.
func NewFinder(pool *search.Pool) *Finder {
	store := pool.Store()
	alg := algebra.New(pool, true)
	alg.Goals = search.Modest
	return &Finder{
		Pool: pool, Store: store, Shape: shape.NewReader(store), Algebra: alg,
		hole: store.Element(retype.Named(xmlbridge.Name{Local: "#hole"}), retype.Empty),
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

// Minimal returns the smallest value of t, or nil if none is known.
func (f *Finder) Minimal(t *retype.Term) *hedge.Value {
	if t.Nullable() {
		return hedge.Empty
	}
	return f.minimal.Of(t, func(t *retype.Term) *hedge.Value { return f.Pool.Example(search.Between(t, retype.Never)) })
}

// Inhabited reports whether t is known to have a value. It costs less than finding the smallest.
func (f *Finder) Inhabited(t *retype.Term) bool {
	if t.Nullable() {
		return true
	}
	v, _ := f.Pool.Refute(search.Between(t, retype.Never))
	return v.Certain()
}

// Around returns the smallest value of t that has an item of the given leaf, with item in its place; or nil.
func (f *Finder) Around(t, leaf *retype.Term, item *hedge.Value) *hedge.Value {
	known := map[*retype.Term]*hedge.Value{leaf: item}
	var around func(*retype.Term) *hedge.Value
	around = func(t *retype.Term) (best *hedge.Value) {
		if v, ok := known[t]; ok || len(t.Parts()) == 0 {
			return v
		}
		for i, p := range t.Parts() {
			if v := f.complete(t, i, around(p)); v != nil && (best == nil || v.Cost < best.Cost) {
				best = v
			}
		}
		known[t] = best
		return best
	}
	return around(t)
}

// complete returns the smallest value of t that has v for its ith part, or nil.
func (f *Finder) complete(t *retype.Term, i int, v *hedge.Value) *hedge.Value {
	if v == nil || t.Op() == retype.OpChoice {
		return v
	}
	if part, least, _ := shape.Rounds(t); part != t {
		if least < 2 {
			return v
		}
		if round := f.Minimal(part); round != nil {
			return hedge.Join(v, hedge.Repeat(round, least-1))
		}
		return nil
	}
	values := make([]*hedge.Value, len(t.Parts()))
	for j, p := range t.Parts() {
		values[j] = v
		if j != i {
			values[j] = f.Minimal(p)
		}
		if values[j] == nil {
			return nil
		}
	}
	return hedge.Join(values...)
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
			others := f.Store.Rename(e, e.Names().Except(f.hole.Names()))
			if slices.Contains(leaves, e) {
				return f.Store.Choice(others, f.hole)
			}
			return others
		})
	}
	left.Term, right.Term = orHole(left.Term, at.Leaf), orHole(right.Term, at.Partners...)
	v := f.Around(f.Algebra.Inside(left, right, false).Term, f.hole, item)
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
