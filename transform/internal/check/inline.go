package check

import (
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// Edits and queries have no schema. Hardly anything can be proved of `qty[n] => qty[n + 1]` where a qty may hold
// anything, so they are checked as unproved programs are, and what fails to be proved is not even a warning.

// AsProgram completes the declarations of an edit to a program, in which each of some names is a parameter:
//
//	fun main(document as <*>[Any]) -> <*>[Any] = rewrite document { clauses }
func AsProgram(file *ast.File, clauses []*ast.Clause, params []string) {
	at := clauses[0].At
	node := func(op ast.Op, text string, args ...*ast.Node) *ast.Node {
		return &ast.Node{Op: op, At: at, Text: text, Args: args}
	}
	const document = "the document" // no variable can be called so
	root := node(ast.Element, "", node(ast.Named, "Any"))
	root.Class = &ast.Class{Op: ast.AnyName, At: at}
	body := node(ast.Rewrite, "", node(ast.Var, document))
	body.Clauses = clauses
	input := []*ast.Node{node(ast.Bind, document, root)}
	file.Funcs = append(file.Funcs, &ast.Func{At: at, Name: "main", Params: input, Result: root, Body: body})
	declareParams(file, params)
}

// declareParams makes a parameter, whose value is any text, of each name that a file does not declare.
func declareParams(file *ast.File, names []string) {
	at := file.Source.At(0)
	for _, name := range names {
		if !slices.ContainsFunc(file.Params, func(p *ast.Param) bool { return p.Name == name }) {
			text := &ast.Node{Op: ast.Named, At: at, Text: "String"}
			file.Params = slices.Insert(file.Params, 0, &ast.Param{At: at, Name: name, Type: text})
		}
	}
}

// Edit checks a module from [AsProgram]. Each clause of the program tells when it matches.
func Edit(ctx context.Context, m *elaborate.Module, policy ir.Policy, maxGoals int) (*ir.Program, diag.List) {
	c := newChecker(ctx, m, maxGoals)
	c.policy, c.program.Policy, c.program.Unproved, c.schemaless = policy, policy, true, true
	if c.checkModules(m) {
		c.refuseMethod(m.File.Outputs)
		c.entryPoint()
		c.refuseTextsForAttributes(c.funcs["main"].decl.Body.Clauses)
	}
	c.program.Edits = true
	program, found := c.result()
	if program == nil {
		return nil, found
	}
	rewrite := c.funcs["main"].body.code.(*ir.Rewrite)
	for i, clause := range rewrite.Clauses.List {
		clause.Body = &ir.Matched{Node: ir.Node{At: clause.Body.Place()}, Clause: i, Body: clause.Body}
	}
	program.Guards[rewrite] = []ir.Guard{
		{Type: c.types.AnyElement(), Code: "type-mismatch", Message: "the root must stay one element"},
	}
	return program, found
}

// refuseTextsForAttributes reports a literal as the result of an attribute
// clause. It would become the text of the element, and was surely meant as the attribute's value.
func (c *checker) refuseTextsForAttributes(clauses []*ast.Clause) {
	for _, n := range clauses {
		if hasPath(n) && n.Patterns[0].IsAttribute() && isLiteral(n.Body) {
			c.report(n.Body.At.Errorf("not-a-value", "this text would replace the whole attribute, not its value").
				WithHint("to change the value, write `@name[%q]`; to remove the attribute, write `()`", n.Body.Text))
		}
	}
}

// Query checks a pattern that stands alone, with its path, and may meet any element.
// If the clause has a body, that is what is printed for a match.
func Query(ctx context.Context, m *elaborate.Module, n *ast.Clause, maxGoals int) (*ir.Program, diag.List) {
	c := newChecker(ctx, m, maxGoals)
	c.program.Unproved, c.schemaless = n.Body != nil, true
	if c.checkModules(m) {
		c.program.Query = c.query(n)
	}
	return c.result()
}

func (c *checker) query(n *ast.Clause) *ir.Query {
	s, subject := scope{frame: &frame{}}, c.types.AnyElement()
	path := c.path(n, subject, s)
	if path.OfAttribute {
		subject = c.types.AnyAttributes().Leaves()[0]
	}
	variables := path.variables()
	p := c.pattern(n.Patterns[0], subject, s.with(variables...), patternOptions{policy: ir.All})
	p.Policy = ir.Inherited // the types hold for every policy, and the run picks one
	if !c.faulty() && !c.types.Overlaps(subject, p.shape.Term) {
		c.report(n.Patterns[0].At.Warnf("dead-clause", "this pattern matches no element").
			WithHint("it is matched against one element, as in `name[x]`, or an attribute, as in `*/@id[x]`"))
	}
	variables = append(variables, p.variables...)
	q := &ir.Query{Clause: ir.Clause{Pattern: p.Pattern, Path: path.code, OfAttribute: path.OfAttribute}}
	q.Variables = lists.Map(variables, func(v *variable) ir.Variable {
		return ir.Variable{Name: v.name, Slot: v.slot, OfAttributes: onlyAttributes(v.Term)}
	})
	if n.Body != nil {
		printed := c.expr(n.Body, s.with(variables...))
		q.Body, q.PrintsAttributes = printed.code, onlyAttributes(printed.Term)
	}
	q.Frame = s.frame.size
	return q
}

func onlyAttributes(t *retype.Term) bool { return t.HasAttributes() && !t.HasChildren() }
