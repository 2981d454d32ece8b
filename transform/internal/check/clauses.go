package check

import (
	"github.com/xre/xre/diag"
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
		switch {
		case len(n.Patterns) != len(subjects):
			set.faulty = true
			c.report(n.At.Errorf("wrong-arity", "this clause has %d patterns for %d values", len(n.Patterns), len(subjects)).
				WithHint("a clause has one pattern for each parameter, separated by `;`"))
		case n.Policy == "all" && len(subjects) > 1:
			set.faulty = true
			c.report(n.At.Errorf("wrong-arity", "`case all` takes one pattern").WithHint("use `match` on one parameter"))
		default:
			c.clause(set, n, subjects, s)
		}
	}
	return set
}

func (c *checker) clause(set *clauseSet, n *ast.Clause, subjects []value, s scope) {
	checked, code, before := clause{covers: n.Guard == nil}, &ir.Clause{At: n.At}, c.faults()
	own := termsOf(subjects)
	for i, subject := range subjects {
		share := func(shape *retype.Term) *retype.Term {
			own[i] = c.types.Meet(subject.Term, shape)
			return c.column(c.unmatched(own, set.clauses), i)
		}
		p := c.pattern(n.Patterns[i], subject.Term, s, patternOptions{policy: policies[n.Policy], origin: subject.origin, share: share})
		if own[i] = c.types.Meet(subject.Term, p.shape.Term); i == 0 {
			code.Pattern = p.Pattern
		} else {
			code.Conditions = append(code.Conditions, ir.Condition{Value: subject.code, Input: subject.Term, Pattern: &p.Pattern})
		}
		if v := subject.variable; v != nil && (mentions(n.Guard, v.name) || mentions(n.Body, v.name)) {
			left := share(p.shape.Term)
			s = s.knowing(v, func(t *retype.Term) *retype.Term { return c.types.Meet(t, left) })
		}
		checked.patterns, checked.covers, s = append(checked.patterns, p), checked.covers && p.covers(), s.with(p.variables...)
	}
	if set.faulty = set.faulty || c.faults() > before; !set.faulty && c.covered(own, set.clauses) {
		c.reportDead(n, checked.patterns, subjects)
	} else if !set.faulty {
		c.reportStrayName(n, checked.patterns[0], subjects[0].Term)
	}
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
	bodies := make([]value, len(set.clauses))
	for i, clause := range set.clauses {
		bodies[i] = clause.body
	}
	return bodies
}

// maxRefinements bounds how often clauses are typed for a narrower input.
// Nested `each` multiplies that; beyond it, their general types are used.
const maxRefinements = 200_000

// apply returns the type of what the clauses make of a narrower input.
func (c *checker) apply(set *clauseSet, input infer.Type, n narrowed) infer.Type {
	var results []infer.Type
	for i, clause := range set.clauses {
		p, earlier := clause.patterns[0], set.clauses[:i]
		own := row{c.types.Meet(input.Term, p.shape.Term)}
		if c.covered(own, earlier) {
			continue
		}
		if c.refinements > maxRefinements || clause.body.refine == nil {
			results = append(results, clause.body.Type)
			continue
		}
		left := input
		if len(p.variables) > 0 {
			left.Term = c.column(c.unmatched(own, earlier), 0)
		}
		cases := []infer.Type{left}
		if len(p.variables) > 1 {
			cases = c.types.Cases(left) // so that what one variable says about another is kept
		}
		for _, input := range cases {
			if c.refinements++; c.narrow(p, input, n) {
				results = append(results, clause.body.under(n))
			}
		}
	}
	return c.types.Either(results...)
}

func (c *checker) match(where diag.Place, subjects []value, list []*ast.Clause, s scope) value {
	if len(subjects) == 0 {
		return c.fault(where.Errorf("wrong-arity", "a function without parameters has nothing for clauses to match").WithHint("write `= …`"))
	}
	c.requireDistinctAttributes(subjects[0])
	set := c.clauses(where, subjects, list, s)
	c.requireCoverage(set, termsOf(subjects), "value")
	bodies := set.bodies()
	v := derived(&ir.Match{Node: ir.Node{At: where}, Value: subjects[0].code, Clauses: set.code}, c.types.Either, bodies...)
	v.branches, v.origin = bodies, commonOrigin(bodies...)
	v.refine = func(n narrowed) infer.Type { return c.apply(set, subjects[0].under(n), n) }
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
		result := c.types.Map(input.Term, func(item *retype.Term) infer.Type { return c.apply(set, infer.Of(item), n) })
		return keepingClash(result, input)
	}
	code := &ir.Each{Node: at(n), Items: items.code, Clauses: set.code}
	return value{Type: refine(narrowed{}), code: code, refine: refine, origin: commonOrigin(set.bodies()...)}
}
