package multiset

import (
	"context"
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/internal/base/lists"
)

// An item is a member of the multiset.
type item[V, B any] struct {
	value         V
	id            int64 // counts arrivals, from 1
	state         atomic.Int32
	slot          int32
	label         uint64
	before, after *item[V, B]
	entries       *entry[V, B]
}

// The states of an item. A positive one counts the claims that keep it.
const (
	free    = 0
	claimed = -1 // by a firing that would remove it
	removed = -2
)

func (x *item[V, B]) gone() bool { return x.state.Load() == removed }

// A binding is what a head made of an item.
type binding[B any] struct {
	bound    B
	doubtful bool // a test ended in an error
}

// An entry is an item in one index. Those with the same key form a list, oldest first.
// One that has left its list still points into it, so a search that stands on it can go on.
type entry[V, B any] struct {
	binding[B]
	item     *item[V, B]
	next     atomic.Pointer[entry[V, B]]
	previous *entry[V, B] // of the first, the last
	sibling  *entry[V, B] // of the same item
	index    int32
	hash     uint64
}

// A store is the state of one run.
type store[V, B any] struct {
	*Run[V, B]
	ctx     context.Context
	input   []item[V, B]
	seed    maphash.Seed
	shared  bool // workers change it at the same time
	workers []*worker[V, B]

	mu       sync.Mutex // guards the rest, if shared is set
	order    order[V, B]
	lists    []map[uint64]*entry[V, B] // by index, then by the hash of a key
	arrivals int64
	steps    int64
}

func newStore[V, B any](ctx context.Context, r *Run[V, B], values []V) *store[V, B] {
	s := &store[V, B]{Run: r, ctx: ctx, seed: maphash.MakeSeed()}
	s.lists = lists.Map(r.Program.indexes, func(index) map[uint64]*entry[V, B] { return map[uint64]*entry[V, B]{} })
	s.load(values)
	return s
}

// load empties the store and makes values its input.
func (s *store[V, B]) load(values []V) {
	s.input, s.arrivals = make([]item[V, B], len(values)), 0
	for i, v := range values {
		s.input[i].value = v
	}
	s.order.init(s.input)
	for _, byKey := range s.lists {
		clear(byKey)
	}
}

func (s *store[V, B]) lock() {
	if s.shared {
		s.mu.Lock()
	}
}

func (s *store[V, B]) unlock() {
	if s.shared {
		s.mu.Unlock()
	}
}

func (s *store[V, B]) number(x *item[V, B]) {
	s.arrivals++
	x.id = s.arrivals
}

func (s *store[V, B]) link(x *item[V, B]) {
	for e := x.entries; e != nil; e = e.sibling {
		if first := s.lists[e.index][e.hash]; first != nil {
			e.previous, first.previous = first.previous, e
			e.previous.next.Store(e)
		} else {
			s.lists[e.index][e.hash], e.previous = e, e
		}
	}
}

func (s *store[V, B]) unlink(x *item[V, B]) {
	for e := x.entries; e != nil; e = e.sibling {
		byKey := s.lists[e.index]
		first, next := byKey[e.hash], e.next.Load()
		switch {
		case e == first && next == nil:
			delete(byKey, e.hash)
		case e == first:
			byKey[e.hash], next.previous = next, e.previous
		case next == nil:
			first.previous = e.previous
			e.previous.next.Store(nil)
		default:
			next.previous = e.previous
			e.previous.next.Store(next)
		}
		e.previous = nil
	}
	x.entries = nil
}

func (s *store[V, B]) oldest(index int, hash uint64) *entry[V, B] {
	s.lock()
	defer s.unlock()
	return s.lists[index][hash]
}

func (s *store[V, B]) spend(steps int64, rule int) error {
	s.steps += steps
	if s.steps > s.MaxSteps {
		return &LimitError{rule}
	}
	return nil
}

// commit makes a firing take effect. The heads that it removes are already marked.
func (s *store[V, B]) commit(rule int, heads, dropped, fresh []*item[V, B]) error {
	s.lock()
	defer s.unlock()
	if err := s.spend(1, rule); err != nil {
		return err
	}
	for _, x := range dropped {
		s.unlink(x)
	}
	s.order.replace(dropped, fresh)
	if s.Trace != nil {
		s.Trace(rule, valuesOf(heads), valuesOf(fresh))
	}
	return nil
}

func valuesOf[V, B any](items []*item[V, B]) []V {
	return lists.Map(items, func(x *item[V, B]) V { return x.value })
}

func (s *store[V, B]) finish(err error) ([]Placed[V], error) {
	for _, w := range s.workers {
		s.Stats.add(w.stats)
	}
	if err == nil {
		err = context.Cause(s.ctx) // a search that was cancelled ends as if it had found nothing
	}
	if err != nil {
		return nil, err
	}
	return s.order.placed(), nil
}
