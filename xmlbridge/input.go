package xmlbridge

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// An input is a text being read: the document, or the replacement text of an entity.
// It holds only valid characters, so a zero byte can stand for its end.
type input struct {
	buf  []byte
	pos  int
	base int // the offset of buf[0] in the whole text

	stream *stream      // for the document, which alone has more than buf, and unnormalised line ends
	source *diag.Source // for an external entity or subset
	file   string       // the path of either
	entity *Entity

	reference int  // the offset of the reference to it, in the input before
	depth     int  // how many elements were open there
	serial    int  // tells one expansion of an entity from another
	trusted   bool // no document had a say in its text
}

func (in *input) offset() int { return in.base + in.pos }

// need reports whether n more bytes are there to read. It may move buf.
func (in *input) need(n int) bool {
	for len(in.buf)-in.pos < n {
		if in.stream == nil || !in.stream.fill() {
			return false
		}
	}
	return true
}

// peek returns the next byte, or 0 at the end.
func (in *input) peek() byte {
	if in.pos < len(in.buf) {
		return in.buf[in.pos]
	}
	return in.peekAt(0)
}

func (in *input) peekAt(n int) byte {
	if !in.need(n + 1) {
		return 0
	}
	return in.buf[in.pos+n]
}

// at reports whether text comes next.
func (in *input) at(text string) bool {
	for i := range len(text) {
		if in.peekAt(i) != text[i] {
			return false
		}
	}
	return true
}

// accept reads text if it comes next.
func (in *input) accept(text string) bool {
	found := in.at(text)
	if found {
		in.pos += len(text)
	}
	return found
}

// skipSpace reads white space, and reports whether there was any.
func (in *input) skipSpace() bool {
	start := in.offset()
	for chars.IsSpace(in.peek()) {
		in.pos++
	}
	return in.offset() > start
}

// startsName reports whether a name starts n bytes ahead.
func (in *input) startsName(n int) bool { return in.need(n+1) && chars.StartsName(in.buf[in.pos+n:]) }

// nmtoken reads name characters, perhaps none. The result is good until the next read.
func (in *input) nmtoken() []byte {
	n := 0
	for {
		n += chars.NameLen(in.buf[in.pos+n:])
		if in.pos+n < len(in.buf) || !in.need(n+1) {
			in.pos += n
			return in.buf[in.pos-n : in.pos]
		}
	}
}

// distanceTo returns the number of bytes before a value's closing quote, or before a "<" or the end.
func (in *input) distanceTo(quote byte) int {
	n := 0
	for in.need(n + 1) {
		rest := in.buf[in.pos+n:]
		if i := bytes.IndexAny(rest, string([]byte{quote, '<'})); i >= 0 {
			return n + i
		}
		n += len(rest)
	}
	return n
}

// copyUntil appends to dst what is at hand before the first byte in stops, but not much more than a chunk.
func (in *input) copyUntil(dst []byte, stops *chars.Set) []byte {
	rest := in.buf[in.pos:]
	if len(rest) > chunkSize {
		rest = chars.Whole(rest[:chunkSize])
	}
	n := stops.Until(rest)
	in.pos += n
	return append(dst, rest[:n]...)
}

// readByte reads a byte, and gives LF for any line end in the document (section 2.11).
// Elsewhere a CR stems from a character reference, and stays.
func (in *input) readByte() byte {
	c := in.buf[in.pos]
	in.pos++
	if c == '\r' && in.stream != nil {
		in.accept("\n")
		return '\n'
	}
	return c
}

// describeNext names what comes next, for a message.
func (in *input) describeNext() string {
	switch c := in.peek(); {
	case c == 0 && in.entity != nil:
		return "the end of " + in.entity.String()
	case c == 0:
		return "the end of the file"
	case chars.IsSpace(c):
		return "white space"
	case c == '"':
		return `'"'`
	}
	r, _ := utf8.DecodeRune(in.buf[in.pos:])
	return fmt.Sprintf("%q", string(r))
}
