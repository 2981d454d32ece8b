package xdm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unique"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// A Kind is a kind of node.
type Kind uint8

// The kinds.
const (
	AnyKind Kind = iota // in a test
	DocumentNode
	ElementNode
	AttributeNode
	TextNode
	CommentNode
	InstructionNode
	NamespaceNode
)

// String returns the name of the test for k.
func (k Kind) String() string {
	return [...]string{
		"node", "document-node", "element", "attribute", "text", "comment", "processing-instruction", "namespace-node",
	}[k]
}

// A Tag is a kind of node with a name. Equal tags are one pointer, in all documents and expressions.
type Tag = unique.Handle[tag]

type tag struct {
	kind Kind
	name xmlname.Name
	bit  uint16 // a hash of the name
}

// TagOf returns the tag of the nodes with a kind and a name.
func TagOf(kind Kind, name xmlname.Name) Tag {
	hash := 0
	for _, c := range []byte(name.Local) {
		hash = hash*3 + int(c)
	}
	return unique.Make(tag{kind, name, 1 << (hash & 15)})
}

// A Node is a node of a tree.
type Node struct {
	label      *label
	parent     *Node
	self       [1]Item // so that the sequence of this node alone costs nothing
	value      string  // of a node that can have no children
	index, end int32   // it and all within it are tree.nodes[index:end], attributes first
	id         xmlbridge.NodeID
	kind       Kind
	isWide     bool   // its children are listed in tree.children
	childBits  uint16 // has the bit of each child element's tag
}

// A label is what the nodes of one tree have in common whose names are written alike.
type label struct {
	tree *tree
	tag  Tag
	name QName
}

// Type returns NotAtomic.
func (*Node) Type() Type { return NotAtomic }

// Kind returns the kind of n.
func (n *Node) Kind() Kind { return n.kind }

// Name returns the name of n, which is empty for a document, a text or a comment.
func (n *Node) Name() QName { return n.label.name }

// Tag returns the kind and the name of n.
func (n *Node) Tag() Tag { return n.label.tag }

// Parent returns the node that holds n, or nil.
func (n *Node) Parent() *Node { return n.parent }

// Seq returns the sequence of n alone.
func (n *Node) Seq() Seq { return n.self[:] }

// Root returns the top of n's tree.
func (n *Node) Root() *Node { return n.label.tree.root }

// Size returns the number of nodes in n, itself and attributes included.
func (n *Node) Size() int { return int(n.end - n.index) }

// At returns the i-th of those nodes, in document order.
func (n *Node) At(i int) *Node { return &n.label.tree.nodes[int(n.index)+i] }

// Source returns the node of the parsed document that n stands for. It is the zero Node if n was constructed.
func (n *Node) Source() xmlbridge.Node { return xmlbridge.Node{Tree: n.label.tree.source, ID: n.id} }

// ID returns a name that no other node has.
func (n *Node) ID() string { return fmt.Sprintf("d%de%d", n.label.tree.serial, n.index) }

// String returns the string value of n.
func (n *Node) String() string {
	if n.kind > ElementNode {
		return n.value
	}
	var first string
	var all strings.Builder
	within := n.label.tree.nodes[n.index+1 : n.end]
	for i := range within {
		switch d := &within[i]; {
		case d.kind != TextNode:
		case first == "":
			first = d.value
		default:
			if all.Len() == 0 {
				all.WriteString(first)
			}
			all.WriteString(d.value)
		}
	}
	return cmp.Or(all.String(), first)
}

func (n *Node) appendTyped(s Seq) Seq {
	if n.kind > TextNode {
		return append(s, String(n.value))
	}
	if typed := n.label.tree.Typed; typed != nil && (n.kind == ElementNode || n.kind == AttributeNode) {
		if value, ok := typed(n); ok {
			return append(s, value...)
		}
	}
	return append(s, Text{n.String(), XSUntypedAtomic})
}

// Attr returns the attribute of n with a name, or nil.
func (n *Node) Attr(name xmlname.Name) *Node {
	for a := Attribute.Next(n, nil); a != nil; a = Attribute.Next(n, a) {
		if a.Name().Name == name {
			return a
		}
	}
	return nil
}

// Order compares two nodes by document order. Trees are in the order in which they were made.
func Order(a, b Item) int {
	x, y := a.(*Node), b.(*Node)
	if x.label.tree == y.label.tree {
		return cmp.Compare(x.index, y.index)
	}
	// Namespace nodes are kept apart, and come straight after their element.
	s, t := x.owner(), y.owner()
	return cmp.Or(cmp.Compare(s.label.tree.serial, t.label.tree.serial), cmp.Compare(s.index, t.index),
		cmp.Compare(x.kind, y.kind))
}

func (n *Node) owner() *Node {
	if n.kind == NamespaceNode {
		return n.parent
	}
	return n
}

// InOrder returns nodes in document order, each once.
func InOrder(nodes Seq) Seq {
	for i := 1; i < len(nodes); i++ {
		if Order(nodes[i-1], nodes[i]) >= 0 {
			nodes = slices.Clone(nodes)
			slices.SortFunc(nodes, Order)
			return slices.Compact(nodes)
		}
	}
	return nodes
}

// Has reports whether a node is among some that are in document order.
func Has(nodes Seq, n Item) bool {
	_, found := slices.BinarySearchFunc(nodes, n, Order)
	return found
}
