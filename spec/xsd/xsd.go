// Package xsd reads XML Schema 1.0 and 1.1, and lowers it to regular-expression types.
//
// A schema is checked in full before it is used. If it is faulty, the error is a [diag.List]
// of what is wrong with it, warnings included. Flaws that leave its meaning clear, such as an ambiguous
// content model, do not stop it from being used. One warning stands for them all, and has them as its cause.
package xsd

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/build"
	"github.com/xre/xre/spec/xsd/internal/constraint"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/lower"
	"github.com/xre/xre/spec/xsd/internal/syntax"
	"github.com/xre/xre/xmlbridge"
)

// A Version is the one of XSD that schemas are read in. With the zero value, a schema is read as 1.0 unless its
// vc:minVersion asks for 1.1 or, outside vc: conditions, it has an element or attribute that only 1.1 knows.
type Version string

// The versions.
const (
	Version10 Version = "1.0"
	Version11 Version = "1.1"
)

// Load reads the schema that the files form together, with all they include, import, redefine and override.
// A file may also be a WSDL, which stands for the schemas in it.
// Any of its global elements may be the root of a document.
func Load(store *retype.Store, r *xmlbridge.Resolver, paths ...string) (*retype.Schema, error) {
	return Version("").Load(store, r, paths...)
}

// Load is the function [Load] for one version.
func (v Version) Load(store *retype.Store, r *xmlbridge.Resolver, paths ...string) (*retype.Schema, error) {
	sources := make([]build.Source, len(paths))
	for i, path := range paths {
		sources[i].Path = path
	}
	return v.load(store, r, sources)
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
	return Version("").LoadHints(store, r, hints...)
}

// LoadHints is the function [LoadHints] for one version.
func (v Version) LoadHints(store *retype.Store, r *xmlbridge.Resolver, hints ...Hint) (*retype.Schema, error) {
	sources := make([]build.Source, len(hints))
	for i, h := range hints {
		sources[i] = build.Source{Space: h.Namespace, Reference: h.Location}
	}
	return v.load(store, r, sources)
}

func (v Version) load(store *retype.Store, r *xmlbridge.Resolver, sources []build.Source) (*retype.Schema, error) {
	if v != "" && v != Version10 && v != Version11 {
		return nil, diag.New(diag.Unchecked, fault.Needs11, diag.Location{}, "XSD has no version %q", v)
	}
	var log fault.Log
	set := build.Build(sources, syntax.Version{Is11: v == Version11}, r, &log)
	if v == "" && log.Wants11 {
		return Version11.load(store, r, sources)
	}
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
