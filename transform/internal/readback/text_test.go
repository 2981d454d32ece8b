package readback

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
)

// edited returns a text that is written as slices of an input with new bytes between them, and all its bytes.
func edited(input []byte, room int, alone bool) (text *Text, want []byte, writings *int) {
	random, writings := rand.New(rand.NewPCG(1, 2)), new(int)
	var writes [][]byte
	for at := 0; at < len(input); {
		end := min(at+random.IntN(4000), len(input))
		middle := min(at+random.IntN(100), end)
		// A copy of the input's bytes is what comes through the writer's buffer.
		writes = append(writes, input[at:middle], append(bytes.Clone(input[middle:end]), "<new/>"...))
		at = end + random.IntN(3)
	}
	produce := func(w io.Writer) error {
		*writings++
		for _, p := range writes {
			if _, err := w.Write(p); err != nil {
				return err
			}
		}
		return nil
	}
	return &Text{produce: produce, input: input, room: room, alone: alone}, bytes.Join(writes, nil), writings
}

func TestATextIsWrittenOnceIfItsChangesFit(t *testing.T) {
	input := make([]byte, 3*chunkSize)
	_, _ = rand.NewChaCha8([32]byte{}).Read(input)
	for _, c := range []struct {
		room     int
		alone    bool
		writings int // for two readings and one delivery
	}{
		{len(input) / 10, false, 1}, {len(input) / 10, true, 1}, {100, false, 3}, {100, true, 4},
	} {
		text, want, writings := edited(input, c.room, c.alone)
		for range 2 {
			var got []byte
			err := text.read(t.Context(), func(r io.Reader) { got, _ = io.ReadAll(r) })
			if err != nil || !bytes.Equal(got, want) {
				t.Errorf("%+v: read %d of %d bytes, and %v", c, len(got), len(want), err)
			}
		}
		var got bytes.Buffer
		if err := text.Write(&got); err != nil || !bytes.Equal(got.Bytes(), want) || *writings != c.writings {
			t.Errorf("%+v: wrote %d of %d bytes in %d writings, and %v", c, got.Len(), len(want), *writings, err)
		}
	}
}

func TestOffsetIn(t *testing.T) {
	memory := make([]byte, 10)
	for at, want := range []int{-1, -1, 0, 1, 2, -1, -1} {
		if got := offsetIn(memory[2:5], memory[at:]); got != want {
			t.Errorf("at %d: got %d, want %d", at, got, want)
		}
	}
}

func TestAWriteOfTheInputTakesNoRoom(t *testing.T) {
	input := bytes.Repeat([]byte("abc"), 1000)
	w := &chunkWriter{input: input}
	for _, p := range [][]byte{input[1:], input, input[2:]} {
		_, _ = w.Write(p)
	}
	if len(w.slab) > 0 || len(w.chunk) != 3 {
		t.Errorf("%d bytes are copied, and there are %d slices", len(w.slab), len(w.chunk))
	}
}
