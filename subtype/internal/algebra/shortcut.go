package algebra

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// shortcut returns the result for p if it can be had without derivatives, and otherwise nil.
// Such a result keeps the counters, interleaves and named parts of its operands.
//
// It ends, because the problems that it hands on have fewer names, or are alternatives of the
// first problem of a system. A later one's alternatives could lead back to the first.
func (a *Algebra) shortcut(p problem, first bool) *retype.Term {
	ifContained, ifDisjoint := p.left, retype.Never
	if p.subtract {
		ifContained, ifDisjoint = retype.Never, p.left
	}
	switch {
	case p.right == retype.Never || p.left == retype.Never:
		return ifDisjoint
	case p.left == p.right || p.right == a.store.Any() || a.contained(p):
		return ifContained
	case p.subtract && a.disjoint(p):
		return ifDisjoint
	case !p.subtract && a.rightIsResult(p):
		return p.right
	case first && (a.hidesStructure(p.left) || a.hidesStructure(p.right)):
		return a.byCases(p)
	case p.left.HasAttributes() || p.right.HasAttributes():
		return a.byGroups(p)
	}
	for _, rule := range []func(problem) *retype.Term{a.byBag, a.byInterval, a.bySplit} {
		if t := rule(p); t != nil {
			return t
		}
	}
	return nil
}

// rightIsResult reports whether the right operand of an intersection lies in the left, and can stand for the result.
func (a *Algebra) rightIsResult(p problem) bool {
	switch {
	case p.rightSkips && !p.resultSkips:
		return false
	case p.left == a.store.Any(), p.left == a.store.AnyChildren() && !p.right.HasAttributes():
		return true
	case a.keepLeft && p.right.HasElements():
		return false
	}
	return a.contained(problem{left: p.right, right: p.left, joined: p.joined})
}

// hidesStructure reports whether t is a choice over attributes, counters or
// interleaves, which the other rules cannot see.
func (a *Algebra) hidesStructure(t *retype.Term) bool {
	return t.Op() == retype.OpChoice && t.HasAttributes() || a.shape.Heavy(t) && len(shape.Cases(t)) > 1
}

// byCases is (A | B) ∩ (C | D) = A∩C | A∩D | B∩C | B∩D, and (A | B) − (C | D) = A−C−D | B−C−D.
func (a *Algebra) byCases(p problem) *retype.Term {
	var results []*retype.Term
	for _, left := range shape.Cases(p.left) {
		for _, right := range shape.Cases(p.right) {
			if p.subtract {
				left = a.solve(p.with(left, right))
			} else {
				results = append(results, a.solve(p.with(left, right)))
			}
		}
		if p.subtract {
			results = append(results, left)
		}
	}
	return a.store.Choice(results...)
}

// byGroups treats independent groups of attributes, and the rest, each on its own.
func (a *Algebra) byGroups(p problem) *retype.Term {
	groups, rests := a.shape.AttributeGroups([]*retype.Term{p.left, p.right})
	var parts []problem
	for _, g := range groups {
		parts = append(parts, problem{left: g[0], right: g[1], subtract: p.subtract})
	}
	if rests[0] != retype.Empty || rests[1] != retype.Empty {
		parts = append(parts, p.with(rests[0], rests[1]))
	}
	if len(parts) < 2 {
		return nil
	}
	return a.independently(parts, a.store.Seq)
}

// bySplit treats sequences or interleaves part by part, where the parts share no name: see [shape.Reader.Split].
func (a *Algebra) bySplit(p problem) *retype.Term {
	op, pairs := a.shape.Split(p.left, p.right)
	if pairs == nil {
		return nil
	}
	parts := make([]problem, len(pairs))
	for i, pair := range pairs {
		parts[i] = p.with(pair.Left, pair.Right)
	}
	if op != retype.OpInterleave {
		return a.independently(parts, a.store.Seq)
	}
	// An element of one part may fall inside a text of another, which only a right that takes any text is blind to.
	takesTexts := !p.left.HasText() || shape.AnyText(p.right.Leaves())
	if p.joined && (!takesTexts || !shape.Separable(pairs)) {
		return nil
	}
	return a.independently(parts, a.store.Interleave)
}

// independently joins the results for parts that a value has one projection on each of. A value is in both operands
// if every projection is, and escapes the right one if some projection does: (A, B) − (C, D) is (A−C, B) | (A, B−D).
func (a *Algebra) independently(parts []problem, join func(...*retype.Term) *retype.Term) *retype.Term {
	lefts, results := make([]*retype.Term, len(parts)), make([]*retype.Term, len(parts))
	for i, p := range parts {
		lefts[i], results[i] = p.left, a.solve(p)
	}
	if !parts[0].subtract {
		return join(results...)
	}
	for i, result := range results {
		if result != retype.Never {
			results[i] = join(slices.Replace(slices.Clone(lefts), i, i+1, result)...)
		}
	}
	return a.store.Choice(results...)
}

// byBag intersects leaf by leaf, if one operand takes its items in any order and number:
// (a | b){2,9} ∩ (a | c)* is a{2,9}. Such an operand accepts a value exactly if it accepts each item.
func (a *Algebra) byBag(p problem) *retype.Term {
	if p.subtract {
		return nil
	}
	if t := a.filtered(p, p.left, p.right); t != nil {
		return t
	}
	// The result will have the form of the right, which cannot show white space that only the right skips.
	if p.rightSkips && !p.resultSkips && (p.left.HasText() || p.right.HasText()) {
		return nil
	}
	return a.filtered(p, p.right, p.left)
}

// filtered returns t with each leaf narrowed to what a bag takes, or nil if that is no bag.
func (a *Algebra) filtered(p problem, t, bag *retype.Term) *retype.Term {
	leaves, isBag := shape.Bag(bag)
	// Joined texts need not split where those of t do.
	if !isBag || p.joined && t.HasText() && !shape.AnyText(leaves) {
		return nil
	}
	texts := slices.DeleteFunc(slices.Clone(leaves), (*retype.Term).HasElements)
	elements := shape.NewIndex(leaves)
	return a.shape.Edit(t, (*retype.Term).HasChildren, func(leaf *retype.Term) *retype.Term {
		items := texts
		if leaf.Op() == retype.OpElement {
			items = elements.Overlapping(leaf.Names())
		}
		var common []*retype.Term
		if leaf.Nullable() {
			common = append(common, retype.Empty)
		}
		for _, item := range items {
			if t == p.left {
				common = append(common, a.bothItems(leaf, item))
			} else {
				common = append(common, a.bothItems(item, leaf))
			}
		}
		return a.store.Choice(common...)
	})
}

// bothItems intersects two elements, or two texts.
func (a *Algebra) bothItems(left, right *retype.Term) *retype.Term {
	switch {
	case left.Op() == retype.OpElement:
		return a.both(left.Names().Intersect(right.Names()), left, right)
	case shape.Disjoint(left.Text(), right.Text()):
		return retype.Never
	}
	return a.store.Text(shape.Common(left.Text(), right.Text()))
}

// byInterval treats x{m,n} and y{least,most} as intervals: a{5,90} − a{10,50} is a{5,9} | a{51,90}.
// That is right only if both sides count the same number of rounds in a value, which [commonRound] sees to.
func (a *Algebra) byInterval(p problem) *retype.Term {
	x, m, n := shape.Rounds(a.store.Seq(a.shape.Factors(p.left)...))
	y, least, most := shape.Rounds(a.store.Seq(a.shape.Factors(p.right)...))
	if x.HasText() || y.HasText() || !p.left.HasCounter() && !p.right.HasCounter() {
		return nil
	}
	round := a.commonRound(p.with(x, y))
	switch {
	case round == nil:
		return nil
	case !p.subtract:
		return a.store.Repeat(round, max(m, least), min(n, most))
	}
	fewer := a.store.Repeat(round, m, min(n, least-1))
	if most == retype.Unbounded {
		return fewer
	}
	return a.store.Choice(fewer, a.store.Repeat(round, max(m, most+1), n))
}

// commonRound returns what a round of the result is, given a round of each operand; or
// nil if they may be counted apart. A difference needs every left round to be a right
// one, or a value could escape by one round and not by its count.
func (a *Algebra) commonRound(p problem) *retype.Term {
	switch {
	case countable(p.right) && a.contained(p):
		return p.left
	case p.subtract:
		return nil
	case shape.OneItem(p.left) && shape.OneItem(p.right):
		return a.solve(p)
	case countable(p.left) && a.contained(p.with(p.right, p.left)):
		return p.right
	}
	return nil
}

// countable reports whether every value of t has exactly one item from some class of names, as (a, b*) has one a.
func countable(t *retype.Term) bool {
	classes := []retype.NameClass{shape.Union(shape.LettersOfEach(t.First()))}
	return slices.ContainsFunc(append(classes, shape.LettersOfEach(t.Leaves())...), func(c retype.NameClass) bool {
		least, most := shape.Count(t, c)
		return least == 1 && most == 1
	})
}
