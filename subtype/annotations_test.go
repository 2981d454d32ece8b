package subtype

import (
	"reflect"
	"testing"

	"github.com/xre/xre/retype"
)

// Whatever a schema holds besides its terms might decide validity. So each field must be accounted
// for here: by the part of a comparison that proves it implied, or by why no document's fate depends on it.
var accounted = map[reflect.Type]map[string]string{
	reflect.TypeFor[retype.Schema](): {
		"Start": "terms", "DTD": "declarations", "Missing": "unreadParts", "Unread": "unreadParts",
		"Literal":  "never compared: a DTD is compared with its namespaces",
		"Language": "second-id, in XSD alone, is held by its terms",
		"Store":    "no rule", "File": "no rule", "Doc": "no rule", "Globals": "no rule", "Types": "no rule",
		"Prefixes": "no rule", "Warnings": "no rule",
	},
	reflect.TypeFor[retype.Element](): {
		"Names": "terms", "content": "terms", "Keys": "identities", "Nillable": "identities", "Skipped": "identities",
		"Place": "no rule", "Doc": "no rule", "Local": "no rule",
	},
	reflect.TypeFor[retype.Content](): {
		"Type": "terms", "Exact": "terms", "Variants": "terms", "Unread": "unreadParts", "Declares": "declarations",
		"Rules": "identities", "Simple": "identities", "Default": "identities", "Attributes": "identities",
		"Markup":   "between DTDs it follows from the terms; from another language it is left out, with a warning",
		"TypeName": "no rule", "Wildcard": "no rule", "Place": "no rule",
	},
	reflect.TypeFor[retype.AttributeDecl](): {"Name": "identities", "Default": "identities", "Place": "no rule", "Doc": "no rule"},
	reflect.TypeFor[retype.Default]():       {"Text": "identities", "Type": "identities", "Prefixes": "identities"},
	reflect.TypeFor[retype.Key](): {
		"Kind": "identities", "Selector": "identities", "Fields": "identities", "Refers": "identities",
		"Name": "no rule", "Place": "no rule",
	},
}

func TestEveryAnnotationIsAccountedFor(t *testing.T) {
	for holder, fields := range accounted {
		for field := range holder.Fields() {
			if fields[field.Name] == "" {
				t.Errorf("%s.%s is new: add to annotations what proves it implied, or makes the answer undecided", holder, field.Name)
			}
		}
	}
}
