package xmlbridge

import "github.com/xre/xre/diag"

// A Kind says what a token or a node is.
type Kind uint8

// The kinds. A scanner returns the first six; a tree holds all but EOF and EndElement.
const (
	EOF        Kind = iota // the end of the document, or an error: see [Scanner.Err]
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
	Name
	Prefix string
	Raw    string // as written, with the prefix

	// ID is a small number that stands for the symbol for as long as its scanner lives.
	// Elements and attributes share none. IDs start at 1; once 65,536
	// are in use, further names get 0, which stands for nothing.
	ID int32

	symbolState
}

// maxSymbols bounds symbol IDs, so that memory stays flat on a document of endless names.
const maxSymbols = 1 << 16

// An Attr is an attribute of the current start tag.
// A namespace declaration has a name in [XMLNSNamespace].
type Attr struct {
	Name      *Symbol
	Value     []byte // normalised, with references replaced
	Defaulted bool   // supplied by the DTD, not written in the tag

	facts      facts
	start, end int
}

// facts are what is known about how a token or node was written.
type facts uint16

const (
	isSpace      facts = 1 << iota // nothing but white space
	hasCDATA                       // holds a CDATA section
	hasCharRef                     // holds a character reference
	usesDTD                        // holds a reference to a declared entity, or a defaulted attribute
	decoded                        // the value is not the bytes of the source
	beforeEndTag                   // an end tag comes next
	unfinished                     // another chunk of the comment or processing instruction comes next
)

// A token is what Next has just read. Its slices are good until the next call.
type token struct {
	name       *Symbol
	attrs      []Attr
	xmlns      []Attr
	text       []byte
	target     string
	facts      facts
	start, end int // offsets in the input that the token lies in
	level      int // which input that is: 0 for the document, more inside entities
}

// Name returns the name of the current Element or EndElement.
func (s *Scanner) Name() *Symbol { return s.name }

// Attrs returns the attributes of the current Element, without its namespace
// declarations. They are good until the next call of Next.
func (s *Scanner) Attrs() []Attr { return s.attrs }

// NamespaceAttrs returns the namespace declarations of the current Element.
func (s *Scanner) NamespaceAttrs() []Attr { return s.xmlns }

// Text returns the current chunk of Text, Comment or ProcInst in UTF-8, with line ends
// normalised and references replaced. It is good until the next call of Next.
// A chunk holds whole characters. An empty one stands for an empty
// CDATA section, or for a reference to a declared entity, whose tokens follow it.
func (s *Scanner) Text() []byte { return s.text }

// Target returns the target of the current ProcInst.
func (s *Scanner) Target() string { return s.target }

// IsSpace reports whether the current Text holds nothing but white space.
func (s *Scanner) IsSpace() bool { return s.facts&isSpace != 0 }

// IsCDATA reports whether the current Text was written as a CDATA section.
func (s *Scanner) IsCDATA() bool { return s.facts&hasCDATA != 0 }

// HasCharRef reports whether the current Text was written with a character reference.
func (s *Scanner) HasCharRef() bool { return s.facts&hasCharRef != 0 }

// BeforeEndTag reports whether the current Text is known to be the last thing in its
// element, so that a caller need not save it to join it with more. False promises nothing.
func (s *Scanner) BeforeEndTag() bool { return s.facts&beforeEndTag != 0 }

// Depth returns the number of open elements. It counts the current Element, but not the current EndElement.
func (s *Scanner) Depth() int { return len(s.stack) }

// LookupPrefix returns the namespace that a prefix stands for. The empty prefix is
// always bound, perhaps to "". At an EndElement, that element's declarations still hold.
func (s *Scanner) LookupPrefix(prefix string) (space string, ok bool) {
	if b := s.names.bindings[prefix]; b != nil && b.space != nil {
		return *b.space, true
	}
	return "", false
}

// Position returns where the current token starts. It allocates nothing, and
// its cost is in proportion to the text since the last position asked for.
// A token from an internal entity lies at the reference.
func (s *Scanner) Position() diag.Position { return s.locate(s.level, s.start, false).Position }

// Location returns Position with an excerpt of its line.
func (s *Scanner) Location() diag.Location { return s.locate(s.level, s.start, true) }

// AttrPosition returns where an attribute of the current Element starts.
func (s *Scanner) AttrPosition(a *Attr) diag.Position {
	return s.locate(s.level, a.start, false).Position
}

// AttrLocation returns AttrPosition with an excerpt of its line.
func (s *Scanner) AttrLocation(a *Attr) diag.Location { return s.locate(s.level, a.start, true) }

// StartTagLocation returns where the open element at a depth starts, however long ago that was
// read; the root is at depth 1. At an EndElement, Depth()+1 is the element that has just closed.
func (s *Scanner) StartTagLocation(depth int) diag.Location {
	e := s.stack[:depth][depth-1]
	if s.relay != nil {
		return s.relay.startTag(depth)
	}
	if e.level == 0 && e.start < s.pinnedBefore {
		return s.pins[depth-1]
	}
	return s.locate(int(e.level), e.start, true)
}

func (s *Scanner) locate(level, offset int, excerpt bool) diag.Location {
	if s.relay != nil {
		return s.relay.locate(offset, excerpt)
	}
	return s.locateIn(level, offset, excerpt)
}
