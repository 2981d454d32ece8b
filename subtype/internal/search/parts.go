package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// byParts takes a goal apart where its derivatives would be too many, and reports
// whether it could. These rules are exact: a refuted premise refutes the goal.
func (e *engine) byParts(g *goal) bool {
	heavyRight := slices.ContainsFunc(g.right, func(r entry) bool { return e.shape.Heavy(r.term) })
	switch {
	case !heavyRight && !e.shape.Heavy(g.term), !g.free():
		return false
	case e.shape.Heavy(g.term) && len(shape.Cases(g.term)) > 1:
		e.byCases(g)
		return true
	case heavyRight && e.byAlphabet(g):
		return true
	}
	return len(g.right) == 1 && !g.blankMatters() && (e.byBag(g) || e.bySplit(g))
}

// byCases treats each alternative of the left on its own.
func (e *engine) byCases(g *goal) {
	g.rule = Cases
	for _, c := range shape.Cases(g.term) {
		left := g.side
		left.term = c
		e.follow(g, just(value.Empty), 0, left, slices.Clone(g.right))
	}
}

// byAlphabet drops from an interleave on the right what the left can no longer
// supply. Otherwise it would remember which of those parts it has seen.
func (e *engine) byAlphabet(g *goal) bool {
	alphabet := e.shape.Alphabet(g.term)
	if g.blankMatters() {
		alphabet = alphabet.Union(shape.TextName)
	}
	right := g.mapRight(func(t *retype.Term) *retype.Term {
		if part, least, most := shape.Rounds(t); least == 0 && most == 1 && !g.term.Nullable() && !g.joined {
			t = part
		}
		if !e.shape.Shuffled(t) {
			return t
		}
		return e.shape.Within(t, alphabet)
	})
	if slices.Equal(right, g.right) {
		return false
	}
	g.rule = Alphabet
	e.follow(g, just(value.Empty), 0, g.side, right)
	return true
}

// byBag compares each part of the left with a right side that takes its items in any order and number.
func (e *engine) byBag(g *goal) bool {
	leaves, ok := shape.Bag(g.right[0].term)
	if !ok || !e.shape.Heavy(g.term) || g.joined && g.term.HasText() && !shape.AnyText(leaves) {
		return false
	}
	g.rule = Bag
	if part, least, _ := shape.Rounds(g.term); part != g.term {
		others := max(least-1, 0)
		e.byPart(g, []side{g.with(part), g.with(e.store.Repeat(part, others, others))}, 0, slices.Clone(g.right), 1)
		return true
	}
	parts := make([]side, len(g.term.Parts()))
	for i, p := range g.term.Parts() {
		parts[i] = g.with(p)
	}
	for i := range parts {
		e.byPart(g, parts, i, slices.Clone(g.right), 1)
	}
	return true
}

// bySplit compares sequences or interleaves part by part, where the parts share no name.
func (e *engine) bySplit(g *goal) bool {
	r := g.right[0]
	op, pairs := e.shape.Split(g.term, r.term)
	if pairs == nil || op == retype.OpInterleave && g.joined && !shape.Separable(pairs) {
		return false
	}
	g.rule = Split
	parts := make([]side, len(pairs))
	for i, p := range pairs {
		parts[i] = g.with(p.Left)
	}
	for i, p := range pairs {
		e.byPart(g, parts, i, []entry{{term: p.Right, skips: r.skips}}, 1)
	}
	return true
}

// byPart refutes g with a value for each of the parts, of which right rejects the ith.
// If right has fewer rivals than g, it speaks for them all.
func (e *engine) byPart(g *goal, parts []side, i int, right []entry, rivals int) {
	e.compare(g, parts[i], right, rivals, 0, func(r refutation) {
		if rivals < g.rivals {
			r.by = allRivals(g.rivals)
		}
		e.allValues(g, slices.Delete(slices.Clone(parts), i, i+1), func(values []*value.Value) {
			e.refute(g, r.by, value.Join(slices.Insert(slices.Clone(values), i, r.value)...))
		})
	})
}

// allValues reports a value for each of the sides, and again whenever one gets smaller.
func (e *engine) allValues(g *goal, sides []side, found func([]*value.Value)) {
	supplies := make([]supply, len(sides))
	for i, s := range sides {
		supplies[i] = func(found func(*value.Value)) { e.someValue(g, s, 0, found) }
	}
	gather(supplies, found)
}

func gather(supplies []supply, found func([]*value.Value)) {
	values, missing := make([]*value.Value, len(supplies)), len(supplies)
	if missing == 0 {
		found(nil)
	}
	for i, s := range supplies {
		s(func(v *value.Value) {
			if values[i] == nil {
				missing--
			}
			if values[i] = v; missing == 0 {
				found(values)
			}
		})
	}
}

// inhabit looks for any value of a term that is not nullable. It follows the term's structure, not its derivatives.
func (e *engine) inhabit(g *goal) {
	g.rule = Uninhabited
	t := g.term
	found := func(v *value.Value) { e.refute(g, "", v) }
	switch t.Op() {
	case retype.OpText:
		for _, r := range e.split(t.Text(), nil, true) {
			found(r.or(value.Text(r.example, t.Text())))
		}
	case retype.OpElement:
		for _, names := range shape.Regions(t.Names(), nil) {
			e.someValue(g, side{content: t.Element().Content()}, value.ElementCost, func(v *value.Value) {
				found(value.Element(names, t.Element(), v))
			})
		}
	case retype.OpChoice:
		for _, p := range t.Parts() {
			e.someValue(g, side{term: p}, 0, found)
		}
	case retype.OpRepeat:
		part, least, _ := shape.Rounds(t)
		e.someValue(g, side{term: part}, 0, func(v *value.Value) { found(value.Repeat(v, least)) })
	default:
		parts := make([]side, len(t.Parts()))
		for i, p := range t.Parts() {
			parts[i] = side{term: p}
		}
		e.allValues(g, parts, func(values []*value.Value) { found(value.Join(values...)) })
	}
}
