package xpsyntax

import (
	"slices"
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

func (p *parser) path() *Expr {
	defer func(depth int) { p.depth = depth }(p.depth)
	var e *Expr
	if p.at("/") {
		e = p.node(Root, p.pos)
		if !p.at("//") && !p.stepFollowsSlash() {
			p.advance(1)
			return e
		}
	} else {
		e = p.step()
	}
	for p.at("/") {
		p.deepen()
		start, op := p.pos, Descend
		if !p.eat("//") {
			op = Path
			p.advance(1)
		}
		e = p.node(op, start, e, p.step())
	}
	return e
}

// stepFollowsSlash is the constraint leading-lone-slash: whatever can start a step does.
func (p *parser) stepFollowsSlash() bool {
	ahead := *p
	ahead.advance(1)
	return ahead.word != "" || ahead.more() && strings.IndexByte(`*@.($"'0123456789`, p.Text[ahead.pos]) >= 0
}

func (p *parser) step() *Expr {
	if !p.atAxisStep() {
		e := p.primary()
		for p.at("[") {
			p.deepen()
			start := p.pos
			e = p.node(Filter, start, e, p.predicate())
		}
		return e
	}
	e := p.node(Step, p.pos)
	e.Axis, e.Test = p.axisAndTest()
	for p.at("[") {
		e.Args = append(e.Args, p.predicate())
	}
	return e
}

func (p *parser) atAxisStep() bool {
	if name := p.written(); name != "" {
		return !p.follows(len(name), "(") || p.atKindTest()
	}
	return p.at("..") || p.at("@") || p.at("*")
}

func (p *parser) predicate() *Expr {
	p.expect("[")
	e := p.sequence()
	p.expect("]")
	return e
}

func (p *parser) axisAndTest() (xdm.Axis, *xdm.NodeTest) {
	switch {
	case p.eat(".."):
		return xdm.Parent, &xdm.NodeTest{}
	case p.eat("@"):
		return xdm.Attribute, p.nodeTest(xdm.AttributeNode)
	case p.word != "" && p.follows(len(p.word), "::"):
		axis, known := xdm.AxisNamed(p.word)
		if !known {
			panic(p.unexpected("an axis"))
		}
		p.advance(len(p.word))
		p.expect("::")
		return axis, p.nodeTest(axis.Principal())
	}
	test := p.nodeTest(xdm.ElementNode)
	if test.Kind == xdm.AttributeNode {
		return xdm.Attribute, test
	}
	return xdm.Child, test
}

func (p *parser) nodeTest(principal xdm.Kind) *xdm.NodeTest {
	test := &xdm.NodeTest{Kind: principal}
	switch {
	case p.atKindTest():
		return p.kindTest()
	case p.at("*:") && nameAt(p.Text[p.pos+2:]) != "":
		test.HasLocal, test.Name.Local = true, nameAt(p.Text[p.pos+2:])
		p.advance(2 + len(test.Name.Local))
	case p.eat("*"):
	case p.word != "" && strings.HasPrefix(p.Text[p.pos+len(p.word):], ":*"):
		test.HasSpace, test.Name.Space = true, p.namespace(p.word)
		p.advance(len(p.word) + 2)
	default:
		return p.nameTest(principal)
	}
	return test
}

func (p *parser) nameTest(kind xdm.Kind) *xdm.NodeTest {
	if kind == xdm.ElementNode {
		return xdm.Named(kind, p.qualifiedName(p.Prefixes[""]).Name)
	}
	return xdm.Named(kind, p.qualifiedName("").Name)
}

func (p *parser) primary() *Expr {
	e := p.node(Literal, p.pos)
	switch {
	case p.atString():
		e.Value = xdm.String(p.stringLiteral())
	case p.atNumber():
		e.Value = p.numericLiteral()
	case p.eat("."):
		e.Op = ContextItem
	case p.eat("$"):
		e.Op, e.Name = Variable, p.qualifiedName("")
	case p.at("("):
		e.Op, e.Args = Sequence, p.arguments()
		if len(e.Args) == 1 {
			return e.Args[0]
		}
	case p.word == "" || isReserved(p.written()):
		panic(p.unexpected("an expression"))
	default:
		return p.call()
	}
	return e
}

// call reads a call of a function, whose first arguments may have been read before it.
func (p *parser) call(first ...*Expr) *Expr {
	e := p.node(Call, p.pos)
	e.Name = p.qualifiedName(FunctionNamespace)
	e.Args = slices.Concat(first, p.arguments())
	asConstructor(e)
	return e
}

func isReserved(function string) bool {
	return function == "if" || function == "item" || function == "empty-sequence" || function == "typeswitch"
}

func (p *parser) arguments() (args []*Expr) {
	p.expect("(")
	if !p.at(")") {
		args = p.list()
	}
	p.expect(")")
	return args
}

// asConstructor turns a call such as xs:date(a) into the cast that it stands for.
func asConstructor(e *Expr) {
	if e.Name.Space != xmlname.XSDNamespace || len(e.Args) != 1 {
		return
	}
	if t := xdm.TypeNamed(e.Name.Local); isConcrete(t) {
		e.Op, e.Type = Cast, xdm.Optional(t)
	}
}
