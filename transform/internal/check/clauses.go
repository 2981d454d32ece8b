package check

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A clauseSet is checked clauses.
type clauseSet struct {
	code    *ir.Clauses
	clauses []clause
	faulty  bool // some pattern is, so nothing is known about coverage
}

type clause struct {
	patterns []*pattern
	covers   bool // it applies wherever its patterns' shapes fit
	body     value
}

var policies = map[string]ir.Policy{"greedy": ir.Greedy, "shortest": ir.Shortest, "all": ir.All}

// clauses checks clauses against their subjects, of which only a function has several.
func (c *checker) clauses(where diag.Place, subjects []value, list []*ast.Clause, s scope) *clauseSet {
	set := &clauseSet{code: &ir.Clauses{At: where, Input: subjects[0].Term}}
	for _, n := range list {
		if hasPath(n) {
			set.faulty = true
			c.report(misplacedPath(n))
		} else if c.hasArity(set, n, len(subjects)) {
			c.clause(set, n, subjects, s)
		}
	}
	return set
}

// hasArity reports whether a clause can be tried on so many values. If not, the set is faulty.
func (c *checker) hasArity(set *clauseSet, n *ast.Clause, values int) bool {
	switch patterns := len(n.Patterns); {
	case patterns != values:
		c.report(n.At.Errorf("wrong-arity", "this clause has %d patterns for %d values", patterns, values).
			WithHint("a clause has one pattern for each parameter, separated by `;`"))
	case n.Policy == "all" && values > 1:
		c.report(n.At.Errorf("wrong-arity", "`case all` takes one pattern").
			WithHint("use `match` on one parameter"))
	default:
		return true
	}
	set.faulty = true
	return false
}

// clause adds a clause to a set. The first that matches wins, so its variables, and any subject that is a variable,
// have only the values that the earlier clauses leave: after `case a[]`, x in `case x` is no a[].
func (c *checker) clause(set *clauseSet, n *ast.Clause, subjects []value, s scope) {
	checked, code, before := clause{covers: n.Guard == nil}, &ir.Clause{}, c.faults()
	own := termsOf(subjects) // narrowed to the patterns so far
	for i, subject := range subjects {
		left := func(shape *retype.Term) *retype.Term {
			own[i] = c.types.Meet(subject.Term, shape)
			return c.leftBy(set.clauses, own, i)
		}
		options := patternOptions{policy: policies[n.Policy], origin: subject.origin, left: left}
		p := c.pattern(n.Patterns[i], subject.Term, s, options)
		own[i] = c.types.Meet(subject.Term, p.shape.Term)
		if i == 0 {
			code.Pattern = p.Pattern
		} else {
			code.Conditions = append(code.Conditions, matching{subject, p}.condition())
		}
		if v := subject.variable; v != nil && (mentions(n.Guard, v.name) || mentions(n.Body, v.name)) {
			known := left(p.shape.Term)
			s = s.knowing(v, func(t *retype.Term) *retype.Term { return c.types.Meet(t, known) })
		}
		checked = clause{patterns: append(checked.patterns, p), covers: checked.covers && p.covers()}
		s = s.with(p.variables...)
	}
	set.faulty = set.faulty || c.faults() > before
	if !set.faulty && c.covered(own, set.clauses) {
		c.reportDead(n, checked.patterns, subjects)
	} else if !set.faulty {
		c.reportStrayName(n, checked.patterns[0], subjects[0].Term)
	}
	c.addClause(set, n, checked, code, s)
}

// addClause checks the guard and the body of a clause whose patterns have been checked.
func (c *checker) addClause(set *clauseSet, n *ast.Clause, checked clause, code *ir.Clause, s scope) {
	if n.Guard != nil {
		guard := c.test(n.Guard, s)
		code.Conditions, s = append(code.Conditions, guard.conditions...), guard.then
	}
	checked.body = c.expr(n.Body, s)
	code.Body = checked.body.code
	set.clauses, set.code.List = append(set.clauses, checked), append(set.code.List, code)
}

func mentions(n *ast.Node, variable string) bool {
	return n.Has(func(n *ast.Node) bool { return n.Op == ast.Var && n.Text == variable })
}

func (set *clauseSet) bodies() []value {
	return lists.Map(set.clauses, func(c clause) value { return c.body })
}

// maxRefinements bounds how often clauses are typed for a narrower input.
// Nested `each` multiplies that; beyond it, their general types are used.
const maxRefinements = 200_000

// apply returns the type of what clauses of one pattern make of a narrower input: the union of the bodies of
// those that can still match, each typed again for what its variables then hold. For the input a[Int],
// `case a[n] => x[n]` gives x[Int], although n was checked for the content of every a.
func (c *checker) apply(set *clauseSet, input infer.Type, n narrowed) infer.Type {
	var results []infer.Type
	for i, clause := range set.clauses {
		results = append(results, c.applyClause(clause, set.clauses[:i], input, n)...)
	}
	return c.types.Either(results...)
}

// applyClause returns types for what one clause makes of the values of an input that some earlier ones leave.
func (c *checker) applyClause(cl clause, earlier []clause, input infer.Type, n narrowed) (results []infer.Type) {
	p := cl.patterns[0]
	own := row{c.types.Meet(input.Term, p.shape.Term)}
	if c.covered(own, earlier) {
		return nil
	}
	if c.refinements > maxRefinements || cl.body.refine == nil {
		return []infer.Type{cl.body.Type}
	}
	cases := []infer.Type{input}
	if len(p.variables) > 0 {
		cases[0].Term = c.leftBy(earlier, own, 0)
	}
	if len(p.variables) > 1 {
		cases = c.types.Cases(cases[0]) // so that what one variable says about another is kept
	}
	for _, input := range cases {
		c.refinements++
		if c.narrow(p, input, n) {
			results = append(results, cl.body.under(n))
		}
	}
	return results
}

func (c *checker) match(where diag.Place, subjects []value, list []*ast.Clause, s scope) value {
	if len(subjects) == 0 {
		return c.fault(where.Errorf("wrong-arity", "a function without parameters has nothing for clauses to match").
			WithHint("write `= …`"))
	}
	c.requireDistinctAttributes(subjects[0])
	set := c.clauses(where, subjects, list, s)
	c.requireCoverage(set, termsOf(subjects), "value")
	v := c.oneOf(&ir.Match{Node: ir.Node{At: where}, Value: subjects[0].code, Clauses: set.code}, set.bodies()...)
	if len(subjects) == 1 { // with several, the first pattern alone does not say which clauses are hidden
		v.refine = func(n narrowed) infer.Type { return c.apply(set, subjects[0].under(n), n) }
	}
	return v
}

// itemClauses checks clauses that must cover each item of a value.
func (c *checker) itemClauses(n *ast.Node, items value, s scope) *clauseSet {
	item := value{Type: infer.Of(c.types.ItemOf(items.Term)), origin: items.origin}
	set := c.clauses(n.At, []value{item}, n.Clauses, s)
	c.requireCoverage(set, row{item.Term}, "item")
	return set
}

func (c *checker) each(n *ast.Node, s scope) value {
	items := c.expr(n.Args[0], s)
	set := c.itemClauses(n, items, s)
	refine := func(n narrowed) infer.Type {
		input := items.under(n)
		resultOf := func(item *retype.Term) infer.Type { return c.apply(set, infer.Of(item), n) }
		return c.types.Map(input.Term, resultOf).Clashing(input.Clash)
	}
	code := &ir.Each{Node: at(n), Items: items.code, Clauses: set.code}
	return value{Type: refine(narrowed{}), code: code, refine: refine, origin: commonOrigin(set.bodies()...)}
}
