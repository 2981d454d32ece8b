package eval

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/value"
)

const (
	// budget is the steps after which an alternative goes to the back of the queue.
	budget = 1 << 20
	// patience is the choices without a result after which the whole search under
	// way does. Otherwise an endless tree of short alternatives would starve the rest.
	patience = 1 << 18
)

// A branch is a task in a search.
type branch struct {
	task
	spent    int64  // of its budget, which it inherits
	origin   int64  // the number of the choice that it is an alternative of, or -1
	event    *event // of its slice, if that has been run already
	requeued bool   // the search itself ran it, and found its budget spent

	claim  sync.Mutex  // held by a helper while it looks at the branch, and by the search for good
	wanted atomic.Bool // the search has come to it
}

// A search takes the alternatives of a pending value depth first, from left to right.
//
// Its order rests only on the steps that each alternative has cost when it
// chooses or ends. Those do not depend on who ran them, or in what slices.
type search struct {
	stack   []*branch    // the next is last
	queue   [][]*branch  // stacks that wait their turn
	choices int          // since the last result
	made    int64        // choices in all
	helpers *speculation // or nil
}

func newSearch(v value.Value) *search {
	return &search{stack: []*branch{{task: task{focus: outcome{value: v}}}}}
}

func (s *search) isOver() bool { return len(s.stack) == 0 && len(s.queue) == 0 }

// step runs one slice of the next alternative. It returns its cost, and a result, a stop or fail.
func (s *search) step(m *machine) (_ value.Value, cost int64) {
	if len(s.stack) == 0 {
		s.stack, s.queue[0], s.queue = s.queue[0], nil, s.queue[1:]
	}
	last := len(s.stack) - 1
	b := s.stack[last]
	s.stack[last], s.stack = nil, s.stack[:last]
	e := s.helpers.eventOf(m, b, s.stack)
	b.spent += e.cost
	if s.isOver() {
		b.spent = 0 // there is nobody to be fair to
	}
	if b.spent >= budget {
		paid := &event{e.result, e.next, e.chose, 0}
		s.queue = append(s.queue, []*branch{{spent: b.spent - budget, event: paid, requeued: true}})
		return fail, e.cost
	}
	for _, next := range slices.Backward(e.next) {
		next.spent, next.origin = b.spent, -1
		if e.chose {
			next.origin = s.made
		}
		s.stack = append(s.stack, next)
	}
	if e.chose {
		s.countChoice()
	} else if e.result != fail {
		s.choices = 0
	}
	return e.result, e.cost
}

// countChoice sends the stack to the back of the queue when patience runs out.
// The other alternatives of its outermost choice go first.
func (s *search) countChoice() {
	s.made++
	s.choices++
	if s.choices < patience {
		return
	}
	n := 1
	for n < len(s.stack) && s.stack[n].origin == s.stack[0].origin {
		n++
	}
	s.queue = append(s.queue, s.stack[:n:n])
	if n < len(s.stack) {
		s.queue = append(s.queue, s.stack[n:])
	}
	s.stack, s.choices = nil, 0
}

// results yields the plain values that v comes to, and then the error of a stop if there is one.
func (m *machine) results(v value.Value, jobs int) iter.Seq2[value.Value, error] {
	return func(yield func(value.Value, error) bool) {
		offer := func(v value.Value) (more bool) {
			if s, stopped := v.Pending().(*stop); stopped {
				yield(value.Value{}, s.err)
				return false
			}
			return v == fail || yield(v, nil)
		}
		if !m.program.chooses {
			offer(m.finish(v))
			return
		}
		s := newSearch(v)
		if jobs > 1 {
			s.helpers = speculate(m.session, jobs-1)
			defer s.helpers.end()
		}
		for more := true; more && !s.isOver(); {
			if err := m.ctx.Err(); err != nil {
				v = halt(err)
			} else {
				v, _ = s.step(m)
			}
			more = offer(v)
		}
	}
}

// collect returns all the results of v in one sequence. No variable in v may
// depend on a choice outside it. A long search comes in several thunks, so that it starves nobody.
func collect(v value.Value, at diag.Place) value.Value {
	s := newSearch(v)
	var all value.Builder
	var work func(*machine) value.Value
	work = func(m *machine) value.Value {
		m.nesting++
		defer func() { m.nesting-- }()
		if m.nesting > maxNesting {
			return halt(overLimit(at, "recursion-limit", "collect is nested more than %d deep", maxNesting))
		}
		for !s.isOver() {
			if m.fuel <= 0 {
				return later(work)
			}
			v, cost := s.step(m)
			m.fuel -= cost
			if !v.IsPending() {
				all.Add(v)
			} else if v != fail {
				return v
			}
		}
		return all.Value()
	}
	return later(work)
}
