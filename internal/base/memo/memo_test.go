package memo

import "testing"

func TestRecursionComputesEachKeyOnce(t *testing.T) {
	for name, of := range map[string]func(int, func(int) int) int{
		"Map":    new(Map[int, int]).Of,
		"Shared": new(Shared[int, int]).Of,
	} {
		calls := 0
		var fibonacci func(int) int
		fibonacci = func(n int) int {
			calls++
			if n < 2 {
				return n
			}
			return of(n-1, fibonacci) + of(n-2, fibonacci)
		}
		if got := of(20, fibonacci); got != 6765 || calls != 21 {
			t.Errorf("%s: got %d after %d calls", name, got, calls)
		}
	}
}

func TestSharedKeepsTheFirstResult(t *testing.T) {
	var s Shared[string, int]
	overtaken := func(key string) int {
		s.Of(key, func(string) int { return 1 })
		return 2
	}
	if got := s.Of("k", overtaken); got != 1 {
		t.Errorf("got %d", got)
	}
}

func TestOnceKeepsTheFirstResult(t *testing.T) {
	var o Once[int]
	o.Get(func() int { return 1 })
	if got := o.Get(func() int { return 2 }); got != 1 {
		t.Errorf("got %d", got)
	}
}
