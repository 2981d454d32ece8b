package xmlbridge

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/hugepage"
)

// Open opens a file that the user named or that Resolve returned. The error is a *diag.Diagnostic.
func (r *Resolver) Open(path string) (io.ReadCloser, error) {
	var f io.ReadCloser
	var err error
	if files, name := r.files(path); files != nil {
		f, err = files.Open(name)
	} else {
		f, err = os.Open(path)
	}
	if err != nil {
		return nil, Unreadable(path, err)
	}
	return f, nil
}

// ReadFile reads a file that the user named or that Resolve returned. The error is a *diag.Diagnostic.
func (r *Resolver) ReadFile(path string) ([]byte, error) {
	f, err := r.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // it is only read
	data := bytes.NewBuffer(readByHalves(f, hugepage.Make[byte](0, int(sizeOf(f))+bytes.MinRead)))
	if _, err := data.ReadFrom(f); err != nil {
		return nil, Unreadable(path, err)
	}
	return data.Bytes(), nil
}

// readByHalves fills most of an empty buffer from a large file on two cores, and moves the file past that. If it cannot, it does neither.
func readByHalves(file io.Reader, buffer []byte) []byte {
	const worthwhile = 8 << 20
	f, ok := file.(*os.File)
	half := (cap(buffer) - bytes.MinRead) / 2
	if !ok || half < worthwhile {
		return buffer
	}
	second := make(chan error)
	go func() {
		_, err := f.ReadAt(buffer[half:2*half], int64(half))
		second <- err
	}()
	if _, err := f.ReadAt(buffer[:half], 0); errors.Join(err, <-second) != nil {
		return buffer
	}
	if _, err := f.Seek(int64(2*half), io.SeekStart); err != nil {
		return buffer
	}
	return buffer[:2*half]
}

// ReadTree reads and parses an XML file that is a tool, such as a schema.
func (r *Resolver) ReadTree(path string) (*Tree, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, Options{Resolver: r, Trusted: true})
}

// ReadText reads a text file that is not XML, through [DecodeText].
func (r *Resolver) ReadText(path string) (*diag.Source, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return &diag.Source{Name: path, Text: DecodeText(data)}, nil
}

// Unreadable returns the diagnostic for a file that cannot be opened or read.
func Unreadable(path string, err error) *diag.Diagnostic {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return diag.New(diag.Unchecked, CodeUnreadable, diag.Location{Position: diag.Position{File: path}}, "cannot read the file: %v", err)
}
