package lists

import (
	"slices"
	"strconv"
	"testing"
)

func TestOperationsKeepTheOrderAndTheArgument(t *testing.T) {
	list, isOdd := []int{3, 2, 1}, func(n int) bool { return n%2 == 1 }
	odd := Filter(list, isOdd)
	if !slices.Equal(odd, []int{3, 1}) || !All(odd, isOdd) || All(list, isOdd) || !All(nil, isOdd) {
		t.Errorf("the odd ones of %v are %v", list, odd)
	}
	if got := Map(list, strconv.Itoa); !slices.Equal(got, []string{"3", "2", "1"}) {
		t.Errorf("got %q", got)
	}
}
