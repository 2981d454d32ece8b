package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// byDerivatives is the general rule: for each way that the left can begin, what
// follows must be accepted by what follows on the right.
func (e *engine) byDerivatives(g *goal) {
	g.rule = Derivatives
	e.accelerate(g)
	indexes := make([]*index, len(g.right))
	for i, r := range g.right {
		indexes[i] = e.index(r.term)
	}
	for _, m := range e.store.LinearForm(g.term) {
		if m.Head.Op() != retype.OpElement {
			continue
		}
		if _, single := m.Head.Names().Single(); single {
			e.byElement(g, m, m.Head.Names(), indexes)
			continue
		}
		var classes []retype.NameClass
		for _, x := range indexes {
			classes = append(classes, x.classes...)
		}
		for _, names := range shape.Regions(m.Head.Names(), classes) {
			e.byElement(g, m, names, indexes)
		}
	}
	e.byText(g)
}

// A supply reports a value for something, and smaller ones as they are found.
type supply func(found func(*value.Value))

func just(v *value.Value) supply { return func(found func(*value.Value)) { found(v) } }

// follow refutes g with an item, followed by a value of left that right rejects.
// The item is asked for only then.
func (e *engine) follow(g *goal, item supply, distance int, left side, right []entry) {
	p := e.compare(g, left, right, g.rivals, distance, func(r refutation) {
		item(func(v *value.Value) { e.refute(g, r.by, value.Join(v, r.value)) })
	})
	if p != nil && p.trail == nil && p != g && e.counted(p) {
		p.trail = &trail{g, item}
	}
}

// A match is right elements with one name that all lead to the same entries.
type match struct {
	heads []*retype.Term
	next  []entry
}

// byElement treats the elements of one left head whose names the right cannot tell apart.
func (e *engine) byElement(g *goal, m retype.Monomial, names retype.NameClass, indexes []*index) {
	name, _ := names.Example(0)
	matches := matching(g, name, indexes)
	after := func(rejected rivalSet) (next []entry) {
		for i, match := range matches {
			if !rejected.has(i) {
				next = append(next, match.next...)
			}
		}
		return next
	}
	element, rest := m.Head.Element(), g.with(m.Rest)
	inside := side{content: element.Content(), within: element}

	// Whatever the element holds, the right can do no better than accept it in every way.
	e.follow(g, func(found func(*value.Value)) {
		e.someValue(g, inside, value.ElementCost, func(v *value.Value) { found(value.Element(names, element, v)) })
	}, value.ElementCost, rest, after(""))

	var contents []entry
	for i, match := range matches {
		for _, head := range match.heads {
			contents = append(contents, entry{content: head.Element().Content(), rival: i})
		}
	}
	if len(contents) > 0 {
		e.compare(g, inside, contents, len(matches), value.ElementCost, func(r refutation) {
			e.follow(g, just(value.Element(names, element, r.value)), value.ElementCost, rest, after(r.by))
		})
	}
}

// matching groups the right elements that may have a name by what follows them.
// A DTD or an XSD has one group, which keeps their comparison polynomial.
func matching(g *goal, name xmlbridge.Name, indexes []*index) []match {
	var matches []match
	for i, r := range g.right {
		indexes[i].each(name, func(m retype.Monomial) {
			r.term = m.Rest
			at := slices.IndexFunc(matches, func(old match) bool { return old.heads[0] == m.Head })
			if at < 0 {
				matches = append(matches, match{[]*retype.Term{m.Head}, []entry{r}})
			} else {
				matches[at].next = append(matches[at].next, r)
			}
		})
	}
	grouped := matches[:0]
	for _, m := range matches {
		if at := slices.IndexFunc(grouped, func(old match) bool { return slices.Equal(old.next, m.next) }); at >= 0 {
			grouped[at].heads = append(grouped[at].heads, m.heads...)
		} else {
			grouped = append(grouped, m)
		}
	}
	return grouped
}

// An index is the linear form of a term, by the names of its elements.
type index struct {
	form    []retype.Monomial
	last    map[xmlbridge.Name]int32 // one more than the position of the last monomial with just that name
	earlier []int32                  // the same, for the one before each
	wide    []retype.Monomial        // with several names
	classes []retype.NameClass
}

func (e *engine) index(t *retype.Term) *index {
	x := e.indexes[t]
	if x != nil {
		return x
	}
	form := e.store.LinearForm(t)
	x = &index{form: form, last: make(map[xmlbridge.Name]int32, len(form)), earlier: make([]int32, len(form))}
	for i, m := range form {
		if m.Head.Op() != retype.OpElement {
			continue
		}
		x.classes = append(x.classes, m.Head.Names())
		if name, single := m.Head.Names().Single(); single {
			x.earlier[i], x.last[name] = x.last[name], int32(i+1)
		} else {
			x.wide = append(x.wide, m)
		}
	}
	e.indexes[t] = x
	return x
}

func (x *index) each(name xmlbridge.Name, visit func(retype.Monomial)) {
	for i := x.last[name]; i > 0; i = x.earlier[i-1] {
		visit(x.form[i-1])
	}
	for _, m := range x.wide {
		if m.Head.Names().Contains(name) {
			visit(m)
		}
	}
}
