package eval

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/value"
)

// Choices are evaluated by pull-tabbing (Alqaddoumi, Antoy, Fischer and Reck): a choice is pulled up over the
// operations that wait for it, until it is at the root and each alternative is a task of its own.
// Pulling a choice twice could combine different alternatives of it in one result. So each task carries a
// fingerprint of how it has decided the choices of variables, which keeps call-time choice.

// A task is one alternative of the whole program: a node of the graph, the
// nodes above it that wait for its value, and the choices that led there.
type task struct {
	focus       outcome
	spine       *spine
	fingerprint *fingerprint
	choices     int   // made or consulted on the way here
	cost        int64 // the steps on the way here, whoever ran them
}

// A spine is the path from the focus up to the root. It is never changed.
type spine struct {
	operation *operation // or else
	shared    *shared
	choices   int // of the task when it went below a shared node
	cost      int64
	length    int
	above     *spine
}

// An event is how a slice of a task ended: in a result, a stop or fail, or else in the tasks that go on from it.
type event struct {
	result value.Value // fail, if there is none
	next   []*branch
	chose  bool // next are the alternatives of a choice, and not the same task after a pause
	cost   int64
}

// advance runs t until something happens, or for about one quantum. It is a
// function of t alone, so any goroutine may run it, at any time.
func (t task) advance(m *machine) event {
	start := t.cost
	e := t.walk(m)
	e.cost = t.cost - start
	return e
}

// walk moves the focus down to what must be evaluated next, and up again with each plain value.
func (t *task) walk(m *machine) event {
	for limit, moves := t.cost+quantum, 0; t.cost < limit && moves < quantum; moves++ {
		switch p := t.focus.value.Pending().(type) {
		case *thunk:
			v, cost := p.force(m)
			t.focus, t.cost = outcome{value: v, from: p}, t.cost+cost
		case *operation:
			t.descend(spine{operation: p}, p.operand)
		case *shared:
			if settled := p.settled.Load(); settled != nil {
				t.focus, t.cost = *settled, t.cost+settled.cost
			} else {
				t.descend(spine{shared: p, choices: t.choices, cost: t.cost}, p.source)
			}
		case *use:
			t.focus, t.choices = t.fingerprint.decided(p.id), t.choices+1
		case *choice:
			if t.cost > m.maxCalls {
				return event{result: m.endless()}
			}
			return t.pullTab(p)
		default:
			if t.spine == nil || ends(t.focus.value) {
				return event{result: t.focus.value}
			}
			t.ascend()
		}
	}
	if t.spine != nil && t.spine.length > m.maxWaiting {
		return event{result: m.tooDeep()}
	}
	if t.cost > m.maxCalls {
		return event{result: m.endless()}
	}
	return event{result: fail, next: []*branch{{task: *t}}}
}

func (t *task) descend(s spine, to value.Value) {
	s.above = t.spine
	if s.above != nil {
		s.length = s.above.length + 1
	}
	t.spine, t.focus = &s, outcome{value: to}
}

// ascend hands a plain value to the node above it. A shared node under which the task met no choice has that
// value for every task, and is settled. Otherwise the value holds only for this task, and goes into its fingerprint.
func (t *task) ascend() {
	s := t.spine
	t.spine = s.above
	switch {
	case s.operation != nil:
		t.focus = outcome{value: value.Defer(s.operation.apply(t.focus))}
	case t.choices == s.choices:
		s.shared.settled.CompareAndSwap(nil, &outcome{t.focus.value, t.focus.from, t.cost - s.cost})
	case s.shared.id != 0:
		t.fingerprint = t.fingerprint.with(s.shared.id, t.focus)
	}
}

// pullTab lifts a choice over the operations that wait for it: f(a ? b) becomes
// f(a) ? f(b), level by level up to the root. Only the spine is split, and all
// that hangs off it stays shared. The spine never changes, so its copies are
// the spine itself, and the steps for all levels together cost nothing.
func (t *task) pullTab(c *choice) event {
	t.cost++
	next := lists.Map(c.alternatives, func(alternative value.Value) *branch {
		return &branch{task: task{outcome{value: alternative}, t.spine, t.fingerprint, t.choices + 1, t.cost}}
	})
	return event{result: fail, next: next, chose: true}
}
