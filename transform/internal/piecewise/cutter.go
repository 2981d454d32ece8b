package piecewise

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/xmlbridge"
)

const (
	// spotsAhead is how far validation may run ahead of cutting. A spot takes a byte for each tag.
	spotsAhead = 16
	// firstItems is how many of its children the writer looks at to lay out a root that is built anew.
	firstItems = 8
	// cheapFront is the size of a front that is worth parsing again for a piece of any size.
	cheapFront = 64 << 10
	// roomForEndTags spares most pieces a copy when the stub and the end tags are added.
	roomForEndTags = 1 << 10
)

// A cutter reads the text of a document behind the survey, and makes pieces of it.
type cutter struct {
	Input
	holder
	source   io.Reader
	encoding xmlbridge.Encoding
	scanner  *xmlbridge.Scanner

	front
	text   []byte        // of the piece under way, front and all
	gaps   []pdmatch.Gap // before each of its tags
	offset int           // in the source, at which the text ends

	held   heldElement
	tryAt  int // the size of text from which to try again, after a spot that would not do
	hasCut bool
}

// A heldElement is the last that a spot lay in, and that could not be cut.
type heldElement struct {
	depth, offset int
	why           error
}

// Pieces validates a document and yields its pieces. The faults of the document, or a [value.NeedsWhole], end them.
func (p *Plan) Pieces(ctx context.Context, in Input) iter.Seq2[Piece, error] {
	return func(yield func(Piece, error) bool) {
		c := &cutter{Input: in, holder: p.holder(), scanner: xmlbridge.NewScanner(in.Reading)}
		c.source, c.encoding = in.Scanner().Pieces().Text()
		for s, err := range Ahead(survey(ctx, in, p.maxDepth), in.Jobs, spotsAhead) {
			var piece Piece
			if err == nil {
				piece, err = c.cutAt(s)
			}
			if err != nil {
				yield(Piece{}, err)
				return
			}
			if piece.Doc != nil && !yield(piece, nil) {
				return
			}
		}
	}
}

// cutAt returns the piece that ends at a spot, or the zero Piece if it has to go on.
func (c *cutter) cutAt(s spot) (none Piece, _ error) {
	if err := c.readTo(s); err != nil {
		return none, err
	}
	isEnd := s.open == nil
	if isEnd && !c.hasCut && c.held.why != nil {
		return none, c.held.why
	}
	if !isEnd && !c.isWorthTrying(s) {
		return none, nil
	}
	piece, err := c.parse(s)
	if err == nil {
		err = c.checkResumed(piece)
	}
	if err != nil || isEnd {
		return piece, err
	}
	if !c.mayEnd(piece, s) {
		if c.held.depth == 1 {
			return none, c.held.why
		}
		return none, nil
	}
	c.beginAfter(piece.Doc, s)
	return piece, nil
}

// readTo adds to the piece under way all the text in front of a spot.
func (c *cutter) readTo(s spot) (err error) {
	c.gaps = append(c.gaps, s.gaps...)
	if s.open == nil {
		rest := bytes.NewBuffer(c.text)
		_, err = rest.ReadFrom(io.LimitReader(c.source, memory.MaxWhole))
		c.text = rest.Bytes()
	} else {
		from, more := len(c.text), s.offset-c.offset
		if memory.CanHold(c.Name, int64(from+more)) != nil {
			return cmp.Or(c.held.why, needsWhole(diag.Place{}, "there is no place to cut the document"))
		}
		c.text, c.offset = slices.Grow(c.text, more+roomForEndTags)[:from+more], s.offset
		_, err = io.ReadFull(c.source, c.text[from:])
	}
	if err != nil {
		return xmlbridge.Unreadable(c.Name, err)
	}
	return nil
}

// isWorthTrying keeps the time linear: each try parses all the text of the piece.
func (c *cutter) isWorthTrying(s spot) bool {
	h := c.held
	isHeld := 0 < h.depth && h.depth <= len(s.open) && s.open[h.depth-1].offset == h.offset
	return !isHeld && len(c.text) >= max(c.tryAt, 2*c.frontSize-cheapFront)
}
