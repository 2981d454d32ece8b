// Package syntax reads one schema document and holds it against the schema for schemas.
package syntax

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Node is an element of a schema document. Once the document is checked, its children and
// attributes are those that XSD gives a meaning, and their values are well formed and trimmed.
type Node struct {
	Kind     string // the local name
	Place    diag.Place
	Attrs    []Attr
	Children []*Node
	Doc      string            // the text of its xs:documentation
	Prefixes datatype.Prefixes // in scope; shared with its parent unless it declares one
	Base     string            // what its schemaLocation or its test is relative to
	InXML11  bool              // for a root, whether its file is XML 1.1

	space string
	text  diag.Place // of the first text that is not white space
}

// An Attr is an attribute of a [Node].
type Attr struct {
	xmlbridge.Name
	Value string
	Place diag.Place
}

// Attr returns the attribute of n with a name in no namespace, or nil.
func (n *Node) Attr(local string) *Attr {
	for i := range n.Attrs {
		if a := &n.Attrs[i]; a.Local == local && a.Space == "" {
			return a
		}
	}
	return nil
}

// Value returns the value of an attribute, or "".
func (n *Node) Value(local string) string {
	if a := n.Attr(local); a != nil {
		return a.Value
	}
	return ""
}

// Flag returns the value of a boolean attribute, or false.
func (n *Node) Flag(local string) bool {
	v := n.Value(local)
	return v == "true" || v == "1"
}

// PlaceOf returns the place of an attribute, or that of n if it has none by the name.
func (n *Node) PlaceOf(local string) diag.Place {
	if a := n.Attr(local); a != nil {
		return a.Place
	}
	return n.Place
}

// Child returns the first child that is of one of the kinds, or nil.
func (n *Node) Child(kinds ...string) *Node {
	for _, c := range n.Children {
		if slices.Contains(kinds, c.Kind) {
			return c
		}
	}
	return nil
}

// Resolve returns the name that a QName stands for at n. It reports false if the prefix is not declared.
func (n *Node) Resolve(qname string) (xmlbridge.Name, bool) {
	prefix, local, prefixed := strings.Cut(qname, ":")
	switch {
	case !prefixed:
		return xmlbridge.Name{Space: n.Prefixes[""], Local: qname}, true
	case prefix == "xml":
		return xmlbridge.Name{Space: xmlbridge.XMLNamespace, Local: local}, true
	}
	return xmlbridge.Name{Space: n.Prefixes[prefix], Local: local}, n.Prefixes[prefix] != ""
}

// Words splits a value at XML white space.
func Words(value string) []string {
	return strings.FieldsFunc(value, func(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' })
}
