package piecewise

import (
	"slices"
	"testing"
)

func TestAheadKeepsTheOrderAndEndsWithItsReader(t *testing.T) {
	const waiting = 2
	for _, jobs := range []int{1, 2} {
		made, hasEnded := 0, false
		endless := func(yield func(int, error) bool) {
			for yield(made, nil) {
				made++
			}
			hasEnded = true
		}
		var got []int
		for n, err := range Ahead(endless, jobs, waiting) {
			got = append(got, n)
			if n == 3 || err != nil {
				break
			}
		}
		if !slices.Equal(got, []int{0, 1, 2, 3}) || !hasEnded || made > len(got)+waiting {
			t.Errorf("%d jobs gave %v and made %d; ended: %t", jobs, got, made, hasEnded)
		}
	}
}
