package build

import (
	"embed"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge"
)

//go:embed builtin/*.xsd
var builtinFiles embed.FS

// builtinSchemas gives the file in builtinFiles for a namespace.
var builtinSchemas = map[string]string{
	xmlbridge.XMLNamespace:               "builtin/xml.xsd",
	xmlbridge.XSINamespace:               "builtin/xsi.xsd",
	"http://www.w3.org/1999/xlink":       "builtin/xlink.xsd",
	"http://www.w3.org/2000/09/xmldsig#": "builtin/xmldsig.xsd",
}

// supply looks for the document of an imported namespace that no location has led to.
func (a *assembler) supply(space string) {
	if a.fromCatalog(space) || builtinSchemas[space] == "" {
		return
	}
	text, _ := builtinFiles.ReadFile(builtinSchemas[space]) // it is embedded
	tree, err := xmlbridge.Parse("(built in) "+space, text, xmlbridge.Options{})
	if root := a.checked(tree, err, false); root != nil {
		a.add(root, space).builtin = true
	}
}

// fallBack lets a built-in schema stand in for a location that leads nowhere. A web address is expected to,
// and XML fixes its own attributes. But a local file might have been an edited copy, so its absence is told.
func (a *assembler) fallBack(space string, ref xmlbridge.Reference, missing *diag.Diagnostic) {
	a.wanted = append(a.wanted, space)
	if space == xmlbridge.XMLNamespace || space == xmlbridge.XSINamespace {
		return
	}
	a.replaced[space] = missing
	if !strings.HasPrefix(ref.URI, "http") || missing.Code != xmlbridge.CodeUnresolved || len(missing.Notes) > 0 {
		warning := *missing
		a.unresolved = append(a.unresolved, warning.WithHint("the built-in schema for %q is used in its place", space))
	}
}
