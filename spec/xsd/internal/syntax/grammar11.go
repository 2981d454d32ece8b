package syntax

import (
	"cmp"
	"maps"
	"slices"
	"sync"
)

// What XSD 1.1 changes in the schema for schemas, in the notation of grammar.go.
const (
	xpathDefault  = " xpathDefaultNamespace:anyURI"
	model11       = "openContent? " + model + " assert*"
	typeBody11    = "simpleContent|complexContent; " + model11
	facets11      = "simpleType/local? " + facetKinds + "|assertion|explicitTimezone*"
	elementBody11 = "simpleType/local|complexType/local? alternative* unique|key|keyref*"
	allMembers    = "element/local|any|group/ref*"
	exclusions    = " notNamespace:exclusions notQName:"
	topLevel      = redefinable + "|element|attribute|notation*"
)

// revisions have further attributes, and any content in place of the old.
var revisions = map[string]ruleText{
	"schema": {
		" defaultAttributes:QName" + xpathDefault,
		"include|import|redefine|override|annotation* defaultOpenContent? " + topLevel,
	},
	"override": {"schemaLocation:anyURI!", topLevel},

	"element":         {"", elementBody11},
	"element/local":   {" targetNamespace:anyURI", elementBody11},
	"alternative":     {"test:string type:QName" + xpathDefault, "simpleType/local|complexType/local?"},
	"attribute":       {" inheritable:boolean", ""},
	"attribute/local": {" inheritable:boolean targetNamespace:anyURI", ""},
	"attribute/ref":   {" inheritable:boolean", ""},
	"anyAttribute":    {exclusions + "attributeNames", ""},

	"complexType":         {" defaultAttributesApply:boolean", typeBody11},
	"complexType/local":   {" defaultAttributesApply:boolean", typeBody11},
	"restriction/complex": {"", model11},
	"extension/complex":   {"", model11},
	"restriction/content": {"", facets11 + attributes + " assert*"},
	"extension/content":   {"", attributes + " assert*"},
	"assert":              {"test:string!" + xpathDefault, ""},
	"openContent":         {"mode:openMode", "any/open?"},
	"defaultOpenContent":  {"mode:defaultMode appliesToEmpty:boolean", "any/open"},

	"all":       {"", allMembers},
	"all/named": {"", allMembers},
	"any":       {exclusions + "elementNames", ""},
	"any/open":  {wildcard + exclusions + "elementNames", ""},

	"key/ref":  {"ref:QName!", ""},
	"selector": {xpathDefault, ""},
	"field":    {xpathDefault, ""},

	"restriction":      {"", facets11},
	"assertion":        {"test:string!" + xpathDefault, ""},
	"explicitTimezone": {"value:string! fixed:boolean", ""},
}

var grammar11 = sync.OnceValue(func() map[string]*rule {
	revised := maps.Clone(table)
	for name, text := range revisions {
		revised[name] = ruleText{table[name].attributes + text.attributes, cmp.Or(text.content, table[name].content)}
	}
	rules := parseGrammar(revised)
	rules["element"].attribute("substitutionGroup").kind = "QNames"
	rules["simpleType"].attribute("final").kind = "finalSet"
	return rules
})

// attribute returns the rule for an attribute, or nil.
func (r *rule) attribute(name string) *attributeRule {
	if i := slices.IndexFunc(r.attributes, func(a attributeRule) bool { return a.name == name }); i >= 0 {
		return &r.attributes[i]
	}
	return nil
}
