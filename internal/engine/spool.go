package engine

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// spoolMemory is how much of a spool is held in memory.
const spoolMemory = 4 << 20

// A spool keeps bytes to read them again: the first in memory, and the rest in a temporary file.
type spool struct {
	head []byte
	tail *os.File
	size int64 // of tail
}

func (s *spool) add(b []byte) error {
	if s.tail == nil && len(s.head)+len(b) <= spoolMemory {
		s.head = append(s.head, b...)
		return nil
	}
	if err := s.spill(b); err != nil {
		return fmt.Errorf("keeping a copy for the next schema: %s", err.Error()) // its path is not the document's
	}
	return nil
}

func (s *spool) spill(b []byte) (err error) {
	if s.tail == nil {
		s.tail, err = os.CreateTemp("", "xre-")
		if err != nil {
			return err
		}
		_ = os.Remove(s.tail.Name()) // where an open file can lose its name, a kill then leaves nothing behind
	}
	n, err := s.tail.Write(b)
	s.size += int64(n)
	return err
}

// reader returns what has been added so far.
func (s *spool) reader() io.Reader {
	if s.tail == nil {
		return bytes.NewReader(s.head)
	}
	return io.MultiReader(bytes.NewReader(s.head), io.NewSectionReader(s.tail, 0, s.size))
}

func (s *spool) discard() {
	if s.tail != nil {
		_ = s.tail.Close()
		_ = os.Remove(s.tail.Name())
	}
}
