package chars

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
)

func validPlain(text []byte) int {
	i := 0
	for i < len(text) {
		r, size := utf8.DecodeRune(text[i:])
		if !xmlname.IsChar(r) || r == utf8.RuneError && size == 1 {
			break
		}
		i += size
	}
	return i
}

func checkValid(t *testing.T, text []byte) {
	t.Helper()
	want := validPlain(text)
	if got, portable := Valid(text), validPortable(text); got != want || portable != want {
		t.Fatalf("Valid(%q) = %d, portably %d, want %d", text, got, portable, want)
	}
}

func TestValidOnEveryPairOfBytes(t *testing.T) {
	for pair := range 1 << 16 {
		for _, tail := range []string{"", "\x80", "\xBE", "\xBF\xBF"} {
			text := bytes.Repeat([]byte("a"), 96)
			copy(text[28+pair%7:], append([]byte{byte(pair >> 8), byte(pair)}, tail...))
			checkValid(t, text)
		}
	}
}

func TestValidOnRandomText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "words ", "\n", "\t", "\r", "é", "東", "\uFFFD", "\U0001F600", "\U0010FFFF", "\uD7FF"}
	for range 4000 {
		var text []byte
		for range random.IntN(400) {
			text = append(text, pieces[random.IntN(len(pieces))]...)
		}
		checkValid(t, text)
		if len(text) > 0 {
			text[random.IntN(len(text))] = byte(random.Uint32())
			checkValid(t, text)
		}
	}
}

func TestMarksFindTheirClass(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, size := range []int{0, 1, 31, 32, 33, 500, WindowSize} {
		text := bytes.Repeat([]byte("x"), size)
		for range size / 2 {
			text[random.IntN(size/2+1)] = byte(random.Uint32())
		}
		var w Window
		w.Load(text)
		portable := w
		portable.classifyPortable(w.Len/blockSize + 2)
		if portable != w {
			t.Fatalf("the vector and portable marks of %d bytes differ", size)
		}
		for i, want := w.Len, w.Len; i >= 0; i-- {
			if strings.IndexByte("\x00<&]\r", w.At(i)) >= 0 {
				want = i
			}
			if got := w.TextEnd.Next(i); got != want {
				t.Fatalf("the text at %d of %d ends at %d, want %d", i, size, got, want)
			}
		}
	}
}
