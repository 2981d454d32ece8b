package check

import (
	"sync"

	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// fitsOnceWritten reports whether a function gives the document, and that is valid if
// its blank texts are read as layout.
//
// In mixed content white space is a text. A program that has stopped at all other text
// there may keep it, since a reader of p[b[]*] skips it. A caller would not: its
// patterns for that type expect no text. So nothing may call the function.
func (c *checker) fitsOnceWritten(f *function) bool {
	if c.drafting || c.schemaless || f.decl.Name != "main" || c.module != c.top || callsMain(c.module.File) {
		return false
	}
	hasBlank := (&leafSearch{test: isBlank}).reaches(f.body.Term)
	return hasBlank && c.types.ProvesWritten(f.body.Term, f.result.term)
}

func isBlank(leaf *retype.Term) bool {
	isSpace := leaf.Op() == retype.OpText && !leaf.Text().AcceptsAll() && leaf.Text().Accepts([]byte(" "), nil)
	return isSpace && !leaf.Text().Accepts([]byte("a"), nil) && datatype.Subset(leaf.Text(), blank())
}

var blank = sync.OnceValue(func() *datatype.Type {
	t, _ := datatype.Pattern(`\s*`) // it is well formed
	return t
})

func callsMain(file *ast.File) (calls bool) {
	file.Walk(func(n *ast.Node) bool {
		calls = calls || n.Text == "main" && (n.Op == ast.Call || n.Op == ast.Var)
		return !calls
	})
	return calls
}
