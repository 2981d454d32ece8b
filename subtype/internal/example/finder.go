// Package example finds values of types: the smallest, the smallest around a given element, and random ones.
package example

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/algebra"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A Finder remembers the values it has found. It is not safe for concurrent use.
type Finder struct {
	Pool    *search.Pool
	Store   *retype.Store
	Shape   *shape.Reader
	Algebra *algebra.Algebra

	minimal map[*retype.Term]*value.Value
	leaves  map[*retype.Term][]*retype.Term
	live    func(*retype.Term) *retype.Term
	hole    *retype.Term
}

// NewFinder returns a finder that asks pool.
func NewFinder(pool *search.Pool) *Finder {
	store := pool.Store()
	alg := algebra.New(pool, true)
	alg.Goals = search.Modest
	return &Finder{
		Pool: pool, Store: store, Shape: shape.NewReader(store), Algebra: alg,
		minimal: map[*retype.Term]*value.Value{},
		leaves:  map[*retype.Term][]*retype.Term{},
		hole:    store.Element(retype.Named(xmlbridge.Name{Local: "#hole"}), retype.Empty),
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
	if !t.HasElements() {
		return nil
	}
	elements, ok := f.leaves[t]
	if !ok {
		elements = slices.DeleteFunc(t.Leaves(), func(leaf *retype.Term) bool { return leaf.Op() != retype.OpElement })
		f.leaves[t] = elements
	}
	return elements
}

// Minimal returns the smallest value of t, or nil if none is known.
func (f *Finder) Minimal(t *retype.Term) *value.Value {
	if t.Nullable() {
		return value.Empty
	}
	v, ok := f.minimal[t]
	if !ok {
		v = f.Pool.Example(search.Between(t, retype.Never))
		f.minimal[t] = v
	}
	return v
}

// Inhabited reports whether t is known to have a value. It costs less than finding the smallest.
func (f *Finder) Inhabited(t *retype.Term) bool {
	if t.Nullable() {
		return true
	}
	v, _ := f.Pool.Refute(search.Between(t, retype.Never))
	return v != nil && !v.Doubtful()
}

// Around returns the smallest value of t that has an item of the given leaf, with item in its place; or nil.
func (f *Finder) Around(t, leaf *retype.Term, item *value.Value) *value.Value {
	known := map[*retype.Term]*value.Value{leaf: item}
	var around func(*retype.Term) *value.Value
	around = func(t *retype.Term) (best *value.Value) {
		if v, ok := known[t]; ok || len(t.Parts()) == 0 {
			return v
		}
		for i, p := range t.Parts() {
			if v := around(p); v != nil {
				if v = f.complete(t, i, v); v != nil && (best == nil || v.Cost < best.Cost) {
					best = v
				}
			}
		}
		known[t] = best
		return best
	}
	return around(t)
}

// complete returns the smallest value of t that has v for its ith part, or nil.
func (f *Finder) complete(t *retype.Term, i int, v *value.Value) *value.Value {
	if t.Op() == retype.OpChoice {
		return v
	}
	if part, least, _ := shape.Rounds(t); part != t {
		if least < 2 {
			return v
		}
		if round := f.Minimal(part); round != nil {
			return value.Join(v, value.Repeat(round, least-1))
		}
		return nil
	}
	values := make([]*value.Value, len(t.Parts()))
	for j, p := range t.Parts() {
		if values[j] = v; j != i {
			values[j] = f.Minimal(p)
		}
		if values[j] == nil {
			return nil
		}
	}
	return value.Join(values...)
}

// AroundBoth is like Around for the left side, but the rest of the value fits
// the right side too, with the item where that has one of the given partners.
func (f *Finder) AroundBoth(left, right search.Side, leaf *retype.Term, partners []*retype.Term, item *value.Value) *value.Value {
	orHole := func(t *retype.Term, leaves ...*retype.Term) *retype.Term {
		return f.Shape.Edit(t, (*retype.Term).HasElements, func(e *retype.Term) *retype.Term {
			others := f.Store.Rename(e, e.Names().Except(f.hole.Names()))
			if slices.Contains(leaves, e) {
				return f.Store.Choice(others, f.hole)
			}
			return others
		})
	}
	left.Term, right.Term = orHole(left.Term, leaf), orHole(right.Term, partners...)
	v := f.Around(f.Algebra.Inside(left, right, false).Term, f.hole, item)
	if v == nil {
		return nil
	}
	// The hole is as small as any element, so it may fill other places too.
	filler := f.Minimal(leaf)
	return v.Replace(func(part *value.Value) *value.Value {
		if part.Element == f.hole.Element() && filler != nil {
			return filler
		}
		return part
	})
}

// A Step is an element on the way down to another, with the content that it takes.
type Step struct {
	Leaf    *retype.Term
	Content *retype.Content
}

// Ways visits each element that t leads to, once for each of its contents, by a
// shortest way; those that need xsi:type come last. It stops when visit returns false.
func (f *Finder) Ways(t *retype.Term, visit func(way []Step) bool) {
	seen, typed := map[*retype.Term]bool{}, map[*retype.Variants]bool{}
	var plain, later [][]Step
	below := func(way []Step, t *retype.Term) {
		for _, e := range f.Elements(f.Live(t)) {
			if !seen[e] {
				seen[e], plain = true, append(plain, append(slices.Clip(way), Step{e, e.Element().Content()}))
			}
		}
	}
	for below(nil, t); len(plain)+len(later) > 0; {
		if len(plain) == 0 {
			way := later[0]
			later = later[1:]
			last := len(way) - 1
			for _, c := range way[last].Content.Variants.All() {
				plain = append(plain, append(slices.Clip(way[:last]), Step{way[last].Leaf, c}))
			}
			continue
		}
		way := plain[0]
		plain = plain[1:]
		c := way[len(way)-1].Content
		if f.Inhabited(c.Type) && !visit(way) {
			return
		}
		if below(way, c.Type); c.Variants != nil && (!typed[c.Variants] || !f.Inhabited(c.Type)) {
			typed[c.Variants], later = true, append(later, way)
		}
	}
}

// Along returns the smallest element at the start of a way that holds all its others, or nil.
func (f *Finder) Along(way []Step) *value.Value {
	inside := f.Minimal(way[len(way)-1].Content.Type)
	for i := len(way) - 1; inside != nil; i-- {
		e := value.Element(way[i].Leaf.Names(), way[i].Leaf.Element(), value.Inside(way[i].Content, inside))
		if i == 0 {
			return e
		}
		inside = f.Around(way[i-1].Content.Type, way[i].Leaf, e)
	}
	return nil
}
