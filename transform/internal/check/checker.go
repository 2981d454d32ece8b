// Package check type-checks programs, and elaborates them into the form that is run.
//
// Each expression is checked once, against the types that its variables can
// have at all. That reports the errors and builds the code. It also yields a
// function that computes the expression's type again from narrower types of its
// variables. `each` and `rewrite` call that for every item type of their input,
// which is how their results keep its shape.
//
// Whatever must hold of a value becomes an obligation: a containment, whose counterexample goes into the
// error (obligations.go). The types themselves are computed by package infer.
package check

import (
	"cmp"
	"context"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// Program checks a module and all that it imports, for the policy of the
// patterns that name none. The program is nil if there is an error.
func Program(ctx context.Context, m *elaborate.Module, policy ir.Policy, maxGoals int) (*ir.Program, diag.List) {
	s := settings{ctx: ctx, policy: policy, maxGoals: maxGoals}
	c := s.check(m)
	c.listMismatches()
	c.unit = cmp.Or(c.units[m], &unit{module: m}) // the check may have ended in an import
	c.suggestAssumptions(s)
	return c.result()
}

// settings say how a program is checked.
type settings struct {
	ctx      context.Context
	policy   ir.Policy
	maxGoals int
	unproved bool // it is to run even if its proof fails
}

// check first tries types that hold under every policy. They do for most programs, and are cheaper to compare.
func (s settings) check(m *elaborate.Module) *checker {
	c := s.checkUnder(m, ir.Inherited, nil)
	if c.errors+c.waived > 0 && c.policyMatters && len(m.Diagnostics) == 0 {
		c = s.checkUnder(m, s.policy, c.types)
	}
	c.program.Policy = s.policy
	return c
}

// checkUnder checks a module for one policy. It goes on from what an earlier check has learnt, unless that is nil.
func (s settings) checkUnder(m *elaborate.Module, policy ir.Policy, learnt *infer.Algebra) *checker {
	c := newChecker(s.ctx, m, s.maxGoals)
	c.types = cmp.Or(learnt, c.types)
	c.policy, c.program.Unproved = policy, s.unproved
	if c.checkModules(m) {
		c.entryPoint()
	}
	return c
}

type checker struct {
	*unit                   // the module being checked
	top   *elaborate.Module // that imports the others
	units map[*elaborate.Module]*unit
	types *infer.Algebra

	policy        ir.Policy // that inference assumes where a pattern names none
	policyMatters bool      // some such pattern may match a value in several ways

	program     *ir.Program
	diagnostics diag.List
	errors      int // how many of them are not warnings
	waived      int // how many would be errors, if the program had to be proved
	misfits     map[*diag.Diagnostic]misfit
	rare        map[*diag.Diagnostic]ast.Assumption // mismatches that an assumption would rule out
	// drafting is set during a first pass that only gathers types, and so proves nothing.
	drafting bool
	// schemaless is set for an edit or a query, of which nothing is proved.
	schemaless bool
	generics
	mentions          map[diag.Place]*variable // nil unless an editor has asked
	work, refinements int

	builtins         memo.Map[string, *function]    // that have been arguments
	signatures       memo.Map[string, *retype.Term] // of built-ins, by their source
	tolerant         func(*retype.Term) *retype.Term
	xsiSearch        leafSearch
	hasXSI           memo.Map[*retype.Term, bool]
	truth, anyTruth  *retype.Term
	anyNumber, texts *retype.Term
}

// A unit is a module with what it declares.
type unit struct {
	module *elaborate.Module
	funcs  map[string]*function
	params map[string]*variable
}

func newChecker(ctx context.Context, m *elaborate.Module, maxGoals int) *checker {
	store := m.Schema.Store
	c := &checker{
		top:       m,
		units:     map[*elaborate.Module]*unit{},
		misfits:   map[*diag.Diagnostic]misfit{},
		rare:      map[*diag.Diagnostic]ast.Assumption{},
		xsiSearch: leafSearch{test: isXSI, variants: true, barren: map[*retype.Term]bool{}},
		types:     infer.New(ctx, store, maxGoals),
		program:   &ir.Program{Store: store},
		truth:     store.Choice(store.Text(datatype.Literal("true")), store.Text(datatype.Literal("false"))),
		anyTruth:  store.Text(datatype.Builtin("boolean").Named("Bool")),
		anyNumber: store.Text(datatype.Builtin("decimal").Named("Decimal")),
		texts:     store.Star(store.Text(datatype.String())),
	}
	c.tolerant = store.Substitution(c.tolerateXSI)
	return c
}

// checkModules checks each module after those it imports, and reports whether all are well typed.
func (c *checker) checkModules(main *elaborate.Module) bool {
	for _, m := range main.Modules {
		c.unit = &unit{module: m, funcs: map[string]*function{}, params: map[string]*variable{}}
		c.units[m] = c.unit
		before := c.faults()
		c.declare()
		if c.faults() > before || m.Diagnostics.Err() != nil {
			return false // every use of a faulty signature would be one more error
		}
		c.define()
	}
	return !c.faulty()
}

func (c *checker) report(d *diag.Diagnostic) {
	if c.drafting || c.schemaless && slices.Contains(obligations, d.Code) {
		return
	}
	if slices.Contains(obligations, d.Code) {
		c.waive(d)
	}
	c.diagnostics = append(c.diagnostics, c.withCalls(d))
	if d.Outcome != diag.Holds {
		c.errors++
	}
}

// faults grows with each error, whether it was found here or in lowering a type.
func (c *checker) faults() int  { return c.errors + len(c.module.Diagnostics) }
func (c *checker) faulty() bool { return c.faults() > 0 }

// fault reports an error, and returns a value that causes no other.
func (c *checker) fault(d *diag.Diagnostic) value {
	c.report(d)
	return noValue
}

func (c *checker) result() (*ir.Program, diag.List) {
	all := slices.Concat(c.module.Diagnostics, c.diagnostics)
	order := func(a, b *diag.Diagnostic) int {
		p, q := a.Location, b.Location
		return cmp.Or(cmp.Compare(p.File, q.File), p.Line-q.Line, p.Column-q.Column, cmp.Compare(a.Message, b.Message))
	}
	slices.SortStableFunc(all, order)
	// A generic function is checked for each call, and may have the same fault in each.
	all = slices.CompactFunc(all, func(a, b *diag.Diagnostic) bool { return order(a, b) == 0 })
	if all.Err() != nil {
		return nil, all
	}
	return c.program, all
}

func at(n *ast.Node) ir.Node { return ir.Node{At: n.At} }
