package infer

import (
	"slices"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/builtin"
)

// Builtin returns the result type of a built-in, given the children of its
// arguments. It returns nil if no more is known than the signature says.
func (a *Algebra) Builtin(s builtin.Signature, args []*retype.Term) *retype.Term {
	t := args[0]
	least, most := a.Count(t)
	switch {
	case s.Name == "reverse":
		return a.Reverse(t)
	case s.Name == "first":
		return a.Repeat(a.FirstOf(t), min(least, 1), 1)
	case s.Name == "last":
		return a.Repeat(a.FirstOf(a.Reverse(t)), min(least, 1), 1)
	case s.Name == "take" && RangeOf(args[1]).atMost() < most:
		return a.Repeat(a.ItemOf(t), 0, RangeOf(args[1]).atMost())
	}
	switch s.Shape {
	case builtin.Permutation:
		return a.Shuffled(t)
	case builtin.Selection:
		return a.Thinned(t, false)
	case builtin.OneItem:
		return a.Repeat(a.ItemOf(t), min(least, 1), 1)
	case builtin.AtMostOne:
		return a.Optional(a.ItemOf(t))
	case builtin.Descendants:
		return a.Star(a.Choice(t.Reachable(true)...))
	case builtin.Children:
		return a.Map(t, func(item *retype.Term) Type {
			if item.Op() == retype.OpText {
				return Of(retype.Empty)
			}
			return Of(a.ChildrenOf(a.ContentOf(item)))
		}).Term
	}
	if r, ok := a.numberFrom(s.Name, args); ok {
		return a.Number(r)
	}
	return a.textFrom(s.Name, args)
}

func (a *Algebra) numberFrom(name string, args []*retype.Term) (Range, bool) {
	switch t := args[0]; {
	case name == "count":
		return Counts(a.Count(t)), true
	case name == "length":
		return Counts(0, retype.Unbounded), true
	case name == "sum":
		return RangeOf(t).Apply("*", Counts(a.Count(t))), true
	case name == "abs":
		return RangeOf(t).Abs(), true
	case name == "floor", name == "ceiling", name == "round" && len(args) == 1:
		return RangeOf(t).Rounded(), true
	}
	return Range{}, false
}

func (a *Algebra) textFrom(name string, args []*retype.Term) *retype.Term {
	switch t := args[0]; name {
	case "range":
		from, to := RangeOf(t), RangeOf(args[1])
		return a.Star(a.Number(Range{from.low, to.high, true}))
	case "text":
		return a.Text(a.TextIn(t))
	case "trim", "normalize_space":
		if text := a.TextIn(t); text.WhiteSpace() == datatype.Collapse {
			return a.Text(text)
		}
	case "chars":
		if !a.TextIn(t).AcceptsEmpty() {
			return a.Plus(a.Text(elaborate.Char()))
		}
	case "upper", "lower":
		if !a.TextIn(t).AcceptsEmpty() {
			return a.nonEmpty(a.Text(datatype.String()))
		}
	}
	return nil
}

// TextIn returns the type of all the text in the children of a value of t, as plain characters.
// It looks inside elements that hold only text.
func (a *Algebra) TextIn(t *retype.Term) *datatype.Type {
	t = a.replaceLeaves(t, retype.OpElement, func(e *retype.Term) *retype.Term { return a.ChildrenOf(a.ContentOf(e)) })
	needsContext := func(leaf *retype.Term) bool {
		return leaf.Text().Roles()&(datatype.RoleQName|datatype.RoleNotation) != 0
	}
	if t.HasElements() || slices.ContainsFunc(t.Leaves(), needsContext) {
		return datatype.String()
	}
	return a.Joined(t)
}

// Shuffled returns a type for the items of a value of t, in any order.
func (a *Algebra) Shuffled(t *retype.Term) *retype.Term {
	least, most := a.Count(t)
	return a.Repeat(a.ItemOf(t), least, most)
}

// Thinned returns a type for a value of t with some items left out, perhaps never the first.
func (a *Algebra) Thinned(t *retype.Term, keepsFirst bool) *retype.Term {
	thinned := a.Substitution(a.Optional)(t)
	if least, _ := a.Count(t); keepsFirst && least > 0 {
		return a.Meet(thinned, a.Seq(a.FirstOf(t), a.AnyChildren()))
	}
	return thinned
}

type move struct {
	t        *retype.Term
	from, to string
}

// Moved returns the values of t with one namespace changed to another.
func (a *Algebra) Moved(t *retype.Term, from, to string) *retype.Term {
	return a.moves.Of(move{t, from, to}, func(move) *retype.Term { return a.MoveNamespace(t, from, to) })
}

// MovedTogether returns the attributes that a move would give to an element which declares them already.
func (a *Algebra) MovedTogether(t *retype.Term, from, to string) (both retype.NameClass) {
	if from == "" || from == to {
		return both
	}
	contents := []*retype.Term{t}
	for _, e := range t.Reachable(true) {
		contents = append(contents, a.ContentOf(e))
	}
	for _, content := range contents {
		var declared retype.NameClass
		for _, leaf := range leavesOf(content, retype.OpAttribute) {
			if leaf.Names().IsFinite() && (leaf.Names().Overlaps(retype.InSpace(from, to))) {
				declared = declared.Union(leaf.Names())
			}
		}
		both = both.Union(a.attributeNames(content).Intersect(retype.InSpace(from)).Move(from, to).Intersect(declared))
	}
	return both
}
