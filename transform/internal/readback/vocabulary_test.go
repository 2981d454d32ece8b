package readback_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// A vocabulary is a small schema that can be written in every language. Its first
// element is the root, and holds any number of the others.
type vocabulary struct {
	space    string
	prefix   string // that its DTD uses
	elements []element
	open     bool // the root also takes elements of foreignSpace, except in a DTD
	keyed    bool // the attribute n is unique, in an XSD
}

const foreignSpace = "urn:f"

type element struct {
	name       string
	text       kind // "" for none
	attributes []attribute
}

type attribute struct {
	name     string // perhaps with the prefix f
	kind     kind
	required bool
	fallback string // its default, or ""
}

// A kind is a text type, by its name in XSD. A QName must be x, in the namespace of the vocabulary.
type kind string

const (
	anyText kind = "string"
	tokens  kind = "NMTOKENS"
	id      kind = "ID"
	entity  kind = "ENTITY"
	qname   kind = "QName"
)

var languages = map[string]func(vocabulary) string{
	"dtd": vocabulary.dtd, "xsd": vocabulary.xsd, "rnc": vocabulary.rnc, "xre": vocabulary.xre,
}

func qualify(prefix, local string) string {
	if prefix == "" {
		return local
	}
	return prefix + ":" + local
}

func xmlns(prefix string) string { return strings.TrimSuffix("xmlns:"+prefix, ":") }

// each writes a list with a separator.
func each[T any](list []T, separator string, write func(T) string) string {
	var parts []string
	for _, item := range list {
		parts = append(parts, write(item))
	}
	return strings.Join(parts, separator)
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func (v vocabulary) dtd() string {
	name := func(e element) string { return qualify(v.prefix, e.name) }
	text := fmt.Sprintf("<!ELEMENT %s (%s)*>\n", name(v.elements[0]), each(v.elements[1:], "|", name))
	text += fmt.Sprintf("<!ATTLIST %s xmlns:f CDATA #FIXED %q>\n", name(v.elements[0]), foreignSpace)
	if v.space != "" {
		text += fmt.Sprintf("<!ATTLIST %s %s CDATA #FIXED %q>\n", name(v.elements[0]), xmlns(v.prefix), v.space)
	}
	for i, e := range v.elements {
		if i > 0 {
			text += fmt.Sprintf("<!ELEMENT %s %s>\n", name(e), cmp.Or(when(e.text == "", "EMPTY"), "(#PCDATA)"))
		}
		for _, a := range e.attributes {
			presence := when(a.required, "#REQUIRED") + when(!a.required, "#IMPLIED")
			if a.fallback != "" {
				presence = `"` + a.fallback + `"`
			}
			declared := string(a.kind)
			if a.kind == anyText || a.kind == qname {
				declared = "CDATA"
			}
			text += fmt.Sprintf("<!ATTLIST %s %s %s %s>\n", name(e), a.name, declared, presence)
		}
	}
	return text
}

func (v vocabulary) xsd() string {
	own := when(v.space != "", "v")
	typeOf := func(k kind) string { return when(k == qname, qualify(own, "Q")) + when(k != qname, "xs:"+string(k)) }
	attributes := func(e element) string {
		isForeign := func(a attribute) bool { return strings.HasPrefix(a.name, "f:") }
		return each(slices.DeleteFunc(slices.Clone(e.attributes), isForeign), "", func(a attribute) string {
			return fmt.Sprintf(`<xs:attribute name=%q type=%q%s%s/>`, a.name, typeOf(a.kind),
				when(a.required, ` use="required"`), when(a.fallback != "", ` default="`+a.fallback+`"`))
		}) + when(slices.ContainsFunc(e.attributes, isForeign),
			`<xs:anyAttribute namespace="urn:f" processContents="skip"/>`)
	}
	children := each(v.elements[1:], "\n", func(e element) string {
		content := attributes(e)
		if e.text != "" {
			content = fmt.Sprintf(`<xs:simpleContent><xs:extension base=%q>%s</xs:extension></xs:simpleContent>`,
				typeOf(e.text), content)
		}
		return fmt.Sprintf(`<xs:element name=%q><xs:complexType>%s</xs:complexType></xs:element>`, e.name, content)
	})
	return fmt.Sprintf(`<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" elementFormDefault="qualified"%s>
<xs:simpleType name="Q"><xs:restriction base="xs:QName"><xs:enumeration value=%q/></xs:restriction></xs:simpleType>
<xs:element name=%q><xs:complexType><xs:choice minOccurs="0" maxOccurs="unbounded">
%s%s</xs:choice>%s</xs:complexType>%s</xs:element></xs:schema>`,
		when(v.space != "", fmt.Sprintf(` targetNamespace=%q xmlns:v=%[1]q`, v.space)),
		qualify(own, "x"), v.elements[0].name,
		children, when(v.open, `<xs:any namespace="urn:f" processContents="skip"/>`), attributes(v.elements[0]),
		when(v.keyed, `<xs:unique name="u"><xs:selector xpath="*"/><xs:field xpath="@n"/></xs:unique>`))
}

func (v vocabulary) rnc() string {
	typeOf := func(k kind) string {
		return "xsd:" + string(k) + when(k == qname, ` "`+qualify(when(v.space != "", "v"), "x")+`"`)
	}
	define := func(e element, content string) string {
		return fmt.Sprintf("element %s { %s%s }", e.name, each(e.attributes, "", func(a attribute) string {
			return when(a.fallback != "", `[a:defaultValue="`+a.fallback+`"] `) +
				fmt.Sprintf("attribute %s { %s }%s, ", a.name, typeOf(a.kind), when(!a.required, "?"))
		}), content)
	}
	children := each(v.elements[1:], "\n| ", func(e element) string {
		return define(e, when(e.text == "", "empty")+when(e.text != "", typeOf(e.text)))
	})
	return fmt.Sprintf(`default namespace v = %q
namespace f = "urn:f"
namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"
start = %s
anything = attribute * { text }*, (text | element * { anything })*`,
		v.space, define(v.elements[0], "("+children+when(v.open, "| element f:* { anything }")+")*"))
}

func (v vocabulary) xre() string {
	typeOf := func(k kind) string {
		return cmp.Or(when(k == qname, "qname("+qualify(when(v.space != "", "v"), "x")+")"), "xsd."+string(k))
	}
	define := func(e element, content string) string {
		return fmt.Sprintf("%s[%s%s]", e.name, each(e.attributes, "", func(a attribute) string {
			return fmt.Sprintf("@%s[%s]%s, ", a.name, typeOf(a.kind), when(!a.required, "?"))
		}), content)
	}
	children := each(v.elements[1:], "\n| ", func(e element) string {
		return define(e, when(e.text == "", "()")+when(e.text != "", typeOf(e.text)))
	})
	return fmt.Sprintf("default namespace = %q\nnamespace v = %[1]q\nnamespace f = \"urn:f\"\nstart %s",
		v.space, define(v.elements[0], "("+children+when(v.open, "| <f:*>[Any]")+")*"))
}
