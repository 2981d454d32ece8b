package check

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/xmlbridge"
)

// An `output` declaration adds to a result after it has been proved, so it has obligations of its own.

const codeBadOutput diag.Code = "bad-output"

func (c *checker) outputs(decls []*ast.Setting) {
	c.program.Method = ir.XMLMethod
	for i, decl := range decls {
		switch {
		case slices.ContainsFunc(decls[:i], func(earlier *ast.Setting) bool { return earlier.Name == decl.Name }):
			c.report(decl.At.Errorf("duplicate-declaration", "`output %s` is declared twice", decl.Name))
		case decl.Name == "method":
			c.method(decl)
		case decl.Name == "doctype":
			c.program.Doctype = &decl.Value
		case decl.Name == "schemaLocation":
			c.program.SchemaLocation = &decl.Value
		default:
			const message = "an output has a `method`, a `doctype` or a `schemaLocation`, but no `%s`"
			d := decl.At.Errorf("unknown-output", message, decl.Name)
			c.report(elaborate.Suggest(d, decl.Name, slices.Values([]string{"method", "doctype", "schemaLocation"})))
		}
	}
}

// fitOutputs checks the `output` declarations against the type of the documents that main gives.
func (c *checker) fitOutputs(main *function, documents *retype.Term) {
	for _, decl := range c.module.File.Outputs {
		switch {
		case decl.Value == "" || decl.Name == "method":
		case c.program.Method == ir.TextMethod:
			c.report(decl.At.Errorf(codeBadOutput, "a text has no `%s`", decl.Name))
		case decl.Name == "doctype":
			c.fitDoctype(decl, documents)
		case decl.Name == "schemaLocation":
			c.fitSchemaLocation(decl, main, documents)
		}
	}
}

func (c *checker) fitDoctype(decl *ast.Setting, result *retype.Term) {
	doctype, err := ir.ReadDoctype(xmlbridge.NewScanner(xmlbridge.Options{}), "", decl.Value)
	if err != nil {
		c.report(decl.At.Errorf(codeBadOutput, "the DOCTYPE is not well-formed: %s", diag.From(err)[0].Message).
			WithHint(`give a file, or both identifiers, as in "PUBLIC \"-//A//DTD B//EN\" \"doc.dtd\""`))
		return
	}
	// VC: Root Element Type, where the result has to be valid under a DTD.
	dtd, root := c.program.OutputDTD, doctype.Root
	if dtd == nil || root == ir.AnyRoot {
		return
	}
	i := slices.IndexFunc(dtd.DTD.Elements, func(e *xmlbridge.ElementDecl) bool { return e.Name == root })
	if i < 0 || !c.types.Overlaps(result, c.types.Element(dtd.Globals[i].Names(), c.types.Any())) {
		c.report(decl.At.Errorf(codeBadOutput, "the DOCTYPE names the root <%s>, which the result cannot have", root))
	}
}

func (c *checker) fitSchemaLocation(decl *ast.Setting, main *function, documents *retype.Term) {
	words := len(strings.Fields(decl.Value))
	if words > 1 && words%2 != 0 {
		c.report(decl.At.Errorf(codeBadOutput, "a schema location is one file, or pairs of a namespace and a file"))
		return
	}
	roots := documents.First()
	allowing := lists.Filter(roots, func(root *retype.Term) bool {
		return root.Op() != retype.OpElement || c.allowsLocation(root, decl.Value)
	})
	if len(allowing) == len(roots) || c.faulty() {
		return
	}
	noRoom := decl.At.Errorf(codeBadOutput, "the result type does not allow this schema location on its root").
		WithNote(main.result.at.Position(), "the type is declared here").
		WithHint("remove the declaration, or let the root have the xsi: attribute, as `@<xsi:*>[String]*` does")
	if c.program.Method == ir.FilesMethod {
		c.report(noRoom)
		return
	}
	c.prove(main.body, c.types.Choice(allowing...), noRoom)
}

// allowsLocation reports whether some value of an element type has the attribute for a schema location.
func (c *checker) allowsLocation(root *retype.Term, location string) bool {
	example, _ := root.Names().Example(0)
	name, text := ir.LocationFor(location, example.Space)
	fits := func(a *retype.Term) bool { return a.Names().Contains(name) && a.Text().Accepts([]byte(text), nil) }
	allows := func(content *retype.Content) bool { return c.types.DeriveAttribute(content.Type, fits) != retype.Never }
	element := root.Element()
	return text == "" || allows(element.Content()) || slices.ContainsFunc(element.Contents(), allows)
}

// dtdOf returns the imported DTD that declares every root of a type, or nil.
func (c *checker) dtdOf(t *retype.Term) *retype.Schema {
	roots := t.First()
	for _, m := range c.module.Modules {
		for _, decl := range m.File.Imports {
			schema := m.Imports[decl.Name].Schema
			if schema.DTD != nil && len(roots) > 0 && declaresAll(schema, roots) {
				return schema
			}
		}
	}
	return nil
}

func declaresAll(dtd *retype.Schema, roots []*retype.Term) bool {
	places := lists.Map(dtd.Globals, func(global *retype.Term) diag.Place { return global.Element().Place })
	return lists.All(roots, func(root *retype.Term) bool {
		return root.Op() == retype.OpElement && slices.Contains(places, root.Element().Place)
	})
}
