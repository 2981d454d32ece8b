package algebra

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// shortcut returns the result for p if it can be had without derivatives, and otherwise nil.
// Such a result keeps the counters, interleaves and named parts of its operands.
//
// The problems that it hands on have fewer names, or are alternatives of the first
// problem of a system. A later one's alternatives could lead back to the first.
func (a *Algebra) shortcut(p problem, first bool) *retype.Term {
	inside, outside := p.left, retype.Never
	if p.subtract {
		inside, outside = outside, inside
	}
	switch {
	case p.right == retype.Never || p.left == retype.Never:
		return outside
	case p.left == p.right || p.right == a.store.Any() || a.contained(p):
		return inside
	case p.subtract && a.disjoint(p):
		return outside
	case !p.subtract && a.rightIsResult(p):
		return p.right
	case first && (a.hides(p.left) || a.hides(p.right)):
		return a.eachCase(p)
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
	if p.rightSkips && !p.resultSkips {
		return false
	}
	if p.left == a.store.Any() || p.left == a.store.AnyChildren() && !p.right.HasAttributes() {
		return true
	}
	return (!a.keepLeft || !p.right.HasElements()) && a.contained(problem{left: p.right, right: p.left, joined: p.joined})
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

// independently joins the results for parts that a value has one projection on each of.
// A value is in both operands if every projection is, and not in the right one if some projection is not.
func (a *Algebra) independently(parts []problem, join func(...*retype.Term) *retype.Term) *retype.Term {
	results := make([]*retype.Term, len(parts))
	for i, p := range parts {
		results[i] = a.solve(p)
	}
	if !parts[0].subtract {
		return join(results...)
	}
	for i, result := range results {
		if result == retype.Never {
			continue
		}
		terms := make([]*retype.Term, len(parts))
		for j, p := range parts {
			terms[j] = p.left
		}
		terms[i] = result
		results[i] = join(terms...)
	}
	return a.store.Choice(results...)
}

func (a *Algebra) bySplit(p problem) *retype.Term {
	op, pairs := a.shape.Split(p.left, p.right)
	if pairs == nil || p.joined && op == retype.OpInterleave && (!shape.Separable(pairs) || p.left.HasText() && !shape.AnyText(p.right.Leaves())) {
		return nil
	}
	parts := make([]problem, len(pairs))
	for i, pair := range pairs {
		parts[i] = p.with(pair.Left, pair.Right)
	}
	if op == retype.OpInterleave {
		return a.independently(parts, a.store.Interleave)
	}
	return a.independently(parts, a.store.Seq)
}

// hides reports whether t is a choice that hides attributes, a counter or an interleave.
func (a *Algebra) hides(t *retype.Term) bool {
	return t.Op() == retype.OpChoice && t.HasAttributes() || a.shape.Heavy(t) && len(shape.Cases(t)) > 1
}

func (a *Algebra) eachCase(p problem) *retype.Term {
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

// byBag intersects leaf by leaf, if one operand takes its items in any order and number.
func (a *Algebra) byBag(p problem) *retype.Term {
	if p.subtract {
		return nil
	}
	for _, bagOnRight := range []bool{true, false} {
		other, bag := p.left, p.right
		if !bagOnRight {
			other, bag = bag, other
		}
		leaves, ok := shape.Bag(bag)
		// Joined texts need not split where the other operand's do.
		skipsAlike := bagOnRight || !p.rightSkips || p.resultSkips
		textFree := !other.HasText() && (skipsAlike || !bag.HasText())
		if !ok || p.joined && !textFree && (!skipsAlike || !shape.AnyText(leaves)) {
			continue
		}
		texts := slices.DeleteFunc(slices.Clone(leaves), (*retype.Term).HasElements)
		elements := shape.NewIndex(slices.DeleteFunc(leaves, (*retype.Term).HasText))
		return a.shape.Edit(other, (*retype.Term).HasChildren, func(leaf *retype.Term) *retype.Term {
			var common []*retype.Term
			if leaf.Nullable() {
				common = append(common, retype.Empty)
			}
			items := texts
			if leaf.Op() == retype.OpElement {
				items = elements.Overlapping(leaf.Names())
			}
			for _, item := range items {
				if bagOnRight {
					common = append(common, a.bothItems(leaf, item))
				} else {
					common = append(common, a.bothItems(item, leaf))
				}
			}
			return a.store.Choice(common...)
		})
	}
	return nil
}

func (a *Algebra) bothItems(left, right *retype.Term) *retype.Term {
	switch {
	case left.Op() == retype.OpElement:
		return a.both(left.Names().Intersect(right.Names()), left, right)
	case !shape.Disjoint(left.Text(), right.Text()):
		return a.store.Text(shape.Common(left.Text(), right.Text()))
	}
	return retype.Never
}

// byInterval treats two repetitions as intervals, if the rounds of a value can be counted in only one way.
func (a *Algebra) byInterval(p problem) *retype.Term {
	x, m, n := shape.Rounds(a.store.Seq(a.shape.Factors(p.left)...))
	y, least, most := shape.Rounds(a.store.Seq(a.shape.Factors(p.right)...))
	if x.HasText() || y.HasText() || !p.left.HasCounter() && !p.right.HasCounter() {
		return nil
	}
	switch {
	case countable(y) && a.contained(p.with(x, y)):
	case p.subtract:
		return nil
	case shape.OneItem(x) && shape.OneItem(y):
		x = a.solve(p.with(x, y))
	case countable(x) && a.contained(p.with(y, x)):
		x = y
	default:
		return nil
	}
	if !p.subtract {
		return a.store.Repeat(x, max(m, least), min(n, most))
	}
	fewer := a.store.Repeat(x, m, min(n, least-1))
	if most == retype.Unbounded {
		return fewer
	}
	return a.store.Choice(fewer, a.store.Repeat(x, max(m, most+1), n))
}

// countable reports whether every value of t has exactly one item from some class of names.
func countable(t *retype.Term) bool {
	var first []retype.NameClass
	for _, head := range t.First() {
		first = append(first, shape.Letters(head))
	}
	classes := []retype.NameClass{shape.Union(first)}
	for _, leaf := range t.Leaves() {
		classes = append(classes, shape.Letters(leaf))
	}
	return slices.ContainsFunc(classes, func(c retype.NameClass) bool {
		least, most := shape.Count(t, c)
		return least == 1 && most == 1
	})
}
