package eval

import (
	"cmp"

	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

func (c *compiler) matched(e *ir.Matched, tail bool) code {
	body := c.compile(e.Body, tail)
	return func(m *machine, f frame) value.Value {
		if hit := &m.options.Matched[e.Clause]; !hit.Load() {
			hit.Store(true)
		}
		return body(m, f)
	}
}

// floating returns a constructor of elements in the default namespace of the place that they are made for.
func floating(enclosed bool, build constructor) constructor {
	return func(m *machine, f frame, label *value.Label, content value.Value) value.Value {
		if space := m.defaultNamespace(f.at, label.Name.Local, enclosed); space != "" {
			label = &value.Label{Name: xmlbridge.Name{Space: space, Local: label.Name.Local}}
		}
		return build(m, f, label, content)
	}
}

// defaultNamespace returns that of a new element, given the node that was last matched.
//
// What takes the place of an element stands in its parent, so <svg xmlns="…"> passes nothing on to a wrapper.
// But an element that a name without a prefix matches may be built again, or renamed, and then keeps its own.
func (m *machine) defaultNamespace(position xmlbridge.NodeID, local string, enclosed bool) string {
	root := m.doc.Tree.Root()
	n := m.doc.Node(cmp.Or(position, root.ID))
	rootSpace, _ := root.LookupPrefix("")
	switch own := n.Name(); {
	case n.Kind() != xmlbridge.Element:
		n = n.Parent()
	case enclosed:
	case (own.Space == "" || own.Space == rootSpace) && (n.Symbol().Prefix == "" || own.Local == local):
		return own.Space
	case n != root:
		n = n.Parent()
	}
	space, _ := n.LookupPrefix("")
	return space
}
