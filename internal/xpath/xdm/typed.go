package xdm

import (
	"strings"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype/datatype"
)

// TypedValue returns the value that a simple type of XML Schema gives a text which it accepts: one item for an
// atomic type, and one for each token of a list. Each has the nearest built-in type. Prefixes are for QNames.
func TypedValue(t *datatype.Type, text string, prefixes map[string]string) (value Seq) {
	text = string(t.WhiteSpace().Apply([]byte(text)))
	for len(t.Parts()) == 1 && t.Parts()[0].Variety() == t.Variety() {
		t = t.Parts()[0]
	}
	switch t.Variety() {
	case datatype.UnionVariety:
		for _, member := range t.Parts() {
			if member.Accepts([]byte(text), datatype.Prefixes(prefixes)) {
				return TypedValue(member, text, prefixes)
			}
		}
		return nil
	case datatype.ListVariety:
		for token := range strings.FieldsFuncSeq(text, xmlname.IsSpace) {
			value = append(value, TypedValue(itemType(t), token, prefixes)...)
		}
		return value
	}
	switch builtIn := TypeNamed(t.Key()); builtIn { // the key of a built-in type is its name
	case NotAtomic:
		return Seq{Text{text, XSUntypedAtomic}}
	case XSNotation:
		return Seq{Cast(String(text), XSQName, prefixes)}
	default:
		return Seq{Cast(String(text), builtIn, prefixes)}
	}
}

func itemType(list *datatype.Type) *datatype.Type {
	if parts := list.Parts(); len(parts) > 0 {
		return parts[0]
	}
	builtIn := map[string]string{"NMTOKENS": "NMTOKEN", "IDREFS": "IDREF", "ENTITIES": "ENTITY"}
	return datatype.Builtin(builtIn[list.Key()])
}
