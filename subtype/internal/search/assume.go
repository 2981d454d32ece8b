package search

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// A shortcut is premises that together imply a goal. A refuted one says nothing of the goal.
//
// A shortcut reads no item, so a cycle of them would prove anything. There is none: a counterexample to the
// goal gives one to a premise that is no larger, and the premise has a smaller left side or a smaller right one.
type shortcut struct {
	rule     Rule
	stronger *goal        // one goal, or else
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
	if s.stronger != nil {
		e.watch(g, s.stronger, 0, retract)
	}
	for _, p := range s.premises {
		if !failed {
			e.compare(g, side{term: p.Left, joined: g.joined}, []disjunct{{term: p.Right}}, 1, 0, retract)
		}
	}
}

// shortcuts returns those that apply to g, cheapest first. A goal with several conjuncts has none, since it is
// asked in order to learn which of them reject what.
func (e *engine) shortcuts(g *goal) (shortcuts []shortcut) {
	if g.conjuncts != 1 {
		return nil
	}
	if subsumer := e.subsumer(g); subsumer != nil {
		shortcuts = append(shortcuts, shortcut{rule: Subsumed, stronger: subsumer})
	}
	if e.joinsManyTexts(g) {
		shortcuts = append(shortcuts, shortcut{rule: ItemByItem, stronger: e.itemByItem(g)})
	}
	if !e.shape.Heavy(g.term) {
		return append(shortcuts, e.lockstep(g)...)
	}
	if g.afterText {
		// The rules below know nothing of a run that has just ended. To forget it only gives the left more values.
		return append(shortcuts, shortcut{rule: Subsumed, stronger: e.goal(g.with(g.term), g.right)})
	}
	shortcuts = append(shortcuts, e.structural(g)...)
	if e.shape.Counted(g.term) && !g.someRight(e.shape.Counted) {
		// The widened side is larger, but it has no large counter, and no shortcut brings one back.
		shortcuts = append(shortcuts, shortcut{rule: Widened, stronger: e.goal(g.with(e.widen(g.term)), g.right)})
	}
	return shortcuts
}

// maxSubsumers bounds the goals that each new one is held against.
const maxSubsumers = 32

// subsumer returns a goal that is still assumed and implies g, as L ⊆ A implies L ⊆ A | B; or nil.
// This is the antichain rule, which spares the search most of a subset construction.
func (e *engine) subsumer(g *goal) *goal {
	others := slices.DeleteFunc(e.assumed[g.term], func(o *goal) bool { return len(o.refutations) > 0 })
	e.assumed[g.term] = others
	isExtra := func(d disjunct) bool { return !slices.Contains(g.right, d) }
	for _, o := range others {
		// After a text the left has fewer values, so such a goal cannot stand for one that is not.
		hasLeft := o.joined == g.joined && o.skips == g.skips && (g.afterText || !o.afterText)
		if hasLeft && !slices.ContainsFunc(o.right, isExtra) {
			return o
		}
	}
	if len(others) < maxSubsumers {
		e.assumed[g.term] = append(others, g)
	}
	return nil
}

const fewTextForms = 2

// joinsManyTexts reports whether the left makes long concatenations of its texts, which are costly to compare.
func (e *engine) joinsManyTexts(g *goal) bool {
	if !g.joined || g.blankMatters() {
		return false
	}
	forms, complete := e.store.TextForms(g.term)
	return !complete || len(forms) > fewTextForms
}

// itemByItem returns g with each text as an item. If the right takes the texts one by one, it takes them joined.
func (e *engine) itemByItem(g *goal) *goal {
	right := slices.Clone(g.right)
	for i := range right {
		right[i].skips = false
	}
	return e.goal(side{term: g.term}, right)
}

// longSequence is the size from which a sequence is worth taking in lockstep.
const longSequence = 16

// lockstep is the shortcut that A, B ⊆ C, D follows from A ⊆ C and B ⊆ D, where C has all the names of A.
//
// A sequence of n optional elements has n derivatives with n monomials each. But two versions of a schema mostly
// have the same sequences, which this takes in n steps, and a group or a base type that many share is then one goal.
func (e *engine) lockstep(g *goal) []shortcut {
	left, right := g.term, g.right[0].term
	bothSequences := len(g.right) == 1 && left.Op() == retype.OpSeq && right.Op() == retype.OpSeq
	if !bothSequences || left.Size() < longSequence || left.HasText() || g.blankMatters() {
		return nil
	}
	l, r := left.Parts(), right.Parts()
	if !shape.Includes(e.shape.Alphabet(r[0]), e.shape.Alphabet(l[0])) {
		return nil
	}
	return []shortcut{{rule: Aligned, premises: []shape.Pair{{Left: l[0], Right: r[0]}, {Left: l[1], Right: r[1]}}}}
}

// structural returns the shortcuts that come of the form of the two sides. Against a union, each
// is that one alternative is enough; against a single term, they are its congruences.
func (e *engine) structural(g *goal) (shortcuts []shortcut) {
	for _, d := range g.right {
		if g.skips && !d.skips {
			continue // premises skip no white space, and so would not show that d takes what the left skips
		}
		cases := shape.Cases(d.term)
		if len(cases) == 1 && len(g.right) == 1 {
			return slices.Concat(e.intervals(g.term, d.term), e.alignments(g.term, d.term))
		}
		for _, c := range cases {
			if e.shape.Alphabet(c).Overlaps(e.shape.Alphabet(g.term)) {
				shortcuts = append(shortcuts, implied(Alternative, g.term, c))
			}
		}
	}
	return shortcuts
}

// implied returns the shortcut with the one premise left ⊆ right.
func implied(rule Rule, left, right *retype.Term) shortcut {
	return shortcut{rule: rule, premises: []shape.Pair{{Left: left, Right: right}}}
}

// intervals returns the ways to show x{m,n} ⊆ y{p,q} without counting up to the bounds.
func (e *engine) intervals(left, right *retype.Term) (shortcuts []shortcut) {
	rights := e.shape.Factors(right)
	x, m, n := shape.Rounds(e.store.Seq(e.shape.Factors(left)...))
	y, p, q := shape.Rounds(e.store.Seq(rights...))
	if len(rights) != 1 || y == right {
		return nil
	}
	// Each round of the left is one of the right.
	if p <= m && n <= q {
		shortcuts = append(shortcuts, implied(Interval, x, y))
	}
	// Each is one or more, and the right has no limit.
	if p <= m && q == retype.Unbounded && x != left {
		shortcuts = append(shortcuts, implied(Interval, x, e.store.Plus(y)))
	}
	// The right counts single elements, and the left always has a fitting number.
	if shape.OneItem(y) && (p > 0 || q != retype.Unbounded) && !left.HasText() {
		if least, most := shape.Count(left, retype.AnyName()); p <= least && most <= q {
			shortcuts = append(shortcuts, implied(Interval, left, e.store.Star(y)))
		}
	}
	return shortcuts
}

// alignments returns the ways to show left ⊆ right part by part. They hold since every operator is monotone.
func (e *engine) alignments(left, right *retype.Term) (shortcuts []shortcut) {
	// A & C ⊆ B & C follows from A ⊆ B, unless an element of C may fall inside a text of A.
	if left.Op() == retype.OpInterleave && right.Op() == retype.OpInterleave && !left.HasText() {
		if lefts, rights := unshared(left.Parts(), right.Parts()); len(lefts) < len(left.Parts()) {
			shortcuts = append(shortcuts, implied(Aligned, e.store.Interleave(lefts...), e.store.Interleave(rights...)))
		}
	}
	// Two sequences are lined up at their first heavy factors.
	lefts, rights := e.shape.Factors(left), e.shape.Factors(right)
	i, j := slices.IndexFunc(lefts, e.shape.Heavy), slices.IndexFunc(rights, e.shape.Heavy)
	if i < 0 || j < 0 || len(lefts)+len(rights) == 2 {
		return shortcuts
	}
	// A premise whose counts do not fit is refuted only at its far end, and on the way the goals would lose their
	// predecessors, and so the leap that gets there.
	m, n := shape.Count(lefts[i], retype.AnyName())
	if p, q := shape.Count(rights[j], retype.AnyName()); m < p || n > q {
		return shortcuts
	}
	return append(shortcuts, shortcut{rule: Aligned, premises: []shape.Pair{
		{Left: e.store.Seq(lefts[:i]...), Right: e.store.Seq(rights[:j]...)},
		{Left: lefts[i], Right: rights[j]},
		{Left: e.store.Seq(lefts[i+1:]...), Right: e.store.Seq(rights[j+1:]...)},
	}})
}

// unshared returns two multisets without what they have in common.
func unshared(left, right []*retype.Term) (lefts, rights []*retype.Term) {
	rights = slices.Clone(right)
	for _, t := range left {
		if at := slices.Index(rights, t); at >= 0 {
			rights = slices.Delete(rights, at, at+1)
		} else {
			lefts = append(lefts, t)
		}
	}
	return lefts, rights
}

// widen returns a type that contains t and has no large counter: a{20,900} becomes a{16,}.
func (e *engine) widen(t *retype.Term) *retype.Term {
	if !e.shape.Counted(t) {
		return t
	}
	parts := slices.Clone(t.Parts())
	for i, p := range parts {
		parts[i] = e.widen(p)
	}
	if least, most := t.Bounds(); most > shape.SmallCount {
		// Fusing with an inner counter may give a large one again.
		return e.widen(e.store.Repeat(parts[0], min(least, shape.SmallCount), retype.Unbounded))
	}
	return e.store.With(t, parts...)
}
