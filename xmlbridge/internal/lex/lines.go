package lex

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"sort"
	"unicode/utf8"
)

// A cursor is an offset with its line and column.
type cursor struct {
	offset, line, column int
	afterCR              bool
}

// advance moves c over the text that follows it.
func (c *cursor) advance(text []byte) {
	if len(text) == 0 {
		return
	}
	c.offset += len(text)
	if c.afterCR && text[0] == '\n' {
		text = text[1:]
	}
	breaks := bytes.Count(text, []byte("\n")) + loneReturns(text)
	c.afterCR = bytes.HasSuffix(text, []byte("\r"))
	if breaks > 0 {
		c.line, c.column = c.line+breaks, 1
		text = text[afterLastBreak(text):]
	}
	c.column += countStarts(text)
}

// loneReturns counts the CRs that no LF follows.
func loneReturns(text []byte) (n int) {
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 {
			return n
		}
		text = text[i+1:]
		if len(text) == 0 || text[0] != '\n' {
			n++
		}
	}
}

// afterLastBreak returns where the last line starts in a text that has a line end.
func afterLastBreak(text []byte) int {
	start := len(text)
	for start > 8 && !hasControl(binary.LittleEndian.Uint64(text[start-8:])) {
		start -= 8
	}
	for text[start-1] != '\n' && text[start-1] != '\r' {
		start--
	}
	return start
}

// hasControl reports whether some byte of a word is below a space.
func hasControl(w uint64) bool { return (w-0x2020202020202020)&^w&0x8080808080808080 != 0 }

// A lineCounter finds lines and columns on demand, so that scanning need not track them.
type lineCounter struct {
	marks []cursor // in order; the first is at the start of the text at hand
	last  cursor   // the latest answer
}

// markSpacing bounds the work of asking for an earlier offset than the last.
const markSpacing = 8 << 10

func (l *lineCounter) reset() {
	l.last = cursor{line: 1, column: 1}
	l.marks = append(l.marks[:0], l.last)
}

// at returns the cursor at an offset. The text at hand starts at base.
func (l *lineCounter) at(text []byte, base, offset int) cursor {
	if l.last.offset > offset || l.last.offset < l.marks[len(l.marks)-1].offset {
		i := sort.Search(len(l.marks), func(i int) bool { return l.marks[i].offset > offset })
		if l.last.offset > offset || l.last.offset < l.marks[i-1].offset {
			l.last = l.marks[i-1]
		}
	}
	for l.last.offset < offset {
		l.last.advance(text[l.last.offset-base : min(offset, l.last.offset+markSpacing)-base])
		if l.last.offset >= l.marks[len(l.marks)-1].offset+markSpacing {
			l.marks = append(l.marks, l.last)
		}
	}
	return l.last
}

// discard notes that the text before an offset is about to be dropped.
func (l *lineCounter) discard(text []byte, base, before int) {
	l.marks = append(l.marks[:0], l.at(text, base, before))
}

// countStarts counts characters by their first bytes, so that it is right for text cut anywhere.
func countStarts(text []byte) int {
	n := len(text)
	for ; len(text) >= 8; text = text[8:] {
		w := binary.LittleEndian.Uint64(text)
		n -= bits.OnesCount64(w &^ (w << 1) & 0x8080808080808080)
	}
	for _, c := range text {
		if !utf8.RuneStart(c) {
			n--
		}
	}
	return n
}
