package build

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/syntax"
)

// XSD 1.1 defines xs:override as the inclusion of a changed copy of a document, in which each top-level definition
// gives way to one of its kind and name (§4.2.5). What the copy includes or overrides is changed in turn.
// Here a copy is the document with the list of what stands in. Those lists are finitely many, so cycles end.

// overrides are children of xs:override, at most one for each kind and name.
type overrides []site

// maxDocuments bounds the copies, of which a few files can make exponentially many.
const maxDocuments = 100_000

func (o overrides) key() string {
	keys := make([]string, len(o))
	for i, s := range o {
		keys[i] = fmt.Sprintf("%p", s.Node)
	}
	slices.Sort(keys)
	return strings.Join(keys, "")
}

// replacing returns what stands in for a top-level node, or else that node.
func (o overrides) replacing(n *syntax.Node) *syntax.Node {
	for _, s := range o {
		if s.hasNameOf(s.at(n)) {
			return s.Node
		}
	}
	return n
}

// overridesAt returns those for the document that s takes in. The outermost xs:override wins.
func (a *assembler) overridesAt(s site) (_ overrides, ok bool) {
	outer := s.doc.overrides
	switch {
	case s.Kind == "redefine":
		return nil, true
	case len(a.documents) > maxDocuments:
		a.Limit(s.Place, "the schema has over %d documents, which is a fixed limit", maxDocuments)
		return nil, false
	}
	var own overrides
	for _, n := range s.Children {
		if other := own.replacing(n); other != n {
			a.Errorf(n.Place, fault.BadRedefinition, "xs:%s %q is overridden twice", n.Kind, n.Value("name")).
				Note(other.Place, "the other is here")
		}
		own = append(own, s.at(n))
	}
	isOuter := func(s site) bool { return slices.ContainsFunc(outer, s.hasNameOf) }
	return slices.Concat(outer, slices.DeleteFunc(own, isOuter)), true
}

func (s site) hasNameOf(other site) bool {
	return s.Kind == other.Kind && s.Value("name") == other.Value("name")
}

// withoutOverridden returns the documents, less each that is named beside another which overrides it, and less
// what it takes in. Those who give all the files in a folder mean the changed copy.
func (a *assembler) withoutOverridden() []*document {
	overriders := map[*syntax.Node]*document{}
	for _, d := range a.documents {
		if len(d.overrides) > 0 && d.entry.root != d.root {
			overriders[d.root] = d.entry
		}
	}
	isReplaced := func(d *document) bool {
		by := overriders[d.entry.root]
		return by != nil && overriders[by.root] == nil && len(d.entry.overrides) == 0
	}
	return slices.DeleteFunc(a.documents, isReplaced)
}

// idleOverrides warns of the children of xs:override that replace nothing. They are dropped,
// so after a slip in a name the old definition still holds.
func (b *builder) idleOverrides(documents []*document) {
	var all overrides
	used, names := map[*syntax.Node]bool{}, map[string][]string{}
	for _, doc := range documents {
		if len(doc.overrides) == 0 {
			continue
		}
		all = append(all, doc.overrides...)
		for _, n := range doc.root.Children {
			used[doc.overrides.replacing(n)] = true
			names[n.Kind] = append(names[n.Kind], n.Value("name"))
		}
	}
	for _, s := range all {
		if name := s.Value("name"); !used[s.Node] && kinds[s.Kind] != "" {
			used[s.Node] = true
			const format = "there is no xs:%s %q to override, so this one is ignored"
			b.Add(s.Place.Warnf(fault.IdleOverride, format, s.Kind, name)).Suggest(name, names[s.Kind])
		}
	}
}
