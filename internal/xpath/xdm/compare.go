package xdm

import (
	"cmp"
	"math"
	"strings"
)

// An Operator compares two values, or computes with them.
type Operator uint8

// The operators.
const (
	Equal Operator = iota
	NotEqual
	Less
	LessOrEqual
	Greater
	GreaterOrEqual

	Add
	Subtract
	Multiply
	Divide
	IntegerDivide
	Modulo
)

func (op Operator) String() string {
	return [...]string{"=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "div", "idiv", "mod"}[op]
}

// unordered is the order of NaN and any number. Otherwise an order is -1, 0 or 1.
const unordered = 2

// Holds reports whether a comparison is true of two values that are in some order.
func (op Operator) Holds(order int) bool {
	switch op {
	case Equal:
		return order == 0
	case NotEqual:
		return order != 0
	case Less:
		return order < 0
	case LessOrEqual:
		return order <= 0
	case Greater:
		return order == 1
	}
	return order == 0 || order == 1
}

// Compare is a value comparison, such as `eq`. An untyped value counts as a string.
func Compare(op Operator, a, b Item) bool {
	order, ok := compare(a, b, op > NotEqual)
	if !ok {
		panic(Errorf("XPTY0004", "cannot compare %s with %s by %s", describe(a), describe(b), op))
	}
	return op.Holds(order)
}

// Same reports whether two atomic values can be compared, and are equal.
func Same(a, b Item) bool {
	order, ok := compare(a, b, false)
	return ok && order == 0
}

// compare orders two values, if their types can be compared for equality, and for order if that is needed.
func compare(a, b Item, needsOrder bool) (order int, ok bool) {
	switch x := a.(type) {
	case Text:
		y, ok := b.(Text)
		if x.Of.isBinary() || y.Of.isBinary() {
			ok = x.Of == y.Of && !needsOrder
		}
		return strings.Compare(x.Value, y.Value), ok
	case *Decimal, Float:
		if b.Type().IsNumeric() {
			return compareNumbers(a, b), true
		}
	case Bool:
		y, ok := b.(Bool)
		return strings.Compare(x.String(), y.String()), ok // "false" comes before "true"
	case Moment:
		y, ok := b.(Moment)
		return x.instant().Compare(y.instant()), ok && x.of == y.of && (!needsOrder || x.of <= XSDate)
	case Duration:
		if y, ok := b.(Duration); ok && (!needsOrder || x.of == y.of && x.of != XSDuration) {
			return cmp.Or(x.months.n.Cmp(&y.months.n), x.seconds.n.Cmp(&y.seconds.n)), true
		}
	case QName:
		y, ok := b.(QName)
		return strings.Compare(x.Name.String(), y.Name.String()), ok && !needsOrder
	}
	return 0, false
}

// Promoted returns the type in which two numbers meet.
func Promoted(a, b Type) Type { return max(a.Unrestricted(), b.Unrestricted()) }

func compareNumbers(a, b Item) int {
	t := Promoted(a.Type(), b.Type())
	if t <= XSDecimal {
		return a.(*Decimal).n.Cmp(&b.(*Decimal).n)
	}
	x, y := floatOf(a, t), floatOf(b, t)
	if math.IsNaN(x) || math.IsNaN(y) {
		return unordered
	}
	return cmp.Compare(x, y)
}

// CompareGeneral compares one pair for a general comparison, such as `=` (XPath 2.0, §3.5.2).
func CompareGeneral(op Operator, a, b Item) bool {
	return Compare(op, typedLike(a, b), typedLike(b, a))
}

// typedLike gives an untyped value the type that it needs to be compared with another.
func typedLike(item, other Item) Item {
	t := other.Type().Unrestricted()
	switch {
	case item.Type() != XSUntypedAtomic || t == XSString:
		return item
	case t.IsNumeric():
		t = XSDouble
	}
	return Cast(item, t, nil)
}

// CompareCompatible is CompareGeneral in XPath 1.0 compatibility mode.
// The standard would order dates and durations as numbers. That is false whatever they are, so a rule that reports
// a wrong order would pass every document. Here they keep their own order.
func CompareCompatible(op Operator, a, b Item) bool {
	switch {
	case op > NotEqual && (isTemporal(a) || isTemporal(b)):
	case op > NotEqual || a.Type().IsNumeric() || b.Type().IsNumeric():
		return Compare(op, Double(Number(a)), Double(Number(b)))
	case a.Type().Is(XSString) || b.Type().Is(XSString):
		return op.Holds(strings.Compare(a.String(), b.String()))
	}
	return CompareGeneral(op, a, b)
}

func isTemporal(item Item) bool {
	switch item.(type) {
	case Moment, Duration:
		return true
	}
	return false
}

// Hash returns a text that is the same for any two values that are [Same], and for any two NaNs.
func Hash(item Item) string {
	switch x := item.(type) {
	case *Decimal, Float:
		// A decimal may meet a double or a float, so this has no more precision than the lesser. Adding 0 makes -0 +0.
		return newFloat(floatOf(x, XSDouble)+0, XSFloat).String()
	case Moment:
		return x.instant().String()
	case Duration:
		return x.months.String() + " " + x.seconds.String()
	case QName:
		return x.Local
	}
	return item.String()
}
