package lex

import (
	"bytes"
	"io"
	"slices"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

const (
	// BufferSize is what is read and checked at a time; it fits the second-level cache.
	BufferSize = 128 << 10
	// excerptSize is how much is kept before a token, and read beyond it, so that a message can show its line.
	excerptSize = 128
)

// A stream is the text of a document, brought in a piece at a time, converted
// to UTF-8, and checked for forbidden characters before the scanner sees it.
type stream struct {
	input
	Name     string
	Encoding charset.Encoding
	Is11     bool      // it is read by the rules of XML 1.1
	Data     []byte    // the text at hand; input.buf is the part that has been checked
	Reader   io.Reader // the rest, or nil
	Size     int64     // of the whole document, if that is known
	Keep     int       // text from this offset on stays at hand
	lines    lineCounter
	buffer   []byte    // data's memory, if it is ours
	streamed bool      // it was opened on a reader
	inflater *inflater // if that gives gzip data

	BeforeDiscard func(upTo int)
}

func (d *stream) open(name string, data []byte, r io.Reader) {
	d.input = input{stream: d, File: name}
	d.Name, d.Data, d.Reader, d.Size, d.Keep = name, data, r, int64(len(data)), 0
	d.Is11, d.streamed, d.inflater = false, r != nil, nil
	d.lines.reset()
}

// OpenBytes starts on a document in memory.
func (d *stream) OpenBytes(name string, data []byte) { d.open(name, data, nil) }

// OpenReader starts on a document that is read as it is needed.
func (d *stream) OpenReader(name string, r io.Reader) {
	if cap(d.buffer) != BufferSize {
		d.buffer = make([]byte, 0, BufferSize)
	}
	d.open(name, d.buffer, r)
}

// Decode finds how the document is packed and encoded, and arranges for its text to come as UTF-8.
func (d *stream) Decode(maxExpansion int64) {
	d.Size += memory.FileSize(d.Reader)
	d.readHead()
	if IsGzip(d.Data) {
		d.inflate(maxExpansion)
	}
	var mark int
	d.Encoding, mark = detectEncoding(d.Name, d.Data)
	d.Is11 = charset.IsXML11(d.Data)
	d.Data = d.Data[mark:]
	if d.Reader == nil {
		d.Data = charset.Decode(d.Encoding.Name, d.Data)
	} else if d.Encoding.Name != charset.UTF8 {
		d.Reader = charset.NewReader(d.rest(), charset.NewDecoder(d.Encoding.Name))
	}
	if d.Is11 && d.Reader == nil {
		d.Data = withLineEnds10(d.Data)
	} else if d.Is11 {
		d.Reader = charset.NewReader(d.rest(), charset.LineEnds11())
	}
}

func (d *stream) readHead() {
	for d.Reader != nil && len(d.Data) < charset.HeadSize {
		d.read()
	}
}

// rest gives up the bytes at hand, and returns a reader of them and of all that follows.
func (d *stream) rest() io.Reader {
	head := bytes.NewReader(bytes.Clone(d.Data))
	d.Data = d.Data[:0]
	if d.Reader == nil {
		return head
	}
	return io.MultiReader(head, d.Reader)
}

// InputSize returns the size of the document's file, as far as that is known.
func (d *stream) InputSize() int64 {
	if d.inflater != nil {
		return max(d.Size, d.inflater.used())
	}
	return max(d.Size, int64(d.Base+len(d.Buf)))
}

// fill adds at least a character to buf, and reports whether there was one.
func (d *stream) fill() bool {
	for {
		rest := d.Data[len(d.Buf):]
		if d.Reader != nil { // an excerpt must not depend on how the reads fell
			rest = rest[:max(len(rest)-excerptSize, 0)]
		}
		n := chars.Valid(rest[:min(len(rest), BufferSize)])
		if d.Is11 {
			n = charset.Unrestricted(rest[:n])
		}
		if n > 0 {
			d.Buf = d.Data[:len(d.Buf)+n]
			return true
		}
		switch {
		case len(rest) >= utf8.UTFMax, len(rest) > 0 && d.Reader == nil:
			Bail(badCharacter(rest, d.Encoding, d.locate(d.Base+len(d.Buf), true)))
		case d.Reader == nil:
			return false
		}
		d.makeRoom()
		d.read()
	}
}

func (d *stream) read() {
	n, err := io.ReadAtLeast(d.Reader, d.Data[len(d.Data):cap(d.Data)], 1)
	d.Data = d.Data[:len(d.Data)+n]
	if err == io.EOF { // one that is wrapped is a failure
		d.Reader = nil
	} else if err != nil {
		Bail(resolve.Unreadable(d.Name, err))
	}
}

// makeRoom drops the text that is no longer needed, and grows the buffer if a token nearly fills it.
func (d *stream) makeRoom() {
	if cap(d.Data)-len(d.Data) >= BufferSize/4 {
		return
	}
	if drop := d.Keep - d.Base - excerptSize; drop > 0 {
		d.BeforeDiscard(d.Keep)
		d.lines.discard(d.Data, d.Base, d.Base+drop)
		d.Data = d.Data[:copy(d.Data, d.Data[drop:])]
		d.Buf, d.Base, d.Pos = d.Data[:len(d.Buf)-drop], d.Base+drop, d.Pos-drop
	}
	if len(d.Data) > cap(d.Data)/2 {
		if int64(cap(d.Data)) > memory.Room/8 { // the old buffers, the new one, and the token's value
			Bail(memory.OverCap(d.locate(d.Keep, false), "the markup that starts here"))
		}
		d.Data = slices.Grow(d.Data, cap(d.Data))
		d.Buf = d.Data[:len(d.Buf)]
	}
}

func (d *stream) locate(offset int, excerpt bool) diag.Location {
	offset = min(max(offset, d.Base), d.Base+len(d.Data))
	at := d.lines.at(d.Data, d.Base, offset)
	position := diag.Position{File: d.Name, Line: at.line, Column: at.column}
	if !excerpt {
		return diag.Location{Position: position}
	}
	return diag.Locate(position, d.Data, offset-d.Base)
}

// Snapshot returns the text at hand up to the current position, after the blank
// lines and spaces that put it at its true line and column.
func (d *stream) Snapshot() []byte {
	first := d.lines.marks[0]
	blankLines := bytes.Repeat([]byte("\n"), first.line-1)
	return slices.Concat(blankLines, bytes.Repeat([]byte(" "), first.column-1), d.Buf[:d.Pos])
}

// SnapshotOffset returns where the current position lies in a snapshot.
func (d *stream) SnapshotOffset() int {
	return d.lines.marks[0].line + d.lines.marks[0].column - 2 + d.Pos
}
