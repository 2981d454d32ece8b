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

// Holding returns a copy of w with another content in its last element.
func (w Way) Holding(c *retype.Content) Way {
	return slices.Concat(w[:len(w)-1], Way{{w.Last().Leaf, c}})
}

func (w Way) hasLeavesOf(other Way) bool {
	return slices.EqualFunc(w, other, func(a, b Step) bool { return a.Leaf == b.Leaf })
}

// Ways yields each element that t leads to, once for each of its contents that has a value, by a shortest way.
// Those that pass a wildcard come after the others, and those that need xsi:type last.
func (f *Finder) Ways(t *retype.Term) iter.Seq[Way] { return f.ways(t, false) }

// DeclaredWays is Ways without those that pass a wildcard.
func (f *Finder) DeclaredWays(t *retype.Term) iter.Seq[Way] { return f.ways(t, true) }

func (f *Finder) ways(t *retype.Term, declared bool) iter.Seq[Way] {
	return func(yield func(Way) bool) {
		w := walk{Finder: f, times: 1, declared: declared, enters: func(*retype.Term) bool { return true }}
		w.run(Way{Top(t)}, func(way Way) bool { return !f.Inhabited(way.Last().Content.Type) || yield(way[1:]) })
	}
}

// WaysBelow yields the ways that start at an element and lead to one in it, through elements that pass
// a test. It has each as many times as there are ways to it, up to a limit, with its declared content.
func (f *Finder) WaysBelow(e *retype.Term, times int, enters func(*retype.Term) bool) iter.Seq[Way] {
	return func(yield func(Way) bool) {
		w := walk{Finder: f, times: times, enters: enters}
		w.run(Way{Declared(e)}, func(way Way) bool { return way.Last().IsTyped() || yield(way) })
	}
}

// A walk is a breadth-first search. Each of its ways starts with the step that it began from.
type walk struct {
	*Finder
	times    int
	enters   func(*retype.Term) bool
	declared bool // it keeps out of wildcards

	found  map[*retype.Term][]Way // the ways to the parent of each element
	opened map[*retype.Variants]int
	// The queues, in the order that they are emptied.
	plain, wild, typed []Way
}

func (w *walk) run(start Way, visit func(Way) bool) {
	w.found, w.opened = map[*retype.Term][]Way{}, map[*retype.Variants]int{}
	w.descend(start)
	for {
		switch {
		case len(w.plain) > 0:
			way := pop(&w.plain)
			if len(way) > 1 && !visit(way) {
				return
			}
			w.descend(way)
		case len(w.wild) > 0:
			way := pop(&w.wild)
			w.enter(way, way.Last().Content.Type)
		case len(w.typed) > 0:
			way := pop(&w.typed)
			w.plain = lists.Map(way.Last().Content.Variants.All(), way.Holding)
		default:
			return
		}
	}
}

func pop(queue *[]Way) Way {
	first := (*queue)[0]
	*queue = (*queue)[1:]
	return first
}

func (w *walk) enter(parent Way, children *retype.Term) {
	for _, e := range w.Elements(w.Live(children)) {
		if len(w.found[e]) < w.times && w.enters(e) && !slices.ContainsFunc(w.found[e], parent.hasLeavesOf) {
			w.found[e] = append(w.found[e], parent)
			w.plain = append(w.plain, slices.Concat(parent, Way{Declared(e)}))
		}
	}
}

func (w *walk) descend(way Way) {
	c := way.Last().Content
	declared := w.Wildcards.Children(c.Type)
	w.enter(way, declared)
	if declared != c.Type && !w.declared {
		w.wild = append(w.wild, way)
	}
	// Many elements share their variants. But one that has no value without xsi:type needs them to be visited at all.
	if c.Variants != nil && (w.opened[c.Variants] < w.times || !w.Inhabited(c.Type)) {
		w.opened[c.Variants]++
		w.typed = append(w.typed, way)
	}
}

// Along returns the smallest element at the start of a way that holds all its others, or nil.
func (f *Finder) Along(way Way) *hedge.Value {
	return f.AlongTo(way, f.Minimal(way.Last().Content.Type))
}

// AlongTo is Along with a value inside the last element.
func (f *Finder) AlongTo(way Way, inside *hedge.Value) *hedge.Value {
	for i := len(way) - 1; inside != nil; i-- {
		e := hedge.Element(way[i].Leaf.Names(), way[i].Leaf.Element(), hedge.Inside(way[i].Content, inside))
		if i == 0 {
			return e
		}
		inside = f.Around(way[i-1].Content.Type, Item{way[i].Leaf, e})
	}
	return nil
}
