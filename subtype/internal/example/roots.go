package example

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// Roots returns the part of a schema's start type that examples should begin with.
//
// Any element of a DTD may be the root. But where the DTD has namespaces, other
// validators accept an xmlns attribute only on the elements that declare it.
func Roots(store *retype.Store, s *retype.Schema) *retype.Term {
	if s.Language != retype.DTD || s.Prefixes[""] == "" {
		return s.Start
	}
	roots := slices.DeleteFunc(slices.Clone(s.Start.Alternatives()), func(e *retype.Term) bool {
		return e.Op() != retype.OpElement || !slices.Contains(e.Element().Content().Declares, "")
	})
	if len(roots) == 0 {
		return s.Start
	}
	return store.Choice(roots...)
}

// Outermost returns the roots that no other element holds, if there are any.
func (f *Finder) Outermost(start *retype.Term) *retype.Term {
	held := map[*retype.Term]bool{}
	for _, e := range start.Reachable(false) {
		// A wildcard holds every global element of its namespaces, which says nothing of how they nest.
		children := f.Elements(e.Element().Content().Type)
		var wild retype.NameClass
		for _, child := range children {
			if !child.Names().IsFinite() {
				wild = wild.Union(child.Names())
			}
		}
		for _, child := range children {
			if name, _ := child.Names().Single(); child != e && !wild.ContainsSpace(name.Space) {
				held[child] = true
			}
		}
	}
	roots := lists.Filter(start.Alternatives(), func(t *retype.Term) bool { return !held[t] && f.hasValue(t) })
	if len(roots) == 0 {
		return start
	}
	return f.Store.Choice(roots...)
}
