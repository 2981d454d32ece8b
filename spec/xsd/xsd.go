// Package xsd reads XML Schema 1.0 and lowers it to regular-expression types.
//
// A schema is checked in full before it is used. If it is faulty, the error is a [diag.List]
// of what is wrong with it, warnings included. Flaws that leave its meaning clear, such as an ambiguous
// content model, do not stop it from being used. One warning stands for them all, and has them as its cause.
package xsd

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/build"
	"github.com/xre/xre/spec/xsd/internal/constraint"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/lower"
	"github.com/xre/xre/xmlbridge"
)

// Load reads the schema that the files form together, with all they include, import and redefine.
// A file may also be a WSDL, which stands for the schemas in it.
// Any of its global elements may be the root of a document.
func Load(store *retype.Store, r *xmlbridge.Resolver, paths ...string) (*retype.Schema, error) {
	sources := make([]build.Source, len(paths))
	for i, path := range paths {
		sources[i].Path = path
	}
	return load(store, r, sources)
}

// A Hint is a document's word on where the schema for a namespace is: a pair in
// xsi:schemaLocation or, with no namespace, xsi:noNamespaceSchemaLocation.
type Hint struct {
	Namespace string
	Location  xmlbridge.Reference
}

// LoadHints is [Load] for the files that a document names. Confine r to that document.
// A hint that leads nowhere is a warning, and is recorded in the schema's Missing.
func LoadHints(store *retype.Store, r *xmlbridge.Resolver, hints ...Hint) (*retype.Schema, error) {
	sources := make([]build.Source, len(hints))
	for i, h := range hints {
		sources[i] = build.Source{Space: h.Namespace, Reference: h.Location}
	}
	return load(store, r, sources)
}

func load(store *retype.Store, r *xmlbridge.Resolver, sources []build.Source) (*retype.Schema, error) {
	var log fault.Log
	set := build.Build(sources, r, &log)
	if log.Errors() == 0 {
		constraint.Check(set, &log)
	}
	if log.Errors() > 0 {
		return nil, log.List()
	}
	schema := lower.Schema(store, set)
	schema.Warnings = log.List()
	return schema, nil
}
