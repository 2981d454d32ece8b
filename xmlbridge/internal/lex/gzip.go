package lex

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// IsGzip reports whether a file starts as gzip data does (RFC 1952). No XML does, in any encoding.
func IsGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1F\x8B")) }

// An inflater unpacks gzip data within the limit on expansion. The allowance grows with the input
// that has been used, not with the size of the file, so a bomb is stopped at its start, however long it is.
type inflater struct {
	packed   countingReader
	buffered *bufio.Reader
	text     *gzip.Reader
	size     int64 // of the text so far
	limit    int64
	refused  bool // the limit has been passed
}

type countingReader struct {
	io.Reader
	size int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.size += int64(n)
	return n, err
}

func newInflater(packed io.Reader, limit int64) *inflater {
	f := &inflater{packed: countingReader{Reader: packed}, limit: limit}
	f.buffered = bufio.NewReaderSize(&f.packed, 64<<10)
	return f
}

// used returns how much of the input has been unpacked.
func (f *inflater) used() int64 { return f.packed.size - int64(f.buffered.Buffered()) }

func (f *inflater) Read(p []byte) (n int, err error) {
	if f.text == nil {
		f.text, err = gzip.NewReader(f.buffered)
	}
	if err == nil {
		n, err = f.text.Read(p)
	}
	f.size += int64(n)
	f.refused = f.refused || f.size-expansionRatio*f.used() > f.limit
	switch {
	case f.refused:
		return 0, tooLarge(diag.Location{}, "unpacking the file gives", f.limit)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return n, errors.New("its gzip data is cut short")
	}
	return n, err
}

// Gunzip returns the text in a file, which is the file itself unless that is gzipped. The error is a diagnostic.
func Gunzip(name string, data []byte, limit int64) ([]byte, error) {
	if !IsGzip(data) {
		return data, nil
	}
	// It is measured first, so that what is refused takes no memory, and what is not takes one array.
	size, err := io.Copy(io.Discard, io.LimitReader(newInflater(bytes.NewReader(data), limit), memory.MaxWhole+1))
	if err == nil {
		err = memory.CanHold(name, size)
	}
	if err != nil {
		return nil, resolve.Unreadable(name, err)
	}
	text := memory.Huge[byte](int(size), int(size))
	if _, err := io.ReadFull(newInflater(bytes.NewReader(data), limit), text); err != nil {
		return nil, resolve.Unreadable(name, err)
	}
	return text, nil
}

// inflate makes the stream give the text in its gzip data.
func (d *stream) inflate(limit int64) {
	if !d.streamed {
		text, err := Gunzip(d.Name, d.Data, limit)
		if err != nil {
			Bail(err)
		}
		d.Data = text
		return
	}
	d.inflater = newInflater(d.rest(), limit)
	d.Reader = d.inflater
	d.readHead()
}

// Cause returns the fault to report for one that has stopped the reading. Gzip data that is damaged or
// too large shows that only further on, and what it has given until then says nothing of a document.
func (d *stream) Cause(fault *diag.Diagnostic) *diag.Diagnostic {
	if d.inflater == nil || fault.Outcome != diag.Fails {
		return fault
	}
	if _, err := io.Copy(io.Discard, d.inflater); err != nil {
		return resolve.Unreadable(d.Name, err)
	}
	return fault
}
