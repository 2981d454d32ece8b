package xdm

import "github.com/xre/xre/xmlbridge"

// A Record is a node that is not in a tree yet. Records come in document order, each element before its attributes.
type Record struct {
	Name  *xmlbridge.Symbol // nil for a text
	Value string            // of an attribute or a text
	Size  int32             // the number of records in it, itself included
	Kind  Kind
}

// A Setting is what a tree of records knows of its nodes in place of a parsed document.
type Setting struct {
	Typed    Typing
	Prefixes func(element *Node) map[string]string
	Base     string
}

// Assemble returns the element of the first record, which holds all the others and has no parent.
func Assemble(records []Record, s Setting) *Node {
	b := newBuilder(len(records))
	b.Setting = s
	var parent *Node
	for i, r := range records {
		for parent != nil && int(parent.end) <= i {
			parent = parent.parent
		}
		var name QName
		if r.Name != nil {
			name = QName{r.Name.Name, r.Name.Prefix}
		}
		if n := b.add(r.Kind, b.labelFor(r.Kind, name), parent, r.Value); r.Size > 1 {
			n.end, parent = n.index+r.Size, n
		}
	}
	return b.root
}

// Index returns how many nodes come before n in its tree.
func (n *Node) Index() int { return int(n.index) }

// Base returns the path that references in n are relative to, or "".
func (n *Node) Base() string {
	if source := n.Source(); source.Exists() {
		return source.Base()
	}
	return n.label.tree.Base
}
