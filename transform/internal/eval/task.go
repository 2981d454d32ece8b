package eval

import "github.com/xre/xre/transform/internal/value"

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

// An event is how a slice of a task ended.
type event struct {
	kind   eventKind
	cost   int64
	result value.Value // of a resultEvent; for a stopEvent, the stop
	next   []*branch
}

type eventKind uint8

const (
	pauseEvent eventKind = iota // next is the same task
	choiceEvent
	resultEvent
	failEvent
	stopEvent
)

// advance runs t until something happens, or for about one quantum. It is a
// function of t alone, so any goroutine may run it, at any time.
func (t task) advance(m *machine) event {
	start := t.cost
	e := t.walk(m)
	e.cost = t.cost - start
	return e
}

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
				return event{kind: stopEvent, result: m.endless()}
			}
			return t.pullTab(p)
		case *failure:
			return event{kind: failEvent}
		case *stop:
			return event{kind: stopEvent, result: t.focus.value}
		default:
			if t.spine == nil {
				return event{kind: resultEvent, result: t.focus.value}
			}
			t.ascend()
		}
	}
	if t.spine != nil && t.spine.length > m.maxWaiting {
		return event{kind: stopEvent, result: m.tooDeep()}
	}
	if t.cost > m.maxCalls {
		return event{kind: stopEvent, result: m.endless()}
	}
	return event{kind: pauseEvent, next: []*branch{{task: *t}}}
}

func (t *task) descend(s spine, to value.Value) {
	if s.above = t.spine; s.above != nil {
		s.length = s.above.length + 1
	}
	t.spine, t.focus = &s, outcome{value: to}
}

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
	e := event{kind: choiceEvent, next: make([]*branch, len(c.alternatives))}
	for i, alternative := range c.alternatives {
		e.next[i] = &branch{task: task{outcome{value: alternative}, t.spine, t.fingerprint, t.choices + 1, t.cost}}
	}
	return e
}
