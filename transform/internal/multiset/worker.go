package multiset

import (
	"context"
	"slices"
)

// A worker handles items on one goroutine.
type worker[V, B any] struct {
	*store[V, B]
	machine Machine[V, B]
	stats   Stats
	stack   []activation[V, B] // so that a long chain of new items cannot overflow Go's

	matched  *item[V, B] // the item that matches is about
	matches  []match[B]  // by head
	searches [][]*search[V, B]
	ticks    int
	stopped  bool

	pool *pool[V, B] // or nil; see hybrid.go

	key     []byte
	levels  []int
	bound   []B
	body    []V
	dropped []*item[V, B]
	fresh   []*item[V, B]
}

type match[B any] struct {
	binding[B]
	tried, fits bool
}

// An activation is an item on its way through the occurrences.
type activation[V, B any] struct {
	item       *item[V, B]
	search     *search[V, B] // of the occurrence before the next, if that may have more matches
	occurrence int32
	stored     bool
}

func (s *store[V, B]) newWorker() *worker[V, B] {
	p := s.Program
	w := &worker[V, B]{
		store: s, machine: s.NewMachine(), matches: make([]match[B], len(p.heads)), bound: make([]B, len(p.heads)),
		searches: make([][]*search[V, B], len(p.occurrences)),
	}
	s.workers = append(s.workers, w)
	return w
}

func (w *worker[V, B]) cancelled() bool {
	const interval = 1 << 10
	w.ticks++
	if w.ticks%interval == 0 && w.ctx.Err() != nil {
		w.stopped = true
	}
	return w.stopped
}

// match holds an item against a head, with the tests that need no other head.
func (w *worker[V, B]) match(x *item[V, B], head int) (binding[B], bool) {
	if w.matched != x {
		w.matched = x
		clear(w.matches)
	}
	m := &w.matches[head]
	if !m.tried {
		h := &w.Program.heads[head]
		m.tried = true
		m.bound, m.fits = w.machine.Match(h.rule, h.index, x.value)
		if m.fits {
			w.bound[h.index] = m.bound
			holds, err := w.test(h.rule, h.tests, w.bound)
			m.fits, m.doubtful = holds || err != nil, err != nil
		}
	}
	return m.binding, m.fits
}

// makeEntries prepares x for the indexes of the heads that it matches.
func (w *worker[V, B]) makeEntries(x *item[V, B]) {
	for i, index := range w.Program.indexes {
		if b, fits := w.match(x, index.head); fits {
			h := &w.Program.heads[index.head]
			w.bound[h.index] = b.bound
			hash := w.hash(h.rule, index.key, w.bound)
			x.entries = &entry[V, B]{binding: b, item: x, sibling: x.entries, index: int32(i), hash: hash}
		}
	}
}

// admit numbers an item and shows it to every newer one.
func (w *worker[V, B]) admit(x *item[V, B]) {
	w.makeEntries(x)
	w.lock()
	defer w.unlock()
	w.number(x)
	w.link(x)
}

// keep stores an item. Alone, a worker puts that off until a newer item could
// look for it, since many items are removed before then.
func (w *worker[V, B]) keep(a *activation[V, B]) {
	if !a.stored && !a.item.gone() {
		a.stored = true
		w.makeEntries(a.item)
		w.link(a.item)
	}
}

// handle takes an item, and all that come of it, through the rules, as in the refined operational semantics of
// CHR: the active item tries each occurrence in turn, and the items of a body become active before it goes on.
func (w *worker[V, B]) handle(x *item[V, B]) error {
	w.stack = append(w.stack[:0], activation[V, B]{item: x})
	for len(w.stack) > 0 {
		a := &w.stack[len(w.stack)-1]
		switch {
		case w.cancelled():
			return context.Cause(w.ctx)
		case a.item.id != 0:
		case w.shared:
			w.admit(a.item)
			a.stored = true
		default:
			w.number(a.item)
		}
		s := w.nextMatch(a)
		if s == nil {
			w.keep(a)
			w.pop()
		} else if err := w.fire(a, s); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker[V, B]) pop() {
	last := len(w.stack) - 1
	w.endSearch(&w.stack[last])
	w.stack[last] = activation[V, B]{}
	w.stack = w.stack[:last]
}

// nextMatch returns a search that stands at the next match of an item, or nil if there is no more.
func (w *worker[V, B]) nextMatch(a *activation[V, B]) *search[V, B] {
	for !a.item.gone() {
		if a.search != nil {
			if s := w.resume(a.search); s != nil {
				return s
			}
			w.endSearch(a)
		}
		if int(a.occurrence) == len(w.Program.occurrences) {
			break
		}
		o := &w.Program.occurrences[a.occurrence]
		a.occurrence++
		if b, fits := w.match(a.item, w.Program.firstHead[o.rule]+o.levels[0].head); fits {
			if w.choose(w.beginSearch(a, o), a.item, b) {
				return a.search
			}
		}
	}
	return nil
}

// beginSearch gives an activation a search at the root of the match tree. It uses an old one if it can.
func (w *worker[V, B]) beginSearch(a *activation[V, B], o *occurrence) *search[V, B] {
	spare := &w.searches[a.occurrence-1]
	if last := len(*spare) - 1; last >= 0 {
		a.search, *spare = (*spare)[last], (*spare)[:last]
	} else {
		n := len(o.levels)
		a.search = &search[V, B]{plan: o, items: make([]*item[V, B], n), bound: make([]B, n)}
		a.search.cursors = make([]*entry[V, B], n)
	}
	a.search.level, a.search.doubt = 0, noDoubt
	return a.search
}

func (w *worker[V, B]) endSearch(a *activation[V, B]) {
	if s := a.search; s != nil {
		clear(s.cursors) // a cursor would keep every entry removed after it from the collector
		a.search, s.hits = nil, nil
		w.searches[a.occurrence-1] = append(w.searches[a.occurrence-1], s)
	}
}

// fire applies a rule to a match, unless a test or another worker prevents it, and stacks the new items.
func (w *worker[V, B]) fire(a *activation[V, B], s *search[V, B]) (err error) {
	if holds, err := w.confirm(s); !holds {
		return err
	}
	if w.shared {
		if lost, won := w.claim(s); !won {
			w.stats.LostClaims++
			s.level = lost
			return nil
		}
	}
	rule := s.plan.rule
	w.dropped, w.fresh = w.dropped[:0], w.fresh[:0]
	for h, x := range s.items {
		if w.Program.rules[rule].Removes[h] {
			x.state.Store(removed)
			w.dropped = append(w.dropped, x)
		}
	}
	w.body, err = w.machine.AppendBody(w.body[:0], rule, s.bound)
	if err != nil {
		return err
	}
	for _, v := range w.body {
		w.fresh = append(w.fresh, &item[V, B]{value: v})
	}
	if err := w.commit(rule, s.items, w.dropped, w.fresh); err != nil {
		return err
	}
	w.stats.Firings++
	w.stackFresh(a)
	return nil
}

// stackFresh puts the new items above a, which they must be able to find as a partner. If a has nothing left
// to do it is popped first, so that a rule which rewrites its item again and again needs no stack.
func (w *worker[V, B]) stackFresh(a *activation[V, B]) {
	if len(w.fresh) == 0 {
		return
	}
	w.keep(a)
	if a.search.level == 0 {
		w.endSearch(a)
	}
	if a.item.gone() || a.search == nil && int(a.occurrence) == len(w.Program.occurrences) {
		w.pop()
	}
	for _, x := range slices.Backward(w.fresh) {
		w.stack = append(w.stack, activation[V, B]{item: x})
	}
}
