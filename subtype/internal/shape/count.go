package shape

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/retype"
)

// Count returns the fewest and most items with a letter in letters that a value of t may have.
// The bounds are exact if every leaf of t has a value.
func Count(t *retype.Term, letters retype.NameClass) (least, most int) {
	return NewCensus(t).Count(letters)
}

// A Census counts the items of one term. Each count looks only at the leaves with its letters and at the
// operators above them, so to count every name costs about as much as to count one.
type Census struct {
	top      *retype.Term
	elements Index
	texts    []*retype.Term
	parents  map[*retype.Term][]*retype.Term // once for each time that the term is a part
}

// NewCensus returns the census of t.
func NewCensus(t *retype.Term) *Census {
	c := &Census{top: t, parents: map[*retype.Term][]*retype.Term{}}
	var elements []*retype.Term
	var visit func(*retype.Term)
	visit = func(t *retype.Term) {
		switch t.Op() {
		case retype.OpElement:
			elements = append(elements, t)
		case retype.OpText:
			c.texts = append(c.texts, t)
		}
		for _, p := range lists.Filter(t.Parts(), (*retype.Term).HasChildren) {
			c.parents[p] = append(c.parents[p], t)
			if len(c.parents[p]) == 1 {
				visit(p)
			}
		}
	}
	visit(t)
	c.elements = NewIndex(elements)
	return c
}

type interval struct{ least, most int }

// Count is [Count] for the term of c.
func (c *Census) Count(letters retype.NameClass) (least, most int) {
	counts := memo.Map[*retype.Term, interval]{}
	counted := map[*retype.Term][]*retype.Term{} // the parts that have one of the letters
	var mark func(*retype.Term)
	mark = func(t *retype.Term) {
		for _, parent := range c.parents[t] {
			counted[parent] = append(counted[parent], t)
			if len(counted[parent]) == 1 {
				mark(parent)
			}
		}
	}
	for _, leaf := range c.leaves(letters) {
		counts[leaf] = interval{0, 1}
		if !leaf.Nullable() && (leaf.HasText() || Includes(letters, leaf.Names().Except(TextName))) {
			counts[leaf] = interval{1, 1}
		}
		mark(leaf)
	}
	var count func(*retype.Term) interval
	count = func(t *retype.Term) interval {
		return counts.Of(t, func(t *retype.Term) interval { return total(t, lists.Map(counted[t], count)) })
	}
	n := count(c.top)
	return n.least, n.most
}

func (c *Census) leaves(letters retype.NameClass) []*retype.Term {
	switch {
	case letters.Equal(TextName):
		return c.texts
	case letters.Overlaps(TextName):
		return slices.Concat(c.texts, c.elements.Overlapping(letters))
	}
	return c.elements.Overlapping(letters)
}

// total returns the count of t, given those of its parts that are not zero.
func total(t *retype.Term, parts []interval) (n interval) {
	if t.Op() == retype.OpChoice && len(parts) == len(t.Parts()) {
		n.least = retype.Unbounded
	}
	for _, p := range parts {
		switch least, most := t.Bounds(); t.Op() {
		case retype.OpRepeat:
			n = interval{saturating.Mul(p.least, least), saturating.Mul(p.most, most)}
		case retype.OpChoice:
			n = interval{min(n.least, p.least), max(n.most, p.most)}
		default:
			n = interval{saturating.Add(n.least, p.least), saturating.Add(n.most, p.most)}
		}
	}
	return n
}
