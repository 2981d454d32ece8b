package xdm

import (
	"maps"
	"slices"

	"github.com/xre/xre/internal/xmlname"
)

// An Axis is a direction in a tree.
type Axis uint8

// The axes. Those from Parent on run backwards.
const (
	Child Axis = iota
	Attribute
	Self
	Descendant
	DescendantOrSelf
	FollowingSibling
	Following
	Namespace
	AttributeWithin // descendant-or-self::node()/attribute::, which has no name of its own
	Parent
	Ancestor
	AncestorOrSelf
	PrecedingSibling
	Preceding
)

var axisNames = [...]string{
	"child", "attribute", "self", "descendant", "descendant-or-self", "following-sibling", "following", "namespace",
	"", "parent", "ancestor", "ancestor-or-self", "preceding-sibling", "preceding",
}

// AxisNamed returns the axis with a name.
func AxisNamed(name string) (Axis, bool) {
	i := slices.Index(axisNames[:], name)
	return Axis(i), i >= 0
}

// IsReverse reports whether a runs against document order.
func (a Axis) IsReverse() bool { return a >= Parent }

// Principal returns the kind of node that a name selects on a.
func (a Axis) Principal() Kind {
	switch a {
	case Attribute:
		return AttributeNode
	case Namespace:
		return NamespaceNode
	}
	return ElementNode
}

// Next returns the node that comes after last on the axis from origin, or nil. After nil comes the first.
func (a Axis) Next(origin, last *Node) *Node {
	if last == nil {
		switch a {
		case Self, DescendantOrSelf, AncestorOrSelf:
			return origin
		case Child:
			return origin.scan(origin.index+1, origin.end, false)
		case Namespace:
			return origin.firstNamespace()
		case Following:
			return origin.firstFollowing()
		}
		last = origin
	}
	switch a {
	case Child, FollowingSibling:
		return last.nextSibling()
	case Descendant, DescendantOrSelf, AttributeWithin:
		return last.scan(last.index+1, origin.end, a == AttributeWithin)
	case Attribute:
		return last.scan(last.index+1, min(last.index+2, origin.end), true)
	case Following, Namespace:
		return last.scan(last.index+1, int32(len(last.label.tree.nodes)), false)
	case Ancestor, AncestorOrSelf:
		return last.parent
	case PrecedingSibling:
		return last.previousSibling()
	case Preceding:
		return last.owner().previousOutside(origin.owner())
	}
	if a == Parent && last == origin {
		return origin.parent
	}
	return nil
}

// scan returns the first node between two places in n's tree that is an attribute, or else that is none.
func (n *Node) scan(from, to int32, attribute bool) *Node {
	nodes := n.label.tree.nodes
	for i := from; i < to; i++ {
		if (nodes[i].kind == AttributeNode) == attribute {
			return &nodes[i]
		}
	}
	return nil
}

func (n *Node) firstFollowing() *Node {
	from := n.end
	if n.kind == NamespaceNode {
		n, from = n.parent, n.parent.index+1
	}
	return n.scan(from, int32(len(n.label.tree.nodes)), false)
}

func (n *Node) isChild() bool {
	return n.parent != nil && n.kind != AttributeNode && n.kind != NamespaceNode
}

func (n *Node) nextSibling() *Node {
	if !n.isChild() || n.end == n.parent.end {
		return nil
	}
	return &n.label.tree.nodes[n.end]
}

func (n *Node) previousSibling() *Node {
	if !n.isChild() {
		return nil
	}
	before := &n.label.tree.nodes[n.index-1]
	for before != n.parent && before.parent != n.parent {
		before = before.parent
	}
	if before == n.parent || before.kind == AttributeNode {
		return nil
	}
	return before
}

// previousOutside returns the last node before n that is neither an attribute nor an ancestor of origin.
func (n *Node) previousOutside(origin *Node) *Node {
	nodes := n.label.tree.nodes
	for i := n.index - 1; i >= 0; i-- {
		if nodes[i].kind != AttributeNode && nodes[i].end <= origin.index {
			return &nodes[i]
		}
	}
	return nil
}

// firstNamespace makes the namespace nodes of an element when they are first asked for.
func (n *Node) firstNamespace() *Node {
	if n.kind != ElementNode {
		return nil
	}
	return &n.label.tree.namespaces.Of(n, func(*Node) []Node {
		prefixes := n.Prefixes()
		b := newBuilder(len(prefixes))
		b.root = n.Root()
		for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
			name := QName{Name: xmlname.Name{Local: prefix}}
			b.add(NamespaceNode, b.newLabel(NamespaceNode, name), n, prefixes[prefix])
		}
		return b.nodes
	})[0]
}

// Prefixes returns a new map of the namespaces in scope at an element, with "" for the default one if there is one.
func (n *Node) Prefixes() map[string]string {
	prefixes := map[string]string{}
	if source := n.Source(); source.Exists() {
		prefixes = source.Prefixes()
	} else if inScope := n.label.tree.Prefixes; inScope != nil {
		maps.Copy(prefixes, inScope(n))
	}
	prefixes["xml"], prefixes[n.Name().Prefix] = xmlname.XMLNamespace, n.Name().Space
	maps.DeleteFunc(prefixes, func(_, space string) bool { return space == "" })
	return prefixes
}

// A NodeTest selects nodes by kind and name. The zero value is node().
type NodeTest struct {
	Kind               Kind
	Name               xmlname.Name
	HasSpace, HasLocal bool      // which parts of the name count
	Tag                Tag       // is set if both do
	Element            *NodeTest // in document-node(), for the root element
	Never              bool      // it asks for a type annotation that no node has
}

// Named returns the test for the nodes of a kind that have a name.
func Named(kind Kind, name xmlname.Name) *NodeTest {
	return &NodeTest{Kind: kind, Name: name, HasSpace: true, HasLocal: true, Tag: TagOf(kind, name)}
}

// IsExact reports whether t selects the nodes with its Tag and no others.
func (t *NodeTest) IsExact() bool { return t.HasSpace && t.HasLocal && !t.Never }

// Matches reports whether n passes t.
func (t *NodeTest) Matches(n *Node) bool {
	switch {
	case t.Never || t.Kind != AnyKind && t.Kind != n.kind:
		return false
	case t.HasSpace && t.HasLocal:
		return t.Tag == n.label.tag
	case t.HasSpace:
		return t.Name.Space == n.label.name.Space
	case t.HasLocal:
		return t.Name.Local == n.label.name.Local
	case t.Element == nil:
		return true
	}
	root := Child.Next(n, nil)
	for root != nil && root.kind != ElementNode {
		root = root.nextSibling()
	}
	return root != nil && t.Element.Matches(root)
}
