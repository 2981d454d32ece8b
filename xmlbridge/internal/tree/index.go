// Package tree builds, from the tokens of a scanner, the index by which a document in memory is read.
//
// The methods of xmlbridge.Node read the records themselves. Callers use them for every node, and the compiler
// does not inline a method that is reached only through an alias in another package.
package tree

import (
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// An Index is the nodes of a document, as records that refer to its source by offset and hold no pointers.
type Index struct {
	Words     []uint32 // the records of the nodes, in document order
	Values    []byte   // the values that differ from their source
	Symbols   []*scan.Symbol
	Landmarks []NodeID // every so many elements, to find the parent of a leaf
	Root      NodeID
}

// A NodeID is where a record starts in Words.
type NodeID uint32

// A record is a head word and then some fields:
//
//	element, document  head start end after parent; then attributes, then children
//	short text         head start                   the head holds the length
//	short attribute    head start end               written name="value"
//	any other          head start end offset length the value is in Values
//
// The head holds the kind, the facts and flags, and an index in Symbols.
const (
	FieldStart  = 1
	FieldEnd    = 2
	FieldAfter  = 3
	FieldParent = 4
	FieldOffset = 3
	FieldLength = 4

	ShortTextWords = 2
	ShortAttrWords = 3
	LongWords      = 5

	KindMask   = 1<<3 - 1
	FactsShift = 3 // for the facts up to decoded, which in a tree means a long record
	factsMask  = uint32(lex.Decoded)<<1 - 1

	FlagLast       = 1 << 8  // has no next sibling
	FlagFromEntity = 1 << 9  // see Node.FromEntity
	FlagAfterCR    = 1 << 10 // a short text whose value starts one byte in, after the CR of a CRLF
	FlagDefaulted  = 1 << 10 // an attribute from the DTD
	FlagDeclares   = 1 << 11 // a namespace declaration, or an element that has one

	PayloadShift = 12
	maxPayload   = 1<<(32-PayloadShift) - 1
)
