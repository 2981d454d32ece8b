package check

import (
	"context"
	"fmt"
	"sync"

	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// An assumption narrows the type of the input, so validating a document checks it too, at no cost.
// Only a document that fails is held against the wider types, to tell what it has broken.

var breaches = map[ast.Assumption]string{
	ast.NoXSIType:   "the document uses `xsi:type` here",
	ast.NoWildcards: "the document puts something in a wildcard here",
}

// assumptions returns those of all modules, and the type that main would take without them.
func (c *checker) assumptions(main *ast.Func) (all []ir.Assumption, unassumed func() *retype.Schema) {
	for _, m := range c.module.Modules {
		for _, decl := range m.File.Imports {
			for _, a := range ast.Assumptions {
				if decl.Without&a != 0 {
					breach := fmt.Sprintf("%s, but %q is imported `without %s`", breaches[a], decl.Value, a)
					alone := c.inputWith(main, decl, a)
					all = append(all, ir.Assumption{At: decl.WithoutAt, Breach: breach, Alone: alone})
				}
			}
		}
	}
	return all, c.inputWith(main, nil, 0)
}

// inputWith returns the type that main would take if one import had one assumption, and the others none.
func (c *checker) inputWith(main *ast.Func, only *ast.Import, a ast.Assumption) func() *retype.Schema {
	module := c.module
	return sync.OnceValue(func() *retype.Schema {
		m := module.Assuming(func(decl *ast.Import) ast.Assumption {
			if decl == only {
				return a
			}
			return 0
		})
		other := newChecker(context.Background(), m, 0)
		other.unit = &unit{module: m}
		return other.schemaOf(other.signature(main, scope{frame: &frame{}}).params[0].term)
	})
}
