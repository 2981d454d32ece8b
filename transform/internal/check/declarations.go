package check

import (
	"maps"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// declare gives every function and parameter of the module its type, so that they may come in any order.
func (c *checker) declare() {
	file := c.module.File
	for _, decl := range file.Params {
		c.declareParam(decl)
	}
	for _, decl := range file.Funcs {
		c.add(c.signature(decl, scope{frame: &frame{}}))
	}
	for _, set := range file.RuleSets {
		items := c.types.Star(c.module.Type(set.Item))
		c.add(&function{
			code:   &ir.Func{At: set.At, Name: set.Name, Arity: 1},
			params: []expectation{{items, set.Item.At}},
			result: expectation{items, set.Item.At},
		})
	}
}

func (c *checker) add(f *function) {
	if first := c.funcs[f.code.Name]; first != nil {
		c.reportTwice(f.code.At, first.code.At, "`%s` is declared twice", f.code.Name)
	}
	c.funcs[f.code.Name] = f
}

func (c *checker) reportTwice(at, first diag.Place, format, name string) {
	c.report(at.Errorf("duplicate-declaration", format, name).WithNote(first.Position(), "first here"))
}

func (c *checker) declareParam(decl *ast.Param) {
	for _, first := range c.program.Params {
		if first.Name == decl.Name {
			c.reportTwice(decl.At, first.At, "the parameter `%s` is declared twice", decl.Name)
		}
	}
	param := &ir.Param{At: decl.At, Name: decl.Name, Type: c.module.Type(decl.Type)}
	c.program.Params = append(c.program.Params, param)
	c.params[decl.Name] = &variable{Type: infer.Of(param.Type), name: decl.Name, at: decl.At, param: param}
}

func (c *checker) define() {
	file := c.module.File
	// A default may use the parameters before it, and calls none of the module's
	// functions, which could use those after it.
	params, funcs := c.params, c.funcs
	c.params, c.funcs = map[string]*variable{}, nil
	for _, decl := range file.Params {
		c.defineParam(decl, params[decl.Name].param)
		c.params[decl.Name] = params[decl.Name]
	}
	c.funcs = funcs
	declared := lists.Map(file.Funcs, func(decl *ast.Func) *function { return c.funcs[decl.Name] })
	for _, f := range declared {
		f.generic = f.result.term == nil || c.needsFunction(f)
	}
	for _, f := range declared {
		if !f.generic {
			c.defineFunction(f)
		}
	}
	for _, set := range file.RuleSets {
		c.defineRules(set, c.funcs[set.Name].code)
	}
	for _, f := range declared {
		c.tryIfUncalled(f)
	}
}

func (c *checker) defineParam(decl *ast.Param, param *ir.Param) {
	if decl.Default == nil {
		return
	}
	s := scope{frame: &frame{}}
	v := c.expr(decl.Default, s)
	c.require(v, expectation{param.Type, decl.Type.At}, "the default of `"+decl.Name+"`")
	param.Default = &ir.Func{At: decl.At, Name: decl.Name, Frame: s.frame.size, Body: v.code}
}

// entryPoint checks what the program promises about documents.
func (c *checker) entryPoint() {
	c.outputs(c.module.File.Outputs)
	main := c.funcs["main"]
	if main == nil {
		return
	}
	if main.decl == nil || len(main.params) != 1 {
		c.report(main.code.At.Errorf("bad-main", "`main` must be a function of one parameter, the document"))
		return
	}
	if main.generic {
		c.report(main.code.At.Errorf("bad-main", "`main` must declare its result type, and cannot take a function").
			WithHint("write `fun main(doc as In) -> Out = …`"))
		return
	}
	input, output := main.params[0], main.result
	if !c.types.Overlaps(input.term, c.types.Plus(c.types.AnyElement())) {
		c.report(input.at.Errorf("bad-main", "no document has this type").WithHint("a document is one element"))
	}
	documents, p := c.fitMethod(main), c.program
	p.Main, p.Input, p.Output = main.code, c.schemaOf(input.term), c.schemaOf(documents)
	p.Roots = c.schemaOf(c.types.Choice(elementsOf(input.term)...))
	for _, param := range p.Params {
		param.Schema = c.schemaOf(param.Type)
	}
	p.Assumptions, p.Unassumed = c.assumptions(main.decl)
	p.InputDTD, p.OutputDTD = c.dtdOf(input.term), c.dtdOf(documents)
	if hasIdentity(output.term) {
		c.report(output.at.Warnf("keys-at-run-time",
			"the result type has IDs or keys, which are checked when the program runs"))
	}
	if (&leafSearch{test: hasAssertions}).reaches(output.term) {
		c.report(output.at.Warnf("assertions-at-run-time",
			"the result type has assertions or type alternatives, which are checked when the program runs"))
	}
	c.fitOutputs(main, documents)
	c.guardResult(main)
}

// schemaOf returns the module's schema with another start type.
func (c *checker) schemaOf(start *retype.Term) *retype.Schema {
	schema := *c.module.Schema
	schema.Start, schema.Missing = start, map[string]*diag.Diagnostic{}
	for _, decl := range c.module.File.Imports {
		imported := c.module.Imports[decl.Name]
		maps.Copy(schema.Missing, imported.Schema.Missing)
		if own := imported.Schema; own.Start != nil && imported.Narrow(own.Start) == start {
			schema.Language, schema.Globals = own.Language, lists.Map(own.Globals, imported.Narrow)
		}
	}
	return &schema
}

// hasIdentity reports whether being valid under t takes more than fitting it.
func hasIdentity(t *retype.Term) bool {
	const roles = datatype.RoleID | datatype.RoleIDRef | datatype.RoleEntity | datatype.RoleNotation
	isAnnotated := func(leaf *retype.Term) bool {
		if leaf.Op() == retype.OpElement {
			return len(leaf.Element().Keys) > 0
		}
		return leaf.Text().Roles()&roles != 0
	}
	return (&leafSearch{test: isAnnotated}).reaches(t)
}

func hasAssertions(leaf *retype.Term) bool {
	if leaf.Op() != retype.OpElement || leaf.Element().Content().Rules == nil {
		return false
	}
	return slices.ContainsFunc(leaf.Element().Contents(), func(c *retype.Content) bool { return c.Rules.Asserts() })
}
