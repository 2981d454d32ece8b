package dfa

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// An ElementEdge is the way out of a state for a child element with some name.
type ElementEdge struct {
	// Start is the state inside the child's start tag. It is nil if no content fits without xsi:type.
	Start *State
	// Next is the parent's state after the child, if that is always the same. Otherwise see [Automaton.Leave].
	Next *State
	// Scope is the first of the Heads' definitions that has keys.
	Scope *retype.Element
	// HasVariants says that an xsi:type attribute may select another content.
	HasVariants bool
	// Selects says that the definitions are type alternatives. Either Guards are the attributes by which their terms
	// differ, or a Table must choose: see [Automaton.Select].
	Selects bool
	Guards  []xmlbridge.Name
	Table   *assertion.Table
	// SharesIDs says that the definitions are of XSD 1.1, in which an element may have several IDs.
	SharesIDs bool
	// Guarded says that the register decides whether the edge may be taken: see [ElementEdge.Admits].
	Guarded bool
	// Heads are the element terms that take the name.
	Heads []*retype.Term
	// From is the parent's state before the child, or another that goes the same way. A detour has none.
	From *State

	name     xmlbridge.Name
	contents []*retype.Content       // of the heads, each once
	whole    step                    // when the child matches them all
	steps    memo.Map[*State, *step] // by the state in which the child ends
	variants map[xmlbridge.Name]*State
	selected memo.Map[selection, *State]
}

// Element returns the edge for a child element if it is cached, and otherwise nil.
func (s *State) Element(l Letter) *ElementEdge { return s.elements.get(l) }

// Element returns the edge from s for a child element, or nil if its name is not allowed.
func (m *Automaton) Element(s *State, name xmlbridge.Name) *ElementEdge {
	l := m.ElementLetter(name)
	if e := s.Element(l); e != nil || s.TooLarge {
		return e
	}
	m.change()
	e := m.elementEdge(s, name)
	if e != nil {
		m.noteLinked(s)
		m.size += s.elements.put(l, e)
	}
	return e
}

// A passage is all that there is to a plain edge. After n optional children come n² ways on, but only n passages.
type passage struct {
	name xmlbridge.Name
	head *retype.Term
	to   *State
}

func (m *Automaton) elementEdge(s *State, name xmlbridge.Name) *ElementEdge {
	var heads []*retype.Term
	named := takes(name)
	whole := m.step(s, child{name, func(head *retype.Term) bool {
		fits := named(head)
		if fits && !slices.Contains(heads, head) {
			heads = append(heads, head)
		}
		return fits
	}})
	if len(heads) == 0 {
		return nil
	}
	way, isPlain := passage{name, heads[0], whole.to}, len(heads) == 1 && whole.action == keep
	if isPlain && m.shared[way] != nil {
		return m.shared[way]
	}
	e := m.enter(heads)
	e.From, e.name, e.whole = s, name, whole
	e.Guarded = s.InSet() && (whole.action == mark || whole.action == redo)
	if len(e.contents) == 1 && whole.action == keep {
		e.Next = whole.to
	}
	if isPlain {
		m.shared[way] = e
	}
	m.countEdge()
	return e
}

// Taking returns those of the terms that are elements and take a name.
func Taking(terms []*retype.Term, name xmlbridge.Name) []*retype.Term {
	return lists.Filter(terms, takes(name))
}

func takes(name xmlbridge.Name) func(*retype.Term) bool {
	return func(head *retype.Term) bool { return head.Op() == retype.OpElement && head.Names().Contains(name) }
}

// enter returns an edge into the definitions of heads. It leads nowhere yet.
func (m *Automaton) enter(heads []*retype.Term) *ElementEdge {
	e := &ElementEdge{Heads: heads}
	var threads []Thread
	for _, h := range heads {
		if e.Scope == nil && len(h.Element().Keys) > 0 {
			e.Scope = h.Element()
		}
		if c := h.Element().Content(); !slices.Contains(e.contents, c) {
			e.contents = append(e.contents, c)
			e.HasVariants = e.HasVariants || c.Variants != nil
			threads = append(threads, m.thread(c, c))
			if c.Rules != nil {
				e.Table, e.Guards = cmp.Or(e.Table, c.Rules.Table), lists.Distinct(append(e.Guards, c.Rules.Guards...))
				e.Selects, e.SharesIDs = e.Table != nil || len(e.Guards) > 0, true
			}
		}
	}
	e.Start = m.state(threads)
	return e
}

// Variant returns the result of [Automaton.Variant] if it is cached, and otherwise nil.
func (e *ElementEdge) Variant(space string, local []byte) *State {
	return e.variants[xmlbridge.Name{Space: space, Local: string(local)}]
}

// Variant returns what replaces e.Start when the child has an xsi:type, or nil if no definition allows that type.
func (m *Automaton) Variant(e *ElementEdge, typeName xmlbridge.Name) *State {
	if s := e.variants[typeName]; s != nil {
		return s
	}
	m.change()
	var threads []Thread
	for _, c := range e.contents {
		if c.Variants == nil {
			threads = append(threads, m.thread(c, c))
		}
		for _, v := range c.Variants.Of(typeName) {
			threads = append(threads, m.thread(c, v))
		}
	}
	s := m.state(threads)
	if s != nil {
		if e.variants == nil {
			e.variants = map[xmlbridge.Name]*State{}
		}
		e.variants[typeName] = s
		m.countEdge()
	}
	return s
}

type selection struct {
	from        *State
	alternative int
}

// Select returns a state in the start tag without the alternatives of e.Table but one, or nil if nothing is left.
func (m *Automaton) Select(e *ElementEdge, s *State, alternative int) *State {
	return e.selected.Of(selection{s, alternative}, func(selection) *State {
		m.change()
		m.countEdge()
		return m.after(s, func(t Thread) *retype.Term {
			if r := t.Declared.Rules; r != nil && r.Table.Same(e.Table) && r.Alternative != alternative {
				return retype.Never
			}
			return t.Rest
		})
	})
}

// Leave returns the parent's state after a child that entered by e and ended in the
// accepting state last. If last is nil, the child counts as matching every definition.
// The register is the parent's.
func (m *Automaton) Leave(e *ElementEdge, last *State, r *Register) *State {
	next := &e.whole
	if len(e.contents) > 1 && last != nil {
		next = m.stepByMatched(e, last)
	}
	switch next.action {
	case mark:
		if r.mark(next.member) && r.met == next.to.Threads[0].set.required {
			return m.complete(next, *r)
		}
	case load:
		*r = next.bounds
	case count:
		r.count()
		if r.nearBound() {
			return m.Concrete(next.to, *r)
		}
	case redo:
		return m.Leave(m.Element(m.Concrete(e.From, *r), e.name), last, r)
	}
	return next.to
}

// Matches reports whether a child that ends in the state last matches one of e's definitions.
func (e *ElementEdge) Matches(last *State) bool { return slices.ContainsFunc(e.contents, last.matches) }

func (s *State) matches(declared *retype.Content) bool {
	return slices.ContainsFunc(s.Threads, func(t Thread) bool { return t.Declared == declared && t.Rest.Nullable() })
}

// stepByMatched derives the parent by the definitions that accept in last.
func (m *Automaton) stepByMatched(e *ElementEdge, last *State) *step {
	return e.steps.Of(last, func(last *State) *step {
		m.change()
		m.countEdge()
		named := takes(e.name)
		return new(m.step(e.From, child{e.name, func(head *retype.Term) bool {
			return named(head) && last.matches(head.Element().Content())
		}}))
	})
}

// A child is an element to derive by. It fits none but element terms that take its name.
type child struct {
	name xmlbridge.Name
	fits func(head *retype.Term) bool
}

// derive returns the state after a child: for each thread, the union of its partial derivatives.
func (m *Automaton) derive(s *State, c child) *State {
	return m.after(s, func(t Thread) *retype.Term { return m.union(m.partials(t.Rest, c)) })
}
