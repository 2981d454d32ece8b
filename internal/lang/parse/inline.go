package parse

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
)

// Clauses parses the text of an edit: one clause, or several that each start with `case`.
// Declarations may come first.
func Clauses(src *diag.Source) (file *ast.File, clauses []*ast.Clause, _ diag.List) {
	p := newParser(src)
	file = p.inline("`case` or the end", func() {
		for len(clauses) == 0 || p.tok.is("case") {
			at := p.here()
			if len(clauses) > 0 || !p.atBareStep() {
				p.accept("case")
			}
			if p.atBareName() && !p.atBareStep() {
				p.refuseBareName()
			}
			clauses = append(clauses, p.clauseAt(at))
			p.requireOwner(clauses[len(clauses)-1])
		}
	})
	return file, clauses, p.errors
}

// Query parses a pattern that stands alone, with its path, as a clause without a body. Declarations may come first.
func Query(src *diag.Source) (*ast.File, *ast.Clause, diag.List) {
	p, query := newParser(src), new(ast.Clause)
	file := p.inline("an operator or the end", func() {
		query.At = p.here()
		path, pattern := p.path()
		query.Path, query.Patterns = path, []*ast.Node{pattern}
	})
	return file, query, p.errors
}

// Expression parses an expression that stands alone.
func Expression(src *diag.Source) (e *ast.Node, _ diag.List) {
	p := newParser(src)
	p.attempt(func() {
		e = p.expression()
		p.end("an operator or the end")
	})
	return e, p.errors
}

// inline parses a text from the command line: declarations, and then a body. Wanted says what may follow that.
func (p *parser) inline(wanted string, body func()) *ast.File {
	file := &ast.File{Source: p.src}
	p.attempt(func() {
		for p.atDeclaration() && !p.tok.is("start") && !p.atBareStep() {
			p.declaration(file)
		}
		body()
		p.end(wanted)
	})
	return file
}

func (p *parser) end(wanted string) {
	if p.tok.kind != endOfFile {
		p.unexpected(wanted)
	}
}

func (p *parser) requireOwner(c *ast.Clause) {
	if len(c.Path) == 0 && c.Patterns[0].IsAttribute() {
		p.abandon(c.Patterns[0].At.Errorf("syntax", "a clause for an attribute says whose it is").
			WithHint("put the name of its element and `/` in front, or `*/` for any element"))
	}
}
