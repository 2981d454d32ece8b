package dfa

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// A Thread is one definition that an element may match, and what is left of it.
type Thread struct {
	Declared *retype.Content // the content of the definition
	Content  *retype.Content // the same, or the variant that xsi:type selected
	Rest     *retype.Term    // the union of the partial derivatives
	set      *memberSet      // the interleave for which Rest holds a stand-in, if any
}

// A State is an interned list of threads, which is never empty.
type State struct {
	Accepts bool // the element may end here
	Text    TextMode
	// Annotated says that the element has assertions, or defaults that are IDs or refer to something.
	Annotated bool
	// TooLarge says that a derivative would cost too much. The state then has no edges but the end of a start tag.
	TooLarge bool
	// ManyRequired says that so many attributes are missing that they had better always come in one order.
	ManyRequired bool
	counted      bool // the only thread holds a stand-in: see Register
	edges

	Threads []Thread
}

// edges are the cached ways out of a state.
type edges struct {
	linked      bool
	closed      *State
	text, blank *ValueEdge
	elements    table[ElementEdge]
	attributes  table[ValueEdge]
	concrete    memo.Map[Register, *State]
}

func (m *Automaton) newState(threads []Thread) *State {
	s := &State{Threads: threads, Text: inTag, TooLarge: slices.ContainsFunc(threads, Thread.tooLarge)}
	s.counted = len(threads) == 1 && findCounter(threads[0].Rest, isStandIn) != nil
	if !slices.ContainsFunc(threads, func(t Thread) bool { return t.Rest.HasAttributes() }) {
		s.Accepts = slices.ContainsFunc(threads, func(t Thread) bool { return t.Rest.Nullable() })
		s.Text = m.textMode(s)
		s.Annotated = hasDefaultRoles(s.Content()) || s.HasRules()
	} else if !s.TooLarge {
		s.ManyRequired = requiredAttributes(threads[0].Rest) > mostRequired
	}
	return s
}

// The limits on a thread. No schema that people use comes near them.
const (
	// maxContentSize stops groups that each use the one before twice, which double the work each time.
	maxContentSize = 1 << 20
	// maxCounts stops counters that run side by side over the same names, as in a{0,9999} & a{0,9999}.
	// Every way to share the input between them is a derivative, and merging those is quadratic.
	maxCounts = 1 << 9
)

func (t Thread) tooLarge() bool {
	ways := t.Rest
	if _, most := ways.Bounds(); most == 1 { // an optional choice
		ways = ways.Parts()[0]
	}
	return t.Content.Type.Size() > maxContentSize ||
		ways.HasCounter() && len(ways.Alternatives()) > maxCounts+t.Content.Type.Size()
}

func hasDefaultRoles(c *retype.Content) bool {
	hasRoles := func(d *retype.Default) bool { return d != nil && d.Type != nil && d.Type.Roles()&DefaultRoles != 0 }
	defaultHasRoles := func(a retype.AttributeDecl) bool { return hasRoles(a.Default) }
	return hasRoles(c.Default) || slices.ContainsFunc(c.Attributes, defaultHasRoles)
}

// Content returns the content of the first definition that is still alive.
// Annotations come from XSDs and DTDs, where an element has only one.
func (s *State) Content() *retype.Content { return s.Threads[0].Content }

// HasRules reports whether a definition that is still alive has rules of XSD 1.1 to be checked.
func (s *State) HasRules() bool {
	return slices.ContainsFunc(s.Threads, func(t Thread) bool { return t.Content.Rules.Active() })
}

// Rest returns the union of what is left of each thread of s.
func (m *Automaton) Rest(s *State) *retype.Term {
	rests := lists.Map(s.Threads, func(t Thread) *retype.Term { return t.Rest })
	return m.store.Choice(rests...)
}

// Document returns the state before the root element, or nil if no document fits the type.
func (m *Automaton) Document(start *retype.Content) *State {
	return m.state([]Thread{{Declared: start, Content: start, Rest: m.store.Children(start.Type)}})
}

// Anything returns the state, in a start tag, of an element that may hold anything.
func (m *Automaton) Anything() *State {
	return m.state([]Thread{m.thread(m.anything, m.anything)})
}

func (m *Automaton) thread(declared, content *retype.Content) Thread {
	return Thread{Declared: declared, Content: content, Rest: m.loop(content.Type)}
}
