package example

import (
	"slices"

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
