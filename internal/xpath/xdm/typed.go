package xdm

import (
	"cmp"
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
)

// TypedValue returns the value that a simple type of XML Schema gives a text which it accepts: one item for an
// atomic type, and one for each token of a list. Each has the nearest built-in type. Prefixes are for QNames.
func TypedValue(t *datatype.Type, text string, prefixes map[string]string) (value Seq) {
	text = string(t.WhiteSpace().Apply([]byte(text)))
	switch root := unrestricted(t); t.Variety() {
	case datatype.UnionVariety:
		for _, member := range root.Parts() {
			if member.Accepts([]byte(text), datatype.Prefixes(prefixes)) {
				return TypedValue(member, text, prefixes)
			}
		}
		return nil
	case datatype.ListVariety:
		for token := range strings.FieldsFuncSeq(text, xmlname.IsSpace) {
			value = append(value, TypedValue(itemType(root), token, prefixes)...)
		}
		return value
	}
	// XML Schema 1.1 has the year 0000 and +INF, which no cast would take.
	switch builtIn := TypeOf(t); {
	case builtIn == XSNotation:
		return Seq{Cast(String(text), XSQName, prefixes)}
	case builtIn.isCalendar():
		return Seq{parseMoment(text, builtIn)}
	case builtIn.IsNumeric():
		return Seq{Cast(String(strings.TrimPrefix(text, "+")), builtIn, prefixes)}
	default:
		return Seq{Cast(String(text), builtIn, prefixes)}
	}
}

// TypeOf returns the type of the values that TypedValue gives for an atomic type of XML Schema.
func TypeOf(t *datatype.Type) Type {
	key := unrestricted(t).Key() // that of a built-in type ends with its name
	name := key[strings.LastIndexByte(key, ' ')+1:]
	if name == "dateTimeStamp" {
		return XSDateTime
	}
	return cmp.Or(TypeNamed(name), XSUntypedAtomic)
}

// unrestricted returns the built-in type, the list or the union that t is derived from.
func unrestricted(t *datatype.Type) *datatype.Type {
	for len(t.Parts()) == 1 && t.Parts()[0].Variety() == t.Variety() {
		t = t.Parts()[0]
	}
	return t
}

func itemType(list *datatype.Type) *datatype.Type {
	if parts := list.Parts(); len(parts) > 0 {
		return parts[0]
	}
	builtIn := map[string]string{"NMTOKENS": "NMTOKEN", "IDREFS": "IDREF", "ENTITIES": "ENTITY"}
	return datatype.Builtin(builtIn[list.Key()])
}
