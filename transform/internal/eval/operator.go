package eval

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A constructor makes an element or attribute.
type constructor func(m *machine, f frame, label *value.Label, content value.Value) value.Value

func (c *compiler) named(n ir.Name, content ir.Expr, build constructor) code {
	if n.Floats {
		build = floating(n.Enclosed, build)
	}
	hasPrefix := func(l value.Label) bool { return l.Prefix == n.Prefix }
	if n.Prefix != "" && n.Prefix != "xml" && n.Space != "" && !slices.ContainsFunc(c.prefixed, hasPrefix) {
		c.prefixed = append(c.prefixed, value.Label{Name: n.Name, Prefix: n.Prefix})
	}
	if n.Computed == nil {
		label := &value.Label{Name: n.Name, Prefix: n.Prefix}
		return strict(c.operands(content), func(m *machine, f frame, v []value.Value) value.Value {
			return build(m, f, label, v[0])
		})
	}
	return strict(c.operands(n.Computed, content), func(m *machine, f frame, v []value.Value) value.Value {
		name, prefix := xmlbridge.Name{Space: n.Space, Local: string(value.TrimSpace(v[0].Joined()))}, n.Prefix
		if n.Qualified {
			name, prefix, _ = v[0].AsQName()
		}
		return build(m, f, &value.Label{Name: name, Prefix: prefix}, v[1])
	})
}

func (c *compiler) element(e *ir.Element) code {
	return c.named(e.Name, e.Content, func(m *machine, f frame, label *value.Label, content value.Value) value.Value {
		if content.Height() >= m.maxHeight {
			message := fmt.Sprintf("the program nests elements more than %d deep", m.maxHeight)
			d := m.errorAt(f.at, e.At, "result-too-deep", message)
			d.Outcome = diag.Undecided
			return halt(d.WithHint("raise the limit with --max-depth"))
		}
		return value.Element(label, content)
	})
}

func (c *compiler) builtin(e *ir.Builtin) code {
	var args []code
	var regex *regexp.Regexp
	for _, arg := range e.Args {
		literal, isRegex := arg.(*ir.Regex)
		if !isRegex {
			args = append(args, c.operand(arg))
			continue
		}
		compiled, err := datatype.Search(literal.Source)
		if err != nil {
			return c.refuse(literal.At, "this regex cannot be searched for: %v", err)
		}
		regex = compiled
	}
	return strict(args, func(_ *machine, _ frame, v []value.Value) value.Value {
		return e.Apply(builtin.Call{Args: v, Regex: regex, Narrow: e.Narrow})
	})
}

var arithmetic = map[string]func(a, b builtin.Number) builtin.Number{
	"+": builtin.Number.Add, "-": builtin.Number.Sub, "*": builtin.Number.Mul,
	"div": builtin.Number.Div, "mod": builtin.Number.Mod,
}

func (c *compiler) arith(e *ir.Arith) code {
	apply, divides := arithmetic[e.Op], e.Op == "div" || e.Op == "mod"
	return strict(c.operands(e.Left, e.Right), func(m *machine, f frame, v []value.Value) value.Value {
		right := builtin.NumberOf(v[1])
		if divides && right.IsZero() {
			return halt(m.errorAt(cmp.Or(v[1].Position(), f.at), e.At, "zero-divisor", "division by zero"))
		}
		return apply(builtin.NumberOf(v[0]), right).Value().DerivedFrom(v[0])
	})
}

// holdsIf says for each operator whether it holds when its left side is less, equal and greater.
var holdsIf = map[string][3]bool{
	"==": {false, true, false}, "!=": {true, false, true},
	"<": {true, false, false}, "<=": {true, true, false},
	">": {false, false, true}, ">=": {false, true, true},
}

func (c *compiler) compare(e *ir.Compare) code {
	holds := holdsIf[e.Op]
	return strict(c.operands(e.Left, e.Right), func(_ *machine, _ frame, v []value.Value) value.Value {
		order := 0
		switch {
		case e.Order == ir.AsNumbers:
			order = builtin.NumberOf(v[0]).Compare(builtin.NumberOf(v[1]))
		case e.Order == ir.AsTexts:
			order = bytes.Compare(v[0].Joined(), v[1].Joined())
		case !value.Equal(v[0], v[1]):
			order = 1
		}
		return value.Bool(holds[order+1])
	})
}

func (c *compiler) raise(e *ir.Error) code {
	return strict(c.operands(e.Message), func(m *machine, f frame, v []value.Value) value.Value {
		return halt(m.errorAt(f.at, e.At, "program-error", string(v[0].Joined())))
	})
}

// A wildcard in a type does not tell which names a document will use. So where a program
// names attributes after the input, it is checked here that XML can hold those names.

func (c *compiler) attribute(e *ir.Attribute) code {
	return c.named(e.Name, e.Value, func(m *machine, f frame, label *value.Label, content value.Value) value.Value {
		if label.Name == value.XMLNSName {
			return halt(m.errorAt(f.at, e.At, "attribute-name", "an attribute cannot be called xmlns").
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
		message := fmt.Sprintf("the attribute %s %s", a.Name(), fate)
		return halt(m.errorAt(cmp.Or(a.Position(), f.at), e.At, "attribute-name", message).
			WithHint("drop or rename it before `renamespace`"))
	})
}
