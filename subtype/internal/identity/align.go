// Package identity finds the IDs and keys of one schema that another does not imply.
//
// They are not regular, so containment of the terms says nothing about them. This
// package pairs every left element with every right one that may match the same
// node, and reports each pair whose right side asks for more. It may report too much, but never too little.
package identity

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// A pair is a left and a right element that may match one node. The topmost has only contents.
type pair struct {
	left, right example.Step
	parent      *pair
	ambiguous   bool // the right parent has other elements with the name
}

// way returns the left steps from the root down to p.
func (p *pair) way() (way []example.Step) {
	for ; p.parent != nil; p = p.parent {
		way = append(way, p.left)
	}
	slices.Reverse(way)
	return way
}

type link struct {
	leftParent, rightParent *retype.Content
	left, right             *retype.Term
}

func (p *pair) link() link {
	return link{p.parent.left.Content, p.parent.right.Content, p.left.Leaf, p.right.Leaf}
}

type aligner struct {
	*example.Finder
	possible map[link]bool // for the links that have been looked into
	declares bool          // the right is an XSD
}

// align returns the pairs of elements, and one pair for each two contents, nearest first.
func (a *aligner) align(left, right *retype.Content) (elements, contents []*pair) {
	seenElements, seenContents := map[[2]*retype.Term]bool{}, map[[2]*retype.Content]bool{}
	addContents := func(p pair) {
		if key := [2]*retype.Content{p.left.Content, p.right.Content}; !seenContents[key] && key[0].Type != retype.Never && key[1].Type != retype.Never {
			seenContents[key], contents = true, append(contents, &p)
		}
	}
	seenVariants := map[[2]*retype.Content]bool{}
	addContents(pair{left: example.Step{Content: left}, right: example.Step{Content: right}})
	for i := 0; i < len(contents); i++ {
		parent := contents[i]
		candidates := shape.NewIndex(a.Elements(parent.right.Content.Type))
		for _, l := range a.Elements(parent.left.Content.Type) {
			rivals := candidates.Overlapping(l.Names())
			for _, r := range rivals {
				if seenElements[[2]*retype.Term{l, r}] {
					continue
				}
				if a.isNewlyDeclared(l, r, rivals) {
					seenElements[[2]*retype.Term{l, r}] = true
					continue
				}
				p := pair{example.Step{Leaf: l, Content: l.Element().Content()}, example.Step{Leaf: r, Content: r.Element().Content()}, parent, len(rivals) > 1}
				if possible, known := a.possible[p.link()]; known && !possible {
					continue
				}
				seenElements[[2]*retype.Term{l, r}], elements = true, append(elements, &p)
				if key := [2]*retype.Content{p.left.Content, p.right.Content}; !seenVariants[key] {
					seenVariants[key] = true
					a.eachContents(p, addContents)
				}
			}
		}
	}
	return elements, contents
}

// isNewlyDeclared reports whether r declares an element that the wildcard l let pass, and refuses some of what it
// held. The terms then show a break that takes in every document with such an element, so its constraints add nothing.
func (a *aligner) isNewlyDeclared(l, r *retype.Term, rivals []*retype.Term) bool {
	if !a.declares || l.Names().IsFinite() || !r.Names().IsFinite() {
		return false
	}
	v, _ := a.Pool.Refute(search.Between(a.Store.Rename(l, l.Names().Intersect(r.Names())), a.Store.Choice(rivals...)))
	return v != nil && !v.Doubtful()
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

// refuted looks into the ambiguous links above p, and reports whether one turns out impossible.
func (a *aligner) refuted(p *pair) bool {
	for ; p.parent != nil; p = p.parent {
		if _, known := a.possible[p.link()]; !p.ambiguous || known {
			continue
		}
		if a.possible[p.link()] = a.isPossible(p); !a.possible[p.link()] {
			return true
		}
	}
	return false
}

// isPossible reports whether the two elements may stand in the same place of their parents.
// It judges by the names of their siblings alone.
func (a *aligner) isPossible(p *pair) bool {
	if a.Pool.IsEmpty(a.Algebra.Intersect(p.left.Leaf, p.right.Leaf)) {
		return false
	}
	outline := func(parent *retype.Content, keep *retype.Term) search.Side {
		return search.Side{Skips: true, Term: a.Shape.Edit(parent.Type, func(*retype.Term) bool { return true }, func(leaf *retype.Term) *retype.Term {
			switch {
			case leaf == keep:
				return leaf
			case leaf.Op() == retype.OpElement:
				return a.Store.Element(leaf.Names(), a.Store.Any())
			case leaf == retype.Never:
				return leaf
			}
			return retype.Empty
		})}
	}
	left, right := outline(p.parent.left.Content, p.left.Leaf), outline(p.parent.right.Content, p.right.Leaf)
	return a.AroundBoth(left, right, p.left.Leaf, []*retype.Term{p.right.Leaf}, value.Empty) != nil || a.Algebra.Err != nil
}
