package scan

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A Kind says what a token or a node is.
type Kind uint8

// The kinds. A scanner returns the first six; a tree holds all but EOF and EndElement.
const (
	EOF        Kind = iota // the end of the document, or an error
	Element                // a start tag or an empty-element tag
	EndElement             // an end tag; one also follows each empty-element tag
	Text                   // a chunk of character data; several may follow each other
	Comment                // a chunk of a comment
	ProcInst               // a chunk of a processing instruction
	Attribute
	Document
)

// A Symbol is the name of an element or attribute, as written and as resolved.
// A scanner hands out one Symbol for each such name, however often it occurs.
type Symbol struct {
	xmlname.Name
	Prefix string
	Raw    string // as written, with the prefix

	// ID is a small number that stands for the symbol for as long as its scanner lives.
	// Elements and attributes share none. IDs start at 1; once 65,536
	// are in use, further names get 0, which stands for nothing.
	ID int32

	symbolState
}

// MaxSymbols bounds symbol IDs, so that memory stays flat on a document of endless names.
const MaxSymbols = 1 << 16

// An Attr is an attribute of the current start tag.
// A namespace declaration has a name in the xmlns namespace.
type Attr struct {
	Name      *Symbol
	Value     []byte // normalised, with references replaced
	Defaulted bool   // supplied by the DTD, not written in the tag

	facts      lex.Facts
	start, end int
}

// A Token is what Next has just read. Its slices are good until the next call.
type Token struct {
	Name           *Symbol
	Attrs          []Attr
	NamespaceAttrs []Attr
	Text           []byte
	Target         string
	Facts          lex.Facts
	Start, End     int // offsets in the input that the token lies in
	Level          int // which input that is: 0 for the document, more inside entities
}

// Depth returns the number of open elements.
func (s *Scanner) Depth() int { return len(s.stack) }

// LookupPrefix returns the namespace that a prefix stands for.
func (s *Scanner) LookupPrefix(prefix string) (space string, ok bool) {
	if b := s.names.bindings[prefix]; b != nil && b.space != nil {
		return *b.space, true
	}
	return "", false
}

// Location returns where the current token starts.
func (s *Scanner) Location() diag.Location { return s.Locate(s.Start, true) }

// StartTagLocation returns where the open element at a depth starts, however long ago that was read.
func (s *Scanner) StartTagLocation(depth int) diag.Location {
	e := s.stack[:depth][depth-1]
	if s.includer != nil {
		return s.includer.startTag(depth)
	}
	if e.level == 0 && e.start < s.pinnedBefore {
		return s.pins[depth-1]
	}
	return s.LocateIn(int(e.level), e.start, true)
}

// Locate returns where an offset in the current token lies, with an excerpt of its line if that is asked for.
func (s *Scanner) Locate(offset int, excerpt bool) diag.Location {
	if s.includer != nil {
		return s.includer.locate(offset, excerpt)
	}
	return s.LocateIn(s.Level, offset, excerpt)
}

// LocateAttr is Locate for the start of an attribute of the current Element.
func (s *Scanner) LocateAttr(a *Attr, excerpt bool) diag.Location { return s.Locate(a.start, excerpt) }

// Written returns where and how an attribute is written. It is no method, since users see the methods of an Attr.
func Written(a *Attr) (lex.Span, lex.Facts) { return lex.Span{Start: a.start, End: a.end}, a.facts }
