package bind

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Each state carries a type that the rest of the value is known to have. It is
// followed by names alone, so it may be wider than the truth but costs no test.
// Where it lies within what is left of a pattern, the rest is not read.

// inputAfter returns a type for what follows an item in a value of the input type.
func (t *Table) inputAfter(input *retype.Term, x *item) *retype.Term {
	s := t.store
	if x.kind == xmlbridge.Attribute {
		// Following attributes one by one would make a state for each order of them.
		if _, children := s.Factor(input); !children.HasAttributes() {
			return s.Seq(s.AnyAttributes(), children)
		}
		return s.Any()
	}
	return t.known(s.Choice(s.Merge(s.Derive(input, x.mayFit))...))
}

// inputInside returns a type for the content of an item in a value of the input type.
func (t *Table) inputInside(input *retype.Term, x *item) *retype.Term {
	heads := input.First()
	if x.kind == xmlbridge.Attribute {
		heads = slices.DeleteFunc(input.Leaves(), func(l *retype.Term) bool { return l.Op() != retype.OpAttribute })
	}
	inside := func(head *retype.Term) *retype.Term { return t.itemwise(t.contentOf(head, x)) }
	return t.known(t.store.Choice(lists.Map(lists.Filter(heads, x.mayFit), inside)...))
}

// itemwise returns a type for the content of an element in which each text is
// one item. Where texts might join in ways that are hard to tell, any text will do.
func (t *Table) itemwise(content *retype.Term) *retype.Term {
	s := t.store
	content = s.JoinTexts(content)
	narrow := func(leaf *retype.Term) bool { return leaf.Op() == retype.OpText && !leaf.Text().AcceptsAll() }
	// Asking HasText first spares a walk over the leaves of all element-only content.
	if !content.HasText() || !slices.ContainsFunc(content.Leaves(), narrow) {
		return content
	}
	if _, children := s.Factor(content); children.Op() == retype.OpText {
		return content
	}
	return s.Substitution(func(leaf *retype.Term) *retype.Term {
		if narrow(leaf) {
			return s.Text(datatype.String())
		}
		return leaf
	})(content)
}

// known guards against a value that is not of its type: nothing follows from Never.
func (t *Table) known(input *retype.Term) *retype.Term {
	if input == retype.Never {
		return t.store.Any()
	}
	return input
}

func (x *item) mayFit(head *retype.Term) bool {
	if head.Op() == retype.OpText {
		return x.kind == xmlbridge.Text
	}
	return x.kind != xmlbridge.Text && head.Names().Contains(x.name)
}

type containment struct{ pattern, input *retype.Term }

// maxGoals bounds one simulation. Giving up only means that the value is read.
const maxGoals = 400

// covers reports whether a simulation shows that every value of input is one of pattern.
func (t *Table) covers(pattern, input *retype.Term) bool {
	return t.covered.Of(containment{pattern, input}, (&simulation{store: t.store}).holds)
}

// A simulation shows that an input type lies within a pattern's, by the coinductive rule: a goal holds if the
// pattern may end wherever the input may, and each monomial of the input leaves a goal that holds. The goals under
// way are assumed. So a* lies within (a | b)*, since by a the goal leads back to itself.
//
// Package subtype decides containment, and this is not a second way to do that. It only looks for a cheap proof:
// each head must lie within single heads of the pattern, and there is no witness. A failure costs the reading
// of a value, never a wrong answer. It has to be here because it runs on a table's own store while a value is
// matched, and because subtype confirms its witnesses with pdmatch, and so cannot be imported by it.
type simulation struct {
	store   *retype.Store
	assumed []containment
	goals   int
}

func (m *simulation) holds(goal containment) bool {
	p, in := goal.pattern, goal.input
	switch {
	case p == in, in == retype.Never, p == m.store.Any(), p == m.store.AnyChildren() && !in.HasAttributes():
		return true
	case in.Nullable() && !p.Nullable(), p == retype.Never:
		return false
	case slices.Contains(m.assumed, goal):
		return true
	}
	m.goals++
	if m.goals > maxGoals {
		return false
	}
	before := len(m.assumed)
	m.assumed = append(m.assumed, goal)
	holds := m.attributesHold(p, in)
	if !holds {
		m.assumed = m.assumed[:before] // what was shown since may rest on this goal
	}
	return holds
}

// attributesHold pairs off the attributes of a goal, and goes on to its children. Each factor of the input must be
// one of the pattern's or fall under a wildcard of it, and what is left of the pattern's must be optional.
func (m *simulation) attributesHold(p, in *retype.Term) bool {
	switch {
	case !in.HasAttributes() && !p.HasAttributes():
		return m.childrenHold(p, in)
	case !in.HasAttributes():
		return m.holds(containment{m.store.Children(p), in})
	}
	wanted, pRest := m.store.Factor(p)
	given, inRest := m.store.Factor(in)
	if inRest.HasAttributes() {
		return false
	}
	for _, factor := range given {
		if i := slices.Index(wanted, factor); i >= 0 && !isWildcard(factor) {
			wanted = slices.Delete(wanted, i, i+1)
		} else if !slices.ContainsFunc(wanted, func(w *retype.Term) bool { return takesEvery(w, factor) }) {
			return false
		}
	}
	return m.store.Seq(wanted...).Nullable() && m.holds(containment{pRest, inRest})
}

func isWildcard(factor *retype.Term) bool {
	_, most := factor.Bounds()
	return most == retype.Unbounded && factor.Parts()[0].Op() == retype.OpAttribute
}

func takesEvery(wildcard, factor *retype.Term) bool {
	return isWildcard(wildcard) && !slices.ContainsFunc(factor.Leaves(), func(a *retype.Term) bool {
		w := wildcard.Parts()[0]
		return !a.Names().Except(w.Names()).IsEmpty() || !datatype.Subset(a.Text(), w.Text())
	})
}

func (m *simulation) childrenHold(p, in *retype.Term) bool {
	for _, form := range m.store.LinearForm(in) {
		rests := m.store.Derive(p, func(head *retype.Term) bool { return m.headWithin(form.Head, head) })
		if !m.holds(containment{m.store.Choice(rests...), form.Rest}) {
			return false
		}
	}
	return true
}

func (m *simulation) headWithin(a, b *retype.Term) bool {
	switch {
	case a == b:
		return true
	case a.Op() != b.Op():
		return false
	case a.Op() == retype.OpText:
		return datatype.Subset(a.Text(), b.Text())
	case b == m.store.AnyElement():
		return true
	case !a.Names().Except(b.Names()).IsEmpty():
		return false
	}
	inner, outer := a.Element().Content(), b.Element().Content()
	sameVariants := inner.Variants == nil || inner.Variants == outer.Variants || outer.Type == m.store.Any()
	return sameVariants && m.holds(containment{outer.Type, inner.Type})
}
