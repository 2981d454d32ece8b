package engine

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/xre/xre/internal/base/spool"
)

func TestAPipeIsReadAgain(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	want := make([]byte, 2*spool.InMemory+123)
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	input := newReplay(io.MultiReader(bytes.NewReader(want)))

	// A pass may stop early, before or after the copy has spilt.
	r := input.reader()
	for _, length := range []int{100, spool.InMemory + 5000, len(want), len(want)} {
		got, err := io.ReadAll(io.LimitReader(r, int64(length)))
		if err != nil || !bytes.Equal(got, want[:length]) {
			t.Fatalf("a pass over %d bytes gave %d others, and %v", length, len(got), err)
		}
		if r, err = input.again(); err != nil {
			t.Fatal(err)
		}
	}
	input.once()
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}
