package value

import (
	"iter"
	"slices"

	"github.com/xre/xre/xmlbridge"
)

// A Filter rules out names. It remembers its answers, and is for one goroutine.
type Filter struct {
	Allows func(xmlbridge.Name) bool

	tree     *xmlbridge.Tree
	bySymbol []int8 // what Allows said: 1, -1, or 0 if it has not been asked
}

// A Rewriter changes elements from the top down.
type Rewriter struct {
	// Filter spares elements of the input from being offered.
	*Filter
	// Change returns what replaces an element. If it reports false, the element's children are offered.
	Change func(element Value) (Value, bool)
	// Below, if set, returns the rewriter for the children of an element that has been offered, and stays.
	Below func(element Value) *Rewriter
	// Beyond, if set, is the rewriter for the children of an element that the filter spares.
	Beyond *Rewriter
	// Ahead, if set, shares out the work on an element that spans more than two grains of IDs.
	// It calls take for each stretch in order, with its edits if they have been made.
	Ahead func(stretches iter.Seq[Stretch], take func(s Stretch, edits Edits, made bool))
	Grain xmlbridge.NodeID
}

// A Stretch is some siblings within an element of the input.
type Stretch struct {
	within   Value
	from, to xmlbridge.NodeID
	// Large says that it is one element, of more than two grains.
	Large bool
}

// Edits are replacements of elements, in document order.
type Edits []edit

// Rewrite returns v with the changes made. It allocates nothing for an element of the input that stays.
func (r *Rewriter) Rewrite(v Value) Value {
	if v.form == formNode {
		return r.element(v)
	}
	var b Builder
	for lead, item := range v.Led {
		if item.isItem() && item.Kind() == xmlbridge.Element {
			item = r.element(item)
		}
		b.Put(lead, item)
	}
	b.Add(Value{}.WithAttributes(v.Attributes()))
	return b.Value()
}

func (r *Rewriter) element(e Value) Value {
	offered := e.form == formBuilt || r.mayChange(e.source(), e.node())
	if offered {
		if with, changed := r.Change(e); changed {
			return with
		}
	}
	return r.below(e, offered).Inside(e)
}

// below returns the rewriter for the children of an element that stays.
func (r *Rewriter) below(e Value, offered bool) *Rewriter {
	switch {
	case offered && r.Below != nil:
		return r.Below(e)
	case r.Beyond != nil:
		return r.Beyond
	}
	return r
}

// Inside returns an element with the changes made to its children.
func (r *Rewriter) Inside(e Value) Value {
	if e.form == formBuilt {
		return e.WithContent(r.Rewrite(e.Content()))
	}
	edits := r.editsIn(e, e.node())
	if len(edits) == 0 {
		return e
	}
	for _, change := range edits {
		e.height = max(e.height, change.with.height)
	}
	e.ref = e.source().edited(edits)
	return e
}

func (r *Rewriter) isLarge(n xmlbridge.Node) bool {
	return r.Ahead != nil && n.After()-n.ID > 2*r.Grain
}

// editsIn returns the edits for what lies in n, which is e or lies within it.
func (r *Rewriter) editsIn(e Value, n xmlbridge.Node) Edits {
	if !r.isLarge(n) {
		return r.Edits(Stretch{within: e, from: e.source().ChildrenFrom(n), to: n.After()}, nil)
	}
	var parts []Edits
	r.Ahead(r.stretches(e, n), func(s Stretch, edits Edits, made bool) {
		if !made {
			edits = r.Edits(s, nil)
		}
		if len(edits) > 0 {
			parts = append(parts, edits)
		}
	})
	if len(parts) == 1 {
		return parts[0]
	}
	return slices.Concat(parts...)
}

// stretches cuts the children of n into stretches of about a grain.
func (r *Rewriter) stretches(e Value, n xmlbridge.Node) iter.Seq[Stretch] {
	return func(yield func(Stretch) bool) {
		from := e.source().ChildrenFrom(n)
		cut := func(to xmlbridge.NodeID, large bool) bool {
			s := Stretch{e, from, to, large}
			from = to
			return s.from == to || yield(s)
		}
		for child := range n.Elements() {
			large := r.isLarge(child)
			if large && !cut(child.ID, false) || child.After()-from >= r.Grain && !cut(child.After(), large) {
				return
			}
		}
		cut(n.After(), false)
	}
}

// Edits returns the edits for a stretch, in the room of some old ones.
//
// IDs are in document order, so it recurses only to change the rewriter: the next ID after an element's attributes
// goes into it, and the one after the element passes it by. Where an earlier rewrite has replaced an element,
// the replacement is rewritten.
func (r *Rewriter) Edits(stretch Stretch, room Edits) Edits {
	e, s, edits := stretch.within, stretch.within.source(), room[:0]
	earlier := s.editsIn(stretch.from, stretch.to)
	for id := stretch.from; id < stretch.to; {
		if len(earlier) == 0 && !stretch.Large && r.Beyond == nil {
			id = r.skip(s, id, stretch.to)
			if id == stretch.to {
				break
			}
		}
		n := s.Node(id)
		if n.Kind() != xmlbridge.Element {
			id = n.After()
			continue
		}
		with, changed := Value{}, len(earlier) > 0 && earlier[0].node == id
		if changed {
			with = r.Rewrite(earlier[0].with)
		} else if r.mayChange(s, n) {
			with, changed = r.Change(s.item(id, n.Parent().ID, e.height))
		}
		inner := r
		if !changed && r.Below != nil {
			inner = r.below(s.item(id, n.Parent().ID, e.height), r.mayChange(s, n))
		}
		switch {
		case changed:
			if len(edits) == cap(edits) { // append would grow it by a quarter, and leave five times the garbage
				edits = slices.Grow(edits, len(edits))
			}
			edits = append(edits, edit{id, with})
		case stretch.Large:
			return inner.editsIn(e, n)
		case inner != r:
			edits = append(edits, inner.editsIn(e, n)...)
		default:
			id = s.ChildrenFrom(n)
			continue
		}
		id = n.After()
		for len(earlier) > 0 && earlier[0].node < id {
			earlier = earlier[1:]
		}
	}
	return edits
}

// skip returns the first element between two IDs that is not known to stay, or else to.
// Most of a document goes by in this loop, so it is kept tight.
func (r *Filter) skip(s *source, from, to xmlbridge.NodeID) xmlbridge.NodeID {
	if r.tree != s.Tree || len(s.moves) > 0 {
		return from
	}
	n, known := s.Node(from), r.bySymbol
	for n.ID < to {
		switch {
		case n.Kind() != xmlbridge.Element:
			n.ID = n.After()
		case known[n.Symbol().ID] >= 0:
			return n.ID
		default:
			n.ID = s.ChildrenFrom(n)
		}
	}
	return to
}

func (r *Filter) mayChange(s *source, n xmlbridge.Node) bool {
	if len(s.moves) > 0 {
		return true
	}
	if r.tree != s.Tree {
		r.tree, r.bySymbol = s.Tree, make([]int8, len(s.Tree.Symbols()))
	}
	known := &r.bySymbol[n.Symbol().ID]
	if *known == 0 {
		*known = -1
		if r.Allows(n.Symbol().Name) {
			*known = 1
		}
	}
	return *known > 0
}
