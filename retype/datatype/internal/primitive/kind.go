// Package primitive reads, compares and measures the values of the primitive
// datatypes of XML Schema 1.0. Every text it is given has had its white space
// normalised, and all but Valid and the parsers take only valid texts.
package primitive

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/byteset"
)

// A Kind is a primitive datatype.
type Kind uint8

// The kinds. Those from Decimal to GMonth are ordered.
const (
	String Kind = iota
	Boolean
	Decimal
	Float
	Double
	Duration
	DateTime
	Time
	Date
	GYearMonth
	GYear
	GMonthDay
	GDay
	GMonth
	HexBinary
	Base64Binary
	AnyURI
	QName
	Notation
	Kinds // how many there are
)

var kindNames = [Kinds]string{
	"string", "boolean", "decimal", "float", "double", "duration", "dateTime", "time", "date", "gYearMonth",
	"gYear", "gMonthDay", "gDay", "gMonth", "hexBinary", "base64Binary", "anyURI", "QName", "NOTATION",
}

func (k Kind) String() string { return kindNames[k] }

// Ordered reports whether values of k have bounds.
func (k Kind) Ordered() bool { return Decimal <= k && k <= GMonth }

// Calendar reports whether k is one of the date and time types.
func (k Kind) Calendar() bool { return DateTime <= k && k <= GMonth }

// Floating reports whether k is float or double.
func (k Kind) Floating() bool { return k == Float || k == Double }

// Qualified reports whether values of k are names that depend on prefixes.
func (k Kind) Qualified() bool { return k == QName || k == Notation }

// Valid reports whether text is in the lexical space of k.
func (k Kind) Valid(text []byte) bool {
	switch {
	case k == String:
		return true
	case k == Boolean:
		s := string(text)
		return s == "true" || s == "false" || s == "1" || s == "0"
	case k == Decimal:
		_, ok := ParseNumber(text)
		return ok
	case k.Calendar():
		var m moment
		return m.parse(k, text)
	}
	return k.Lexical().Match(text)
}

// An Order is the result of a comparison in a partial order.
type Order int8

// The orders.
const (
	Less Order = iota - 1
	Equal
	Greater
	Incomparable
)

// Compare orders two values of an ordered kind.
func (k Kind) Compare(a, b []byte) Order {
	switch {
	case k == Decimal:
		x, _ := ParseNumber(a)
		y, _ := ParseNumber(b)
		return x.Compare(&y)
	case k.Floating():
		x, y := k.parseFloat(a), k.parseFloat(b)
		if math.IsNaN(x) != math.IsNaN(y) {
			return Incomparable
		}
		return Order(cmp.Compare(x, y))
	case k == Duration:
		return parseDuration(a).compare(parseDuration(b))
	}
	var x, y moment
	x.parse(k, a)
	y.parse(k, b)
	return x.compare(&y)
}

// AppendCanonical appends bytes that are the same for two texts exactly if
// their values are. It does not resolve the prefix of a qualified name.
func (k Kind) AppendCanonical(dst, text []byte) []byte {
	switch {
	case k == Boolean && (text[0] == 't' || text[0] == '1'):
		return append(dst, "true"...)
	case k == Boolean:
		return append(dst, "false"...)
	case k == Decimal:
		n, _ := ParseNumber(text)
		return n.appendCanonical(dst)
	case k.Floating():
		return binary.BigEndian.AppendUint64(dst, math.Float64bits(k.parseFloat(text)))
	case k == Duration:
		return parseDuration(text).appendCanonical(dst)
	case k.Calendar():
		var m moment
		m.parse(k, text)
		return m.appendCanonical(dst)
	case k == HexBinary:
		return append(dst, bytes.ToUpper(text)...)
	case k == Base64Binary:
		return append(dst, bytes.ReplaceAll(text, []byte(" "), nil)...)
	}
	return append(dst, text...)
}

// Length returns what the length facets measure: octets or characters.
func (k Kind) Length(text []byte) int {
	switch k {
	case HexBinary:
		return len(text) / 2
	case Base64Binary:
		return (len(text) - bytes.Count(text, []byte(" ")) - bytes.Count(text, []byte("="))) * 3 / 4
	}
	return len(text) - continuations.Count(text)
}

var continuations = byteset.Where(func(c byte) bool { return !utf8.RuneStart(c) })
