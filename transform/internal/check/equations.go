package check

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// An equation is solved before the program runs. Where one side is a value,
// the other is a pattern for it. Where both have unknowns, they are taken apart
// side by side until that is so.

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
	body := c.expr(n.Args[1], t.then)
	return value{
		Type: body.Type, code: &ir.If{Node: at(n), Conditions: t.conditions, Then: body.code}, branches: []value{body}, origin: body.origin,
		refine: func(n narrowed) infer.Type {
			if !c.narrowMatches(t.matches, n) {
				return infer.Of(retype.Never)
			}
			return body.under(n)
		},
	}
}

func (c *checker) letVariable(n, name *ast.Node, bound value, s scope) value {
	v := &variable{Type: bound.Type, origin: bound.origin, name: name.Text, slot: s.frame.add()}
	body := c.expr(n.Args[1], s.with(v))
	return value{
		Type: body.Type, code: &ir.Let{Node: at(n), Slot: v.slot, Value: bound.code, Body: body.code}, branches: []value{body}, origin: body.origin,
		refine: func(n narrowed) infer.Type {
			n[v] = bound.under(n)
			return body.under(n)
		},
	}
}

func (c *checker) requireCertain(eq *ast.Node, t test) {
	mayFail := func(diag.Place) *diag.Diagnostic {
		return eq.At.Errorf("equation-may-fail", "this equation does not hold for every value").WithHint("use `if … then … else …`")
	}
	uncertain := func(m matching) bool { return len(m.pattern.Equalities) > 0 || m.pattern.shape.Inexact }
	if len(t.matches) < len(t.conditions) || slices.ContainsFunc(t.matches, uncertain) {
		c.report(mayFail(eq.At).WithHint("a variable that is already bound stands for its value; choose a new name, or use `if`"))
		return
	}
	for _, m := range t.matches {
		c.prove(m.subject, m.pattern.shape.Term, false, mayFail)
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
		return !slices.ContainsFunc(n.Args, func(arg *ast.Node) bool { return !c.isValue(arg, s) })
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
	if len(t.conditions) == 1 && len(t.matches) == 1 {
		if m := t.matches[0]; m.pattern.covers() {
			c.learn(&t, m.subject.variable, m.pattern.shape.Term)
		}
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
			equal.Order = ir.AsNumbers
		}
		t.conditions = append(t.conditions, ir.Condition{Value: equal})
		return true
	}
	c.requireDistinctAttributes(subject)
	p := c.pattern(e[1], subject.Term, s, patternOptions{origin: subject.origin, childrenOnly: isLiteral(e[1])})
	t.conditions = append(t.conditions, ir.Condition{Value: subject.code, Input: subject.Term, Pattern: &p.Pattern})
	t.matches, t.then = append(t.matches, matching{subject, p}), s.with(p.variables...)
	return true
}

// takeApart returns smaller equations that imply e, or nil.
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
		if j := slices.IndexFunc(right, func(r *ast.Node) bool { return l.Op == ast.Attribute && c.sameName(l, r) }); j >= 0 {
			return pair(i, j)
		}
	}
	if len(left) == 0 || len(right) == 0 {
		return nil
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
	named := func(n *ast.Node) bool {
		return (n.Op == ast.Element || n.Op == ast.Attribute) && n.Class.Op == ast.OneName
	}
	return named(a) && named(b) && a.Op == b.Op && c.module.Name(a.Class, a.Op == ast.Element) == c.module.Name(b.Class, b.Op == ast.Element)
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
		d.Message = "the new variables `" + unknown[0] + "` and `" + unknown[1] + "` face each other, so neither gets a value"
	case len(unknown) > 0:
		d.Hint = "`" + unknown[len(unknown)-1] + "` is not bound before the equation"
	}
	c.report(d)
}
