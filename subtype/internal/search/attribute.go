package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// byAttributes settles the attributes of a goal, which come before its children.
func (e *engine) byAttributes(g *goal) {
	switch {
	case !g.term.HasAttributes():
		g.rule = NoAttributes
		e.follow(g, just(value.Empty), 0, g.side, g.mapRight(e.store.Children))
	case len(shape.Cases(g.term)) > 1:
		e.byCases(g)
	case !e.byHarmless(g) && !e.byGroups(g):
		e.byAtom(g)
	}
}

func (g *goal) terms() []*retype.Term {
	terms := []*retype.Term{g.term}
	for _, r := range g.right {
		terms = append(terms, r.term)
	}
	return terms
}

// byHarmless drops from the left the optional attributes that every right entry
// takes whatever else is there. A value that is rejected is rejected without them too.
// This is what keeps a wildcard, which ties all names into one group, from being costly.
func (e *engine) byHarmless(g *goal) bool {
	if len(g.right) == 0 {
		return false
	}
	free := make([]shape.Index, len(g.right))
	for i, r := range g.right {
		var leaves []*retype.Term
		factors, _ := e.store.Factor(r.term)
		for _, f := range factors {
			// A class with a bound may have been used up by other attributes.
			part, least, most := shape.Rounds(f)
			if _, single := part.Names().Single(); least == 0 && (most == retype.Unbounded || single) {
				leaves = append(leaves, part.Alternatives()...)
			}
		}
		free[i] = shape.NewIndex(leaves)
	}
	factors, rest := e.store.Factor(g.term)
	kept := slices.DeleteFunc(slices.Clone(factors), func(f *retype.Term) bool {
		own, least, _ := shape.Rounds(f)
		return least == 0 && own.Op() == retype.OpAttribute && !slices.ContainsFunc(free, func(x shape.Index) bool {
			return !slices.ContainsFunc(x.Overlapping(own.Names()), func(r *retype.Term) bool {
				return r == own || own.Names().Intersect(r.Names()).Equal(own.Names()) && datatype.Subset(own.Text(), r.Text())
			})
		})
	})
	if len(kept) == len(factors) {
		return false
	}
	g.rule = Harmless
	e.follow(g, just(value.Empty), 0, g.with(e.store.Seq(append(kept, rest)...)), slices.Clone(g.right))
	return true
}

// byGroups compares apart each independent group of attributes on which all the
// right entries agree. So 170 optional attributes are 170 small goals, and not 2^170 sets.
func (e *engine) byGroups(g *goal) bool {
	groups, rests := e.shape.AttributeGroups(g.terms())
	var common []shape.Group
	dropped := false
	for _, group := range slices.Backward(groups) {
		switch theirs := group[1:]; {
		case group[0] == retype.Empty:
			dropped = true
			for i, t := range group {
				rests[i] = e.store.Seq(e.store.Children(t), rests[i])
			}
		case !slices.ContainsFunc(theirs, func(t *retype.Term) bool { return t != theirs[0] }):
			common = append(common, group)
		default:
			for i, t := range group {
				rests[i] = e.store.Seq(t, rests[i])
			}
		}
	}
	whole := len(common) == 1 && !g.joined && len(g.right) < 2 && !slices.ContainsFunc(rests, func(t *retype.Term) bool { return t != retype.Empty })
	if !dropped && (len(common) == 0 || whole) {
		return false
	}
	g.rule = Groups
	slices.Reverse(common)
	parts := make([]side, len(common), len(common)+1)
	for i, group := range common {
		parts[i] = side{term: group[0]}
	}
	parts = append(parts, g.with(rests[0]))
	if g.rivals == 0 {
		e.allValues(g, parts, func(values []*value.Value) { e.refute(g, "", value.Join(values...)) })
		return true
	}
	for i, group := range common {
		if group[0] != group[1] {
			e.byPart(g, parts, i, []entry{{term: group[1]}}, 1)
		}
	}
	right := slices.Clone(g.right)
	for i := range right {
		right[i].term = rests[i+1]
	}
	e.byPart(g, parts, len(common), right, g.rivals)
	return true
}

// byAtom asks whether one more attribute from a class of names is there, and with what value.
func (e *engine) byAtom(g *goal) {
	g.rule = Attribute
	terms := g.terms()
	atom := e.shape.Atom(terms)
	without := func(t *retype.Term) *retype.Term { return e.shape.WithoutAttributes(t, atom) }
	e.follow(g, just(value.Empty), 0, g.with(without(g.term)), g.mapRight(without))
	if slices.ContainsFunc(terms, func(t *retype.Term) bool { return e.shape.Irregular(t, atom) }) {
		e.refute(g, allRivals(g.rivals), value.Doubt("wildcard attributes are repeated together with children"))
		return
	}

	var leaves []*retype.Term
	var types []*datatype.Type
	own := 0
	for i, t := range terms {
		for _, leaf := range shape.AttributeLeaves(t, atom) {
			if !slices.Contains(leaves, leaf) {
				leaves, types = append(leaves, leaf), append(types, leaf.Text())
			}
		}
		if i == 0 {
			own = len(leaves)
		}
	}
	for _, base := range leaves[:own] {
		left := func(leaf *retype.Term) bool { return leaf == base }
		for _, region := range e.split(base.Text(), types, false) {
			right := func(leaf *retype.Term) bool {
				at := slices.Index(leaves, leaf)
				return at >= 0 && region.in[at]
			}
			derive := func(t *retype.Term, fits func(*retype.Term) bool) *retype.Term {
				rest := e.store.DeriveAttribute(t, fits)
				if atom.IsFinite() {
					return without(rest) // a name occurs once
				}
				if rest.Size() > t.Size() {
					e.spent += rest.Size() // as in (@*, @*)*, each such attribute owes others, and the goals grow without end
				}
				return rest
			}
			item := just(region.or(value.Attribute(atom, region.example, base.Text())))
			e.follow(g, item, value.AttributeCost, g.with(derive(g.term, left)),
				g.mapRight(func(t *retype.Term) *retype.Term { return derive(t, right) }))
		}
	}
}
