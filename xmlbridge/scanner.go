package xmlbridge

import (
	"io"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
	"github.com/xre/xre/xmlbridge/internal/tree"
)

// The limits that hold unless [Options] sets others.
const (
	DefaultMaxDepth     = lex.DefaultMaxDepth
	DefaultMaxExpansion = lex.DefaultMaxExpansion
)

// Options say how documents are read. The zero value reads no outside file.
type Options struct {
	// Resolver finds DTDs, entities and included files. If it is nil, none is read.
	Resolver *Resolver
	// Trusted is for files that the user named as tools, such as schemas.
	// Otherwise the resolver is confined to each document: see [Resolver.Confine].
	Trusted bool
	// XInclude replaces xi:include elements with what they name. For a tree, use [Unpack] first.
	XInclude bool
	// MaxDepth bounds the nesting of elements.
	MaxDepth int
	// MaxExpansion is how many bytes entities, inclusions or gzip may add, beyond 100 times the input.
	MaxExpansion int64
}

func (o Options) forLexer() lex.Options {
	files := o.Resolver.parts().files
	return lex.Options{Resolver: files, Trusted: o.Trusted, MaxDepth: o.MaxDepth, MaxExpansion: o.MaxExpansion}
}

// A Scanner reads XML 1.0 and 1.1 documents with namespaces, gzipped or not, a token at a time, and
// checks that they are well-formed. Its memory does not grow with the document, and it allocates
// nothing for a token. One scanner serves many documents in turn, on one goroutine.
type Scanner struct {
	tokens  scan.Scanner
	builder *tree.Builder
}

// NewScanner returns a scanner that has no document yet.
func NewScanner(opts Options) *Scanner {
	s := new(Scanner)
	s.tokens.Init(opts.forLexer(), opts.Resolver.parts().subsets, opts.XInclude)
	return s
}

// Reset starts on the document in r. The name appears in
// messages, and is the path against which references are resolved.
func (s *Scanner) Reset(name string, r io.Reader) {
	s.builder = nil
	s.tokens.Reset(name, r)
}

// ResetBytes is Reset for a document in memory, which the scanner does not change.
func (s *Scanner) ResetBytes(name string, data []byte) {
	s.builder = nil
	s.tokens.ResetBytes(name, data)
}

// StandIn makes a DTD, or none if it is nil, supply the entities of the documents whose own DTD is out of reach.
// It holds from the next Reset on.
func (s *Scanner) StandIn(d *DTD) { s.tokens.StandIn = d }

// Next reads the next token. After EOF, Err tells whether the document was whole.
func (s *Scanner) Next() Kind { return s.tokens.Next() }

// SkipSpace tells the scanner that the caller has no use for white space before
// the next tag. The scanner may then pass over it without returning a Text.
func (s *Scanner) SkipSpace() { s.tokens.SkipSpace() }

// PeekRoot reads up to the root's start tag, and reports whether it got there.
// Prolog, Name and Attrs then describe it, and the next call of Next returns it.
func (s *Scanner) PeekRoot() bool { return s.tokens.PeekRoot() }

// Err returns the *diag.Diagnostic that stopped the scanner, if any.
func (s *Scanner) Err() error { return s.tokens.Err }

// Prolog returns what came before the root element. It is complete once that has been reached.
func (s *Scanner) Prolog() *Prolog { return &s.tokens.Prolog }

// Violations returns the validity constraints of XML 1.0 that the document has broken so
// far and that only a parser can see: references to undeclared entities (CodeUndeclaredEntity),
// a false claim to be standalone, and a tab or line end in a token.
// Those of the DTD itself are in its own Violations.
func (s *Scanner) Violations() diag.List { return s.tokens.Violations }

// Pieces is for packages pdmatch and transform, which take a large document apart. Its result is not part of the API.
func (s *Scanner) Pieces() scan.Pieces { return scan.PiecesOf(&s.tokens) }

// A Prolog is what a document says before its root element: its Encoding, its Version ("" without an XML
// declaration), whether it is Standalone, its Doctype or nil, and its Models.
type Prolog = scan.Prolog

// A Model is an xml-model processing instruction, which names a schema by Href, Type, SchemaTypeNS, Group and Phase.
type Model = scan.Model
