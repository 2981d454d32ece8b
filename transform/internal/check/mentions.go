package check

import (
	"cmp"
	"context"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// A Variable is what the checker knows of one at some place in a program.
type Variable struct {
	Name  string
	Type  *retype.Term
	Bound diag.Place
}

// Variables returns those of a module, by each place where one is bound or used. The module may have errors.
func Variables(ctx context.Context, m *elaborate.Module, maxGoals int) map[diag.Place]Variable {
	c := newChecker(ctx, m, maxGoals)
	c.policy, c.drafting, c.mentions = ir.Greedy, true, map[diag.Place]*variable{}
	c.checkModules(m)
	all := map[diag.Place]Variable{}
	for at, v := range c.mentions {
		first := v
		for first.wider != nil {
			first = first.wider
		}
		all[at] = Variable{v.name, v.Term, first.at}
	}
	return all
}

// mention notes a use. In a generic function the first call speaks for all.
func (c *checker) mention(v *variable, n *ast.Node) {
	if c.mentions != nil && n.Op == ast.Var && v.name == n.Text {
		c.mentions[n.At] = cmp.Or(c.mentions[n.At], v)
	}
}

func (c *checker) declared(v *variable, at diag.Place) {
	v.at = cmp.Or(v.at, at)
	c.mention(v, &ast.Node{Op: ast.Var, At: at, Text: v.name})
}

func (c *checker) declaredIn(pattern *ast.Node, variables []*variable) {
	if c.mentions == nil {
		return
	}
	pattern.Walk(func(n *ast.Node) bool {
		for _, v := range variables {
			if (n.Op == ast.Var || n.Op == ast.Bind) && n.Text == v.name {
				c.declared(v, n.At)
			}
		}
		return true
	})
}
