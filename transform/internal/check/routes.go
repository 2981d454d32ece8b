package check

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// What goes through `descend` keeps the ancestors that it had in the input. In `case a[b[x]] => descend(x)` those
// are the a, which the run has at hand, and the b, which it has not. But the pattern says that it is a b,
// so which steps it passes is settled here, and the run need not look for it.

// A route has the names of the elements around a part of what a clause has matched, from the matched element on.
type route []retype.NameClass

// below returns routes that go on through further elements.
func below(routes []route, further ...retype.NameClass) []route {
	return lists.Map(routes, func(r route) route { return slices.Concat(r, further) })
}

func joinRoutes(a, b []route) []route {
	for _, r := range b {
		same := func(other route) bool { return slices.EqualFunc(r, other, retype.NameClass.Equal) }
		if !slices.ContainsFunc(a, same) {
			a = append(slices.Clip(a), r)
		}
	}
	return a
}

// routesOf returns the routes to the result of a built-in that takes items out of its argument.
func routesOf(builtin string, arg value) []route {
	switch anyName := retype.AnyName(); builtin {
	case "children":
		var names retype.NameClass
		for _, leaf := range arg.Term.Leaves() {
			if leaf.Op() == retype.OpElement {
				names = names.Union(leaf.Names())
			}
		}
		return below(arg.routes, names)
	case "descendants":
		// If one more level of unknown elements makes no difference, then no number of them does.
		return slices.Concat(arg.routes, below(arg.routes, anyName), below(arg.routes, anyName, anyName))
	}
	return arg.routes
}

// levels returns the steps that each element passes between the matched one and some of its parts.
func (c *checker) levels(n *ast.Node, parts value, r *rewrite) (levels [][]ir.StepIndex, _ *diag.Diagnostic) {
	unknown := func(why string) *diag.Diagnostic {
		const message = "the paths of this rewrite cannot be followed to these parts: %s"
		return n.Args[0].At.Errorf("misplaced-descend", message, why)
	}
	if r.paths == nil {
		return nil, nil
	}
	for i, route := range parts.routes {
		own, known := r.paths.passedOn(route[min(1, len(route)):])
		agrees := func(inner *infer.Context) bool {
			return r.paths.automaton.Through(inner, own) == r.paths.automaton.Through(inner, levels)
		}
		switch {
		case !known:
			return nil, unknown("a step tests more than is known of an element around them").
				WithHint("descend into that element as a whole, and give it a clause of its own")
		case i == 0:
			levels = own
		case !lists.All(r.inner, agrees):
			return nil, unknown("they have different parents").
				WithHint("descend into each apart, as in `descend(x), descend(y)`")
		}
	}
	return levels, nil
}

// passedOn returns the steps that each element of a route passes, if its names tell.
func (p *pathSet) passedOn(r route) (levels [][]ir.StepIndex, known bool) {
	levels = make([][]ir.StepIndex, len(r))
	for level, names := range r {
		for i, path := range p.list {
			for j, step := range path.Steps {
				if !names.Overlaps(step.Names) {
					continue
				}
				if step.Shape != nil || !names.Except(step.Names).IsEmpty() {
					return nil, false
				}
				levels[level] = append(levels[level], ir.StepIndex{Path: i, Step: j})
			}
		}
	}
	return levels, true
}
