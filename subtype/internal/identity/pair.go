package identity

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

// A pair is a left and a right element that may match one node. The topmost has only contents.
type pair struct {
	left, right example.Step
	parent      *pair
	ambiguous   bool // the right parent has other elements with the name
	hidden      bool // the right skips it, or an element around it
}

// way returns the left steps from the top down to p.
func (p *pair) way() (way example.Way) {
	for ; p != nil; p = p.parent {
		way = append(way, p.left)
	}
	slices.Reverse(way)
	return way
}

// names returns those that a node can have that both elements match.
func (p *pair) names() retype.NameClass { return p.left.Leaf.Names().Intersect(p.right.Leaf.Names()) }

// isSeen reports whether the keys of the right look at the node of a pair.
func (p *pair) isSeen() bool { return !p.hidden }

// A link is a pair of elements within a pair of contents.
type link struct {
	leftParent, rightParent *retype.Content
	left, right             *retype.Term
}

func (p *pair) link() link {
	return link{p.parent.left.Content, p.parent.right.Content, p.left.Leaf, p.right.Leaf}
}

// An alignment is the product of two schemas: one pair for each two elements, and one for each two contents,
// that a node of some document may have. Both lists have the nearest first.
type alignment struct {
	elements, contents []*pair
}

type aligner struct {
	*example.Finder
	possible map[link]bool // for the links that have been looked into
	declares bool          // the right is an XSD
}

// A once tells whether it is shown two things for the first time, among what is hidden or among what is not.
type once[T comparable] map[sighting[T]]bool

type sighting[T comparable] struct {
	left, right T
	hidden      bool
}

func (seen once[T]) first(left, right T, hidden bool) bool {
	s := sighting[T]{left, right, hidden}
	known := seen[s]
	seen[s] = true
	return !known
}

// align pairs the children of paired contents wherever their names overlap. By induction on its depth, a node
// that both schemas accept is matched by some pair.
func (a *aligner) align(top pair) (all alignment) {
	elements, declared, contents := once[*retype.Term]{}, once[*retype.Content]{}, once[*retype.Content]{}
	addContents := func(p pair) {
		if mayMeet(&p) && contents.first(p.left.Content, p.right.Content, p.hidden) {
			all.contents = append(all.contents, &p)
		}
	}
	addContents(top)
	for i := 0; i < len(all.contents); i++ {
		for _, p := range a.children(all.contents[i], elements) {
			all.elements = append(all.elements, p)
			if declared.first(p.left.Content, p.right.Content, p.hidden) {
				a.eachContents(*p, addContents)
			}
		}
	}
	return all
}

// children returns the pairs of children of two contents that have not been seen yet.
func (a *aligner) children(parent *pair, seen once[*retype.Term]) (pairs []*pair) {
	rights := a.Index(parent.right.Content.Type)
	for _, l := range a.Elements(a.Live(parent.left.Content.Type)) {
		partners := rights.Overlapping(l.Names())
		for _, r := range partners {
			possible, known := a.possible[link{parent.left.Content, parent.right.Content, l, r}]
			hidden := parent.hidden || isSkipped(r)
			if !possible && known || areOtherAlternatives(l, r) {
				continue
			}
			if seen.first(l, r, hidden) && !a.isNewlyDeclared(l, r, partners) {
				p := pair{example.Declared(l), example.Declared(r), parent, len(partners) > 1, hidden}
				pairs = append(pairs, &p)
			}
		}
	}
	return pairs
}

// isNewlyDeclared reports whether r declares or checks an element that the wildcard l
// let pass, and refuses some of what it held. The terms then show a break that takes
// in every document with such an element, so its constraints add nothing.
func (a *aligner) isNewlyDeclared(l, r *retype.Term, partners []*retype.Term) bool {
	isChecked := r.Names().IsFinite() || l.Element().Skipped && !r.Element().Skipped
	if !a.declares || l.Names().IsFinite() || !isChecked {
		return false
	}
	passed := a.Store.Rename(l, l.Names().Intersect(r.Names()))
	v, _ := a.Pool.Refute(search.Between(passed, a.Store.Choice(partners...)))
	return v.Certain()
}

// eachContents visits p with each two contents that one node may fit.
func (a *aligner) eachContents(p pair, visit func(pair)) {
	left, right := p.left.Content, p.right.Content
	for _, p.right.Content = range a.Shape.Untyped(left, right) {
		visit(p)
	}
	for _, name := range left.Variants.Types() {
		for _, p.left.Content = range left.Variants.Of(name) {
			for _, p.right.Content = range shape.Typed(right, name) {
				visit(p)
			}
		}
	}
}

// rulesOut looks into the ambiguous links above p, and reports whether one turns out impossible.
func (a *aligner) rulesOut(p *pair) bool {
	for ; p.parent != nil; p = p.parent {
		if _, known := a.possible[p.link()]; !p.ambiguous || known {
			continue
		}
		a.possible[p.link()] = a.isPossible(p)
		if !a.possible[p.link()] {
			return true
		}
	}
	return false
}

// isPossible reports whether the two elements of a pair may match one node.
func (a *aligner) isPossible(p *pair) bool {
	overlap := a.Algebra.Intersect(p.left.Leaf, p.right.Leaf)
	return !a.Pool.IsEmpty(overlap) && a.shareAPlace(p.parent, p.left.Leaf, p.right.Leaf)
}

// shareAPlace reports whether a left child may stand in the place of a right one: in x, a₁, y, a₂
// the first a never meets the second. It judges by the names of their siblings alone, which can only allow more.
func (a *aligner) shareAPlace(parent *pair, l *retype.Term, rights ...*retype.Term) bool {
	outline := func(parent *retype.Content, keep ...*retype.Term) search.Side {
		names := a.Shape.Edit(parent.Type, shape.HasLeaves, func(leaf *retype.Term) *retype.Term {
			switch {
			case slices.Contains(keep, leaf):
				return leaf
			case leaf.Op() == retype.OpElement:
				return a.Store.Element(leaf.Names(), a.Store.Any())
			}
			return retype.Empty
		})
		return search.Side{Term: names, Skips: true}
	}
	left, right := outline(parent.left.Content, l), outline(parent.right.Content, rights...)
	spot := example.Spot{Leaf: l, Partners: rights}
	shared := a.AroundBoth(left, right, spot, hedge.Empty)
	return shared != nil || a.Algebra.Err != nil
}
