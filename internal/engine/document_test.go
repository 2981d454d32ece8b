package engine

import (
	"bytes"
	"compress/gzip"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestADocumentIsTheRestOfItsReader(t *testing.T) {
	for size, streams := range map[int]bool{0: false, smallSize: false, smallSize + 1: true} {
		text := "read" + strings.Repeat("x", size)
		path := filepath.Join(t.TempDir(), "in")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = file.Close() })
		pipe := io.MultiReader(strings.NewReader(text))
		for _, r := range []io.Reader{strings.NewReader(text), bytes.NewReader([]byte(text)), file, pipe} {
			_, _ = io.ReadFull(r, make([]byte, len("read")))
			d, err := ReadDocument(t.Context(), "in", r)
			if err != nil {
				t.Fatal(err)
			}
			got, err := d.Whole()
			left, _ := io.ReadAll(r)
			if err != nil || string(got) != text[len("read"):] || len(left) > 0 || d.Streams != streams {
				t.Errorf("%T of %d: read %d, left %d, streams: %t, %v", r, size, len(got), len(left), d.Streams, err)
			}
			d.Close()
		}
	}
}

func TestAGzippedFileStreamsIfItMayBeLarge(t *testing.T) {
	for size, streams := range map[int]bool{100: false, smallSize / gzipRatio: true} {
		text := make([]byte, size)
		_, _ = rand.NewChaCha8([32]byte{}).Read(text) // which cannot be packed
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write(text) // a buffer takes everything
		_ = w.Close()
		d, err := ReadDocument(t.Context(), "in.gz", &packed)
		if err != nil {
			t.Fatal(err)
		}
		if d.Streams != streams || !bytes.Equal(d.Searchable(), text) {
			t.Errorf("%d bytes: streams: %t, and %d are searched", size, d.Streams, len(d.Searchable()))
		}
	}
}
