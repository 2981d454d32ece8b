package piecewise

import (
	"bytes"
	"slices"
	"sort"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/value"
)

// A front is what a piece repeats from those before it: the prolog, the start tag of each open element with the
// trivia after that, a stub, and the trivia in front of the piece's first element. The first piece has none.
type front struct {
	frontSize int
	depth     int       // of the stub's parent
	segments  []segment // of the front
	lineAt    int       // the offset from which the piece is the document's own text again
	line      diag.Position
}

// A segment is some text from an offset in a piece on, and its place in the document.
type segment struct {
	offset int
	place  diag.Place
}

// beginAfter starts the piece that follows another.
func (c *cutter) beginAfter(last *value.Document, s spot) {
	old, end := last.Tree.Source, last.Node(last.Stubs.Last)
	f, text := front{depth: len(s.open), line: s.position}, []byte(nil)
	for i, e := range ancestors(end) {
		start := e.Span().Start
		if i == 0 {
			start = 0
		}
		f.segments = append(f.segments, segment{len(text), last.Origin(old.At(start))})
		text = append(text, old.Text[start:firstElement(e).Span().Start]...)
	}
	before, _ := previousElement(end)
	lead := old.Text[before.Span().End:end.Span().Start]
	text = slices.Concat(text, []byte(stub), lead)
	line := lead[bytes.LastIndexAny(lead, "\r\n")+1:]
	f.frontSize, f.lineAt = len(text), len(text)-len(line)
	f.line.Column -= utf8.RuneCount(line)

	leadGap := c.gaps[len(c.gaps)-1]
	c.gaps = append(make([]pdmatch.Gap, f.depth+2), leadGap) // the stub counts as two tags
	c.front, c.text, c.tryAt, c.hasCut = f, text, 0, true
}

// origin returns what leads from a place in a piece with this front to the place in the document.
// The text of the piece is given without its last stub, which must not show in the excerpt of a message.
func (f front) origin(name string, text []byte) func(diag.Place) diag.Place {
	own := &diag.Source{Name: name, Text: text[f.lineAt:], Start: f.line}
	segments := append(slices.Clip(f.segments), segment{f.lineAt, own.At(0)})
	return func(p diag.Place) diag.Place {
		next := sort.Search(len(segments), func(i int) bool { return segments[i].offset > p.Offset })
		s := segments[next-1]
		return s.place.Source.At(s.place.Offset + p.Offset - s.offset)
	}
}
