package printer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// A group is a named type whose members have no order: a choice, an interleave,
// or attributes with at most one other thing. Terms flatten these, so where a
// group was used only its members remain, and its name has to be found again.
type group struct {
	term    *retype.Term
	members []*retype.Term // the group takes the place of the first
}

type groupKey struct {
	op    retype.Op
	first *retype.Term
}

func (s *scope) addGroup(t *retype.Term) {
	members := t.Parts()
	switch t.Op() {
	case retype.OpChoice, retype.OpInterleave:
		members = asWritten(members)
	case retype.OpSeq:
		switch {
		case members[0].HasChildren():
			return
		case t.HasChildren():
			members = attributesOf(members[0], members[1:2:2])
		default:
			members = attributesOf(t, nil)
		}
	default:
		return
	}
	if len(members) <= maxMembers {
		key := groupKey{t.Op(), members[0]}
		s.groups[key] = append(s.groups[key], group{t, members})
	}
}

const maxMembers = 1 << 12

func attributesOf(t *retype.Term, list []*retype.Term) []*retype.Term {
	if t.Op() != retype.OpSeq || len(list) > maxMembers {
		return append(list, t)
	}
	return attributesOf(t.Parts()[1], attributesOf(t.Parts()[0], list))
}

// leadsGroup reports whether part is the children of a group that could be used in spelling whole.
func (b *builder) leadsGroup(part, whole *retype.Term) bool {
	return slices.ContainsFunc(b.groups[groupKey{retype.OpSeq, part}], func(g group) bool {
		isOwnRest := b.byTerm[whole] != nil && part == whole.Parts()[1]
		return !isOwnRest || len(g.members) <= len(attributesOf(whole.Parts()[0], nil))
	})
}

// cover returns the parts of t as expressions, with the largest named groups in place of their members.
func (b *builder) cover(t *retype.Term, parts []*retype.Term) []*expr {
	unused := map[*retype.Term]int{}
	var candidates []group
	for _, p := range parts {
		unused[p]++
		if unused[p] == 1 {
			candidates = append(candidates, b.groups[groupKey{t.Op(), p}]...)
		}
	}
	slices.SortStableFunc(candidates, func(x, y group) int { return len(y.members) - len(x.members) })
	chosen := map[*retype.Term][]*retype.Term{} // by first member
	for _, g := range candidates {
		// A named type is spelt only with smaller ones, so that none is defined by itself.
		smaller := len(g.members) < len(parts) || b.byTerm[t] == nil
		if smaller && take(unused, g.members, t.Op() == retype.OpChoice) {
			chosen[g.members[0]] = append(chosen[g.members[0]], g.term)
		}
	}
	var list []*expr
	for _, p := range parts {
		switch groups := chosen[p]; {
		case len(groups) > 0 && t.Op() == retype.OpChoice:
			list = append(list, lists.Map(groups, b.term)...)
		case len(groups) > 0:
			list, chosen[p] = append(list, b.term(groups[0])), groups[1:]
		case unused[p] > 0:
			unused[p]--
			list = append(list, b.term(p))
		}
	}
	return list
}

// take uses up members if they are all there. The groups of a choice may overlap, so long as most of each is new.
func take(unused map[*retype.Term]int, members []*retype.Term, mayOverlap bool) bool {
	wanted, fresh := map[*retype.Term]int{}, 0
	for _, m := range members {
		left, present := unused[m]
		if !present {
			return false
		}
		wanted[m]++
		if wanted[m] <= left {
			fresh++
		}
	}
	if fresh < len(members) && (!mayOverlap || fresh < 2 || 2*fresh < len(members)) {
		return false
	}
	for m, n := range wanted {
		unused[m] = max(unused[m]-n, 0)
	}
	return true
}
