package xmlbridge

import (
	"errors"

	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/tree"
)

// A Tree is a document in memory: its text in UTF-8 (Source), its Prolog, and an index of its nodes that holds no
// pointers. It never changes, so goroutines may share it. Document and Root lead in; Bytes gives the text of a [Span].
type Tree = tree.Tree

// A Node is a node of a Tree, with its ID there. The zero Node is no node: see its method Exists.
//
//   - What it is: Kind, Name, Symbol, Value, Text, IsSpace.
//   - What is around it: Parent, FirstChild, NextSibling, Children, Elements, After, Attrs, AttrNode, Attr.
//   - What is in scope: NamespaceAttrs, LookupPrefix, Prefixes, Scope, Base.
//   - How it is written: Span, Place, HasCDATA, Defaulted, UsesDTD, FromEntity.
//
// All the character data between two pieces of markup is one Text node, however it was written.
type Node = tree.Node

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
	return s.builder.Finish(&s.tokens)
}
