package check

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A test is a checked guard, condition or equation.
type test struct {
	conditions      []ir.Condition
	then, otherwise scope // where it holds, and where it does not
	matches         []matching
}

// A matching is a value that a test matches against a pattern.
type matching struct {
	subject value
	pattern *pattern
}

func (c *checker) test(n *ast.Node, s scope) test {
	switch n.Op {
	case ast.Equation:
		return c.equation(n, s)
	case ast.Compare:
		return c.comparison(n, s)
	case ast.Not:
		return c.negation(n, c.test(n.Args[0], s))
	case ast.And:
		left := c.test(n.Args[0], s)
		right := c.test(n.Args[1], left.then)
		return test{conditions: append(left.conditions, right.conditions...), then: right.then, otherwise: s}
	case ast.Or:
		left := c.test(n.Args[0], s)
		right := c.test(n.Args[1], left.otherwise)
		return holds(branch(n, left, "true", truthOf(n, right)), s, right.otherwise)
	}
	v := c.expr(n, s)
	c.prove(v, c.anyTruth, true, func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("not-a-bool", "this condition may be neither true nor false").WithHint("compare it with `==`, or ask `exists(…)`")
	})
	t := holds(v.code, s, s)
	if call, ok := v.code.(*ir.Builtin); ok && (call.Name == "exists" || call.Name == "empty") && n.Op == ast.Call && n.Args[0].Op == ast.Var {
		c.learnEmptiness(&t, c.lookUp(n.Args[0].Text, s), call.Name == "empty")
	}
	return t
}

func holds(truth ir.Expr, then, otherwise scope) test {
	return test{conditions: []ir.Condition{{Value: truth}}, then: then, otherwise: otherwise}
}

func (c *checker) negation(n *ast.Node, t test) test {
	return holds(branch(n, t, "false", &ir.Text{Node: at(n), Value: "true"}), t.otherwise, t.then)
}

func branch(n *ast.Node, t test, then string, otherwise ir.Expr) ir.Expr {
	return &ir.If{Node: at(n), Conditions: t.conditions, Then: &ir.Text{Node: at(n), Value: then}, Else: otherwise}
}

func truthOf(n *ast.Node, t test) ir.Expr {
	return branch(n, t, "true", &ir.Text{Node: at(n), Value: "false"})
}

func (c *checker) truthValue(n *ast.Node, s scope) value {
	return constant(truthOf(n, c.test(n, s)), c.truth)
}

func (c *checker) learnEmptiness(t *test, v *variable, ifEmpty bool) {
	t.then, t.otherwise = t.then.knowing(v, c.types.AttributesOf), t.otherwise.retyping(v, c.types.Filled)
	if !ifEmpty {
		t.then, t.otherwise = t.otherwise, t.then
	}
}

// learn records that a variable, unless it is nil, fits a type exactly where the test holds.
func (c *checker) learn(t *test, v *variable, shape *retype.Term) {
	t.then = t.then.knowing(v, func(own *retype.Term) *retype.Term { return c.types.Meet(own, shape) })
	t.otherwise = t.otherwise.knowing(v, func(own *retype.Term) *retype.Term { return c.types.Minus(own, shape) })
}

func isLiteral(n *ast.Node) bool {
	return n.Op == ast.String || n.Op == ast.Number || n.Op == ast.Bool
}

// For each comparison: the one that holds when it does not, and the one with its operands swapped.
var (
	opposite = map[string]string{"==": "!=", "!=": "==", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
	mirrored = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
)

func (c *checker) comparison(n *ast.Node, s scope) test {
	left, right := c.expr(n.Args[0], s), c.expr(n.Args[1], s)
	code := &ir.Compare{Node: at(n), Op: n.Text, Left: left.code, Right: right.code}
	t := holds(code, s, s)
	switch equality := n.Text == "==" || n.Text == "!="; {
	case c.isNumber(left) && c.isNumber(right) && (!equality || n.Args[0].Op != ast.String && n.Args[1].Op != ast.String):
		code.Order = ir.AsNumbers
		c.learnRange(&t, left, n.Text, right)
		if left.variable != right.variable {
			c.learnRange(&t, right, mirrored[n.Text], left)
		}
	case !equality:
		code.Order = ir.AsTexts
		c.requireOrdered(left, n.Args[1])
		c.requireOrdered(right, n.Args[0])
	case isLiteral(n.Args[1]):
		return c.literalComparison(n, left, n.Args[1], s)
	case isLiteral(n.Args[0]):
		return c.literalComparison(n, right, n.Args[0], s)
	}
	return t
}

func (c *checker) isNumber(v value) bool {
	return c.types.Proves(c.types.ChildrenOf(v.Term), c.anyNumber)
}

// requireOrdered checks one operand of <, when they are not both numbers.
func (c *checker) requireOrdered(v value, other *ast.Node) {
	if other.Op == ast.Number || other.Op == ast.Arith {
		c.requireNumber(v) // "10" < 9 would hold
		return
	}
	c.prove(v, c.texts, true, func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("not-text", "only numbers and texts have an order, and this may hold an element").WithHint("take its text with `text(…)`")
	})
}

func (c *checker) requireNumber(v value) {
	c.prove(v, c.anyNumber, true, func(at diag.Place) *diag.Diagnostic {
		return at.Errorf("not-a-number", "this may not be one number").WithHint("match it with `Int` or `Decimal` first, or write `validate … as Decimal`")
	})
}

func (c *checker) learnRange(t *test, v value, op string, other value) {
	limit := infer.RangeOf(other.Term)
	within := func(op string) func(*retype.Term) *retype.Term {
		return func(own *retype.Term) *retype.Term { return c.types.Compared(own, op, limit) }
	}
	t.then, t.otherwise = t.then.knowing(v.variable, within(op)), t.otherwise.knowing(v.variable, within(opposite[op]))
}

// literalComparison compares by the value of v's type, as a pattern does.
func (c *checker) literalComparison(n *ast.Node, v value, literal *ast.Node, s scope) test {
	if !v.Clash.IsEmpty() {
		v = c.withoutAttributes(n, v)
	}
	p := c.pattern(literal, v.Term, s, patternOptions{childrenOnly: true})
	t := test{conditions: []ir.Condition{{Value: v.code, Input: v.Term, Pattern: &p.Pattern}}, then: s, otherwise: s}
	if v.Term != retype.Never && !c.specialising && !c.types.Overlaps(v.Term, p.shape.Term) {
		c.report(literal.At.Warnf("never-equal", "no value of the other side equals %q", literal.Text))
	}
	c.learn(&t, v.variable, p.shape.Term)
	if n.Text == "!=" {
		return c.negation(n, t)
	}
	return t
}

// withoutAttributes returns the children of a value, which can be matched even if its attributes clash.
func (c *checker) withoutAttributes(n *ast.Node, v value) value {
	none := &ir.Text{Node: at(n), Value: "0"}
	return constant(&ir.Builtin{Node: at(n), Name: "drop", Args: []ir.Expr{v.code, none}}, c.types.ChildrenOf(v.Term))
}

func (c *checker) arithmetic(n *ast.Node, s scope) value {
	operands := c.exprs(n.Args, s)
	for _, v := range operands {
		c.requireNumber(v)
	}
	code := &ir.Arith{Node: at(n), Op: n.Text, Left: operands[0].code, Right: operands[1].code}
	return c.fromChildren(code, func(t ...*retype.Term) *retype.Term {
		return c.types.Number(infer.RangeOf(t[0]).Apply(n.Text, infer.RangeOf(t[1])))
	}, operands...)
}

func (c *checker) conditional(n *ast.Node, t test, then, otherwise value) value {
	return value{
		code:     &ir.If{Node: at(n), Conditions: t.conditions, Then: then.code, Else: otherwise.code},
		Type:     c.types.Either(then.Type, otherwise.Type),
		branches: []value{then, otherwise},
		origin:   commonOrigin(then, otherwise),
		refine: func(n narrowed) infer.Type {
			if !c.narrowMatches(t.matches, n) {
				return otherwise.under(n)
			}
			return c.types.Either(then.under(n), otherwise.under(n))
		},
	}
}

// narrowMatches narrows the variables that the matches bind, and reports whether they all may succeed.
func (c *checker) narrowMatches(matches []matching, n narrowed) bool {
	for _, m := range matches {
		if !c.narrow(m.pattern, m.subject.under(n), n) {
			return false
		}
	}
	return true
}
