package check

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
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
	paths *pathSet         // nil if no clause has one

	// These describe the clause that is being checked.
	inner             []*infer.Context // inside the elements that it may match
	inAttributeClause bool
}

func (p *pathSet) contexts() *infer.Paths {
	if p == nil {
		return nil
	}
	return p.automaton
}

func (c *checker) rewriteExpr(n *ast.Node, s scope) value {
	subject := c.expr(n.Args[0], s)
	elements := infer.Of(c.types.Choice(subject.Term.Reachable(true)...))
	code := &ir.Rewrite{Node: at(n), Value: subject.code, First: s.frame.size}
	var paths *pathSet
	if slices.ContainsFunc(n.Clauses, hasPath) {
		s.rewrite = nil // a step is in no clause
		paths = c.paths(n.Clauses, subject.Term, elements.Term, s)
	}
	afterSteps := s.frame.size
	check := func(draft *infer.Rewriting) *clauseSet {
		s.rewrite = &rewrite{code: code, draft: draft, paths: paths, inner: []*infer.Context{nil}}
		s.frame.size = afterSteps
		if paths != nil {
			return c.clausesOnPaths(n, s)
		}
		return c.clauses(n.At, []value{{Type: elements, origin: origin{rewrite: s.rewrite, whole: true}}}, n.Clauses, s)
	}
	var draft *infer.Rewriting
	if !c.schemaless && n.Has(func(n *ast.Node) bool { return n.Op == ast.Call && n.Text == "descend" }) {
		wasDrafting := c.drafting
		c.drafting = true
		draft = c.rewriting(check(nil), paths, narrowed{})
		c.drafting = wasDrafting
	}
	set := check(draft)
	code.Clauses = set.code
	for _, body := range set.bodies() {
		c.requireDistinctAttributes(body)
	}

	if c.schemaless { // nothing will be proved of the result
		return constant(code, c.types.Any())
	}
	solution := c.rewriting(set, paths, narrowed{})
	v := value{code: code, Type: solution.Apply(subject.Term, nil).Clashing(subject.Clash)}
	for _, clash := range solution.Clashes {
		c.report(c.duplicateAttribute(n.At, "`"+c.spell(clash.Element)+"`", clash.Attributes))
	}
	v.refine = func(n narrowed) infer.Type {
		input := subject.under(n)
		if c.refinements > maxRefinements || input.Term == subject.Term && !n.narrowsAny(s) {
			return v.Type
		}
		return c.rewriting(set, paths, n).Apply(input.Term, nil).Clashing(input.Clash)
	}
	return v
}

// rewriting returns the system of equations whose step is a set of clauses.
func (c *checker) rewriting(set *clauseSet, paths *pathSet, n narrowed) *infer.Rewriting {
	if paths != nil {
		return c.types.Rewrite(c.stepsOnPaths(set, paths, n))
	}
	step := func(element *retype.Term, _ *infer.Context) (infer.Type, *retype.Term) {
		return c.apply(set, infer.Of(element), n), c.leftBy(set.clauses, row{element}, 0)
	}
	return c.types.Rewrite(infer.Steps{Element: step})
}

func (c *checker) descend(n *ast.Node, parts value, s scope) value {
	r := s.rewrite
	switch {
	case r == nil:
		return c.fault(n.At.Errorf("misplaced-descend", "`descend` belongs directly in a clause of `rewrite`"))
	case r.inAttributeClause:
		return c.fault(n.At.Errorf("misplaced-descend", "an attribute has no parts to `descend` into"))
	case parts.Term.HasElements() && (parts.rewrite != r || parts.whole):
		const message = "`descend` takes only parts of the matched element, so that rewriting ends"
		return c.fault(n.Args[0].At.Errorf("misplaced-descend", message).
			WithHint("bind them inside the pattern, as in `case a[body] => b[descend(body)]`"))
	}
	levels, unknown := c.levels(n, parts, r)
	if unknown != nil {
		return c.fault(unknown)
	}
	code := &ir.Descend{Node: at(n), Value: parts.code, Rewrite: r.code, Levels: levels}
	paths, everyInner := r.paths.contexts(), r.inner
	return derived(code, func(t ...infer.Type) infer.Type {
		if inner, inStep := c.types.Inside(paths); inStep {
			context := paths.Through(inner, levels)
			return c.types.Descend(t[0].Term, context, c.descended(r, t[0], context))
		}
		bound := func(inner *infer.Context) infer.Type { return c.descended(r, t[0], paths.Through(inner, levels)) }
		return c.types.Either(lists.Map(everyInner, bound)...)
	}, parts)
}

// descended returns a type for some parts after they are rewritten in a context.
func (c *checker) descended(r *rewrite, parts infer.Type, context *infer.Context) infer.Type {
	switch {
	case r.draft != nil:
		return r.draft.Apply(parts.Term, context).Clashing(parts.Clash)
	case context != nil && parts.Term.HasAttributes():
		return infer.Of(c.types.Any())
	case parts.Term.HasElements():
		return infer.Of(c.types.Seq(c.types.AttributesOf(parts.Term), c.types.Any()))
	}
	return parts
}
