package dfa

import (
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// After an error, validation goes on from a state that assumes the mistake
// mended. The functions here take concrete states, and their results are not cached.

// Detour returns an edge that checks a child against heads and leads to next.
// With no heads, the child may hold anything.
func (m *Automaton) Detour(heads []*retype.Term, next *State) *ElementEdge {
	e := m.enter(heads)
	if len(heads) == 0 {
		e.Start = m.Anything()
	}
	e.Next = next
	return e
}

// Past returns the state after a child that is one of the heads, or nil.
func (m *Automaton) Past(s *State, heads []*retype.Term) *State {
	isHead := make(map[*retype.Term]bool, len(heads))
	for _, h := range heads {
		isHead[h] = true
	}
	fits := func(head *retype.Term) bool { return isHead[head] }
	return m.after(s, func(t Thread) *retype.Term { return m.union(m.store.Derive(t.Rest, fits)) })
}

// Either returns the state that goes on as a or as b, which belong to one element. The second may be nil.
func (m *Automaton) Either(a, b *State) *State {
	if b == nil {
		return a
	}
	threads := slices.Clone(a.Threads)
	for _, t := range b.Threads {
		sameDefinition := func(u Thread) bool { return u.Declared == t.Declared && u.Content == t.Content }
		i := slices.IndexFunc(threads, sameDefinition)
		if i < 0 {
			threads = append(threads, t)
		} else {
			threads[i].Rest = m.store.Choice(threads[i].Rest, t.Rest)
		}
	}
	return m.state(threads)
}

// WithoutAttributes returns the state after a start tag, as if it had every attribute that it needs.
func (m *Automaton) WithoutAttributes(s *State) *State {
	drop := m.store.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() == retype.OpAttribute {
			return retype.Empty
		}
		return leaf
	})
	return m.after(s, func(t Thread) *retype.Term { return drop(t.Rest) })
}

// Rewind returns the state before the first child of the element that s is in.
func (m *Automaton) Rewind(s *State) *State {
	return m.WithoutAttributes(m.after(s, func(t Thread) *retype.Term { return t.Content.Type }))
}

// SkipTo returns a state that has passed over whatever must come before a child with a name, or nil if none can follow.
//
// It keeps the suffixes of the content that begin with such a child: for c, that is (c, d) of (a, b, c, d).
// Skipping into a repetition uses up a round, and skipping within one part of an interleave leaves the others whole.
func (m *Automaton) SkipTo(s *State, name xmlbridge.Name) *State {
	wanted := takes(name)
	suffixes := memo.Recursive(func(t *retype.Term, suffixes func(*retype.Term) *retype.Term) *retype.Term {
		if wanted(t) {
			return t
		}
		var ways []*retype.Term
		for i, p := range t.Parts() {
			way := suffixes(p)
			switch {
			case way == retype.Never:
			case t.Op() == retype.OpRepeat:
				way = m.store.Seq(way, m.oneLess(t))
			case t.Op() == retype.OpInterleave, t.Op() == retype.OpSeq && i == 0:
				way = m.withPart(t, i, way)
			}
			ways = append(ways, way)
		}
		return m.store.Choice(ways...)
	})
	return m.after(s, func(t Thread) *retype.Term { return suffixes(t.Rest) })
}
