package parse

import (
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/xmlname"
)

// angled parses a class of names in angle brackets.
func (p *parser) angled() *ast.Class {
	open := p.here()
	p.expect("<")
	c := &ast.Class{At: p.here()}
	switch {
	case p.accept("$"):
		c.Op, c.Value = ast.ComputedName, p.computed()
	case p.atBinding():
		c.Op, c.Local = ast.BoundName, p.next().text
		p.expect("as")
		c.Args = []*ast.Class{p.class()}
	default:
		c = p.class()
	}
	if p.tok.is(">=") { // as in `-> s.<a>= …`
		p.resume(p.tok.start + 1)
	} else {
		p.closing(">", open)
	}
	return c
}

func (p *parser) class() *ast.Class {
	defer p.restore(p.depth)
	p.nest()
	c := p.names()
	for p.accept("except") {
		p.nest()
		c = &ast.Class{Op: ast.ExceptName, At: c.At, Args: []*ast.Class{c, p.names()}}
	}
	return c
}

func (p *parser) names() *ast.Class {
	args := separated(p, "|", p.simpleClass)
	if len(args) == 1 {
		return args[0]
	}
	return &ast.Class{Op: ast.EitherName, At: args[0].At, Args: args}
}

func (p *parser) simpleClass() *ast.Class {
	at := p.here()
	switch end := p.ncnameEnd(p.tok.start); {
	case p.accept("*"):
		return &ast.Class{Op: ast.AnyName, At: at}
	case p.accept("("):
		c := p.class()
		p.closing(")", at)
		return c
	case end > at.Offset && p.has(end, ":*"):
		p.resume(end + len(":*"))
		return &ast.Class{Op: ast.AnyLocal, At: at, Prefix: p.text[at.Offset:end]}
	}
	return p.xmlName()
}

// xmlName reads a name that no [ follows, which the scanner would split at its dashes.
func (p *parser) xmlName() *ast.Class {
	end := p.qnameEnd(p.tok.start)
	if end == p.tok.start {
		p.unexpected("an XML name")
	}
	c := p.splitName(p.text[p.tok.start:end])
	p.resume(end)
	return c
}

func (p *parser) splitName(name string) *ast.Class {
	prefix, local := xmlname.Split(name)
	return &ast.Class{At: p.here(), Prefix: prefix, Local: local}
}
