package regex

import (
	"slices"
	"unicode"
)

// An alphabet divides the characters into classes, such that some given
// expressions cannot tell two characters of one class apart.
type alphabet struct {
	starts  []rune  // the first character of each interval, ascending
	classOf []int32 // by interval
	classes []Set
}

func newAlphabet(es ...*Expr) *alphabet {
	sets := setsOf(es)
	a := &alphabet{starts: []rune{0, unicode.MaxRune + 1}}
	for _, set := range sets {
		for _, s := range set {
			a.starts = append(a.starts, s.Lo, s.Hi+1)
		}
	}
	slices.Sort(a.starts)
	a.starts = slices.Compact(a.starts)
	a.classOf = make([]int32, len(a.starts)-1)
	a.refine(sets)
	a.renumber()
	return a
}

func setsOf(es []*Expr) []Set {
	sets := []Set{Space}
	seen := map[*Expr]bool{}
	for todo := slices.Clone(es); len(todo) > 0; {
		e := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if seen[e] {
			continue
		}
		seen[e] = true
		todo = append(todo, e.subs...)
		if e.op == opChar {
			sets = append(sets, e.set)
		}
	}
	return sets
}

// refine moves the part of each class that lies in a set to a new class.
func (a *alphabet) refine(sets []Set) {
	var last int32
	moved := map[int32]int32{}
	for _, set := range sets {
		clear(moved)
		for _, s := range set {
			for i := a.interval(s.Lo); a.starts[i] <= s.Hi; i++ {
				if moved[a.classOf[i]] == 0 {
					last++
					moved[a.classOf[i]] = last
				}
				a.classOf[i] = moved[a.classOf[i]]
			}
		}
	}
}

func (a *alphabet) renumber() {
	number := map[int32]int32{}
	for i, old := range a.classOf {
		n, ok := number[old]
		if !ok {
			n = int32(len(a.classes))
			number[old] = n
			a.classes = append(a.classes, nil)
		}
		a.classOf[i] = n
		a.classes[n] = append(a.classes[n], Span{a.starts[i], a.starts[i+1] - 1})
	}
}

func (a *alphabet) interval(c rune) int {
	i, found := slices.BinarySearch(a.starts, c)
	if !found {
		i--
	}
	return i
}

func (a *alphabet) class(c rune) int32 { return a.classOf[a.interval(c)] }
