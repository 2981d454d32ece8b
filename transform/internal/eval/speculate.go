package eval

import (
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// maxAhead bounds the slices that have been run before their turn, and so the memory that their events hold.
	maxAhead = 1 << 14
	// maxOffered bounds the branches that are copied for a helper.
	maxOffered = 64
)

// A speculation runs the slices of alternatives before the search comes to them. A slice is a function of its
// task alone, and the search takes the events in its own order, so this changes nothing but the time.
type speculation struct {
	offers  chan []*branch // tops of the search's stack, for idle helpers
	ahead   atomic.Int32
	ended   atomic.Bool
	running sync.WaitGroup
	unaided int64 // the search's steps since it last made an offer
}

func speculate(s *session, helpers int) *speculation {
	p := &speculation{offers: make(chan []*branch)}
	for range helpers {
		p.running.Go(func() {
			m := s.machine()
			defer m.release()
			for stack := range p.offers {
				p.explore(m, stack)
			}
		})
	}
	return p
}

func (p *speculation) end() {
	p.ended.Store(true)
	close(p.offers)
	p.running.Wait()
}

// explore goes depth first, as the search will. It passes over what the search or another helper is at.
func (p *speculation) explore(m *machine, stack []*branch) {
	for len(stack) > 0 && p.ahead.Load() < maxAhead && !p.ended.Load() {
		b := stack[len(stack)-1]
		stack = slices.Delete(stack, len(stack)-1, len(stack))
		if !b.claim.TryLock() {
			continue
		}
		if b.event == nil {
			b.event, b.task = new(b.advance(m)), task{}
			p.ahead.Add(1)
		}
		if !b.wanted.Load() { // or the search would only follow this helper, and wait for each slice
			stack = append(stack, b.event.next...)
			slices.Reverse(stack[len(stack)-len(b.event.next):])
		}
		b.claim.Unlock()
	}
}

// eventOf returns the event of the branch whose turn it is. The speculation may be nil.
// It offers the rest of the stack only now and then, since short slices are not worth handing over.
func (p *speculation) eventOf(m *machine, b *branch, stack []*branch) event {
	if p != nil {
		b.wanted.Store(true)
		b.claim.Lock()
		if b.event != nil && !b.requeued {
			p.ahead.Add(-1)
		}
		if p.unaided >= quantum {
			p.unaided = 0
			select {
			case p.offers <- slices.Clone(stack[max(len(stack)-maxOffered, 0):]):
			default:
			}
		}
	}
	if e := b.event; e != nil {
		b.event = nil // or a helper's stack would keep all that came of it
		return *e
	}
	e := b.advance(m)
	if p != nil {
		p.unaided += e.cost
	}
	return e
}
