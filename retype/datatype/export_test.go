package datatype

import (
	"maps"
	"math/rand/v2"
	"slices"
)

// RandomTypes yields seeded random types, each with texts that tell it from its like.
func RandomTypes(yield func(t *Type, texts []string) bool) {
	r, all := rand.New(rand.NewPCG(*seed, 5)), worlds()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		for range rounds() {
			if w := all[name]; !yield(w.random(r, r.IntN(3)), w.texts) {
				return
			}
		}
	}
}

var TestPrefixes = testPrefixes
