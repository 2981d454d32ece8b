package parse

import "github.com/xre/xre/internal/lang/ast"

var (
	disjunction = map[string]ast.Op{"or": ast.Or}
	conjunction = map[string]ast.Op{"and": ast.And}
	comparisons = map[string]ast.Op{
		"==": ast.Compare, "!=": ast.Compare, "<": ast.Compare, "<=": ast.Compare, ">": ast.Compare, ">=": ast.Compare,
	}
	sums       = map[string]ast.Op{"+": ast.Arith, "-": ast.Arith}
	products   = map[string]ast.Op{"*": ast.Arith, "div": ast.Arith, "mod": ast.Arith}
	difference = map[string]ast.Op{"except": ast.Except}
	keyed      = map[string]ast.Op{"match": ast.Match, "each": ast.Each, "rewrite": ast.Rewrite}
)

func (p *parser) expression() *ast.Node {
	return p.chain(ast.Seq, ",", func() *ast.Node { return p.choice(inExpression) })
}

// side parses one side of an equation, which may use the operators of types
// and of expressions. There `and` has the precedence it has in expressions.
func (p *parser) side() *ast.Node {
	return p.alternatives(difference, func() *ast.Node { return p.choice(inEquation) })
}

func (p *parser) choice(m mode) *ast.Node {
	and := func() *ast.Node { return p.leftToRight(conjunction, func() *ast.Node { return p.negation(m) }) }
	return p.chain(ast.Choice, "?", func() *ast.Node { return p.leftToRight(disjunction, and) })
}

func (p *parser) negation(m mode) *ast.Node {
	defer p.restore(p.depth)
	if at := p.here(); p.accept("not") {
		p.nest()
		return &ast.Node{Op: ast.Not, At: at, Args: []*ast.Node{p.negation(m)}}
	}
	product := func() *ast.Node { return p.leftToRight(products, func() *ast.Node { return p.signed(m) }) }
	return p.leftToRight(comparisons, func() *ast.Node { return p.leftToRight(sums, product) })
}

func (p *parser) signed(m mode) *ast.Node {
	defer p.restore(p.depth)
	at := p.here()
	switch {
	case p.tok.is("-") && p.peek().kind != number:
		p.nest()
		p.next()
		zero := &ast.Node{Op: ast.Number, At: at, Text: "0"}
		return &ast.Node{Op: ast.Arith, At: at, Text: "-", Args: []*ast.Node{zero, p.signed(m)}}
	case m == inExpression:
		return p.operand(m)
	case p.atBinding():
		return p.binding(func() *ast.Node { return p.signed(m) })
	}
	return p.repeated(m, true)
}

func (p *parser) call(n *ast.Node) {
	n.Op, n.Args = ast.Call, p.arguments(p.expression)
	if p.accept("by") {
		n.Clauses = p.clauses()
	}
}

// keywordForm parses the expressions that start with a keyword.
func (p *parser) keywordForm() *ast.Node {
	n := &ast.Node{At: p.here()}
	op, hasClauses := keyed[p.tok.text]
	switch {
	case hasClauses && p.tok.kind == word:
		p.next()
		n.Op, n.Args = op, []*ast.Node{p.expression()}
		n.Clauses = p.clauses()
	case p.accept("fail"):
		n.Op = ast.Fail
	case p.accept("let"):
		p.let(n)
	case p.accept("if"):
		p.conditional(n)
	case p.accept("validate"):
		value := p.expression()
		p.expect("as")
		n.Op = ast.Validate
		n.Args = []*ast.Node{value, p.chain(ast.Union, "|", func() *ast.Node { return p.repeated(inPattern, true) })}
	default:
		p.unexpected("an expression")
	}
	return n
}

func (p *parser) let(n *ast.Node) {
	if p.tok.kind == word && !reserved(p.tok) && p.peek().is("(") {
		n.Op, n.Func = ast.LetFunc, p.function()
	} else {
		n.Op, n.Args = ast.Let, []*ast.Node{p.equation(p.side())}
	}
	p.expect("in")
	n.Args = append(n.Args, p.expression())
}

func (p *parser) equation(left *ast.Node) *ast.Node {
	p.expect("=")
	return &ast.Node{Op: ast.Equation, At: left.At, Args: []*ast.Node{left, p.side()}}
}

func (p *parser) conditional(n *ast.Node) {
	test := p.side()
	if p.tok.is("=") {
		test = p.equation(test)
	}
	p.expect("then")
	then := p.expression()
	p.expect("else")
	n.Op, n.Args = ast.If, []*ast.Node{test, then, p.expression()}
}
