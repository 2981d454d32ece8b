package algebra

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
)

// elementSteps returns the ways for a result to begin with an element.
// Intersection distributes over the monomials: (a, L) ∩ (b, R) is (a ∩ b), (L ∩ R).
func (a *Algebra) elementSteps(p problem) (steps []step) {
	right := a.store.LinearForm(p.right)
	for _, l := range a.store.LinearForm(p.left) {
		if l.Head.Op() != retype.OpElement {
			continue
		}
		var overlapping []retype.Monomial
		for _, r := range right {
			if r.Head.Names().Overlaps(l.Head.Names()) {
				overlapping = append(overlapping, r)
			}
		}
		if p.subtract {
			steps = append(steps, a.subtractElement(p, l, overlapping)...)
			continue
		}
		for _, r := range overlapping {
			steps = append(steps, step{a.bothItems(l.Head, r.Head), p.with(l.Rest, r.Rest)})
		}
	}
	return steps
}

// subtractElement splits the head of l by which of the right heads accept it. Difference does not distribute,
// since what follows must escape all that do: (a, L) − (b, R) is (a ∩ b), (L − R) | (a − b), L.
func (a *Algebra) subtractElement(p problem, l retype.Monomial, right []retype.Monomial) (steps []step) {
	// split has a part of the head, the monomials that it has yet to meet, and the rests of those that accept it.
	var split func(head *retype.Term, unmet []retype.Monomial, rests []*retype.Term)
	split = func(head *retype.Term, unmet []retype.Monomial, rests []*retype.Term) {
		if head == retype.Never {
			return
		}
		if len(unmet) > 0 && len(steps) > maxStates {
			a.Err, unmet = ErrTooLarge, nil
		}
		if len(unmet) == 0 {
			merged := a.store.Merge(retype.Set(slices.Clone(rests)))
			steps = append(steps, step{head, p.with(l.Rest, a.store.Choice(merged...))})
			return
		}
		r, from := unmet[0], a.originOf(head)
		names := head.Names().Intersect(r.Head.Names())
		if others := head.Names().Except(names); !others.IsEmpty() {
			split(a.element(others, from), unmet[1:], rests)
		}
		switch {
		case names.IsEmpty():
		case slices.Contains(rests, r.Rest) || a.apart(names, from, r.Head):
			split(a.element(names, from), unmet[1:], rests) // r makes no difference to it
		default:
			split(a.both(names, head, r.Head), unmet[1:], append(slices.Clip(rests), r.Rest))
			split(a.without(names, head, r.Head), unmet[1:], rests)
		}
	}
	split(l.Head, right, nil)
	return steps
}

// textSteps returns the ways for a result to begin with a text.
func (a *Algebra) textSteps(p problem) (steps []step) {
	if p.afterText || !p.left.HasText() {
		return nil
	}
	left, leftComplete := shape.TextForms(a.store, p.left, p.joined)
	right, rightComplete := shape.TextForms(a.store, p.right, p.joined)
	if !leftComplete || !rightComplete {
		return a.giveUp(p)
	}
	var types []*datatype.Type
	var rests []*retype.Term
	for _, r := range right {
		types, rests = append(types, r.Text), append(rests, r.Rest)
	}
	if p.rightSkips {
		types, rests = append(types, shape.Blank()), append(rests, p.right)
	}
	derivative := func(in []bool) *retype.Term { return a.store.Choice(shape.Chosen(rests, in)...) }
	for _, l := range left {
		if p.subtract && l.Text.AcceptsEmpty() {
			l.Text = datatype.Except(l.Text, shape.NoText()) // the right may pass over an empty text in other ways
		}
		for _, part := range partition(l.Text, types, derivative) {
			next := p.with(l.Rest, part.rest)
			next.afterText = p.joined
			steps = append(steps, step{a.store.Text(part.text), next})
		}
	}
	return steps
}

// giveUp returns a step that takes the left operand for the result.
func (a *Algebra) giveUp(p problem) []step {
	a.Err = ErrTooLarge
	return []step{{p.left, problem{left: retype.Empty, right: retype.Empty}}}
}

// attributeSteps settles one class of attribute names: absent, or present with each kind of value.
func (a *Algebra) attributeSteps(p problem) []step {
	atom := a.shape.Atom([]*retype.Term{p.left, p.right})
	if a.shape.Irregular(p.left, atom) || a.shape.Irregular(p.right, atom) {
		return a.giveUp(p)
	}
	absent := p.with(a.shape.WithoutAttributes(p.left, atom), a.shape.WithoutAttributes(p.right, atom))
	steps := []step{{retype.Empty, absent}}
	right := shape.AttributeLeaves(atom, p.right)
	derivative := func(in []bool) *retype.Term {
		return a.shape.DeriveAttribute(p.right, atom, shape.Chosen(right, in))
	}
	for _, l := range shape.AttributeLeaves(atom, p.left) {
		rest := a.shape.DeriveAttribute(p.left, atom, []*retype.Term{l})
		for _, part := range partition(l.Text(), shape.TextTypes(right), derivative) {
			steps = append(steps, step{a.store.Attribute(atom, part.text), p.with(rest, part.rest)})
		}
	}
	return steps
}

// A textPart is the strings by which the right operand has the derivative rest.
type textPart struct {
	text *datatype.Type
	rest *retype.Term
}

// partition splits base by the derivative of the right, which depends on which of the others accept a string.
func partition(base *datatype.Type, others []*datatype.Type, derivative func(in []bool) *retype.Term) []textPart {
	regions := datatype.Split(base, others)
	rests := make([]*retype.Term, len(regions))
	for i, r := range regions {
		rests[i] = derivative(r.In)
	}
	var parts []textPart
	for i, r := range regions {
		var elsewhere [][]bool
		for j, rest := range rests {
			if rest != rests[i] {
				elsewhere = append(elsewhere, regions[j].In)
			}
		}
		text := describe(base, others, r.In, elsewhere)
		if at := slices.IndexFunc(parts, func(p textPart) bool { return p.rest == rests[i] }); at < 0 {
			parts = append(parts, textPart{text, rests[i]})
		} else if parts[at].text.Key() != text.Key() {
			parts[at].text = datatype.Union(parts[at].text, text)
		}
	}
	return parts
}

// describe returns a part of base that has one region and none of those elsewhere. So that
// it reads well, it names only as many of the others as that takes, and intersects before it subtracts.
func describe(base *datatype.Type, others []*datatype.Type, in []bool, elsewhere [][]bool) *datatype.Type {
	for _, inside := range []bool{true, false} {
		for i, other := range others {
			differs := func(region []bool) bool { return region[i] != inside }
			if differs(in) || !slices.ContainsFunc(elsewhere, differs) {
				continue
			}
			elsewhere = slices.DeleteFunc(elsewhere, differs)
			if inside {
				base = shape.Common(base, other)
			} else {
				base = datatype.Except(base, other)
			}
		}
	}
	return base
}
