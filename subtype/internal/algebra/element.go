package algebra

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// An origin defines an element by given ones: its content fits all of in, and none of out.
type origin struct {
	in, out []*retype.Term
}

func (a *Algebra) originOf(e *retype.Term) origin {
	if o, made := a.origins[e]; made {
		return o
	}
	return origin{in: []*retype.Term{e}}
}

// within reports whether the elements of a given term that have these names are known to lie in another.
func (a *Algebra) within(names retype.NameClass, e, others *retype.Term) bool {
	return a.contained(problem{left: a.element(names, origin{in: []*retype.Term{e}}), right: others})
}

// both returns the elements with these names that fit left and right.
func (a *Algebra) both(names retype.NameClass, left, right *retype.Term) *retype.Term {
	o, other := a.originOf(left), a.originOf(right)
	o.in, o.out = slices.Clone(o.in), slices.Concat(o.out, other.out)
	for _, r := range other.in {
		if slices.ContainsFunc(o.in, func(l *retype.Term) bool { return l == r || a.within(names, l, r) }) {
			continue
		}
		if !a.keepLeft {
			o.in = slices.DeleteFunc(o.in, func(l *retype.Term) bool { return a.within(names, r, l) })
		}
		o.in = append(o.in, r)
	}
	return a.element(names, o)
}

// neither returns the elements with these names that fit left and not the given right one.
func (a *Algebra) neither(names retype.NameClass, left, right *retype.Term) *retype.Term {
	o := a.originOf(left)
	o.out = append(slices.Clone(o.out), right)
	if slices.ContainsFunc(o.in, func(l *retype.Term) bool { return a.within(names, l, a.store.Choice(o.out...)) }) {
		return retype.Never
	}
	return a.element(names, o)
}

// apart reports whether no element of o with these names can fit the given element e.
func (a *Algebra) apart(names retype.NameClass, o origin, e *retype.Term) bool {
	return slices.Contains(o.out, e) || slices.ContainsFunc(o.in, func(l *retype.Term) bool {
		return a.disjoint(problem{left: a.element(names, origin{in: []*retype.Term{l}}), right: e})
	})
}

// element returns the one element with these names and this origin.
func (a *Algebra) element(names retype.NameClass, o origin) *retype.Term {
	first := o.in[0]
	if len(o.in) == 1 && len(o.out) == 0 && first.Names().Equal(names) {
		return first
	}
	o.out = retype.Set(o.out)
	key := fmt.Sprint(ids(retype.Set(slices.Clone(o.in))), ids(o.out), names.Key())
	if t := a.elements[key]; t != nil {
		return t
	}
	if len(o.in) == 1 && len(o.out) == 0 {
		a.elements[key] = a.store.Rename(first, names)
		return a.elements[key]
	}
	e := *first.Element()
	e.Names, e.Keys = names, nil
	for _, t := range o.in {
		e.Keys = append(e.Keys, t.Element().Keys...)
	}
	t := a.store.Define(&e, func() *retype.Content { return a.content(o) })
	a.elements[key], a.origins[t] = t, o
	return t
}

func ids(terms []*retype.Term) []int32 {
	out := make([]int32, len(terms))
	for i, t := range terms {
		out[i] = t.ID()
	}
	return out
}

// content works out what an element of this origin holds, with and without xsi:type.
func (a *Algebra) content(o origin) *retype.Content {
	var ins, outs []*retype.Content
	for _, t := range o.in {
		ins = append(ins, t.Element().Content())
	}
	typed := slices.IndexFunc(ins, func(c *retype.Content) bool { return c.Variants != nil })
	for _, t := range o.out {
		if typed < 0 {
			outs = append(outs, a.shape.Untyped(ins[0], t.Element().Content())...)
		} else {
			outs = append(outs, t.Element().Content())
		}
	}
	c := a.combine(ins, outs)
	if typed >= 0 {
		c.Variants = retype.NewVariants(ins[typed].Variants.Types, func(name xmlbridge.Name) []*retype.Content {
			return a.variant(name, ins, outs)
		})
	}
	return c
}

func (a *Algebra) variant(name xmlbridge.Name, ins, outs []*retype.Content) (contents []*retype.Content) {
	var excluded []*retype.Content
	for _, c := range outs {
		excluded = append(excluded, shape.Typed(c, name)...)
	}
	var choose func(chosen []*retype.Content)
	choose = func(chosen []*retype.Content) {
		if len(chosen) < len(ins) {
			for _, c := range shape.Typed(ins[len(chosen)], name) {
				choose(append(slices.Clip(chosen), c))
			}
		} else if c := a.combine(chosen, excluded); c.Type != retype.Never {
			contents = append(contents, c)
		}
	}
	choose(nil)
	return contents
}

// combine returns the content that fits all of ins and none of outs, variants aside.
func (a *Algebra) combine(ins, outs []*retype.Content) *retype.Content {
	sideOf := func(c *retype.Content) search.Side { return search.Side{Term: c.Type, Skips: a.pool.Skips(c)} }
	result := sideOf(ins[0])
	skipped := result.Skips
	for _, c := range ins[1:] {
		result = a.Inside(result, sideOf(c), false)
	}
	for _, c := range outs {
		result = a.Inside(result, sideOf(c), true)
	}
	c := *ins[0]
	c.Type, c.Variants, c.Exact = result.Term, nil, c.Exact || skipped && !result.Skips
	return &c
}

func mapVariants(v *retype.Variants, f func(*retype.Content) *retype.Content) *retype.Variants {
	if v == nil {
		return nil
	}
	// Worked out now, so that the result is safe for concurrent use.
	mapped := map[xmlbridge.Name][]*retype.Content{}
	var types []xmlbridge.Name
	for _, name := range v.Types() {
		for _, c := range v.Of(name) {
			if c = f(c); c.Type != retype.Never {
				mapped[name] = append(mapped[name], c)
			}
		}
		if mapped[name] != nil {
			types = append(types, name)
		}
	}
	return retype.NewVariants(func() []xmlbridge.Name { return types }, func(name xmlbridge.Name) []*retype.Content { return mapped[name] })
}
