package xpath

import (
	"math"
	"slices"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

func (f *form) root() code {
	return nodes(func(r *Run) xdm.Seq {
		root := r.contextNode(f.Expr).Root()
		if root.Kind() != xdm.DocumentNode {
			panic(r.fail(f.Expr, "XPDY0050", "the root of this tree is not a document"))
		}
		return root.Seq()
	}).cheap()
}

func (f *form) path() code {
	left, right := f.args[0].eval, f.args[1]
	switch {
	case f.Op == xpsyntax.Path:
	case right.below != nil:
		right = nodes(right.below)
	default:
		all := &step{Expr: f.Expr, axis: xdm.DescendantOrSelf, test: &xdm.NodeTest{}}
		left = f.apply(left, nodes(all.eval))
	}
	c := code{eval: f.apply(left, right), yields: right.yields}
	if last := f.Args[1]; isPlainPath(f.Expr) && last.Test.IsExact() && last.Test.Kind <= xdm.AttributeNode {
		// Rule sets forbid hundreds of names, and most documents have none of them.
		walk, tag := c.eval, last.Test.Tag
		c.eval = func(r *Run) xdm.Seq {
			if n, isNode := r.item.(*xdm.Node); isNode && !n.Knows(tag) {
				return nil
			}
			return walk(r)
		}
	}
	return c
}

// isPlainPath reports whether e is a path of axis steps alone, which cannot fail or leave the tree.
func isPlainPath(e *xpsyntax.Expr) bool {
	return e.Args[1].Op == xpsyntax.Step && staysInTree(e)
}

func staysInTree(e *xpsyntax.Expr) bool {
	switch e.Op {
	case xpsyntax.Path, xpsyntax.Descend, xpsyntax.Union:
		return staysInTree(e.Args[0]) && staysInTree(e.Args[1])
	}
	return e.Op == xpsyntax.Step && len(e.Args) == 0
}

// apply is the operator "/" (XPath 2.0, §3.2).
func (f *form) apply(left func(*Run) xdm.Seq, right code) func(*Run) xdm.Seq {
	each, isOrdered := right.eval, right.yields == orderedNodes
	return func(r *Run) (all xdm.Seq) {
		origins, before := left(r), r.focus
		for i, origin := range origins {
			if !xdm.IsNode(origin) {
				panic(r.fail(f.Expr, "XPTY0019", "a path cannot go on from %s", xdm.Describe(origins[i:i+1])))
			}
			r.poll()
			r.item, r.position, r.size = origin, i+1, len(origins)
			if isOrdered && len(all) > maxItems/2 {
				all = xdm.InOrder(all) // in //a/following::b, most are repeats
			}
			all = r.join(f.Expr, all, each(r))
		}
		r.focus = before
		if isOrdered && len(origins) == 1 {
			return all
		}
		if !isOrdered && !f.areNodes(r, all) {
			return all
		}
		return xdm.InOrder(all)
	}
}

// areNodes tells which of its two kinds of result a path has.
func (f *form) areNodes(r *Run, all xdm.Seq) bool {
	for _, item := range all {
		if xdm.IsNode(item) != xdm.IsNode(all[0]) {
			panic(r.fail(f.Expr, "XPTY0018", "the path gives both nodes and atomic values"))
		}
	}
	return len(all) > 0 && xdm.IsNode(all[0])
}

// A step selects nodes along an axis. Its conditions are the predicates before the first that may look at a position.
// They are tried node by node, so that the step can stop as soon as it has enough.
type step struct {
	*xpsyntax.Expr
	axis       xdm.Axis
	test       *xdm.NodeTest
	conditions []func(*Run) bool
	filters    []filter
	enough     int // or 0 for all
}

func (c code) isCondition() bool { return c.yields != anything && c.uses&onPosition == 0 }

func (f *form) step() code {
	s := &step{Expr: f.Expr, axis: f.Axis, test: f.Test}
	for i, arg := range f.args {
		if s.filters == nil && arg.isCondition() {
			s.conditions = append(s.conditions, truth(f, i))
			continue
		}
		if position, isInteger := f.Args[i].Value.(*xdm.Decimal); isInteger && s.filters == nil {
			n, _ := position.Int()
			s.enough = int(min(n, math.MaxInt32))
		}
		s.filters = append(s.filters, f.predicate(i))
	}
	c := nodes(s.eval)
	if s.filters != nil {
		return c
	}
	c.test = func(r *Run) bool { return len(s.find(r, s.axis, 1)) > 0 }
	switch f.Axis {
	case xdm.Child:
		c.below = func(r *Run) xdm.Seq { return s.find(r, xdm.Descendant, 0) }
	case xdm.Attribute:
		c.below = func(r *Run) xdm.Seq { return s.find(r, xdm.AttributeWithin, 0) }
	}
	return c
}

func (s *step) eval(r *Run) xdm.Seq {
	found := s.find(r, s.axis, s.enough)
	for _, keep := range s.filters {
		found = keep(r, found)
	}
	if s.axis.IsReverse() && len(found) > 1 {
		found = slices.Clone(found)
		slices.Reverse(found)
	}
	return found
}

// find returns, in the order of an axis, the nodes that pass the test and the conditions.
func (s *step) find(r *Run, axis xdm.Axis, enough int) (found xdm.Seq) {
	origin := r.contextNode(s.Expr)
	take := func(n *xdm.Node) (more bool) {
		if r.satisfies(n, s.conditions) {
			found = xdm.Join(found, n.Seq())
		}
		return enough == 0 || len(found) < enough
	}
	listed, isListed := s.lookUp(origin, axis)
	switch {
	case !isListed:
		for n := axis.Next(origin, nil); n != nil && (!s.test.Matches(n) || take(n)); {
			n = axis.Next(origin, n)
		}
	case s.conditions == nil:
		return listed
	default:
		for i := 0; i < len(listed) && take(listed[i].(*xdm.Node)); {
			i++
		}
	}
	return found
}

// lookUp returns the nodes that pass the test, if the tree has an index for that.
func (s *step) lookUp(origin *xdm.Node, axis xdm.Axis) (xdm.Seq, bool) {
	switch kind := s.test.Kind; {
	case !s.test.IsExact():
	case axis == xdm.Child && kind == xdm.ElementNode:
		return origin.Children(s.test.Tag), true
	case axis == xdm.Descendant && kind == xdm.ElementNode, axis == xdm.AttributeWithin && kind == xdm.AttributeNode:
		return origin.Within(s.test.Tag), true
	}
	return nil, false
}

func (r *Run) satisfies(n *xdm.Node, conditions []func(*Run) bool) bool {
	if len(conditions) == 0 {
		return true
	}
	r.poll()
	before, holds := r.item, true
	r.item = n
	for i := 0; holds && i < len(conditions); i++ {
		holds = conditions[i](r)
	}
	r.item = before
	return holds
}

// A filter keeps the items that satisfy a predicate.
type filter func(*Run, xdm.Seq) xdm.Seq

func (f *form) filter() code {
	all, keep := f.args[0].eval, f.predicate(1)
	return code{eval: func(r *Run) xdm.Seq { return keep(r, all(r)) }, yields: f.args[0].yields}
}

// predicate is the filter for operand i (XPath 2.0, §3.2.2).
func (f *form) predicate(i int) filter {
	value, e := f.args[i].eval, f.Args[i]
	isSameForAll := f.args[i].uses&(onItem|onPosition|onRoot) == 0 || isLast(e)
	return func(r *Run, items xdm.Seq) (kept xdm.Seq) {
		before := r.focus
		for i, item := range items {
			r.item, r.position, r.size = item, i+1, len(items)
			v := value(r)
			r.at = e
			position, isNumber := asPosition(v)
			if isSameForAll && isNumber {
				kept = items[min(max(position-1, 0), len(items)):min(max(position, 0), len(items))]
				break
			}
			if isNumber && position == i+1 || !isNumber && xdm.Truth(v) {
				kept = append(kept, item)
			}
			r.spend(e, 1)
		}
		r.focus = before
		return kept
	}
}

func isLast(e *xpsyntax.Expr) bool {
	return e.Op == xpsyntax.Call && e.Name.Space == xpsyntax.FunctionNamespace && e.Name.Local == "last"
}

// asPosition reports whether s is one number, and gives it if it is a position, or else 0.
func asPosition(s xdm.Seq) (position int, isNumber bool) {
	if len(s) != 1 || !s[0].Type().IsNumeric() {
		return 0, false
	}
	if x := xdm.Number(s[0]); 1 <= x && x <= math.MaxInt32 && x == math.Trunc(x) {
		return int(x), true
	}
	return 0, true
}
