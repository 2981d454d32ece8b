package xdm

import "strings"

// NewLeaf returns a text or an attribute that has no parent.
func NewLeaf(kind Kind, name QName, value string) *Node {
	b := newBuilder(1)
	return b.add(kind, b.newLabel(kind, name), nil, value)
}

// NewParent returns a document or an element that holds copies of some items (XSLT 2.0, §5.7.1).
// Atomic values become text, with a space between each two, and a document stands for its children.
func NewParent(kind Kind, name QName, content Seq) *Node {
	b := newBuilder(1 + Weight(content))
	top := b.add(kind, b.newLabel(kind, name), nil, "")
	for i, item := range content {
		switch n, isNode := item.(*Node); {
		case isNode:
			b.copy(n, top)
		case i > 0 && !IsNode(content[i-1]):
			b.text(" "+item.String(), top)
		default:
			b.text(item.String(), top)
		}
	}
	top.end = int32(len(b.nodes))
	return top
}

// Weight returns the number of nodes that a copy of s has at most.
func Weight(s Seq) int {
	weight := len(s)
	for _, item := range s {
		if n, isNode := item.(*Node); isNode {
			weight += n.Size() - 1
		}
	}
	return weight
}

func (b *builder) labelFor(kind Kind, name QName) *labelled {
	key := labelKey{kind, name}
	if b.labels[key] == nil {
		b.labels[key] = b.newLabel(kind, name)
	}
	return b.labels[key]
}

func (b *builder) text(value string, parent *Node) {
	if last := &b.nodes[len(b.nodes)-1]; last.kind == TextNode && last.parent == parent {
		last.value += value
	} else if value != "" {
		b.add(TextNode, b.labelFor(TextNode, QName{}), parent, value)
	}
}

func (b *builder) copy(n, parent *Node) {
	switch n.kind {
	case NamespaceNode: // those that names need are implied
	case TextNode:
		b.text(n.value, parent)
	case AttributeNode:
		b.attribute(n, parent)
	case DocumentNode:
		b.copyContent(n, parent)
	default:
		made := b.add(n.kind, b.labelFor(n.kind, n.Name()), parent, n.value)
		b.copyContent(n, made)
		made.end = int32(len(b.nodes))
	}
}

func (b *builder) copyContent(n, parent *Node) {
	for i := 1; i < n.Size(); i += n.At(i).Size() {
		b.copy(n.At(i), parent)
	}
}

// attribute adds an attribute, which replaces an earlier one of its name.
func (b *builder) attribute(n, parent *Node) {
	for i := int(parent.index) + 1; i < len(b.nodes); i++ {
		if b.nodes[i].kind != AttributeNode {
			panic(Errorf("XTDE0410", "the attribute `%s` comes after a child of its element", n.Name()))
		}
		if b.nodes[i].Tag() == n.Tag() {
			b.nodes[i].value = n.value
			return
		}
	}
	if parent.kind != ElementNode {
		panic(Errorf("XTDE0420", "the attribute `%s` has no element", n.Name()))
	}
	b.add(AttributeNode, b.labelFor(AttributeNode, n.Name()), parent, n.value)
}

// SimpleContent returns the text that some items make (XSLT 2.0, §5.7.2).
// The separator stands between any two, unless both are text nodes.
func SimpleContent(s Seq, separator string) string {
	var parts []string
	afterText := false
	for _, item := range s {
		n, isNode := item.(*Node)
		isText := isNode && n.kind == TextNode
		if isText && n.value == "" {
			continue
		}
		if len(parts) > 0 && (!isText || !afterText) {
			parts = append(parts, separator)
		}
		parts, afterText = append(parts, item.String()), isText
	}
	return strings.Join(parts, "")
}
