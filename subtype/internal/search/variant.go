package search

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// variantDistance is about what an xsi:type attribute costs.
const variantDistance = 3 * hedge.ElementCost

// byVariants compares the contents of elements: without xsi:type, and then for each type that it may name on the
// left. The attribute selects the same name on both sides, so n variants are n premises and not n².
func (e *engine) byVariants(g *goal) {
	g.rule = Variants
	e.byContent(g, g.content, func(r *retype.Content) []*retype.Content { return e.shape.Untyped(g.content, r) })
	if g.content.Variants == nil {
		return
	}
	if g.conjuncts == 0 && g.content.Type != retype.Never {
		// Any value will do, and there may be thousands of variants. So they wait as a goal of their own.
		variants := side{content: &retype.Content{Type: retype.Never, Variants: g.content.Variants}}
		e.someValue(g, variants, variantDistance)(func(v *hedge.Value) { e.refute(g, "", v) })
		return
	}
	for _, name := range g.content.Variants.Types() {
		for _, left := range g.content.Variants.Of(name) {
			e.byContent(g, left, func(right *retype.Content) []*retype.Content { return shape.Typed(right, name) })
		}
	}
}

// byContent sets one left content against those that each right one has for it.
func (e *engine) byContent(g *goal, left *retype.Content, selected func(*retype.Content) []*retype.Content) {
	var right []disjunct
	for _, d := range g.right {
		for _, c := range selected(d.content) {
			right = append(right, disjunct{term: c.Type, skips: e.Skips(c), conjunct: d.conjunct})
		}
	}
	e.compare(g, side{term: left.Type, joined: true, skips: e.Skips(left)}, right, g.conjuncts, 0, func(r refutation) {
		e.refute(g, r.by, hedge.Inside(left, r.value))
	})
}
