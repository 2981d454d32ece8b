// Package tree holds a document as an index over its own bytes, built from the tokens of a scanner.
//
// [Tree] and [Node] are public, through aliases in xmlbridge, and so is all that they export.
package tree

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// A Tree is a document in memory: its text, and an index of its nodes that holds no
// pointers. It never changes, so goroutines may share it.
type Tree struct {
	// Source is the document in UTF-8, without a byte order mark and with its line ends
	// as they were. Written through Prolog.Encoding, it gives the original bytes,
	// except where a legacy encoding has two spellings of a character.
	Source *diag.Source
	Prolog scan.Prolog

	words     []uint32 // the records of the nodes, in document order
	values    []byte   // the values that differ from their source
	symbols   []*scan.Symbol
	landmarks []NodeID // every so many elements, to find the parent of a leaf
	root      NodeID
}

// A NodeID identifies a node of a tree. IDs rise in document order, with gaps.
type NodeID uint32

// A record is a head word and then some fields:
//
//	element, document  head start end after parent; then attributes, then children
//	short text         head start                   the head holds the length
//	short attribute    head start end               written name="value"
//	any other          head start end offset length the value is in Tree.values
//
// The head holds the kind, the facts and flags, and an index in Tree.symbols.
const (
	fieldStart  = 1
	fieldEnd    = 2
	fieldAfter  = 3
	fieldParent = 4
	fieldOffset = 3
	fieldLength = 4

	shortTextWords = 2
	shortAttrWords = 3
	longWords      = 5

	kindMask   = 1<<3 - 1
	factsShift = 3 // for the facts up to decoded, which in a tree means a long record
	factsMask  = uint32(lex.Decoded)<<1 - 1

	flagLast       = 1 << 8  // has no next sibling
	flagFromEntity = 1 << 9  // see Node.FromEntity
	flagAfterCR    = 1 << 10 // a short text whose value starts one byte in, after the CR of a CRLF
	flagDefaulted  = 1 << 10 // an attribute from the DTD
	flagDeclares   = 1 << 11 // a namespace declaration, or an element that has one

	payloadShift = 12
	maxPayload   = 1<<(32-payloadShift) - 1
)

// Document returns the node above the root element. Its
// other children are the comments and processing instructions outside it.
func (t *Tree) Document() Node { return Node{t, 0} }

// Root returns the root element.
func (t *Tree) Root() Node { return Node{t, t.root} }

// Bytes returns the source text in a span.
func (t *Tree) Bytes(s lex.Span) []byte { return t.Source.Text[s.Start:s.End:s.End] }

// Symbols returns the names in the tree, each at the index that is its ID. Index 0 is nil.
// These IDs belong to the tree; they are not those of the scanner that built it.
func (t *Tree) Symbols() []*scan.Symbol { return t.symbols }
