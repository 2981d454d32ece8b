package dfa

import (
	"slices"

	"github.com/xre/xre/retype/datatype"
)

// Identities are the roles of text that are checked across a whole document.
const Identities = datatype.RoleID | datatype.RoleIDRef

// DefaultRoles are those that are checked for a value that the schema supplies.
const DefaultRoles = Identities | datatype.RoleEntity

// A ValueEdge is the way out of a state for an attribute's value or a run of
// text. Where it leads depends on which of its text types accept the value.
type ValueEdge struct {
	// Passed is the target when every type accepts the value.
	Passed *State
	// Roles are those of the Identities that a value may have.
	Roles datatype.Role
	tests []*datatype.Type // the Types that refuse some string

	Types   []*datatype.Type
	derive  func(verdicts) *State
	targets map[string]*State // by a byte for each test
}

// verdicts says which text types accept a value.
type verdicts func(*datatype.Type) bool

func newValueEdge(types []*datatype.Type, derive func(verdicts) *State) *ValueEdge {
	e := &ValueEdge{Types: types, derive: derive, Passed: derive(func(*datatype.Type) bool { return true })}
	for _, t := range types {
		e.Roles |= t.Roles() & Identities
		if !t.AcceptsAll() {
			e.tests = append(e.tests, t)
		}
	}
	return e
}

// Follow returns the state after a value, or nil if it is not allowed.
func (m *Automaton) Follow(e *ValueEdge, value []byte, ctx datatype.Context) *State {
	if len(e.tests) == 0 {
		return e.Passed
	}
	return m.test(e, value, ctx)
}

func (m *Automaton) test(e *ValueEdge, value []byte, ctx datatype.Context) *State {
	if len(e.tests) == 1 && e.tests[0].Accepts(value, ctx) {
		return e.Passed
	}
	return m.Decide(e, func(t *datatype.Type) bool { return len(e.tests) > 1 && t.Accepts(value, ctx) })
}

// Decide is Follow for a value that is given by which types accept it.
func (m *Automaton) Decide(e *ValueEdge, accepts func(*datatype.Type) bool) *State {
	mask := make([]byte, 0, 64)
	for _, t := range e.tests {
		var bit byte
		if accepts(t) {
			bit = 1
		}
		mask = append(mask, bit)
	}
	if to, known := e.targets[string(mask)]; known {
		return to
	}
	return m.newTarget(e, string(mask))
}

func (m *Automaton) newTarget(e *ValueEdge, mask string) *State {
	m.change()
	m.countEdge()
	if e.targets == nil {
		e.targets = map[string]*State{}
	}
	e.targets[mask] = e.derive(func(t *datatype.Type) bool {
		i := slices.Index(e.tests, t)
		return i < 0 || mask[i] == 1
	})
	return e.targets[mask]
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
