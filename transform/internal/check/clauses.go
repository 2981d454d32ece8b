package check

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A clauseSet is checked clauses.
type clauseSet struct {
	code    *ir.Clauses
	clauses []clause
	// uncovered has the argument types, side by side, that no clause is sure to match.
	uncovered [][]*retype.Term
	faulty    bool // some pattern is, so nothing is known about coverage
}

type clause struct {
	patterns []*pattern
	covers   bool // it applies wherever its patterns' shapes fit
	body     value
}

var policies = map[string]ir.Policy{"greedy": ir.Greedy, "shortest": ir.Shortest, "all": ir.All}

// clauses checks clauses against their subjects, of which only a function has several.
func (c *checker) clauses(where diag.Place, subjects []value, list []*ast.Clause, s scope) *clauseSet {
	input := make([]*retype.Term, len(subjects))
	for i, subject := range subjects {
		input[i] = subject.Term
	}
	set := &clauseSet{code: &ir.Clauses{At: where, Input: input[0]}, uncovered: [][]*retype.Term{input}}
	for _, n := range list {
		if len(n.Patterns) != len(subjects) {
			set.faulty = true
			c.report(n.At.Errorf("wrong-arity", "this clause has %d patterns for %d values", len(n.Patterns), len(subjects)).
				WithHint("a clause has one pattern for each parameter, separated by `;`"))
		} else {
			c.clause(set, n, subjects, s)
		}
	}
	return set
}

func (c *checker) clause(set *clauseSet, n *ast.Clause, subjects []value, s scope) {
	checked, code, before := clause{covers: n.Guard == nil}, &ir.Clause{At: n.At}, c.faults()
	if n.Policy == "all" && len(subjects) > 1 {
		c.report(n.At.Errorf("wrong-arity", "`case all` takes one pattern").WithHint("use `match` on one parameter"))
	}
	rows := set.uncovered
	for i, subject := range subjects {
		options := patternOptions{policy: policies[n.Policy], origin: subject.origin, declared: subject.Term}
		p := c.pattern(n.Patterns[i], c.column(rows, i), s, options)
		rows = slices.DeleteFunc(slices.Clone(rows), func(row []*retype.Term) bool { return !c.types.Overlaps(row[i], p.shape.Term) })
		if i == 0 {
			code.Pattern = p.Pattern
		} else {
			code.Conditions = append(code.Conditions, ir.Condition{Value: subject.code, Input: subject.Term, Pattern: &p.Pattern})
		}
		if subject.variable != nil && subject.variable.name != "" {
			input := c.column(rows, i)
			s = s.knowing(subject.variable, func(own *retype.Term) *retype.Term { return c.types.Meet(c.types.Meet(own, input), p.shape.Term) })
		}
		checked.patterns, checked.covers, s = append(checked.patterns, p), checked.covers && p.covers(), s.with(p.variables...)
	}
	if set.faulty = set.faulty || c.faults() > before; len(rows) == 0 && !set.faulty {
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
	if checked.covers {
		set.uncovered = c.subtractRow(set.uncovered, checked.patterns)
	}
}

func (c *checker) column(rows [][]*retype.Term, i int) *retype.Term {
	column := make([]*retype.Term, len(rows))
	for j, row := range rows {
		column[j] = row[i]
	}
	return c.types.Choice(column...)
}

// subtractRow returns the rows less what the patterns match: a value is left where some part of it is the first not to match.
func (c *checker) subtractRow(rows [][]*retype.Term, patterns []*pattern) (left [][]*retype.Term) {
	for _, row := range rows {
		matched := slices.Clone(row)
		for i, p := range patterns {
			rest := slices.Clone(matched)
			if rest[i] = c.types.Minus(row[i], p.shape.Term); rest[i] != retype.Never {
				left = append(left, rest)
			}
			if i == len(patterns)-1 {
				break
			}
			if matched[i] = c.types.Meet(row[i], p.shape.Term); matched[i] == retype.Never {
				break
			}
		}
	}
	return left
}

// requireCoverage reports a value that no clause matches. What names it, for the user.
func (c *checker) requireCoverage(set *clauseSet, what string) {
	if set.faulty || c.drafting || len(set.uncovered) == 0 {
		return
	}
	d := set.code.At.Errorf("uncovered", "no clause matches this %s", what).WithHint("add a clause for it")
	var shapes []*retype.Term
	for _, clause := range set.clauses {
		if clause.covers {
			shapes = append(shapes, clause.patterns[0].shape.Term)
		} else {
			d.Hint = "add a clause for it; one with a guard or an equality covers nothing"
		}
	}
	if len(set.uncovered[0]) == 1 {
		c.refute(d, c.types.Contains(set.code.Input, c.types.Choice(shapes...)))
		return
	}
	c.refuteRow(d, set.uncovered[0])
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

// apply returns the type of what the clauses make of a narrower input, and the values that they may not match.
func (c *checker) apply(set *clauseSet, input infer.Type, n narrowed) (result infer.Type, unmatched *retype.Term) {
	var results []infer.Type
	for _, clause := range set.clauses {
		p := clause.patterns[0]
		if !c.types.Overlaps(input.Term, p.shape.Term) {
			continue
		}
		if c.refinements++; c.refinements > maxRefinements {
			results = append(results, clause.body.Type)
		} else if c.narrow(p, input, n) {
			results = append(results, clause.body.under(n))
		}
		if clause.covers {
			input = infer.Of(c.types.Minus(input.Term, p.shape.Term))
		}
	}
	return c.types.Either(results...), input.Term
}

func (c *checker) match(where diag.Place, subjects []value, list []*ast.Clause, s scope) value {
	if len(subjects) == 0 {
		return c.fault(where.Errorf("wrong-arity", "a function without parameters has nothing for clauses to match").WithHint("write `= …`"))
	}
	c.requireDistinctAttributes(subjects[0])
	set := c.clauses(where, subjects, list, s)
	c.requireCoverage(set, "value")
	bodies := set.bodies()
	v := derived(&ir.Match{Node: ir.Node{At: where}, Value: subjects[0].code, Clauses: set.code}, c.types.Either, bodies...)
	v.branches, v.origin = bodies, commonOrigin(bodies...)
	v.refine = func(n narrowed) infer.Type {
		result, _ := c.apply(set, subjects[0].under(n), n)
		return result
	}
	return v
}

// itemClauses checks clauses that must cover each item of a value.
func (c *checker) itemClauses(n *ast.Node, items value, s scope) *clauseSet {
	item := value{Type: infer.Of(c.types.ItemOf(items.Term)), origin: items.origin}
	set := c.clauses(n.At, []value{item}, n.Clauses, s)
	c.requireCoverage(set, "item")
	return set
}

func (c *checker) each(n *ast.Node, s scope) value {
	items := c.expr(n.Args[0], s)
	set := c.itemClauses(n, items, s)
	refine := func(n narrowed) infer.Type {
		input := items.under(n)
		result := c.types.Map(input.Term, func(item *retype.Term) infer.Type {
			result, _ := c.apply(set, infer.Of(item), n)
			return result
		})
		result.Clash = result.Clash.Union(input.Clash)
		return result
	}
	code := &ir.Each{Node: at(n), Items: items.code, Clauses: set.code}
	return value{Type: refine(narrowed{}), code: code, refine: refine, origin: commonOrigin(set.bodies()...)}
}
