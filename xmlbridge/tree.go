package xmlbridge

import (
	"errors"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/tree"
)

// A Tree is a document in memory: its text, and an index of its nodes that holds no
// pointers. It never changes, so goroutines may share it.
type Tree struct {
	// Source is the document in UTF-8, without a byte order mark and with its line ends
	// as they were. Written through Prolog.Encoding, it gives the original bytes,
	// except where a legacy encoding has two spellings of a character, and the line ends that only XML 1.1 has are LF.
	Source *diag.Source
	Prolog Prolog

	index tree.Index
}

// A NodeID identifies a node of a tree. IDs rise in document order, with gaps.
type NodeID = tree.NodeID

// A Span is the range of bytes from Start to End in a tree's Source.
type Span = lex.Span

// Parse reads a document into a tree, which keeps data. The error is a *diag.Diagnostic.
func Parse(name string, data []byte, opts Options) (*Tree, error) {
	s := NewScanner(opts)
	s.ResetBytes(name, data)
	s.BuildTree()
	return s.Tree()
}

// BuildTree makes the scanner build a tree as it goes, so that whatever pulls its tokens shares
// the pass. Call it after ResetBytes and before the first token; get the result with [Scanner.Tree].
func (s *Scanner) BuildTree() { s.builder = tree.Attach(&s.tokens) }

// Tree reads the rest of the document, and returns the tree that BuildTree asked for.
func (s *Scanner) Tree() (*Tree, error) {
	if s.builder == nil {
		return nil, errors.New("xmlbridge: Tree needs ResetBytes and then BuildTree, without XInclude")
	}
	source, err := s.builder.Finish(&s.tokens)
	if err != nil {
		return nil, err
	}
	return &Tree{source, s.tokens.Prolog, s.builder.Index}, nil
}

// Document returns the node above the root element. Its
// other children are the comments and processing instructions outside it.
func (t *Tree) Document() Node { return Node{t, 0} }

// Root returns the root element.
func (t *Tree) Root() Node { return Node{t, t.index.Root} }

// Bytes returns the source text in a span.
func (t *Tree) Bytes(s Span) []byte { return t.Source.Text[s.Start:s.End:s.End] }

// Symbols returns the names in the tree, each at the index that is its ID. Index 0 is nil.
// These IDs belong to the tree; they are not those of the scanner that built it.
func (t *Tree) Symbols() []*Symbol { return t.index.Symbols }
