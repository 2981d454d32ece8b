// Package spelling finds the name that a misspelt one was meant to be.
package spelling

import (
	"iter"
	"strings"
)

// Closest returns the candidate that is fewest slips away from name, if any is near enough to suggest.
// Of several, it takes the first in alphabetical order.
func Closest(name string, candidates iter.Seq[string]) (best string, ok bool) {
	wrong := []rune(strings.ToLower(name))
	least := min(len(wrong)/3, 3)
	for c := range candidates {
		right := []rune(strings.ToLower(c))
		if c == name || len(right) > len(wrong)+least || len(wrong) > len(right)+least {
			continue
		}
		if d := distance(wrong, right); d < least || d == least && (!ok || c < best) {
			best, least, ok = c, d, true
		}
	}
	return best, ok
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	var older, old, row []int
	for i := range len(a) + 1 {
		older, old, row = old, row, make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = old[j-1]
			default:
				row[j] = 1 + min(old[j], row[j-1], old[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], 1+older[j-2])
				}
			}
		}
	}
	return row[len(b)]
}

// Likeness returns the share of two names that they have in common, in the same order
// and whatever its case: from 0 to 1.
func Likeness(a, b string) float64 {
	x, y := []rune(strings.ToLower(a)), []rune(strings.ToLower(b))
	common := make([]int, len(y)+1) // the longest common subsequence of x so far and each prefix of y
	for _, r := range x {
		diagonal := 0
		for j, s := range y {
			above := common[j+1]
			common[j+1] = max(above, common[j])
			if r == s {
				common[j+1] = diagonal + 1
			}
			diagonal = above
		}
	}
	return 2 * float64(common[len(y)]) / float64(max(len(x)+len(y), 1))
}
