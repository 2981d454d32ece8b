package retype

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge"
)

// A Schema is what every front end makes of a user's files.
type Schema struct {
	Store    *Store
	File     string
	Language Language
	Doc      string

	// Start is what a document must be. It is nil if the schema names no start type.
	Start *Term
	// Globals are the element terms declared at the top level of an XSD or DTD.
	Globals []*Term
	// Types are the named types, groups and patterns, in source order.
	Types []*Definition
	// Prefixes maps the schema's prefixes to namespaces, so that messages and witnesses can use them.
	Prefixes map[string]string

	// Literal is set for a DTD that is lowered for validation: a name is its
	// qualified name in no namespace, and xmlns attributes are attributes.
	Literal bool
	// DTD holds the declarations that a schema in that language was made from.
	// It is all that this package needs of xmlbridge.
	DTD *xmlbridge.DTD
	// Missing says, for a namespace, which of its schema files could not be found.
	// That is an error once an element of the namespace is needed.
	Missing map[string]*diag.Diagnostic
	// Unread is set if Start itself, and not just some content below it, depends on a file that was not read.
	Unread   *Unread
	Warnings diag.List
}

// A Language is a way to write a schema.
type Language string

// The schema languages.
const (
	XRE     Language = "xre"
	XSD     Language = "xsd"
	RelaxNG Language = "rng"
	DTD     Language = "dtd"
)

// A Definition is a named type.
type Definition struct {
	Name  xmlname.Name
	Place diag.Place
	Doc   string
	// Term returns the type, lowering it on first use. It is safe for concurrent use.
	Term func() *Term
}

// Type returns the first definition with the given local name, or nil.
func (s *Schema) Type(local string) *Definition {
	if i := slices.IndexFunc(s.Types, func(d *Definition) bool { return d.Name.Local == local }); i >= 0 {
		return s.Types[i]
	}
	return nil
}

// Element returns the type of the elements with a name, which may be written
// "local", "prefix:local" or "{namespace}local". It prefers global elements, and
// otherwise unites all that a document can hold. The result is [Never] if there are none.
func (s *Schema) Element(name string) *Term {
	if t := s.named(s.Globals, name); t != Never || s.Start == nil {
		return t
	}
	return s.named(s.Start.Reachable(false), name)
}

// Root returns the documents whose root has a name, written as for [Schema.Element].
func (s *Schema) Root(name string) *Term {
	if s.Start == nil {
		return Never
	}
	return s.named(s.Start.First(), name)
}

// named narrows elements to a name. Those that spell it out come before wildcards.
func (s *Schema) named(elements []*Term, name string) *Term {
	want, anySpace := s.parseName(name)
	var listed, wild []*Term
	for _, e := range elements {
		if e.op != OpElement {
			continue
		}
		_, _, names := e.names.Form()
		for _, n := range names {
			if (n == want || anySpace && n.Local == want.Local) && e.names.Contains(n) {
				listed = append(listed, s.Store.Rename(e, Named(n)))
			}
		}
		if !e.names.IsFinite() && e.names.Contains(want) {
			wild = append(wild, e)
		}
	}
	if len(listed) > 0 {
		return s.Store.Choice(listed...)
	}
	for i, e := range wild {
		wild[i] = s.Store.Rename(e, Named(want))
	}
	return s.Store.Choice(wild...)
}

func (s *Schema) parseName(name string) (_ xmlname.Name, anySpace bool) {
	if space, local, ok := strings.Cut(name, "}"); ok && strings.HasPrefix(space, "{") {
		return xmlname.Name{Space: space[1:], Local: local}, false
	}
	if prefix, local, ok := strings.Cut(name, ":"); ok && !s.Literal && s.Prefixes[prefix] != "" {
		return xmlname.Name{Space: s.Prefixes[prefix], Local: local}, false
	}
	return xmlname.Name{Local: name}, true
}
