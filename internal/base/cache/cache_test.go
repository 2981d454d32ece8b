package cache

import "testing"

func TestValuesAreKeptWithinTheBound(t *testing.T) {
	var c Cache[int, int]
	loads := 0
	get := func(keys int) {
		for key := range keys {
			if got, _ := c.Get(key, func() (int, error) { loads++; return -key, nil }); got != -key {
				t.Fatalf("key %d gives %d", key, got)
			}
		}
	}
	get(Size)
	if get(Size); loads != Size {
		t.Errorf("%d keys took %d loads", Size, loads)
	}
	if get(10 * Size); len(c.entries) != Size {
		t.Errorf("%d values are kept", len(c.entries))
	}
}
