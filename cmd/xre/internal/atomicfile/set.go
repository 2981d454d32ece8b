package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// A Set is files that are written together. None is in place until all have been written in full.
// The zero Set is empty.
type Set struct {
	drafts  []*draft
	folders []string // that have been made, from the outside in
}

// Add drafts a file, and makes its folder if that is missing. Only a regular file is replaced.
func (s *Set) Add(path string, fill func(io.Writer) error) error {
	if err := s.makeFolder(filepath.Dir(path)); err != nil {
		return blame(path, err)
	}
	old, err := os.Lstat(path)
	switch {
	case err == nil && !old.Mode().IsRegular():
		return blame(path, errors.New("something other than a regular file is in the way"))
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return blame(path, err)
	}
	d, err := drafts.create(path, old)
	if err != nil {
		return blame(path, err)
	}
	s.drafts = append(s.drafts, d)
	if err := buffered(blamingWriter{d, path}, fill); err != nil {
		return err
	}
	return blame(path, d.finish())
}

func (s *Set) makeFolder(path string) error {
	_, err := os.Stat(path)
	if !errors.Is(err, fs.ErrNotExist) || filepath.Dir(path) == path {
		return err
	}
	if err := s.makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	s.folders = append(s.folders, path)
	return os.Mkdir(path, 0o777)
}

// Commit puts each file in its place.
func (s *Set) Commit() error {
	for _, d := range s.drafts {
		if err := d.rename(); err != nil {
			return blame(d.path, err)
		}
	}
	s.folders = nil
	return nil
}

// Discard removes whatever has not been committed.
func (s *Set) Discard() {
	for _, d := range s.drafts {
		drafts.discard(d)
	}
	for _, folder := range slices.Backward(s.folders) {
		_ = os.Remove(folder) // which fails if something else has been put there
	}
}
