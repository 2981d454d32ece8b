package xmlbridge

import (
	"bytes"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
)

const (
	bufferSize = 128 << 10 // what is read and checked at a time; it fits the second-level cache
	// excerptSize is how much is kept before a token, so that a message can show its line.
	excerptSize = 128
)

// A stream is the text of a document, brought in a piece at a time, converted
// to UTF-8, and checked for forbidden characters before the scanner sees it.
type stream struct {
	input
	name     string
	encoding Encoding
	data     []byte    // the text at hand; input.buf is the part that has been checked
	reader   io.Reader // the rest, or nil
	size     int64     // of the whole document, if that is known
	keep     int       // text from this offset on stays at hand
	lines    lineCounter
	buffer   []byte // data's memory, if it is ours

	beforeDiscard func(upTo int)
}

func (d *stream) open(name string, data []byte, r io.Reader) {
	d.input = input{stream: d, file: name}
	d.name, d.data, d.reader, d.size, d.keep = name, data, r, int64(len(data)), 0
	d.lines.reset()
}

func (d *stream) openBytes(name string, data []byte) { d.open(name, data, nil) }

func (d *stream) openReader(name string, r io.Reader) {
	if cap(d.buffer) != bufferSize {
		d.buffer = make([]byte, 0, bufferSize)
	}
	d.open(name, d.buffer, r)
}

// decode finds the encoding, and arranges for the text to come as UTF-8.
func (d *stream) decode() {
	d.size += memory.FileSize(d.reader)
	for d.reader != nil && len(d.data) < charset.HeadSize {
		d.read()
	}
	var mark int
	d.encoding, mark = detectEncoding(d.name, d.data)
	d.data = d.data[mark:]
	if d.reader == nil {
		d.data = charset.Decode(d.encoding.Name, d.data)
	} else if !d.encoding.isUTF8() {
		head := bytes.NewReader(bytes.Clone(d.data))
		d.reader = transform.NewReader(io.MultiReader(head, d.reader), charset.NewDecoder(d.encoding.Name))
		d.data = d.data[:0]
	}
}

// fill adds at least a character to buf, and reports whether there was one.
func (d *stream) fill() bool {
	for {
		rest := d.data[len(d.buf):]
		if n := chars.Valid(rest[:min(len(rest), bufferSize)]); n > 0 {
			d.buf = d.data[:len(d.buf)+n]
			return true
		}
		switch {
		case len(rest) >= utf8.UTFMax, len(rest) > 0 && d.reader == nil:
			bail(badCharacter(rest, d.encoding, d.locate(d.base+len(d.buf), true)))
		case d.reader == nil:
			return false
		}
		d.makeRoom()
		d.read()
	}
}

func (d *stream) read() {
	n, err := io.ReadAtLeast(d.reader, d.data[len(d.data):cap(d.data)], 1)
	d.data = d.data[:len(d.data)+n]
	if err == io.EOF { // one that is wrapped is a failure
		d.reader = nil
	} else if err != nil {
		bail(Unreadable(d.name, err))
	}
}

// makeRoom drops the text that is no longer needed, and grows the buffer if a token nearly fills it.
func (d *stream) makeRoom() {
	if cap(d.data)-len(d.data) >= bufferSize/4 {
		return
	}
	if drop := d.keep - d.base - excerptSize; drop > 0 {
		d.beforeDiscard(d.keep)
		d.lines.discard(d.data, d.base, d.base+drop)
		d.data = d.data[:copy(d.data, d.data[drop:])]
		d.buf, d.base, d.pos = d.data[:len(d.buf)-drop], d.base+drop, d.pos-drop
	}
	if len(d.data) > cap(d.data)/2 {
		if int64(cap(d.data)) > memory.Room/8 { // the old buffers, the new one, and the token's value
			bail(memory.OverCap(d.locate(d.keep, false), "the markup that starts here"))
		}
		d.data = slices.Grow(d.data, cap(d.data))
		d.buf = d.data[:len(d.buf)]
	}
}

func (d *stream) locate(offset int, excerpt bool) diag.Location {
	offset = min(max(offset, d.base), d.base+len(d.data))
	at := d.lines.at(d.data, d.base, offset)
	position := diag.Position{File: d.name, Line: at.line, Column: at.column}
	if !excerpt {
		return diag.Location{Position: position}
	}
	return diag.Locate(position, d.data, offset-d.base)
}

// snapshot returns the text at hand up to the current position, after the blank
// lines and spaces that put it at its true line and column.
func (d *stream) snapshot() []byte {
	first := d.lines.marks[0]
	return slices.Concat(bytes.Repeat([]byte("\n"), first.line-1), bytes.Repeat([]byte(" "), first.column-1), d.buf[:d.pos])
}

// snapshotOffset returns where the current position lies in a snapshot.
func (d *stream) snapshotOffset() int {
	return d.lines.marks[0].line + d.lines.marks[0].column - 2 + d.pos
}

func badCharacter(text []byte, e Encoding, at diag.Location) *diag.Diagnostic {
	r, size := utf8.DecodeRune(text)
	switch {
	case r == 0:
		return diag.New(diag.Fails, codeCharacter, at, "XML does not allow a zero byte").
			WithHint("the file may be binary, or UTF-16 without a byte order mark")
	case r != utf8.RuneError || size > 1:
		return diag.New(diag.Fails, codeCharacter, at, "XML does not allow the character %U", r)
	case e.isUTF8():
		return diag.New(diag.Fails, codeEncoding, at, "the byte 0x%02X is not valid UTF-8", text[0]).
			WithHint(`save the file as UTF-8, or declare its encoding, as in <?xml version="1.0" encoding="ISO-8859-1"?>`)
	}
	return notInEncoding(e, at)
}
