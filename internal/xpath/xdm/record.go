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
	Nilled   func(element *Node) bool
	Base     string
}

// An Assembler makes trees of records. They are many and small, so each takes over the memory and the labels
// of the one before, which must not be used again.
type Assembler struct {
	b      *builder
	labels map[recordKey]*labelled
}

type recordKey struct {
	name *xmlbridge.Symbol
	kind Kind
}

// maxLabels is how many labels are worth resetting for each tree.
const maxLabels = 128

// Assemble returns the element of the first record, which holds all the others and has no parent.
func (a *Assembler) Assemble(records []Record, s Setting) *Node {
	a.reset(len(records), s)
	var parent *Node
	for i, r := range records {
		for parent != nil && int(parent.end) <= i {
			parent = parent.parent
		}
		if n := a.b.add(r.Kind, a.label(r), parent, r.Value); r.Size > 1 {
			n.end, parent = n.index+r.Size, n
		}
	}
	return a.b.root
}

func (a *Assembler) reset(room int, s Setting) {
	if a.b == nil || cap(a.b.nodes) < room || len(a.labels) > maxLabels {
		a.b, a.labels = newBuilder(room), map[recordKey]*labelled{}
	}
	t := a.b.tree
	clear(t.nodes)
	for _, list := range t.byTag {
		*list = (*list)[:0]
	}
	*t = tree{nodes: t.nodes[:0], root: t.root, serial: t.serial, byTag: t.byTag, Setting: s}
}

func (a *Assembler) label(r Record) *labelled {
	key := recordKey{r.Name, r.Kind}
	if a.labels[key] == nil {
		var name QName
		if r.Name != nil {
			name = QName{r.Name.Name, r.Name.Prefix}
		}
		a.labels[key] = a.b.newLabel(r.Kind, name)
	}
	return a.labels[key]
}

// Index returns how many nodes come before n in its tree.
func (n *Node) Index() int { return int(n.index) }

// IsNilled reports whether n is an element that validation has found to be nil.
func (n *Node) IsNilled() bool { return n.label.tree.Nilled != nil && n.label.tree.Nilled(n) }

// Base returns the path that references in n are relative to, or "".
func (n *Node) Base() string {
	if source := n.Source(); source.Exists() {
		return source.Base()
	}
	return n.label.tree.Base
}
