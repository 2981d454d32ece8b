package eval

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// An automaton is some patterns that are matched at once. Each machine has its own tables for it.
type automaton struct {
	number   int
	input    *retype.Term
	patterns []*pattern
}

// A pattern is a compiled pattern.
type pattern struct {
	shape   *pdmatch.Pattern
	policy  ir.Policy
	slots   []ir.Slot
	guarded bool
	// captures gives a second slot to each variable that is compared and may
	// match other than once. That holds each of its matches, after a separator.
	captures memo.Map[ir.Slot, ir.Slot]
}

// A matcher is one machine's tables for an automaton.
type matcher struct {
	*pdmatch.Matcher[value.Value]
	filter    value.Filter
	widened   bool // the filter of a path's steps lets through the names of its clauses too
	accounted pdmatch.MatchWork
}

func (c *compiler) automaton(input *retype.Term, patterns ...*pattern) *automaton {
	if c.program.source.Unproved {
		input = nil
	}
	c.program.clauseSets++
	return &automaton{c.program.clauseSets - 1, input, patterns}
}

func shapeOf(t *retype.Term) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: pdmatch.PatternType, Type: t}
}

// pattern compiles a pattern. A variable under a repetition holds its matches joined, but an equality must see
// them one by one: `a[x], b[x]*` compares each b with a. So such a variable is marked to capture each.
func (c *compiler) pattern(p *ir.Pattern) *pattern {
	compiled := &pattern{policy: p.Policy, slots: p.Slots}
	var compared []ir.Slot
	for _, e := range p.Equalities {
		compared = append(compared, e.Slot)
		if e.Pairwise {
			compared = append(compared, e.Value.(*ir.Var).Slot)
		}
	}
	var mark func(p *pdmatch.Pattern, once bool) *pdmatch.Pattern
	mark = func(p *pdmatch.Pattern, once bool) *pdmatch.Pattern {
		marked := *p
		binds := p.Op == pdmatch.PatternBind || p.Op == pdmatch.PatternName
		if binds && !once && slices.Contains(compared, p.Variable) {
			compiled.captures.Of(p.Variable, func(ir.Slot) ir.Slot { return c.newSlot() })
			if p.Op == pdmatch.PatternBind {
				marked.Op = pdmatch.PatternCapture
			}
		}
		once = once && p.Op != pdmatch.PatternChoice && p.Op != pdmatch.PatternRepeat
		marked.Parts = lists.Map(p.Parts, func(part *pdmatch.Pattern) *pdmatch.Pattern { return mark(part, once) })
		return &marked
	}
	compiled.shape = mark(p.Shape, true)
	return compiled
}

var policies = map[ir.Policy]pdmatch.Policy{
	ir.Greedy: pdmatch.Greedy, ir.Shortest: pdmatch.Shortest, ir.All: pdmatch.All,
}

func (a *automaton) clauses(store *retype.Store, inherited pdmatch.Policy) *pdmatch.Clauses {
	list := lists.Map(a.patterns, func(p *pattern) pdmatch.Clause {
		policy, own := policies[p.policy]
		if !own {
			policy = inherited
		}
		return pdmatch.Clause{Pattern: p.shape, Policy: policy, Guarded: p.guarded}
	})
	return &pdmatch.Clauses{Store: store, Input: a.input, Clauses: list}
}

func (m *machine) matcher(a *automaton) *matcher {
	if m.matchers[a.number] == nil {
		made := &matcher{Matcher: pdmatch.NewMatcher[value.Value](a.clauses(m.program.source.Store, m.policy))}
		made.filter.Allows = made.MayMatch
		m.matchers[a.number] = made
	}
	return m.matchers[a.number]
}

// account adds what has been done since it was last called.
func (m *matcher) account(total *Work) {
	now := m.Work()
	total.ItemsMatched += int64(now.Items - m.accounted.Items)
	total.States += int64(now.States - m.accounted.States)
	m.accounted = now
}

// separator stands in front of each capture. It is told from other texts by identity.
var separator = value.String("separator")

// bind sets the variables of p.
func (p *pattern) bind(f frame, pieces []pdmatch.Binding[value.Value]) {
	for _, slot := range p.slots {
		f.slots[slot] = value.Value{}
	}
	var long memo.Map[ir.Slot, *value.Builder] // for variables with many pieces
	for i := range pieces {
		b := &pieces[i]
		switch slot := &f.slots[b.Variable]; {
		case b.Kind == pdmatch.BindsStart:
		case len(pieces) <= 8 || *slot == value.Value{}:
			*slot = value.Concat(*slot, pieceOf(b))
		default:
			long.Of(b.Variable, func(ir.Slot) *value.Builder { return new(value.Builder) }).Add(pieceOf(b))
		}
	}
	for slot, more := range long {
		f.slots[slot] = value.Concat(f.slots[slot], more.Value())
	}
	if len(p.captures) > 0 {
		p.capture(f, pieces)
	}
}

func (p *pattern) capture(f frame, pieces []pdmatch.Binding[value.Value]) {
	for variable, slot := range p.captures {
		var all value.Builder
		for i := range pieces {
			if b := &pieces[i]; b.Variable == variable {
				if b.Kind == pdmatch.BindsStart || b.Kind == pdmatch.BindsName {
					all.Add(separator)
				}
				all.Add(pieceOf(b).Children())
			}
		}
		f.slots[slot] = all.Value()
	}
}

func pieceOf(b *pdmatch.Binding[value.Value]) value.Value {
	piece := b.Of.Slice(b.From, b.To)
	switch b.Kind {
	case pdmatch.BindsAttributes:
		return value.Value{}.WithAttributes(piece)
	case pdmatch.BindsName:
		return value.NameOf(piece.First())
	default:
		return piece
	}
}

// capturesOf returns each match of a variable that an equality mentions.
func (p *pattern) capturesOf(f frame, variable ir.Slot) (captures []value.Value) {
	slot, separate := p.captures[variable]
	if !separate {
		return f.slots[variable : variable+1]
	}
	all, start := f.slots[slot], 0
	for offset := 0; ; {
		item, next, ok := all.Next(offset)
		if (!ok || item == separator) && start > 0 {
			captures = append(captures, all.Slice(start, offset))
		}
		if !ok {
			return captures
		}
		if item == separator {
			start = next
		}
		offset = next
	}
}

// equality returns the code that tells whether an equality of p holds.
func (c *compiler) equality(p *pattern, e ir.Equality) code {
	if e.Pairwise {
		other := e.Value.(*ir.Var).Slot
		return func(_ *machine, f frame) value.Value {
			return value.Bool(slices.EqualFunc(p.capturesOf(f, e.Slot), p.capturesOf(f, other), value.Equal))
		}
	}
	return inspect(c.operand(e.Value), func(_ *machine, f frame, v value.Value) value.Value {
		isEqual := func(capture value.Value) bool { return value.Equal(capture, v) }
		return value.Bool(lists.All(p.capturesOf(f, e.Slot), isEqual))
	})
}
