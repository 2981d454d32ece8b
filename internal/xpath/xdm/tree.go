package xdm

import (
	"slices"
	"sort"
	"sync/atomic"
	"unsafe"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/xmlbridge"
)

// A tree is nodes in document order, with the indexes that make steps by name quick. Texts stay in the source.
type tree struct {
	nodes  []Node
	root   *Node
	serial uint64
	source *xmlbridge.Tree // or nil
	Setting

	byTag      map[Tag]*Seq // the elements and the attributes
	children   map[childKey]Seq
	namespaces memo.Shared[*Node, []Node]
	ids        memo.Once[identifiers]
}

type childKey struct {
	parent *Node
	tag    Tag
}

// wide is the number of children from which they are listed by name.
const wide = 48

var trees atomic.Uint64

// A Typing gives the typed value of an element or an attribute, or false if it is untyped. See [TypedValue].
type Typing func(*Node) (Seq, bool)

// NewTree returns the node for a document, or for an element that is taken as a tree of its own, with no parent.
// With a nil Typing, all nodes are untyped.
func NewTree(top xmlbridge.Node, typed Typing) *Node {
	b := newBuilder(countNodes(top))
	b.source, b.Typed = top.Tree, typed
	b.bySymbol = make([]*labelled, len(top.Tree.Symbols()))
	b.index(top, nil)
	return b.root
}

func countNodes(n xmlbridge.Node) int {
	count := 1
	for range n.Attrs() {
		count++
	}
	for c := n.FirstChild(); c.Exists(); c = c.NextSibling() {
		if c.Kind() == xmlbridge.Element {
			count += countNodes(c)
		} else {
			count++
		}
	}
	return count
}

// A builder adds nodes in document order. It has room for all from the start, since they point to each other.
type builder struct {
	*tree
	labels   map[labelKey]*labelled
	bySymbol []*labelled
	nameless [NamespaceNode]*labelled
}

type labelKey struct {
	kind Kind
	name QName
}

// labelled is a label, and the list of the nodes with its tag if that is kept.
type labelled struct {
	label
	list *Seq
}

func newBuilder(room int) *builder {
	t := &tree{nodes: make([]Node, 0, room), serial: trees.Add(1), byTag: map[Tag]*Seq{}}
	t.root = &t.nodes[:1][0]
	return &builder{tree: t, labels: map[labelKey]*labelled{}}
}

func (b *builder) newLabel(kind Kind, name QName) *labelled {
	l := &labelled{label: label{b.tree, TagOf(kind, name.Name), name}}
	if kind != ElementNode && kind != AttributeNode {
		return l
	}
	l.list = b.byTag[l.tag]
	if l.list == nil {
		l.list = new(Seq)
		b.byTag[l.tag] = l.list
	}
	return l
}

func (b *builder) add(kind Kind, l *labelled, parent *Node, value string) *Node {
	i := int32(len(b.nodes))
	b.nodes = b.nodes[:i+1]
	n := &b.nodes[i]
	n.label, n.parent, n.self[0], n.value = &l.label, parent, n, value
	n.index, n.end, n.kind = i, i+1, kind
	if l.list != nil {
		*l.list = append(*l.list, n)
	}
	if kind == ElementNode && parent != nil {
		parent.childBits |= l.tag.Value().bit
	}
	return n
}

var kinds = [...]Kind{
	xmlbridge.Document: DocumentNode, xmlbridge.Element: ElementNode, xmlbridge.Attribute: AttributeNode,
	xmlbridge.Text: TextNode, xmlbridge.Comment: CommentNode, xmlbridge.ProcInst: InstructionNode,
}

// index adds a parsed node with all that is in it. The scanner bounds the depth.
func (b *builder) index(from xmlbridge.Node, parent *Node) {
	kind, value := kinds[from.Kind()], from.Value()
	if kind == TextNode && len(value) == 0 {
		return
	}
	n := b.add(kind, b.labelOf(from, kind), parent, unsafe.String(unsafe.SliceData(value), len(value)))
	n.id = from.ID
	if kind > ElementNode {
		return
	}
	for a := range from.Attrs() {
		b.index(a, n)
	}
	count := 0
	for c := from.FirstChild(); c.Exists(); c = c.NextSibling() {
		b.index(c, n)
		count++
	}
	n.end = int32(len(b.nodes))
	if count >= wide {
		b.listChildren(n)
	}
}

func (b *builder) labelOf(n xmlbridge.Node, kind Kind) *labelled {
	slot, name := &b.nameless[kind], QName{}
	if kind == ElementNode || kind == AttributeNode || kind == InstructionNode {
		symbol := n.Symbol()
		slot, name = &b.bySymbol[symbol.ID], QName{symbol.Name, symbol.Prefix}
	}
	if *slot == nil {
		*slot = b.newLabel(kind, name)
	}
	return *slot
}

func (b *builder) listChildren(n *Node) {
	if b.children == nil {
		b.children = map[childKey]Seq{}
	}
	n.isWide = true
	for c := Child.Next(n, nil); c != nil; c = Child.Next(n, c) {
		if key := (childKey{n, c.Tag()}); c.kind == ElementNode {
			b.children[key] = append(b.children[key], c)
		}
	}
}

// Children returns the child elements of n with a tag.
func (n *Node) Children(t Tag) (found Seq) {
	if n.childBits&t.Value().bit == 0 { // which spares most searches for what is not there
		return nil
	}
	if n.isWide {
		return slices.Clip(n.label.tree.children[childKey{n, t}])
	}
	nodes := n.label.tree.nodes
	for i := n.index + 1; i < n.end; i = nodes[i].end {
		if c := &nodes[i]; c.label.tag == t {
			found = Join(found, c.Seq())
		}
	}
	return found
}

// Within returns the elements or the attributes with a tag that lie in n, at any depth.
func (n *Node) Within(t Tag) Seq {
	list := n.label.tree.byTag[t]
	if list == nil {
		return nil
	}
	all := *list
	from := sort.Search(len(all), func(i int) bool { return all[i].(*Node).index > n.index })
	to := sort.Search(len(all), func(i int) bool { return all[i].(*Node).index >= n.end })
	return all[from:to:to]
}

// Knows reports whether any element or attribute in n's tree has a tag.
func (n *Node) Knows(t Tag) bool { return n.Root().label.tree.byTag[t] != nil }
