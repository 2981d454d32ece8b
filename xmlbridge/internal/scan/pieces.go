package scan

import (
	"bytes"
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// Pieces is a scanner as the validator sees it when it shares a document between goroutines.
// One scanner leads: it reads the text ahead, and skips what others have read. Those read pieces of content.
// Offsets are in the text of the document, or of the piece, as UTF-8.
type Pieces struct{ s *Scanner }

// PiecesOf returns that view of a scanner.
func PiecesOf(s *Scanner) Pieces { return Pieces{s} }

// CanLead reports whether the document is read as a stream of its own text, and what follows needs no more of the
// open elements than their prefixes. In a standalone document, their names decide whether white space is allowed.
func (p Pieces) CanLead() bool {
	s := p.s
	return s.includer == nil && s.Doc.Reader != nil && (!s.Standalone || s.DTD == nil)
}

// End returns where the current token ends, or -1 within an entity.
func (p Pieces) End() int {
	if p.s.Level > 0 {
		return -1
	}
	return p.s.End
}

// Start returns where an attribute starts, or the current token if a is nil. It is -1 within an entity.
func (p Pieces) Start(a *Attr) int {
	switch {
	case p.s.Level > 0:
		return -1
	case a == nil:
		return p.s.Start
	}
	return a.start
}

// ClosedSize returns the length of the element that has just ended outside any entity.
func (p Pieces) ClosedSize() int {
	depth := len(p.s.stack)
	return p.s.End - p.s.stack[:depth+1][depth].start
}

// Declarations returns what each prefix that the open elements declare stands for, outermost first.
func (p Pieces) Declarations() (all []xmlname.Declaration) {
	for _, shadow := range p.s.names.shadowed {
		d := xmlname.Declaration{Prefix: shadow.binding.prefix}
		if shadow.binding.space != nil {
			d.Space = *shadow.binding.space
		}
		all = append(all, d)
	}
	return all
}

// Declared returns the length of Declarations.
func (p Pieces) Declared() int { return len(p.s.names.shadowed) }

// Settle ends the scope of the element that has just ended, which otherwise lasts until the next token.
func (p Pieces) Settle() { p.s.settle() }

// ReadAhead is that of the scanner's stream.
func (p Pieces) ReadAhead(buffer []byte) (text []byte, offset int) { return p.s.Doc.ReadAhead(buffer) }

// SkipTo passes over content, from the end of an element on. Position then tells of the offset.
// If the text cannot be read, that ends the document.
func (p Pieces) SkipTo(offset int) {
	s, kind := p.s, EOF
	if s.Err != nil {
		return
	}
	defer s.stop(&kind)
	s.settle()
	s.goTo((*Scanner).general)
	s.Doc.SkipTo(offset)
	s.Start, s.End = offset, offset
}

// Known returns the symbol for the name of an element that another scanner has read, or nil if it has not been made.
func (p Pieces) Known(other *Symbol) *Symbol {
	return p.s.names.symbols[symbolKey{other.Raw, p.s.names.spaces[other.Space], false}]
}

// Expanded returns how many bytes the DTD has added.
func (p Pieces) Expanded() int64 { return p.s.Expanded }

// Affords reports whether the DTD may add some more bytes.
func (p Pieces) Affords(size int64) bool {
	p.s.Expanded += size
	overspent := p.s.Overspent()
	p.s.Expanded -= size
	return !overspent
}

// Spend counts bytes that the DTD has added to skipped content.
func (p Pieces) Spend(size int64) { p.s.Expanded += size }

// Follow returns a function that starts p on a piece of the leader's document. The piece is read as the content of an
// element at a depth, with some prefixes in scope. It ends in an error, at the latest where its text ends.
// No outside file is read for it.
func (p Pieces) Follow(leader Pieces) func(text []byte, depth int, scope []xmlname.Declaration) {
	s, from := p.s, leader.s
	opts, prolog, dtd, is11 := from.Opts, from.Prolog, from.DTD, from.Doc.Is11
	parent := NewSymbol("", "") // which no end tag matches
	return func(text []byte, depth int, scope []xmlname.Declaration) {
		s.Opts = lex.Options{MaxDepth: opts.MaxDepth - depth + 1, MaxExpansion: opts.MaxExpansion}
		s.ResetBytes("", text)
		s.Prolog, s.DTD, s.Doc.Is11, s.rootSeen = prolog, dtd, is11, true
		for _, d := range scope {
			s.names.bind([]byte(d.Prefix), []byte(d.Space))
		}
		s.stack = append(s.stack, openElement{name: parent})
		s.goTo((*Scanner).general)
	}
}

// SolidLocation returns where the current token starts, after any white space that is written as such.
// That is the same whether or not the scanner has skipped it. It reports false in a CDATA section,
// and if XIncludes are followed.
func (p Pieces) SolidLocation() (diag.Location, bool) {
	s := p.s
	if s.includer != nil || s.Facts&lex.HasCDATA != 0 {
		return diag.Location{}, false
	}
	in, at := s.Inputs[:s.Level+1][s.Level], s.Start
	for at < s.End && chars.IsSpace(in.Buf[at-in.Base]) {
		at++
	}
	return s.Locate(at, true), true
}

// Text returns the text of a document that has just been begun, in place of its tokens, and the encoding of its file.
// The text is empty if the file cannot be decoded.
func (p Pieces) Text() (text io.Reader, encoding charset.Encoding) {
	s, kind := p.s, EOF
	text = bytes.NewReader(nil) //nolint:wastedassign // it is the result if Decode panics
	defer s.stop(&kind)
	s.Doc.Decode(s.Opts.MaxExpansion)
	return s.Doc.Text(), s.Doc.Encoding
}
