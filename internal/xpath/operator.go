package xpath

import (
	"math"
	"strings"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

func (f *form) generalComparison() code {
	left, right := f.args[0].eval, f.args[1].eval
	switch first, second := f.args[0].text, f.args[1].text; {
	case second == nil || f.Source.Compatible && f.Operator > xdm.NotEqual:
		return boolean(func(r *Run) bool { return f.compareAll(r, left(r), right(r)) })
	case first != nil:
		return boolean(func(r *Run) bool { return f.Operator.Holds(strings.Compare(first(r), second(r))) })
	default: // as in a/b = 'c', which needs no atomic values
		return boolean(func(r *Run) bool {
			items, s := left(r), second(r)
			for _, item := range items {
				t, isString := xdm.AsString(item)
				if !isString {
					return f.compareAll(r, items, xdm.Seq{xdm.String(s)})
				}
				if f.Operator.Holds(strings.Compare(t, s)) {
					return true
				}
			}
			return false
		})
	}
}

// compareAll reports whether the comparison holds of any pair.
func (f *form) compareAll(r *Run, left, right xdm.Seq) bool {
	r.at = f.Expr
	compare := xdm.CompareGeneral
	if f.Source.Compatible {
		if isBool(left) || isBool(right) {
			return xdm.Compare(f.Operator, xdm.Bool(xdm.Truth(left)), xdm.Bool(xdm.Truth(right)))
		}
		compare = xdm.CompareCompatible
	}
	if len(left) == 0 || len(right) == 0 {
		return false
	}
	right = xdm.Atomize(right)
	for _, a := range xdm.Atomize(left) {
		r.spend(f.Expr, len(right)/pairsPerStep)
		for _, b := range right {
			if compare(f.Operator, a, b) {
				return true
			}
		}
	}
	return false
}

const pairsPerStep = 16

func isBool(s xdm.Seq) bool { return len(s) == 1 && s[0].Type() == xdm.XSBoolean }

// binary is the code of an operator on two items, which gives nothing if either is missing.
func (f *form) binary(left, right func(*Run) xdm.Item, apply func(a, b xdm.Item) xdm.Item) code {
	return optional(func(r *Run) xdm.Item {
		a, b := left(r), right(r)
		if a == nil || b == nil {
			return nil
		}
		r.at = f.Expr
		return apply(a, b)
	})
}

func (f *form) valueComparison() code {
	operand := xdm.Optional(xdm.XSAnyAtomic)
	c := f.binary(f.strictItem(0, operand), f.strictItem(1, operand), func(a, b xdm.Item) xdm.Item {
		return xdm.Bool(xdm.Compare(f.Operator, a, b))
	})
	c.yields = noNumbers
	return c
}

func (f *form) nodeComparison() code {
	return f.binary(f.strictItem(0, optionalNode), f.strictItem(1, optionalNode), func(a, b xdm.Item) xdm.Item {
		return xdm.Bool(f.Operator.Holds(xdm.Order(a, b)))
	})
}

func (f *form) arithmetic() code {
	if f.Op == xpsyntax.Arithmetic {
		calculate := func(a, b xdm.Item) xdm.Item { return xdm.Calculate(f.Operator, a, b) }
		return f.binary(operand(f, 0), operand(f, 1), calculate)
	}
	return onOptional(number, func(x xdm.Item) xdm.Item {
		if f.Operator == xdm.Subtract {
			return xdm.Negate(x)
		}
		return x
	})(f)
}

// operand is an operand of arithmetic. XPath 1.0 makes a double of whatever is not a date or a duration.
func operand(f *form, i int) func(*Run) xdm.Item {
	value := maybe(xdm.XSAnyAtomic)(f, i)
	if !f.Source.Compatible {
		return value
	}
	return func(r *Run) xdm.Item {
		switch x := value(r).(type) {
		case nil:
			return xdm.Double(math.NaN())
		case xdm.Moment, xdm.Duration:
			return x
		default:
			return xdm.Double(xdm.Number(x))
		}
	}
}

func (f *form) typeTest() code {
	value := f.args[0].eval
	if f.Op == xpsyntax.InstanceOf {
		return boolean(func(r *Run) bool { return f.Type.Matches(value(r)) })
	}
	return sequence(func(r *Run) xdm.Seq {
		s := value(r)
		if f.Op == xpsyntax.Convert {
			return r.convert(f.Expr, s, f.Type)
		}
		if !f.Type.Matches(s) {
			panic(r.fail(f.Expr, "XPDY0050", "expected %s, not %s", f.Type, xdm.Describe(s)))
		}
		return s
	})
}

func (f *form) cast() code {
	value, operand := f.args[0].eval, xdm.Optional(xdm.XSAnyAtomic)
	operand.NonEmpty = f.Type.NonEmpty
	cast := func(r *Run, s xdm.Seq) xdm.Seq {
		s = r.convert(f.Expr, s, operand)
		if len(s) == 0 {
			return nil
		}
		return xdm.Seq{xdm.Cast(s[0], f.Type.Atomic, f.Source.Prefixes)}
	}
	if f.Op == xpsyntax.Cast {
		return sequence(func(r *Run) xdm.Seq { return cast(r, value(r)) })
	}
	return boolean(func(r *Run) bool {
		s := value(r)
		return xdm.Try(func() { cast(r, s) }) == nil
	})
}

func (f *form) setOperation() code {
	combine := func(left, right func(*Run) xdm.Seq) func(*Run) xdm.Seq {
		return func(r *Run) (kept xdm.Seq) {
			a, b := left(r), right(r)
			if f.Op == xpsyntax.Union {
				return union(a, b)
			}
			for _, n := range a {
				if xdm.Has(b, n) == (f.Op == xpsyntax.Intersect) {
					kept = append(kept, n)
				}
			}
			return kept
		}
	}
	c := nodes(combine(nodeSet(f, 0), nodeSet(f, 1)))
	if left, right := f.args[0].below, f.args[1].below; f.Op == xpsyntax.Union && left != nil && right != nil {
		c.below = combine(left, right)
	}
	return c
}

// union merges two sequences that are in document order.
func union(a, b xdm.Seq) xdm.Seq {
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	}
	all := make(xdm.Seq, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		switch xdm.Order(a[0], b[0]) {
		case 0:
			b = b[1:]
		case -1:
			all, a = append(all, a[0]), a[1:]
		default:
			all, b = append(all, b[0]), b[1:]
		}
	}
	return append(append(all, a...), b...)
}

// construct makes a node, for an instruction of XSLT.
func (f *form) construct() code {
	content, kind := f.args[0].eval, f.Test.Kind
	separator, name := func(*Run) string { return "" }, func(*Run) xdm.QName { return f.Name }
	if kind == xdm.TextNode || kind == xdm.AttributeNode {
		separator = optionalString(f, 1)
	}
	if (kind == xdm.ElementNode || kind == xdm.AttributeNode) && f.Name.Local == "" {
		written := optionalString(f, len(f.args)-1)
		name = func(r *Run) xdm.QName { return xdm.Resolve(written(r), f.Source.Prefixes, "XTDE0820") }
		if kind == xdm.AttributeNode {
			name = func(r *Run) xdm.QName { return f.resolve(written(r), "XTDE0860") }
		}
	}
	return nodes(func(r *Run) xdm.Seq {
		s, between, q := content(r), separator(r), name(r)
		r.spend(f.Expr, nodeSteps*xdm.Weight(s))
		r.at = f.Expr
		if kind == xdm.DocumentNode || kind == xdm.ElementNode {
			made := xdm.NewParent(kind, q, s)
			r.build(f.Expr, len(made.String()))
			return made.Seq()
		}
		value := xdm.SimpleContent(s, between)
		r.build(f.Expr, len(value))
		return xdm.NewLeaf(kind, q, value).Seq()
	})
}

// nodeSteps is what a node costs, by its size.
const nodeSteps = 4
