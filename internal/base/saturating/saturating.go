// Package saturating does arithmetic on counts, which are not negative, and of which [math.MaxInt] means unbounded.
// A result that would be larger is unbounded too.
package saturating

import "math"

// Add returns a + b.
func Add(a, b int) int { return min(a, math.MaxInt-b) + b }

// Mul returns a × b. Zero times unbounded is zero.
func Mul(a, b int) int {
	if b != 0 && a > math.MaxInt/b {
		return math.MaxInt
	}
	return a * b
}
