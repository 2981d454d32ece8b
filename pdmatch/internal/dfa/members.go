package dfa

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A memberSet is the single elements of an interleave, as in xs:all.
//
// An interleave of n of them has a derivative for each subset. So a state holds a stand-in that lets them come in any
// number, and the register has a bit for each that has come: a & b? & c+ runs as (a | b | c)* & blocker. The blocker is
// an element that no document has. It keeps the content from ending or going on, and is dropped when the last
// required member comes. The other parts of the interleave, and all around it, are derived as ever.
//
// A member that comes twice, or a child that may be read in two ways, is looked up in the concrete state.
type memberSet struct {
	members       []member
	byForm        map[form]*member
	index         nameIndex
	required      int
	loop, blocker *retype.Term
}

// defaultLeastMembers leaves the plain automaton to the interleaves that have at most sixteen states.
const defaultLeastMembers = 5

// A form is a term as a number of items.
type form struct {
	item        *retype.Term
	least, most int
}

// A member is e, e? or e+, where e is an element or a choice of elements.
type member struct {
	form
	term *retype.Term
	bit  int
}

func formOf(t *retype.Term) form {
	if t.Op() != retype.OpRepeat {
		return form{t, 1, 1}
	}
	least, most := t.Bounds()
	return form{t.Parts()[0], least, most}
}

func isMember(t *retype.Term) bool {
	f := formOf(t)
	isElement := func(a *retype.Term) bool { return a.Op() == retype.OpElement }
	return (f.most == 1 || f.least == 1 && f.most == retype.Unbounded) && lists.All(f.item.Alternatives(), isElement)
}

func (m *Automaton) newMemberSet(terms []*retype.Term) *memberSet {
	terms = lists.DistinctBy(terms, formOf)
	set := &memberSet{members: make([]member, len(terms)), byForm: map[form]*member{}, index: newNameIndex(terms)}
	noName := retype.Named(xmlbridge.Name{Local: "#"})
	set.blocker = m.store.Define(&retype.Element{Names: noName}, func() *retype.Content { return m.anything })
	items := []*retype.Term{set.blocker} // so that the loop is no term of the schema
	for i, t := range terms {
		f := formOf(t)
		set.members[i] = member{f, t, i}
		set.byForm[f] = &set.members[i]
		set.required += f.least
		items = append(items, f.item)
	}
	set.loop = m.store.Star(m.store.Choice(items...))
	return set
}

// setFor returns a set with the given members. It may have more, since these may be what is left of an interleave.
func (m *Automaton) setFor(content *retype.Content, terms []*retype.Term) *memberSet {
	for i, set := range m.sets[content] {
		has := func(t *retype.Term) bool { return set.byForm[formOf(t)] != nil }
		if !slices.ContainsFunc(terms, has) {
			continue
		}
		if !lists.All(terms, has) {
			old := lists.Map(set.members, func(e member) *retype.Term { return e.term })
			m.sets[content][i] = m.newMemberSet(append(old, terms...))
		}
		return m.sets[content][i]
	}
	set := m.newMemberSet(terms)
	m.sets[content] = append(m.sets[content], set)
	return set
}

// InSet reports whether s holds the stand-in for an interleave.
func (s *State) InSet() bool { return s.Threads[0].set != nil }

// adoptSet returns s with a stand-in for the first large interleave that it begins with, and the register that goes
// with it. The state is nil if there is no such interleave, or if the register is needed for a counter.
func (m *Automaton) adoptSet(s *State) (_ *State, r Register) {
	if s == nil || len(s.Threads) > 1 || s.TooLarge || findCounter(s.Threads[0].Rest, isLarge) != nil {
		return nil, r
	}
	var set *memberSet
	rest := m.rewriteLeading(s.Threads[0].Rest, func(t *retype.Term) (standIn *retype.Term) {
		if t.Op() != retype.OpInterleave {
			return nil
		}
		members := lists.Filter(t.Parts(), isMember)
		if len(members) < m.LeastMembers {
			return nil
		}
		set = m.setFor(s.Content(), members)
		standIn, r = m.standInFor(t, set)
		return standIn
	})
	if rest == nil || !m.ignoresText(rest) {
		return nil, r
	}
	return m.withSet(s, rest, set), r
}

// standInFor returns the stand-in for an interleave, and a register in which the members that it lacks are seen.
// What is left of a member e+ is e*, which the stand-in takes over. If that is not there, the result is nil.
func (m *Automaton) standInFor(interleave *retype.Term, set *memberSet) (_ *retype.Term, r Register) {
	left := map[form]int{}
	for _, p := range interleave.Parts() {
		left[formOf(p)]++
	}
	for i := range set.members {
		e := &set.members[i]
		if left[e.form] > 0 {
			left[e.form]--
			continue
		}
		r.mark(e)
		if e.most > 1 {
			more := form{e.item, 0, retype.Unbounded}
			if left[more] == 0 {
				return nil, r
			}
			left[more]--
		}
	}
	parts := lists.Filter(interleave.Parts(), func(p *retype.Term) bool {
		left[formOf(p)]--
		return left[formOf(p)] >= 0
	})
	if r.met < set.required {
		parts = append(parts, set.blocker)
	}
	return m.store.Interleave(append(parts, set.loop)...), r
}

// mark notes that a member has come, and reports whether it was missing.
func (r *Register) mark(e *member) bool {
	if r.seen.has(e.bit) {
		return false
	}
	r.seen.add(e.bit)
	r.met += e.least
	return e.least > 0
}

// Admits reports whether a guarded edge may be taken with a register. If not, see [Automaton.Admitted].
func (e *ElementEdge) Admits(r *Register) bool {
	member := e.whole.member
	return member != nil && (!r.seen.has(member.bit) || member.most > 1)
}

// Admitted is [Automaton.Element] for an element that has a register.
func (m *Automaton) Admitted(s *State, name xmlbridge.Name, r Register) *ElementEdge {
	e := m.Element(s, name)
	if e != nil && e.Guarded && !e.Admits(&r) {
		return m.Element(m.Concrete(s, r), name)
	}
	return e
}

// stepInSet returns the way past a child from a state that holds a set. The stand-in has the derivatives of
// the interleave that it stands for, if the child fits either one member and nothing else, or no member.
func (m *Automaton) stepInSet(s *State, c child) step {
	rest, set := s.Threads[0].Rest, s.Threads[0].set
	fitting := lists.Filter(set.index.candidates(c.name), func(i int) bool {
		return len(m.partials(set.members[i].item, c)) > 0
	})
	if len(fitting) == 0 {
		return m.stepBesideSet(s, c)
	}
	others := m.partials(m.replaceLeading(rest, set.loop, retype.Empty), c)
	if len(fitting)+len(others) > 1 {
		return step{action: redo}
	}
	next := step{to: s, action: mark, member: &set.members[fitting[0]]}
	if full := m.replaceLeading(rest, set.blocker, retype.Empty); full != nil && m.ignoresText(full) {
		next.full = m.become(s, full)
	}
	return next
}

func (m *Automaton) stepBesideSet(s *State, c child) step {
	rests, loop := m.partials(s.Threads[0].Rest, c), s.Threads[0].set.loop
	switch {
	case len(rests) != 1:
		return step{action: redo}
	case m.replaceLeading(rests[0], loop, loop) == nil: // the interleave has ended
		return m.adopt(m.withSet(s, rests[0], nil))
	case !m.ignoresText(rests[0]):
		return step{action: redo}
	}
	return step{to: m.become(s, rests[0])}
}

// complete returns the state after the last required member.
func (m *Automaton) complete(next *step, r Register) *State {
	if next.full == nil {
		return m.Concrete(next.to, r)
	}
	return next.full
}

// concreteSet returns s with the members that may still come in place of its stand-in.
func (m *Automaton) concreteSet(s *State, r Register) *State {
	rest, set := s.Threads[0].Rest, s.Threads[0].set
	var left []*retype.Term
	for _, e := range set.members {
		if !r.seen.has(e.bit) {
			left = append(left, e.term)
		} else if e.most > 1 {
			left = append(left, m.store.Star(e.item))
		}
	}
	if unblocked := m.replaceLeading(rest, set.blocker, retype.Empty); unblocked != nil {
		rest = unblocked
	}
	return m.withSet(s, m.replaceLeading(rest, set.loop, m.store.Interleave(left...)), nil)
}

func (m *Automaton) withSet(s *State, rest *retype.Term, set *memberSet) *State {
	t := s.Threads[0]
	t.Rest, t.set = rest, set
	return m.state([]Thread{t})
}

// replaceLeading returns t with a term that it begins with replaced, or nil if it does not begin with that.
func (m *Automaton) replaceLeading(t, old, with *retype.Term) *retype.Term {
	return m.rewriteLeading(t, func(p *retype.Term) *retype.Term {
		if p == old {
			return with
		}
		return nil
	})
}

// rewriteLeading replaces the first term for which rewrite has a result, among those that t begins
// with outside any choice or repetition. It returns nil if there is none.
func (m *Automaton) rewriteLeading(t *retype.Term, rewrite func(*retype.Term) *retype.Term) *retype.Term {
	if result := rewrite(t); result != nil {
		return result
	}
	for i, p := range t.Parts() {
		if t.Op() != retype.OpInterleave && (t.Op() != retype.OpSeq || i > 0) {
			break
		}
		if result := m.rewriteLeading(p, rewrite); result != nil {
			return m.withPart(t, i, result)
		}
	}
	return nil
}
