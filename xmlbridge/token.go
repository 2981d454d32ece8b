package xmlbridge

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// A Kind says what a token or a node is.
type Kind = scan.Kind

// The kinds. A scanner returns the first six; a tree holds all but EOF and EndElement.
const (
	EOF        = scan.EOF        // the end of the document, or an error: see [Scanner.Err]
	Element    = scan.Element    // a start tag or an empty-element tag
	EndElement = scan.EndElement // an end tag; one also follows each empty-element tag
	Text       = scan.Text       // a chunk of character data; several may follow each other
	Comment    = scan.Comment    // a chunk of a comment
	ProcInst   = scan.ProcInst   // a chunk of a processing instruction
	Attribute  = scan.Attribute
	Document   = scan.Document
)

// A Symbol is the name of an element or attribute, as resolved (Name) and as written (Prefix, Raw). A scanner
// hands out one Symbol for each such name, however often it occurs. Its ID is a small number that stands for it
// while the scanner lives. IDs start at 1; once 65,536 are in use, further names get 0, which stands for nothing.
type Symbol = scan.Symbol

// An Attr is an attribute of the current start tag: its Name, its Value once that is normalised, and whether it is
// Defaulted by the DTD. A namespace declaration has a name in [XMLNSNamespace].
type Attr = scan.Attr

// Name returns the name of the current Element or EndElement.
func (s *Scanner) Name() *Symbol { return s.tokens.Name }

// Attrs returns the attributes of the current Element, without its namespace
// declarations. They are good until the next call of Next.
func (s *Scanner) Attrs() []Attr { return s.tokens.Attrs }

// NamespaceAttrs returns the namespace declarations of the current Element.
func (s *Scanner) NamespaceAttrs() []Attr { return s.tokens.NamespaceAttrs }

// Text returns the current chunk of Text, Comment or ProcInst in UTF-8, with line ends
// normalised and references replaced. It is good until the next call of Next.
// A chunk holds whole characters. An empty one stands for an empty
// CDATA section, or for a reference to a declared entity, whose tokens follow it.
func (s *Scanner) Text() []byte { return s.tokens.Text }

// Target returns the target of the current ProcInst.
func (s *Scanner) Target() string { return s.tokens.Target }

// IsSpace reports whether the current Text holds nothing but white space.
func (s *Scanner) IsSpace() bool { return s.tokens.Facts&lex.IsSpace != 0 }

// IsCDATA reports whether the current Text was written as a CDATA section.
func (s *Scanner) IsCDATA() bool { return s.tokens.Facts&lex.HasCDATA != 0 }

// HasCharRef reports whether the current Text was written with a character reference.
func (s *Scanner) HasCharRef() bool { return s.tokens.Facts&lex.HasCharRef != 0 }

// BeforeEndTag reports whether the current Text is known to be the last thing in its
// element, so that a caller need not save it to join it with more. False promises nothing.
func (s *Scanner) BeforeEndTag() bool { return s.tokens.Facts&lex.BeforeEndTag != 0 }

// Depth returns the number of open elements. It counts the current Element, but not the current EndElement.
func (s *Scanner) Depth() int { return s.tokens.Depth() }

// LookupPrefix returns the namespace that a prefix stands for. The empty prefix is
// always bound, perhaps to "". At an EndElement, that element's declarations still hold.
func (s *Scanner) LookupPrefix(prefix string) (space string, ok bool) {
	return s.tokens.LookupPrefix(prefix)
}

// Position returns where the current token starts. It allocates nothing, and
// its cost is in proportion to the text since the last position asked for.
// A token from an internal entity lies at the reference.
func (s *Scanner) Position() diag.Position { return s.tokens.Locate(s.tokens.Start, false).Position }

// Location returns Position with an excerpt of its line.
func (s *Scanner) Location() diag.Location { return s.tokens.Location() }

// AttrPosition returns where an attribute of the current Element starts.
func (s *Scanner) AttrPosition(a *Attr) diag.Position {
	return s.tokens.LocateAttr(a, false).Position
}

// AttrLocation returns AttrPosition with an excerpt of its line.
func (s *Scanner) AttrLocation(a *Attr) diag.Location { return s.tokens.LocateAttr(a, true) }

// StartTagLocation returns where the open element at a depth starts, however long ago that was
// read; the root is at depth 1. At an EndElement, Depth()+1 is the element that has just closed.
func (s *Scanner) StartTagLocation(depth int) diag.Location { return s.tokens.StartTagLocation(depth) }
