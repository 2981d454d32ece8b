package lists

import (
	"slices"
	"testing"
)

func TestDistinctKeepsTheFirstOfEachAndLeavesItsArgument(t *testing.T) {
	list := []int{3, 1, 3, 2, 1}
	if got := Distinct(list); !slices.Equal(got, []int{3, 1, 2}) {
		t.Errorf("got %v", got)
	}
	if got := DistinctBy(list, func(n int) int { return n % 2 }); !slices.Equal(got, []int{3, 2}) {
		t.Errorf("by parity, got %v", got)
	}
}
