package engine

import (
	"io"

	"github.com/xre/xre/internal/base/spool"
)

// A replay lets a document be read again: a file by seeking, and a pipe from a copy.
type replay struct {
	source io.Reader
	seeker io.Seeker // nil for a pipe
	start  int64
	copy   *spool.Spool // nil unless the pipe may be needed again
}

func newReplay(r io.Reader) *replay {
	if seeker, ok := r.(io.Seeker); ok {
		if start, err := seeker.Seek(0, io.SeekCurrent); err == nil {
			return &replay{source: r, seeker: seeker, start: start}
		}
	}
	return &replay{source: r, copy: new(spool.Spool)}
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
		if _, err := p.copy.Write(b[:n]); err != nil {
			return 0, err
		}
	}
	return n, err
}

// once says that there will be no further pass.
func (p *replay) once() {
	if p.copy != nil {
		p.copy.Discard()
		p.copy = nil
	}
}

// again returns the document from its start.
func (p *replay) again() (io.Reader, error) {
	if p.seeker == nil {
		return io.MultiReader(p.copy.Reader(), p), nil
	}
	_, err := p.seeker.Seek(p.start, io.SeekStart)
	return p.source, err
}
