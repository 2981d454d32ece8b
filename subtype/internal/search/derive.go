package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// A linearForm is Antimirov's: the pairs of a first item and a partial derivative by it. The index is of their heads.
type linearForm struct {
	monomials []retype.Monomial
	shape.Index
}

func (e *engine) linearForm(t *retype.Term) linearForm {
	monomials := e.store.LinearForm(t)
	heads := make([]*retype.Term, len(monomials))
	for i, m := range monomials {
		heads[i] = m.Head
	}
	return linearForm{monomials, shape.NewIndex(heads)}
}

// byDerivatives is the general rule: for each way that the left can begin, what follows must be accepted by
// what follows on the right. There are infinitely many names and texts, so it takes them by the regions that
// the right cannot tell apart. Against a[] | b[], the wildcard <*>[] has three: a, b and all other names.
func (e *engine) byDerivatives(g *goal) {
	g.rule = Derivatives
	e.accelerate(g)
	forms := make([]linearForm, len(g.right))
	for i, d := range g.right {
		forms[i] = e.forms.Of(d.term, e.linearForm)
	}
	for _, m := range e.store.LinearForm(g.term) {
		if m.Head.Op() != retype.OpElement {
			continue
		}
		var classes []retype.NameClass
		if _, single := m.Head.Names().Single(); !single {
			for _, form := range forms {
				classes = append(classes, form.Classes()...)
			}
		}
		for _, names := range shape.Regions(m.Head.Names(), classes) {
			e.byElement(g, m, names, branches(g, names, forms))
		}
	}
	e.byText(g)
}

// follow is the step of every rule that reads one thing: if right rejects a value v of left,
// then g is refuted by item followed by v. The item is asked for only then.
func (e *engine) follow(g *goal, item source, distance int, left side, right []disjunct) {
	p := e.compare(g, left, right, g.conjuncts, distance, func(r refutation) {
		item(func(v *hedge.Value) { e.refute(g, r.by, hedge.Join(v, r.value)) })
	})
	if p != nil && p.predecessor == nil && p != g && e.counted(p) {
		p.predecessor = &predecessor{g, item}
	}
}

// reduce is follow with nothing read: whatever refutes the premise refutes g.
func (e *engine) reduce(g *goal, left side, right []disjunct) {
	e.follow(g, just(hedge.Empty), 0, left, right)
}

// A branch is right elements that may have some name, and the disjuncts that follow any one of them.
type branch struct {
	heads []*retype.Term
	next  []disjunct
}

// byElement treats the elements of one left monomial whose names the right cannot tell apart.
//
// The rule for a[C], L ⊆ a[C₁], R₁ | … | a[Cₙ], Rₙ is that for each set S of branches, either no value of C is
// rejected by all the Cᵢ in S, or L is contained in the union of the Rᵢ outside S. For a[b | c], d against
// a[b], d | a[c], d, the value b is rejected by the second branch only, which leaves d ⊆ d.
//
// There are 2ⁿ sets, but few are brought about by a value. So the Cᵢ become the conjuncts of one goal,
// whose refutations say which of them reject, and only those sets are followed.
func (e *engine) byElement(g *goal, m retype.Monomial, names retype.NameClass, branches []branch) {
	element, rest := m.Head.Element(), g.with(m.Rest)
	inside := side{content: element.Content(), within: element}
	follow := func(content source, rejecting conjunctSet) {
		var next []disjunct
		for i, b := range branches {
			if !rejecting.has(i) {
				next = append(next, b.next...)
			}
		}
		item := func(found func(*hedge.Value)) {
			content(func(v *hedge.Value) { found(hedge.Element(names, element, v)) })
		}
		e.follow(g, item, hedge.ElementCost, rest, next)
	}

	// The empty set needs no value: whatever the element holds, the right can do no better than take every branch.
	follow(e.someValue(g, inside, hedge.ElementCost), "")

	var contents []disjunct
	for i, b := range branches {
		for _, head := range b.heads {
			contents = append(contents, disjunct{content: head.Element().Content(), conjunct: i})
		}
	}
	if len(contents) > 0 {
		rejected := func(r refutation) { follow(just(r.value), r.by) }
		e.compare(g, inside, contents, len(branches), hedge.ElementCost, rejected)
	}
}

// branches groups the right elements that may have the names by what follows them.
// A DTD or an XSD is deterministic and has one group, which keeps their comparison polynomial.
func branches(g *goal, names retype.NameClass, forms []linearForm) []branch {
	var byHead []branch
	for i, d := range g.right {
		for position := range forms[i].Positions(names) {
			m := forms[i].monomials[position]
			at := slices.IndexFunc(byHead, func(b branch) bool { return b.heads[0] == m.Head })
			if at < 0 {
				at = len(byHead)
				byHead = append(byHead, branch{heads: []*retype.Term{m.Head}})
			}
			d.term = m.Rest
			byHead[at].next = append(byHead[at].next, d)
		}
	}
	byNext := byHead[:0]
	for _, b := range byHead {
		at := slices.IndexFunc(byNext, func(old branch) bool { return slices.Equal(old.next, b.next) })
		if at < 0 {
			byNext = append(byNext, b)
		} else {
			byNext[at].heads = append(byNext[at].heads, b.heads...)
		}
	}
	return byNext
}
