package assertion

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// An operand is a part of a test whose value helps to explain a failure, such as @min or count(item).
type operand struct {
	text     string
	compiled *xpath.Expr
}

const maxOperands, maxItems = 6, 4

// operandsOf returns the largest parts of e that are short to write, and have the focus of the whole.
func operandsOf(e *xpsyntax.Expr, scope *xpath.Scope) (operands []operand) {
	var visit func(*xpsyntax.Expr)
	visit = func(e *xpsyntax.Expr) {
		if text := spell(e); text != "" {
			if compiled, err := scope.Compile(e); err == nil {
				operands = append(operands, operand{text, compiled})
			}
			return
		}
		switch e.Op {
		case xpsyntax.Step:
		case xpsyntax.Path, xpsyntax.Descend, xpsyntax.Filter:
			visit(e.Args[0])
		default:
			for _, arg := range e.Args {
				visit(arg)
			}
		}
	}
	visit(e)
	operands = lists.DistinctBy(operands, func(o operand) string { return o.text })
	return operands[:min(len(operands), maxOperands)]
}

var measures = []string{"count", "sum", "min", "max", "avg", "string-length"}

// spell writes $value, a path of plain steps, or a measure of either. It returns "" for anything else.
func spell(e *xpsyntax.Expr) string {
	parts := lists.Map(e.Args, spell)
	switch {
	case slices.Contains(parts, ""):
		return ""
	case e.Op == xpsyntax.ContextItem:
		return "."
	case e.Op == xpsyntax.Variable && e.Name.Name == valueName:
		return "$value"
	case e.Op == xpsyntax.Path:
		return strings.Join(parts, "/")
	case e.Op == xpsyntax.Descend:
		return strings.Join(parts, "//")
	case e.Op == xpsyntax.Call && len(parts) == 1 && slices.Contains(measures, e.Name.Local):
		return e.Name.Local + "(" + parts[0] + ")"
	case e.Op != xpsyntax.Step || len(parts) > 0 || !e.Test.IsExact():
		return ""
	case e.Axis == xdm.Attribute:
		return "@" + qualified(e.Test.Name, "", e.Source.Prefixes)
	case e.Axis == xdm.Child:
		return qualified(e.Test.Name, e.Source.Prefixes[""], e.Source.Prefixes)
	}
	return ""
}

func qualified(name xmlname.Name, unprefixed string, prefixes map[string]string) string {
	if name.Space == xmlname.XMLNamespace {
		return "xml:" + name.Local
	}
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		if name.Space != unprefixed && prefix != "" && prefixes[prefix] == name.Space {
			return prefix + ":" + name.Local
		}
	}
	return name.Local
}

// describeOperands says what each operand is, in the scope that the run has entered.
func describeOperands(run *xpath.Run, operands []operand) string {
	var clauses []string
	for _, o := range operands {
		if value, err := run.Eval(o.compiled); err == nil {
			clauses = append(clauses, o.text+" is "+describe(value))
		}
	}
	return strings.Join(clauses, ", ")
}

func describe(value xdm.Seq) string {
	if len(value) == 0 {
		return "absent"
	}
	text := strings.Join(lists.Map(value[:min(len(value), maxItems)], describeItem), ", ")
	switch {
	case len(value) > maxItems:
		return fmt.Sprintf("(%s and %d more)", text, len(value)-maxItems)
	case len(value) > 1:
		return "(" + text + ")"
	}
	return text
}

func describeItem(item xdm.Item) string {
	n, isNode := item.(*xdm.Node)
	switch {
	case isNode && n.Kind() == xdm.ElementNode && (n.String() == "" || n.At(n.Size()-1).Parent() != n):
		return "<" + n.Name().String() + ">"
	case item.Type().IsNumeric():
		return item.String()
	}
	return phrase.Value([]byte(item.String()))
}
