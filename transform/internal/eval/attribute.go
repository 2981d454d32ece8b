package eval

import (
	"cmp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// A wildcard in a type does not tell which names a document will use. So where a program
// names attributes after the input, it is checked here that XML can hold those names.

const codeAttributeName diag.Code = "attribute-name"

func (c *compiler) attribute(e *ir.Attribute) code {
	return c.named(e.Name, e.Value, func(m *machine, f frame, label *value.Label, content value.Value) value.Value {
		if label.Name == value.XMLNSName {
			return halt(m.stopAt(f.at, e.At, diag.Fails, codeAttributeName, "an attribute cannot be called xmlns").
				WithHint("that name declares a namespace; give the element a clause of its own"))
		}
		return value.Attribute(label, content)
	})
}

func (c *compiler) renamespace(e *ir.Renamespace) code {
	move := value.Move{From: e.From, To: e.To}
	return strict(c.operands(e.Value), func(m *machine, f frame, v []value.Value) value.Value {
		a := v[0].Misnamed(move)
		if a.IsEmpty() {
			return v[0].Moved(move)
		}
		fate := "would get the name of another on its element"
		if e.To == "" && a.Name().Local == value.XMLNSName.Local {
			fate = "would become a namespace declaration"
		}
		at := cmp.Or(a.Position(), f.at)
		return halt(m.stopAt(at, e.At, diag.Fails, codeAttributeName, "the attribute %s %s", a.Name(), fate).
			WithHint("drop or rename it before `renamespace`"))
	})
}
