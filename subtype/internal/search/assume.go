package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// A shortcut is premises that together imply a goal. A refuted one says nothing of the goal.
//
// A counterexample to the goal gives one to a premise that is no larger, and the
// premise has a smaller left side or a smaller right one. So no goal can rest on itself.
type shortcut struct {
	rule     Rule
	weaker   *goal        // a goal with fewer entries, or else
	premises []shape.Pair // containments, with no white space skipped
}

// assume rests g on the first of the shortcuts until one of its premises is
// refuted, then on the next, and at last on its derivatives.
func (e *engine) assume(g *goal, shortcuts []shortcut) {
	if len(shortcuts) == 0 {
		e.byDerivatives(g)
		return
	}
	s, failed := shortcuts[0], false
	retract := func(refutation) {
		if !failed {
			failed, g.premises = true, nil
			e.assume(g, shortcuts[1:])
		}
	}
	g.rule = s.rule
	if s.weaker != nil {
		e.watch(g, s.weaker, 0, retract)
	}
	for _, p := range s.premises {
		if !failed {
			e.compare(g, side{term: p.Left, joined: g.joined}, []entry{{term: p.Right}}, 1, 0, retract)
		}
	}
}

func (e *engine) shortcuts(g *goal) (shortcuts []shortcut) {
	if g.rivals != 1 {
		return nil
	}
	if weaker := e.subsumer(g); weaker != nil {
		shortcuts = append(shortcuts, shortcut{rule: Subsumed, weaker: weaker})
	}
	if forms, ok := e.store.TextForms(g.term); g.joined && !g.blankMatters() && (!ok || len(forms) > fewTextForms) {
		// Joining texts makes ever longer concatenations, which are costly to compare.
		shortcuts = append(shortcuts, shortcut{rule: ItemByItem, weaker: e.goal(side{term: g.term}, g.exactRight())})
	}
	if !e.shape.Heavy(g.term) {
		return shortcuts
	}
	if g.afterText {
		return append(shortcuts, shortcut{rule: Subsumed, weaker: e.goal(g.with(g.term), g.right)})
	}
	for _, r := range g.right {
		if g.skips && !r.skips {
			continue
		}
		cases := shape.Cases(r.term)
		for _, c := range cases {
			if len(cases) == 1 && len(g.right) == 1 {
				shortcuts = append(shortcuts, e.congruences(g.term, c)...)
			} else if e.shape.Alphabet(c).Overlaps(e.shape.Alphabet(g.term)) {
				shortcuts = append(shortcuts, shortcut{rule: Alternative, premises: []shape.Pair{{Left: g.term, Right: c}}})
			}
		}
	}
	if e.shape.Counted(g.term) && !slices.ContainsFunc(g.right, func(r entry) bool { return e.shape.Counted(r.term) }) {
		// The widened side is larger, but has no large counter, and no shortcut brings one back.
		shortcuts = append(shortcuts, shortcut{rule: Widened, weaker: e.goal(g.with(e.widen(g.term)), g.right)})
	}
	return shortcuts
}

const fewTextForms = 2

func (g *goal) exactRight() []entry {
	right := slices.Clone(g.right)
	for i := range right {
		right[i].skips = false
	}
	return right
}

// maxSubsumers bounds the goals that each new one is held against.
const maxSubsumers = 32

// subsumer returns a goal that is not refuted, and asks the same as g with less on the right.
func (e *engine) subsumer(g *goal) *goal {
	others := slices.DeleteFunc(e.assumed[g.term], func(o *goal) bool { return len(o.refutations) > 0 })
	e.assumed[g.term] = others
	for _, o := range others {
		if o.joined == g.joined && o.skips == g.skips && (g.afterText || !o.afterText) &&
			!slices.ContainsFunc(o.right, func(r entry) bool { return !slices.Contains(g.right, r) }) {
			return o
		}
	}
	if len(others) < maxSubsumers {
		e.assumed[g.term] = append(others, g)
	}
	return nil
}

// congruences returns the ways to show left ⊆ right from their parts. Counters compare as intervals.
func (e *engine) congruences(left, right *retype.Term) (shortcuts []shortcut) {
	add := func(rule Rule, premises ...shape.Pair) {
		shortcuts = append(shortcuts, shortcut{rule: rule, premises: premises})
	}
	lefts, rights := e.shape.Factors(left), e.shape.Factors(right)
	x, m, n := shape.Rounds(e.store.Seq(lefts...))
	y, p, q := shape.Rounds(e.store.Seq(rights...))
	if len(rights) == 1 && y != right {
		if p <= m && n <= q {
			add(Interval, shape.Pair{Left: x, Right: y})
		}
		if q == retype.Unbounded && p <= m && x != left {
			add(Interval, shape.Pair{Left: x, Right: e.store.Plus(y)})
		}
		if shape.OneItem(y) && (p > 0 || q != retype.Unbounded) && !left.HasText() {
			if least, most := shape.Count(left, retype.AnyName()); p <= least && most <= q {
				add(Interval, shape.Pair{Left: left, Right: e.store.Star(y)})
			}
		}
	}
	if left.Op() == retype.OpInterleave && right.Op() == retype.OpInterleave && !left.HasText() {
		if x, y, ok := e.unshared(left, right); ok {
			add(Aligned, shape.Pair{Left: x, Right: y})
		}
	}
	i, j := slices.IndexFunc(lefts, e.shape.Heavy), slices.IndexFunc(rights, e.shape.Heavy)
	if i >= 0 && j >= 0 && len(lefts)+len(rights) > 2 {
		add(Aligned,
			shape.Pair{Left: e.store.Seq(lefts[:i]...), Right: e.store.Seq(rights[:j]...)},
			shape.Pair{Left: lefts[i], Right: rights[j]},
			shape.Pair{Left: e.store.Seq(lefts[i+1:]...), Right: e.store.Seq(rights[j+1:]...)})
	}
	return shortcuts
}

// unshared returns two interleaves without the parts they have in common, if there are any.
func (e *engine) unshared(left, right *retype.Term) (x, y *retype.Term, ok bool) {
	rights := slices.Clone(right.Parts())
	lefts := slices.DeleteFunc(slices.Clone(left.Parts()), func(p *retype.Term) bool {
		at := slices.Index(rights, p)
		if at >= 0 {
			rights = slices.Delete(rights, at, at+1)
		}
		return at >= 0
	})
	return e.store.Interleave(lefts...), e.store.Interleave(rights...), len(lefts) < len(left.Parts())
}

// widen returns a type that contains t and has no large counter.
func (e *engine) widen(t *retype.Term) *retype.Term {
	if !e.shape.Counted(t) {
		return t
	}
	parts := slices.Clone(t.Parts())
	for i, p := range parts {
		parts[i] = e.widen(p)
	}
	if least, most := t.Bounds(); least > shape.SmallCount || most > shape.SmallCount {
		// Fusing with an inner counter may give a large one again.
		return e.widen(e.store.Repeat(parts[0], min(least, shape.SmallCount), retype.Unbounded))
	}
	return e.store.With(t, parts...)
}
