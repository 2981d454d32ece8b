package algebra

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/shape"
)

// elementSteps returns the ways for a result to begin with an element.
func (a *Algebra) elementSteps(p problem) (steps []step) {
	right := a.store.LinearForm(p.right)
	for _, l := range a.store.LinearForm(p.left) {
		if l.Head.Op() != retype.OpElement {
			continue
		}
		var rivals []retype.Monomial
		for _, r := range right {
			if r.Head.Op() == retype.OpElement && r.Head.Names().Overlaps(l.Head.Names()) {
				rivals = append(rivals, r)
			}
		}
		if p.subtract {
			steps = append(steps, a.subtractElement(p, l, rivals)...)
			continue
		}
		for _, r := range rivals {
			steps = append(steps, step{a.both(l.Head.Names().Intersect(r.Head.Names()), l.Head, r.Head), p.with(l.Rest, r.Rest)})
		}
	}
	return steps
}

// subtractElement splits the head of l by which of the rivals accept it.
func (a *Algebra) subtractElement(p problem, l retype.Monomial, rivals []retype.Monomial) (steps []step) {
	var split func(head *retype.Term, rivals []retype.Monomial, rests []*retype.Term)
	split = func(head *retype.Term, rivals []retype.Monomial, rests []*retype.Term) {
		switch {
		case head == retype.Never:
			return
		case len(rivals) == 0:
			steps = append(steps, step{head, p.with(l.Rest, a.store.Choice(a.store.Merge(retype.Set(slices.Clone(rests)))...))})
			return
		case len(steps) > maxStates:
			a.Err = ErrTooLarge
			split(head, nil, rests)
			return
		}
		first := rivals[0]
		names := head.Names().Intersect(first.Head.Names())
		if outside := head.Names().Except(names); !outside.IsEmpty() {
			split(a.element(outside, a.originOf(head)), rivals[1:], rests)
		}
		switch {
		case names.IsEmpty():
		case slices.Contains(rests, first.Rest) || a.apart(names, a.originOf(head), first.Head):
			split(a.element(names, a.originOf(head)), rivals[1:], rests)
		default:
			split(a.both(names, head, first.Head), rivals[1:], append(slices.Clip(rests), first.Rest))
			split(a.neither(names, head, first.Head), rivals[1:], rests)
		}
	}
	split(l.Head, rivals, nil)
	return steps
}

// textSteps returns the ways for a result to begin with a text.
func (a *Algebra) textSteps(p problem) (steps []step) {
	if p.afterText || !p.left.HasText() {
		return nil
	}
	left, leftOK := shape.TextForms(a.store, p.left, p.joined)
	right, rightOK := shape.TextForms(a.store, p.right, p.joined)
	if !leftOK || !rightOK {
		return a.giveUp(p)
	}
	if p.rightSkips {
		right = append(slices.Clip(right), retype.TextForm{Text: shape.Blank(), Rest: p.right})
	}
	types := make([]*datatype.Type, len(right))
	for i, r := range right {
		types[i] = r.Text
	}
	for _, l := range left {
		base := l.Text
		if p.subtract && base.AcceptsEmpty() {
			base = datatype.Except(base, shape.NoText()) // the right may pass over an empty text in other ways
		}
		for _, part := range partition(base, types, func(in []bool) *retype.Term {
			var rests []*retype.Term
			for i, r := range right {
				if in[i] {
					rests = append(rests, r.Rest)
				}
			}
			return a.store.Choice(rests...)
		}) {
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
	without := func(t *retype.Term) *retype.Term { return a.shape.WithoutAttributes(t, atom) }
	derive := func(t *retype.Term, fits func(*retype.Term) bool) *retype.Term {
		if t = a.store.DeriveAttribute(t, fits); atom.IsFinite() {
			return without(t)
		}
		return t
	}
	if a.shape.Irregular(p.left, atom) || a.shape.Irregular(p.right, atom) {
		return a.giveUp(p)
	}
	steps := []step{{retype.Empty, p.with(without(p.left), without(p.right))}}
	right := shape.AttributeLeaves(p.right, atom)
	types := make([]*datatype.Type, len(right))
	for i, r := range right {
		types[i] = r.Text()
	}
	for _, l := range shape.AttributeLeaves(p.left, atom) {
		rest := derive(p.left, func(leaf *retype.Term) bool { return leaf == l })
		for _, part := range partition(l.Text(), types, func(in []bool) *retype.Term {
			return derive(p.right, func(leaf *retype.Term) bool {
				at := slices.Index(right, leaf)
				return at >= 0 && in[at]
			})
		}) {
			steps = append(steps, step{a.store.Attribute(atom, part.text), p.with(rest, part.rest)})
		}
	}
	return steps
}

// A textPart is the strings after which the right operand is at rest.
type textPart struct {
	text *datatype.Type
	rest *retype.Term
}

// partition splits base by what follows, which depends on which of the others accept a string.
func partition(base *datatype.Type, others []*datatype.Type, follows func(in []bool) *retype.Term) (parts []textPart) {
	regions := datatype.Split(base, others)
	rests := make([]*retype.Term, len(regions))
	for i, r := range regions {
		rests[i] = follows(r.In)
	}
	for i, r := range regions {
		// Name only as many of the others as it takes to rule out the regions that lead elsewhere.
		text, told := base, make([]bool, len(regions))
		for _, inside := range []bool{true, false} {
			for j, other := range others {
				needed := false
				for k, s := range regions {
					if r.In[j] == inside && s.In[j] != inside && rests[k] != rests[i] && !told[k] {
						needed, told[k] = true, true
					}
				}
				if needed && inside {
					text = shape.Common(text, other)
				} else if needed {
					text = datatype.Except(text, other)
				}
			}
		}
		if at := slices.IndexFunc(parts, func(p textPart) bool { return p.rest == rests[i] }); at < 0 {
			parts = append(parts, textPart{text, rests[i]})
		} else if parts[at].text.Key() != text.Key() {
			parts[at].text = datatype.Union(parts[at].text, text)
		}
	}
	return parts
}
