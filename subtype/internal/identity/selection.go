package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/internal/keypath"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A selection is nodes that a path selects in left documents.
type selection struct {
	way example.Way // from the element that the path starts at
	// names are those of the elements after that one. If the selection is open, they are only the last few,
	// and the way is one of several that end in them.
	names     []retype.NameClass
	open      bool
	attribute retype.NameClass
}

// element returns the selected element, or the owner of the selected attribute.
func (s selection) element() *retype.Term { return s.way.Last().Leaf }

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

// A selector runs paths over the left schema.
type selector struct {
	*example.Finder
	// unskipped are the elements that only one side skips. Keys do not look into what is skipped.
	unskipped retype.NameClass
	subtrees  memo.Map[*retype.Term, subtree]
	selected  memo.Map[selecting, []selection]
}

type selecting struct {
	from *retype.Term
	path *retype.Path
}

// beyond returns what narrow selects from a left element, and wide does not.
// There .//a selects no more than a, if an a can only be a child.
func (k *selector) beyond(from *retype.Term, wide, narrow []retype.Path) (extra []selection) {
	for i := range narrow {
		if !covers(wide, narrow[i:i+1]) {
			extra = append(extra, k.selections(from, narrow[i:i+1])...)
		}
	}
	return slices.DeleteFunc(extra, func(s selection) bool { return s.isIn(wide) })
}

// selectAlike reports whether two paths select the same nodes from a left element.
func (k *selector) selectAlike(from *retype.Term, x, y []retype.Path) bool {
	return len(k.beyond(from, x, y)) == 0 && len(k.beyond(from, y, x)) == 0
}

// selections returns all that some paths may select from a left element.
func (k *selector) selections(from *retype.Term, paths []retype.Path) (all []selection) {
	for i := range paths {
		all = append(all, k.selected.Of(selecting{from, &paths[i]}, k.run)...)
	}
	return all
}

func (k *selector) run(q selecting) []selection {
	found, steps := []selection{{way: example.Way{k.WithValues(q.from)}}}, q.path.Steps
	switch {
	case q.path.Deep && len(steps) == 0:
		found = append(found, k.descendants(q.from, retype.AnyName())...)
	case q.path.Deep:
		found, steps = k.descendants(q.from, steps[0]), steps[1:]
	}
	for _, step := range steps {
		found = k.children(found, step)
	}
	if q.path.Attribute.IsEmpty() {
		return found
	}
	found = lists.Map(found, func(s selection) selection { return k.attributes(s, q.path.Attribute) })
	return lists.Filter(found, func(s selection) bool { return !s.attribute.IsEmpty() })
}

// attributes takes a selection to the attributes of its element, under the first content that has any.
func (k *selector) attributes(s selection, names retype.NameClass) selection {
	for _, c := range k.contents(s.element()) {
		own := names.Intersect(k.Shape.AttributeNames(c.Type))
		if s.attribute.IsEmpty() {
			s.way = s.way.Holding(c)
		}
		if !shape.Includes(s.attribute, own) {
			s.attribute = s.attribute.Union(own)
		}
	}
	return s
}

// contents returns those of a left element that may have a value.
func (k *selector) contents(e *retype.Term) []*retype.Content {
	return lists.Filter(e.Element().Contents(), func(c *retype.Content) bool { return c.Type != retype.Never })
}

// children takes each selection one step further.
func (k *selector) children(parents []selection, names retype.NameClass) (all []selection) {
	for _, parent := range parents {
		seen := map[*retype.Term]bool{}
		for _, c := range k.contents(parent.element()) {
			for _, e := range k.Index(k.Live(c.Type)).Overlapping(names) {
				if seen[e] || !k.isVisible(e) {
					continue
				}
				seen[e] = true
				child := parent
				child.way = append(parent.way.Holding(c), k.WithValues(e))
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
func (k *selector) descendants(from *retype.Term, names retype.NameClass) (all []selection) {
	below := k.subtrees.Of(from, k.subtree)
	for _, e := range below.Overlapping(names) {
		for _, way := range below.ways[e] {
			s := selection{way: way.Holding(k.WithValues(e).Content), open: len(below.ways[e]) > 1}
			if !s.open {
				s.names = way[1 : len(way)-1].Names()
			}
			s.names = append(s.names, e.Names().Intersect(names))
			all = append(all, s)
		}
	}
	return all
}

func (k *selector) subtree(from *retype.Term) subtree {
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

func (k *selector) isVisible(e *retype.Term) bool {
	return !e.Element().Skipped || k.unskipped.Overlaps(e.Names())
}

// many stands for every count above one.
const many = 2

// most returns how many nodes some selections can have together, below one element at a depth of their ways.
// In (a | b), c the selections a and b have one, and a and c have many.
func (k *selector) most(selections []selection, depth int) int {
	var own retype.NameClass // "#text" stands for the element itself
	below := map[*retype.Term][]selection{}
	for _, s := range selections {
		switch {
		case s.open:
			return many
		case len(s.way) > depth+1:
			below[s.way[depth+1].Leaf] = append(below[s.way[depth+1].Leaf], s)
		case s.attribute.IsEmpty():
			own = own.Union(shape.TextName)
		default:
			own = own.Union(s.attribute)
		}
	}
	inside := 0
	for _, c := range k.contents(selections[0].way[depth].Leaf) {
		if len(below) == 0 {
			break
		}
		weighted := k.Shape.Edit(c.Type, shape.HasLeaves, func(leaf *retype.Term) *retype.Term {
			if below[leaf] == nil {
				return retype.Empty
			}
			return k.Store.Repeat(leaf, 0, k.most(below[leaf], depth+1))
		})
		_, most := shape.Count(weighted, retype.AnyName())
		inside = max(inside, most)
	}
	_, _, names := own.Form()
	if !own.IsFinite() {
		return many
	}
	return min(len(names)+min(inside, many), many)
}

// isAtMostOne reports whether some selections from one element can never have two nodes.
func (k *selector) isAtMostOne(selections []selection) bool {
	return len(selections) == 0 || k.most(selections, 0) < many
}
