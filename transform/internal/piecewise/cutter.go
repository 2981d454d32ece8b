package piecewise

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"
	"regexp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memory"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

const (
	stub = "<xre-stub/>"
	// spotsAhead is how far validation may run ahead of cutting. A spot takes a byte for each tag.
	spotsAhead = 16
	// firstItems is how many of its children the writer looks at to lay out a root that is built anew.
	firstItems = 8
	// cheapFront is the size of a front that is worth parsing again for a piece of any size.
	cheapFront = 64 << 10
)

// A Piece is a document with stubs, and its root.
type Piece struct {
	Doc  *value.Document
	Root value.Value
}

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
			if (err != nil || piece.Doc != nil) && !yield(piece, err) || err != nil {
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
		c.text, c.offset = slices.Grow(c.text, more+1024)[:from+more], s.offset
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
	return !isHeld && len(c.text) >= max(c.tryAt, 2*c.front.size-cheapFront)
}

// parse returns the text so far as a piece.
func (c *cutter) parse(s spot) (Piece, error) {
	text := c.text
	if s.open != nil {
		text = append(text, stub...)
	}
	for _, tag := range slices.Backward(s.open) {
		text = append(text, "</"+tag.name+">"...)
	}
	tree, err := c.treeOf(text)
	if err != nil {
		return Piece{}, needsWhole(diag.Place{}, "a piece cannot be read on its own: "+diag.From(err)[0].Message)
	}
	doc := &value.Document{Tree: tree, Origin: c.origin(tree.Source)}
	doc.Stubs.First, doc.Stubs.Last = descend(tree, c.depth, firstElement), descend(tree, len(s.open), lastElement)
	for names, isShown := range s.shown {
		if isShown {
			doc.ShowDefault(names[0], names[1])
		}
	}
	doc.MarkGaps(withoutPlainEnd(c.gaps))
	return Piece{doc, doc.Root()}, nil
}

var encodingDeclaration = regexp.MustCompile(`^<\?xml\s[^>]*?(encoding\s*=\s*['"][^'"]*['"])`)

// treeOf parses a text that is in UTF-8 by now, whatever it declares.
func (c *cutter) treeOf(text []byte) (*xmlbridge.Tree, error) {
	var from, to int
	if at := encodingDeclaration.FindSubmatchIndex(text); at != nil {
		from, to = at[2], at[3]
	}
	declared := slices.Clone(text[from:to])
	copy(text[from:], bytes.Repeat([]byte(" "), to-from))
	c.scanner.ResetBytes(c.Name, text)
	c.scanner.BuildTree()
	tree, err := c.scanner.Tree()
	copy(text[from:], declared)
	if err == nil {
		copy(tree.Source.Text[from:], declared)
		tree.Prolog.Encoding = c.encoding
	}
	return tree, err
}

func withoutPlainEnd(gaps []pdmatch.Gap) []pdmatch.Gap {
	for len(gaps) > 0 && gaps[len(gaps)-1] == pdmatch.PlainGap {
		gaps = gaps[:len(gaps)-1]
	}
	return gaps
}

// descend returns the element some steps below the root, or 0 for no steps.
func descend(tree *xmlbridge.Tree, steps int, child func(xmlbridge.Node) xmlbridge.Node) (id xmlbridge.NodeID) {
	for n := tree.Root(); steps > 0; steps-- {
		n = child(n)
		id = n.ID
	}
	return id
}

func firstElement(parent xmlbridge.Node) (none xmlbridge.Node) {
	for child := range parent.Elements() {
		return child
	}
	return none
}

func lastElement(parent xmlbridge.Node) (last xmlbridge.Node) {
	for child := range parent.Elements() {
		last = child
	}
	return last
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

// ancestors returns those of an element, from the root down.
func ancestors(n xmlbridge.Node) (all []xmlbridge.Node) {
	for e := n.Parent(); e.Kind() == xmlbridge.Element; e = e.Parent() {
		all = append(all, e)
	}
	slices.Reverse(all)
	return all
}

// previousElement returns the last of the elements in front of a last child, and how many there are.
func previousElement(last xmlbridge.Node) (previous xmlbridge.Node, count int) {
	for e := range last.Parent().Elements() {
		if e != last {
			previous, count = e, count+1
		}
	}
	return previous, count
}

// hasEntityMarkup reports whether any node from one sibling up to another has no text of its own in the document.
func hasEntityMarkup(from, to xmlbridge.Node) bool {
	for from != to && !from.FromEntity() {
		from = from.NextSibling()
	}
	return from != to
}
