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

func TestSearchesAndGroupsGoInOrder(t *testing.T) {
	list, isOdd := []int{4, 3, 2, 1}, func(n int) bool { return n%2 == 1 }
	if Find(list, isOdd) != 3 || Find(list[:1], isOdd) != 0 {
		t.Error("Find does not give the first that passes, or else zero")
	}
	if got := GroupBy(list, isOdd); !slices.Equal(got[true], []int{3, 1}) || !slices.Equal(got[false], []int{4, 2}) {
		t.Errorf("the groups are %v", got)
	}
	if got := FlatMap(list[2:], func(n int) []int { return []int{n, -n} }); !slices.Equal(got, []int{2, -2, 1, -1}) {
		t.Errorf("got %v", got)
	}
}
