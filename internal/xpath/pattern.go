package xpath

import (
	"slices"

	"github.com/xre/xre/internal/xpath/syntax"
	"github.com/xre/xre/internal/xpath/xdm"
)

// A Pattern is a pattern of XSLT. A node matches the pattern p if it is in root(.)//(p) (XSLT 2.0, §5.5.3).
type Pattern struct {
	syntax       *syntax.Expr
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
func (l *Library) Pattern(e *syntax.Expr) (_ *Pattern, err error) {
	defer syntax.Catch(&err)
	p := &Pattern{syntax: e, scope: l.Scope()}
	p.add(e)
	return p, nil
}

func (p *Pattern) add(e *syntax.Expr) {
	if e.Op == syntax.Union {
		p.add(e.Args[0])
		p.add(e.Args[1])
		return
	}
	if steps := p.steps(e); steps != nil {
		p.alternatives = append(p.alternatives, alternative{steps: steps})
		return
	}
	around := func(op syntax.Op, args ...*syntax.Expr) *syntax.Expr {
		return &syntax.Expr{Op: op, Args: args, Source: e.Source, Offset: e.Offset}
	}
	if !canMatch(e) {
		panic(e.Errorf("XTSE0340", "a pattern is a path, or a union of paths"))
	}
	last := lastStep(e)
	if !isAbsolute(e) {
		e = around(syntax.Descend, around(syntax.Root), e)
	}
	all := around(syntax.Union, e, around(syntax.Sequence)) // which checks that they are nodes, and sorts them
	p.alternatives = append(p.alternatives, alternative{last, p.scope.compile(all).cached().eval})
}

// lastStep returns a step without predicates that selects whatever e may match, or nil if none is known.
func lastStep(e *syntax.Expr) []patternStep {
	if e.Op == syntax.Path || e.Op == syntax.Descend {
		e = e.Args[1]
	}
	if e.Op != syntax.Step || e.Axis > xdm.Attribute {
		return nil
	}
	return []patternStep{{test: e.Test, axis: e.Axis}}
}

func canMatch(e *syntax.Expr) bool {
	return slices.Contains([]syntax.Op{
		syntax.Path, syntax.Descend, syntax.Step, syntax.Filter, syntax.Intersect, syntax.Except,
		syntax.Call, syntax.Variable, syntax.ContextItem,
	}, e.Op)
}

func isAbsolute(e *syntax.Expr) bool {
	if e.Op == syntax.Path || e.Op == syntax.Descend || e.Op == syntax.Filter {
		return isAbsolute(e.Args[0])
	}
	return e.Op == syntax.Root || e.Op == syntax.Variable
}

// steps returns the steps of e, or nil if it cannot be matched upward.
func (p *Pattern) steps(e *syntax.Expr) []patternStep {
	switch {
	case e.Op == syntax.Root:
		return []patternStep{{test: &xdm.NodeTest{Kind: xdm.DocumentNode}, axis: xdm.Self}}
	case e.Op == syntax.Step && e.Axis <= xdm.Attribute:
		s := patternStep{test: e.Test, axis: e.Axis}
		for _, predicate := range e.Args {
			c := p.scope.compile(predicate).cached()
			if !c.isCondition() {
				return nil
			}
			s.conditions = append(s.conditions, c.truth(predicate))
		}
		return []patternStep{s}
	case (e.Op == syntax.Path || e.Op == syntax.Descend) && e.Args[1].Op == syntax.Step:
		if before, last := p.steps(e.Args[0]), p.steps(e.Args[1]); before != nil && last != nil {
			last[0].anyDepth = e.Op == syntax.Descend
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
