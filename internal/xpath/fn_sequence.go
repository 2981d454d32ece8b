package xpath

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
)

func sequenceFunctions() table {
	same := func(f *form) code { return f.args[0] }
	return table{
		"true":    fixed(0, func(*form) code { return boolean(func(*Run) bool { return true }).cheap() }),
		"false":   fixed(0, func(*form) code { return boolean(func(*Run) bool { return false }).cheap() }),
		"boolean": fixed(1, func(f *form) code { return boolean(truth(f, 0)) }),
		"not":     fixed(1, func(f *form) code { return negation(truth(f, 0)) }),
		"exists":  fixed(1, func(f *form) code { return boolean(exists(f)) }),
		"empty":   fixed(1, func(f *form) code { return negation(exists(f)) }),
		"count":   fixed(1, fn1(items, optional, func(s xdm.Seq) xdm.Item { return xdm.Int(len(s)) })),
		"data":    fixed(1, fn1(items, sequence, xdm.Atomize)),

		"position": fixed(0, ofFocus(func(r *Run) int { return r.position })).using(onPosition),
		"last":     fixed(0, ofFocus(func(r *Run) int { return r.size })).using(onPosition),

		"index-of":        fixed(2, fn2(atoms, item(xdm.Exactly(xdm.XSAnyAtomic)), sequence, indexOf)).withCollation(),
		"distinct-values": fixed(1, fn1(atoms, sequence, distinctValues)).withCollation(),
		"deep-equal":      fixed(2, fn2(items, items, boolean, deepEqual)).withCollation(),
		"insert-before":   fixed(3, insertBefore),
		"remove":          fixed(2, fn2(items, integer, sequence, remove)),
		"reverse":         fixed(1, fn1(items, sequence, reverse)),
		"subsequence":     fixed(2, fn3(items, double, optionalLength, sequence, subsequence)).upTo(3),
		"unordered":       fixed(1, same),
		"trace":           fixed(2, same), // the standard leaves open where a trace goes

		"zero-or-one": fixed(1, ofLength("FORG0003", &xdm.SequenceType{One: true})),
		"one-or-more": fixed(1, ofLength("FORG0004", &xdm.SequenceType{NonEmpty: true, One: true, Many: true})),
		"exactly-one": fixed(1, ofLength("FORG0005", &xdm.SequenceType{NonEmpty: true, One: true})),
		"error": fixed(0, fn2(or(maybe(xdm.XSQName), nil), or(oneString, "error() was called"), optional, raise)).
			upTo(3),
	}
}

func negation(test func(*Run) bool) code { return boolean(func(r *Run) bool { return !test(r) }) }

func exists(f *form) func(*Run) bool {
	if f.args[0].yields == orderedNodes {
		return truth(f, 0)
	}
	return mapped(items, func(s xdm.Seq) bool { return len(s) > 0 })(f, 0)
}

func ofFocus(part func(*Run) int) builder {
	return func(f *form) code {
		return optional(func(r *Run) xdm.Item {
			r.contextItem(f.Expr)
			return xdm.Int(part(r))
		})
	}
}

func ofLength(code string, t *xdm.SequenceType) builder {
	return fn1(items, sequence, func(s xdm.Seq) xdm.Seq {
		if !t.Matches(s) {
			panic(xdm.Errorf(code, "expected %s, not %s", t, xdm.Describe(s)))
		}
		return s
	})
}

func raise(name xdm.Item, message string) xdm.Item {
	if name == nil {
		panic(xdm.Errorf("FOER0000", "%s", message))
	}
	panic(xdm.Errorf(name.(xdm.QName).Local, "%s", message))
}

func indexOf(s xdm.Seq, wanted xdm.Item) (positions xdm.Seq) {
	for i, x := range s {
		if xdm.Same(x, wanted) {
			positions = append(positions, xdm.Int(i+1))
		}
	}
	return positions
}

func sameOrNaN(a, b xdm.Item) bool { return xdm.Same(a, b) || xdm.IsNaN(a) && xdm.IsNaN(b) }

func distinctValues(s xdm.Seq) (distinct xdm.Seq) {
	seen := map[string]xdm.Seq{}
	for _, x := range s {
		hash := xdm.Hash(x)
		if !slices.ContainsFunc(seen[hash], func(y xdm.Item) bool { return sameOrNaN(x, y) }) {
			seen[hash], distinct = append(seen[hash], x), append(distinct, x)
		}
	}
	return distinct
}

func deepEqual(a, b xdm.Seq) bool {
	return slices.EqualFunc(a, b, func(x, y xdm.Item) bool {
		if xdm.IsNode(x) && xdm.IsNode(y) {
			return equalNodes(x.(*xdm.Node), y.(*xdm.Node))
		}
		return sameOrNaN(x, y)
	})
}

func equalNodes(m, n *xdm.Node) bool {
	if m.Tag() != n.Tag() {
		return false
	}
	if m.Kind() > xdm.ElementNode {
		return deepEqual(xdm.Atomize(m.Seq()), xdm.Atomize(n.Seq()))
	}
	attributes := significant(xdm.Attribute, m)
	inBoth := func(a xdm.Item) bool {
		other := n.Attr(a.(*xdm.Node).Name().Name)
		return other != nil && equalNodes(a.(*xdm.Node), other)
	}
	return len(attributes) == len(significant(xdm.Attribute, n)) && lists.All(attributes, inBoth) &&
		deepEqual(significant(xdm.Child, m), significant(xdm.Child, n))
}

// significant returns the nodes on an axis that are not comments or processing instructions.
func significant(axis xdm.Axis, origin *xdm.Node) (found xdm.Seq) {
	for n := axis.Next(origin, nil); n != nil; n = axis.Next(origin, n) {
		if n.Kind() < xdm.CommentNode {
			found = append(found, n)
		}
	}
	return found
}

func insertBefore(f *form) code {
	target, position, inserts := items(f, 0), integer(f, 1), items(f, 2)
	return sequence(func(r *Run) xdm.Seq {
		s := target(r)
		at := min(max(position(r)-1, 0), len(s))
		return r.join(f.Expr, r.join(f.Expr, xdm.Join(nil, s[:at]), inserts(r)), s[at:])
	})
}

func remove(s xdm.Seq, position int) xdm.Seq {
	if position < 1 || position > len(s) {
		return s
	}
	return slices.Concat(s[:position-1], s[position:])
}

func reverse(s xdm.Seq) xdm.Seq {
	s = slices.Clone(s)
	slices.Reverse(s)
	return s
}

func subsequence(s xdm.Seq, start float64, length *float64) xdm.Seq {
	from, to := window(len(s), start, length)
	return s[from:to]
}
