package check

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// What earlier clauses leave is worked out for each clause on its own, and only
// if its variables ask. A running difference would grow with every clause.

// A row is the types of several arguments, side by side.
type row []*retype.Term

func termsOf(values []value) row {
	return lists.Map(values, func(v value) *retype.Term { return v.Term })
}

// leftBy returns a type for the ith argument in the values of r that some clauses may not match.
func (c *checker) leftBy(clauses []clause, r row, i int) *retype.Term {
	return c.types.Choice(lists.Map(c.unmatched(r, clauses), func(r row) *retype.Term { return r[i] })...)
}

// taken returns what some clauses of one pattern are sure to match, as far as that concerns t.
func (c *checker) taken(t *retype.Term, clauses []clause) *retype.Term {
	shapeOf := func(cl clause) *retype.Term { return cl.patterns[0].shape.Term }
	sure := lists.Filter(clauses, func(cl clause) bool { return cl.covers && !c.types.Disjoint(t, shapeOf(cl)) })
	return c.types.Choice(lists.Map(sure, shapeOf)...)
}

// covered reports whether the clauses are known to match all values of a row.
func (c *checker) covered(r row, clauses []clause) bool {
	if len(r) == 1 {
		return r[0] == retype.Never || c.types.Proves(r[0], c.taken(r[0], clauses))
	}
	return len(c.unmatched(r, clauses)) == 0
}

// unmatched returns rows for the values of r that the clauses may not match.
func (c *checker) unmatched(r row, clauses []clause) []row {
	switch {
	case slices.Contains(r, retype.Never):
		return nil
	case len(r) == 1:
		return []row{{c.types.Minus(r[0], c.taken(r[0], clauses))}}
	}
	rows := []row{r}
	for _, clause := range clauses {
		if clause.covers {
			rows = lists.FlatMap(rows, func(r row) []row { return c.subtractRow(r, clause.patterns) })
		}
	}
	return rows
}

// subtractRow returns a row less what the patterns match. A value is left where some part of it is the first
// not to match: (A × B) \ (P × Q) = ((A \ P) × B) ∪ ((A ∩ P) × (B \ Q)).
func (c *checker) subtractRow(r row, patterns []*pattern) (left []row) {
	matched := slices.Clone(r)
	for i, p := range patterns {
		rest := slices.Clone(matched)
		matched[i] = c.types.Meet(r[i], p.shape.Term)
		if matched[i] == retype.Never {
			return []row{r}
		}
		rest[i] = c.types.Minus(r[i], p.shape.Term)
		if rest[i] != retype.Never {
			left = append(left, rest)
		}
	}
	return left
}

// requireCoverage reports a value that no clause matches. What names it, for the user.
func (c *checker) requireCoverage(set *clauseSet, input row, what string) {
	if set.faulty || c.drafting {
		return
	}
	d := set.code.At.Errorf("uncovered", "no clause matches this %s", what)
	if len(input) > 1 {
		if left := c.unmatched(input, set.clauses); len(left) > 0 {
			c.refuteRow(d.WithHint("%s", coverageHint(set, nil)), left[0])
		}
		return
	}
	r := c.types.Contains(input[0], c.taken(input[0], set.clauses))
	if r.Answer == subtype.No {
		d.Hint = coverageHint(set, c.uncoveredElements(set, input[0]))
	}
	c.refute(d, r)
}

// uncoveredElements returns a pattern for each element in a choice that the clauses may leave.
func (c *checker) uncoveredElements(set *clauseSet, input *retype.Term) (patterns []string) {
	for _, e := range input.Alternatives() {
		_, isSingle := e.Names().Single()
		if isSingle && e.Op() == retype.OpElement && !c.covered(row{e}, set.clauses) {
			patterns = append(patterns, "`"+c.spell(e.Names())+"[_]`")
		}
	}
	return lists.Distinct(patterns)
}

func coverageHint(set *clauseSet, missing []string) string {
	patterns := lists.FlatMap(set.clauses, func(cl clause) []*pattern { return cl.patterns })
	if hint := shadowingHint(patterns); hint != "" {
		return hint
	}
	hint := "add a clause for it"
	if len(missing) > 1 {
		hint = "add clauses for " + phrase.And(missing...)
	}
	if slices.ContainsFunc(set.clauses, func(clause clause) bool { return !clause.covers }) {
		hint += "; one with a guard or an equality covers nothing"
	}
	return hint
}
