package example

import (
	"iter"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// A Step is an element on the way down to another, with the content that it takes.
type Step struct {
	Leaf    *retype.Term
	Content *retype.Content
}

// Declared returns the step for an element with no xsi:type.
func Declared(e *retype.Term) Step { return Step{e, e.Element().Content()} }

// Top returns the step above the root. It has no element, and the start type for its content.
func Top(start *retype.Term) Step { return Step{Content: &retype.Content{Type: start}} }

// IsTyped reports whether the content of s is one that xsi:type selects.
func (s Step) IsTyped() bool { return s.Content != s.Leaf.Element().Content() }

// A Way is nested elements, outermost first.
type Way []Step

// Last returns the innermost step.
func (w Way) Last() Step { return w[len(w)-1] }

// Names returns those of each element.
func (w Way) Names() []retype.NameClass {
	return lists.Map(w, func(s Step) retype.NameClass { return s.Leaf.Names() })
}

// Through returns w with the content c in its last element, and then a child of that.
func (w Way) Through(c *retype.Content, child *retype.Term) Way {
	longer := append(slices.Clip(w), Declared(child))
	if len(w) > 0 {
		longer[len(w)-1].Content = c
	}
	return longer
}

func (w Way) hasLeavesOf(other Way) bool {
	return slices.EqualFunc(w, other, func(a, b Step) bool { return a.Leaf == b.Leaf })
}

// Ways yields each element that t leads to, once for each of its contents that has a value, by a shortest way.
// Those that need xsi:type come last.
func (f *Finder) Ways(t *retype.Term) iter.Seq[Way] {
	return func(yield func(Way) bool) {
		w := walk{Finder: f, times: 1, enters: func(*retype.Term) bool { return true }}
		w.run(Way{Top(t)}, func(way Way) bool { return !f.Inhabited(way.Last().Content.Type) || yield(way) })
	}
}

// WaysBelow yields the ways from an element to those in it, through elements that pass a test. It has each as
// many times as there are ways to it, up to a limit, with its declared content.
func (f *Finder) WaysBelow(e *retype.Term, times int, enters func(*retype.Term) bool) iter.Seq[Way] {
	return func(yield func(Way) bool) {
		w := walk{Finder: f, times: times, enters: enters}
		w.run(Way{Declared(e)}, func(way Way) bool { return way.Last().IsTyped() || yield(way) })
	}
}

// A walk is a breadth-first search. Each of its ways starts with the step that it began from.
type walk struct {
	*Finder
	times  int
	enters func(*retype.Term) bool

	ways         map[*retype.Term][]Way
	opened       map[*retype.Variants]int
	plain, typed []Way
}

func (w *walk) run(start Way, visit func(Way) bool) {
	w.ways, w.opened = map[*retype.Term][]Way{}, map[*retype.Variants]int{}
	w.descend(start)
	for len(w.plain)+len(w.typed) > 0 {
		if len(w.plain) == 0 {
			w.openVariants(w.typed[0])
			w.typed = w.typed[1:]
			continue
		}
		way := w.plain[0]
		w.plain = w.plain[1:]
		if len(way) > 1 && !visit(way[1:]) {
			return
		}
		w.descend(way)
	}
}

func (w *walk) descend(way Way) {
	c := way.Last().Content
	for _, e := range w.Elements(w.Live(c.Type)) {
		if len(w.ways[e]) < w.times && w.enters(e) && !slices.ContainsFunc(w.ways[e], way.hasLeavesOf) {
			w.ways[e] = append(w.ways[e], way)
			w.plain = append(w.plain, way.Through(c, e))
		}
	}
	// Many elements share their variants. But one that has no value without xsi:type needs them to be visited at all.
	if c.Variants != nil && (w.opened[c.Variants] < w.times || !w.Inhabited(c.Type)) {
		w.opened[c.Variants]++
		w.typed = append(w.typed, way)
	}
}

func (w *walk) openVariants(way Way) {
	for _, c := range way.Last().Content.Variants.All() {
		variant := slices.Clone(way)
		variant[len(way)-1].Content = c
		w.plain = append(w.plain, variant)
	}
}

// Along returns the smallest element at the start of a way that holds all its others, or nil.
func (f *Finder) Along(way Way) *hedge.Value {
	inside := f.Minimal(way.Last().Content.Type)
	for i := len(way) - 1; inside != nil; i-- {
		e := hedge.Element(way[i].Leaf.Names(), way[i].Leaf.Element(), hedge.Inside(way[i].Content, inside))
		if i == 0 {
			return e
		}
		inside = f.Around(way[i-1].Content.Type, way[i].Leaf, e)
	}
	return nil
}
