package dfa

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A TextMode says how much of a run of text a state needs to see.
type TextMode uint8

// The modes, from least to most.
const (
	MixedText     TextMode = iota // any text leaves the state as it is
	NoText                        // white space leaves the state as it is, and no other text is allowed
	UntypedText                   // it only matters whether the run is white space
	TypedText                     // the characters matter
	UndecidedText                 // there are too many ways to read text
	inTag                         // attributes come first
)

func (m *Automaton) textMode(s *State) TextMode {
	if s.TooLarge {
		return UndecidedText
	}
	mixed, none, typed := true, true, false
	for _, t := range s.Threads {
		forms, ok := m.store.TextForms(t.Rest)
		if !ok {
			return UndecidedText
		}
		mixed = mixed && len(forms) == 1 && forms[0].Rest == t.Rest
		none = none && len(forms) == 0 && !t.Content.Exact
		typed = typed || slices.ContainsFunc(forms, func(f retype.TextForm) bool {
			return !f.Text.AcceptsAll() || f.Text.Roles()&Identities != 0
		})
	}
	switch {
	case typed:
		return TypedText
	case mixed:
		return MixedText
	case none:
		return NoText
	}
	return UntypedText
}

// Text returns the edge from s for a run of text that is not empty, or nil if none is allowed.
// A blank run, which is only white space, may also be skipped.
func (m *Automaton) Text(s *State, blank bool) *ValueEdge {
	e := s.text
	if blank {
		e = s.blank
	}
	if e != nil {
		return e
	}
	return m.newText(s, blank)
}

// SkipSpace returns the state after white space that is not read as a text, or nil.
func (m *Automaton) SkipSpace(s *State) *State {
	return m.after(s, func(t Thread) *retype.Term {
		if t.Content.Exact {
			return retype.Never
		}
		return t.Rest
	})
}

func (m *Automaton) newText(s *State, blank bool) *ValueEdge {
	m.change()
	var types []*datatype.Type
	// The forms are kept, since a later store would give their types other addresses.
	forms := map[*retype.Term][]retype.TextForm{}
	for _, t := range s.Threads {
		forms[t.Rest], _ = m.store.TextForms(t.Rest)
		for _, f := range forms[t.Rest] {
			if !slices.Contains(types, f.Text) {
				types = append(types, f.Text)
			}
		}
	}
	e := newValueEdge(types, func(passed verdicts) *State {
		return m.after(s, func(t Thread) *retype.Term {
			var rests []*retype.Term
			for _, f := range forms[t.Rest] {
				if passed(f.Text) {
					rests = append(rests, f.Rest)
				}
			}
			if blank && !t.Content.Exact {
				rests = append(rests, t.Rest)
			}
			if s.Counted() && len(rests) > 0 {
				return t.Rest // text leaves a stand-in alone, but after a flush it may lead to a copy
			}
			return m.union(retype.Set(rests))
		})
	})
	if e.Passed == nil {
		return nil
	}
	m.link(s)
	if blank {
		s.blank = e
	} else {
		s.text = e
	}
	return e
}
