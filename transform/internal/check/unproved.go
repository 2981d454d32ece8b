package check

import (
	"context"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// Unproved is [Program] for one that is to run whether or not it is proved, and on input that may be invalid.
// What could not be proved is a warning.
//
// The types still say what the program means, such as whether `<` compares numbers. But nothing that they say
// can be relied on, so each operation that needs a value of some type gets a guard, proved or not.
func Unproved(ctx context.Context, m *elaborate.Module, policy ir.Policy, maxGoals int) (*ir.Program, diag.List) {
	return settings{ctx: ctx, policy: policy, maxGoals: maxGoals, unproved: true}.check(m).result()
}

// obligations are the codes of what may go wrong for some values, where no containment was refuted to show it.
var obligations = []diag.Code{"duplicate-attribute", "equation-may-fail", "type-mismatch", "uncovered", "unread-part"}

// waive makes a warning of a failed proof, if the program need not be proved.
func (c *checker) waive(d *diag.Diagnostic) {
	if c.program.Unproved && !c.drafting && d.Outcome != diag.Holds {
		d.Outcome = diag.Holds
		c.waived++
	}
}

// guard has an unproved program test the children of a value, which an operation needs to be of a type.
func (c *checker) guard(v value, want *retype.Term, code diag.Code) {
	if want != c.types.Any() {
		c.addGuard(v.code, ir.Guard{Type: want, ChildrenOnly: true, Code: code, Message: "this value cannot be used"})
	}
}

func (c *checker) guardNumbers(want *retype.Term, values ...value) {
	for _, v := range values {
		c.guard(v, want, "not-a-number")
	}
}

// asNumbers returns the order for two values whose types say that they are numbers.
func (c *checker) asNumbers(left, right value) ir.Order {
	c.guardNumbers(c.anyNumber, left, right)
	return ir.AsNumbers
}

// guardResult finds a fault while it is still known where in the input it lies. The result is read back as well.
func (c *checker) guardResult(main *function) {
	isValid := ir.Guard{Type: main.result.term, Code: "type-mismatch", Message: "the result is not valid"}
	c.addGuard(main.body.code, isValid)
}

func (c *checker) addGuard(e ir.Expr, g ir.Guard) {
	if !c.program.Unproved || c.drafting {
		return
	}
	if c.program.Guards == nil {
		c.program.Guards = map[ir.Expr][]ir.Guard{}
	}
	c.program.Guards[e] = append(c.program.Guards[e], g)
}
