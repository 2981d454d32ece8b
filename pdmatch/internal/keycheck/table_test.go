package keycheck

import (
	"maps"
	"math/rand/v2"
	"testing"
)

func TestATableAgreesWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, values := range []int{5, 12, 100, 3 * blockSize} {
		got, want := table{}, map[digest]spot{}
		for step := range int32(4 * values) {
			n := uint64(r.IntN(values))
			d := digest{n / 2 * 0x9E3779B97F4A7C15, n} // two values share each first word
			_, known := want[d]
			if got.has(d) != known {
				t.Fatalf("at step %d, has is %v", step, !known)
			}
			if r.IntN(4) == 0 {
				got.remove(d)
				delete(want, d)
			} else if at, isNew := got.add(d); isNew {
				*at, want[d] = spot{line: step}, spot{line: step}
			}
		}
		if got.size != len(want) || !maps.Equal(maps.Collect(got.all()), want) {
			t.Errorf("of %d values, the table has %d and the map %d", values, got.size, len(want))
		}
	}
}
