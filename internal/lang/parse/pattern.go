package parse

import (
	"strconv"

	"github.com/xre/xre/internal/lang/ast"
)

// A mode says which forms an operand may take.
type mode uint8

const (
	inPattern mode = 1 << iota // types too
	inExpression
	inEquation = inPattern | inExpression
)

// whole parses the loosest form of a mode.
func (p *parser) whole(m mode) *ast.Node {
	switch m {
	case inPattern:
		return p.pattern()
	case inExpression:
		return p.expression()
	}
	return p.side()
}

var setOperators = map[string]ast.Op{"and": ast.And, "except": ast.Except}

func (p *parser) pattern() *ast.Node {
	return p.alternatives(setOperators, p.bound)
}

// alternatives parses the operators of types, from `|` down to `,`.
func (p *parser) alternatives(set map[string]ast.Op, operand func() *ast.Node) *ast.Node {
	sequence := func() *ast.Node { return p.chain(ast.Seq, ",", operand) }
	interleave := func() *ast.Node { return p.chain(ast.Interleave, "&", sequence) }
	return p.chain(ast.Union, "|", func() *ast.Node { return p.leftToRight(set, interleave) })
}

func (p *parser) bound() *ast.Node {
	if p.atBinding() {
		return p.binding(p.bound)
	}
	return p.repeated(inPattern, false)
}

func (p *parser) atBinding() bool {
	return p.tok.kind == word && !reserved(p.tok) && p.peek().is("as")
}

func (p *parser) binding(operand func() *ast.Node) *ast.Node {
	defer p.restore(p.depth)
	p.nest()
	n := &ast.Node{Op: ast.Bind, At: p.here()}
	n.Text = p.next().text
	p.expect("as")
	n.Args = []*ast.Node{operand()}
	if n.Text == "_" {
		return n.Args[0]
	}
	return n
}

var repetitions = map[string][2]int{"*": {0, ast.Unbounded}, "+": {1, ast.Unbounded}, "?": {0, 1}}

// repeated parses an operand with its repetitions and facets. Beside
// arithmetic, `*`, `+` and `?` are left alone when an operand follows them.
func (p *parser) repeated(m mode, besideArithmetic bool) *ast.Node {
	defer p.restore(p.depth)
	n := p.operand(m)
	for {
		outer := &ast.Node{Op: ast.Repeat, At: n.At, Args: []*ast.Node{n}}
		bounds, ok := repetitions[p.tok.text]
		switch {
		case ok && p.tok.kind == symbol && (!besideArithmetic || !p.operandFollows()):
			p.next()
			outer.Min, outer.Max = bounds[0], bounds[1]
		case p.tok.is("{") && p.peek().kind == number:
			outer.Min, outer.Max = p.counter()
		case p.atFacets():
			outer.Op, outer.Facets = ast.Narrow, p.facets()
		default:
			return n
		}
		p.nest()
		n = outer
	}
}

func (p *parser) operandFollows() bool {
	ahead := *p
	ahead.next()
	return startsOperand(ahead.tok) && !ahead.atDeclaration()
}

func (p *parser) counter() (least, most int) {
	open := p.here()
	p.expect("{")
	least = p.count()
	most = least
	if p.accept(",") {
		most = ast.Unbounded
		if !p.tok.is("}") {
			most = p.count()
		}
	}
	p.closing("}", open)
	if most != ast.Unbounded && most < least {
		p.abandon(open.Errorf("syntax", "this counter asks for at least %d and at most %d", least, most))
	}
	return least, most
}

func (p *parser) count() int {
	n, err := strconv.Atoi(p.tok.text)
	if p.tok.kind != number || err != nil {
		p.unexpected("a whole number below 2^63")
	}
	p.next()
	return n
}

func (p *parser) atFacets() bool {
	if !p.tok.is("(") {
		return false
	}
	name := p.peek()
	return name.kind == word && p.scan(name.end).is("=")
}

func (p *parser) facets() []ast.Facet {
	open := p.here()
	p.expect("(")
	facets := separated(p, ",", func() ast.Facet {
		f := ast.Facet{At: p.here()}
		f.Name = p.take(word, "the name of a facet")
		p.expect("=")
		f.Values = separated(p, "|", func() *ast.Node {
			value := p.literal()
			if value == nil {
				p.unexpected("a string, a number or a regex")
			}
			return value
		})
		return f
	})
	p.closing(")", open)
	return facets
}

// literal returns nil if no literal starts here.
func (p *parser) literal() *ast.Node {
	n := &ast.Node{At: p.here(), Text: p.tok.text}
	switch {
	case p.tok.kind == quoted:
		n.Op = ast.String
	case p.tok.kind == regex:
		n.Op = ast.Regex
	case p.tok.kind == number:
		n.Op = ast.Number
	case p.tok.is("-") && p.peek().kind == number:
		p.next()
		n.Op, n.Text = ast.Number, "-"+p.tok.text
	case p.tok.is("true"), p.tok.is("false"):
		n.Op = ast.Bool
	case p.tok.is("qname") && p.peek().is("("):
		p.next()
		p.next()
		n.Op, n.Class = ast.QName, p.xmlName()
		p.closing(")", n.At)
		return n
	default:
		return nil
	}
	p.next()
	return n
}

// operand parses the tightest forms of every mode.
func (p *parser) operand(m mode) *ast.Node {
	defer p.restore(p.depth)
	p.nest()
	if n := p.literal(); n != nil {
		return n
	}
	at := p.here()
	switch {
	case p.accept("("):
		return p.enclosed(m, ")")
	case p.tok.kind == tag, p.tok.is("<"):
		return p.markup(ast.Element, m)
	case p.tok.is("@"):
		return p.attribute(m)
	case m&inPattern != 0 && p.accept("$"):
		return &ast.Node{Op: ast.Value, At: at, Args: []*ast.Node{p.computed()}}
	case p.tok.kind == typeName:
		return &ast.Node{Op: ast.Named, At: at, Text: p.next().text}
	case p.tok.kind == word && !reserved(p.tok) && !p.atDeclaration():
		return p.named(m)
	case m == inPattern:
		p.unexpected("a type or a pattern")
	}
	return p.keywordForm()
}

// enclosed parses up to the bracket that closes the one just read.
func (p *parser) enclosed(m mode, bracket string) *ast.Node {
	open := p.src.At(p.last.end - 1)
	n := &ast.Node{Op: ast.Empty, At: open}
	if !p.tok.is(bracket) {
		n = p.whole(m)
	}
	p.closing(bracket, open)
	return n
}

// computed parses what follows `$`.
func (p *parser) computed() *ast.Node {
	if p.accept("(") {
		return p.enclosed(inExpression, ")")
	}
	at := p.here()
	return &ast.Node{Op: ast.Var, At: at, Text: p.take(word, "a variable or `(`")}
}

func (p *parser) attribute(m mode) *ast.Node {
	at := p.here()
	p.expect("@")
	if m&inPattern != 0 && p.accept("*") {
		return &ast.Node{Op: ast.OtherAttrs, At: at}
	}
	if p.tok.kind != tag && !p.tok.is("<") {
		p.abandon(p.mismatch("an attribute's name and `[`").WithHint("an attribute is written `@name[…]`"))
	}
	n := p.markup(ast.Attribute, m)
	n.At = at
	return n
}

// markup parses name[…] or <class>[…].
func (p *parser) markup(op ast.Op, m mode) *ast.Node {
	n := &ast.Node{Op: op, At: p.here(), Doc: p.tok.doc}
	if p.tok.kind == tag {
		n.Class = p.splitName(p.tok.text)
		p.next()
	} else {
		n.Class = p.angled()
		if !p.accept("[") {
			p.abandon(p.mismatch("`[`").WithHint("an element is written `name[…]`, or `<a|b>[…]` for a class of names"))
		}
	}
	if op == ast.Element && m&inPattern != 0 && p.tok.is("exactly") && startsOperand(p.peek()) {
		open := p.last
		p.next()
		n.Exact, p.last = true, open
	}
	n.Args = []*ast.Node{p.enclosed(m, "]")}
	n.End = p.last.start
	return n
}

// named parses the forms that start with a variable, a function or an alias.
func (p *parser) named(m mode) *ast.Node {
	n := &ast.Node{Op: ast.Var, At: p.here()}
	n.Text = p.next().text
	switch {
	case n.Text == "_":
		n.Op = ast.Wildcard
		return n
	case m&inPattern != 0 && (n.Text == "list" || n.Text == "tokens") && p.accept("("):
		n.Op = map[string]ast.Op{"list": ast.List, "tokens": ast.Tokens}[n.Text]
		n.Args = []*ast.Node{p.enclosed(inPattern, ")")}
		return n
	case p.accept("."):
		p.member(n)
	}
	if m&inExpression != 0 && n.Op != ast.Global && p.tok.is("(") && !p.atFacets() {
		p.call(n)
	}
	return n
}

// member parses what follows the dot after an alias.
func (p *parser) member(n *ast.Node) {
	n.Import = n.Text
	switch {
	case p.tok.is("<"):
		n.Op, n.Class = ast.Global, p.angled()
	case p.tok.kind == word, p.tok.kind == typeName:
		n.Op, n.Text = ast.Named, p.next().text
	default:
		p.unexpected("a name or `<`")
	}
}
