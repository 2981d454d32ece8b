package charset

import (
	"bytes"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"

	"golang.org/x/text/transform"
)

// A source that gives one byte at a time never leaves room for a run, so the plain code converts all of it.
func TestRunsAgreeWithSingleCharacters(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	words := []string{"plain words of some length ", "é", "größe", "東京", "файл", "\U0001F600", "\r", nextLine, lineSeparator}
	for _, name := range []string{
		utf16LE, utf16BE, utf32LE, utf32BE, "ISO-8859-1", "US-ASCII", "KOI8-U", "Shift_JIS", "GB18030", "ISO-2022-JP", UTF8,
	} {
		converter := func() transform.Transformer { return NewDecoder(name) }
		if name == UTF8 {
			converter = LineEnds11
		}
		for range 40 {
			var data bytes.Buffer
			w := Encoding{Name: name}.NewWriter(&data)
			for range r.IntN(60) {
				_, _ = io.WriteString(w, words[r.IntN(len(words))])
			}
			if w.Close() != nil {
				t.Fatal("cannot write", name)
			}
			for range r.IntN(3) * min(data.Len(), 1) {
				data.Bytes()[r.IntN(data.Len())] = byte(r.Uint32())
			}
			want, _ := io.ReadAll(transform.NewReader(iotest.OneByteReader(bytes.NewReader(data.Bytes())), converter()))
			whole, _ := io.ReadAll(NewReader(bytes.NewReader(data.Bytes()), converter()))
			small, _ := io.ReadAll(iotest.OneByteReader(NewReader(bytes.NewReader(data.Bytes()), converter())))
			if !bytes.Equal(whole, want) || !bytes.Equal(small, want) {
				t.Fatalf("%s: %q gives\n%q and\n%q, want\n%q", name, data.Bytes(), whole, small, want)
			}
		}
	}
}
