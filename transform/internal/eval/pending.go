package eval

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/value"
)

// Evaluation is strict and direct, and gives a plain value wherever it can.
// Where it cannot, because of a choice, a failure or a call that is put off,
// it gives a pending value: a graph of the nodes below. An operation that must
// look inside a pending operand becomes a node over it, and all else goes on.
// So a program without choices builds no graph, but for very deep recursion.

// A stop ends the whole run.
type stop struct {
	value.Deferred
	err error
}

func halt(err error) value.Value { return value.Defer(&stop{err: err}) }

type failure struct{ value.Deferred }

// fail has no result.
var fail = value.Defer(&failure{})

// A choice has the results of each alternative, which is pending.
type choice struct {
	value.Deferred
	alternatives []value.Value
}

func choose(alternatives ...value.Value) value.Value {
	return value.Defer(&choice{alternatives: alternatives})
}

// A thunk is a stretch of evaluation. It runs once, however many results need it.
type thunk struct {
	value.Deferred
	once   sync.Once
	work   func(*machine) value.Value
	result value.Value
	cost   int64
}

// An operation waits for the value of its operand.
type operation struct {
	value.Deferred
	operand value.Value
	then    func(*machine, value.Value) value.Value

	mu      sync.Mutex
	applied map[*thunk]*thunk // by the thunk that gave the operand's value
}

// A shared is a pending value that many alternatives need. If it is the value
// of a variable it has an identifier, under which each alternative notes in its
// fingerprint what it came to. If no choice was met in it, the first to finish settles it for all.
type shared struct {
	value.Deferred
	id      choiceID
	source  value.Value
	settled atomic.Pointer[outcome]
}

// A use is a variable whose value depends on a choice. Call-time choice is
// this: every use in one result reads the same entry of the fingerprint.
type use struct {
	value.Deferred
	id choiceID
}

// An outcome is a plain value that a pending one came to.
type outcome struct {
	value value.Value
	from  *thunk // tells one way of coming to it from another
	cost  int64
}

// force runs t with a fresh allowance of steps, so that what it costs is the same whoever runs it.
func (t *thunk) force(m *machine) (value.Value, int64) {
	t.once.Do(func() {
		fuel, depth := m.fuel, m.depth
		m.fuel, m.depth = quantum, 0
		t.result, t.work = t.work(m), nil
		t.cost = quantum - m.fuel
		m.fuel, m.depth = fuel, depth
	})
	return t.result, t.cost
}

// maxApplied bounds what one operation remembers, so that streaming a million results does not keep them.
const maxApplied = 1 << 10

// apply returns the operation on one value of its operand. Alternatives that
// differ only in other choices come with the same value, and share the work.
func (o *operation) apply(operand outcome) *thunk {
	o.mu.Lock()
	defer o.mu.Unlock()
	t := o.applied[operand.from]
	if t == nil {
		t = &thunk{work: func(m *machine) value.Value { return o.then(m, operand.value) }}
		if o.applied == nil {
			o.applied = map[*thunk]*thunk{}
		}
		if len(o.applied) < maxApplied {
			o.applied[operand.from] = t
		}
	}
	return t
}

// ends reports whether v has no result, whatever is done with it.
func ends(v value.Value) bool {
	switch v.Pending().(type) {
	case *stop, *failure:
		return true
	}
	return false
}

func later(work func(*machine) value.Value) value.Value { return value.Defer(&thunk{work: work}) }

// delay returns code that has not been run yet, over a copy of its frame.
func delay(c code, f frame) value.Value {
	f = f.clone()
	return later(func(m *machine) value.Value { return m.run(c, f) })
}

// share is for work that follows a pending operand. It is done when that has a
// value, as strict evaluation demands, but only once for all of its values.
func (m *machine) share(work value.Value) value.Value {
	if !m.program.chooses {
		return work
	}
	return value.Defer(&shared{source: work})
}

// shareAll returns the operands after a pending one, unless that has no result.
func (m *machine) shareAll(pending value.Value, operands []code, f frame) []value.Value {
	if ends(pending) {
		return nil
	}
	return lists.Map(operands, func(c code) value.Value { return m.share(delay(c, f)) })
}

// after returns the results of then for each result of a pending value.
func after(v value.Value, then func(*machine, value.Value) value.Value) value.Value {
	if ends(v) {
		return v
	}
	return value.Defer(&operation{operand: v, then: then})
}

// A sequel is code that takes a value.
type sequel func(m *machine, f frame, v value.Value) value.Value

// resume is after for a sequel, which gets a copy of the frame for each result.
func resume(v value.Value, f frame, then sequel) value.Value {
	if ends(v) {
		return v
	}
	f = f.clone()
	return after(v, func(m *machine, v value.Value) value.Value {
		return m.run(func(m *machine, f frame) value.Value { return then(m, f, v) }, m.own(f))
	})
}

// own returns a saved frame for one run of the code that it was saved for.
func (m *machine) own(f frame) frame {
	if m.program.chooses {
		return f.clone()
	}
	return f
}

// afterAll is after for several values, of which any may be pending.
// The choices of the earlier ones vary more slowly.
func afterAll(m *machine, parts []value.Value, then func(*machine, []value.Value) value.Value) value.Value {
	type known struct {
		value  value.Value
		index  int
		before *known
	}
	var from func(m *machine, i int, values *known) value.Value
	from = func(m *machine, i int, values *known) value.Value {
		for ; i < len(parts); i++ {
			if at := i; parts[i].IsPending() {
				goOn := func(m *machine, v value.Value) value.Value { return from(m, at+1, &known{v, at, values}) }
				return after(parts[i], goOn)
			}
		}
		all := slices.Clone(parts)
		for ; values != nil; values = values.before {
			all[values.index] = values.value
		}
		return then(m, all)
	}
	return from(m, 0, nil)
}

// undecided reports whether v is pending, and is not just a variable that has been decided.
func undecided(v value.Value) bool {
	_, isUse := v.Pending().(*use)
	return v.IsPending() && !isUse
}

// bindAll is afterAll for values that become variables. Their choices are made first, but body runs only once,
// with a use in place of each. In `let x = 1 ? 2 in (x, f(), x)`, f is called once, and both uses agree.
func bindAll(m *machine, parts []value.Value, body func(*machine, []value.Value) value.Value) value.Value {
	if !m.program.chooses {
		return afterAll(m, parts, body)
	}
	variables := make([]value.Value, len(parts))
	for i, p := range parts {
		if ends(p) && !slices.ContainsFunc(parts[:i], undecided) {
			return p
		}
		if undecided(p) {
			variables[i] = value.Defer(&shared{id: choiceID(m.lastChoice.Add(1)), source: p})
		}
	}
	once := value.Defer(&shared{source: later(func(m *machine) value.Value {
		values := slices.Clone(parts)
		for i, v := range variables {
			if s, ok := v.Pending().(*shared); ok {
				values[i] = s.variable()
			}
		}
		return body(m, values)
	})})
	return afterAll(m, variables, func(*machine, []value.Value) value.Value { return once })
}

func (s *shared) variable() value.Value {
	if settled := s.settled.Load(); settled != nil {
		return settled.value
	}
	return value.Defer(&use{id: s.id})
}

// finish works off a pending value in a program without choices. Its stack is on the heap.
func (m *machine) finish(v value.Value) value.Value {
	var waiting []*operation
	for resumed := int64(0); !ends(v); {
		switch p := v.Pending().(type) {
		case *thunk:
			resumed++
			if resumed > m.maxCalls {
				return m.endless()
			}
			v = p.work(m)
			p.work = nil
		case *operation:
			if len(waiting) > m.maxWaiting {
				return m.tooDeep()
			}
			waiting, v, p.operand = append(waiting, p), p.operand, value.Value{}
		default:
			n := len(waiting) - 1
			if n < 0 {
				return v
			}
			o := waiting[n]
			waiting[n], waiting = nil, waiting[:n]
			v = o.then(m, v)
		}
	}
	return v
}
