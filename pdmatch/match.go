package pdmatch

import (
	"github.com/xre/xre/pdmatch/internal/bind"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Value is what patterns are matched against: a set of attributes and a
// sequence of items. A single item is a value too.
type Value[V any] interface {
	// Attributes returns the attributes, as a sequence of items of their own.
	Attributes() V
	// Next returns the first item from an offset on, and the offset after it. The first offset is 0.
	Next(offset int) (item V, next int, ok bool)

	// Kind tells whether an item is an Element, an Attribute or a Text.
	Kind() xmlbridge.Kind
	// Name returns the name of an element or attribute.
	Name() xmlbridge.Name
	// XSIType returns the type that an element names in xsi:type, or the zero Name.
	XSIType() xmlbridge.Name
	// Content returns what an element or attribute holds, with no two texts adjacent.
	Content() V
	// Text returns the characters of a text.
	Text() []byte
	// Context returns the prefixes that are in scope at a text.
	Context() datatype.Context
}

// MatchWork counts what a matcher has done.
type MatchWork struct {
	Items       int // attributes, elements and texts read, at one table look-up each
	TextTests   int // texts tried against a text type
	States      int // built
	Transitions int // built
}

// A Matcher runs the automaton of some clauses, and builds its tables as values
// need them. It is for one goroutine; many may share the [Clauses].
type Matcher[V Value[V]] struct {
	clauses  *Clauses
	table    *bind.Table
	start    *bind.State
	patterns []*bind.Node
	work     MatchWork

	serial int // of the match that the log describes
	steps  []matchStep
	traces []matchTrace[V]
	binder binder[V]
}

// A matchStep is one transition that was taken, or a run of the same steady one.
type matchStep struct {
	transition *bind.Transition
	from, to   int
	before     int32 // the step before it in the same value, or -1
	inner      int32 // the trace of the item's content, if the transition looks inside
	attribute  bool
}

// A matchTrace is the end of a run over one value.
type matchTrace[V any] struct {
	value V
	matchCursor
}

// A matchCursor is how far a run has come.
type matchCursor struct {
	state        *bind.State
	last         int32 // step
	offset       int   // at which reading stopped
	inAttributes bool  // whether that offset is among the attributes
}

// NewMatcher returns a matcher for some clauses, which must not change afterwards.
func NewMatcher[V Value[V]](c *Clauses) *Matcher[V] {
	m := &Matcher[V]{clauses: c, table: bind.NewTable(c.Store)}
	m.start, m.patterns = c.start(m.table)
	return m
}

// Work returns what m has done so far.
func (m *Matcher[V]) Work() MatchWork {
	w := m.work
	w.States, w.Transitions = m.table.States, m.table.Transitions
	return w
}

// A Match says which clauses match a value.
type Match[V Value[V]] struct {
	// Clauses are their indexes, in order. Those after an unguarded one may be left out. Do not change it.
	Clauses []int

	matcher *Matcher[V]
	value   V
	serial  int
}

// Match reads v once, in time that is linear in what it reads, however many clauses there are.
func (m *Matcher[V]) Match(v V) Match[V] {
	if m.table.Flushed() {
		m.start, m.patterns = m.clauses.start(m.table)
	}
	m.serial++
	m.steps, m.traces = m.steps[:0], m.traces[:0]
	return Match[V]{m.run(m.start, v).Result.Entries, m, v, m.serial}
}

// MayMatch reports whether a clause could match a value that begins with an element of this name.
func (m *Matcher[V]) MayMatch(name xmlbridge.Name) bool { return m.start.MayBeginWith(name) }

// run reads v until it ends or the outcome is settled, and appends its trace.
func (m *Matcher[V]) run(s *bind.State, v V) *bind.State {
	t := matchCursor{state: s, last: -1, inAttributes: true}
	if !s.Settled && m.read(&t, v.Attributes()) {
		if closed := t.state.Close(); closed != nil {
			m.take(&t, matchStep{transition: closed})
		}
		t.offset, t.inAttributes = 0, false
		if !t.state.Settled {
			m.read(&t, v)
		}
	}
	// Filled in place: copying a literal would stall on the stores that built it.
	m.traces = append(m.traces, matchTrace[V]{})
	end := &m.traces[len(m.traces)-1]
	end.value, end.matchCursor = v, t
	return t.state
}

// read takes a step for each item of a sequence, and reports whether it came to the end.
func (m *Matcher[V]) read(t *matchCursor, items V) bool {
	for !t.state.Settled {
		item, next, ok := items.Next(t.offset)
		if !ok {
			return true
		}
		tr := m.transition(t.state, item)
		inner := int32(len(m.traces) - 1)
		m.take(t, matchStep{transition: tr, from: t.offset, to: next, inner: inner, attribute: t.inAttributes})
		t.offset = next
	}
	return false
}

func (m *Matcher[V]) take(t *matchCursor, step matchStep) {
	t.state = step.transition.To
	if step.transition.Steady && t.last >= 0 && m.steps[t.last].transition == step.transition {
		m.steps[t.last].to = step.to
		return
	}
	step.before, t.last = t.last, int32(len(m.steps))
	m.steps = append(m.steps, step)
}

// transition classifies an item. If the transition looks inside it, the last trace is that of its content.
func (m *Matcher[V]) transition(s *bind.State, item V) *bind.Transition {
	m.work.Items++
	kind := item.Kind()
	if kind == xmlbridge.Text {
		probe := s.Text()
		var context datatype.Context
		if probe.NeedsContext {
			context = item.Context()
		}
		tr, tests := probe.Next(item.Text(), context)
		m.work.TextTests += tests
		return tr
	}
	probe := s.Named(kind, item.Name())
	if probe.Typed {
		probe = probe.WithType(item.XSIType())
	}
	if probe.Content.Settled {
		if tr := probe.Next(probe.Content.Result); !tr.Looks {
			return tr
		}
	}
	steps, traces := len(m.steps), len(m.traces)
	tr := probe.Next(m.run(probe.Content, item.Content()).Result)
	if !tr.Looks {
		m.steps, m.traces = m.steps[:steps], m.traces[:traces]
	}
	return tr
}
