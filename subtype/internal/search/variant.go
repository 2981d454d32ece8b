package search

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// byVariants compares the contents of elements: without xsi:type, and then for
// each type that it may name on the left.
func (e *engine) byVariants(g *goal) {
	g.rule = Variants
	against := func(left *retype.Content, selected func(*retype.Content) []*retype.Content) {
		var right []entry
		for _, r := range g.right {
			for _, c := range selected(r.content) {
				right = append(right, entry{term: c.Type, skips: e.Skips(c), rival: r.rival})
			}
		}
		e.compare(g, side{term: left.Type, joined: true, skips: e.Skips(left)}, right, g.rivals, 0, func(r refutation) {
			e.refute(g, r.by, value.Inside(left, r.value))
		})
	}
	against(g.content, func(right *retype.Content) []*retype.Content { return e.shape.Untyped(g.content, right) })

	variants := func() {
		for _, name := range g.content.Variants.Types() {
			for _, left := range g.content.Variants.Of(name) {
				against(left, func(right *retype.Content) []*retype.Content { return shape.Typed(right, name) })
			}
		}
	}
	if g.rivals > 0 || g.content.Type == retype.Never {
		variants()
		return
	}
	// Any value will do, and there may be thousands of variants. They wait as a
	// goal of their own, at the distance of the attribute that they need.
	if g.content.Variants != nil {
		e.someValue(g, side{content: &retype.Content{Type: retype.Never, Variants: g.content.Variants}}, variantDistance,
			func(v *value.Value) { e.refute(g, "", v) })
	}
}

const variantDistance = 3 * value.ElementCost
