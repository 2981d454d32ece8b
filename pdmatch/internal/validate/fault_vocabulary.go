package validate

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// Some names are meant for the validator and not for the schema, so the schema's names are no guide to mending them.

const xincludeNamespace = "http://www.w3.org/2001/XInclude"

var (
	xsiLocations = []string{"schemaLocation", "noNamespaceSchemaLocation"}
	xsiLocals    = append([]string{"type", "nil"}, xsiLocations...)
)

// explainXSI rewords d, the error for an attribute that is not allowed, if that was meant as an xsi: one.
func (v *Validator) explainXSI(d *diag.Diagnostic, a *xmlbridge.Attr) bool {
	looksXSI := a.Name.Prefix == "xsi" || strings.Contains(strings.ToLower(a.Name.Space), "xmlschema")
	switch isXSI := a.Name.Space == xmlbridge.XSINamespace; {
	case v.schema.Language == retype.XSD && a.Name.Space == "" && slices.Contains(xsiLocations, a.Name.Local):
		d.Hint = "write xsi:" + a.Name.Local + `, with xmlns:xsi="` + xmlbridge.XSINamespace + `"`
	case !looksXSI && !isXSI || !slices.Contains(xsiLocals, a.Name.Local):
		return false
	case v.schema.Language != retype.XSD:
		d.Hint = "only an XSD allows xsi: attributes without declaring them"
		return true
	case !isXSI:
		d.Code, d.Message = "wrong-namespace", "the prefix "+a.Name.Prefix+` stands for "`+a.Name.Space+
			`", which is not the namespace of XML Schema instances`
		d.Hint = "write xmlns:" + a.Name.Prefix + `="` + xmlbridge.XSINamespace + `"`
		d.Notes = nil
	case a.Name.Name == xsiNil:
		d.Message = v.element() + " cannot have xsi:nil, since it is not declared nillable"
	case a.Name.Name == xsiType:
		d.Code = "invalid-type"
		d.Message = v.element() + " cannot have xsi:type, since its type is anonymous and so has no derived types"
	}
	d.Expected = ""
	return true
}

// isRepeatedSlip reports whether d blames a namespace declaration that has been blamed already.
func (v *Validator) isRepeatedSlip(d *diag.Diagnostic) bool {
	same := func(old *diag.Diagnostic) bool { return old.Message == d.Message }
	return d.Code == "wrong-namespace" && slices.ContainsFunc(v.found, same)
}

// includeHint returns the hint for a child that asks for XInclude, or "".
func includeHint(c child) string {
	switch {
	case c.symbol.Local != "include":
		return ""
	case c.symbol.Space == xincludeNamespace:
		return "add --xinclude to check the document with what this includes in its place"
	case c.symbol.Prefix == "xi":
		return `to include a file, write xmlns:xi="` + xincludeNamespace + `" and add --xinclude`
	}
	return ""
}
