package search

import "strings"

// A conjunctSet is some of the conjuncts of a goal, a bit for each. It has no trailing
// zero byte, so equal sets are equal strings.
type conjunctSet string

func (s conjunctSet) has(i int) bool { return i/8 < len(s) && s[i/8]&(1<<(i%8)) != 0 }

// conjunctsWhere returns those of n conjuncts that satisfy in.
func conjunctsWhere(n int, in func(int) bool) conjunctSet {
	if n == 1 && in(0) {
		return "\x01" // by far the commonest set, so it is not allocated
	}
	bits := make([]byte, (n+7)/8)
	for i := range n {
		if in(i) {
			bits[i/8] |= 1 << (i % 8)
		}
	}
	return conjunctSet(strings.TrimRight(string(bits), "\x00"))
}

func (s conjunctSet) includes(t conjunctSet) bool {
	for i := range len(t) {
		if i >= len(s) || t[i]&^s[i] != 0 {
			return false
		}
	}
	return true
}
