package resolve

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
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
	if errors.Is(err, fs.ErrNotExist) {
		d := Unreadable(path, err)
		d.Hint = cmp.Or(d.Hint, r.nearbyFile(path, ""))
		return nil, d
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
	data, err := memory.ReadWhole(path, f)
	if err != nil {
		return nil, Unreadable(path, err)
	}
	return data, nil
}

// Unreadable returns the diagnostic for a file that cannot be opened or read. It wraps err.
func Unreadable(path string, err error) *diag.Diagnostic {
	at := diag.Location{Position: diag.Position{File: path}}
	d, ok := err.(*diag.Diagnostic) //nolint:errorlint // a wrapped one is about something else
	if ok && d.Outcome > diag.Fails {
		explained := *d
		explained.Location = cmp.Or(d.Location, at)
		return &explained
	}
	reason := err
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		reason = pathErr.Err
	}
	return diag.New(diag.Unchecked, CodeUnreadable, at, "cannot read the file: %v", reason).WithCause(err)
}

// The codes of the diagnostics about files.
const (
	CodeUnresolved  diag.Code = "unresolved-reference"
	CodeUnreadable  diag.Code = "unreadable-file"
	CodeOutsideFile diag.Code = "outside-file"
)
