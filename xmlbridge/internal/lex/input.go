package lex

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// An input is a text being read: the document, or the replacement text of an entity.
// It holds only valid characters, so a zero byte can stand for its end.
type input struct {
	Buf  []byte
	Pos  int
	Base int // the offset of buf[0] in the whole text

	stream *stream      // for the document, which alone has more than buf, and unnormalised line ends
	Source *diag.Source // for an external entity or subset
	File   string       // the path of either
	Entity *Entity

	Reference int  // the offset of the reference to it, in the input before
	Depth     int  // how many elements were open there
	Serial    int  // tells one expansion of an entity from another
	Trusted   bool // no document had a say in its text
}

// Offset returns the current position in the whole text.
func (in *input) Offset() int { return in.Base + in.Pos }

// need reports whether n more bytes are there to read. It may move buf.
func (in *input) need(n int) bool {
	for len(in.Buf)-in.Pos < n {
		if in.stream == nil || !in.stream.fill() {
			return false
		}
	}
	return true
}

// Peek returns the next byte, or 0 at the end.
func (in *input) Peek() byte {
	if in.Pos < len(in.Buf) {
		return in.Buf[in.Pos]
	}
	return in.peekAt(0)
}

func (in *input) peekAt(n int) byte {
	if !in.need(n + 1) {
		return 0
	}
	return in.Buf[in.Pos+n]
}

// At reports whether text comes next.
func (in *input) At(text string) bool {
	for i := range len(text) {
		if in.peekAt(i) != text[i] {
			return false
		}
	}
	return true
}

// Accept reads text if it comes next.
func (in *input) Accept(text string) bool {
	found := in.At(text)
	if found {
		in.Pos += len(text)
	}
	return found
}

// SkipSpace reads white space, and reports whether there was any.
func (in *input) SkipSpace() bool {
	start := in.Offset()
	for chars.IsSpace(in.Peek()) {
		in.Pos++
	}
	return in.Offset() > start
}

// StartsName reports whether a name starts n bytes ahead.
func (in *input) StartsName(n int) bool { return in.need(n+1) && chars.StartsName(in.Buf[in.Pos+n:]) }

// Nmtoken reads name characters, perhaps none. The result is good until the next read.
func (in *input) Nmtoken() []byte {
	n := 0
	for {
		n += chars.NameLen(in.Buf[in.Pos+n:])
		if in.Pos+n < len(in.Buf) || !in.need(n+1) {
			in.Pos += n
			return in.Buf[in.Pos-n : in.Pos]
		}
	}
}

// DistanceTo returns the number of bytes before a value's closing quote, or before a "<" or the end.
func (in *input) DistanceTo(quote byte) int {
	n := 0
	for in.need(n + 1) {
		rest := in.Buf[in.Pos+n:]
		if i := bytes.IndexAny(rest, string([]byte{quote, '<'})); i >= 0 {
			return n + i
		}
		n += len(rest)
	}
	return n
}

// CopyUntil appends to dst what is at hand before the first byte in stops, but not much more than a chunk.
func (in *input) CopyUntil(dst []byte, stops *byteset.Set) []byte {
	rest := in.Buf[in.Pos:]
	n := stops.Until(rest[:min(len(rest), ChunkSize)])
	if n == ChunkSize {
		n = len(chars.Whole(rest[:n]))
	}
	in.Pos += n
	return append(dst, rest[:n]...)
}

// TakeByte reads a byte, and gives LF for any line end in the document (section 2.11).
// Elsewhere a CR stems from a character reference, and stays.
func (in *input) TakeByte() byte {
	c := in.Buf[in.Pos]
	in.Pos++
	if c == '\r' && in.stream != nil {
		in.Accept("\n")
		return '\n'
	}
	return c
}

// DescribeNext names what comes next, for a message.
func (in *input) DescribeNext() string {
	switch c := in.Peek(); {
	case c == 0 && in.Entity != nil:
		return "the end of " + in.Entity.String()
	case c == 0:
		return "the end of the file"
	case chars.IsSpace(c):
		return "white space"
	case c == '"':
		return `'"'`
	}
	r, _ := utf8.DecodeRune(in.Buf[in.Pos:])
	return fmt.Sprintf("%q", string(r))
}
