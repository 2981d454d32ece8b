package dfa

import (
	"math"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// A Register holds what would take too many states in the content of an open element: the bounds of one
// large counter, or else which members of one interleave have come, for which see [memberSet].
//
// Far from its bounds, r{m,n} has the same derivatives for every m and n, but for those
// numbers. So a state holds a stand-in with fixed bounds, and the real ones are kept here.
// The counter becomes concrete again when a bound is near, or when the input is ambiguous
// about how far it has counted. A second counter that runs at the same time stays concrete.
type Register struct {
	least, most int
	seen        bitSet
	met         int // how many of the required members are seen
}

const (
	// smallCount is the largest bound that gets a state for each count.
	smallCount = 8

	standInLeast = math.MaxInt / 7 * 3
	standInMost  = math.MaxInt / 7 * 5
)

// A step is the way from a state to the one after a child, and what to do with the register.
type step struct {
	to     *State
	action action
	member *member  // to mark
	full   *State   // takes the place of to once no member is missing; nil if that needs the concrete state
	bounds Register // to load
}

type action uint8

const (
	keep  action = iota
	load         // a counter or an interleave moves into the register
	mark         // a member of the interleave has come
	count        // the stand-in has begun a round
	redo         // the step must be taken from the concrete state
)

func (r *Register) count() {
	if r.least > 0 {
		r.least--
	}
	if r.most != retype.Unbounded {
		r.most--
	}
}

func (r *Register) nearBound() bool { return r.least == 1 || r.most == 1 }

// step returns the way from s past a child.
//
// The derivative of a stand-in r{M,N} either leaves it alone, or begins a round and leaves r{M-1,N-1}. The latter
// is put back to r{M,N} while the register counts, so that a{0,1000} loops on one state. That is right only
// if there is one derivative: several may disagree on the count, and then the step is redone with the real bounds.
func (m *Automaton) step(s *State, c child) step {
	if s.InSet() {
		return m.stepInSet(s, c)
	}
	if !s.counted {
		return m.adopt(m.derive(s, c))
	}
	rests := m.partials(s.Threads[0].Rest, c)
	if len(rests) != 1 {
		return step{action: redo}
	}
	rest, act := rests[0], keep
	if begun := findCounter(rest, isBegun); begun != nil {
		rest, act = m.replaceCounter(rest, begun, m.standIn(begun)), count
	} else if findCounter(rest, isStandIn) == nil {
		return m.adopt(m.become(s, rest))
	}
	if !m.ignoresText(rest) {
		return step{action: redo}
	}
	return step{to: m.become(s, rest), action: act}
}

// adopt returns the step to s, with its first large counter or interleave moved into the register.
func (m *Automaton) adopt(s *State) step {
	if s == nil {
		return step{}
	}
	if inSet, r := m.adoptSet(s); inSet != nil {
		return step{to: inSet, action: load, bounds: r}
	}
	rest := s.Threads[0].Rest
	counter := findCounter(rest, isLarge)
	if len(s.Threads) > 1 || counter == nil {
		return step{to: s}
	}
	rest = m.replaceCounter(rest, counter, m.standIn(counter))
	if !m.ignoresText(rest) {
		return step{to: s}
	}
	least, most := counter.Bounds()
	return step{to: m.become(s, rest), action: load, bounds: Register{least: least, most: most}}
}

// Counted reports whether s needs a register.
func (s *State) Counted() bool { return s.counted || s.InSet() }

// Concrete returns s with what r holds in place of its stand-in, if it has one.
func (m *Automaton) Concrete(s *State, r Register) *State {
	if !s.Counted() {
		return s
	}
	return s.concrete.Of(r, func(r Register) *State {
		m.change()
		m.link(s)
		if s.InSet() {
			return m.concreteSet(s, r)
		}
		rest := s.Threads[0].Rest
		standIn := findCounter(rest, isStandIn)
		counter := m.store.Repeat(standIn.Parts()[0], r.least, r.most)
		return m.become(s, m.replaceCounter(rest, standIn, counter))
	})
}

// become returns the state in which rest is left of the only thread of s.
func (m *Automaton) become(s *State, rest *retype.Term) *State {
	return m.after(s, func(Thread) *retype.Term { return rest })
}

// ignoresText reports whether no text changes t. Text edges then need no register.
func (m *Automaton) ignoresText(t *retype.Term) bool {
	rests := m.store.Derive(t, func(head *retype.Term) bool { return head.Op() == retype.OpText })
	forms, ok := m.store.TextForms(t)
	keeps := func(f retype.TextForm) bool { return f.Rest == t }
	return ok && lists.All(forms, keeps) && lists.All(rests, func(rest *retype.Term) bool { return rest == t })
}

func (m *Automaton) standIn(counter *retype.Term) *retype.Term {
	least, most := counter.Bounds()
	if least > 0 {
		least = standInLeast
	}
	if most != retype.Unbounded {
		most = standInMost
	}
	return m.store.Repeat(counter.Parts()[0], least, most)
}

// isLarge reports whether a counter is far from its bounds, and stays a term of
// its own: one over a text or a repetition may be fused with it.
func isLarge(counter *retype.Term) bool {
	least, most := counter.Bounds()
	part := counter.Parts()[0]
	far := least > smallCount || least == 0 && most > smallCount && most != retype.Unbounded
	return far && !part.HasText() && part.Op() != retype.OpRepeat
}

func isStandIn(counter *retype.Term) bool {
	least, most := counter.Bounds()
	return least == standInLeast || most == standInMost
}

// isBegun reports whether a counter is what is left of a stand-in after one round.
func isBegun(counter *retype.Term) bool {
	least, most := counter.Bounds()
	return least == standInLeast-1 || most == standInMost-1
}

// findCounter returns the first repetition that passes a test, outside any choice or other repetition.
func findCounter(t *retype.Term, test func(*retype.Term) bool) *retype.Term {
	switch {
	case !t.HasCounter() || t.Op() == retype.OpChoice:
		return nil
	case t.Op() == retype.OpRepeat:
		if test(t) {
			return t
		}
		return nil
	}
	for _, p := range t.Parts() {
		if counter := findCounter(p, test); counter != nil {
			return counter
		}
	}
	return nil
}

// replaceCounter returns t with the first occurrence of a counter that findCounter sees replaced.
func (m *Automaton) replaceCounter(t, counter, with *retype.Term) *retype.Term {
	if t == counter {
		return with
	}
	if !t.HasCounter() || t.Op() == retype.OpChoice || t.Op() == retype.OpRepeat {
		return t
	}
	for i, p := range t.Parts() {
		if replaced := m.replaceCounter(p, counter, with); replaced != p {
			return m.withPart(t, i, replaced)
		}
	}
	return t
}

func (m *Automaton) withPart(t *retype.Term, i int, part *retype.Term) *retype.Term {
	parts := slices.Clone(t.Parts())
	parts[i] = part
	return m.store.With(t, parts...)
}
