package engine

import (
	"bytes"
	"io"
)

// A replay lets a document be read again: a file by seeking, and a pipe from a copy.
type replay struct {
	source io.Reader
	seeker io.Seeker // nil for a pipe
	start  int64
	copy   *bytes.Buffer // nil unless the pipe may be needed again
}

func newReplay(r io.Reader) *replay {
	if seeker, ok := r.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return &replay{source: r, seeker: seeker, start: start}
		}
	}
	return &replay{source: r, copy: &bytes.Buffer{}}
}

func (p *replay) reader() io.Reader {
	if p.seeker != nil {
		return p.source
	}
	return p
}

func (p *replay) Read(b []byte) (int, error) {
	n, err := p.source.Read(b)
	if p.copy != nil {
		p.copy.Write(b[:n])
	}
	return n, err
}

// once says that there will be no second pass.
func (p *replay) once() { p.copy = nil }

// again returns the document from its start.
func (p *replay) again() (io.Reader, error) {
	if p.seeker == nil {
		return io.MultiReader(bytes.NewReader(p.copy.Bytes()), p), nil
	}
	_, err := p.seeker.Seek(p.start, io.SeekStart)
	return p.source, err
}
