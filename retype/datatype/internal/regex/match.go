package regex

import (
	"sync"
	"sync/atomic"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/byteset"
)

// maxCacheWords bounds a matcher's states and derivatives to about 4 MB.
// A full cache is dropped and rebuilt as the input demands.
const maxCacheWords = 1 << 19

// A Matcher is the lazy DFA of an expression. It is safe for concurrent use,
// and takes a lock only to add a transition.
type Matcher struct {
	expr  *Expr
	start atomic.Pointer[state]

	// These are set before start is.
	alphabet *alphabet
	ascii    *[utf8.RuneSelf]uint8 // classes are numbered by first character, so these fit
	pages    *pages

	mu      sync.Mutex
	builder *Builder
	states  map[*Expr]*state
	limit   int // of builder.size
}

type state struct {
	next    []atomic.Pointer[state]     // by class; nil until needed
	leaving atomic.Pointer[byteset.Set] // see Matcher.stay
	expr    *Expr
	accepts bool
	settled bool // no further input changes the answer
}

// NewMatcher returns a matcher for e. It does no work until it is used.
func NewMatcher(e *Expr) *Matcher { return &Matcher{expr: e} }

// Expr returns the expression that m matches.
func (m *Matcher) Expr() *Expr { return m.expr }

// Match reports whether the whole of the UTF-8 text matches.
func (m *Matcher) Match(text []byte) bool { return m.run(nil, text).accepts }

// run returns the state after a text. A nil state is the start.
func (m *Matcher) run(s *state, text []byte) *state {
	if s == nil {
		s = m.start.Load()
		if s == nil {
			s = m.prepare()
		}
	}
	ascii, stayed := m.ascii, 0
	for i := 0; i < len(text); {
		var class int32
		if c := text[i]; c < utf8.RuneSelf {
			class = int32(ascii[c])
			i++
		} else {
			c, n := utf8.DecodeRune(text[i:])
			class = m.pages.class(m.alphabet, c)
			i += n
		}
		next := s.next[class].Load()
		if next == s {
			stayed++
			if stayed >= longStay && len(text)-i >= longStay*2 {
				i, stayed = i+m.stay(s, text[i:]), 0
			}
			continue
		}
		if next == nil {
			if s.settled {
				break
			}
			next = m.step(s, class)
		}
		s, stayed = next, 0
	}
	return s
}

// A Cursor matches a text that arrives in chunks of whole characters.
type Cursor struct {
	matcher *Matcher
	state   *state
}

// Cursor returns a cursor that has read nothing.
func (m *Matcher) Cursor() *Cursor { return &Cursor{m, m.run(nil, nil)} }

// Add reads the next chunk.
func (c *Cursor) Add(chunk []byte) { c.state = c.matcher.run(c.state, chunk) }

// Accepts reports whether the text so far matches.
func (c *Cursor) Accepts() bool { return c.state.accepts }

// Failed reports that nothing can make the text match.
func (c *Cursor) Failed() bool { return c.state.settled && !c.state.accepts }

func (m *Matcher) prepare() *state {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.alphabet == nil {
		m.alphabet = newAlphabet(m.expr)
		m.ascii, m.pages = new([utf8.RuneSelf]uint8), new(pages)
		for c := range m.ascii {
			m.ascii[c] = uint8(m.alphabet.class(rune(c)))
		}
		m.reset()
	}
	return m.start.Load()
}

func (m *Matcher) reset() {
	m.builder, m.states = NewBuilder(), map[*Expr]*state{}
	m.start.Store(m.state(m.builder.Adopt(m.expr)))
	m.limit = m.builder.size + maxCacheWords
}

func (m *Matcher) step(from *state, class int32) *state {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.builder.size > m.limit {
		m.reset()
	}
	if m.states[from.expr] != from { // it is from a cache that was dropped
		from = m.state(m.builder.Adopt(from.expr))
	}
	to := m.state(m.builder.derive(from.expr, m.alphabet.classes[class][0].Lo))
	from.next[class].Store(to)
	return to
}

func (m *Matcher) state(e *Expr) *state {
	s := m.states[e]
	if s == nil {
		s = &state{
			next:    make([]atomic.Pointer[state], len(m.alphabet.classes)),
			expr:    e,
			accepts: e.nullable,
			settled: e == m.builder.None || e == m.builder.All,
		}
		m.states[e] = s
		m.builder.size += wordsPerExpr + len(s.next)
	}
	return s
}
