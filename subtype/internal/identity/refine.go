package identity

import (
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// Refine returns a start type for s that has all its documents, without some values that its own constraints forbid.
// It returns nil if it knows of none, or if s is too large.
//
// A constraint is not regular, but it has consequences that are. If a key selects an element, that has each field. A
// reference cannot be there if nothing could be its target. The terms know neither, so they may differ from another
// schema's only on values that no document has.
func Refine(f *example.Finder, s *retype.Schema) *retype.Term {
	elements, keys := s.Start.Reachable(true), 1
	for _, e := range elements {
		keys += len(e.Element().Keys)
	}
	if len(elements)*keys > maxRefined {
		return nil
	}
	start := s.Start
	// What one round takes out may have been the last target of some reference.
	for range refiningRounds {
		r := &refiner{selector: &selector{Finder: f}}
		refined := f.Shape.EditElements(start, func(root *retype.Term) *retype.Term {
			return r.element(root, context{noIDs: r.hasNoID(root)})
		})
		refined.Reachable(true) // makes every content
		if !r.changed {
			break
		}
		start = refined
	}
	if start == s.Start {
		return nil
	}
	return start
}

const (
	maxRefined     = 50_000 // elements times keys
	refiningRounds = 3
)

// A refiner copies a schema. It is the product of the elements with the selectors that are under way.
type refiner struct {
	*selector
	elements memo.Map[string, *retype.Term]
	changed  bool
}

// A context is what the ancestors of an element ask of it.
type context struct {
	noIDs bool // the document has none
	paths []progress
}

// A progress is a selector of which some steps have been taken.
type progress struct {
	key   *retype.Key
	path  int
	steps int
	// dangles is set for a keyref that can have no target.
	dangles bool
}

func (r *refiner) hasNoID(root *retype.Term) bool {
	isID := func(leaf *retype.Term) bool { return leaf.Text().Roles()&datatype.RoleID != 0 }
	hasID := func(c *retype.Content) bool {
		return slices.ContainsFunc(textLeaves(&retype.Content{Type: r.Live(c.Type)}), isID)
	}
	return !slices.ContainsFunc(r.everything(root), func(s selection) bool {
		return slices.ContainsFunc(r.contents(s.element()), hasID)
	})
}

// everything returns an element, and all those in it.
func (k *selector) everything(e *retype.Term) []selection {
	return append([]selection{{way: example.Way{k.WithValues(e)}}}, k.descendants(e, retype.AnyName())...)
}

func (r *refiner) element(e *retype.Term, above context) *retype.Term {
	if e.Element().Skipped {
		return e
	}
	inner := context{above.noIDs, above.advanced(e.Names())}
	for _, key := range e.Element().Keys {
		for i := range key.Selector {
			inner.paths = append(inner.paths, progress{key, i, 0, key.Refers != nil && r.hasNoTarget(e, key.Refers)})
		}
	}
	inner.paths = lists.Distinct(inner.paths)
	key := fmt.Sprint(e.ID(), inner.noIDs, lists.Map(inner.paths, progress.String))
	return r.elements.Of(key, func(string) *retype.Term {
		content := func() *retype.Content { return r.content(e.Element().Content(), inner) }
		return r.Store.Define(new(*e.Element()), content)
	})
}

func (p progress) String() string {
	return fmt.Sprintf("%p %d %d %t", p.key, p.path, p.steps, p.dangles)
}

// advanced returns the selectors that are under way after an element. A step counts only if it has all its names.
func (c context) advanced(names retype.NameClass) (paths []progress) {
	for _, p := range c.paths {
		path := p.key.Selector[p.path]
		if path.Deep && p.steps == 0 {
			paths = append(paths, p)
		}
		if p.steps < len(path.Steps) && shape.Includes(path.Steps[p.steps], names) {
			p.steps++
			paths = append(paths, p)
		}
	}
	return paths
}

func (r *refiner) hasNoTarget(scope *retype.Term, key *retype.Key) bool {
	return !slices.ContainsFunc(r.everything(scope), func(home selection) bool {
		isTarget := func(s selection) bool { return r.mayHaveFields(s, key) }
		declares := slices.Contains(home.element().Element().Keys, key)
		return declares && slices.ContainsFunc(r.selections(home.element(), key.Selector), isTarget)
	})
}

func (r *refiner) content(c *retype.Content, at context) *retype.Content {
	refined := *c
	for _, p := range at.paths {
		if p.steps == len(p.key.Selector[p.path].Steps) {
			refined.Type = r.selected(c, refined.Type, p)
		}
	}
	if at.noIDs {
		refined.Type = r.withoutReferences(c, refined.Type)
	}
	r.changed = r.changed || refined.Type != c.Type && r.Live(refined.Type) != r.Live(c.Type)
	refined.Type = r.Shape.EditElements(refined.Type, func(e *retype.Term) *retype.Term { return r.element(e, at) })
	if c.Variants != nil {
		refined.Variants = retype.NewVariants(c.Variants.Types, func(name xmlbridge.Name) []*retype.Content {
			refine := func(variant *retype.Content) *retype.Content { return r.content(variant, at) }
			return lists.Map(c.Variants.Of(name), refine)
		})
	}
	return &refined
}

// selected narrows the content t of a selected element, by each field that is one attribute, one child or its text.
func (r *refiner) selected(c *retype.Content, t *retype.Term, p progress) *retype.Term {
	forbids := p.dangles && len(p.key.Fields) == 1
	for _, field := range p.key.Fields {
		f := field[0]
		name, isAttribute := f.Attribute.Single()
		hasDefault := shape.Declaration(c, name).Default != nil
		switch {
		case len(field) > 1 || f.Deep:
		case len(f.Steps) == 0 && f.Attribute.IsEmpty():
			if !c.Simple || forbids && c.Type.HasText() {
				return retype.Never
			}
		case len(f.Steps) == 0 && isAttribute && forbids && hasDefault:
			return retype.Never
		case len(f.Steps) == 0 && isAttribute && forbids:
			t = r.Shape.WithoutAttributes(t, f.Attribute)
		case len(f.Steps) == 0 && isAttribute && p.key.Kind == retype.PrimaryKey && !hasDefault:
			t = r.Shape.WithAttribute(t, f.Attribute)
		case len(f.Steps) == 1 && f.Attribute.IsEmpty() && r.areDeclared(t, f.Steps[0]):
			t = r.WithCount(t, f.Steps[0], map[retype.KeyKind]int{retype.PrimaryKey: 1}[p.key.Kind], 1)
		}
	}
	return t
}

// areDeclared reports whether keys see every child of t with some names.
func (r *refiner) areDeclared(t *retype.Term, names retype.NameClass) bool {
	return lists.All(r.Index(t).Overlapping(names), func(e *retype.Term) bool { return !e.Element().Skipped })
}

// withoutReferences narrows the content t in a document with no ID.
func (r *refiner) withoutReferences(c *retype.Content, t *retype.Term) *retype.Term {
	refers := func(t *datatype.Type) bool { return certainRoles(t)&datatype.RoleIDRef != 0 && !t.AcceptsEmpty() }
	for _, a := range c.Attributes {
		if a.Default != nil && refers(a.Default.Type) {
			return retype.Never
		}
	}
	_, texts := shape.Count(t, shape.TextName)
	return r.Shape.Edit(t, shape.HasLeaves, func(leaf *retype.Term) *retype.Term {
		if leaf.Text() != nil && refers(leaf.Text()) && (leaf.HasAttributes() || texts == 1) {
			return retype.Never
		}
		return leaf
	})
}
