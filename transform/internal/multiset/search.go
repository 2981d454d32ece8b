package multiset

import (
	"hash/maphash"
	"slices"
)

// A search is a walk over the match tree of one occurrence. The tree is never
// built: the search holds one path, and stops at each match until asked for the next.
type search[V, B any] struct {
	plan    *occurrence
	items   []*item[V, B]  // by head
	bound   []B            // by head
	cursors []*entry[V, B] // by level: its next candidate
	level   int
	floor   int // the search ends when it backs up to this level
	doubt   int // the first level at which a test ended in an error, or noDoubt

	hits   []*search[V, B] // see hybrid.go
	unused bool            // it is a hit whose match has not been taken
}

const noDoubt = 1 << 30

func (s *search[V, B]) itemAt(level int) *item[V, B] { return s.items[s.plan.levels[level].head] }

func (s *search[V, B]) clone() *search[V, B] {
	c := *s
	c.items, c.bound, c.cursors, c.hits = slices.Clone(s.items), slices.Clone(s.bound), slices.Clone(s.cursors), nil
	return &c
}

// backUp abandons the subtree of the first head whose item is gone.
func (s *search[V, B]) backUp() {
	for level := range s.level {
		if s.itemAt(level).gone() {
			s.level = level
			return
		}
	}
}

// candidate returns the next entry of a list that is older than the new item, or nil.
func (s *search[V, B]) candidate(level int) *entry[V, B] {
	e := s.cursors[level]
	if e == nil || e.item.id >= s.itemAt(0).id {
		return nil
	}
	s.cursors[level] = e.next.Load()
	return e
}

// choose tries an item at the current level. If it fits, the search descends, or else has a match.
//
// A test that is made early may end in an error which the rule as written would never meet, since a later head
// finds no item. So the search only notes a doubt, makes no test below it, and leaves the verdict to confirm.
func (w *worker[V, B]) choose(s *search[V, B], x *item[V, B], b binding[B]) (matched bool) {
	w.stats.Candidates++
	for level := range s.level {
		if s.itemAt(level) == x {
			return false
		}
	}
	l := &s.plan.levels[s.level]
	s.items[l.head], s.bound[l.head] = x, b.bound
	if s.doubt >= s.level {
		s.doubt = noDoubt
		holds, err := true, error(nil)
		if !b.doubtful {
			holds, err = w.test(s.plan.rule, l.tests, s.bound)
		}
		if b.doubtful || err != nil {
			s.doubt = s.level
		} else if !holds {
			return false
		}
	}
	if s.level == len(s.plan.levels)-1 {
		return true
	}
	s.level++
	l = &s.plan.levels[s.level]
	w.stats.Lookups++
	s.cursors[s.level] = w.oldest(l.index, w.hash(s.plan.rule, l.key, s.bound))
	return false
}

// step tries one more candidate, and reports whether it completes a match.
func (w *worker[V, B]) step(s *search[V, B]) bool {
	e := s.candidate(s.level)
	if e == nil {
		s.level--
		return false
	}
	return !e.item.gone() && w.choose(s, e.item, e.binding)
}

// lazily goes on to the next match.
func (w *worker[V, B]) lazily(s *search[V, B]) bool {
	for s.backUp(); s.level > s.floor && !w.cancelled(); {
		if w.step(s) {
			return true
		}
	}
	return false
}

func (w *worker[V, B]) test(rule int, tests []int, bound []B) (bool, error) {
	for _, t := range tests {
		if holds, err := w.machine.Test(rule, t, bound); !holds || err != nil {
			return false, err
		}
	}
	return true, nil
}

// confirm settles a match in which a test ended in an error, by making all the tests as they are written.
func (w *worker[V, B]) confirm(s *search[V, B]) (bool, error) {
	if s.doubt == noDoubt {
		return true, nil
	}
	return w.test(s.plan.rule, w.Program.rules[s.plan.rule].testsWhere(func(Test) bool { return true }), s.bound)
}

// hash stands for a key. The equalities are tested anyway, so a collision costs only time.
func (w *worker[V, B]) hash(rule int, key []side, bound []B) uint64 {
	if len(key) == 0 {
		return 0
	}
	w.key = w.key[:0]
	for _, k := range key {
		w.key = w.machine.AppendKey(w.key, rule, k.test, k.side, bound)
	}
	return maphash.Bytes(w.seed, w.key)
}
