package format

import (
	"strings"
	"unicode"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/xmlname"
)

var keywords = map[ast.Op]string{
	ast.Empty: "()", ast.OtherAttrs: "@*", ast.Wildcard: "_", ast.Fail: "fail", ast.List: "list", ast.Tokens: "tokens",
	ast.Match: "match ", ast.Each: "each ", ast.Rewrite: "rewrite ",
}

// form prints what is not an operator.
func (p *printer) form(n *ast.Node) doc {
	switch n.Op {
	case ast.Empty, ast.OtherAttrs, ast.Wildcard, ast.Fail:
		return text(keywords[n.Op])
	case ast.String:
		return text(phrase.Literal(n.Text))
	case ast.Regex:
		return text("/" + strings.ReplaceAll(n.Text, "/", `\/`) + "/")
	case ast.QName:
		return concat(text("qname("), p.class(n.Class, true), text(")"))
	case ast.Element, ast.Attribute:
		return p.markup(n)
	case ast.Named:
		return text(member(n))
	case ast.Global:
		return concat(text(n.Import+"."), p.angled(n.Class))
	case ast.List, ast.Tokens:
		return bracketed(keywords[n.Op]+"(", p.whole(n.Args[0], inPattern), ")")
	case ast.Value:
		return p.computed(n.Args[0])
	case ast.Call:
		return p.call(n)
	case ast.Match, ast.Each, ast.Rewrite:
		return concat(text(keywords[n.Op]), indent(p.whole(n.Args[0], inExpression)), p.clauses(n.Clauses))
	case ast.Let, ast.LetFunc:
		return group(p.let(n))
	case ast.If:
		return group(p.conditional(n))
	case ast.Equation:
		return concat(p.whole(n.Args[0], inExpression), text(" ="), p.body(n.Args[1], inExpression))
	case ast.Validate:
		return concat(text("validate "), p.whole(n.Args[0], inExpression), text(" as "), p.target(n.Args[1]))
	}
	return text(n.Text)
}

func (p *printer) markup(n *ast.Node) doc {
	name := concat()
	if n.Op == ast.Attribute {
		name = text("@")
	}
	if n.Class.Op == ast.OneName {
		name = concat(name, p.class(n.Class, true))
	} else {
		name = concat(name, p.angled(n.Class))
	}
	opening, content := "[", concat()
	if n.Exact {
		opening = "[exactly "
	}
	if n.Exact || n.Args[0].Op != ast.Empty {
		content = p.whole(n.Args[0], p.mode)
	}
	content = concat(content, p.before(n.End))
	if content.width <= len("body") {
		return concat(name, text(opening), content, text("]"))
	}
	return concat(name, bracketed(opening, content, "]"))
}

func (p *printer) angled(c *ast.Class) doc {
	return concat(text("<"), indent(p.class(c, true)), text(">"))
}

func (p *printer) class(c *ast.Class, isWhole bool) doc {
	switch {
	case c.Op == ast.OneName && c.Prefix == "":
		return text(c.Local)
	case c.Op == ast.OneName:
		return text(c.Prefix + ":" + c.Local)
	case c.Op == ast.AnyName:
		return text("*")
	case c.Op == ast.AnyLocal:
		return text(c.Prefix + ":*")
	case c.Op == ast.ComputedName:
		return p.computed(c.Value)
	case c.Op == ast.BoundName:
		return concat(text(c.Local+" as "), p.class(c.Args[0], true))
	case !isWhole:
		return concat(text("("), p.class(c, true), text(")"))
	case c.Op == ast.ExceptName:
		return concat(p.class(c.Args[0], true), text(" except "), p.class(c.Args[1], c.Args[1].Op != ast.ExceptName))
	}
	parts := []doc{p.class(c.Args[0], false)}
	for _, name := range c.Args[1:] {
		parts = append(parts, group(seam, text("|"), p.class(name, false)))
	}
	return concat(parts...)
}

func (p *printer) computed(n *ast.Node) doc {
	if n.Op == ast.Var {
		return text("$" + n.Text)
	}
	return bracketed("$(", p.whole(n, inExpression), ")")
}

func (p *printer) facets(facets []ast.Facet) doc {
	facet := func(f ast.Facet) doc {
		return concat(p.before(f.At.Offset), text(f.Name+" = "), indent(p.chain(f.Values, "| ", levelAtom)))
	}
	return bracketed("(", join(lists.Map(facets, facet), text(","), space), ")")
}

func (p *printer) arguments(args []*ast.Node, argument func(*ast.Node) doc) doc {
	switch {
	case len(args) == 0:
		return text("()")
	case len(args) == 1 && (args[0].Op == ast.String || args[0].Clauses != nil):
		return concat(text("("), argument(args[0]), text(")")) // neither gains by a line of its own
	}
	return bracketed("(", join(lists.Map(args, argument), text(";"), space), ")")
}

func (p *printer) call(n *ast.Node) doc {
	argument := func(arg *ast.Node) doc { return p.whole(arg, inExpression) }
	d := concat(text(member(n)), p.arguments(n.Args, argument))
	if n.Clauses == nil {
		return d
	}
	return concat(d, text(" by"), p.clauses(n.Clauses))
}

// let prints a chain of them. If it takes several lines, each starts one.
func (p *printer) let(n *ast.Node) doc {
	var bound doc
	if n.Op == ast.LetFunc {
		bound = concat(p.signature(n.Func), p.definition(n.Func))
	} else {
		bound = p.form(n.Args[0])
	}
	head, next := concat(text("let "), bound, text(" in"), space), n.Args[len(n.Args)-1]
	comments := p.paragraph(next.At.Offset)
	if next.Op == ast.Let || next.Op == ast.LetFunc {
		return concat(head, newLine, comments, p.let(next))
	}
	return concat(head, comments, p.whole(next, inExpression))
}

// conditional prints a chain of `else if`. If it takes several lines, each starts one.
func (p *printer) conditional(n *ast.Node) doc {
	test := indent(p.whole(n.Args[0], inExpression))
	head := concat(text("if "), test, text(" then"), p.body(n.Args[1], inExpression), space)
	head = concat(head, p.before(n.Args[2].At.Offset), text("else"))
	if n.Args[2].Op == ast.If {
		return concat(head, text(" "), p.conditional(n.Args[2]))
	}
	return concat(head, p.body(n.Args[2], inExpression))
}

// target prints the type of `validate`, which has no operator but `|` outside parentheses.
func (p *printer) target(n *ast.Node) doc {
	defer func(outer mode) { p.mode = outer }(p.mode)
	p.mode = inPattern
	if n.Op == ast.Union {
		return indent(p.chain(n.Args, "| ", levelRepeat))
	}
	return p.operand(n, levelRepeat)
}

// member returns the name of a type or function, after that of its import.
func member(n *ast.Node) string {
	switch {
	case n.Import != "" && isWord(n.Text):
		return n.Import + "." + n.Text
	case n.Import != "":
		return n.Import + "." + phrase.Between(n.Text, '`')
	case n.Op == ast.Call:
		return n.Text
	}
	return typeName(n.Text)
}

func typeName(name string) string {
	if isWord(name) && unicode.IsUpper([]rune(name)[0]) {
		return name
	}
	return phrase.Between(name, '`')
}

func isWord(name string) bool {
	isOdd := func(r rune) bool { return !xmlname.IsNameChar(r) || strings.ContainsRune("-.:", r) }
	return name != "" && xmlname.IsNameStart([]rune(name)[0]) && !strings.ContainsFunc(name, isOdd)
}
