package check

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/builtin"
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
	*pattern
}

func (m matching) condition() ir.Condition {
	return ir.Condition{Value: m.subject.code, Input: m.subject.Term, Pattern: &m.Pattern}
}

// test checks a condition, and narrows the variables that it tells about on either side of it (occurrence typing).
func (c *checker) test(n *ast.Node, s scope) test {
	switch n.Op {
	case ast.Equation:
		return c.equation(n, s)
	case ast.Compare:
		return c.comparison(n, s)
	case ast.Not:
		return negation(n, c.test(n.Args[0], s))
	case ast.And:
		left := c.test(n.Args[0], s)
		right := c.test(n.Args[1], left.then)
		return test{conditions: append(left.conditions, right.conditions...), then: right.then, otherwise: s}
	case ast.Or:
		left := c.test(n.Args[0], s)
		right := c.test(n.Args[1], left.otherwise)
		return holds(branch(n, left.conditions, "true", truthOf(n, right.conditions...)), s, right.otherwise)
	}
	v := c.expr(n, s)
	c.proveChildren(v, c.anyTruth, atBranch.Errorf("not-a-bool", "this condition may be neither true nor false").
		WithHint("compare it with `==`, or ask `exists(…)`"))
	if _, isBuiltin := v.code.(*ir.Builtin); !isBuiltin || n.Op != ast.Call || n.Args[0].Op != ast.Var {
		return holds(v.code, s, s)
	}
	switch asked := c.lookUp(n.Args[0].Text, s); n.Text {
	case "exists":
		return holds(v.code, s.retyping(asked, c.types.NonEmpty), s.knowing(asked, c.types.AttributesOf))
	case "empty":
		return holds(v.code, s.knowing(asked, c.types.AttributesOf), s.retyping(asked, c.types.NonEmpty))
	}
	return holds(v.code, s, s)
}

func holds(truth ir.Expr, then, otherwise scope) test {
	return test{conditions: []ir.Condition{{Value: truth}}, then: then, otherwise: otherwise}
}

func negation(n *ast.Node, t test) test {
	return holds(branch(n, t.conditions, "false", text(n, "true")), t.otherwise, t.then)
}

func branch(n *ast.Node, conditions []ir.Condition, then string, otherwise ir.Expr) ir.Expr {
	return &ir.If{Node: at(n), Conditions: conditions, Then: text(n, then), Else: otherwise}
}

func truthOf(n *ast.Node, conditions ...ir.Condition) ir.Expr {
	return branch(n, conditions, "true", text(n, "false"))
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
	equality := n.Text == "==" || n.Text == "!="
	quoted := n.Args[0].Op == ast.String || n.Args[1].Op == ast.String
	switch {
	case c.isNumber(left) && c.isNumber(right) && (!equality || !quoted):
		code.Order = c.asNumbers(left, right)
		c.learnRange(&t, left, n.Text, right)
		if left.variable != right.variable {
			c.learnRange(&t, right, mirrored[n.Text], left)
		}
	case !equality:
		code.Order = ir.AsTexts
		if isNumeral(n.Args[0]) || isNumeral(n.Args[1]) { // only an unproved program gets past that
			code.Order = c.asNumbers(left, right)
		}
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

func isNumeral(n *ast.Node) bool { return n.Op == ast.Number || n.Op == ast.Arith }

// requireOrdered checks one operand of <, when they are not both numbers.
func (c *checker) requireOrdered(v value, other *ast.Node) {
	if isNumeral(other) {
		c.requireNumber(v) // "10" < 9 would hold
		return
	}
	c.requireText(v, "only numbers and texts have an order, and this may hold an element")
}

func (c *checker) requireNumber(v value) {
	c.proveChildren(v, c.anyNumber, atBranch.Errorf("not-a-number", "this may not be one number").
		WithHint("match it with `Int` or `Decimal` first, or write `validate … as Decimal`"))
}

func (c *checker) requireText(v value, message string) {
	c.proveChildren(v, c.texts, atBranch.Errorf("not-text", "%s", message).WithHint("take its text with `text(…)`"))
}

// learnRange records that `v op other` holds on one side of a test, and the opposite on the other.
func (c *checker) learnRange(t *test, v value, op string, other value) {
	limit := infer.RangeOf(other.Term)
	within := func(s scope, op string) scope {
		return s.knowing(v.variable, func(own *retype.Term) *retype.Term { return c.types.Compared(own, op, limit) })
	}
	t.then, t.otherwise = within(t.then, op), within(t.otherwise, opposite[op])
}

// literalComparison compares by the value of v's type, as a pattern does.
func (c *checker) literalComparison(n *ast.Node, v value, literal *ast.Node, s scope) test {
	if !v.Clash.IsEmpty() {
		v = c.withoutAttributes(n, v)
	}
	p := c.pattern(literal, v.Term, s, patternOptions{childrenOnly: true})
	t := test{conditions: []ir.Condition{matching{v, p}.condition()}, then: s, otherwise: s}
	if v.Term != retype.Never && !c.specialising && !c.types.Overlaps(v.Term, p.shape.Term) {
		c.report(literal.At.Warnf("never-equal", "no value of the other side equals %q", literal.Text))
	}
	c.learn(&t, v.variable, p.shape.Term)
	if n.Text == "!=" {
		return negation(n, t)
	}
	return t
}

// withoutAttributes returns the children of a value, which can be matched even if its attributes clash.
func (c *checker) withoutAttributes(n *ast.Node, v value) value {
	dropNone := &ir.Builtin{Node: at(n), Signature: builtin.Named("drop")[0], Args: []ir.Expr{v.code, text(n, "0")}}
	return constant(dropNone, c.types.ChildrenOf(v.Term))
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

// conditional types an `if`. Under narrower types a match of its test may be unable to succeed, which leaves
// only the other branch.
func (c *checker) conditional(n *ast.Node, t test, then, otherwise value) value {
	v := c.oneOf(&ir.If{Node: at(n), Conditions: t.conditions, Then: then.code, Else: otherwise.code}, then, otherwise)
	v.refine = func(n narrowed) infer.Type {
		if !lists.All(t.matches, func(m matching) bool { return c.narrow(m.pattern, m.subject.under(n), n) }) {
			return otherwise.under(n)
		}
		return c.types.Either(then.under(n), otherwise.under(n))
	}
	return v
}
