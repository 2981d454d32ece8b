package check

import (
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A pattern equation is solved before the program runs. Where one side is a value,
// the other is a pattern for it. Where both have unknowns, they are taken apart
// side by side until that is so: p[a[x], b[2]] = p[a[1], b[y]] becomes a[x] = a[1] and b[2] = b[y].

type sides [2]*ast.Node

func (c *checker) let(n *ast.Node, s scope) value {
	eq := n.Args[0]
	for i, side := range eq.Args {
		if c.isNew(side, s) && c.isValue(eq.Args[1-i], s) {
			return c.letVariable(n, side, c.expr(eq.Args[1-i], s), s)
		}
	}
	before := c.faults()
	t := c.equation(eq, s)
	if c.faults() == before {
		c.requireCertain(eq, t)
	}
	return c.conditional(n, t, c.expr(n.Args[1], t.then), constant(nil, retype.Never))
}

func (c *checker) letVariable(n, name *ast.Node, bound value, s scope) value {
	v := &variable{Type: bound.Type, origin: bound.origin, name: name.Text, slot: s.frame.add()}
	c.declared(v, name.At)
	body := c.expr(n.Args[1], s.with(v))
	let := c.oneOf(&ir.Let{Node: at(n), Slot: v.slot, Value: bound.code, Body: body.code}, body)
	let.refine = func(n narrowed) infer.Type {
		n[v] = bound.under(n)
		return body.under(n)
	}
	return let
}

// requireCertain proves that an equation always holds: it only matches, and each value fits the shape of its pattern.
func (c *checker) requireCertain(eq *ast.Node, t test) {
	mayFail := eq.At.Errorf("equation-may-fail", "this equation does not hold for every value")
	if len(t.matches) < len(t.conditions) || !lists.All(t.matches, matching.covers) {
		const hint = "a variable that is already bound stands for its value; choose a new name, or use `if`"
		c.report(mayFail.WithHint(hint))
		return
	}
	for _, m := range t.matches {
		c.prove(m.subject, m.shape.Term, mayFail.WithHint("use `if … then … else …`"))
	}
}

func (c *checker) isNew(n *ast.Node, s scope) bool {
	return n.Op == ast.Var && c.lookUp(n.Text, s) == nil && c.module.Imports[n.Text].Schema == nil
}

// isValue reports whether a side has neither new variables nor types.
func (c *checker) isValue(n *ast.Node, s scope) bool {
	switch n.Op {
	case ast.Var:
		return c.lookUp(n.Text, s) != nil
	case ast.Element, ast.Attribute:
		return (n.Class.Op == ast.OneName || n.Class.Op == ast.ComputedName) && !n.Exact && c.isValue(n.Args[0], s)
	case ast.Seq, ast.And:
		return lists.All(n.Args, func(arg *ast.Node) bool { return c.isValue(arg, s) })
	}
	return n.Op == ast.Empty || n.Op == ast.QName || isLiteral(n) || isComputed(n)
}

// isComputed reports whether n can only be an expression.
func isComputed(n *ast.Node) bool { return n.Op >= ast.Value }

// isConstant reports whether n is made of literals, and so is a pattern as much as a value.
func isConstant(n *ast.Node) bool {
	return !n.Has(func(n *ast.Node) bool { return n.Op == ast.Var || n.Op == ast.And || isComputed(n) })
}

func (c *checker) equation(eq *ast.Node, s scope) test {
	t := test{then: s, otherwise: s}
	// A part that is stuck waits for the others, which may bind its variables.
	pending, stuck := []sides{sides(eq.Args)}, 0
	for ; stuck < len(pending); pending = pending[1:] {
		if c.solve(&t, pending[0]) {
			stuck = 0
		} else if parts := c.takeApart(pending[0]); parts != nil {
			pending, stuck = append(pending, parts...), 0
		} else {
			pending, stuck = append(pending, pending[0]), stuck+1
		}
	}
	for _, part := range pending {
		c.unsolvable(&t, part)
	}
	if len(t.conditions) == 1 && len(t.matches) == 1 && t.matches[0].covers() {
		c.learn(&t, t.matches[0].subject.variable, t.matches[0].shape.Term)
	}
	return t
}

// solve adds an equation to a test if one of its sides is a value.
func (c *checker) solve(t *test, e sides) bool {
	s := t.then
	if !c.isValue(e[0], s) || c.isValue(e[1], s) && isConstant(e[0]) {
		e[0], e[1] = e[1], e[0]
	}
	if !c.isValue(e[0], s) {
		return false
	}
	subject := c.expr(e[0], s)
	if c.isValue(e[1], s) && !isConstant(e[1]) {
		other := c.expr(e[1], s)
		equal := &ir.Compare{Node: at(e[0]), Op: "==", Left: subject.code, Right: other.code}
		if c.isNumber(subject) && c.isNumber(other) {
			equal.Order = c.asNumbers(subject, other)
		}
		t.conditions = append(t.conditions, ir.Condition{Value: equal})
		return true
	}
	c.requireDistinctAttributes(subject)
	p := c.pattern(e[1], subject.Term, s, patternOptions{origin: subject.origin, childrenOnly: isLiteral(e[1])})
	t.conditions = append(t.conditions, matching{subject, p}.condition())
	t.matches, t.then = append(t.matches, matching{subject, p}), s.with(p.variables...)
	return true
}

// takeApart returns smaller equations that imply e, or nil. Neither side is a value, so neither is empty.
func (c *checker) takeApart(e sides) []sides {
	if c.sameName(e[0], e[1]) {
		return []sides{{e[0].Args[0], e[1].Args[0]}}
	}
	left, right := partsOf(e[0]), partsOf(e[1])
	if len(left) < 2 && len(right) < 2 {
		return nil
	}
	pair := func(i, j int) []sides {
		return []sides{{left[i], right[j]}, {without(e[0], left, i), without(e[1], right, j)}}
	}
	for i, l := range left {
		j := slices.IndexFunc(right, func(r *ast.Node) bool { return l.Op == ast.Attribute && c.sameName(l, r) })
		if j >= 0 {
			return pair(i, j)
		}
	}

	// An element is one item, so two of them at the same end face each other.
	facing := func(i, j int) bool { return left[i].Op == ast.Element && right[j].Op == ast.Element }
	switch i, j := len(left)-1, len(right)-1; {
	case facing(0, 0):
		return pair(0, 0)
	case facing(i, j) || i == j:
		return pair(i, j)
	}
	return nil
}

func (c *checker) sameName(a, b *ast.Node) bool {
	isElement := a.Op == ast.Element
	if a.Op != b.Op || !isElement && a.Op != ast.Attribute || a.Class.Op != ast.OneName || b.Class.Op != ast.OneName {
		return false
	}
	return c.module.Name(a.Class, isElement) == c.module.Name(b.Class, isElement)
}

func partsOf(n *ast.Node) []*ast.Node {
	if n.Op == ast.Seq || n.Op == ast.Empty {
		return n.Args
	}
	return []*ast.Node{n}
}

// without returns the side n without its ith part.
func without(n *ast.Node, parts []*ast.Node, i int) *ast.Node {
	rest := slices.Delete(slices.Clone(parts), i, i+1)
	if len(rest) == 1 {
		return rest[0]
	}
	return &ast.Node{Op: ast.Seq, At: n.At, Args: rest}
}

func (c *checker) unsolvable(t *test, e sides) {
	d := e[0].At.Errorf("unsolvable-equation", "neither side here is a value")
	var unknown []string
	for _, side := range e {
		side.Walk(func(n *ast.Node) bool {
			if c.isNew(n, t.then) || n.Op == ast.Bind {
				unknown = append(unknown, n.Text)
				t.then = t.then.with(&variable{Type: infer.Of(retype.Never), name: n.Text})
			}
			return true
		})
	}
	switch {
	case len(unknown) == 2 && e[0].Op == ast.Var && e[1].Op == ast.Var:
		const message = "the new variables `%s` and `%s` face each other, so neither gets a value"
		d.Message = fmt.Sprintf(message, unknown[0], unknown[1])
	case len(unknown) > 0:
		d.Hint = "`" + unknown[len(unknown)-1] + "` is not bound before the equation"
	}
	c.report(d)
}
