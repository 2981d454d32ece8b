package eval

import (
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

// floating returns a constructor of elements in the default namespace of the node that was last matched.
func floating(build constructor) constructor {
	return func(m *machine, f frame, label *value.Label, content value.Value) value.Value {
		if space := m.defaultNamespace(f.at); space != "" {
			label = &value.Label{Name: xmlbridge.Name{Space: space, Local: label.Name.Local}}
		}
		return build(m, f, label, content)
	}
}

func (m *machine) defaultNamespace(position xmlbridge.NodeID) string {
	n := m.doc.Tree.Root()
	if position != 0 {
		n = m.doc.Node(position)
	}
	if n.Kind() != xmlbridge.Element {
		n = n.Parent()
	}
	space, _ := n.LookupPrefix("")
	return space
}
