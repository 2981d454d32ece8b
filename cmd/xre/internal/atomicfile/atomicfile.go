// Package atomicfile writes files so that they are always whole, old or new.
package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes, unless anything fails.
// The file keeps its mode, and a symbolic link stays a link. A device or a pipe is written directly.
func Write(path string, fill func(io.Writer) error) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(path, nil, fill)
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return writeDirectly(path, fill)
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return replace(target, info, fill)
}

// Bytes returns a function that writes data, for Write.
func Bytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	draft, err := drafts.create(path, old)
	if err != nil {
		return blame(path, err)
	}
	defer drafts.discard(draft)
	if err := buffered(blamingWriter{draft, path}, fill); err != nil {
		return err
	}
	return blame(path, draft.CloseAtomicallyReplace())
}

func writeDirectly(path string, fill func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(f, fill), f.Close())
}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	b := bufio.NewWriterSize(w, 64<<10)
	if err := fill(b); err != nil {
		return err
	}
	return b.Flush()
}

// blame makes an error name the user's file rather than the temporary one.
func blame(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

type blamingWriter struct {
	w    io.Writer
	path string
}

func (b blamingWriter) Write(p []byte) (int, error) {
	n, err := b.w.Write(p)
	return n, blame(b.path, err)
}
