package eval

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A code is a compiled expression. One in tail position may leave a call for [machine.run] to make.
type code func(m *machine, f frame) value.Value

// A frame holds the variables of one call.
type frame struct {
	slots []value.Value
	// at is the node of the input that was last matched, for messages.
	at xmlbridge.NodeID
	// shared counts the calls on the way here that were made once for all values of an argument.
	shared int32
}

func (f frame) clone() frame { return f.with(slices.Clone(f.slots)) }

// with returns f with other variables.
func (f frame) with(slots []value.Value) frame { return frame{slots, f.at, f.shared} }

// A function is a compiled function.
type function struct {
	size int // of its frame
	body code
}

// A session is one run of a program over one document. Its goroutines share it.
type session struct {
	ctx     context.Context
	program *Program
	options Options
	doc     *value.Document
	params  []value.Value

	maxWaiting, maxHeight int
	maxCalls              int64 // in one loop; see endless.go
	grain                 Grain
	lastChoice            atomic.Uint64

	unfinished sync.Map // its keys stop what pull has begun

	mu   sync.Mutex
	work *Work
}

// A machine is the state of evaluation that belongs to one goroutine.
type machine struct {
	*session
	*tables
	ctx   context.Context // the session's, unless the machine works ahead
	alone bool            // it gives no work to others
	edits value.Edits     // room for those that it makes ahead

	stack  []value.Value // frames and operands; see push
	top    int
	call   tailCall
	prefix []value.Value // what stands in front of the result of that call

	fuel    int64 // steps until a pause
	steps   int64
	depth   int // of calls on Go's stack
	nesting int // of collections on Go's stack
}

// tables are what a machine learns that holds for every document.
type tables struct {
	policy   pdmatch.Policy
	matchers []*matcher // by the number of a set of clauses
	names    int        // at most so many have been met in pieces of documents
}

func (s *session) newTables() *tables {
	return &tables{policy: s.options.Policy, matchers: make([]*matcher, s.program.clauseSets)}
}

type tailCall struct {
	function *function
	frame    frame // its first slots
}

const (
	// quantum is the steps that run between two looks at the other alternatives, or at the context.
	quantum = 1 << 12
	// maxDepth is the calls that may be on Go's stack. Deeper ones are put off, and wait on the heap.
	maxDepth = 500
)

func (s *session) machine() *machine {
	t, _ := s.program.tables.Get().(*tables)
	if t == nil || t.policy != s.options.Policy {
		t = s.newTables()
	}
	return &machine{session: s, tables: t, ctx: s.ctx, fuel: quantum}
}

// release adds what m has done to the session's account, and lets another run use its tables.
func (m *machine) release() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.work.Steps += m.steps
	for _, matcher := range m.matchers {
		if matcher != nil {
			matcher.account(m.work)
		}
	}
	m.program.tables.Put(m.tables)
}

// push returns n empty values, which are good until top is set back. When the
// stack is full a new one is begun, and what is in use stays in the old one.
func (m *machine) push(n int) []value.Value {
	if m.top+n > len(m.stack) {
		m.stack = make([]value.Value, 2*(m.top+n)+64)
	}
	values := m.stack[m.top : m.top+n : m.top+n]
	m.top += n
	clear(values)
	return values
}

// step counts a step, and reports whether evaluation must pause first.
func (m *machine) step() (pause bool) {
	if m.fuel <= 0 {
		if m.program.chooses || m.ctx.Err() != nil {
			return true
		}
		m.fuel = quantum
	}
	m.fuel--
	m.steps++
	return false
}

// pause returns code that is to run later.
func (m *machine) pause(c code, f frame) value.Value {
	if err := m.ctx.Err(); err != nil {
		return halt(err)
	}
	return delay(c, f)
}

// run runs code and the calls that it leaves. A function whose result ends in a call,
// as in "entry[n], entries(rest)", is a loop here, and its results are gathered as they come.
func (m *machine) run(c code, f frame) value.Value {
	top, prefixes := m.top, len(m.prefix)
	m.depth++
	v := c(m, f)
	if m.call.function != nil || len(m.prefix) > prefixes {
		v = m.loop(v, top, prefixes)
	}
	m.depth--
	m.top = top
	return v
}

// loop is a trampoline. It makes the calls that are left in m.call, and gathers what stands in front of each.
func (m *machine) loop(v value.Value, top, prefixes int) value.Value {
	var front value.Builder
	for calls := int64(0); ; calls++ {
		for _, part := range m.prefix[prefixes:] {
			front.Add(part)
		}
		m.prefix = m.prefix[:prefixes]
		call := m.call
		m.call.function = nil
		if call.function == nil {
			break
		}
		if calls > m.maxCalls {
			return m.endless()
		}
		v = m.enter(call, top)
	}
	if !v.IsPending() {
		return front.With(v)
	}
	if done := front.Value(); done != (value.Value{}) {
		return after(v, func(_ *machine, v value.Value) value.Value { return value.Concat(done, v) })
	}
	return v
}

// enter runs a function's body in a frame at the given top of the stack.
func (m *machine) enter(call tailCall, top int) value.Value {
	size, given := call.function.size, len(call.frame.slots)
	m.top = top + size
	if m.top > len(m.stack) {
		m.stack = make([]value.Value, 2*m.top+64)
	}
	f := call.frame.with(m.stack[top:m.top:m.top])
	copy(f.slots, call.frame.slots)
	clear(f.slots[given:])
	if m.depth > maxDepth || m.step() {
		return m.pause(func(m *machine, f frame) value.Value {
			m.step()
			return call.function.body(m, f)
		}, f)
	}
	return call.function.body(m, f)
}

// invoke calls a function with the first slots of its frame.
func (m *machine) invoke(fn *function, f frame) value.Value {
	m.call = tailCall{fn, f}
	return m.run(func(*machine, frame) value.Value { return value.Value{} }, f)
}

// errorAt returns an error at a position in the input, if there is one, with a note at the expression.
func (m *machine) errorAt(position xmlbridge.NodeID, expr diag.Place, code diag.Code, text string) *diag.Diagnostic {
	if position == 0 {
		return expr.Errorf(code, "%s", text)
	}
	return m.doc.Place(position).Errorf(code, "%s", text).WithNote(expr.Position(), "the program stopped here")
}

// cannotRun returns an error that is no verdict on the document, since the run could not be made as asked.
func cannotRun(at diag.Place, code diag.Code, format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Unchecked, code, at.Location(), format, args...)
}
