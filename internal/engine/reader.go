package engine

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"io/fs"
	"strings"
)

// Interruptible returns a reader of r that fails with the context's error once that is done, even
// while r is blocked. That call of r.Read is then left to end by itself, and r is not read again.
// Its first error is also its last, so that one which came with data is not lost.
func Interruptible(ctx context.Context, r io.Reader) io.Reader {
	in := &interruptible{ctx: ctx, r: r, mayBlock: ctx.Done() != nil}
	switch r := r.(type) {
	case *bytes.Reader, *bytes.Buffer, *strings.Reader:
		in.mayBlock = false
	case fs.File:
		return interruptibleFile{in, r}
	}
	return in
}

type interruptible struct {
	ctx      context.Context
	r        io.Reader
	mayBlock bool
	buffer   []byte // for r to fill, which it may do after the caller has gone
	err      error
}

func (in *interruptible) Read(p []byte) (n int, err error) {
	in.err = cmp.Or(in.err, in.ctx.Err())
	switch {
	case in.err != nil:
	case in.mayBlock:
		n, in.err = in.readApart(p)
	default:
		n, in.err = in.r.Read(p)
	}
	return n, in.err
}

// readApart reads on another goroutine, and waits for that or for the context.
func (in *interruptible) readApart(p []byte) (int, error) {
	const most = 128 << 10
	size := min(len(p), most)
	if len(in.buffer) < size {
		in.buffer = make([]byte, size)
	}
	var n int
	var err error
	ended := make(chan any, 1) // with the value of a panic, which belongs to the caller
	go func() {
		defer func() { ended <- recover() }()
		n, err = in.r.Read(in.buffer[:size])
	}()
	select {
	case <-in.ctx.Done():
		return 0, in.ctx.Err()
	case reason := <-ended:
		if reason != nil {
			panic(reason)
		}
		return copy(p, in.buffer[:n]), err
	}
}

// An interruptibleFile still tells its size, on which the limits of a document depend.
type interruptibleFile struct {
	io.Reader
	file fs.File
}

func (f interruptibleFile) Stat() (fs.FileInfo, error) { return f.file.Stat() }
func (f interruptibleFile) Close() error               { return f.file.Close() }
