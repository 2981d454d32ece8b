package xpath

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/xpath/xdm"
)

func numberFunctions() table {
	rounding := func(r xdm.Rounding) builtin {
		return fixed(1, onOptional(number, func(x xdm.Item) xdm.Item { return xdm.Round(x, 0, r) }))
	}
	return table{
		"number": fixed(1, fn1(maybe(xdm.XSAnyAtomic), optional, func(x xdm.Item) xdm.Item {
			return xdm.Double(xdm.Number(x))
		})).orElse(contextItem),
		"abs":                fixed(1, onOptional(number, xdm.Abs)),
		"ceiling":            rounding(xdm.Ceiling),
		"floor":              rounding(xdm.Floor),
		"round":              rounding(xdm.HalfUp),
		"round-half-to-even": fixed(1, roundingToPlaces(xdm.HalfToEven)).upTo(2),

		"sum": fixed(1, fn2(terms, or[xdm.Item](maybe(xdm.XSAnyAtomic), xdm.Int(0)), optional, sum)).upTo(2),
		"avg": fixed(1, fn1(terms, optional, average)),
		"max": fixed(1, fn1(terms, optional, extreme(xdm.Greater))).withCollation(),
		"min": fixed(1, fn1(terms, optional, extreme(xdm.Less))).withCollation(),
	}
}

func roundingToPlaces(r xdm.Rounding) builder {
	return fn2(number, or(integer, 0), optional, func(x xdm.Item, places int) xdm.Item {
		if x == nil {
			return nil
		}
		return xdm.Round(x, places, r)
	})
}

// terms is the argument of an aggregate, in which an untyped value is a double. XPath 1.0 lets that be NaN.
func terms(f *form, i int) func(*Run) xdm.Seq {
	return mapped(atoms, func(s xdm.Seq) xdm.Seq {
		return lists.Map(s, func(x xdm.Item) xdm.Item {
			if f.Source.Compatible && x.Type() == xdm.XSUntypedAtomic {
				return xdm.Double(xdm.Number(x))
			}
			return xdm.Numeric(x)
		})
	})(f, i)
}

func sum(s xdm.Seq, zero xdm.Item) xdm.Item {
	if len(s) == 0 {
		return zero
	}
	total := s[0]
	for i, x := range s {
		t := x.Type()
		isDuration := t == xdm.XSDayTimeDuration || t == xdm.XSYearMonthDuration
		if (!t.IsNumeric() || !total.Type().IsNumeric()) && (!isDuration || t != total.Type()) {
			panic(xdm.Errorf("FORG0006", "%s cannot be part of this sum", xdm.Describe(s[i:i+1])))
		}
		if i > 0 {
			total = xdm.Calculate(xdm.Add, total, x)
		}
	}
	return total
}

func average(s xdm.Seq) xdm.Item {
	if len(s) == 0 {
		return nil
	}
	return xdm.Calculate(xdm.Divide, sum(s, nil), xdm.Int(len(s)))
}

// extreme returns min or max. The result has the type to which all the values can be promoted.
func extreme(beats xdm.Operator) func(xdm.Seq) xdm.Item {
	return func(s xdm.Seq) xdm.Item {
		best := first(s)
		fault := xdm.Try(func() {
			for _, x := range s {
				if xdm.Compare(beats, x, best) || xdm.IsNaN(x) {
					best = x
				}
			}
		})
		if fault != nil {
			panic(xdm.Errorf("FORG0006", "%s", fault.Message))
		}
		for _, t := range []xdm.Type{xdm.XSDouble, xdm.XSFloat, xdm.XSString} {
			if slices.ContainsFunc(s, func(x xdm.Item) bool { return x.Type().Is(t) }) {
				promoted, _ := xdm.Exactly(t).Convert(xdm.Seq{best})
				return promoted[0]
			}
		}
		return best
	}
}
