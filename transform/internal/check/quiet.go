package check

import (
	"context"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// These are for programs that no person has written, so they explain nothing.

// Proves reports whether a module is well typed.
func Proves(ctx context.Context, m *elaborate.Module, maxGoals int) bool {
	return !settings{ctx: ctx, policy: ir.Greedy, maxGoals: maxGoals}.check(m).faulty()
}

// Result returns the type that is inferred for the body of a function, or nil. It proves nothing.
func Result(ctx context.Context, m *elaborate.Module, function string, maxGoals int) *retype.Term {
	c := newChecker(ctx, m, maxGoals)
	c.policy, c.drafting = ir.Greedy, true
	if !c.checkModules(m) {
		return nil
	}
	return c.funcs[function].body.Term
}
