package breaks

import (
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// A child is tied if its name does not say whether the right accepts it. No child in a DTD is.
//
// In (kind["count"], value[Int] | kind["day"], value[Date]), each kind and each value fits
// somewhere, and yet kind["count"], value[Date] does not. No site of a child can see
// that, so the parent must compare such children by their contents.

// A judged child has the partners that take all its values, besides those that findings further in describe.
type judged struct {
	site
	takers []*retype.Term
}

func (x *exam) findTies() {
	if len(x.site.ambiguous) == 0 {
		return
	}
	at := choicesOf(x.rightSide(x.site).Term)
	for _, child := range x.site.ambiguous {
		takers := x.takers(child, at)
		x.children = append(x.children, judged{child, takers})
		if !at.offerOneOf(takers, child.partners) {
			x.tied = x.tied.Union(child.names)
		}
	}
}

// takers returns the partners that take a child, alone or with those that always stand beside them. Where some
// are its only choice, it first gives it a site against just those, since a site says better than a tie what is wrong.
func (w *walker) takers(child site, at choices) (takers []*retype.Term) {
	fits := w.fitting(child)
	var doubted []*retype.Term
	for _, r := range child.partners {
		if fits(r) {
			takers = append(takers, r)
		} else {
			doubted = append(doubted, r)
		}
	}
	for _, together := range at.inseparable(doubted) {
		w.corner(child, together...)
		if fits(together...) {
			takers = append(takers, together...)
		}
	}
	return takers
}

// choices says where each element of a content stands: in which choices, or by itself, as its own choice.
type choices map[*retype.Term][]*retype.Term

func choicesOf(content *retype.Term) choices {
	at, seen := choices{}, map[*retype.Term]bool{}
	var visit func(*retype.Term)
	visit = func(t *retype.Term) {
		if seen[t] || !t.HasElements() {
			return
		}
		seen[t] = true
		for _, alternative := range t.Alternatives() {
			if alternative.Op() == retype.OpElement {
				at[alternative] = append(at[alternative], t)
			}
			for _, part := range alternative.Parts() {
				visit(part)
			}
		}
	}
	visit(content)
	return at
}

// inseparable groups the partners that stand in the same choices.
func (at choices) inseparable(partners []*retype.Term) [][]*retype.Term {
	return lists.Groups(partners, func(r *retype.Term) (key string) {
		for _, choice := range at[r] {
			key += fmt.Sprint(choice.ID(), " ")
		}
		return key
	})
}

// offerOneOf reports whether each choice that has one of the partners has one of the takers.
func (at choices) offerOneOf(takers, partners []*retype.Term) bool {
	for _, r := range partners {
		for _, choice := range at[r] {
			if !slices.ContainsFunc(takers, func(t *retype.Term) bool { return slices.Contains(at[t], choice) }) {
				return false
			}
		}
	}
	return true
}

// untied returns an edit that lets the right accept children by their names,
// but a tied one only by its content, or in the place of a partner that takes it.
func (x *exam) untied() func(*retype.Term) *retype.Term {
	return x.Store.Substitution(func(r *retype.Term) *retype.Term {
		if r.Op() != retype.OpElement || !r.Names().Overlaps(x.tied) {
			return x.labels(r)
		}
		accepted := []*retype.Term{r, x.Store.Element(r.Names().Except(x.tied), x.Store.Any())}
		for _, child := range x.children {
			if slices.Contains(child.takers, r) {
				accepted = append(accepted, x.Store.Rename(child.Leaf, child.names))
			}
		}
		return x.Store.Choice(accepted...)
	})
}

// tiedFingerprint stands for the right children of a site, down through all that its ties may depend on.
// That stops at a name with one definition: what is wrong in such an element is found in it.
func (x *exam) tiedFingerprint() string {
	seen, several := retype.NameClass{}, x.tied
	for _, e := range x.walker.right.Start.Reachable(false) {
		if e.Names().IsFinite() {
			several, seen = several.Union(seen.Intersect(e.Names())), seen.Union(e.Names())
		}
	}
	content := x.Shape.Within(x.rightSide(x.site).Term, x.Shape.Alphabet(x.left.Term).Union(shape.TextName))
	return deepFingerprint(x.without(content, retype.AnyName(), retype.NameClass{}), several)
}
