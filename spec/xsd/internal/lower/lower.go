// Package lower turns schema components into terms. Element content is lowered when it is first needed.
package lower

import (
	"sync"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// A lowerer remembers each component's term. Its methods need mu, which the lazy functions it hands out take.
type lowerer struct {
	*retype.Store
	set       *component.Set
	named     map[xmlbridge.Name]*component.Type // what xsi:type can name
	locations *datatype.Type                     // of xsi:schemaLocation

	mu          sync.Mutex
	elements    memo.Map[*component.Element, []*retype.Term]
	plain       *scope
	types       memo.Map[*component.Type, *loweredType]
	contents    memo.Map[contentKey, *retype.Content]
	descendants map[*component.Type][]*component.Type

	revision                                         // only in XSD 1.1
	bindings map[*retype.Content]*component.Particle // only for an [Outliner]
}

func newLowerer(store *retype.Store, set *component.Set) *lowerer {
	l := &lowerer{
		Store: store, set: set, locations: datatype.List(datatype.Builtin("anyURI")),
		named:    make(map[xmlbridge.Name]*component.Type, len(set.Types)+len(set.Builtins.All)),
		elements: make(map[*component.Element][]*retype.Term, len(set.Elements)),
	}
	l.plain = &scope{lowerer: l}
	if set.Is11 {
		l.revision = newRevision(set)
	}
	return l
}

// Schema returns the types of a set that is free of errors.
func Schema(store *retype.Store, set *component.Set) *retype.Schema {
	l := newLowerer(store, set)
	schema := &retype.Schema{Store: store, File: set.File, Language: retype.XSD, Doc: set.Doc, Prefixes: set.Prefixes}
	schema.Missing, schema.Unread = set.Missing, l.unread(retype.MoreValues)
	for _, t := range set.Builtins.All {
		l.named[t.Name] = t
	}
	for _, t := range set.Types {
		l.named[t.Name] = t
		schema.Types = append(schema.Types, l.definition(t.Origin, func() *retype.Term { return l.typ(t).whole }))
	}
	for _, g := range set.Groups {
		schema.Types = append(schema.Types, l.definition(g.Origin, func() *retype.Term { return l.plain.group(g) }))
	}
	for _, g := range set.AttributeGroups {
		term := func() *retype.Term { return l.attributes(g.Attributes) }
		schema.Types = append(schema.Types, l.definition(g.Origin, term))
	}
	for _, e := range set.Elements {
		schema.Globals = append(schema.Globals, l.element(e)...)
	}
	schema.Start = l.Choice(schema.Globals...)
	if len(set.Elements) == 0 && len(set.Types) > 0 {
		// A library of types has documents too: those whose root names its type (§3.3.4, cvc-assess-elt.1.2).
		everywhere := component.Namespaces{Not: true}
		schema.Start = l.plain.wildcard(&component.Wildcard{Namespaces: everywhere, Process: component.Strict})
	}
	return schema
}

func (l *lowerer) definition(o component.Origin, term func() *retype.Term) *retype.Definition {
	return &retype.Definition{Name: o.Name, Place: o.Place, Doc: o.Doc, Term: locked(l, term)}
}

// locked returns f as a function that any goroutine may call.
func locked[T any](l *lowerer, f func() T) func() T {
	return func() T {
		l.mu.Lock()
		defer l.mu.Unlock()
		return f()
	}
}
