package xpsyntax

import "github.com/xre/xre/internal/xpath/xdm"

// maxDepth bounds the height of a tree, and so every recursion over one.
const maxDepth = 5000

func (p *parser) node(op Op, offset int, args ...*Expr) *Expr {
	return &Expr{Op: op, Args: args, Source: p.Source, Offset: offset}
}

// deepen counts a level of nesting, or a link in a chain of operators. [parser.single] takes them all back.
func (p *parser) deepen() {
	p.depth++
	if p.depth > maxDepth {
		panic(p.errorAt(p.pos, "XPDY0130", "the expression has more than %d operators in a row", maxDepth))
	}
}

func (p *parser) sequence() *Expr {
	start, items := p.pos, p.list()
	if len(items) == 1 {
		return items[0]
	}
	return p.node(Sequence, start, items...)
}

func (p *parser) list() []*Expr {
	items := []*Expr{p.single()}
	for p.eat(",") {
		items = append(items, p.single())
	}
	return items
}

// single reads an ExprSingle.
func (p *parser) single() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	p.deepen()
	start := p.pos
	switch {
	case p.keyword("for", "$"):
		return p.binding(For, "in", "return")
	case p.Extended && p.keyword("let", "$"):
		return p.binding(Let, ":=", "return")
	case p.keyword("some", "$"):
		return p.binding(Some, "in", "satisfies")
	case p.keyword("every", "$"):
		return p.binding(Every, "in", "satisfies")
	case p.keyword("if", "("):
		p.expect("(")
		condition := p.sequence()
		p.expect(")")
		p.expect("then")
		then := p.single()
		p.expect("else")
		return p.node(If, start, condition, then, p.single())
	}
	return p.binary(orLevel)
}

// keyword reads a word if a symbol follows it. Otherwise the word is a name.
func (p *parser) keyword(word, symbol string) bool {
	return p.sees(word) && p.follows(len(word), symbol) && p.eat(word)
}

// binding reads `$a in x, $b in y return z` as one expression inside another.
func (p *parser) binding(op Op, link, keyword string) *Expr {
	p.deepen()
	e := p.node(op, p.pos)
	p.expect("$")
	e.Name = p.qualifiedName("")
	p.expect(link)
	domain := p.single()
	if p.eat(",") {
		e.Args = []*Expr{domain, p.binding(op, link, keyword)}
		return e
	}
	p.expect(keyword)
	e.Args = []*Expr{domain, p.single()}
	return e
}

// A level is a precedence (XPath 2.0, appendix A.4).
type level uint8

const (
	orLevel level = iota
	andLevel
	comparisonLevel
	concatLevel
	rangeLevel
	sumLevel
	productLevel
	unionLevel
	intersectLevel
)

type infix struct {
	token    string
	level    level
	op       Op
	operator xdm.Operator
}

// infixes has each symbol before those that it starts with.
var infixes = [...]infix{
	{"or", orLevel, Or, 0}, {"and", andLevel, And, 0},
	{"is", comparisonLevel, NodeOrder, xdm.Equal},
	{"<<", comparisonLevel, NodeOrder, xdm.Less}, {">>", comparisonLevel, NodeOrder, xdm.Greater},
	{"=", comparisonLevel, General, xdm.Equal}, {"!=", comparisonLevel, General, xdm.NotEqual},
	{"<=", comparisonLevel, General, xdm.LessOrEqual}, {"<", comparisonLevel, General, xdm.Less},
	{">=", comparisonLevel, General, xdm.GreaterOrEqual}, {">", comparisonLevel, General, xdm.Greater},
	{"eq", comparisonLevel, Value, xdm.Equal}, {"ne", comparisonLevel, Value, xdm.NotEqual},
	{"le", comparisonLevel, Value, xdm.LessOrEqual}, {"lt", comparisonLevel, Value, xdm.Less},
	{"ge", comparisonLevel, Value, xdm.GreaterOrEqual}, {"gt", comparisonLevel, Value, xdm.Greater},
	{"||", concatLevel, Call, 0}, {"to", rangeLevel, Range, 0},
	{"+", sumLevel, Arithmetic, xdm.Add}, {"-", sumLevel, Arithmetic, xdm.Subtract},
	{"*", productLevel, Arithmetic, xdm.Multiply}, {"div", productLevel, Arithmetic, xdm.Divide},
	{"idiv", productLevel, Arithmetic, xdm.IntegerDivide}, {"mod", productLevel, Arithmetic, xdm.Modulo},
	{"|", unionLevel, Union, 0}, {"union", unionLevel, Union, 0},
	{"intersect", intersectLevel, Intersect, 0}, {"except", intersectLevel, Except, 0},
}

func (p *parser) infix() *infix {
	for i := range infixes {
		if p.sees(infixes[i].token) && (p.Extended || infixes[i].level != concatLevel) {
			return &infixes[i]
		}
	}
	return nil
}

// binary reads operators of a level or above, by precedence climbing.
func (p *parser) binary(least level) *Expr {
	left := p.typed()
	for in := p.infix(); in != nil && in.level >= least; {
		p.deepen()
		start := p.pos
		p.advance(len(in.token))
		left = p.node(in.op, start, left, p.binary(in.level+1))
		left.Operator = in.operator
		if in.level == concatLevel {
			left.Name.Space, left.Name.Local = FunctionNamespace, "concat"
		}
		next := p.infix()
		// XPath 1.0 lets comparisons form a chain.
		isLone := in.level == rangeLevel || in.level == comparisonLevel && !p.Compatible
		if isLone && next != nil && next.level == in.level {
			panic(p.errorAt(p.pos, "XPST0003", "`%s` cannot follow `%s` without parentheses", next.token, in.token))
		}
		in = next
	}
	return left
}

// typed reads a unary expression, and the operators on types that follow it.
func (p *parser) typed() *Expr {
	e := p.arrows()
	for _, suffix := range [...]struct {
		first, second string
		op            Op
	}{{"cast", "as", Cast}, {"castable", "as", Castable}, {"treat", "as", Treat}, {"instance", "of", InstanceOf}} {
		if !p.sees(suffix.first) {
			continue
		}
		e = p.node(suffix.op, p.pos, e)
		p.expect(suffix.first)
		p.expect(suffix.second)
		if suffix.op == Cast || suffix.op == Castable {
			e.Type = p.singleType()
		} else {
			e.Type = p.sequenceType()
		}
	}
	return e
}

// arrows reads `a => f(b)` as f(a, b).
func (p *parser) arrows() *Expr {
	e := p.unary()
	for p.Extended && p.eat("=>") {
		p.deepen()
		e = p.call(e)
	}
	return e
}

// maps reads paths that are joined by `!`.
func (p *parser) maps() *Expr {
	e := p.path()
	for p.Extended && p.at("!") && !p.at("!=") {
		p.deepen()
		start := p.pos
		p.advance(1)
		e = p.node(Map, start, e, p.path())
	}
	return e
}

func (p *parser) unary() *Expr {
	start, operator := p.pos, xdm.Add
	if p.eat("-") {
		operator = xdm.Subtract
	} else if !p.eat("+") {
		return p.maps()
	}
	p.deepen()
	e := p.node(Sign, start, p.unary())
	e.Operator = operator
	return e
}
