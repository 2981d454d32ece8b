package validate

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// These functions ask of a term what a message needs to know.

// needed is what a term still asks for: one leaf from each list.
type needed [][]*retype.Term

// maxNeeded is more than a message names. Without a bound, a long sequence would take cubic time.
const maxNeeded = 32

// needs returns the first things that t asks for, where met says which terms ask for nothing.
func needs(t *retype.Term, met func(*retype.Term) bool) needed {
	return memo.Recursive(func(t *retype.Term, of func(*retype.Term) needed) (all needed) {
		switch {
		case met(t):
			return nil
		case len(t.Parts()) == 0:
			return needed{{t}}
		case t.Op() == retype.OpChoice:
			return needsOfChoice(t.Parts(), of)
		}
		for _, p := range t.Parts() {
			for _, choices := range of(p) {
				if len(all) < maxNeeded && !all.has(choices) {
					all = append(all, choices)
				}
			}
		}
		return all
	})(t)
}

// needsOfChoice returns what every alternative asks for, or else the first thing that each does.
func needsOfChoice(alternatives []*retype.Term, of func(*retype.Term) needed) needed {
	common := slices.Clone(of(alternatives[0]))
	var firsts []*retype.Term
	for _, a := range alternatives {
		own := of(a)
		common = slices.DeleteFunc(common, func(choices []*retype.Term) bool { return !own.has(choices) })
		firsts = append(firsts, own[0]...)
	}
	if len(common) > 0 {
		return common
	}
	return needed{retype.Set(firsts)}
}

func (n needed) has(choices []*retype.Term) bool {
	sameName := func(a, b *retype.Term) bool { return a.Op() == b.Op() && a.Names().Equal(b.Names()) }
	return slices.ContainsFunc(n, func(c []*retype.Term) bool { return slices.EqualFunc(c, choices, sameName) })
}

// beyond returns the part of n that t does not ask for.
func (n needed) beyond(t *retype.Term) needed {
	later, first := needs(t, (*retype.Term).Nullable), t.First()
	return slices.DeleteFunc(slices.Clone(n), func(choices []*retype.Term) bool {
		isFirst := func(c *retype.Term) bool { return slices.Contains(first, c) }
		return later.has(choices) || slices.ContainsFunc(choices, isFirst)
	})
}

// mostOccurrences returns how many children with a name t allows.
func mostOccurrences(t *retype.Term, name xmlbridge.Name) int { return occurrences(name)(t) }

func occurrences(name xmlbridge.Name) func(*retype.Term) int {
	return memo.Recursive(func(t *retype.Term, of func(*retype.Term) int) (n int) {
		if t.Op() == retype.OpElement && t.Names().Contains(name) {
			return 1
		}
		for _, p := range t.Parts() {
			switch _, rounds := t.Bounds(); {
			case t.Op() == retype.OpChoice:
				n = max(n, of(p))
			case t.Op() == retype.OpRepeat:
				n = saturating.Mul(of(p), rounds)
			default:
				n = saturating.Add(n, of(p))
			}
		}
		return n
	})
}

// canFollow reports whether t allows a child named second anywhere after one named first.
func canFollow(t *retype.Term, first, second xmlbridge.Name) bool {
	firsts, seconds := occurrences(first), occurrences(second)
	return memo.Recursive(func(t *retype.Term, of func(*retype.Term) bool) bool {
		parts := t.Parts()
		_, rounds := t.Bounds()
		firstBesideSecond := func(p *retype.Term) bool { return firsts(p) > 0 && seconds(p) < seconds(t) }
		switch {
		case firsts(t) == 0 || seconds(t) == 0:
			return false
		case t.Op() == retype.OpSeq && firsts(parts[0]) > 0 && seconds(parts[1]) > 0:
			return true
		case rounds > 1:
			return true
		case t.Op() == retype.OpInterleave && slices.ContainsFunc(parts, firstBesideSecond):
			return true
		}
		return slices.ContainsFunc(parts, of)
	})(t)
}

func elementNames(terms []*retype.Term) []xmlbridge.Name { return namesOf(terms, retype.OpElement) }

// namesOf returns the distinct names that the elements, or the attributes, among terms spell out.
func namesOf(terms []*retype.Term, op retype.Op) []xmlbridge.Name {
	terms = lists.Filter(terms, func(t *retype.Term) bool { return t.Op() == op })
	return lists.Distinct(lists.FlatMap(terms, listedNames))
}

func listedNames(t *retype.Term) []xmlbridge.Name {
	_, _, names := t.Names().Form()
	return slices.DeleteFunc(slices.Clone(names), func(n xmlbridge.Name) bool { return !t.Names().Contains(n) })
}

func appendNew[T comparable](items []T, item T) []T {
	if slices.Contains(items, item) {
		return items
	}
	return append(items, item)
}
