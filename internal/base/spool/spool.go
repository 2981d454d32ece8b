// Package spool keeps bytes to be read again: the first in memory, and the rest in a temporary file.
package spool

import (
	"io"
	"os"
	"sync"
)

// InMemory is how much of a spool is held in memory.
const InMemory = 4 << 20

// A Spool may be read while it is written. The zero Spool is empty.
type Spool struct {
	mu   sync.Mutex
	head []byte
	tail *os.File
	size int64
}

// Write adds to the end. It is for one goroutine.
func (s *Spool) Write(b []byte) (n int, err error) {
	head, tail := s.head, s.tail
	if tail == nil && len(head)+len(b) > InMemory {
		tail, err = os.CreateTemp("", "xre-")
		if err != nil {
			return 0, err
		}
		_ = os.Remove(tail.Name()) // where an open file can lose its name, a kill then leaves nothing behind
	}
	if tail == nil {
		head, n = append(head, b...), len(b)
	} else {
		n, err = tail.Write(b)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.head, s.tail, s.size = head, tail, s.size+int64(n)
	return n, err
}

// ReadAt implements [io.ReaderAt].
func (s *Spool) ReadAt(b []byte, offset int64) (int, error) {
	s.mu.Lock()
	head, tail := s.head, s.tail
	s.mu.Unlock()
	n := copy(b, head[min(offset, int64(len(head))):])
	switch {
	case n == len(b):
		return n, nil
	case tail == nil:
		return n, io.EOF
	}
	more, err := tail.ReadAt(b[n:], offset+int64(n-len(head)))
	return n + more, err
}

// Reader returns what has been written so far.
func (s *Spool) Reader() *io.SectionReader {
	s.mu.Lock()
	defer s.mu.Unlock()
	return io.NewSectionReader(s, 0, s.size)
}

// Discard gives up the temporary file.
func (s *Spool) Discard() {
	if s.tail != nil && s.tail.Close() == nil {
		_ = os.Remove(s.tail.Name())
	}
}
