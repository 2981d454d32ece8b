package mend

import (
	"fmt"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A place is a state of the subset construction on both schemas: the old and the
// new definitions that an element may have, as far as the names of its ancestors tell.
type place struct {
	name       xmlbridge.Name
	olds, news []*retype.Term // none at the top
	old, new   *retype.Term   // the unions of their contents
	parents    []*place
	// wrappers are the new children that are to go around some of the old.
	wrappers []wrapper
}

func (at *place) isTop() bool { return at.olds == nil }

// pairUp finds the places, and wishes for the renames that let them correspond.
// A child that has no counterpart gets no place, since the migration stops at it.
func (p *planner) pairUp(older, newer *retype.Term) {
	p.places = []*place{{old: older, new: newer}}
	known := map[string]*place{}
	for i := 0; i < len(p.places); i++ {
		at := p.places[i]
		moved := p.reshape(at)
		for _, child := range p.children(at) {
			if counterparts, isMoved := moved[child.name]; isMoved {
				child.news = counterparts
			}
			if len(child.news) == 0 {
				continue
			}
			key := fmt.Sprint(child.name, ids(child.olds), ids(child.news))
			if known[key] == nil {
				child.old, child.new = p.union(child.olds), p.union(child.news)
				known[key], p.places = child, append(p.places, child)
			}
			known[key].parents = append(known[key].parents, at)
		}
	}
}

func ids(terms []*retype.Term) []int32 { return lists.Map(terms, (*retype.Term).ID) }

// children returns a place for each name that the old content declares.
func (p *planner) children(at *place) (children []*place) {
	olds, news := p.Index(p.declared(at.old)), p.Index(at.new)
	for _, names := range olds.Regions(p.childNames(p.declared(at.old))) {
		if name, single := names.Single(); single {
			child := &place{name: name, olds: olds.Overlapping(names), news: news.Overlapping(names)}
			children = append(children, child)
		}
	}
	return children
}

func (p *planner) declared(t *retype.Term) *retype.Term { return p.Wildcards.Declared(p.Live(t)) }

func (p *planner) childNames(t *retype.Term) retype.NameClass {
	return p.Shape.Alphabet(t).Except(shape.TextName)
}

// contents returns those of some elements. The types that xsi:type may name count only where it must name one.
func (p *planner) contents(elements []*retype.Term) []*retype.Content {
	return lists.Distinct(lists.FlatMap(elements, func(e *retype.Term) []*retype.Content {
		if own := e.Element().Content(); own.Type == retype.Never && own.Variants != nil {
			untyped := func(c *retype.Content) *retype.Content { return p.variants.Of(c, p.untyped) }
			return lists.Map(own.Variants.All(), untyped)
		}
		return []*retype.Content{e.Element().Content()}
	}))
}

// untyped returns a variant without its xsi:type, which no remedy is about.
func (p *planner) untyped(c *retype.Content) *retype.Content {
	plain := *c
	plain.Type = p.Shape.Edit(c.Type, (*retype.Term).HasAttributes, func(leaf *retype.Term) *retype.Term {
		if leaf.Names().Equal(retype.Named(shape.TypeAttribute)) {
			return retype.Empty
		}
		return leaf
	})
	return &plain
}

func (p *planner) union(elements []*retype.Term) *retype.Term {
	return p.Store.Choice(lists.Map(p.contents(elements), func(c *retype.Content) *retype.Term { return c.Type })...)
}
