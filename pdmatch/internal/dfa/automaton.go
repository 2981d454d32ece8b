// Package dfa is the lazy deterministic automaton that validation runs on.
//
// A [State] stands for a place inside one element. It holds a [Thread] for each
// definition that the element may still match, with the partial derivatives of
// that definition's content. So this is the subset construction on Antimirov's automaton,
// carried out lazily: an edge is built when a document first takes it.
//
// Everything here is a cache of derivatives, and [Automaton.Trim] drops it when
// it outgrows its budget. States that a caller holds stay usable.
package dfa

import (
	"hash/maphash"
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// DefaultBudget is the size, in bytes, that a cache may reach.
const DefaultBudget = 16 << 20

// Rough sizes in bytes, for the budget.
const (
	termSize    = 220
	stateSize   = 300
	edgeSize    = 200
	entrySize   = 80 // in an index
	pointerSize = 8
)

// An Automaton builds and caches states. It is for one goroutine, but see [Automaton.View].
type Automaton struct {
	Budget int
	// LeastMembers is how many single elements an interleave needs to become a bit set.
	LeastMembers int
	// BeforeChange, if set, is called whenever the cache has no answer, and before it is dropped.
	BeforeChange func()
	Work         Work

	store    *retype.Store // a fork, so that dropping it frees the derivatives
	seed     maphash.Seed
	states   map[uint64][]*State
	linked   []*State // the states that have edges
	looped   memo.Map[*retype.Term, *retype.Term]
	sets     map[*retype.Content][]*memberSet
	shared   map[passage]*ElementEdge
	indexes  indexes
	size     int
	anything *retype.Content

	elementLetters, attributeLetters alphabet
}

// Work counts what an automaton has built.
type Work struct {
	States, Transitions, Flushes int
}

// A Letter is a small number for the name of an element, or of an attribute. It indexes the edges of a state.
type Letter int

type alphabet map[xmlbridge.Name]Letter

// New returns an automaton for the terms of a store.
func New(store *retype.Store) *Automaton {
	anything := &retype.Content{Type: store.Any()}
	m := &Automaton{Budget: DefaultBudget, store: store, seed: maphash.MakeSeed(), anything: anything}
	m.LeastMembers = defaultLeastMembers
	m.reset()
	return m
}

// View returns an automaton that follows the edges that m has, and builds none. Where one is missing it calls
// onMiss, which must not return. Other goroutines may use views, if m.BeforeChange waits for them to stop.
func (m *Automaton) View(onMiss func()) *Automaton {
	view := &Automaton{BeforeChange: onMiss, Work: m.Work}
	view.elementLetters, view.attributeLetters = m.elementLetters, m.attributeLetters
	return view
}

// change comes first in every function that builds something which a view may read.
func (m *Automaton) change() {
	if m.BeforeChange != nil {
		m.BeforeChange()
	}
}

func (m *Automaton) reset() {
	m.change()
	for _, s := range m.linked {
		s.edges = edges{}
	}
	m.store = m.store.Fork()
	m.states, m.linked, m.looped, m.size = map[uint64][]*State{}, nil, nil, 0
	m.sets, m.shared, m.indexes = map[*retype.Content][]*memberSet{}, map[passage]*ElementEdge{}, indexes{}
	m.elementLetters, m.attributeLetters = alphabet{}, alphabet{}
}

// Store returns the store that holds the current derivatives.
func (m *Automaton) Store() *retype.Store { return m.store }

// Trim drops the cache if it is over budget, and reports whether it did. Every [Letter] is then void.
func (m *Automaton) Trim() bool {
	if m.size+m.store.Len()*termSize <= m.Budget {
		return false
	}
	m.Work.Flushes++
	m.reset()
	return true
}

// ElementLetter returns the letter for the name of an element.
func (m *Automaton) ElementLetter(name xmlbridge.Name) Letter {
	return m.letter(m.elementLetters, name)
}

// AttributeLetter returns the letter for the name of an attribute.
func (m *Automaton) AttributeLetter(name xmlbridge.Name) Letter {
	return m.letter(m.attributeLetters, name)
}

func (m *Automaton) letter(letters alphabet, name xmlbridge.Name) Letter {
	l, ok := letters[name]
	if !ok {
		m.change()
		l = Letter(len(letters))
		letters[name] = l
		m.size += edgeSize + len(name.Local)
	}
	return l
}

// state returns the state with those of the threads that are alive, or nil if none is.
func (m *Automaton) state(threads []Thread) *State {
	threads = slices.DeleteFunc(threads, func(t Thread) bool { return t.Rest == retype.Never })
	if len(threads) == 0 {
		return nil
	}
	var h uint64
	for _, t := range threads {
		h = h*31 + maphash.Comparable(m.seed, t)
	}
	for _, s := range m.states[h] {
		if slices.Equal(s.Threads, threads) {
			return s
		}
	}
	s := m.newState(threads)
	m.states[h] = append(m.states[h], s)
	m.Work.States++
	m.size += stateSize
	for _, t := range threads {
		m.size += (len(t.Rest.Parts()) + 3) * pointerSize
	}
	return s
}

// after returns the state in which each thread of s has become next(thread), or nil.
func (m *Automaton) after(s *State, next func(Thread) *retype.Term) *State {
	threads := slices.Clone(s.Threads)
	for i, t := range threads {
		threads[i].Rest = next(t)
	}
	return m.state(threads)
}

// union returns one term for a set of partial derivatives.
func (m *Automaton) union(set []*retype.Term) *retype.Term {
	return m.store.Choice(m.store.Merge(set)...)
}

// link records that s is about to get an edge.
func (m *Automaton) link(s *State) {
	m.noteLinked(s)
	m.countEdge()
}

func (m *Automaton) noteLinked(s *State) {
	if !s.linked {
		s.linked = true
		m.linked = append(m.linked, s)
	}
}

func (m *Automaton) countEdge() {
	m.Work.Transitions++
	m.size += edgeSize
}
