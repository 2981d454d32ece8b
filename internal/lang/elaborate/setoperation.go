package elaborate

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// setOperation lowers `and` and `except`.
func (m *Module) setOperation(n *ast.Node) *retype.Term {
	a, b := m.closeAttributes(m.term(n.Args[0])), m.closeAttributes(m.term(n.Args[1]))
	if isText(a) && isText(b) {
		left, right := m.joined(a, n.Args[0]), m.joined(b, n.Args[1])
		if n.Op == ast.And {
			return m.store.Text(datatype.Intersect(left, right))
		}
		return m.store.Text(datatype.Except(left, right))
	}
	if t, ok := m.byName(n, a); ok {
		return t
	}
	if m.isRecursive(n) {
		return m.fault(n.At.Errorf("unguarded-recursion", "this `%s` is needed to compute its own operands", n.Text).
			WithHint("in a recursive type it can only select elements by name, as in `Inline except a[Any]`"))
	}
	if d := m.unreadOperands(n, a, b); d != nil {
		return m.fault(d)
	}
	combine := m.relations().Difference
	if n.Op == ast.And {
		combine = m.relations().Intersect
	}
	t, err := combine(a, b)
	if err != nil {
		d := *diag.From(err)[0]
		d.Location, d.Message = n.At.Location(), "this `"+n.Text+"` cannot be computed: "+d.Message
		return m.fault(&d)
	}
	return t
}

func isText(t *retype.Term) bool { return !t.HasElements() && !t.HasAttributes() }

// byName selects among single items when the right operand is <names>[Any].
// It looks inside no element, so recursive types can use it.
func (m *Module) byName(n *ast.Node, items *retype.Term) (*retype.Term, bool) {
	names, ok := m.bareNames(n.Args[1])
	if !ok {
		return nil, false
	}
	var kept []*retype.Term
	for _, item := range items.Alternatives() {
		switch {
		case item.Op() == retype.OpElement && n.Op == ast.And:
			kept = append(kept, m.store.Rename(item, item.Names().Intersect(names)))
		case item.Op() == retype.OpElement:
			kept = append(kept, m.store.Rename(item, item.Names().Except(names)))
		case item.Op() != retype.OpText:
			return nil, false
		case n.Op == ast.Except:
			kept = append(kept, item)
		}
	}
	return m.store.Choice(kept...), true
}

func (m *Module) bareNames(n *ast.Node) (names retype.NameClass, ok bool) {
	if n.Op == ast.Element {
		content := n.Args[0]
		return m.term(n).Names(), content.Op == ast.Named && content.Import == "" && content.Text == "Any"
	}
	for _, arg := range n.Args {
		more, ok := m.bareNames(arg)
		if !ok {
			return names, false
		}
		names = names.Union(more)
	}
	return names, n.Op == ast.Union
}

// isRecursive reports whether the operands of n lead back to n, through elements or not.
func (m *Module) isRecursive(n *ast.Node) bool {
	seen, found := map[*ast.Type]bool{}, false
	for queue := slices.Clone(n.Args); len(queue) > 0; queue = queue[1:] {
		queue[0].Walk(func(inner *ast.Node) bool {
			if decl := m.types[inner.Text]; inner.Op == ast.Named && inner.Import == "" && decl != nil && !seen[decl] {
				seen[decl], queue = true, append(queue, decl.Body)
			}
			found = found || inner == n
			return !found
		})
	}
	return found
}
