package eval

import (
	"slices"

	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// The paths of a rewrite or a query are an automaton that runs down from the root. Its state is a place, and its
// transition, enter, reads one element. It never looks up or sideways, and a step that is only a name reads no content.

// paths are the compiled paths of some clauses.
type paths struct {
	tests *automaton // one pattern for each step, so that an element is read once for all of them
	steps []step
	first []int // the index among the steps at which each clause's path begins
	// here is the slot that has the place of what the clauses are tried on.
	here ir.Slot
}

type step struct {
	index   ir.StepIndex
	deep    bool
	slots   []ir.Slot // that its pattern sets
	binds   bool      // it, or a step before it, sets some
	ofOwner bool      // an attribute follows it
}

// A place is a state of the automaton: the steps that the ancestors of something have passed, each after those before
// it in its path. It never changes, and the nil pointer is the place with no ancestors.
type place struct {
	value.Deferred
	threads []thread
}

type thread struct {
	step  int
	trail *trail // nil unless the step binds
}

// A trail is what a step has bound at one ancestor. Only `//` leaves a choice of ancestors.
type trail struct {
	values  []value.Value // by the step's slots
	before  *trail        // of the step before
	farther *trail        // of the same step, at the next ancestor that passed it
}

func (c *compiler) paths(e *ir.Clauses) *paths {
	p := &paths{tests: c.automaton(e.Input), here: c.newSlot()}
	if c.inPieces {
		p.tests.input = nil // a cut element is not of its type
	}
	for i, clause := range e.List {
		p.first = append(p.first, len(p.steps))
		binds := false
		for j := range clause.Path {
			test := c.pattern(&clause.Path[j].Pattern)
			test.guarded = true // so that the automaton lists every step that matches
			slots := slices.Clone(test.slots)
			for _, slot := range test.captures {
				slots = append(slots, slot)
			}
			binds = binds || len(slots) > 0
			ofOwner := clause.OfAttribute && j == len(clause.Path)-1
			p.tests.patterns = append(p.tests.patterns, test)
			p.steps = append(p.steps, step{ir.StepIndex{Path: i, Step: j}, clause.Path[j].Deep, slots, binds, ofOwner})
		}
	}
	return p
}

func (p *place) all() []thread {
	if p == nil {
		return nil
	}
	return p.threads
}

func (p *place) find(step int) (*trail, bool) {
	for _, t := range p.all() {
		if t.step == step {
			return t.trail, true
		}
	}
	return nil, false
}

func (p *paths) placeIn(f frame) *place { return f.slots[p.here].Carried().(*place) }

// beyond returns the place inside an element that passes no step.
func (p *paths) beyond(outer *place) *place {
	ends := func(t thread) bool { return !p.steps[t.step].deep }
	if !slices.ContainsFunc(outer.all(), ends) {
		return outer
	}
	if threads := slices.DeleteFunc(slices.Clone(outer.threads), ends); len(threads) > 0 {
		return &place{threads: threads}
	}
	return nil
}

// enter returns the place inside an element. It leaves out what concerns only
// the element's own attributes, unless they are asked for. It uses the slots of the steps in f.
func (p *paths) enter(m *machine, f frame, outer *place, e value.Value, attributes bool) *place {
	inner := p.beyond(outer)
	match := m.matcher(p.tests).Match(e)
	for _, i := range match.Clauses {
		s := &p.steps[i]
		if !p.mayTake(outer, i) || s.ofOwner && !s.deep && !attributes {
			continue
		}
		var values []value.Value
		if len(s.slots) > 0 {
			p.tests.patterns[i].bind(f, match.Bindings(i))
			for _, slot := range s.slots {
				values = append(values, f.slots[slot])
			}
		}
		inner = p.take(outer, inner, i, values)
	}
	return inner
}

// through is enter for an element that is known to pass just some steps, which have no variables.
func (p *paths) through(outer *place, passed []ir.StepIndex) *place {
	inner := p.beyond(outer)
	for _, index := range passed {
		if i := p.first[index.Path] + index.Step; p.mayTake(outer, i) {
			inner = p.take(outer, inner, i, nil)
		}
	}
	return inner
}

func (p *paths) mayTake(outer *place, i int) bool {
	_, follows := outer.find(i - 1)
	return follows || p.steps[i].index.Step == 0
}

// take returns inner with a thread for a step that an element in outer has passed.
func (p *paths) take(outer, inner *place, i int, values []value.Value) *place {
	farther, had := inner.find(i)
	t := thread{step: i}
	switch s := &p.steps[i]; {
	case s.binds:
		t.trail = &trail{values: values, farther: farther}
		if s.index.Step > 0 {
			t.trail.before, _ = outer.find(i - 1)
		}
	case had:
		return inner
	}
	threads := append(make([]thread, 0, len(inner.all())+1), t)
	for _, other := range inner.all() {
		if other.step != i {
			threads = append(threads, other)
		}
	}
	return &place{threads: threads}
}

// along returns code that runs then where the path of a clause holds, with the variables of its steps set.
// It gives declined if the path does not hold, or if then does for every choice of ancestors.
func (c *compiler) along(p *paths, index int, path []ir.Step, then code) code {
	first := p.first[index]
	for j := range slices.Backward(path) {
		then = c.equalities(p.tests.patterns[first+j], path[j].Equalities, then, constant(declined))
	}
	last := first + len(path) - 1
	return func(m *machine, f frame) value.Value {
		trail, holds := p.placeIn(f).find(last)
		if !holds {
			return declined
		}
		return p.eachAncestor(m, f, last, trail, then)
	}
}

// eachAncestor tries the ancestors that have passed a step, the nearest first, and for each those of the step before.
func (p *paths) eachAncestor(m *machine, f frame, i int, t *trail, then code) value.Value {
	if t == nil {
		return then(m, f)
	}
	for ; t != nil; t = t.farther {
		for k, slot := range p.steps[i].slots {
			f.slots[slot] = t.values[k]
		}
		result := p.eachAncestor(m, f, i-1, t.before, then)
		if result.IsPending() && t.farther != nil {
			return unlessDeclined(result, f, p.later(i, t.farther, then))
		}
		if result != declined {
			return result
		}
	}
	return declined
}

// later is eachAncestor as code.
func (p *paths) later(i int, t *trail, then code) code {
	return func(m *machine, f frame) value.Value { return p.eachAncestor(m, f, i, t, then) }
}
