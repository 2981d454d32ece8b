package breaks

import (
	"math/big"
	"slices"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// renamedTo returns the new name that a removed attribute or child most likely has, if one stands out.
func (w *walker) renamedTo(f *finding) (to retype.NameClass) {
	if f.kind != elementRemoved && f.kind != attributeRemoved {
		return to
	}
	r := w.renaming(f.site.Content.Type, w.rightSide(f.site).Term, f.kind.attribute)
	was := lists.Find(r.Gone, func(leaf *retype.Term) bool { return leaf.Names().Equal(f.names) })
	if was == nil {
		return to
	}
	if best, _ := r.Of(was); best != nil {
		return best.Names()
	}
	return to
}

// A Renaming looks at the attributes, or the children, of two contents.
type Renaming struct {
	// Gone and New are the leaves with one name, which the other side lacks.
	Gone, New []*retype.Term

	w      *walker
	places func() map[*retype.Term]neighbours
}

func (w *walker) renaming(left, right *retype.Term, attributes bool) Renaming {
	only := func(t, other *retype.Term) []*retype.Term {
		leaves, known := w.Elements(w.Wildcards.Declared(t)), w.Shape.Alphabet(w.Wildcards.Declared(other))
		if attributes {
			leaves, known = shape.AttributeLeaves(retype.AnyName(), t), w.Shape.AttributeNames(other)
		}
		leaves = lists.Filter(leaves, func(leaf *retype.Term) bool {
			name, single := leaf.Names().Single()
			return single && !known.Contains(name) && name.Space != xmlbridge.XSINamespace
		})
		return lists.DistinctBy(leaves, func(leaf *retype.Term) string { return leaf.Names().Key() })
	}
	r := Renaming{Gone: only(left, right), New: only(right, left), w: w}
	r.places = sync.OnceValue(func() map[*retype.Term]neighbours {
		places := map[*retype.Term]neighbours{}
		shared := shape.Regions(w.letterNames(left).Intersect(w.letterNames(right)), nil)
		if len(shared) <= maxOrdered {
			addNeighbours(places, left, shared, r.Gone)
			addNeighbours(places, right, shared, r.New)
		}
		return places
	})
	return r
}

// Two spellings count as alike from minLikeness on, and one stands out by a lead of minLead.
const minLikeness, minLead = 0.6, 0.15

// Of returns the new leaf that one which is gone has most likely become, or nil; and all that it may have.
//
// A candidate stands in the same place among the children that both sides have, and has content that fits. The same
// local name decides, then a like spelling, then the best fit. The last two must single out the old name too.
func (r Renaming) Of(was *retype.Term) (best *retype.Term, candidates []*retype.Term) {
	candidates = lists.Filter(r.New, func(now *retype.Term) bool { return r.fit(was, now) > unfit })
	for _, now := range candidates {
		if local(now) == local(was) {
			return now, candidates
		}
	}
	likeness := func(was, now *retype.Term) float64 { return spelling.Likeness(local(was), local(now)) }
	best = r.mutualBest(was, candidates, likeness, minLead)
	if best != nil && likeness(was, best) >= minLikeness {
		return best, candidates
	}
	fit := func(was, now *retype.Term) float64 { return float64(r.fit(was, now)) }
	best = r.mutualBest(was, candidates, fit, 1)
	if best != nil && r.fit(was, best) >= alike && !r.bothLiveOn(was, best) {
		return best, candidates
	}
	return nil, candidates
}

// bothLiveOn reports whether each version has both names somewhere. They then mean different things.
func (r Renaming) bothLiveOn(was, now *retype.Term) bool {
	has := func(s *retype.Schema, leaf *retype.Term) bool {
		return r.w.vocabularies.Of(s, vocabulary)[word{leaf.Op(), leaf.Names().Key()}]
	}
	return has(r.w.right, was) && has(r.w.left, now)
}

type word struct {
	op    retype.Op
	names string
}

func vocabulary(s *retype.Schema) map[word]bool {
	words := map[word]bool{}
	for _, e := range s.Start.Reachable(false) {
		for _, leaf := range append(shape.AttributeLeaves(retype.AnyName(), e.Element().Content().Type), e) {
			words[word{leaf.Op(), leaf.Names().Key()}] = true
		}
	}
	return words
}

func local(leaf *retype.Term) string { return localName(leaf.Names()) }

// mutualBest returns the candidate that leads all others in its score with was, if was leads its rivals in turn.
func (r Renaming) mutualBest(
	was *retype.Term, candidates []*retype.Term, score func(was, now *retype.Term) float64, lead float64,
) *retype.Term {
	return lists.Find(candidates, func(now *retype.Term) bool {
		bar := score(was, now) - lead
		isNear := func(other *retype.Term) bool { return other != now && score(was, other) > bar }
		isRival := func(old *retype.Term) bool {
			return !old.Names().Equal(was.Names()) && score(old, now) > bar && r.fit(old, now) > unfit
		}
		return !slices.ContainsFunc(candidates, isNear) && !slices.ContainsFunc(r.Gone, isRival)
	})
}

// A fit says how well one leaf could be another under a new name.
type fit int

const (
	unfit   fit = iota
	similar     // some of its values fit
	alike       // most of its children are the same
	contained
	equal
)

func (r Renaming) fit(was, now *retype.Term) fit {
	if was.Op() == retype.OpAttribute {
		isSimilar := !shape.Disjoint(was.Text(), now.Text())
		return max(fitOf(datatype.Subset, was.Text(), now.Text()), similar.when(isSimilar))
	}
	if !r.standAlike(was, now) {
		return unfit
	}
	a, b := was.Element().Content(), now.Element().Content()
	f := fitOf(r.takesNames, a, b)
	if r.shareMostNames(a.Type, b.Type) {
		f = max(f, similar, alike.when(a.Type.HasElements()))
	}
	return f
}

func (f fit) when(holds bool) fit {
	if holds {
		return f
	}
	return unfit
}

func fitOf[T any](isIn func(a, b T) bool, was, now T) fit {
	fits := isIn(was, now)
	return max(contained.when(fits), equal.when(fits && isIn(now, was)))
}

// takesNames compares two contents. Their children count by their names, and xsi: attributes not at all.
func (r Renaming) takesNames(a, b *retype.Content) bool {
	names := func(c *retype.Content) search.Side {
		side := r.w.Pool.SideOf(c)
		side.Term = r.w.labels(r.w.Shape.WithoutAttributes(side.Term, shape.XSINames))
		return side
	}
	return r.w.Pool.Holds(r.w.Pool.Modestly(search.Inside(names(a), names(b))))
}

// shareMostNames reports whether two contents have over half of their children in common, or both have only text.
func (r Renaming) shareMostNames(a, b *retype.Term) bool {
	x, y := r.w.Shape.Alphabet(a), r.w.Shape.Alphabet(b)
	_, _, both := x.Intersect(y).Form()
	_, _, either := x.Union(y).Form()
	return x.IsFinite() && y.IsFinite() && 2*len(both) > len(either)
}

// neighbours are the children that both sides have, as far as they may come before and after some other.
type neighbours struct{ before, after *big.Int }

func addNeighbours(places map[*retype.Term]neighbours, t *retype.Term, shared []retype.NameClass, own []*retype.Term) {
	later := shape.Precedence(t, slices.Concat(shared, shape.Classes(own)))
	for i, leaf := range own {
		n, at := neighbours{new(big.Int), new(big.Int)}, len(shared)+i
		for j := range shared {
			n.before.SetBit(n.before, j, later[j].Bit(at))
			n.after.SetBit(n.after, j, later[at].Bit(j))
		}
		places[leaf] = n
	}
}

// standAlike reports whether now may have all the neighbours that was had.
func (r Renaming) standAlike(was, now *retype.Term) bool {
	old, known := r.places()[was]
	isIn := func(a, b *big.Int) bool { return new(big.Int).AndNot(a, b).Sign() == 0 }
	return known && isIn(old.before, r.places()[now].before) && isIn(old.after, r.places()[now].after)
}
