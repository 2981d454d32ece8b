package algebra

import (
	"fmt"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// An origin defines an element by given ones: its content fits all of in, and none of out.
// Those are finitely many, and so are the origins, which is why the results for recursive types are finite.
type origin struct {
	in, out []*retype.Term
}

func (a *Algebra) originOf(e *retype.Term) origin {
	if o, made := a.origins[e]; made {
		return o
	}
	return origin{in: []*retype.Term{e}}
}

// narrowed returns the problem that sets the elements of a given term that have these names against others.
func (a *Algebra) narrowed(names retype.NameClass, e, others *retype.Term) problem {
	return problem{left: a.element(names, origin{in: []*retype.Term{e}}), right: others}
}

// both returns the elements with these names that fit left and right.
// An element that contains another adds nothing to an intersection, and is left out.
func (a *Algebra) both(names retype.NameClass, left, right *retype.Term) *retype.Term {
	within := func(narrow, wide *retype.Term) bool {
		return narrow == wide || a.contained(a.narrowed(names, narrow, wide))
	}
	o, other := a.originOf(left), a.originOf(right)
	o.in, o.out = slices.Clone(o.in), slices.Concat(o.out, other.out)
	for _, r := range other.in {
		if slices.ContainsFunc(o.in, func(l *retype.Term) bool { return within(l, r) }) {
			continue
		}
		if !a.keepLeft {
			o.in = slices.DeleteFunc(o.in, func(l *retype.Term) bool { return within(r, l) })
		}
		o.in = append(o.in, r)
	}
	return a.element(names, o)
}

// without returns the elements with these names that fit left and not the given right one.
func (a *Algebra) without(names retype.NameClass, left, right *retype.Term) *retype.Term {
	o := a.originOf(left)
	o.out = append(slices.Clone(o.out), right)
	excluded := a.store.Choice(o.out...)
	if slices.ContainsFunc(o.in, func(l *retype.Term) bool { return a.contained(a.narrowed(names, l, excluded)) }) {
		return retype.Never
	}
	return a.element(names, o)
}

// apart reports whether no element of o with these names can fit the given element e.
func (a *Algebra) apart(names retype.NameClass, o origin, e *retype.Term) bool {
	return slices.Contains(o.out, e) ||
		slices.ContainsFunc(o.in, func(l *retype.Term) bool { return a.disjoint(a.narrowed(names, l, e)) })
}

// element returns the one element with these names and this origin.
func (a *Algebra) element(names retype.NameClass, o origin) *retype.Term {
	first, isGiven := o.in[0], len(o.in) == 1 && len(o.out) == 0
	if isGiven && first.Names().Equal(names) {
		return first
	}
	o.out = retype.Set(o.out)
	return a.elements.Of(fmt.Sprint(ids(o.in), ids(o.out), names.Key()), func(string) *retype.Term {
		if isGiven {
			return a.store.Rename(first, names)
		}
		e := *first.Element()
		e.Names, e.Keys = names, nil
		for _, t := range o.in {
			e.Keys = append(e.Keys, t.Element().Keys...)
		}
		t := a.store.Define(&e, func() *retype.Content { return a.content(o) })
		a.origins[t] = o
		return t
	})
}

func ids(terms []*retype.Term) (ids []int32) {
	for _, t := range terms {
		ids = append(ids, t.ID())
	}
	slices.Sort(ids)
	return ids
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

// variant returns the contents under one xsi:type: one for each way to choose among those that the ins have for it.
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
	result := a.pool.SideOf(ins[0])
	for i, c := range slices.Concat(ins[1:], outs) {
		isOut := i >= len(ins)-1
		result = a.Inside(result, a.pool.SideOf(c), isOut)
	}
	c := *ins[0]
	c.Type, c.Variants = result.Term, nil
	for _, other := range ins[1:] {
		c.Rules = c.Rules.With(other.Rules)
	}
	c.Exact = c.Exact || a.pool.Skips(ins[0]) && !result.Skips
	return &c
}

// mapVariants works them all out now, so that the result is safe for concurrent use.
func mapVariants(v *retype.Variants, f func(*retype.Content) *retype.Content) *retype.Variants {
	if v == nil {
		return nil
	}
	mapped := map[xmlbridge.Name][]*retype.Content{}
	for _, name := range v.Types() {
		for _, c := range v.Of(name) {
			if finished := f(c); finished.Type != retype.Never {
				mapped[name] = append(mapped[name], finished)
			}
		}
	}
	types := slices.DeleteFunc(slices.Clone(v.Types()), func(name xmlbridge.Name) bool { return mapped[name] == nil })
	of := func(name xmlbridge.Name) []*retype.Content { return mapped[name] }
	return retype.NewVariants(func() []xmlbridge.Name { return types }, of)
}
