package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

func (a *Algebra) attributeNames(t *retype.Term) retype.NameClass {
	if !t.HasAttributes() {
		return retype.NameClass{}
	}
	return a.names.Of(t, elaborate.AttributeNames)
}

// ChildrenOf returns the values of t with their attributes dropped.
func (a *Algebra) ChildrenOf(t *retype.Term) *retype.Term {
	if !t.HasAttributes() {
		return t
	}
	return a.dropAttributes(t)
}

// AttributesOf returns the values of t with their children dropped.
func (a *Algebra) AttributesOf(t *retype.Term) *retype.Term { return a.dropChildren(t) }

// ContentOf returns what an element or attribute term may hold, as attributes and items.
// That of an element takes in each xsi:type that it may have.
func (a *Algebra) ContentOf(leaf *retype.Term) *retype.Term {
	if leaf.Op() == retype.OpAttribute {
		return a.Text(leaf.Text())
	}
	return a.contents.Of(leaf.Element().Content(), func(*retype.Content) *retype.Term {
		return a.Choice(lists.Map(leaf.Element().Contents(), a.asItems)...)
	})
}

// childrenIn returns the type of the children of an item. A text has none.
func (a *Algebra) childrenIn(item *retype.Term) *retype.Term {
	if !isElement(item) {
		return retype.Empty
	}
	return a.ChildrenOf(a.ContentOf(item))
}

func isElement(t *retype.Term) bool { return t.Op() == retype.OpElement }

func leavesOf(t *retype.Term, op retype.Op) []*retype.Term {
	return slices.DeleteFunc(t.Leaves(), func(leaf *retype.Term) bool { return leaf.Op() != op })
}

func (a *Algebra) replaceLeaves(t *retype.Term, op retype.Op, replace func(*retype.Term) *retype.Term) *retype.Term {
	return a.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() != op {
			return leaf
		}
		return replace(leaf)
	})(t)
}

// oneItem returns a text or element term as exactly one item.
func (a *Algebra) oneItem(leaf *retype.Term) *retype.Term {
	if !leaf.Nullable() {
		return leaf
	}
	return a.filled.Of(leaf, func(leaf *retype.Term) *retype.Term {
		return a.Text(datatype.Except(leaf.Text(), datatype.Literal("")))
	})
}

// ItemOf returns the type of any one item in a value of t.
func (a *Algebra) ItemOf(t *retype.Term) *retype.Term {
	return a.unionOf(a.ChildrenOf(t).Leaves(), a.oneItem)
}

// firstOf returns the type of the first item in a value of t, which has no attributes.
func (a *Algebra) firstOf(t *retype.Term) *retype.Term { return a.unionOf(t.First(), a.oneItem) }

// withItems returns the values of t that have at least one item. Some part then has one:
// (a[]?, b[]?) gives (a[], b[]?) | (a[]?, b[]), and a[]* gives (a[], a[]*).
func (a *Algebra) withItems(t *retype.Term) *retype.Term {
	switch least, _ := a.Count(t); {
	case least > 0:
		return t
	case !t.HasChildren():
		return retype.Never
	case t.Op() == retype.OpText:
		return a.oneItem(t)
	}
	return a.filled.Of(t, func(t *retype.Term) *retype.Term {
		ways := lists.Map(t.Parts(), a.withItems)
		if t.Op() == retype.OpRepeat {
			return a.Seq(ways[0], a.oneFewer(t, 0))
		}
		if t.Op() != retype.OpChoice {
			for i, part := range ways {
				ways[i] = a.With(t, slices.Replace(slices.Clone(t.Parts()), i, i+1, part)...)
			}
		}
		return a.Choice(ways...)
	})
}

// oneFewer returns a repetition less one round, of which at least some remain.
func (a *Algebra) oneFewer(t *retype.Term, least int) *retype.Term {
	_, most := t.Bounds()
	if most != retype.Unbounded {
		most--
	}
	return a.Repeat(t.Parts()[0], least, most)
}

// isItem reports whether t is a choice of elements and texts.
func isItem(t *retype.Term) bool {
	return lists.All(t.Alternatives(), func(p *retype.Term) bool { return isElement(p) || p.Op() == retype.OpText })
}

// Count returns the least and the most items that a value of t has.
func (a *Algebra) Count(t *retype.Term) (least, most int) {
	switch {
	case !t.HasChildren():
		return 0, 0
	case t.Op() == retype.OpText && t.Nullable():
		return 0, 1
	case len(t.Parts()) == 0:
		return 1, 1
	}
	bounds := a.counts.Of(t, func(t *retype.Term) [2]int {
		least, most := a.Count(t.Parts()[0])
		for _, p := range t.Parts()[1:] {
			if m, n := a.Count(p); t.Op() == retype.OpChoice {
				least, most = min(least, m), max(most, n)
			} else {
				least, most = saturating.Add(least, m), saturating.Add(most, n)
			}
		}
		if m, n := t.Bounds(); t.Op() == retype.OpRepeat {
			least, most = saturating.Mul(least, m), saturating.Mul(most, n)
		}
		return [2]int{least, most}
	})
	return bounds[0], bounds[1]
}

// Reverse returns the values of t with their items in the opposite order.
func (a *Algebra) Reverse(t *retype.Term) *retype.Term {
	if len(t.Parts()) == 0 {
		return t
	}
	return a.reversed.Of(t, func(t *retype.Term) *retype.Term {
		parts := lists.Map(t.Parts(), a.Reverse)
		slices.Reverse(parts)
		return a.With(t, parts...)
	})
}

// flatten removes the repetitions that a repetition around them makes needless:
// (a* | b)* is (a | b)*. Unwrapping nests them deeply, and each level multiplies derivatives.
func (a *Algebra) flatten(t *retype.Term) *retype.Term {
	if len(t.Parts()) == 0 || !t.HasChildren() {
		return t
	}
	return a.flat.Of(t, func(t *retype.Term) *retype.Term {
		parts := lists.Map(t.Parts(), a.flatten)
		if _, most := t.Bounds(); most == retype.Unbounded && !t.HasAttributes() {
			parts[0] = a.oneRound(parts[0])
		}
		return a.With(t, parts...)
	})
}

// oneRound returns a simpler term r with r* = t*, as in Brüggemann-Klein's star normal form.
// Under a star, p+ is p, and (p, q) is p | q if both may be empty.
func (a *Algebra) oneRound(t *retype.Term) *retype.Term {
	least, _ := t.Bounds()
	keepsOrder := t.Op() == retype.OpSeq && !t.Nullable() || t.Op() == retype.OpInterleave
	if len(t.Parts()) == 0 || least > 1 || keepsOrder {
		return t
	}
	parts := lists.Map(t.Parts(), a.oneRound)
	if t.Nullable() {
		parts = append(parts, retype.Empty)
	}
	return a.Choice(parts...)
}

// Outline returns a wide type for the children of t, which keeps only their names and order.
func (a *Algebra) Outline(t *retype.Term) *retype.Term {
	return a.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() == retype.OpText {
			return a.Text(datatype.String())
		}
		return a.Element(leaf.Names(), a.Any())
	})(a.ChildrenOf(t))
}

// WithNamesOf returns those of some elements whose names an item of another type may have.
func (a *Algebra) WithNamesOf(choice, other *retype.Term) *retype.Term {
	var names retype.NameClass
	for _, e := range leavesOf(other, retype.OpElement) {
		names = names.Union(e.Names())
	}
	mayOccur := func(t *retype.Term) bool { return t.Names().Overlaps(names) }
	return a.Choice(lists.Filter(choice.Alternatives(), mayOccur)...)
}
