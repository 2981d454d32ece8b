package piecewise

import (
	"cmp"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// The survey proposes spots from tags alone. Whether a cut may go at one is decided here, on the tree of the piece.

// mayEnd reports whether a piece may end at its last stub. If not, it notes when to try again.
func (c *cutter) mayEnd(p Piece, s spot) bool {
	last := p.Doc.Node(p.Doc.Stubs.Last)
	for i, e := range ancestors(last) {
		if p.Doc.Holds(e.ID, p.Doc.Stubs.First) {
			continue
		}
		if why := cmp.Or(c.whyHeld(p.Doc.Element(e.ID), i+1), c.whyNotPlain(p.Doc, e)); why != nil {
			c.held = heldElement{i + 1, s.open[i].offset, why}
			return false
		}
	}
	before, count := previousElement(last)
	isTooFew := c.opensRoot && !c.hasCut && len(s.open) == 1 && count < firstItems
	if count == 0 || isTooFew || hasEntityMarkup(before, last) {
		c.tryAt = len(c.text) + len(c.text)/4
		return false
	}
	return true
}

// checkResumed fails if an element that has been cut turns out to have text, which changes how all its white space
// is read. It fails for a root that is held too, so that the answer for a document does not depend on its size.
func (c *cutter) checkResumed(p Piece) error {
	if !c.hasCut {
		return c.whyHeld(p.Root, 1)
	}
	for _, e := range ancestors(p.Doc.Node(p.Doc.Stubs.First)) {
		if err := c.whyNotPlain(p.Doc, e); err != nil {
			return err
		}
	}
	return nil
}

// whyNotPlain returns nil for an element whose children can be parted.
func (c *cutter) whyNotPlain(doc *value.Document, e xmlbridge.Node) error {
	if firstElement(e).FromEntity() {
		return doc.NeedsWhole(e.ID, "this element begins with markup from an entity")
	}
	for at := doc.ChildrenFrom(e); at < e.After() && !c.isQuery; {
		end, isText := doc.Gap(e.ID, at)
		if isText {
			return doc.NeedsWhole(at, "there is text among the children of <"+e.Symbol().Raw+">")
		}
		if end == e.After() {
			break
		}
		at = doc.Node(end).After()
	}
	return nil
}

// hasEntityMarkup reports whether any node from one sibling up to another has no text of its own in the document.
func hasEntityMarkup(from, to xmlbridge.Node) bool {
	for from != to && !from.FromEntity() {
		from = from.NextSibling()
	}
	return from != to
}
