package parse

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
)

var declarators = strings.Fields("namespace default import type start param fun rules concurrent output")

// atDeclaration reports whether a declaration starts here. Its keywords are
// not reserved, so the token after them decides.
func (p *parser) atDeclaration() bool {
	if !slices.ContainsFunc(declarators, p.tok.is) {
		return false
	}
	after := p.peek()
	return startsOperand(after) && (after.kind != symbol || p.tok.text == "start" && p.startsLine()) &&
		!strings.ContainsAny(p.text[p.tok.end:after.start], "\r\n")
}

func (p *parser) startsLine() bool {
	return p.tok.start == 0 || p.text[p.tok.start-1] == '\n' || p.text[p.tok.start-1] == '\r'
}

// skipToDeclaration recovers from an error in the declaration at start.
func (p *parser) skipToDeclaration(start int) {
	for p.tok.kind != endOfFile && (p.tok.start == start || !p.atDeclaration()) {
		p.next()
	}
}

func (p *parser) declaration(f *ast.File) {
	doc := p.tok.doc
	switch {
	case p.accept("namespace"):
		f.Namespaces = append(f.Namespaces, p.setting(p.prefix))
	case p.accept("default"):
		f.Namespaces = append(f.Namespaces, p.setting(func() string { p.expect("namespace"); return "" }))
	case p.accept("output"):
		name := func() string { return p.take(word, "`method`, `doctype` or `schemaLocation`") }
		f.Outputs = append(f.Outputs, p.setting(name))
	case p.accept("import"):
		f.Imports = append(f.Imports, p.importing())
	case p.accept("type"):
		f.Types = append(f.Types, p.typeDeclaration(doc))
	case p.accept("start"):
		f.Starts = append(f.Starts, p.pattern())
	case p.accept("param"):
		f.Params = append(f.Params, p.param())
	case p.accept("fun"):
		f.Funcs = append(f.Funcs, p.function())
	case p.tok.is("rules"), p.tok.is("concurrent"):
		f.RuleSets = append(f.RuleSets, p.ruleSet())
	default:
		d := p.mismatch("a declaration")
		d.Expected = "namespace, default namespace, import, type, start, param, fun, rules or output"
		p.abandon(d)
	}
}

func (p *parser) setting(name func() string) *ast.Setting {
	s := &ast.Setting{At: p.here()}
	s.Name = name()
	p.expect("=")
	s.Value = p.take(quoted, "a string")
	return s
}

func (p *parser) prefix() string {
	start, end := p.tok.start, p.ncnameEnd(p.tok.start)
	if start == end {
		p.unexpected("a prefix")
	}
	p.resume(end)
	return p.text[start:end]
}

func (p *parser) importing() *ast.Import {
	s := &ast.Import{Setting: ast.Setting{At: p.here()}}
	s.Value = p.take(quoted, "a file name in quotes")
	p.expect("as")
	s.Name = p.take(word, "an alias that starts with a small letter")
	// On the command line a pattern may follow, and start with a variable called `without`.
	if p.tok.is("without") && p.peek().kind == word && !reserved(p.peek()) {
		s.WithoutAt = p.here()
		p.next()
		for _, a := range separated(p, ",", p.assumption) {
			s.Without |= a
		}
	}
	return s
}

func (p *parser) assumption() ast.Assumption {
	for _, a := range ast.Assumptions {
		if p.accept(a.String()) {
			return a
		}
	}
	p.abandon(p.here().Errorf("syntax", "expected `xsi_type` or `wildcards`, found %s", p.tok))
	return 0
}

func (p *parser) typeDeclaration(doc string) *ast.Type {
	t := &ast.Type{At: p.here(), Doc: doc}
	t.Name = p.take(typeName, "a type name that starts with a capital")
	p.expect("=")
	t.Body = p.pattern()
	return t
}

func (p *parser) param() *ast.Param {
	param := &ast.Param{At: p.here()}
	param.Name = p.take(word, "a name that starts with a small letter")
	p.expect("as")
	param.Type = p.pattern()
	if p.accept("=") {
		param.Default = p.expression()
	}
	return param
}

// function parses what follows `fun` or `let`.
func (p *parser) function() *ast.Func {
	f := &ast.Func{At: p.here()}
	f.Name = p.take(word, "a function name that starts with a small letter")
	f.Params = p.arguments(p.parameter)
	if p.accept("->") {
		f.Result = p.pattern()
	}
	switch {
	case p.accept("="):
		f.Body = p.expression()
	case p.tok.is("{"):
		f.Clauses = p.clauses()
	case f.Result == nil:
		p.unexpected("`->`, `=` or `{`")
	default:
		p.unexpected("`=` or `{`")
	}
	return f
}

// parameter parses a pattern in which a leading `as` takes all that follows it.
func (p *parser) parameter() *ast.Node {
	if !p.atBinding() {
		return p.pattern()
	}
	return p.binding(p.pattern)
}

// arguments parses a list in parentheses, separated by semicolons.
func (p *parser) arguments(argument func() *ast.Node) (args []*ast.Node) {
	open := p.here()
	p.expect("(")
	if !p.tok.is(")") {
		args = separated(p, ";", argument)
	}
	p.closing(")", open)
	return args
}

func (p *parser) clauses() (clauses []*ast.Clause) {
	open := p.here()
	p.expect("{")
	for len(clauses) == 0 || p.tok.is("case") {
		clauses = append(clauses, p.clause())
	}
	p.closing("}", open)
	return clauses
}

func (p *parser) clause() *ast.Clause {
	at := p.here()
	p.expect("case")
	return p.clauseAt(at)
}

// clauseAt parses what follows `case`.
func (p *parser) clauseAt(at diag.Place) *ast.Clause {
	c := &ast.Clause{At: at}
	if p.atPolicy() {
		c.Policy = p.next().text
	}
	path, first := p.path()
	c.Path, c.Patterns = path, []*ast.Node{first}
	for p.accept(";") {
		c.Patterns = append(c.Patterns, p.pattern())
	}
	if p.accept("when") {
		c.Guard = p.expression()
	}
	p.expect("=>")
	c.Body = p.expression()
	c.End = p.tok.start
	return c
}

func (p *parser) ruleSet() *ast.RuleSet {
	set := &ast.RuleSet{Concurrent: p.accept("concurrent")}
	p.expect("rules")
	set.At = p.here()
	set.Name = p.take(word, "a name that starts with a small letter")
	open := p.here()
	p.expect("(")
	set.Item = p.pattern()
	p.closing(")", open)
	open = p.here()
	p.expect("{")
	for len(set.Rules) == 0 || p.tok.is("rule") {
		set.Rules = append(set.Rules, p.rule())
	}
	p.closing("}", open)
	return set
}

func (p *parser) rule() *ast.Rule {
	p.expect("rule")
	r := &ast.Rule{At: p.here()}
	// Read by hand, since `rule r:a[]` would scan as the XML name r:a.
	end := p.ncnameEnd(p.tok.start)
	colon, _ := p.skipSpace(end)
	if end == p.tok.start || !p.has(colon, ":") {
		p.unexpected("the rule's name and `:`")
	}
	r.Name = p.text[p.tok.start:end]
	p.keepComments(end, colon)
	p.resume(colon + 1)

	r.Removed = p.heads()
	if p.accept(`\`) {
		r.Kept, r.Removed = r.Removed, p.heads()
	}
	if p.accept("when") {
		r.Guard = p.expression()
	}
	switch {
	case p.accept("<=>"):
	case r.Kept != nil:
		p.unexpected("`<=>`")
	case p.accept("==>"):
		r.Kept, r.Removed = r.Removed, nil
	default:
		p.unexpected("`<=>` or `==>`")
	}
	r.Body = p.expression()
	r.End = p.tok.start
	return r
}

// heads parses patterns of one item each, so `|` is tighter than the `,` between them.
func (p *parser) heads() []*ast.Node {
	return separated(p, ",", func() *ast.Node {
		return p.chain(ast.Union, "|", func() *ast.Node { return p.leftToRight(setOperators, p.bound) })
	})
}
