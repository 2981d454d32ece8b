package eval

import (
	"slices"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/value"
)

// These tests build graphs by hand, so that each limit of the search can be met exactly.

func chooser(t *testing.T) *machine {
	return (&Program{chooses: true}).session(t.Context(), Options{Jobs: 2}, 0).machine()
}

// costing returns a thunk that takes some steps.
func costing(steps int64, v value.Value) value.Value {
	return later(func(m *machine) value.Value {
		m.fuel -= steps
		return v
	})
}

func numbersOf(m *machine, v value.Value, jobs int) (all []int64) {
	for result, err := range m.results(v, jobs) {
		if n, _ := result.AsInt(); err == nil {
			all = append(all, n)
		}
	}
	return all
}

func TestAnAlternativeThatSpendsItsBudgetWaits(t *testing.T) {
	for steps, want := range map[int64][]int64{budget - 2: {1, 2}, budget - 1: {2, 1}} { // and one for the choice
		for jobs := 1; jobs <= 2; jobs++ {
			inner := choose(costing(steps, value.Int(1)))
			got := numbersOf(chooser(t), choose(inner, costing(0, value.Int(2))), jobs)
			if !slices.Equal(got, want) {
				t.Errorf("after %d steps on %d goroutines: got %v", steps, jobs, got)
			}
		}
	}
}

func TestWithoutPatienceTheOutermostChoiceGoesFirst(t *testing.T) {
	outer, inner := &branch{origin: 0}, &branch{origin: 1}
	s := &search{stack: []*branch{outer, outer, inner}, choices: patience - 1}
	s.countChoice()
	if len(s.stack) > 0 || !slices.EqualFunc(s.queue, [][]*branch{{outer, outer}, {inner}}, slices.Equal) {
		t.Errorf("the stack is %v, and the queue %v", s.stack, s.queue)
	}
}

func TestASliceEndsAfterAQuantum(t *testing.T) {
	m := chooser(t)
	slow := task{focus: outcome{value: costing(quantum, costing(1, value.Int(1)))}}
	if e := slow.advance(m); e.cost != quantum || len(e.next) != 1 {
		t.Errorf("got %+v", e)
	}
	steps := 0
	for !m.step() {
		steps++
	}
	if steps != quantum {
		t.Errorf("a machine paused after %d steps", steps)
	}
	if rest, _ := collect(costing(quantum, fail), diag.Place{}).Pending().(*thunk).force(m); !rest.IsPending() {
		t.Error("collect went on without fuel")
	}
}

func TestHelpersRunOnlyWhatIsFree(t *testing.T) {
	for name, c := range map[string]struct {
		prepare func(*speculation, *branch)
		want    int32
	}{
		"a whole tree":          {func(*speculation, *branch) {}, 3},
		"one that is claimed":   {func(_ *speculation, b *branch) { b.claim.Lock() }, 0},
		"one that is wanted":    {func(_ *speculation, b *branch) { b.wanted.Store(true) }, 1},
		"after the end":         {func(p *speculation, _ *branch) { p.ended.Store(true) }, 0},
		"with enough run ahead": {func(p *speculation, _ *branch) { p.ahead.Store(maxAhead) }, maxAhead},
	} {
		p, s := new(speculation), newSearch(choose(value.Int(1), value.Int(2)))
		c.prepare(p, s.stack[0])
		p.explore(chooser(t), s.stack)
		if got := p.ahead.Load(); got != c.want {
			t.Errorf("%s: %d slices are ahead", name, got)
		}
	}
}

func TestTheSearchOffersItsStackAfterAQuantum(t *testing.T) {
	m, p := chooser(t), &speculation{offers: make(chan []*branch, 1), unaided: quantum}
	s := newSearch(value.Int(1))
	p.eventOf(m, s.stack[0], nil)
	if len(p.offers) != 1 || p.ahead.Load() != 0 {
		t.Errorf("%d offers, and %d slices ahead", len(p.offers), p.ahead.Load())
	}
}

func TestOnlyLongSequencesAreCutIntoBlocks(t *testing.T) {
	items := value.Concat(value.Int(1), value.Int(2), value.Int(3))
	if !isLong(items, 2) || isLong(items, 3) {
		t.Error("three items are more than two, and not more than three")
	}
	var got []string
	for block := range blocks(items, 2) {
		got = append(got, string(block.Joined()))
	}
	if !slices.Equal(got, []string{"12", "3"}) {
		t.Errorf("got %q", got)
	}
}

func TestOnlyAPendingValueThatIsNoVariableIsUndecided(t *testing.T) {
	if undecided(value.Int(1)) || undecided(value.Defer(&use{})) || !undecided(choose()) {
		t.Error("a call would share the wrong arguments")
	}
}
