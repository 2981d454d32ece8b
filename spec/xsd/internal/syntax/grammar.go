package syntax

import (
	"strings"
	"sync"
)

// The schema for schemas (Structures, appendix A), with the representation constraints that only
// ask which attributes and children stand together.
//
// A rule is named for its element, with a "/use" where the element has several. Attributes are
// written "name:type", with "!" if they are required; all elements but those in an annotation may also
// have an id. Content is a sequence of slots, each a choice of rules with an optional "?", "*" or "+";
// forms that exclude each other are parted by ";". Every form may start with an annotation.
const (
	occurs     = " minOccurs:count maxOccurs:limit"
	values     = " default:string fixed:string"
	wildcard   = " namespace:namespaces processContents:process"
	declared   = " name:NCName! type:QName nillable:boolean block:blockSet" + values
	attributes = " attribute/local|attributeGroup/ref* anyAttribute?"
	model      = "group/ref|all|choice|sequence?" + attributes
	particles  = "element/local|group/ref|choice|sequence|any*"
	facetKinds = "minExclusive|minInclusive|maxExclusive|maxInclusive|totalDigits|fractionDigits|" +
		"length|minLength|maxLength|enumeration|whiteSpace|pattern"
	facets      = "simpleType/local? " + facetKinds + "*"
	elementBody = "simpleType/local|complexType/local? unique|key|keyref*"
	typeBody    = "simpleContent|complexContent; " + model
	redefinable = "annotation|simpleType|complexType|group|attributeGroup"
)

type ruleText struct{ attributes, content string }

var table = map[string]ruleText{
	"schema": {
		"targetNamespace:anyURI version:token finalDefault:finalSet blockDefault:blockSet " +
			"attributeFormDefault:form elementFormDefault:form",
		"include|import|redefine|annotation* " + redefinable + "|element|attribute|notation*",
	},
	"include":       {"schemaLocation:anyURI!", ""},
	"import":        {"namespace:anyURI schemaLocation:anyURI", ""},
	"redefine":      {"schemaLocation:anyURI!", redefinable + "*"},
	"notation":      {"name:NCName! public:token system:anyURI", ""},
	"annotation":    {"", "appinfo|documentation*"},
	"appinfo":       {"source:anyURI", ""},
	"documentation": {"source:anyURI", ""},

	"element":         {"substitutionGroup:QName abstract:boolean final:derivationSet" + declared, elementBody},
	"element/local":   {"form:form" + declared + occurs, elementBody},
	"element/ref":     {"ref:QName!" + occurs, ""},
	"attribute":       {"name:NCName! type:QName" + values, "simpleType/local?"},
	"attribute/local": {"name:NCName! type:QName use:use form:form" + values, "simpleType/local?"},
	"attribute/ref":   {"ref:QName! use:use" + values, ""},

	"attributeGroup":     {"name:NCName!", attributes},
	"attributeGroup/ref": {"ref:QName!", ""},
	"anyAttribute":       {wildcard, ""},

	"complexType": {"name:NCName! mixed:boolean abstract:boolean final:derivationSet block:derivationSet",
		typeBody},
	"complexType/local":   {"mixed:boolean", typeBody},
	"complexContent":      {"mixed:boolean", "restriction/complex|extension/complex"},
	"restriction/complex": {"base:QName!", model},
	"extension/complex":   {"base:QName!", model},
	"simpleContent":       {"", "restriction/content|extension/content"},
	"restriction/content": {"base:QName!", facets + attributes},
	"extension/content":   {"base:QName!", attributes},

	"group":          {"name:NCName!", "all/named|choice/named|sequence/named"},
	"group/ref":      {"ref:QName!" + occurs, ""},
	"all":            {occurs, "element/local*"},
	"all/named":      {"", "element/local*"},
	"choice":         {occurs, particles},
	"choice/named":   {"", particles},
	"sequence":       {occurs, particles},
	"sequence/named": {"", particles},
	"any":            {wildcard + occurs, ""},

	"unique":   {"name:NCName!", "selector field+"},
	"key":      {"name:NCName!", "selector field+"},
	"keyref":   {"name:NCName! refer:QName!", "selector field+"},
	"selector": {"xpath:token!", ""},
	"field":    {"xpath:token!", ""},

	"simpleType":       {"name:NCName! final:simpleSet", "restriction|list|union"},
	"simpleType/local": {"", "restriction|list|union"},
	"restriction":      {"base:QName", facets},
	"list":             {"itemType:QName", "simpleType/local?"},
	"union":            {"memberTypes:QNames", "simpleType/local*"},

	"minExclusive":   {"value:string! fixed:boolean", ""},
	"minInclusive":   {"value:string! fixed:boolean", ""},
	"maxExclusive":   {"value:string! fixed:boolean", ""},
	"maxInclusive":   {"value:string! fixed:boolean", ""},
	"totalDigits":    {"value:count! fixed:boolean", ""},
	"fractionDigits": {"value:count! fixed:boolean", ""},
	"length":         {"value:count! fixed:boolean", ""},
	"minLength":      {"value:count! fixed:boolean", ""},
	"maxLength":      {"value:count! fixed:boolean", ""},
	"whiteSpace":     {"value:whiteSpace! fixed:boolean", ""},
	"enumeration":    {"value:string!", ""},
	"pattern":        {"value:string!", ""},
}

// A rule says what one use of a schema element may hold.
type rule struct {
	name       string
	use        string // what follows the "/" in its name
	attributes []attributeRule
	forms      [][]slot
	reference  *rule // the rule that applies instead when there is a ref attribute
}

type attributeRule struct {
	name, kind string
	required   bool
}

type slot struct {
	kinds             []string
	rules             []*rule
	optional, repeats bool
}

var grammar10 = sync.OnceValue(func() map[string]*rule { return parseGrammar(table) })

func parseGrammar(table map[string]ruleText) map[string]*rule {
	rules := make(map[string]*rule, len(table))
	for name := range table {
		_, use, _ := strings.Cut(name, "/")
		rules[name] = &rule{name: name, use: use}
	}
	for name, text := range table {
		r := rules[name]
		if !isAnnotationPart(name) {
			text.attributes += " id:ID"
		}
		for word := range strings.FieldsSeq(text.attributes) {
			word, required := strings.CutSuffix(word, "!")
			local, kind, _ := strings.Cut(word, ":")
			r.attributes = append(r.attributes, attributeRule{local, kind, required})
		}
		for form := range strings.SplitSeq(text.content, ";") {
			if name != "annotation" {
				form = "annotation? " + form
			}
			r.forms = append(r.forms, parseForm(form, rules))
		}
	}
	rules["element/local"].reference, rules["attribute/local"].reference = rules["element/ref"], rules["attribute/ref"]
	for _, kind := range []string{"unique", "key", "keyref"} {
		rules[kind].reference = rules["key/ref"]
	}
	return rules
}

func parseForm(form string, rules map[string]*rule) (slots []slot) {
	for word := range strings.FieldsSeq(form) {
		s := slot{optional: strings.ContainsAny(word, "?*"), repeats: strings.ContainsAny(word, "+*")}
		for name := range strings.SplitSeq(strings.TrimRight(word, "?*+"), "|") {
			kind, _, _ := strings.Cut(name, "/")
			s.kinds, s.rules = append(s.kinds, kind), append(s.rules, rules[name])
		}
		slots = append(slots, s)
	}
	return slots
}

func isAnnotationPart(kind string) bool { return kind == "appinfo" || kind == "documentation" }
