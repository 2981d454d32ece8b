package xdm

// A Type is a built-in atomic type.
type Type uint8

// The types that have values of their own. Those that only restrict one of them follow in the table.
const (
	NotAtomic Type = iota // the type of a node
	XSAnyAtomic
	XSUntypedAtomic
	XSString
	XSAnyURI
	XSBoolean
	XSInteger // the numeric types are in the order of promotion
	XSDecimal
	XSFloat
	XSDouble
	XSDuration
	XSYearMonthDuration
	XSDayTimeDuration
	XSDateTime
	XSTime
	XSDate
	XSGYearMonth
	XSGYear
	XSGMonthDay
	XSGDay
	XSGMonth
	XSHexBinary
	XSBase64Binary
	XSQName
	XSNotation

	xsNormalizedString
	xsToken
	xsName
	XSNCName
	xsNonPositiveInteger
	xsLong
	xsInt
	xsShort
	xsNonNegativeInteger
	xsUnsignedLong
	xsUnsignedInt
	xsUnsignedShort
)

var types = [...]struct {
	name string
	base Type
}{
	XSAnyAtomic: {"anyAtomicType", NotAtomic}, XSUntypedAtomic: {"untypedAtomic", XSAnyAtomic},
	XSString: {"string", XSAnyAtomic}, XSAnyURI: {"anyURI", XSAnyAtomic}, XSBoolean: {"boolean", XSAnyAtomic},
	XSInteger: {"integer", XSDecimal}, XSDecimal: {"decimal", XSAnyAtomic},
	XSFloat: {"float", XSAnyAtomic}, XSDouble: {"double", XSAnyAtomic}, XSDuration: {"duration", XSAnyAtomic},
	XSYearMonthDuration: {"yearMonthDuration", XSDuration}, XSDayTimeDuration: {"dayTimeDuration", XSDuration},
	XSDateTime: {"dateTime", XSAnyAtomic}, XSTime: {"time", XSAnyAtomic}, XSDate: {"date", XSAnyAtomic},
	XSGYearMonth: {"gYearMonth", XSAnyAtomic}, XSGYear: {"gYear", XSAnyAtomic},
	XSGMonthDay: {"gMonthDay", XSAnyAtomic}, XSGDay: {"gDay", XSAnyAtomic}, XSGMonth: {"gMonth", XSAnyAtomic},
	XSHexBinary: {"hexBinary", XSAnyAtomic}, XSBase64Binary: {"base64Binary", XSAnyAtomic},
	XSQName: {"QName", XSAnyAtomic}, XSNotation: {"NOTATION", XSAnyAtomic},

	xsNormalizedString: {"normalizedString", XSString}, xsToken: {"token", xsNormalizedString},
	xsName: {"Name", xsToken}, XSNCName: {"NCName", xsName},
	xsNonPositiveInteger: {"nonPositiveInteger", XSInteger}, xsLong: {"long", XSInteger},
	xsInt: {"int", xsLong}, xsShort: {"short", xsInt}, xsNonNegativeInteger: {"nonNegativeInteger", XSInteger},
	xsUnsignedLong: {"unsignedLong", xsNonNegativeInteger}, xsUnsignedInt: {"unsignedInt", xsUnsignedLong},
	xsUnsignedShort: {"unsignedShort", xsUnsignedInt},

	{"language", xsToken}, {"NMTOKEN", xsToken}, {"ID", XSNCName}, {"IDREF", XSNCName}, {"ENTITY", XSNCName},
	{"negativeInteger", xsNonPositiveInteger}, {"byte", xsShort},
	{"positiveInteger", xsNonNegativeInteger}, {"unsignedByte", xsUnsignedShort},
}

// TypeNamed returns the atomic type with a local name in the namespace of XML Schema, or NotAtomic.
func TypeNamed(local string) Type {
	for t := range types {
		if types[t].name == local {
			return Type(t)
		}
	}
	return NotAtomic
}

func (t Type) String() string { return "xs:" + types[t].name }

// Is reports whether t is the type u, or is derived from it.
func (t Type) Is(u Type) bool {
	for t != u && t != NotAtomic {
		t = types[t].base
	}
	return t == u
}

// Unrestricted returns the nearest type, from t upward, that has values of its own.
func (t Type) Unrestricted() Type {
	for t > XSNotation {
		t = types[t].base
	}
	return t
}

// IsNumeric reports whether t is a type of numbers.
func (t Type) IsNumeric() bool {
	t = t.Unrestricted()
	return XSInteger <= t && t <= XSDouble
}

func (t Type) isDuration() bool { return XSDuration <= t && t <= XSDayTimeDuration }
func (t Type) isCalendar() bool { return XSDateTime <= t && t <= XSGMonth }
func (t Type) isBinary() bool   { return t == XSHexBinary || t == XSBase64Binary }
