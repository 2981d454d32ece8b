package xpath

import (
	"math"

	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/internal/xpath/xpsyntax"
)

// A param compiles operand i of a form to a function that gives its value as a T, or fails if it has another type.
type param[T any] func(f *form, i int) func(*Run) T

var (
	optionalItem = &xdm.SequenceType{One: true}
	optionalNode = &xdm.SequenceType{Node: &xdm.NodeTest{}, One: true}
	oneNode      = &xdm.SequenceType{Node: &xdm.NodeTest{}, NonEmpty: true, One: true}
	oneElement   = &xdm.SequenceType{Node: &xdm.NodeTest{Kind: xdm.ElementNode}, NonEmpty: true, One: true}
	anyNodes     = &xdm.SequenceType{Node: &xdm.NodeTest{}, One: true, Many: true}
)

// convert applies the function conversion rules to the value of e.
func (r *Run) convert(e *xpsyntax.Expr, s xdm.Seq, t *xdm.SequenceType) xdm.Seq {
	r.at = e
	converted, fits := t.Convert(s)
	if !fits {
		panic(xdm.Errorf("XPTY0004", "expected %s, not %s", t, xdm.Describe(converted)))
	}
	return converted
}

// argument is convert for an argument, which XPath 1.0 first makes fit (XPath 2.0, §3.1.5).
func (r *Run) argument(e *xpsyntax.Expr, s xdm.Seq, t *xdm.SequenceType) xdm.Seq {
	if e.Source.Compatible && !t.Many {
		s = s[:min(len(s), 1)]
		switch t.Atomic {
		case xdm.XSString:
			s = xdm.Seq{xdm.String(xdm.SimpleContent(s, ""))}
		case xdm.XSDouble:
			s = xdm.Seq{xdm.Double(xdm.Number(first(xdm.Atomize(s))))}
		}
	}
	return r.convert(e, s, t)
}

func first(s xdm.Seq) xdm.Item {
	if len(s) == 0 {
		return nil
	}
	return s[0]
}

func items(f *form, i int) func(*Run) xdm.Seq { return f.args[i].eval }

func truth(f *form, i int) func(*Run) bool { return f.args[i].truth(f.Args[i]) }

func all(t *xdm.SequenceType) param[xdm.Seq] {
	return func(f *form, i int) func(*Run) xdm.Seq {
		value, e := f.args[i].eval, f.Args[i]
		return func(r *Run) xdm.Seq { return r.argument(e, value(r), t) }
	}
}

func atoms(f *form, i int) func(*Run) xdm.Seq { return all(xdm.Any(xdm.XSAnyAtomic))(f, i) }

func nodeSet(f *form, i int) func(*Run) xdm.Seq {
	if f.args[i].yields == orderedNodes {
		return f.args[i].eval
	}
	return mapped(all(anyNodes), xdm.InOrder)(f, i)
}

// mapped returns a parameter whose value is worked out from that of another.
func mapped[A, B any](p param[A], change func(A) B) param[B] {
	return func(f *form, i int) func(*Run) B {
		value := p(f, i)
		return func(r *Run) B { return change(value(r)) }
	}
}

// item is a parameter of at most one item, which is nil if there is none.
func item(t *xdm.SequenceType) param[xdm.Item] { return mapped(all(t), first) }

func maybe(t xdm.Type) param[xdm.Item] { return item(xdm.Optional(t)) }

// strictItem is item for an operator that XPath 1.0 lacks.
func (f *form) strictItem(i int, t *xdm.SequenceType) func(*Run) xdm.Item {
	value, e := f.args[i].eval, f.Args[i]
	return func(r *Run) xdm.Item { return first(r.convert(e, value(r), t)) }
}

// node is a parameter of at most one node, which is nil if there is none.
func node(t *xdm.SequenceType) param[*xdm.Node] {
	return mapped(item(t), func(x xdm.Item) *xdm.Node {
		n, _ := x.(*xdm.Node)
		return n
	})
}

// stringOf is a parameter of at most one item, of which the string value counts. Without one, that is "".
func stringOf(t *xdm.SequenceType) param[string] {
	return func(f *form, i int) func(*Run) string {
		if f.args[i].text != nil {
			return f.args[i].text
		}
		value, e := f.args[i].eval, f.Args[i]
		return func(r *Run) string {
			s := value(r)
			if len(s) == 1 {
				if text, isString := xdm.AsString(s[0]); isString {
					return text
				}
			}
			if x := first(r.argument(e, s, t)); x != nil {
				return x.String()
			}
			return ""
		}
	}
}

func optionalString(f *form, i int) func(*Run) string {
	return stringOf(xdm.Optional(xdm.XSString))(f, i)
}

func oneString(f *form, i int) func(*Run) string { return stringOf(xdm.Exactly(xdm.XSString))(f, i) }

func double(f *form, i int) func(*Run) float64 {
	return mapped(item(xdm.Exactly(xdm.XSDouble)), xdm.Number)(f, i)
}

// integer is an xs:integer, which stops growing far beyond any position.
func integer(f *form, i int) func(*Run) int {
	return mapped(item(xdm.Exactly(xdm.XSInteger)), func(x xdm.Item) int {
		return int(min(max(xdm.Number(x), -math.MaxInt32), math.MaxInt32))
	})(f, i)
}

// number is a parameter of at most one number, of any type.
func number(f *form, i int) func(*Run) xdm.Item {
	value, e := operand(f, i), f.Args[i]
	return func(r *Run) xdm.Item {
		x := value(r)
		if x == nil {
			return nil
		}
		x = xdm.Numeric(x)
		if !x.Type().IsNumeric() {
			panic(r.fail(e, "XPTY0004", "expected a number, not %s", xdm.Describe(xdm.Seq{x})))
		}
		return x
	}
}

// or gives a parameter a value for when the call leaves it out.
func or[T any](p param[T], absent T) param[T] {
	return func(f *form, i int) func(*Run) T {
		if i < len(f.args) {
			return p(f, i)
		}
		return func(*Run) T { return absent }
	}
}
