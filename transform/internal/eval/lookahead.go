package eval

import (
	"slices"
	"sync"
)

// A branchState says who has a branch. Under a search with helpers it is guarded by their lock.
type branchState uint8

const (
	waiting branchState = iota
	offered
	running
	ready // a helper has left its event
	kept  // the search has put its event back
	taken
)

// lookahead bounds the slices that have been run before their turn.
const lookahead = 1 << 14

// helpers run the slices of alternatives before the search comes to them. The
// search takes their events in its own order, so they change nothing but the time.
type helpers struct {
	mu        sync.Mutex
	changed   sync.Cond
	offers    []*branch // the most urgent is last
	ahead     int       // branches that are ready
	dismissed bool

	count   int
	running sync.WaitGroup
	unaided int64 // the search's steps since it last made offers
}

func startHelpers(s *session, count int) *helpers {
	h := &helpers{count: count}
	h.changed.L = &h.mu
	for range count {
		h.running.Go(func() {
			m := s.machine()
			defer m.release()
			h.mu.Lock()
			defer h.mu.Unlock()
			for !h.dismissed {
				if !h.help(m) {
					h.changed.Wait()
				}
			}
		})
	}
	return h
}

func (h *helpers) dismiss() {
	h.mu.Lock()
	h.dismissed = true
	h.changed.Broadcast()
	h.mu.Unlock()
	h.running.Wait()
}

// help runs a slice that is on offer, if there is one. It is called with the lock held.
func (h *helpers) help(m *machine) bool {
	for len(h.offers) > 0 && h.ahead < lookahead {
		last := len(h.offers) - 1
		b := h.offers[last]
		if h.offers[last], h.offers = nil, h.offers[:last]; b.state != offered {
			continue
		}
		b.state = running
		h.mu.Unlock()
		e := b.advance(m)
		h.mu.Lock()
		b.event, b.task, b.state = e, task{}, ready
		h.ahead++
		for _, next := range slices.Backward(e.next) {
			h.offer(next)
		}
		h.changed.Broadcast()
		return true
	}
	return false
}

func (h *helpers) offer(b *branch) {
	if b.state == waiting {
		b.state, h.offers = offered, append(h.offers, b)
	}
}

// eventOf returns the event of the branch whose turn it is. There need be no helpers.
func (h *helpers) eventOf(m *machine, b *branch, stack []*branch) event {
	if h == nil {
		if b.state == kept {
			return b.event
		}
		return b.advance(m)
	}
	if e, known := h.take(m, b, stack); known {
		return e
	}
	e := b.advance(m)
	h.unaided += e.cost
	return e
}

// take claims a branch for the search, and returns its event if that is known.
// It offers the next branches only now and then: short ones are not worth handing over.
func (h *helpers) take(m *machine, b *branch, stack []*branch) (e event, known bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.unaided >= quantum || b.state == running {
		h.unaided = 0
		h.offers = slices.DeleteFunc(h.offers, func(b *branch) bool { return b.state != offered })
		for _, next := range stack[max(len(stack)-h.count, 0):] {
			h.offer(next)
		}
		h.changed.Broadcast()
	}
	for b.state == running {
		if !h.help(m) {
			h.changed.Wait()
		}
	}
	if b.state == ready {
		if h.ahead--; h.ahead == lookahead/2 {
			h.changed.Broadcast()
		}
	}
	e, known = b.event, b.state == ready || b.state == kept
	b.event, b.state = event{}, taken
	return e, known
}
