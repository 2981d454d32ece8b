// Package spool keeps bytes to be read again: a few in memory, and more in a temporary file.
// The system removes that file when the process ends, however it ends.
package spool

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
)

// InMemory is the size from which a spool moves to a file. Where none can be made, it stays in memory while it fits.
const InMemory = 4 << 20

// A Spool may be read while it is written. The zero Spool is empty.
type Spool struct {
	mu       sync.Mutex
	contents // only the writer changes them

	noFile error // why none could be made
}

// contents are in memory or in a file, and never in both.
type contents struct {
	held []byte
	file *os.File
	size int64
	err  error // of the write that has spoilt them
}

// Write adds to the end. It is for one goroutine. The error is a diagnostic, and all later calls fail with it too.
func (s *Spool) Write(b []byte) (int, error) {
	c := s.contents
	if c.err == nil {
		c.err = unwritable(s.add(&c, b))
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.contents = c
	if c.err != nil {
		return 0, c.err
	}
	return len(b), nil
}

// add works on a copy of the contents, so that readers need not wait for the disk.
func (s *Spool) add(c *contents, b []byte) error {
	c.size += int64(len(b))
	if c.file == nil && c.size > InMemory && s.noFile == nil {
		c.file, s.noFile = createNameless()
	}
	switch {
	case c.file != nil:
		return c.writeOut(b)
	case s.noFile != nil && c.size > min(memory.MaxWhole, memory.Room/4): // a slice needs room to grow
		return s.noFile
	}
	c.held = append(c.held, b...)
	return nil
}

// writeOut adds to the file whatever is still held, and then b.
func (c *contents) writeOut(b []byte) error {
	if held := c.held; held != nil {
		c.held = nil
		if _, err := c.file.Write(held); err != nil {
			return err
		}
	}
	_, err := c.file.Write(b)
	return err
}

// unwritable blames the folder, since the name of the file would tell the user nothing.
func unwritable(err error) error {
	if err == nil {
		return nil
	}
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	at := diag.Location{Position: diag.Position{File: os.TempDir()}}
	return diag.New(diag.Unchecked, "unwritable-file", at, "cannot write a temporary file here: %v", err).
		WithHint("set %s to a folder that has room", folderVariable).
		WithCause(err)
}

func (s *Spool) now() contents {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.contents
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(b []byte, offset int64) (int, error) {
	c := s.now()
	if c.err != nil {
		return 0, c.err
	}
	if c.file != nil {
		return c.file.ReadAt(b, offset)
	}
	n := copy(b, c.held[min(offset, int64(len(c.held))):])
	if n < len(b) {
		return n, io.EOF
	}
	return n, nil
}

// Reader returns what has been written so far.
func (s *Spool) Reader() *io.SectionReader { return io.NewSectionReader(s, 0, s.now().size) }

// Discard gives up the temporary file. It may be called more than once.
func (s *Spool) Discard() {
	if file := s.now().file; file != nil {
		_ = file.Close() // nobody wants what is in it
	}
}
