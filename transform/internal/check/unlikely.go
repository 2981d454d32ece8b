package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
)

// suggestAssumptions gives the errors that only unlikely documents cause the import that would rule those out.
// To learn which they are, it checks the program again as if that had been written.
func (c *checker) suggestAssumptions(s settings) {
	failed := sitesOf(c.diagnostics)
	imports := c.inputImports()
	if len(failed) == 0 || len(imports) == 0 || len(c.module.Diagnostics) > 0 {
		return
	}
	mendedBy := func(a ast.Assumption) []site {
		m := c.module.Assuming(func(decl *ast.Import) ast.Assumption {
			if slices.Contains(imports, decl) {
				return decl.Without | a
			}
			return decl.Without
		})
		left := sitesOf(s.checkUnder(m, c.policy, c.types).diagnostics)
		if len(m.Diagnostics) > 0 || len(except(left, failed)) > 0 {
			return nil // it does harm, as when the result has a type from the same import
		}
		return except(failed, left)
	}
	mended, needed := mendedBy(ast.NoXSIType|ast.NoWildcards), ast.Assumption(0)
	if len(mended) > 0 {
		needed = ast.NoXSIType | ast.NoWildcards
		i := slices.IndexFunc(ast.Assumptions, func(a ast.Assumption) bool { return len(mendedBy(a)) == len(mended) })
		if i >= 0 {
			needed = ast.Assumptions[i]
		}
	}
	isRare := func(d *diag.Diagnostic) bool {
		lacks := func(decl *ast.Import) bool { return c.rare[d]&^decl.Without != 0 }
		return slices.Contains(mended, siteOf(d)) || slices.ContainsFunc(imports, lacks)
	}
	for _, d := range c.diagnostics {
		if isRare(d) && !slices.Contains(mended, siteOf(d)) {
			needed |= c.rare[d]
		}
	}
	c.foldRare(isRare, assumptionHint(imports, needed))
}

// foldRare keeps one of the rare errors at each site, and gives it a hint.
func (c *checker) foldRare(isRare func(*diag.Diagnostic) bool, hint string) {
	alike := map[site]int{}
	c.diagnostics = slices.DeleteFunc(c.diagnostics, func(d *diag.Diagnostic) bool {
		if isRare(d) {
			alike[siteOf(d)]++
		}
		return isRare(d) && alike[siteOf(d)] > 1
	})
	for _, d := range lists.Filter(c.diagnostics, isRare) {
		d.Hint = hint
		if more := alike[siteOf(d)] - 1; more > 0 {
			d.Message += fmt.Sprintf(" (and %d more for such documents)", more)
		}
	}
}

var unlikely = map[ast.Assumption]string{
	ast.NoXSIType:                   "use `xsi:type`",
	ast.NoWildcards:                 "put something in a wildcard",
	ast.NoXSIType | ast.NoWildcards: "use `xsi:type` or put something in a wildcard",
}

func assumptionHint(imports []*ast.Import, needed ast.Assumption) string {
	lines := lists.Map(imports, func(decl *ast.Import) string {
		return fmt.Sprintf("`import %s as %s without %s`", phrase.Literal(decl.Value), decl.Name, decl.Without|needed)
	})
	const hint = "only documents that %s go wrong; if yours do not, write %s"
	return fmt.Sprintf(hint, unlikely[needed], strings.Join(lines, " and "))
}

// A site is one obligation, however many errors it has.
type site struct {
	diag.Position
	code diag.Code
}

func siteOf(d *diag.Diagnostic) site { return site{d.Location.Position, d.Code} }

func sitesOf(all diag.List) []site {
	errors := lists.Filter(all, func(d *diag.Diagnostic) bool { return d.Outcome != diag.Holds })
	return lists.Distinct(lists.Map(errors, siteOf))
}

func except(sites, others []site) []site {
	return lists.Filter(sites, func(s site) bool { return !slices.Contains(others, s) })
}

// inputImports returns the imports that the input has its type from, and that could assume more than they do.
// Without a main function, the input is the arguments of all the others.
func (c *checker) inputImports() []*ast.Import {
	file := c.module.File
	funcs := lists.Filter(file.Funcs, func(f *ast.Func) bool { return f.Name == "main" })
	if len(funcs) == 0 {
		funcs = file.Funcs
	}
	mentioned := map[string]bool{} // aliases and types, which differ in their first letter
	var visit func(*ast.Node) bool
	visit = func(n *ast.Node) bool {
		name := cmp.Or(n.Import, n.Text)
		if isName := n.Op == ast.Var || n.Op == ast.Named || n.Op == ast.Global; isName && !mentioned[name] {
			mentioned[name] = true
			if i := slices.IndexFunc(file.Types, func(t *ast.Type) bool { return t.Name == name }); i >= 0 {
				file.Types[i].Body.Walk(visit)
			}
		}
		return true
	}
	for _, param := range lists.FlatMap(funcs, func(f *ast.Func) []*ast.Node { return f.Params }) {
		param.Walk(visit)
	}
	return lists.Filter(file.Imports, func(decl *ast.Import) bool {
		return mentioned[decl.Name] && possibleAssumptions(c.module.Imports[decl.Name].Schema)&^decl.Without != 0
	})
}

// possibleAssumptions returns those that may make a difference to a schema.
func possibleAssumptions(s *retype.Schema) ast.Assumption {
	isWild := func(leaf *retype.Term) bool { return !leaf.Names().IsFinite() }
	switch {
	case s.Language == retype.XSD:
		return ast.NoXSIType | ast.NoWildcards
	case s.Start == nil || (&leafSearch{test: isWild}).reaches(s.Start):
		return ast.NoWildcards
	}
	return 0
}
