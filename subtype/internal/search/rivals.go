package search

import "strings"

// A rivalSet is a set of the rivals of a goal, a bit for each. It has no trailing
// zero byte, so equal sets are equal strings.
type rivalSet string

func (s rivalSet) has(i int) bool { return i/8 < len(s) && s[i/8]&(1<<(i%8)) != 0 }

// rivalsWhere returns those of the first n rivals that satisfy in.
func rivalsWhere(n int, in func(int) bool) rivalSet {
	if n == 1 { // nearly always
		if in(0) {
			return "\x01"
		}
		return ""
	}
	bits := make([]byte, (n+7)/8)
	for i := range n {
		if in(i) {
			bits[i/8] |= 1 << (i % 8)
		}
	}
	return rivalSet(strings.TrimRight(string(bits), "\x00"))
}

func allRivals(n int) rivalSet { return rivalsWhere(n, func(int) bool { return true }) }

func (s rivalSet) includes(t rivalSet) bool {
	if len(t) > len(s) {
		return false
	}
	for i := range len(t) {
		if t[i]&^s[i] != 0 {
			return false
		}
	}
	return true
}
