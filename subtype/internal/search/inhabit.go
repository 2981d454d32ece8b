package search

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// A source reports a value for something once there is one, and again whenever a smaller one is found.
type source func(found func(*hedge.Value))

func just(v *hedge.Value) source { return func(found func(*hedge.Value)) { found(v) } }

// sequence returns the values of the sources one after the other.
func sequence(sources []source) source {
	return func(found func(*hedge.Value)) {
		values, missing := make([]*hedge.Value, len(sources)), len(sources)
		for i, s := range sources {
			s(func(v *hedge.Value) {
				if values[i] == nil {
					missing--
				}
				values[i] = v
				if missing == 0 {
					found(hedge.Join(values...))
				}
			})
		}
	}
}

// someValue returns the values of a side. They are the refutations of left ⊆ Never, which becomes a premise of g.
func (e *engine) someValue(g *goal, left side, distance int) source {
	return func(found func(*hedge.Value)) {
		switch {
		case left.term == retype.Never:
		case left.term != nil && left.term.Nullable():
			found(hedge.Empty)
		default:
			e.watch(g, e.goal(left, nil), distance, func(r refutation) { found(r.value) })
		}
	}
}

func (e *engine) someValues(g *goal, sides []side) []source {
	sources := make([]source, len(sides))
	for i, s := range sides {
		sources[i] = e.someValue(g, s, 0)
	}
	return sources
}

// inhabit is the rule for L ⊆ Never, where L has no attributes and is not nullable. With no right side to keep in
// step, it can follow the structure of L and not its derivatives, so a{1000000} is one premise and not a million.
func (e *engine) inhabit(g *goal) {
	g.rule = Uninhabited
	t := g.term
	found := func(v *hedge.Value) { e.refute(g, "", v) }
	parts := e.someValues(g, side{}.withEach(t.Parts()))
	switch t.Op() {
	case retype.OpText:
		for _, r := range e.split(t.Text(), nil, true) {
			found(r.unlessDoubtful(hedge.Text(r.example, t.Text())))
		}
	case retype.OpElement:
		content := e.someValue(g, side{content: t.Element().Content()}, hedge.ElementCost)
		for _, names := range shape.Regions(t.Names(), nil) {
			content(func(v *hedge.Value) { found(hedge.Element(names, t.Element(), v)) })
		}
	case retype.OpChoice:
		for _, part := range parts {
			part(found)
		}
	case retype.OpRepeat:
		least, _ := t.Bounds()
		parts[0](func(v *hedge.Value) { found(hedge.Repeat(v, least)) })
	default:
		sequence(parts)(found)
	}
}

func (s side) withEach(terms []*retype.Term) []side {
	sides := make([]side, len(terms))
	for i, t := range terms {
		sides[i] = s.with(t)
	}
	return sides
}
