package engine

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"strings"
	"sync"

	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/internal/base/spool"
	"github.com/xre/xre/transform"
	"github.com/xre/xre/xmlbridge"
)

const (
	// smallSize is that of the largest text that is read whole, which is quicker than to stream it.
	smallSize = spool.InMemory
	// gzipRatio is how many times its size a gzipped file may well turn out to be.
	gzipRatio = 100
	// maxSearched is the size of the largest text that is searched for what comes closest to a pattern.
	maxSearched = 16 << 20
)

// A Document is the input of a program, an edit or a pattern, which they may read more than once.
// A small one is held in memory. A large file stays where it is, and a large pipe is copied to a temporary file.
type Document struct {
	Name    string
	Gzipped bool
	// Streams says that the document is run in pieces, where that can be done. It is set for a large one.
	Streams bool

	file    *io.SectionReader
	data    []byte // all of the file, unless it is large
	release func()
}

// OpenDocument returns the rest of a file as a document, which calls release when it has no more use for that.
// The error is a diagnostic.
func OpenDocument(name string, f *os.File, release func()) (*Document, error) {
	return newDocument(name, f, f, release)
}

// ReadDocument returns the rest of r as a document. The error is a diagnostic.
func ReadDocument(ctx context.Context, name string, r io.Reader) (*Document, error) {
	return newDocument(name, r, Interruptible(ctx, r), func() {})
}

// newDocument reads a source in place if it can, and otherwise copies what comes through a reader of it.
func newDocument(name string, source, reader io.Reader, release func()) (*Document, error) {
	d := &Document{Name: name, file: restOf(source), release: sync.OnceFunc(release)}
	var err error
	if d.file == nil {
		err = d.copyFrom(reader)
	}
	if err == nil {
		err = d.readIfSmall()
	}
	if err != nil {
		d.Close()
		return nil, xmlbridge.Unreadable(name, err)
	}
	return d, nil
}

// restOf takes what is left of a reader that is known to be safe to read at any offset. For others it returns nil.
func restOf(r io.Reader) *io.SectionReader {
	var whole interface {
		io.ReaderAt
		io.Seeker
	}
	switch r := r.(type) {
	case *bytes.Reader:
		whole = r
	case *strings.Reader:
		whole = r
	case *os.File:
		if memory.FileSize(r) == 0 { // as it is for a pipe, and for many files of the system
			return nil
		}
		whole = r
	default:
		return nil
	}
	start, err := whole.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	end, err := whole.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	return io.NewSectionReader(whole, start, max(end-start, 0))
}

// copyFrom puts a copy in the place of the source.
func (d *Document) copyFrom(r io.Reader) error {
	copied := new(spool.Spool)
	_, err := io.Copy(copied, r)
	d.release()
	d.file, d.release = copied.Reader(), copied.Discard
	return err
}

func (d *Document) readIfSmall() error {
	const gzipMagic = "\x1F\x8B"
	size := d.file.Size()
	wanted := size
	if size > smallSize {
		wanted = int64(len(gzipMagic))
	}
	head := make([]byte, wanted)
	n, err := d.file.ReadAt(head, 0)
	if err != nil && !errors.Is(err, io.EOF) { // some files of the system are shorter than they claim
		return err
	}
	d.Gzipped = bytes.HasPrefix(head, []byte(gzipMagic))
	d.Streams = size > smallSize || d.Gzipped && size*gzipRatio > smallSize
	if size <= smallSize {
		d.Close()
		d.data = head[:n]
		d.file = io.NewSectionReader(bytes.NewReader(d.data), 0, int64(n))
	}
	return nil
}

// Close ends the reading of a large document. It may be called more than once.
func (d *Document) Close() { d.release() }

// Size returns that of the file.
func (d *Document) Size() int64 { return d.file.Size() }

func (d *Document) reader() *io.SectionReader { return io.NewSectionReader(d.file, 0, d.file.Size()) }

// Transform yields the results of a program. Each is good until the next is asked for, or the loop ends.
func (d *Document) Transform(
	ctx context.Context, p *transform.Program, o transform.RunOptions,
) iter.Seq2[transform.Result, error] {
	if d.Streams {
		return p.Stream(ctx, d.Name, d.file, o)
	}
	return p.Run(ctx, d.Name, d.data, o)
}

// Edit returns the result of an edit, which is to be discarded, and which of its clauses have matched.
func (d *Document) Edit(
	ctx context.Context, e *transform.Edit, o transform.RunOptions,
) (_ transform.Result, matched []bool, _ error) {
	if d.Streams {
		return e.Stream(ctx, d.Name, d.file, o)
	}
	return e.Run(ctx, d.Name, d.data, o)
}

// Match yields the matches of a pattern.
func (d *Document) Match(
	ctx context.Context, p *transform.Pattern, o transform.MatchOptions,
) iter.Seq2[transform.Match, error] {
	if d.Streams {
		return p.Stream(ctx, d.Name, d.file, o)
	}
	return p.Match(ctx, d.Name, d.data, o)
}

// Whole returns the file, however large. The error is a diagnostic.
func (d *Document) Whole() ([]byte, error) {
	if d.data != nil {
		return d.data, nil
	}
	data, err := memory.ReadWhole(d.Name, d.reader())
	if err != nil {
		return nil, xmlbridge.Unreadable(d.Name, err)
	}
	return data, nil
}

// Unpacked returns the file from its start, without its gzip.
func (d *Document) Unpacked() (io.Reader, error) {
	if d.Gzipped {
		return gzip.NewReader(d.reader())
	}
	return d.reader(), nil
}

// Searchable returns the text in which to look for near misses, or nil if that is too large or cannot be read.
func (d *Document) Searchable() []byte {
	if d.data != nil && !d.Gzipped {
		return d.data
	}
	r, err := d.Unpacked()
	if err != nil || d.Size() > maxSearched {
		return nil
	}
	text, err := io.ReadAll(io.LimitReader(r, maxSearched+1))
	if err != nil || len(text) > maxSearched {
		return nil
	}
	return text
}
