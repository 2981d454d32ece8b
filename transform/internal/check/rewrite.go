package check

import (
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// A rewrite is one whose clauses are being checked.
//
// The type of `descend` depends on those clauses. So they are first drafted
// with Any for it, the draft is solved, and they are checked with that solution.
type rewrite struct {
	code  *ir.Rewrite
	draft *infer.Rewriting // nil in the draft itself
}

func (c *checker) rewriteExpr(n *ast.Node, s scope) value {
	subject := c.expr(n.Args[0], s)
	elements := infer.Of(c.types.Choice(subject.Term.Reachable(true)...))
	code := &ir.Rewrite{Node: at(n), Value: subject.code, First: s.frame.size}
	check := func(draft *infer.Rewriting) *clauseSet {
		s.rewrite, s.frame.size = &rewrite{code, draft}, code.First
		return c.clauses(n.At, []value{{Type: elements, origin: origin{s.rewrite, true}}}, n.Clauses, s)
	}
	var draft *infer.Rewriting
	if n.Has(func(n *ast.Node) bool { return n.Op == ast.Call && n.Text == "descend" }) {
		wasDrafting := c.drafting
		c.drafting = true
		draft = c.rewriting(check(nil), narrowed{})
		c.drafting = wasDrafting
	}
	set := check(draft)
	code.Clauses = set.code
	for _, body := range set.bodies() {
		c.requireDistinctAttributes(body)
	}

	solution := c.rewriting(set, narrowed{})
	v := value{code: code, Type: solution.Apply(subject.Term).Clashing(subject.Clash)}
	for _, clash := range solution.Clashes {
		c.report(c.duplicateAttribute(n.At, "`"+c.spell(clash.Element)+"`", clash.Attributes))
	}
	v.refine = func(n narrowed) infer.Type {
		input := subject.under(n)
		if c.refinements > maxRefinements {
			return v.Type
		}
		return c.rewriting(set, n).Apply(input.Term).Clashing(input.Clash)
	}
	return v
}

// rewriting returns the system of equations whose step is a set of clauses.
func (c *checker) rewriting(set *clauseSet, n narrowed) *infer.Rewriting {
	return c.types.Rewrite(func(element *retype.Term) (infer.Type, *retype.Term) {
		return c.apply(set, infer.Of(element), n), c.leftBy(set.clauses, row{element}, 0)
	})
}

func (c *checker) descend(n *ast.Node, parts value, s scope) value {
	r := s.rewrite
	switch {
	case r == nil:
		return c.fault(n.At.Errorf("misplaced-descend", "`descend` belongs directly in a clause of `rewrite`"))
	case parts.Term.HasElements() && (parts.rewrite != r || parts.whole):
		const message = "`descend` takes only parts of the matched element, so that rewriting ends"
		return c.fault(n.Args[0].At.Errorf("misplaced-descend", message).
			WithHint("bind them inside the pattern, as in `case a[body] => b[descend(body)]`"))
	}
	return derived(&ir.Descend{Node: at(n), Value: parts.code, Rewrite: r.code}, func(t ...infer.Type) infer.Type {
		bound := t[0]
		if r.draft != nil {
			bound = r.draft.Apply(bound.Term).Clashing(bound.Clash)
		} else if bound.Term.HasElements() {
			bound = infer.Of(c.types.Seq(c.types.AttributesOf(bound.Term), c.types.Any()))
		}
		return c.types.Descend(t[0].Term, bound)
	}, parts)
}
