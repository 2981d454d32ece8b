package xpath

import (
	"slices"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A Pattern is a pattern of XSLT. A node matches the pattern p if it is in root(.)//(p) (XSLT 2.0, §5.5.3).
type Pattern struct {
	syntax       *xpsyntax.Expr
	scope        *Scope
	alternatives []alternative
}

// An alternative that is made of steps to children and attributes is matched from the node upward.
// Any other is evaluated by the definition, once for each tree. Of its steps it keeps only the last one's test.
type alternative struct {
	steps   []patternStep
	members func(*Run) xdm.Seq
}

type patternStep struct {
	test       *xdm.NodeTest
	axis       xdm.Axis
	conditions []func(*Run) bool
	anyDepth   bool // the step before it may match any ancestor, not just the parent
}

// Pattern compiles a pattern.
func (l *Library) Pattern(e *xpsyntax.Expr) (_ *Pattern, err error) {
	defer xpsyntax.Catch(&err)
	p := &Pattern{syntax: e, scope: l.Scope()}
	p.add(e)
	return p, nil
}

func (p *Pattern) add(e *xpsyntax.Expr) {
	if e.Op == xpsyntax.Union {
		p.add(e.Args[0])
		p.add(e.Args[1])
		return
	}
	if steps := p.steps(e); steps != nil {
		p.alternatives = append(p.alternatives, alternative{steps: steps})
		return
	}
	around := func(op xpsyntax.Op, args ...*xpsyntax.Expr) *xpsyntax.Expr {
		return &xpsyntax.Expr{Op: op, Args: args, Source: e.Source, Offset: e.Offset}
	}
	if !canMatch(e) {
		panic(e.Errorf("XTSE0340", "a pattern is a path, or a union of paths"))
	}
	last := lastStep(e)
	if !isAbsolute(e) {
		e = around(xpsyntax.Descend, around(xpsyntax.Root), e)
	}
	all := around(xpsyntax.Union, e, around(xpsyntax.Sequence)) // which checks that they are nodes, and sorts them
	p.alternatives = append(p.alternatives, alternative{last, p.scope.compile(all).cached().eval})
}

// lastStep returns a step without predicates that selects whatever e may match, or nil if none is known.
func lastStep(e *xpsyntax.Expr) []patternStep {
	if e.Op == xpsyntax.Path || e.Op == xpsyntax.Descend {
		e = e.Args[1]
	}
	if e.Op != xpsyntax.Step || e.Axis > xdm.Attribute {
		return nil
	}
	return []patternStep{{test: e.Test, axis: e.Axis}}
}

func canMatch(e *xpsyntax.Expr) bool {
	return slices.Contains([]xpsyntax.Op{
		xpsyntax.Path, xpsyntax.Descend, xpsyntax.Step, xpsyntax.Filter, xpsyntax.Intersect, xpsyntax.Except,
		xpsyntax.Call, xpsyntax.Variable, xpsyntax.ContextItem,
	}, e.Op)
}

func isAbsolute(e *xpsyntax.Expr) bool {
	if e.Op == xpsyntax.Path || e.Op == xpsyntax.Descend || e.Op == xpsyntax.Filter {
		return isAbsolute(e.Args[0])
	}
	return e.Op == xpsyntax.Root || e.Op == xpsyntax.Variable
}

// steps returns the steps of e, or nil if it cannot be matched upward.
func (p *Pattern) steps(e *xpsyntax.Expr) []patternStep {
	switch {
	case e.Op == xpsyntax.Root:
		return []patternStep{{test: &xdm.NodeTest{Kind: xdm.DocumentNode}, axis: xdm.Self}}
	case e.Op == xpsyntax.Step && e.Axis <= xdm.Attribute:
		s := patternStep{test: e.Test, axis: e.Axis}
		for _, predicate := range e.Args {
			c := p.scope.compile(predicate).cached()
			if !c.isCondition() {
				return nil
			}
			s.conditions = append(s.conditions, c.truth(predicate))
		}
		return []patternStep{s}
	case (e.Op == xpsyntax.Path || e.Op == xpsyntax.Descend) && e.Args[1].Op == xpsyntax.Step:
		if before, last := p.steps(e.Args[0]), p.steps(e.Args[1]); before != nil && last != nil {
			last[0].anyDepth = e.Op == xpsyntax.Descend
			return append(before, last...)
		}
	}
	return nil
}

// MayMatch reports whether p could match a node that has the kind and the name of n.
func (p *Pattern) MayMatch(n *xdm.Node) bool {
	return slices.ContainsFunc(p.alternatives, func(a alternative) bool {
		if a.steps == nil {
			return true
		}
		last := a.steps[len(a.steps)-1]
		return last.test.Element != nil || last.selects(n)
	})
}

// Matches reports whether a node matches a pattern. It leaves the run in the scope that it was in.
func (r *Run) Matches(p *Pattern, n *xdm.Node) (matches bool, err error) {
	defer r.catch(r.activation, &err)
	return r.matches(p, n), nil
}

func (r *Run) matches(p *Pattern, n *xdm.Node) bool {
	r.at = p.syntax
	r.Enter(p.scope, n)
	return slices.ContainsFunc(p.alternatives, func(a alternative) bool {
		return (a.steps == nil || r.climb(a.steps, n)) && (a.members == nil || xdm.Has(a.members(r), n))
	})
}

func (s *patternStep) selects(n *xdm.Node) bool {
	if n.Kind() == xdm.DocumentNode && s.test.Kind != xdm.DocumentNode {
		return false
	}
	return s.test.Matches(n) && (n.Kind() == xdm.AttributeNode) == (s.axis == xdm.Attribute)
}

// climb tries the predicates last, and from the top down. So each sees only the nodes
// that it would see in the path, and cannot fail on a node that an earlier one rules out.
func (r *Run) climb(steps []patternStep, n *xdm.Node) bool {
	before, last := steps[:len(steps)-1], &steps[len(steps)-1]
	if !last.selects(n) {
		return false
	}
	reached := len(before) == 0
	for above := n.Parent(); !reached && above != nil; above = above.Parent() {
		r.poll()
		reached = r.climb(before, above)
		if !last.anyDepth {
			break
		}
	}
	return reached && r.satisfies(n, last.conditions)
}
