package infer

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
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

// ContentOf returns what an element term may hold, as attributes and items.
func (a *Algebra) ContentOf(element *retype.Term) *retype.Term {
	return a.contents.Of(element.Element().Content(), func(*retype.Content) *retype.Term {
		var all []*retype.Term
		for _, c := range element.Element().Contents() {
			all = append(all, a.asItems(c.Type))
		}
		return a.Choice(all...)
	})
}

// asItems turns the content of an element, where adjacent texts are one text,
// into a type that has that one text as an item.
func (a *Algebra) asItems(content *retype.Term) *retype.Term {
	if !a.joinsTexts(content) {
		return content
	}
	attributes, rest := a.Factor(content)
	if rest = a.JoinTexts(rest); a.joinsTexts(rest) {
		// The first text of a run takes it all, and the others are empty.
		var texts []*datatype.Type
		for _, leaf := range leavesOf(rest, retype.OpText) {
			texts = append(texts, leaf.Text())
		}
		run := a.Text(datatype.Repeat(datatype.Union(texts...), 0, -1))
		rest = a.replaceLeaves(rest, retype.OpText, func(*retype.Term) *retype.Term { return run })
	}
	return a.Seq(append(attributes, rest)...)
}

// joinsTexts reports whether t means more inside an element than outside. Adjacent Strings do not.
func (a *Algebra) joinsTexts(t *retype.Term) bool {
	return a.textEnds(t).adjacent &&
		slices.ContainsFunc(leavesOf(t, retype.OpText), func(leaf *retype.Term) bool { return !leaf.Text().AcceptsAll() })
}

// textEnds says where the values of a term may have texts.
type textEnds struct{ first, last, adjacent bool }

func (a *Algebra) textEnds(t *retype.Term) textEnds {
	if !t.HasText() || t.Op() == retype.OpText {
		return textEnds{first: t.HasText(), last: t.HasText()}
	}
	return a.ends.Of(t, func(t *retype.Term) (all textEnds) {
		withText := 0
		for _, p := range t.Parts() {
			e := a.textEnds(p)
			all = textEnds{all.first || e.first, all.last || e.last, all.adjacent || e.adjacent}
			if p.HasText() {
				withText++
			}
		}
		switch _, most := t.Bounds(); t.Op() {
		case retype.OpSeq:
			p, q := t.Parts()[0], t.Parts()[1]
			left, right := a.textEnds(p), a.textEnds(q)
			all.first = left.first || right.first && a.ChildrenOf(p).Nullable()
			all.last = right.last || left.last && a.ChildrenOf(q).Nullable()
			all.adjacent = all.adjacent || left.last && right.first
		case retype.OpInterleave:
			all.adjacent = all.adjacent || withText > 1
		default:
			all.adjacent = all.adjacent || most > 1 && all.first && all.last
		}
		return all
	})
}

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

// nonEmpty returns a text or element term as exactly one item.
func (a *Algebra) nonEmpty(leaf *retype.Term) *retype.Term {
	if !leaf.Nullable() {
		return leaf
	}
	return a.filled.Of(leaf, func(leaf *retype.Term) *retype.Term {
		return a.Text(datatype.Except(leaf.Text(), datatype.Literal("")))
	})
}

// ItemOf returns the type of any one item in a value of t.
func (a *Algebra) ItemOf(t *retype.Term) *retype.Term { return a.oneOf(a.ChildrenOf(t).Leaves()) }

// FirstOf returns the type of the first item in a value of t.
func (a *Algebra) FirstOf(t *retype.Term) *retype.Term { return a.oneOf(a.ChildrenOf(t).First()) }

func (a *Algebra) oneOf(leaves []*retype.Term) *retype.Term {
	for i, leaf := range leaves {
		leaves[i] = a.nonEmpty(leaf)
	}
	return a.Choice(leaves...)
}

// withChildren returns the values of t that have at least one item.
func (a *Algebra) withChildren(t *retype.Term) *retype.Term {
	switch least, _ := a.Count(t); {
	case least > 0:
		return t
	case !t.HasChildren():
		return retype.Never
	case t.Op() == retype.OpText:
		return a.nonEmpty(t)
	}
	return a.filled.Of(t, func(t *retype.Term) *retype.Term {
		var ways []*retype.Term
		for i, p := range t.Parts() {
			parts := slices.Clone(t.Parts())
			switch parts[i] = a.withChildren(p); t.Op() {
			case retype.OpChoice:
				ways = append(ways, parts[i])
			case retype.OpRepeat:
				ways = append(ways, a.Seq(parts[0], a.oneFewer(t, 0)))
			default:
				ways = append(ways, a.With(t, parts...))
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
	return !slices.ContainsFunc(t.Alternatives(), func(p *retype.Term) bool {
		return p.Op() != retype.OpElement && p.Op() != retype.OpText
	})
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
		parts := make([]*retype.Term, len(t.Parts()))
		for i, p := range t.Parts() {
			parts[len(parts)-1-i] = a.Reverse(p)
		}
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
		parts := make([]*retype.Term, len(t.Parts()))
		for i, p := range t.Parts() {
			parts[i] = a.flatten(p)
		}
		if _, most := t.Bounds(); most == retype.Unbounded && !t.HasAttributes() {
			parts[0] = a.oneRound(parts[0])
		}
		return a.With(t, parts...)
	})
}

// oneRound returns a simpler term of which any number of rounds are the same as of t.
func (a *Algebra) oneRound(t *retype.Term) *retype.Term {
	least, _ := t.Bounds()
	if len(t.Parts()) == 0 || least > 1 || t.Op() == retype.OpSeq && !t.Nullable() || t.Op() == retype.OpInterleave {
		return t
	}
	parts := make([]*retype.Term, len(t.Parts()))
	for i, p := range t.Parts() {
		parts[i] = a.oneRound(p)
	}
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

// Joined returns the type of the texts of t as one text. It must have no elements.
func (a *Algebra) Joined(t *retype.Term) *datatype.Type {
	if text, ok := a.TextOf(a.ChildrenOf(t)); ok {
		return text
	}
	return datatype.String()
}

// NamesIn returns the names in a namespace whose local part is a text of t.
func (a *Algebra) NamesIn(space string, t *retype.Term) retype.NameClass {
	var names []xmlbridge.Name
	for _, leaf := range leavesOf(t, retype.OpText) {
		locals := leaf.Text().Values()
		if locals == nil || leaf.Text().Primitive() != "string" {
			return retype.InSpace(space)
		}
		for _, local := range locals {
			names = append(names, xmlbridge.Name{Space: space, Local: strings.TrimSpace(local)})
		}
	}
	return retype.Named(names...)
}
