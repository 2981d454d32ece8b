// Package wsdl finds the schemas in the description of a web service, in WSDL 1.1 or 2.0.
package wsdl

import (
	"slices"

	"github.com/xre/xre/xmlbridge"
)

const (
	namespace11 = "http://schemas.xmlsoap.org/wsdl/"
	namespace20 = "http://www.w3.org/ns/wsdl"
)

// IsRoot reports whether a name is that of the root of a WSDL.
func IsRoot(name xmlbridge.Name) bool {
	return name.Space == namespace11 && name.Local == "definitions" ||
		name.Space == namespace20 && name.Local == "description"
}

// Schemas returns the schema elements under wsdl:types.
func Schemas(root xmlbridge.Node) (schemas []xmlbridge.Node) {
	for _, types := range children(root, "types") {
		schemas = append(schemas, children(types, "schema")...)
	}
	return schemas
}

// Imports returns the files that a WSDL names outside its schemas. Each is a WSDL or an XSD.
func Imports(root xmlbridge.Node) (refs []xmlbridge.Reference) {
	add := func(elements []xmlbridge.Node, attribute string) {
		for _, e := range elements {
			if a := e.AttrNode(xmlbridge.Name{Local: attribute}); a.Exists() {
				ref := xmlbridge.Reference{URI: string(a.Value()), Base: e.Base(), From: a.Place().Location()}
				refs = append(refs, ref)
			}
		}
	}
	add(children(root, "import", "include"), "location")
	for _, types := range children(root, "types") {
		add(children(types, "import"), "schemaLocation")
	}
	return refs
}

// children returns the child elements of parent that have one of some local names.
func children(parent xmlbridge.Node, locals ...string) (found []xmlbridge.Node) {
	for e := range parent.Elements() {
		if slices.Contains(locals, e.Name().Local) {
			found = append(found, e)
		}
	}
	return found
}
