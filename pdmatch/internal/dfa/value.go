package dfa

import (
	"slices"

	"github.com/xre/xre/retype/datatype"
)

// Identities are the roles of text that are checked across a whole document.
const Identities = datatype.RoleID | datatype.RoleIDRef

// A ValueEdge is the way out of a state for an attribute's value or a run of
// text. Where it leads depends on which of its text types accept the value.
type ValueEdge struct {
	// Passed is the target when every type accepts the value.
	Passed *State
	// Roles are those of the Identities that a value may have.
	Roles datatype.Role
	tests []*datatype.Type // the Types that refuse some string

	Types   []*datatype.Type
	m       *Automaton
	derive  func(verdicts) *State
	targets map[string]*State // by a byte for each test
	mask    []byte
}

// verdicts says which text types accept a value.
type verdicts func(*datatype.Type) bool

func (m *Automaton) valueEdge(types []*datatype.Type, derive func(verdicts) *State) *ValueEdge {
	e := &ValueEdge{Types: types, m: m, derive: derive, Passed: derive(func(*datatype.Type) bool { return true })}
	for _, t := range types {
		e.Roles |= t.Roles() & Identities
		if !t.AcceptsAll() {
			e.tests = append(e.tests, t)
		}
	}
	return e
}

// Follow returns the state after a value, or nil if it is not allowed.
func (e *ValueEdge) Follow(value []byte, ctx datatype.Context) *State {
	if len(e.tests) == 0 {
		return e.Passed
	}
	return e.test(value, ctx)
}

func (e *ValueEdge) test(value []byte, ctx datatype.Context) *State {
	if len(e.tests) == 1 && e.tests[0].Accepts(value, ctx) {
		return e.Passed
	}
	return e.Decide(func(t *datatype.Type) bool { return len(e.tests) > 1 && t.Accepts(value, ctx) })
}

// Decide is Follow for a value that is given by which types accept it.
func (e *ValueEdge) Decide(accepts func(*datatype.Type) bool) *State {
	e.mask = e.mask[:0]
	for _, t := range e.tests {
		var bit byte
		if accepts(t) {
			bit = 1
		}
		e.mask = append(e.mask, bit)
	}
	to, ok := e.targets[string(e.mask)]
	if !ok {
		to = e.derive(func(t *datatype.Type) bool {
			i := slices.Index(e.tests, t)
			return i < 0 || e.mask[i] == 1
		})
		if e.targets == nil {
			e.targets = map[string]*State{}
		}
		e.targets[string(e.mask)] = to
		e.m.countEdge()
	}
	return to
}

// TypeOf returns the first type that accepts a value, or nil.
func (e *ValueEdge) TypeOf(value []byte, ctx datatype.Context) *datatype.Type {
	for _, t := range e.Types {
		if t.Accepts(value, ctx) {
			return t
		}
	}
	return nil
}
