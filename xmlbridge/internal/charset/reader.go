package charset

import (
	"errors"
	"io"

	"golang.org/x/text/transform"
)

// readSize is what a reader asks of its source at a time. That of x/text asks for 4 KB, and copies its output.
const readSize = 64 << 10

type reader struct {
	source    io.Reader
	converter transform.Transformer
	buffer    []byte
	src       []byte // the part of buffer that is still to convert
	err       error  // of the source
}

// NewReader returns a reader that converts a source straight into the buffers it is given.
func NewReader(source io.Reader, converter transform.Transformer) io.Reader {
	r := &reader{source: source, converter: converter, buffer: make([]byte, readSize)}
	return &roomy{Reader: r}
}

func (r *reader) Read(p []byte) (int, error) {
	for {
		atEOF := r.err == io.EOF //nolint:errorlint // one that is wrapped is a failure
		nDst, nSrc, err := r.converter.Transform(p, r.src, atEOF)
		r.src = r.src[nSrc:]
		switch {
		case nDst > 0:
			return nDst, nil
		case err != nil && !errors.Is(err, transform.ErrShortSrc):
			return 0, err
		case r.err != nil:
			return 0, r.err
		}
		kept := copy(r.buffer, r.src)
		var n int
		n, r.err = io.ReadAtLeast(r.source, r.buffer[kept:], 1)
		r.src = r.buffer[:kept+n]
	}
}

// A roomy reader never hands on a buffer that is too small for a character.
type roomy struct {
	io.Reader
	spare [64]byte
	left  []byte
}

func (r *roomy) Read(p []byte) (n int, err error) {
	if len(r.left) == 0 {
		if len(p) >= len(r.spare) {
			return r.Reader.Read(p)
		}
		n, err = r.Reader.Read(r.spare[:])
		r.left = r.spare[:n]
	}
	n = copy(p, r.left)
	r.left = r.left[n:]
	return n, err
}
