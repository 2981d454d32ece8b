package xdm

import (
	"encoding/base64"
	"encoding/hex"
	"strings"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
)

var datatypes [len(types)]memo.Once[*datatype.Type]

// datatype returns the definition by which the validator knows t.
func (t Type) datatype() *datatype.Type {
	if t.isDuration() {
		t = XSDuration
	}
	return datatypes[t].Get(func() *datatype.Type { return datatype.Builtin(types[t].name) })
}

func isLexical(text string, t Type) bool { return t.datatype().Accepts([]byte(text), nil) }

// Cast converts an atomic value (Functions and Operators, §17). Prefixes are those that a QName may use.
func Cast(item Item, to Type, prefixes map[string]string) Item {
	from, target := item.Type().Unrestricted(), to.Unrestricted()
	switch {
	case item.Type() == to:
		return item
	case to == XSString || to == XSUntypedAtomic:
		return Text{item.String(), to}
	case to == XSQName && from == XSString:
		return Resolve(Collapse(item.String()), prefixes, "FORG0001")
	case from == XSString || from == XSUntypedAtomic && to != XSQName || target == XSString:
		if value := parse(item.String(), to); value != nil {
			return value
		}
		panic(notOfType(item, to))
	}
	value := convert(item, target)
	switch {
	case value == nil:
		panic(Errorf("XPTY0004", "%s cannot be cast to %s", describe(item), to))
	case to == target:
		return value
	case !isLexical(value.String(), to):
		panic(notOfType(item, to))
	}
	return value.(*Decimal).as(to)
}

func notOfType(item Item, t Type) *Error {
	return Errorf("FORG0001", "%s is not a valid %s", describe(item), t)
}

// parse returns the value of type t that a text spells, or nil.
func parse(text string, t Type) Item {
	if t == xsNormalizedString {
		return Text{string(datatype.Replace.Apply([]byte(text))), t}
	}
	text = Collapse(text)
	if t != XSAnyURI && !isLexical(text, t) { // the standard lets any text pass for a URI, as XML Schema 1.1 does
		return nil
	}
	switch kind := t.Unrestricted(); {
	case kind == XSBoolean:
		return Bool(text == "true" || text == "1")
	case kind == XSInteger || kind == XSDecimal:
		return parseDecimal(text, t)
	case kind == XSFloat || kind == XSDouble:
		return parseFloat(text, t)
	case kind.isCalendar():
		return parseMoment(text, t)
	case kind.isBinary():
		return Text{decodeOctets(text, t), t}
	case kind.isDuration():
		if d, ok := parseDuration(text, t); ok {
			return d
		}
		return nil
	}
	return Text{text, t}
}

// convert casts between types other than strings. It returns nil where the table of §17.1 says no.
func convert(item Item, to Type) Item {
	switch x := item.(type) {
	case Bool:
		if to.IsNumeric() && bool(x) {
			return convertNumber(Int(1), to)
		}
		return convertNumber(Int(0), to)
	case *Decimal, Float:
		return convertNumber(x, to)
	case Duration:
		if to.isDuration() {
			return newDuration(x.months, x.seconds, to)
		}
	case Moment:
		if to.isCalendar() && (x.of == XSDateTime || x.of == XSDate && to != XSTime) {
			x.of = to
			return x.with(x.clock)
		}
	case Text:
		if x.Of.isBinary() && to.isBinary() {
			return Text{x.Value, to}
		}
	}
	return nil
}

func convertNumber(number Item, to Type) Item {
	switch to {
	case XSBoolean:
		return Bool(Truth(Seq{number}))
	case XSFloat, XSDouble:
		return Float{floatOf(number, to), to}
	case XSInteger:
		return decimalOf(number).round(0, toZero).as(to)
	case XSDecimal:
		return decimalOf(number).as(to)
	}
	return nil
}

func decimalOf(number Item) *Decimal {
	if f, ok := number.(Float); ok {
		return exactly(f.Value)
	}
	return number.(*Decimal)
}

// SplitQName returns the parts of a lexical QName. If it is none, it fails with a code.
func SplitQName(text, code string) QName {
	prefix, local := xmlname.Split(text)
	if Collapse(text) != text || !isLexical(local, XSNCName) || local != text && !isLexical(prefix, XSNCName) {
		panic(Errorf(code, "%q is not a qualified name", text))
	}
	return QName{xmlname.Name{Local: local}, prefix}
}

// Resolve is SplitQName with the namespace that prefixes give, where "" stands for the default.
func Resolve(text string, prefixes map[string]string, code string) QName {
	q := SplitQName(text, code)
	q.Space = prefixes[q.Prefix]
	if q.Prefix == "xml" {
		q.Space = xmlname.XMLNamespace
	}
	if q.Space == "" && q.Prefix != "" {
		panic(Errorf("FONS0004", "the prefix `%s` is not declared", q.Prefix))
	}
	return q
}

// decodeOctets takes a valid text.
func decodeOctets(text string, t Type) string {
	decode := hex.DecodeString
	if t == XSBase64Binary {
		decode = base64.StdEncoding.DecodeString
	}
	octets, _ := decode(strings.ReplaceAll(text, " ", ""))
	return string(octets)
}

func encodeOctets(octets string, t Type) string {
	if t == XSBase64Binary {
		return base64.StdEncoding.EncodeToString([]byte(octets))
	}
	return strings.ToUpper(hex.EncodeToString([]byte(octets)))
}
