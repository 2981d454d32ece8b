// Package dtd lowers document type definitions to types.
//
// A DTD knows nothing of namespaces: to XML 1.0, "svg:rect" is a name like any other and xmlns is
// an attribute. Validation takes it at its word. Comparisons and programs need expanded
// names, and get them from the DTD's xmlns defaults. See [Mode].
package dtd

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Mode says what the names in a DTD mean.
type Mode uint8

// The modes.
const (
	Literal    Mode = iota // a name is its spelling, and namespace declarations are attributes
	Namespaced             // prefixes stand for the namespaces that xmlns defaults give them
)

// Load reads a DTD file. Any declared element may be the root. The error is
// a [diag.List] or a *[diag.Diagnostic], also if the DTD breaks a validity constraint.
func Load(store *retype.Store, path string, r *xmlbridge.Resolver, mode Mode) (*retype.Schema, error) {
	data, err := r.ReadFile(path)
	if err != nil {
		return nil, err
	}
	d, err := xmlbridge.ParseDTD(path, data, xmlbridge.Options{Resolver: r, Trusted: true})
	if err != nil {
		return nil, err
	}
	if err := check(d); err != nil {
		return nil, err
	}
	return lower(store, path, d, mode), nil
}

// ForDocument returns the type that a document's DOCTYPE asks of it, in the mode Literal.
// The error is as for Load, and then the document is not valid or cannot be checked.
func ForDocument(store *retype.Store, doctype *xmlbridge.Doctype) (*retype.Schema, error) {
	if err := check(doctype.DTD); err != nil {
		return nil, err
	}
	s := lower(store, doctype.Location.File, doctype.DTD, Literal)
	// VC: Root Element Type
	isRoot := func(e *xmlbridge.ElementDecl) bool { return e.Name == doctype.Root }
	root := slices.IndexFunc(doctype.DTD.Elements, isRoot)
	if root < 0 {
		hint := "the name after DOCTYPE must be that of the root element, and the DTD must be the one for it"
		if len(doctype.DTD.Elements) == 0 {
			hint = "to check the syntax alone, use --well-formed"
		}
		return nil, diag.New(diag.Fails, "undeclared-root", doctype.Location,
			"the DOCTYPE names the root <%s>, but its DTD does not declare that element", doctype.Root).
			WithHint("%s", hint)
	}
	s.Start = s.Globals[root]
	return s, nil
}
