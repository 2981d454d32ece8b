// Package format prints the syntax tree of an .xre file in one layout.
//
// The layout depends on the tree, the comments and the empty lines alone. A comment goes before the first thing
// whose offset is greater than its own, so a tree that a program has made needs offsets only where it has comments.
package format

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
)

// File returns the text of a file.
func File(f *ast.File) string {
	p := &printer{comments: f.Comments}
	var parts []doc
	for _, d := range p.declarations(f) {
		parts = append(parts, p.paragraph(d.offset), d.print(), newLine)
	}
	return render(concat(append(parts, p.paragraph(endOfFile))...))
}

// Expression returns the text of an expression, or of a type that has no `and`.
func Expression(n *ast.Node) string {
	return strings.TrimSuffix(render(new(printer).whole(n, inExpression)), "\n")
}

const endOfFile = 1<<31 - 1

type printer struct {
	comments []ast.Comment // those that are yet to be printed
	mode     mode
}

type declaration struct {
	offset int
	print  func() doc
}

func declare[T any](all *[]declaration, items []T, at func(T) diag.Place, layOut func(T) doc) {
	for _, item := range items {
		*all = append(*all, declaration{at(item).Offset, func() doc { return layOut(item) }})
	}
}

// declarations returns those of all kinds, in the order written.
func (p *printer) declarations(f *ast.File) (all []declaration) {
	settingAt := func(s *ast.Setting) diag.Place { return s.At }
	declare(&all, f.Namespaces, settingAt, namespace)
	declare(&all, f.Imports, func(i *ast.Import) diag.Place { return i.At }, importing)
	declare(&all, f.Outputs, settingAt, func(s *ast.Setting) doc { return setting("output "+s.Name, s) })
	declare(&all, f.Types, func(t *ast.Type) diag.Place { return t.At }, p.typeDeclaration)
	declare(&all, f.Starts, func(n *ast.Node) diag.Place { return n.At }, p.start)
	declare(&all, f.Params, func(param *ast.Param) diag.Place { return param.At }, p.param)
	declare(&all, f.Funcs, func(f *ast.Func) diag.Place { return f.At }, p.topFunction)
	declare(&all, f.RuleSets, func(s *ast.RuleSet) diag.Place { return s.At }, p.ruleSet)
	slices.SortStableFunc(all, func(a, b declaration) int { return a.offset - b.offset })
	return all
}

func setting(head string, s *ast.Setting) doc { return text(head + " = " + phrase.Literal(s.Value)) }

func namespace(s *ast.Setting) doc {
	if s.Name == "" {
		return setting("default namespace", s)
	}
	return setting("namespace "+s.Name, s)
}

func importing(i *ast.Import) doc {
	line := "import " + phrase.Literal(i.Value) + " as " + i.Name
	if i.Without != 0 {
		line += " without " + i.Without.String()
	}
	return text(line)
}

func (p *printer) typeDeclaration(t *ast.Type) doc {
	return concat(text("type "+typeName(t.Name)+" ="), p.body(t.Body, inPattern))
}

// start keeps its type on the line, as the parser needs to tell it from a variable.
func (p *printer) start(n *ast.Node) doc {
	d := p.whole(n, inPattern)
	if n.Op == ast.Element {
		return concat(text("start "), d)
	}
	return concat(text("start "), indent(d))
}

func (p *printer) param(param *ast.Param) doc {
	head := concat(text("param "+param.Name+" as "), indent(p.whole(param.Type, inPattern)))
	if param.Default == nil {
		return head
	}
	return concat(head, text(" ="), p.body(param.Default, inExpression))
}

func (p *printer) topFunction(f *ast.Func) doc {
	head := concat(text("fun "), p.signature(f))
	if f.Body != nil && f.Body.Clauses != nil {
		return concat(head, text(" ="), group(indent(space, p.whole(f.Body, inExpression))))
	}
	return concat(head, p.definition(f))
}

func (p *printer) signature(f *ast.Func) doc {
	d := concat(text(f.Name), p.arguments(f.Params, p.parameter))
	if f.Result == nil {
		return d
	}
	return concat(d, text(" -> "), indent(p.whole(f.Result, inPattern)))
}

func (p *printer) definition(f *ast.Func) doc {
	if f.Body == nil {
		return p.clauses(f.Clauses)
	}
	return concat(text(" ="), p.body(f.Body, inExpression))
}

// parameter allows for the `as` at its start, which takes all that follows.
func (p *printer) parameter(n *ast.Node) doc {
	if n.Op == ast.Bind {
		return concat(p.before(n.At.Offset), text(n.Text+" as "), p.whole(n.Args[0], inPattern))
	}
	first := n
	for levelOf(first, inPattern) < levelSigned {
		first = first.Args[0]
	}
	if first.Op == ast.Bind {
		return bracketed("(", p.whole(n, inPattern), ")")
	}
	return p.whole(n, inPattern)
}

func (p *printer) ruleSet(s *ast.RuleSet) doc {
	head := "rules " + s.Name
	if s.Concurrent {
		head = "concurrent " + head
	}
	item := bracketed("(", p.whole(s.Item, inPattern), ")")
	var rules []doc
	for i, r := range s.Rules {
		rules = append(rules, newLine, p.lineStart(r.At.Offset, i == 0), p.rule(r))
	}
	rules = append(rules, p.before(s.Rules[len(s.Rules)-1].End))
	return concat(text(head), item, text(" {"), indent(rules...), newLine, text("}"))
}

func (p *printer) rule(r *ast.Rule) doc {
	parts, arrow := []doc{text("rule " + r.Name + ": ")}, " <=>"
	switch {
	case r.Removed == nil:
		parts, arrow = append(parts, p.heads(r.Kept)), " ==>"
	case r.Kept != nil:
		parts = append(parts, p.heads(r.Kept), text(` \ `), p.heads(r.Removed))
	default:
		parts = append(parts, p.heads(r.Removed))
	}
	return concat(group(append(parts, p.guard(r.Guard))...), text(arrow), p.body(r.Body, inExpression))
}

func (p *printer) heads(heads []*ast.Node) doc {
	head := func(n *ast.Node) doc {
		if n.Op == ast.Seq || n.Op == ast.Interleave {
			return bracketed("(", p.whole(n, inPattern), ")")
		}
		return p.whole(n, inPattern)
	}
	return group(indent(join(lists.Map(heads, head), text(","), space)))
}

func join(items []doc, separator ...doc) doc {
	var parts []doc
	for i, item := range items {
		if i > 0 {
			parts = append(parts, separator...)
		}
		parts = append(parts, item)
	}
	return concat(parts...)
}

func bracketed(opening string, inside doc, closing string) doc {
	return group(text(opening), indent(seam, inside), seam, text(closing))
}
