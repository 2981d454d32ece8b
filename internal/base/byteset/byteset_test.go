package byteset

import (
	"math/rand/v2"
	"testing"
)

func TestBlocksAgreeWithSingleBytes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		rarity := 1 << r.IntN(9)
		s := Where(func(byte) bool { return r.IntN(rarity) == 0 })
		text := make([]byte, r.IntN(200))
		for i := range text {
			text[i] = byte(r.Uint32())
		}
		if s.Until(text) != s.untilPlain(text) || s.Count(text) != s.countPlain(text) {
			t.Fatalf("%v in %q: got %d and %d", s.members, text, s.Until(text), s.Count(text))
		}
	}
	if s, text := Of("b\xFF"), []byte("a\xFFb"); s.Until(text) != 1 || s.Count(text) != 2 {
		t.Errorf("got %d and %d", s.Until(text), s.Count(text))
	}
}
