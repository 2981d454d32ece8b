package check

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/ir"
)

func (c *checker) method(decl *ast.Setting) {
	method := ir.Method(decl.Value)
	if !slices.Contains([]ir.Method{ir.XMLMethod, ir.TextMethod, ir.FilesMethod}, method) {
		c.report(decl.At.Errorf(codeBadOutput, `the method is "xml", "text" or "files", not %q`, decl.Value))
		return
	}
	c.program.Method = method
}

// fitMethod checks that the result of main can be written by the method. It returns the type of the documents in it.
func (c *checker) fitMethod(main *function) (documents *retype.Term) {
	documents = main.result.term
	want, shape, guard := c.types.AnyElement(), "exactly one element", "this is no document"
	switch c.program.Method {
	case ir.TextMethod:
		want, shape, guard = c.texts, "only texts", "this is not only texts"
	case ir.FilesMethod:
		want, guard = c.filesType(), "these are no files"
		shape = "`file[@path[String], X]*`, where X is one element or text"
		documents = c.documentsInFiles(documents)
	default:
	}
	if !c.types.Proves(main.result.term, want) {
		misfit := atBranch.Errorf("bad-main", "the result of `main` may not be %s", shape)
		c.prove(main.body, want, misfit)
		c.addGuard(main.body.code, ir.Guard{Type: want, Code: misfit.Code, Message: guard})
	}
	return documents
}

func (c *checker) filesType() *retype.Term {
	path := c.types.Attribute(retype.Named(ir.PathName), datatype.String())
	content := c.types.Choice(c.types.AnyElement(), c.texts)
	return c.types.Star(c.types.Element(retype.Named(ir.FileName), c.types.Seq(path, content)))
}

// documentsInFiles returns the choice of the elements that the files of a type may hold.
func (c *checker) documentsInFiles(files *retype.Term) *retype.Term {
	var roots []*retype.Term
	for _, file := range elementsOf(files) {
		roots = append(roots, elementsOf(file.Element().Content().Type)...)
	}
	return c.types.Choice(roots...)
}

func elementsOf(t *retype.Term) []*retype.Term {
	return lists.Filter(t.Leaves(), func(leaf *retype.Term) bool { return leaf.Op() == retype.OpElement })
}

// refuseMethod reports a method in an edit, whose result is always the document.
func (c *checker) refuseMethod(decls []*ast.Setting) {
	for _, decl := range decls {
		if decl.Name == "method" && ir.Method(decl.Value) != ir.XMLMethod {
			c.report(decl.At.Errorf(codeBadOutput, "an edit gives XML").WithHint("write a program for `xre transform`"))
		}
	}
}
