package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// byAttributes settles the attributes of a goal, which come before its children. All its rules are exact.
func (e *engine) byAttributes(g *goal) {
	switch {
	case !g.term.HasAttributes():
		g.rule = NoAttributes
		e.reduce(g, g.side, g.mapRight(e.store.Children))
	case len(shape.Cases(g.term)) > 1:
		e.byCases(g)
	case !e.byHarmless(g) && !e.byGroups(g):
		e.byAtom(g)
	}
}

// terms returns the left term, followed by the right ones.
func (g *goal) terms() []*retype.Term {
	terms := []*retype.Term{g.term}
	for _, d := range g.right {
		terms = append(terms, d.term)
	}
	return terms
}

// byHarmless drops from the left the optional attributes that every disjunct takes whatever else is there:
// @a[Int]?, L ⊆ @*, R becomes L ⊆ @*, R. A value that is rejected is rejected without them too.
// This is what keeps a wildcard, which ties all names into one group, from being costly.
func (e *engine) byHarmless(g *goal) bool {
	if len(g.right) == 0 {
		return false
	}
	free := make([]shape.Index, len(g.right))
	for i, d := range g.right {
		free[i] = shape.NewIndex(e.freeAttributes(d.term))
	}
	factors, rest := e.store.Factor(g.term)
	kept := slices.DeleteFunc(slices.Clone(factors), func(f *retype.Term) bool {
		own, least, _ := shape.Rounds(f)
		refuses := func(x shape.Index) bool { return !takesAttribute(x, own) }
		return least == 0 && own.Op() == retype.OpAttribute && !slices.ContainsFunc(free, refuses)
	})
	if len(kept) == len(factors) {
		return false
	}
	g.rule = Harmless
	e.reduce(g, g.with(e.store.Seq(append(kept, rest)...)), slices.Clone(g.right))
	return true
}

// freeAttributes returns attributes that can be added to any value of t that lacks them.
func (e *engine) freeAttributes(t *retype.Term) (leaves []*retype.Term) {
	factors, _ := e.store.Factor(t)
	for _, f := range factors {
		part, least, most := shape.Rounds(f)
		// A class of several names with a bound may have been used up by other attributes.
		if _, single := part.Names().Single(); least == 0 && (most == retype.Unbounded || single) {
			leaves = append(leaves, part.Alternatives()...)
		}
	}
	return leaves
}

// takesAttribute reports whether one of the leaves contains an attribute term.
func takesAttribute(leaves shape.Index, own *retype.Term) bool {
	return slices.ContainsFunc(leaves.Overlapping(own.Names()), func(r *retype.Term) bool {
		return r == own || shape.Includes(r.Names(), own.Names()) && datatype.Subset(own.Text(), r.Text())
	})
}

// byGroups compares apart each group of attributes that shares no name with the rest, and on which all the
// disjuncts agree: A, L ⊆ B, R₁ | B, R₂ holds exactly if A ⊆ B and L ⊆ R₁ | R₂, given that A and L have values.
// So 170 optional attributes are 170 small goals, and not 2^170 sets.
func (e *engine) byGroups(g *goal) bool {
	common, rests, progress := e.commonGroups(g)
	if !progress {
		return false
	}
	g.rule = Groups
	var parts []side
	for _, group := range common {
		parts = append(parts, side{term: group[0]})
	}
	parts = append(parts, g.with(rests[0]))
	if g.conjuncts == 0 {
		sequence(e.someValues(g, parts))(func(v *hedge.Value) { e.refute(g, "", v) })
		return true
	}
	for i, group := range common {
		if group[0] != group[1] {
			e.byPart(g, parts, i, []disjunct{{term: group[1]}}, 1)
		}
	}
	right := slices.Clone(g.right)
	for i := range right {
		right[i].term = rests[i+1]
	}
	e.byPart(g, parts, len(common), right, g.conjuncts)
	return true
}

// commonGroups returns the groups on which all disjuncts agree, and what is left of each term of g.
// It reports whether those make other goals than g itself.
func (e *engine) commonGroups(g *goal) (common []shape.Group, rests shape.Group, progress bool) {
	groups, rests := e.shape.AttributeGroups(g.terms())
	for _, group := range slices.Backward(groups) {
		agreed := !slices.ContainsFunc(group[1:], func(t *retype.Term) bool { return t != group[1] })
		absent := group[0] == retype.Empty
		if agreed && !absent {
			common = append(common, group)
			continue
		}
		progress = progress || absent
		for i, t := range group {
			if absent {
				t = e.store.Children(t) // the left never has these, so all that counts is whether they are optional
			}
			rests[i] = e.store.Seq(t, rests[i])
		}
	}
	slices.Reverse(common)
	hasRest := slices.ContainsFunc(rests, func(t *retype.Term) bool { return t != retype.Empty })
	isWhole := len(common) == 1 && !hasRest && !g.joined && len(g.right) < 2
	return common, rests, progress || len(common) > 0 && !isWhole
}

// byAtom is the derivative rule for attributes. It picks names that all the terms treat alike, and
// has one premise for values with no such attribute, and one for each region of the values that one may have.
// Attributes have no order, so it loses nothing to read that one first.
func (e *engine) byAtom(g *goal) {
	g.rule = Attribute
	terms := g.terms()
	atom := e.shape.Atom(terms)
	without := func(t *retype.Term) *retype.Term { return e.shape.WithoutAttributes(t, atom) }
	e.reduce(g, g.with(without(g.term)), g.mapRight(without))
	if slices.ContainsFunc(terms, func(t *retype.Term) bool { return e.shape.Irregular(t, atom) }) {
		e.doubt(g, "wildcard attributes are repeated together with children")
		return
	}
	leaves := shape.AttributeLeaves(atom, terms...)
	for _, own := range shape.AttributeLeaves(atom, g.term) {
		rest := e.deriveAttribute(g.term, atom, []*retype.Term{own})
		for _, region := range e.split(own.Text(), shape.TextTypes(leaves), false) {
			fitting := shape.Chosen(leaves, region.in)
			right := g.mapRight(func(t *retype.Term) *retype.Term { return e.deriveAttribute(t, atom, fitting) })
			item := region.unlessDoubtful(hedge.Attribute(atom, region.example, own.Text()))
			e.follow(g, just(item), hedge.AttributeCost, g.with(rest), right)
		}
	}
}

func (e *engine) deriveAttribute(t *retype.Term, atom retype.NameClass, fitting []*retype.Term) *retype.Term {
	rest := e.shape.DeriveAttribute(t, atom, fitting)
	if !atom.IsFinite() && rest.Size() > t.Size() {
		e.spent += rest.Size() // as in (@*, @*)*, each attribute owes others, and the goals grow without end
	}
	return rest
}
