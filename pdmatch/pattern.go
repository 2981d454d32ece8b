package pdmatch

import "github.com/xre/xre/retype"

// A Pattern is a type with variables, which are numbered by the caller.
// It must not change once it is in use.
//
// A variable collects all its matches, in document order. Patterns see every
// text of a value: white space that a type skips must already be left out. They
// never split a text, although the content of an element type in them may.
type Pattern struct {
	Op    PatternOp
	Parts []*Pattern

	Type     *retype.Term     // for PatternType, PatternAnd and PatternExcept
	Names    retype.NameClass // for PatternElement and PatternAttribute
	Variable int              // for PatternBind, PatternCapture and PatternName
	Min, Max int              // for PatternRepeat; Max may be [retype.Unbounded]
}

// A PatternOp is the operator at the top of a pattern.
type PatternOp uint8

// The operators. Where a comment says "the part", there is exactly one.
const (
	PatternType       PatternOp = iota // any value of Type
	PatternBind                        // the part, whose match Variable takes
	PatternCapture                     // as PatternBind, but each match is set apart from the others by [BindsStart]
	PatternElement                     // an element with a name in Names, whose attributes and children match the part
	PatternAttribute                   // an attribute with a name in Names, whose text matches the part
	PatternName                        // the part, which matches one element or attribute, whose name Variable takes
	PatternSeq                         // the parts, one after the other
	PatternChoice                      // the first part that fits
	PatternInterleave                  // the parts, shuffled; greedy prefers the leftmost, and shortest the rightmost
	PatternRepeat                      // the part, from Min to Max times
	PatternAnd                         // the part, where its match is also of Type
	PatternExcept                      // the part, where its match is not of Type
)

// A Policy says which of several ways to match a value gives the bindings.
type Policy uint8

// The policies.
const (
	// Greedy gives each part of a sequence, from left to right, the longest span that lets the rest match.
	Greedy Policy = iota
	// Shortest gives each part the shortest such span.
	Shortest
	// All gives every distinct binding, from the greedy one to the shortest.
	All
)
