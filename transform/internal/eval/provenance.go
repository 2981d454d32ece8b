package eval

import (
	"cmp"
	"iter"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// sourceAt returns the node of the input that is nearest to a position in the text of an element, or 0.
// The tree of that text has the elements of the value in the same order, so the two are walked side by side.
func sourceAt(element value.Value, text []byte, p diag.Position) xmlbridge.NodeID {
	tree, err := xmlbridge.Parse("", text, xmlbridge.Options{})
	if err != nil {
		return sourceOf(element)
	}
	node, own, outer := tree.Root(), element.Position(), xmlbridge.NodeID(0)
	for {
		child, i := around(node.Elements(), p)
		if i < 0 {
			break
		}
		outer, node = cmp.Or(own, outer), child
		element, own = childElement(element, i)
	}
	if attribute, i := around(node.Attrs(), p); i >= 0 {
		own = cmp.Or(sourceOf(element.Attribute(attribute.Name())), own)
	}
	return cmp.Or(own, sourceOf(element), outer)
}

// around returns the node that a position lies in, with its index. That is -1 if there is none.
func around(nodes iter.Seq[xmlbridge.Node], p diag.Position) (found xmlbridge.Node, index int) {
	for n := range nodes {
		isPast := func(offset int) bool {
			q := n.Tree.Source.At(offset).Position()
			return cmp.Or(p.Line-q.Line, p.Column-q.Column) >= 0
		}
		if isPast(n.Span().Start) && !isPast(n.Span().End) {
			return n, index
		}
		index++
	}
	return found, -1
}

// childElement returns the ith element in another, and the element of the input that it is or replaces, or 0.
func childElement(parent value.Value, i int) (child value.Value, source xmlbridge.NodeID) {
	for lead, item := range parent.Content().Led {
		if item.Kind() != xmlbridge.Element {
			continue
		}
		if i > 0 {
			i--
			continue
		}
		return item, cmp.Or(item.Position(), replacedBy(lead))
	}
	return child, 0
}

// replacedBy returns the element of the input that the item with some lead replaces, or 0.
func replacedBy(lead value.Value) (element xmlbridge.NodeID) {
	for leaf := range lead.Leaves {
		if piece := leaf.Piece(); piece.Kind == value.Replaced {
			element = piece.To
		}
	}
	return element
}

// sourceOf returns the first node of the input that is in v, or that a text in it was computed from, or 0.
func sourceOf(v value.Value) xmlbridge.NodeID {
	for _, part := range []value.Value{v, v.Attributes()} {
		for item := range part.Items {
			source := cmp.Or(item.Position(), item.Model())
			if source == 0 {
				source = sourceOf(item.Content())
			}
			if source != 0 {
				return source
			}
		}
	}
	return v.Position()
}
