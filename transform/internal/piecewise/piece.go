package piecewise

import (
	"bytes"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

const stub = "<xre-stub/>"

// A Piece is a document with stubs, and its root.
type Piece struct {
	Doc  *value.Document
	Root value.Value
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
	doc := &value.Document{Tree: tree, Origin: c.origin(c.Name, tree.Source.Text[:len(c.text)])}
	doc.Stubs.First = descend(tree, c.depth, firstElement)
	doc.Stubs.Last = descend(tree, len(s.open), lastElement)
	for names, isShown := range s.shown {
		if isShown {
			doc.ShowDefault(names[0], names[1])
		}
	}
	doc.MarkGaps(withoutPlainEnd(c.gaps))
	return Piece{doc, doc.Root()}, nil
}

var encodingDeclaration = memo.Regexp(`^<\?xml\s[^>]*?(encoding\s*=\s*['"][^'"]*['"])`)

// treeOf parses a text that is in UTF-8 by now, whatever it declares.
func (c *cutter) treeOf(text []byte) (*xmlbridge.Tree, error) {
	var from, to int
	if at := encodingDeclaration().FindSubmatchIndex(text); at != nil {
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
