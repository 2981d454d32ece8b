package infer

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Builtin returns the result type of a built-in, given the children of its arguments.
// It returns nil if no more is known than the signature says, so a new built-in needs no case here.
func (a *Algebra) Builtin(name string, args []*retype.Term) *retype.Term {
	t := args[0]
	least, most := a.Count(t)
	switch name {
	case "reverse":
		return a.Reverse(t)
	case "first":
		return a.Repeat(a.firstOf(t), min(least, 1), 1)
	case "last":
		return a.Repeat(a.firstOf(a.Reverse(t)), min(least, 1), 1)
	case "min", "max":
		return a.Repeat(a.ItemOf(t), min(least, 1), 1)
	case "item":
		return a.Optional(a.ItemOf(t))
	case "take", "drop":
		if n := RangeOf(args[1]).atMost(); name == "take" && n < most {
			return a.Repeat(a.ItemOf(t), 0, n)
		}
		return a.subsequences(t)
	case "descendants":
		return a.Star(a.Choice(t.Reachable(true)...))
	case "children":
		return a.Map(t, func(item *retype.Term) Type { return Of(a.childrenIn(item)) }).Term
	case "count":
		return a.Number(counts(least, most))
	case "length":
		return a.Number(counts(0, retype.Unbounded))
	case "sum":
		return a.Number(RangeOf(t).Apply("*", counts(least, most)))
	case "abs":
		return a.Number(RangeOf(t).abs())
	case "floor", "ceiling", "round":
		if len(args) == 1 {
			return a.Number(RangeOf(t).rounded())
		}
	case "range":
		return a.Star(a.Number(Range{RangeOf(t).low, RangeOf(args[1]).high, true}))
	case "text", "trim", "normalize_space":
		// A type that collapses white space has the same texts with less of it.
		if text := a.TextIn(t); name == "text" || text.WhiteSpace() == datatype.Collapse {
			return a.Text(text)
		}
	case "chars":
		if !a.TextIn(t).AcceptsEmpty() {
			return a.Plus(a.Text(elaborate.Char()))
		}
	case "upper", "lower":
		if !a.TextIn(t).AcceptsEmpty() {
			return a.oneItem(a.Text(datatype.String()))
		}
	}
	return nil
}

// Keyed returns the result type of sort, distinct or group, given the types of the items and of one key.
func (a *Algebra) Keyed(name string, t, key *retype.Term) *retype.Term {
	least, most := a.Count(t)
	switch {
	case name == "sort":
		return a.Repeat(a.ItemOf(t), least, most)
	case name == "distinct" && least > 0: // the first item stays
		return a.Meet(a.subsequences(t), a.Seq(a.firstOf(t), a.AnyChildren()))
	case name == "distinct":
		return a.subsequences(t)
	}
	label := a.Attribute(retype.Named(xmlbridge.Name{Local: "key"}), a.TextIn(key))
	members := a.Repeat(a.ItemOf(t), 1, max(most, 1))
	return a.Repeat(a.Element(retype.Named(xmlbridge.Name{Local: "group"}), a.Seq(label, members)), min(least, 1), most)
}

// subsequences returns the values of t with any of their items left out.
func (a *Algebra) subsequences(t *retype.Term) *retype.Term { return a.Substitution(a.Optional)(t) }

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
	for _, content := range append(lists.Map(t.Reachable(true), a.ContentOf), t) {
		var declared retype.NameClass
		for _, leaf := range leavesOf(content, retype.OpAttribute) {
			if leaf.Names().IsFinite() {
				declared = declared.Union(leaf.Names())
			}
		}
		moved := a.attributeNames(content).Intersect(retype.InSpace(from)).Move(from, to)
		both = both.Union(moved.Intersect(declared))
	}
	return both
}
