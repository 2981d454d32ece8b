package eval

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// named returns the code that builds an element or attribute.
func (c *compiler) named(n ir.Name, content ir.Expr, build func(m *machine, f frame, label *value.Label, content value.Value) value.Value) code {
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
			return halt(m.stopAt(f.at, e.At, diag.Undecided, codeResultTooDeep, "the program nests elements more than %d deep", m.maxHeight).
				WithHint("raise the limit with --max-depth"))
		}
		return value.Element(label, content)
	})
}

func (c *compiler) builtin(e *ir.Builtin) code {
	apply := builtin.Lookup(e.Name, len(e.Args))
	if apply == nil {
		return c.refuse(e.At, fmt.Errorf("there is no built-in %s", e.Name))
	}
	var args []code
	var regex *regexp.Regexp
	for _, arg := range e.Args {
		literal, isRegex := arg.(*ir.Regex)
		if !isRegex {
			args = append(args, c.operand(arg))
			continue
		}
		var err error
		if regex, err = datatype.Search(literal.Source); err != nil {
			return c.refuse(literal.At, fmt.Errorf("this regex cannot be searched for: %w", err))
		}
	}
	return strict(args, func(_ *machine, _ frame, v []value.Value) value.Value {
		return apply(builtin.Call{Args: v, Regex: regex, Narrow: e.Narrow})
	})
}

var arithmetic = map[string]func(a, b builtin.Number) builtin.Number{
	"+": builtin.Number.Add, "-": builtin.Number.Sub, "*": builtin.Number.Mul, "div": builtin.Number.Div, "mod": builtin.Number.Mod,
}

func (c *compiler) arith(e *ir.Arith) code {
	apply, divides := arithmetic[e.Op], e.Op == "div" || e.Op == "mod"
	return strict(c.operands(e.Left, e.Right), func(m *machine, f frame, v []value.Value) value.Value {
		right := builtin.NumberOf(v[1])
		if divides && right.IsZero() {
			return halt(m.stopAt(cmp.Or(v[1].Position(), f.at), e.At, diag.Fails, codeZeroDivisor, "division by zero"))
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
		return halt(m.stopAt(f.at, e.At, diag.Fails, codeProgramError, "%s", v[0].Joined()))
	})
}
