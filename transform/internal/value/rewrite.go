package value

import (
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
}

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
	if with, changed := r.offer(e); changed {
		return with
	}
	return r.Inside(e)
}

// Inside returns an element with the changes made to its children.
func (r *Rewriter) Inside(e Value) Value {
	if e.form == formBuilt {
		return e.WithContent(r.Rewrite(e.Content()))
	}
	edits := r.edits(e)
	if len(edits) == 0 {
		return e
	}
	for _, change := range edits {
		e.height = max(e.height, change.with.height)
	}
	e.ref = e.source().edited(edits)
	return e
}

// edits returns the edits for what lies within an element of the input. IDs are in document order, so it need not recurse.
func (r *Rewriter) edits(e Value) (edits []edit) {
	s, end := e.source(), e.node().After()
	earlier := s.editsIn(e.lo+1, end)
	for id := s.ChildrenFrom(e.node()); id < end; {
		n := s.Node(id)
		if n.Kind() != xmlbridge.Element {
			id = n.After()
			continue
		}
		with, changed := Value{}, len(earlier) > 0 && earlier[0].node == id
		if changed {
			with = r.Rewrite(earlier[0].with)
		} else if r.mayChange(s, n) {
			with, changed = r.Change(Value{s, span{lo: id}, head{form: formNode, parent: n.Parent().ID, height: e.height}})
		}
		if !changed {
			id = s.ChildrenFrom(n)
			continue
		}
		if len(edits) == cap(edits) {
			edits = slices.Grow(edits, len(edits)) // append would grow it by a quarter, and leave five times the garbage
		}
		edits, id = append(edits, edit{id, with}), n.After()
		for len(earlier) > 0 && earlier[0].node < id {
			earlier = earlier[1:]
		}
	}
	return edits
}

func (r *Rewriter) offer(e Value) (Value, bool) {
	if e.form == formNode && !r.mayChange(e.source(), e.node()) {
		return Value{}, false
	}
	return r.Change(e)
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
		if *known = -1; r.Allows(n.Symbol().Name) {
			*known = 1
		}
	}
	return *known > 0
}
