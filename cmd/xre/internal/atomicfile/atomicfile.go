// Package atomicfile writes files so that they are always whole, old or new.
package atomicfile

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// Write replaces the file at path with what fill writes, unless anything fails. The file keeps its
// mode and extended attributes, and a symbolic link stays a link, even if it leads to no file yet.
// A device, a pipe or an open descriptor, such as /dev/stdout, is written directly.
func Write(path string, fill func(io.Writer) error) error {
	target, err := follow(path)
	info, statErr := os.Stat(path)
	switch {
	case err == nil && isDescriptor(target):
		return writeDirectly(path, func() (*os.File, error) { return openDescriptor(target) }, fill)
	case statErr == nil && !info.Mode().IsRegular():
		return writeDirectly(path, func() (*os.File, error) { return os.OpenFile(path, os.O_WRONLY, 0) }, fill)
	case statErr != nil && !errors.Is(statErr, fs.ErrNotExist):
		return statErr
	case err != nil:
		return blame(path, err)
	}
	return replace(path, target, info, fill)
}

// IsDescriptor reports whether a path stands for an open descriptor, which can be written but not replaced.
func IsDescriptor(path string) bool {
	_, notLink := os.Readlink(path)
	if notLink != nil && strings.Trim(filepath.Base(path), "0123456789") != "" {
		return false // which spares following the folders
	}
	target, err := follow(path)
	return err == nil && isDescriptor(target)
}

// maxLinks is more than any system follows in one path.
const maxLinks = 255

// follow returns where the symbolic links in a path lead. Unlike [filepath.EvalSymlinks], it
// needs no file to be there, and stops at the name of a descriptor, which Linux shows as a link.
func follow(path string) (string, error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(folder, name)
		next, err := os.Readlink(path)
		if isLink := err == nil; !isLink || isDescriptor(path) {
			return path, nil
		}
		path = next
		if !filepath.IsAbs(next) {
			path = folder + string(filepath.Separator) + next // Join would take "link/.." for "."
		}
	}
	return "", errors.New("too many levels of symbolic links")
}

func replace(path, target string, old fs.FileInfo, fill func(io.Writer) error) error {
	draft, err := drafts.create(target, old)
	if err != nil {
		return blame(path, err)
	}
	defer drafts.discard(draft)
	if err := buffered(blamingWriter{draft, path}, fill); err != nil {
		return err
	}
	return blame(path, draft.commit())
}

func writeDirectly(path string, open func() (*os.File, error), fill func(io.Writer) error) error {
	f, err := open()
	if err != nil {
		return blame(path, err)
	}
	return cmp.Or(buffered(blamingWriter{f, path}, fill), blame(path, f.Close()))
}

var buffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 64<<10) }}

func buffered(w io.Writer, fill func(io.Writer) error) error {
	b := buffers.Get().(*bufio.Writer)
	defer buffers.Put(b)
	b.Reset(w)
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
