package dfa

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Attribute returns the edge for an attribute if it is cached, and otherwise nil.
func (s *State) Attribute(l Letter) *ValueEdge { return s.attributes.get(l) }

// Attribute returns the edge from s for an attribute, or nil if its name is not allowed.
func (m *Automaton) Attribute(s *State, name xmlbridge.Name) *ValueEdge {
	l := m.AttributeLetter(name)
	if e := s.Attribute(l); e != nil || s.TooLarge {
		return e
	}
	m.change()
	e := m.loopEdge(s, name)
	if e == nil {
		e = m.attributeEdge(s, name)
	}
	if e != nil {
		m.link(s)
		m.size += s.attributes.put(l, e)
	}
	return e
}

func (m *Automaton) attributeEdge(s *State, name xmlbridge.Name) *ValueEdge {
	var types []*datatype.Type
	for _, t := range s.Threads {
		eachAttribute(t.Rest, func(a *retype.Term) {
			if a.Names().Contains(name) && !slices.Contains(types, a.Text()) {
				types = append(types, a.Text())
			}
		})
	}
	if types == nil {
		return nil
	}
	return newValueEdge(types, func(passed verdicts) *State {
		fits := func(a *retype.Term) bool { return a.Names().Contains(name) && passed(a.Text()) }
		return m.after(s, func(t Thread) *retype.Term { return m.store.DeriveAttribute(t.Rest, fits) })
	})
}

func eachAttribute(t *retype.Term, visit func(*retype.Term)) {
	if t.Op() == retype.OpAttribute {
		visit(t)
	}
	for _, p := range t.Parts() {
		if p.HasAttributes() {
			eachAttribute(p, visit)
		}
	}
}

// Closed returns the result of [Automaton.Close] if it is cached, and otherwise nil.
func (s *State) Closed() *State { return s.closed }

// Close returns the state after the end of a start tag, or nil if an attribute is missing.
func (m *Automaton) Close(s *State) *State {
	if s.closed == nil {
		m.change()
		m.link(s)
		s.closed = m.after(s, func(t Thread) *retype.Term { return m.store.Children(t.Rest) })
		if inSet, r := m.adoptSet(s.closed); inSet != nil && r == (Register{}) {
			s.closed = inSet // which is how an element's register starts
		}
	}
	return s.closed
}

// loop lets each optional attribute of t repeat. No well-formed tag can tell the
// difference, and taking such an attribute then leads back to the same state:
// n of them need one state, where they would need one for each subset.
func (m *Automaton) loop(t *retype.Term) *retype.Term {
	if !t.HasAttributes() || t.Op() == retype.OpAttribute {
		return t
	}
	return m.looped.Of(t, func(t *retype.Term) *retype.Term {
		if least, _ := t.Bounds(); t.Op() == retype.OpRepeat && least == 0 && isOneAttribute(t.Parts()[0]) {
			return m.store.Star(t.Parts()[0])
		}
		return m.store.With(t, lists.Map(t.Parts(), m.loop)...)
	})
}

// isOneAttribute reports whether t is an attribute with a single name, or a choice between its types.
func isOneAttribute(t *retype.Term) bool {
	alternatives := t.Alternatives()
	names := alternatives[0].Names()
	_, single := names.Single()
	return single && !slices.ContainsFunc(alternatives, func(a *retype.Term) bool {
		return a.Op() != retype.OpAttribute || !a.Names().Equal(names)
	})
}

// mostRequired is how many attributes a state may require before the subsets of them are too many to build.
const mostRequired = 6

// requiredAttributes counts the attributes in t that are not plainly optional, until there are too many.
func requiredAttributes(t *retype.Term) (n int) {
	switch {
	case t.Nullable() || !t.HasAttributes():
		return 0
	case t.Op() == retype.OpAttribute:
		return 1
	}
	for _, p := range t.Parts() {
		n += requiredAttributes(p)
		if n > mostRequired {
			break
		}
	}
	return n
}
