package eval

import (
	"slices"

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
	spent  int64 // of its budget, which it inherits
	origin int64 // the number of the choice that it is an alternative of
	state  branchState
	event  event // once the state is ready
}

// A search takes the alternatives of a pending value depth first, from left to right.
//
// Its order rests only on the steps that each alternative has cost when it
// chooses or ends. Those do not depend on who ran them, or in what slices.
type search struct {
	stack   []*branch   // the next is last
	queue   [][]*branch // stacks that wait their turn
	choices int         // since the last result
	made    int64       // choices in all
	helpers *helpers    // or nil
}

func newSearch(v value.Value) *search {
	return &search{stack: []*branch{{task: task{focus: outcome{value: v}}}}}
}

func (s *search) isOver() bool { return len(s.stack) == 0 && len(s.queue) == 0 }

// step runs one slice of the next alternative. The event is a result, a stop, or of no interest but for its cost.
func (s *search) step(m *machine) event {
	if len(s.stack) == 0 {
		s.stack, s.queue[0], s.queue = s.queue[0], nil, s.queue[1:]
	}
	last := len(s.stack) - 1
	b := s.stack[last]
	s.stack[last], s.stack = nil, s.stack[:last]
	e := s.helpers.eventOf(m, b, s.stack)
	if b.spent += e.cost; b.spent >= budget && !s.isOver() {
		cost := e.cost
		e.cost = 0
		s.queue = append(s.queue, []*branch{{spent: b.spent - budget, state: kept, event: e}})
		return event{cost: cost}
	}
	if s.isOver() {
		b.spent = 0 // there is nobody to be fair to
	}
	for _, next := range slices.Backward(e.next) {
		if next.spent, next.origin = b.spent, s.made; e.kind == pauseEvent {
			next.origin = -1
		}
		s.stack = append(s.stack, next)
	}
	s.count(e.kind)
	return e
}

func (s *search) count(kind eventKind) {
	if kind == resultEvent {
		s.choices = 0
	}
	if kind != choiceEvent {
		return
	}
	s.made++
	if s.choices++; s.choices >= patience {
		// The other alternatives of the outermost choice go first.
		n := 1
		for n < len(s.stack) && s.stack[n].origin == s.stack[0].origin {
			n++
		}
		if s.queue = append(s.queue, s.stack[:n:n]); n < len(s.stack) {
			s.queue = append(s.queue, s.stack[n:])
		}
		s.stack, s.choices = nil, 0
	}
}

// results yields the values that v comes to, and then a stop if there is one.
func (m *machine) results(v value.Value, jobs int, yield func(value.Value) bool) {
	if !m.program.chooses {
		if v = m.finish(v); v != fail {
			yield(v)
		}
		return
	}
	s := newSearch(v)
	if jobs > 1 {
		s.helpers = startHelpers(m.session, jobs-1)
		defer s.helpers.dismiss()
	}
	for !s.isOver() {
		if err := m.ctx.Err(); err != nil {
			yield(halt(err))
			return
		}
		if e := s.step(m); e.kind == stopEvent {
			yield(e.result)
			return
		} else if e.kind == resultEvent && !yield(e.result) {
			return
		}
	}
}

// first returns the first value that v comes to, a stop, or fail.
func (m *machine) first(v value.Value) value.Value {
	found := fail
	m.results(v, 1, func(result value.Value) bool {
		found = result
		return false
	})
	return found
}

// maxNesting bounds collections within collections, each of which takes some of Go's stack.
const maxNesting = 10_000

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
			return halt(diag.New(diag.Undecided, codeRecursionLimit, at.Location(), "collect is nested more than %d deep", maxNesting))
		}
		for !s.isOver() {
			if m.fuel <= 0 {
				return later(work)
			}
			e := s.step(m)
			if m.fuel -= e.cost; e.kind == stopEvent {
				return e.result
			} else if e.kind == resultEvent {
				all.Add(e.result)
			}
		}
		return all.Value()
	}
	return later(work)
}
