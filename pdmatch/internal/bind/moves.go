package bind

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Move is a way out of a state, for drawing it.
type Move struct {
	Label string
	// Probe reads the content of the item, on whose result the next state depends. If it is nil, that is To.
	Probe *Probe
	To    *State
}

// Entries returns the indexes of the entries that may still match.
func (s *State) Entries() []int { return lists.Map(s.entries, func(e Entry) int { return e.Index }) }

// Moves returns a move for each kind of item that s tells apart and its input may hold.
func (s *State) Moves() (moves []Move) {
	if s.Settled {
		return nil
	}
	if closed := s.Close(); closed != nil {
		return append(s.namedMoves(xmlbridge.Attribute, "@"), Move{Label: "no more attributes", To: closed.To})
	}
	return append(s.namedMoves(xmlbridge.Element, ""), s.textMoves()...)
}

func (s *State) namedMoves(kind xmlbridge.Kind, sign string) (moves []Move) {
	given := headClasses(nil, s.input, kind)
	classes := slices.Clone(given)
	for _, e := range s.entries {
		classes = e.Pattern.classes(classes, kind)
	}
	names := []xmlbridge.Name{{Space: "*", Local: "*"}} // stands for every other name
	for _, class := range classes {
		_, spaces, listed := class.Form()
		names = append(names, listed...)
		for _, space := range spaces {
			names = append(names, xmlbridge.Name{Space: space, Local: "*"})
		}
	}
	slices.SortFunc(names, func(a, b xmlbridge.Name) int { return strings.Compare(a.String(), b.String()) })
	for _, name := range slices.Compact(names) {
		if slices.ContainsFunc(given, func(c retype.NameClass) bool { return c.Contains(name) }) {
			label := sign + strings.TrimPrefix(name.String(), "{*}")
			moves = append(moves, Move{Label: label, Probe: s.Named(kind, name)})
		}
	}
	return moves
}

func (n *Node) classes(classes []retype.NameClass, kind xmlbridge.Kind) []retype.NameClass {
	if n.op == opElement || n.op == opAttribute {
		if n.kind() == kind {
			classes = append(classes, n.names)
		}
		return classes
	}
	if n.term != nil {
		classes = headClasses(classes, n.term, kind)
	}
	for _, p := range n.parts {
		classes = p.classes(classes, kind)
	}
	return classes
}

func headClasses(classes []retype.NameClass, t *retype.Term, kind xmlbridge.Kind) []retype.NameClass {
	heads, op := t.First(), retype.OpElement
	if kind == xmlbridge.Attribute {
		heads, op = t.Leaves(), retype.OpAttribute
	}
	heads = lists.Filter(heads, func(head *retype.Term) bool { return head.Op() == op })
	return append(classes, lists.Map(heads, (*retype.Term).Names)...)
}

func (s *State) textMoves() (moves []Move) {
	if !s.input.HasText() {
		return nil
	}
	p := s.Text()
	for _, region := range datatype.Split(datatype.Except(datatype.String(), datatype.Literal("")), p.types) {
		var passed []*datatype.Type
		var names []string
		for i, in := range region.In {
			if in {
				passed, names = append(passed, p.types[i]), append(names, p.types[i].String())
			}
		}
		label := cmp.Or(strings.Join(names, " and "), "text")
		moves = append(moves, Move{Label: label, To: p.passing(passed).To})
	}
	return moves
}
