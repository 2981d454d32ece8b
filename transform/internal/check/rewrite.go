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
	code.Clauses, code.End = set.code, s.frame.size
	for _, body := range set.bodies() {
		c.requireDistinctAttributes(body)
	}

	solution := c.rewriting(set, narrowed{})
	v := value{code: code, Type: keepingClash(solution.Apply(subject.Term), subject.Type)}
	for _, clash := range solution.Clashes {
		c.report(c.duplicateAttribute(n.At, "`"+c.spell(clash.Element)+"`", clash.Attributes))
	}
	v.refine = func(n narrowed) infer.Type {
		input := subject.under(n)
		if c.refinements > maxRefinements {
			return v.Type
		}
		return keepingClash(c.rewriting(set, n).Apply(input.Term), input)
	}
	return v
}

func keepingClash(result, input infer.Type) infer.Type {
	result.Clash = result.Clash.Union(input.Clash)
	return result
}

func (c *checker) rewriting(set *clauseSet, n narrowed) *infer.Rewriting {
	return c.types.Rewrite(func(element *retype.Term) (infer.Type, *retype.Term) {
		return c.apply(set, infer.Of(element), n), c.column(c.unmatched(row{element}, set.clauses), 0)
	})
}

func (c *checker) descend(n *ast.Node, parts value, s scope) value {
	r := s.rewrite
	switch {
	case r == nil:
		return c.fault(n.At.Errorf("misplaced-descend", "`descend` belongs directly in a clause of `rewrite`"))
	case parts.Term.HasElements() && (parts.rewrite != r || parts.whole):
		return c.fault(n.Args[0].At.Errorf("misplaced-descend", "`descend` takes only parts of the matched element, so that rewriting ends").
			WithHint("bind them inside the pattern, as in `case a[body] => b[descend(body)]`"))
	}
	return derived(&ir.Descend{Node: at(n), Value: parts.code, Rewrite: r.code}, func(t ...infer.Type) infer.Type {
		bound := t[0]
		if r.draft != nil {
			bound = keepingClash(r.draft.Apply(bound.Term), bound)
		} else if bound.Term.HasElements() {
			bound = infer.Of(c.types.Seq(c.types.AttributesOf(bound.Term), c.types.Any()))
		}
		return c.types.Descend(t[0].Term, bound)
	}, parts)
}
