package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A draft is a temporary file beside the one it will replace. renameio does not
// support Windows, where a rename is the closest thing to an atomic replacement.
type draft struct {
	*os.File
	path string
	done bool
}

// The new file inherits its access rights from the folder, as Windows has no mode to keep.
func newDraft(path string, _ fs.FileInfo) (*draft, error) {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return nil, err
	}
	return &draft{File: f, path: path}, nil
}

func (d *draft) CloseAtomicallyReplace() error {
	if err := errors.Join(d.Sync(), d.Close()); err != nil {
		return err
	}
	err := os.Rename(d.Name(), d.path)
	d.done = err == nil
	return err
}

func (d *draft) Cleanup() error {
	if d.done {
		return nil
	}
	_ = d.Close() // it may be closed already
	return os.Remove(d.Name())
}
