package eval

import (
	"cmp"
	"errors"
	"iter"

	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A headMatch is what a head binds in an item.
type headMatch struct {
	values []value.Value // for the head's slots
	at     xmlbridge.NodeID
}

// A ruleMachine evaluates the parts of rules for one worker of the multiset engine.
type ruleMachine struct {
	*machine
	call  *ruleCall
	frame frame
	spare []value.Value // for the bindings of many matches, in one allocation
}

var (
	errBodyFails   = errors.New("the body of a rule has no result")
	errBodyChooses = errors.New("the body of a rule has several results")
)

func (m *ruleMachine) Match(rule, head int, item value.Value) (headMatch, bool) {
	h := &m.call.rules[rule].heads[head]
	match := m.matcher(h.automaton).Match(item)
	if len(match.Clauses) == 0 {
		return headMatch{}, false
	}
	h.patterns[0].bind(m.frame, match.Bindings(0))
	for _, number := range h.numbers {
		m.frame.slots[number.parsed] = builtin.NumberOf(m.frame.slots[number.text]).Value()
	}
	n := len(h.slots)
	if n > cap(m.spare)-len(m.spare) {
		const largest = 256
		m.spare = make([]value.Value, 0, n+min(2*cap(m.spare), largest))
	}
	for _, slot := range h.slots {
		m.spare = append(m.spare, m.frame.slots[slot])
	}
	return headMatch{m.spare[len(m.spare)-n:], item.Position()}, true
}

// valueOf runs code that depends on some heads. Each run has its own fuel, since rules have their own limit.
func (m *ruleMachine) valueOf(c code, r *rule, heads []int, bound []headMatch) value.Value {
	m.frame.at, m.fuel = m.call.position, quantum
	for _, h := range heads {
		for i, slot := range r.heads[h].slots {
			m.frame.slots[slot] = bound[h].values[i]
		}
		m.frame.at = cmp.Or(bound[h].at, m.frame.at)
	}
	return m.run(c, m.frame)
}

// Test takes a guard with several results to hold if one of them is true.
func (m *ruleMachine) Test(rule, test int, bound []headMatch) (holds bool, err error) {
	r := m.call.rules[rule]
	v := m.valueOf(r.tests[test].holds, r, r.shape.Tests[test].Heads, bound)
	if !v.IsPending() {
		return v.IsTrue(), nil
	}
	return m.someIsTrue(v)
}

func (m *ruleMachine) someIsTrue(v value.Value) (bool, error) {
	for result, err := range m.results(v, 1) {
		if err != nil || result.IsTrue() {
			return err == nil, err
		}
	}
	return false, nil
}

func (m *ruleMachine) AppendKey(dst []byte, rule, test, side int, bound []headMatch) []byte {
	r := m.call.rules[rule]
	t := &r.tests[test]
	return t.appendKey(dst, m.valueOf(t.sides[side], r, r.shape.Tests[test].Sides[side], bound))
}

func (m *ruleMachine) body(rule int, bound []headMatch) value.Value {
	r := m.call.rules[rule]
	return m.valueOf(r.body, r, r.allHeads, bound)
}

func appendItems(dst []value.Value, v value.Value) []value.Value {
	for item, next, ok := v.Next(0); ok; item, next, ok = v.Next(next) {
		dst = append(dst, item)
	}
	return dst
}

func (m *ruleMachine) AppendBody(dst []value.Value, rule int, bound []headMatch) (_ []value.Value, err error) {
	v := m.body(rule, bound)
	if v.IsPending() {
		v, err = m.call.decide(m.results(v, 1))
	}
	return appendItems(dst, v), err
}

func (m *ruleMachine) Bodies(rule int, bound []headMatch) iter.Seq2[[]value.Value, error] {
	return func(yield func([]value.Value, error) bool) {
		for v, err := range m.results(m.body(rule, bound), 1) {
			if !yield(appendItems(nil, v), err) {
				return
			}
		}
	}
}
