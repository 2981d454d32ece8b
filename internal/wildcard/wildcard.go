// Package wildcard tells what a schema declares from what it only lets pass: by xs:any and
// xs:anyAttribute, or in another language by a class of infinitely many names.
package wildcard

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
)

// A Stripper takes the wildcards out of terms. It is safe for concurrent use.
type Stripper struct {
	Store *retype.Store

	replaced memo.Shared[replacement, *retype.Term]
}

// A replacement is a term, and what is to stand for each wildcard among its children.
type replacement struct{ in, by *retype.Term }

// Children returns the values of t in which no child needs a wildcard. It does not look inside the children.
func (s *Stripper) Children(t *retype.Term) *retype.Term { return s.replace(t, retype.Never) }

// Declared returns the values of t less the children that need a wildcard.
// Unlike [Stripper.Children], it keeps the siblings of a wildcard that is required.
func (s *Stripper) Declared(t *retype.Term) *retype.Term { return s.replace(t, retype.Empty) }

// replace puts a term in the place of each wildcard.
//
// An xs:any that checks what it passes is a choice of the global elements, and one element for all other names.
// So the global elements go from a choice that has such an element, and stay wherever they are referred to.
func (s *Stripper) replace(t, by *retype.Term) *retype.Term {
	switch {
	case !t.HasElements(), t.Op() == retype.OpElement && t.Names().IsFinite():
		return t
	case t.Op() == retype.OpElement:
		return by
	}
	return s.replaced.Of(replacement{t, by}, func(replacement) *retype.Term {
		parts := t.Parts()
		if t.Op() == retype.OpChoice {
			for _, others := range lists.Filter(parts, checksGlobals) {
				parts = lists.Filter(parts, func(p *retype.Term) bool { return !isGlobalIn(p, others.Names()) })
			}
		}
		return s.Store.With(t, lists.Map(parts, func(p *retype.Term) *retype.Term { return s.replace(p, by) })...)
	})
}

func checksGlobals(t *retype.Term) bool {
	anyType := xmlname.Name{Space: xmlname.XSDNamespace, Local: "anyType"}
	return t.Op() == retype.OpElement && !t.Names().IsFinite() && t.Element().Content().TypeName == anyType
}

func isGlobalIn(t *retype.Term, spaces retype.NameClass) bool {
	if t.Op() != retype.OpElement || t.Element().Local || !t.Names().IsFinite() {
		return false
	}
	_, _, names := t.Names().Form()
	return slices.ContainsFunc(names, func(name xmlname.Name) bool { return spaces.ContainsSpace(name.Space) })
}

// Passes reports whether a content has attributes with these names only through a wildcard.
func Passes(c *retype.Content, names retype.NameClass) bool {
	return !names.IsFinite() || names.Overlaps(c.Wildcard)
}

// Without returns the values of t that put nothing in a wildcard, at any depth. Those of t itself may be its roots.
func Without(store *retype.Store, t *retype.Term) *retype.Term { return Remover(store)(t) }

// Remover returns [Without] as a function that copies an element once, however many terms have it.
func Remover(store *retype.Store) func(*retype.Term) *retype.Term {
	s := &deepStripper{Stripper: Stripper{Store: store}}
	s.elements = store.Substitution(s.element)
	return s.elements
}

type deepStripper struct {
	Stripper
	elements func(*retype.Term) *retype.Term
	contents memo.Shared[*retype.Content, *retype.Content]
	variants memo.Shared[*retype.Variants, *retype.Variants]
}

func (s *deepStripper) element(leaf *retype.Term) *retype.Term {
	if leaf.Op() != retype.OpElement {
		return leaf
	}
	return s.Store.Define(new(*leaf.Element()), func() *retype.Content { return s.content(leaf.Element().Content()) })
}

func (s *deepStripper) content(c *retype.Content) *retype.Content {
	return s.contents.Of(c, func(c *retype.Content) *retype.Content {
		declared := s.Store.Substitution(func(leaf *retype.Term) *retype.Term {
			if leaf.Op() == retype.OpAttribute && Passes(c, leaf.Names()) {
				return retype.Never
			}
			return leaf
		})
		stripped := *c
		stripped.Type = s.elements(declared(s.Children(c.Type)))
		if c.Variants != nil {
			stripped.Variants = s.variants.Of(c.Variants, s.newVariants)
		}
		return &stripped
	})
}

func (s *deepStripper) newVariants(v *retype.Variants) *retype.Variants {
	return retype.NewVariants(v.Types, func(name xmlname.Name) []*retype.Content {
		return lists.Map(v.Of(name), s.content)
	})
}
