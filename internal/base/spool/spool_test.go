package spool

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
)

// fill writes random bytes to a spool in parts, and checks after each that it reads as all of them so far.
func fill(t *testing.T, s *Spool, size int) error {
	t.Helper()
	t.Cleanup(s.Discard)
	want, written := make([]byte, size), 0
	_, _ = rand.NewChaCha8([32]byte{}).Read(want)
	for part := range slices.Chunk(want, InMemory/2) {
		n, err := s.Write(part)
		if err != nil {
			return err
		}
		written += n
		got, err := io.ReadAll(s.Reader())
		if err != nil || !bytes.Equal(got, want[:written]) {
			t.Fatalf("%d bytes read as %d others, and %v", written, len(got), err)
		}
	}
	if n, err := s.ReadAt(make([]byte, 2), int64(size-1)); n != 1 || !errors.Is(err, io.EOF) {
		t.Errorf("reading past the end gave %d bytes and %v", n, err)
	}
	return nil
}

func TestOnlyALargeSpoolHasAFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv(folderVariable, folder)
	for size, wantsFile := range map[int]bool{InMemory: false, InMemory + 1: true} {
		var s Spool
		if err := fill(t, &s, size); err != nil {
			t.Fatal(err)
		}
		if wantsFile != (s.file != nil) || wantsFile != (s.held == nil) {
			t.Errorf("of %d bytes, %d are in memory", size, len(s.held))
		}
		if names, _ := os.ReadDir(folder); len(names) > 0 && runtime.GOOS != "windows" {
			t.Errorf("a kill would leave %v behind", names)
		}
	}
}

func TestWithoutAFolderASpoolStaysInMemoryWhileItFits(t *testing.T) {
	missing := filepath.Join(t.TempDir(), "missing")
	t.Setenv(folderVariable, missing)
	room := memory.Room
	t.Cleanup(func() { memory.Room = room })
	memory.Room = 4 * (InMemory + 1)

	if err := fill(t, new(Spool), InMemory+1); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	err := fill(t, new(Spool), InMemory+2)
	if !errors.Is(err, fs.ErrNotExist) || diag.From(err)[0].Location.File != missing {
		t.Errorf("past the limit: %v", err)
	}
}

func TestAFileThatFailsIsReported(t *testing.T) {
	var s Spool
	if err := fill(t, &s, InMemory+1); err != nil {
		t.Fatal(err)
	}
	s.Discard()
	if n, err := s.Write([]byte("more")); n != 0 || diag.From(err).Outcome() != diag.Unchecked {
		t.Errorf("got %d and %v", n, err)
	}
	if _, err := io.ReadAll(s.Reader()); diag.From(err).Outcome() != diag.Unchecked {
		t.Errorf("reading it then gave %v", err)
	}
}
