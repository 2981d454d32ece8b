package atomicfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// A draft is a temporary file beside the one it will replace.
type draft struct {
	*os.File
	path string
	done bool
}

// newDraft starts the replacement of a file. If there is none yet, old is nil.
func newDraft(path string, old fs.FileInfo) (*draft, error) {
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // until it has the rights of the old one
	}
	// The name owes nothing to the file's own, which may be as long as a name can be.
	name := filepath.Join(filepath.Dir(path), ".xre-"+rand.Text())
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	d := &draft{File: f, path: path}
	if old == nil {
		return d, nil
	}
	if err := d.inherit(old); err != nil {
		return nil, errors.Join(err, d.remove())
	}
	return d, nil
}

// commit puts the draft in the place of its file. It is on the disk before that, so a crash leaves one of the two.
func (d *draft) commit() error {
	if err := d.finish(); err != nil {
		return err
	}
	return d.rename()
}

func (d *draft) finish() error { return errors.Join(d.Sync(), d.Close()) }

func (d *draft) rename() error {
	err := os.Rename(d.Name(), d.path)
	d.done = err == nil
	return err
}

// remove deletes a draft that has not been committed.
func (d *draft) remove() error {
	if d.done {
		return nil
	}
	_ = d.Close() // it may be closed already
	return os.Remove(d.Name())
}
