package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/keypath"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A selection is nodes that a path selects in left documents.
type selection struct {
	from *retype.Term // the element that the path starts at
	way  example.Way  // down from there
	// names are those of the nested elements. If the selection is open, they are only the last few, and the
	// way is one of several that end in them.
	names     []retype.NameClass
	open      bool
	attribute retype.NameClass
}

// element returns the selected element, or the owner of the selected attribute.
func (s selection) element() *retype.Term {
	if len(s.way) == 0 {
		return s.from
	}
	return s.way.Last().Leaf
}

// isIn reports whether some paths select all the nodes of s.
func (s selection) isIn(paths []retype.Path) bool {
	return slices.ContainsFunc(paths, func(p retype.Path) bool {
		endsAlike := p.Attribute.IsEmpty() == s.attribute.IsEmpty() && shape.Includes(p.Attribute, s.attribute)
		return endsAlike && (p.Deep || !s.open) && keypath.Leads(&p, s.names, shape.Includes)
	})
}

// covers reports whether wide selects all that narrow does, in any document.
func covers(wide, narrow []retype.Path) bool {
	return lists.All(narrow, func(p retype.Path) bool {
		return selection{names: p.Steps, open: p.Deep, attribute: p.Attribute}.isIn(wide)
	})
}

// coversBelow reports whether it does so in left documents, from an element.
// There .//a is no wider than a, if an a can only be a child.
func (k *keyProver) coversBelow(from *retype.Term, wide, narrow []retype.Path) bool {
	unproved := lists.Filter(narrow, func(p retype.Path) bool { return !covers(wide, []retype.Path{p}) })
	return lists.All(k.selections(from, unproved), func(s selection) bool { return s.isIn(wide) })
}

// selections returns all that some paths may select from a left element.
func (k *keyProver) selections(from *retype.Term, paths []retype.Path) (all []selection) {
	for _, p := range paths {
		found, steps := []selection{{from: from}}, p.Steps
		switch {
		case p.Deep && len(steps) == 0:
			found = append(found, k.descendants(from, retype.AnyName())...)
		case p.Deep:
			found, steps = k.descendants(from, steps[0]), steps[1:]
		}
		for _, step := range steps {
			found = k.children(found, step)
		}
		for _, s := range found {
			if p.Attribute.IsEmpty() {
				all = append(all, s)
				continue
			}
			for _, c := range s.element().Element().Contents() {
				s.attribute = s.attribute.Union(p.Attribute.Intersect(k.Shape.AttributeNames(c.Type)))
			}
			if !s.attribute.IsEmpty() {
				all = append(all, s)
			}
		}
	}
	return all
}

// children takes each selection one step further.
func (k *keyProver) children(parents []selection, names retype.NameClass) (all []selection) {
	for _, parent := range parents {
		seen := map[*retype.Term]bool{}
		for _, c := range parent.element().Element().Contents() {
			for _, e := range k.Index(c.Type).Overlapping(names) {
				if seen[e] || !k.isVisible(e) {
					continue
				}
				seen[e] = true
				child := parent
				child.way = parent.way.Through(c, e)
				child.names = append(slices.Clip(parent.names), e.Names().Intersect(names))
				all = append(all, child)
			}
		}
	}
	return all
}

// A subtree is the elements that can occur below one, each with up to two ways to it.
type subtree struct {
	shape.Index
	ways map[*retype.Term][]example.Way
}

// descendants returns the elements with some names at any depth. Those with a second way are open.
func (k *keyProver) descendants(from *retype.Term, names retype.NameClass) (all []selection) {
	below := k.subtrees.Of(from, k.subtree)
	for _, e := range below.Overlapping(names) {
		for _, way := range below.ways[e] {
			s := selection{from: from, way: way, open: len(below.ways[e]) > 1}
			if !s.open {
				s.names = way[:len(way)-1].Names()
			}
			s.names = append(s.names, e.Names().Intersect(names))
			all = append(all, s)
		}
	}
	return all
}

func (k *keyProver) subtree(from *retype.Term) subtree {
	var elements []*retype.Term
	ways := map[*retype.Term][]example.Way{}
	for way := range k.WaysBelow(from, 2, k.isVisible) {
		e := way.Last().Leaf
		if len(ways[e]) == 0 {
			elements = append(elements, e)
		}
		ways[e] = append(ways[e], way)
	}
	return subtree{shape.NewIndex(elements), ways}
}

// isVisible reports whether the keys of either side see an element. They do not look into what is skipped.
func (k *keyProver) isVisible(e *retype.Term) bool {
	return !e.Element().Skipped || slices.ContainsFunc(k.changes, func(c change) bool {
		return c.skipped && c.element.Overlaps(e.Names())
	})
}
