package eval

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/multiset"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

const (
	baseFirings, firingsPerItem = 10_000_000, 100
	// itemsPerWorker keeps concurrent rules from starting goroutines for a handful of items.
	itemsPerWorker = 16
)

// A ruleCall is one run of a set of rules over some items.
type ruleCall struct {
	*ruleSet
	session  *session
	argument value.Value
	position xmlbridge.NodeID
	nesting  int

	machines []*machine
	ordered  bool
	// A body may have several results. A run takes those that its script names,
	// and then the first of each. Its trail is what it took.
	script []int
	trail  []decision
}

type decision struct {
	taken int
	more  bool
}

func (s *ruleSet) apply(m *machine, f frame, argument value.Value) value.Value {
	if m.nesting >= maxNesting {
		return halt(overLimit(s.at, "recursion-limit", "rules call rules more than %d deep", maxNesting))
	}
	call := ruleCall{ruleSet: s, session: m.session, argument: argument, position: f.at, nesting: m.nesting + 1}
	call.ordered = !s.concurrent
	if s.concurrent && m.options.All {
		return call.everyResult()
	}
	return call.results()
}

func (c *ruleCall) newMachine() multiset.Machine[value.Value, headMatch] {
	m := c.session.machine()
	m.nesting = c.nesting
	c.machines = append(c.machines, m)
	return &ruleMachine{machine: m, call: c, frame: frame{slots: make([]value.Value, c.function.size)}}
}

func (c *ruleCall) start(items int) *multiset.Run[value.Value, headMatch] {
	o := &c.session.options
	run := &multiset.Run[value.Value, headMatch]{
		Program: c.plan, NewMachine: c.newMachine, Jobs: min(o.Jobs, 1+items/itemsPerWorker),
		MaxSteps: cmp.Or(o.MaxSteps, baseFirings+firingsPerItem*int64(items)),
	}
	if c.nesting > 1 {
		run.Jobs = 1 // the cores are taken by the outer search
	}
	if o.Trace != nil {
		run.Trace = c.tracer()
	}
	return run
}

func (c *ruleCall) end(stats multiset.Stats) {
	for _, m := range c.machines {
		m.release()
	}
	c.machines = nil
	c.session.mu.Lock()
	defer c.session.mu.Unlock()
	c.session.work.Firings += stats.Firings
	c.session.work.Candidates += stats.Candidates
}

// results runs the rules. If a body chose, the runs that choose otherwise follow as alternatives.
func (c ruleCall) results() value.Value {
	items := appendItems(nil, c.argument)
	run := c.start(len(items))
	rewrite := run.Concurrent
	if c.ordered {
		rewrite = run.Ordered
	}
	placed, err := rewrite(c.session.ctx, items)
	c.end(run.Stats)
	var first value.Value
	switch {
	case err == nil:
		first = c.assemble(placed)
	case errors.Is(err, errBodyChooses):
		c.ordered = true // choices need an order that can be repeated
		return c.results()
	case errors.Is(err, errBodyFails):
		first = fail
	default:
		return c.stop(err, run.MaxSteps)
	}
	c.script, c.trail = nextScript(c.trail), nil
	if c.script == nil {
		return first
	}
	return orElse(first, func(m *machine) value.Value {
		m.step()
		return c.results()
	})
}

// orElse is the choice between a value at hand and the results of some work.
func orElse(v value.Value, rest func(*machine) value.Value) value.Value {
	return choose(later(func(*machine) value.Value { return v }), later(rest))
}

// nextScript backtracks to the last decision of a trail that has another way to go. It returns nil if none has.
func nextScript(trail []decision) []int {
	for i, d := range slices.Backward(trail) {
		if d.more {
			return append(lists.Map(trail[:i], func(d decision) int { return d.taken }), d.taken+1)
		}
	}
	return nil
}

// decide returns the result of a body that this run is to take.
func (c *ruleCall) decide(results iter.Seq2[value.Value, error]) (value.Value, error) {
	var d decision
	if len(c.trail) < len(c.script) {
		d.taken = c.script[len(c.trail)]
	}
	taken, fault, n := value.Value{}, errBodyFails, 0
	for v, err := range results {
		d.more = n > d.taken
		if d.more {
			break
		}
		taken, fault, n = v, err, n+1
	}
	switch {
	case c.ordered:
		c.trail = append(c.trail, d)
	case d.more, errors.Is(fault, errBodyFails):
		fault = errBodyChooses
	}
	return taken, fault
}

// everyResult is the choice among all the multisets at which concurrent rules can end.
// Each is found when it is asked for.
func (c ruleCall) everyResult() value.Value {
	next := pull(c.session, func(yield func(value.Value) bool) {
		items := appendItems(nil, c.argument)
		run := c.start(len(items))
		key := func(item value.Value) string { return string(value.AppendKey(nil, item)) }
		final := func(placed []multiset.Placed[value.Value]) bool { return yield(c.assemble(placed)) }
		err := run.Every(c.session.ctx, items, key, final)
		c.end(run.Stats)
		if err != nil {
			yield(c.stop(err, run.MaxSteps))
		}
	})
	var rest func(*machine) value.Value
	rest = func(*machine) value.Value {
		if v, ok := next(); ok {
			return orElse(v, rest)
		}
		return fail
	}
	return later(rest)
}

// assemble gives each item the trivia of the one in whose place it stands.
func (c *ruleCall) assemble(placed []multiset.Placed[value.Value]) value.Value {
	var all, place value.Builder
	slot := 0
	for lead, item := range c.argument.Led {
		for ; len(placed) > 0 && placed[0].Slot == slot; placed = placed[1:] {
			place.Add(placed[0].Value)
		}
		slot++
		if item.IsEmpty() {
			all.Add(place.Value())
			all.Add(lead)
		} else {
			all.Put(lead, place.Value())
		}
	}
	return all.Value()
}

func (c *ruleCall) stop(err error, limit int64) value.Value {
	if reached, ok := errors.AsType[*multiset.LimitError](err); ok {
		r := c.rules[reached.Rule]
		err = overLimit(r.at, "step-limit", "rule `%s` is still firing after %d steps of `%s`", r.name, limit, c.name).
			WithHint("--trace shows what fires; if the rules do end, raise the limit with --max-steps")
	}
	return halt(err)
}

// tracer writes each firing as the rule is written, with the items in place of its patterns.
func (c *ruleCall) tracer() func(rule int, heads, body []value.Value) {
	printer := c.session.fragments()
	brief := func(item value.Value) string {
		return abbreviated(strings.Join(strings.Fields(printer.Fragment(item)), " "), 200)
	}
	list := func(items []value.Value) string { return cmp.Or(strings.Join(lists.Map(items, brief), ", "), "()") }
	return func(rule int, heads, body []value.Value) {
		r := c.rules[rule]
		left := list(heads) + " <=>"
		switch kept := slices.Index(r.shape.Removes, true); {
		case kept < 0:
			left = list(heads) + " ==>"
		case kept > 0:
			left = list(heads[:kept]) + ` \ ` + list(heads[kept:]) + " <=>"
		}
		c.session.mu.Lock()
		defer c.session.mu.Unlock()
		c.session.options.Trace(fmt.Sprintf("%s.%s: %s %s", c.name, r.name, left, list(body)))
	}
}
