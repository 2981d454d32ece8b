package xdm

import "math"

// Numeric returns an operand of arithmetic, in which an untyped value counts as a double.
func Numeric(item Item) Item {
	if item.Type() == XSUntypedAtomic {
		return Cast(item, XSDouble, nil)
	}
	return item
}

// Calculate applies an arithmetic operator to two atomic values (XPath 2.0, appendix B.2).
func Calculate(op Operator, a, b Item) Item {
	a, b = Numeric(a), Numeric(b)
	if a.Type().IsNumeric() && b.Type().IsNumeric() {
		t := Promoted(a.Type(), b.Type())
		if t <= XSDecimal {
			return calculateDecimals(op, a.(*Decimal), b.(*Decimal))
		}
		return calculateFloats(op, floatOf(a, t), floatOf(b, t), t)
	}
	result := calculateTimes(op, a, b)
	if result == nil && (op == Add || op == Multiply) {
		result = calculateTimes(op, b, a)
	}
	if result == nil {
		panic(Errorf("XPTY0004", "`%s` does not apply to %s and %s", op, describe(a), describe(b)))
	}
	return result
}

func calculateDecimals(op Operator, a, b *Decimal) Item {
	switch op {
	case Add:
		return a.plus(b)
	case Subtract:
		return a.minus(b)
	case Multiply:
		return a.times(b)
	case Divide:
		return a.over(b)
	}
	whole, rest := a.divide(b)
	if op == IntegerDivide {
		return whole
	}
	return rest
}

func calculateFloats(op Operator, a, b float64, t Type) Item {
	switch op {
	case Add:
		return newFloat(a+b, t)
	case Subtract:
		return newFloat(a-b, t)
	case Multiply:
		return newFloat(a*b, t)
	case Divide:
		return newFloat(a/b, t)
	case Modulo:
		return newFloat(math.Mod(a, b), t)
	}
	q := newFloat(a/b, t)
	switch {
	case b == 0:
		panic(Errorf("FOAR0001", "division by zero"))
	case math.IsNaN(q.Value) || math.IsInf(q.Value, 0):
		panic(Errorf("FOAR0002", "the quotient is %s, which is not an integer", q))
	}
	return convertNumber(q, XSInteger)
}

// calculateTimes is the arithmetic of durations and moments. It returns nil if the operator does not apply.
func calculateTimes(op Operator, a, b Item) Item {
	span, isSpan := b.(Duration)
	isSpan = isSpan && span.of != XSDuration
	if isSpan && op == Subtract {
		op, span = Add, span.withLength(Int(0).minus(span.length()))
	}
	switch x := a.(type) {
	case Duration:
		switch {
		case x.of == XSDuration:
		case b.Type().IsNumeric() && (op == Multiply || op == Divide):
			return x.scale(op, b)
		case x.of == span.of && op == Add:
			return x.withLength(x.length().plus(span.length()))
		case x.of == span.of && op == Divide:
			return x.length().over(span.length())
		}
	case Moment:
		switch {
		case x.of > XSDate:
		case b.Type() == x.of && op == Subtract:
			return x.since(b.(Moment))
		case isSpan && op == Add && (x.of != XSTime || span.of == XSDayTimeDuration):
			return x.plus(span)
		}
	}
	return nil
}
