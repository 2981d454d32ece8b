package diag

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// A Position is a place in a file. Lines and columns count from 1, and columns
// count characters. A zero Line means the file as a whole.
type Position struct {
	File         string
	Line, Column int
}

// String returns "file:line:column", or the file alone.
func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// A Location is a position with the text around it on its line, so that a
// report can point at it after the file is gone.
type Location struct {
	Position
	Before, After string
}

// excerptBytes bounds each side of an excerpt: a whole document may be one line.
const excerptBytes = 100

// Locate returns the location of p, which lies at offset in the UTF-8 text.
// The text may be any window of the file.
func Locate(p Position, text []byte, offset int) Location {
	offset = min(max(offset, 0), len(text))
	before, after := text[max(offset-excerptBytes, 0):offset], text[offset:min(offset+excerptBytes, len(text))]
	lead, trail := "", ""
	if i := bytes.LastIndexAny(before, "\r\n"); i >= 0 {
		before = before[i+1:]
	} else if offset > excerptBytes {
		lead = "…"
	}
	if i := bytes.IndexAny(after, "\r\n"); i >= 0 {
		after = after[:i]
	} else if offset+excerptBytes < len(text) {
		trail = "…"
	}
	return Location{p, lead + strings.ToValidUTF8(string(before), ""), strings.ToValidUTF8(string(after), "") + trail}
}

// A Source is the UTF-8 text of a file that is held in memory.
type Source struct {
	Name string
	Text []byte
	// Start, unless its Line is zero, is where Text begins in a file of which it is only a part.
	Start Position

	mu      sync.Mutex
	indexed int   // how much of the text lines covers
	lines   []int // the offset at which each line starts
	counts  []int // of the characters before each multiple of countSpacing, as far as needed
}

// At returns the place at a byte offset in s.
func (s *Source) At(offset int) Place { return Place{s, offset} }

// line returns the number of the line at offset, and where it starts. Lines are indexed
// only as far as needed: a warning at the top of a large schema comes with every run.
func (s *Source) line(offset int) (number, start int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lines == nil {
		s.lines = []int{0}
	}
	for ; s.indexed < offset; s.indexed++ {
		if i, c := s.indexed, s.Text[s.indexed]; c == '\n' || c == '\r' && (i+1 == len(s.Text) || s.Text[i+1] != '\n') {
			s.lines = append(s.lines, i+1)
		}
	}
	number, _ = slices.BinarySearch(s.lines, offset+1)
	return number, s.lines[number-1]
}

// countSpacing bounds the work of finding a column, however long the line.
const countSpacing = 256

// characters returns how many characters lie between two offsets.
func (s *Source) characters(from, to int) int {
	if to-from <= countSpacing {
		return utf8.RuneCount(s.Text[from:to])
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.charactersBefore(to) - s.charactersBefore(from)
}

func (s *Source) charactersBefore(offset int) int {
	if s.counts == nil {
		s.counts = []int{0}
	}
	block := offset / countSpacing
	for last := len(s.counts) - 1; last < block; last++ {
		s.counts = append(s.counts, s.counts[last]+countStarts(s.Text[last*countSpacing:][:countSpacing]))
	}
	return s.counts[block] + countStarts(s.Text[block*countSpacing:offset])
}

// countStarts counts characters by their first bytes, so that it is right for text cut anywhere.
func countStarts(text []byte) (n int) {
	for _, c := range text {
		if utf8.RuneStart(c) {
			n++
		}
	}
	return n
}

// A Place is a byte offset in a source. It costs nothing until its line is asked for.
// The zero Place is nowhere.
type Place struct {
	Source *Source
	Offset int
}

// Position returns the line and column of p.
func (p Place) Position() Position {
	s := p.Source
	if s == nil {
		return Position{}
	}
	offset := min(max(p.Offset, 0), len(s.Text))
	line, start := s.line(offset)
	column := s.characters(start, offset) + 1
	if line == 1 {
		column += max(s.Start.Column-1, 0)
	}
	return Position{s.Name, line + max(s.Start.Line-1, 0), column}
}

// Location returns the position of p with its excerpt.
func (p Place) Location() Location {
	if p.Source == nil {
		return Location{}
	}
	return Locate(p.Position(), p.Source.Text, p.Offset)
}

// Errorf returns a diagnostic at p for something that does not hold.
func (p Place) Errorf(code Code, format string, args ...any) *Diagnostic {
	return New(Fails, code, p.Location(), format, args...)
}

// Warnf returns a warning at p.
func (p Place) Warnf(code Code, format string, args ...any) *Diagnostic {
	return New(Holds, code, p.Location(), format, args...)
}
