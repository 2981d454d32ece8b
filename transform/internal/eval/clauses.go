package eval

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// declined is what a clause gives when a test after its pattern fails. It is told from other texts by identity.
var declined = value.String("declined")

const noSlot ir.Slot = -1

// clauses are compiled clauses.
type clauses struct {
	*automaton
	list      []clause
	otherwise code
}

type clause struct {
	// rest is the tests and the body. If the pattern is guarded it may give declined.
	rest code
	// Under the policy "all", the slot more holds the results of the later bindings.
	more ir.Slot
}

func (c *compiler) clauses(e *ir.Clauses, tail bool, otherwise code) *clauses {
	set := &clauses{automaton: c.automaton(e.Input), otherwise: otherwise}
	c.outermost[c.source] = cmp.Or(c.outermost[c.source], set.automaton)
	for _, cl := range e.List {
		p, more := c.pattern(&cl.Pattern), noSlot
		p.guarded = len(cl.Conditions) > 0 || len(cl.Equalities) > 0
		if cl.Policy == ir.All {
			c.program.chooses, more = true, c.newSlot()
		}
		rest := c.conditions(cl.Conditions, c.body(cl.Body, more, tail), constant(declined))
		rest = c.equalities(p, cl.Equalities, rest, constant(declined))
		set.patterns, set.list = append(set.patterns, p), append(set.list, clause{rest, more})
	}
	return set
}

func (c *compiler) body(e ir.Expr, more ir.Slot, tail bool) code {
	if more == noSlot {
		return c.compile(e, tail)
	}
	body := c.compile(e, true)
	return func(_ *machine, f frame) value.Value {
		return choose(delay(body, f), f.slots[more])
	}
}

func branchOn(test, then, otherwise code) code {
	return inspect(test, func(m *machine, f frame, truth value.Value) value.Value {
		if truth.IsTrue() {
			return then(m, f)
		}
		return otherwise(m, f)
	})
}

func (c *compiler) equalities(p *pattern, list []ir.Equality, then, otherwise code) code {
	for _, e := range slices.Backward(list) {
		then = branchOn(c.equality(p, e), then, otherwise)
	}
	return then
}

func (c *compiler) conditions(list []ir.Condition, then, otherwise code) code {
	for _, condition := range slices.Backward(list) {
		if condition.Pattern == nil {
			then = branchOn(c.operand(condition.Value), then, otherwise)
			continue
		}
		p := c.pattern(condition.Pattern)
		rest := c.equalities(p, condition.Pattern.Equalities, then, otherwise)
		set := &clauses{c.automaton(condition.Input, p), []clause{{rest, noSlot}}, otherwise}
		then = inspect(c.operand(condition.Value), set.apply)
	}
	return then
}

// apply runs the first clause that matches v and passes its tests.
func (s *clauses) apply(m *machine, f frame, v value.Value) value.Value { return s.from(m, f, v, 0) }

// from is apply for the clauses from some index on. The automaton reads v once, and lists all that may apply.
func (s *clauses) from(m *machine, f frame, v value.Value, first int) value.Value {
	f.at = cmp.Or(v.Position(), f.at)
	match := m.matcher(s.automaton).Match(v)
	for _, i := range match.Clauses {
		if i < first {
			continue
		}
		var result value.Value
		if s.list[i].more == noSlot {
			s.patterns[i].bind(f, match.Bindings(i))
			result = s.list[i].rest(m, f)
		} else {
			result = s.every(m, f, i, m.bindings(match.Every(i)), false)
		}
		switch {
		case !s.patterns[i].guarded:
			return result
		case result.IsPending():
			return unlessDeclined(result, f, s.later(v, i+1))
		case result != declined:
			return result
		}
	}
	return s.otherwise(m, f)
}

// later is from as code. A closure made in from itself would put its variables on the heap at every match.
func (s *clauses) later(v value.Value, first int) code {
	return func(m *machine, f frame) value.Value { return s.from(m, f, v, first) }
}

// unlessDeclined returns the results of a pending value, with those of otherwise for each that is declined.
func unlessDeclined(result value.Value, f frame, otherwise code) value.Value {
	return resume(result, f, func(m *machine, f frame, result value.Value) value.Value {
		if result == declined {
			return otherwise(m, f)
		}
		return result
	})
}

// A bindingList is the bindings of a pattern from some point on, each found when it is first asked for.
type bindingList func() (pieces []pdmatch.Binding[value.Value], rest bindingList)

func (m *machine) bindings(all iter.Seq[[]pdmatch.Binding[value.Value]]) bindingList {
	next := pull(m.session, all)
	var list func() bindingList
	list = func() bindingList {
		return sync.OnceValues(func() ([]pdmatch.Binding[value.Value], bindingList) {
			if pieces, ok := next(); ok {
				return pieces, list()
			}
			return nil, nil
		})
	}
	return list()
}

// every returns the results of a clause for each binding that passes its tests.
// The clause declines only if none does; passed says that an earlier one has.
func (s *clauses) every(m *machine, f frame, i int, list bindingList, passed bool) value.Value {
	cl := s.list[i]
	goOn := func(list bindingList, passed bool) code {
		return func(m *machine, f frame) value.Value { return s.every(m, f, i, list, passed) }
	}
	for !m.step() {
		pieces, rest := list()
		if rest == nil && passed {
			return fail
		} else if rest == nil {
			return declined
		}
		s.patterns[i].bind(f, pieces)
		f.slots[cl.more] = value.Value{} // or the saved frame would keep all earlier results alive
		f.slots[cl.more] = delay(goOn(rest, true), f)
		switch result := cl.rest(m, f); {
		case result == declined:
			list = rest
		case s.patterns[i].guarded:
			return unlessDeclined(result, f, goOn(rest, passed))
		default:
			return result
		}
	}
	return m.pause(goOn(list, passed), f)
}
