package eval

import (
	"iter"
	"slices"

	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// A pathRewrite is the compiled clauses of a rewrite with paths. It walks
// as a plain one does, but with a rewriter for each place that it comes to.
type pathRewrite struct {
	*paths
	elements   *clauses
	attributes *clauses // nil if there are none
	matched    ir.Slot  // has the element that the clauses are tried on
	// everywhere says that the attributes of any element may match, as for `a//@b`.
	everywhere bool
}

func hasPath(clause *ir.Clause) bool { return len(clause.Path) > 0 }

func (c *compiler) pathRewrite(e *ir.Rewrite) *pathRewrite {
	if c.pathRewrites[e] != nil {
		return c.pathRewrites[e]
	}
	r := &pathRewrite{paths: c.paths(e.Clauses), matched: c.newSlot()}
	c.pathRewrites[e] = r // a descend in the clauses refers to it
	r.elements = c.clausesAlong(r.paths, e.Clauses, false, constant(declined))
	r.everywhere = slices.ContainsFunc(r.steps, func(s step) bool { return s.ofOwner && s.deep })
	if slices.ContainsFunc(r.steps, func(s step) bool { return s.ofOwner }) {
		r.attributes = c.clausesAlong(r.paths, e.Clauses, true, constant(declined))
		r.elements.otherwise = r.copy
		for i := range r.attributes.list {
			r.attributes.list[i].rest = indexed(i, r.attributes.list[i].rest)
		}
	}
	return r
}

// clausesAlong compiles the clauses for elements, or those for attributes.
func (c *compiler) clausesAlong(p *paths, all *ir.Clauses, ofAttributes bool, otherwise code) *clauses {
	own := &ir.Clauses{At: all.At}
	if !ofAttributes {
		own.Input = all.Input
	}
	var indexes []int
	for i, clause := range all.List {
		if clause.OfAttribute == ofAttributes {
			own.List, indexes = append(own.List, clause), append(indexes, i)
		}
	}
	set := c.clauses(own, false, otherwise)
	for i, clause := range own.List {
		if hasPath(clause) {
			set.patterns[i].guarded = true
			set.list[i].rest = c.along(p, indexes[i], clause.Path, set.list[i].rest)
		}
	}
	return set
}

func (r *pathRewrite) apply(m *machine, f frame, v value.Value) value.Value {
	return r.traverse(m, f, nil, v, (*value.Rewriter).Rewrite)
}

// descend returns the code that rewrites parts of the matched element, which lie below it by some levels.
// It works in a copy of the frame, since the clause that it stands in still needs its variables.
func (r *pathRewrite) descend(levels [][]ir.StepIndex) sequel {
	return func(m *machine, f frame, v value.Value) value.Value {
		top := m.top
		own := f.with(m.push(len(f.slots)))
		copy(own.slots, f.slots)
		inner := r.enter(m, own, r.placeIn(f), f.slots[r.matched], true)
		for _, passed := range levels {
			inner = r.through(inner, passed)
		}
		result := r.content(m, own, inner, v, r.rewriteAttributes(m, own, inner, v.Attributes()))
		m.top = top
		return result
	}
}

// content rewrites the children of v, after its attributes have become head, which may be pending or declined.
func (r *pathRewrite) content(m *machine, f frame, inner *place, v, head value.Value) value.Value {
	if head.IsPending() {
		return resume(head, f, func(m *machine, f frame, head value.Value) value.Value {
			return r.content(m, f, inner, v, head)
		})
	}
	if head == declined {
		return r.traverse(m, f, inner, v, (*value.Rewriter).Rewrite)
	}
	children := r.traverse(m, f, inner, v.Children(), (*value.Rewriter).Rewrite)
	if children.IsPending() {
		return after(children, func(_ *machine, known value.Value) value.Value { return value.Concat(head, known) })
	}
	return value.Concat(head, children)
}

// copy is what becomes of an element that no clause has matched. It is declined unless one matches an attribute.
func (r *pathRewrite) copy(m *machine, f frame) value.Value {
	e := f.slots[r.matched]
	attributes := e.ElementAttributes()
	if !r.mayMatch(m, attributes) {
		return declined
	}
	inner := r.enter(m, f, r.placeIn(f), e, true)
	head := r.rewriteAttributes(m, f, inner, attributes)
	if head == declined {
		return declined
	}
	content := r.content(m, f, inner, e.Content(), head)
	if content.IsPending() {
		return after(content, func(_ *machine, content value.Value) value.Value { return e.WithContent(content) })
	}
	return e.WithContent(content)
}

// offer returns the sequel that tries the clauses on an element at a place.
func (r *pathRewrite) offer(here *place) sequel {
	return func(m *machine, f frame, e value.Value) value.Value {
		f.slots[r.here], f.slots[r.matched] = value.Carry(here), e
		return r.elements.apply(m, f, e)
	}
}

// offerCut is offer for an element that is cut, and so matches no clause. Its attributes may.
func (r *pathRewrite) offerCut(here *place) sequel {
	return func(m *machine, f frame, e value.Value) value.Value {
		f.slots[r.here], f.slots[r.matched], f.at = value.Carry(here), e, e.Position()
		return r.elements.otherwise(m, f)
	}
}

// A pathWalk is one traversal by one machine.
type pathWalk struct {
	*pathRewrite
	m       *machine
	frame   frame
	w       *itemwise
	filter  *value.Filter
	waiting []waiting // for the pending results of w
}

type waiting struct {
	element value.Value
	here    *place
}

// traverse is [rewrite.traverse] from a place.
func (r *pathRewrite) traverse(m *machine, f frame, here *place, v value.Value, walk walk) value.Value {
	t := r.newWalk(m, &itemwise{frame: f})
	rewritten := walk(t.rewriter(here), v)
	if t.w.pending == nil {
		return rewritten
	}
	for i, result := range t.w.pending {
		t.w.pending[i] = after(result, func(m *machine, result value.Value) value.Value {
			if result != declined {
				return result
			}
			f, e := t.w.frame.clone(), t.waiting[i].element
			return r.traverse(m, f, r.enter(m, f, t.waiting[i].here, e, false), e, (*value.Rewriter).Inside)
		})
	}
	return afterAll(m, t.w.pending, func(_ *machine, all []value.Value) value.Value { return fill(rewritten, all) })
}

func (r *pathRewrite) newWalk(m *machine, w *itemwise) *pathWalk {
	steps := m.matcher(r.tests)
	if !steps.widened {
		targets := m.matcher(r.elements.automaton)
		steps.widened, steps.filter.Allows = true, func(name xmlbridge.Name) bool {
			return r.everywhere || steps.MayMatch(name) || targets.MayMatch(name)
		}
	}
	return &pathWalk{pathRewrite: r, m: m, frame: w.frame, w: w, filter: &steps.filter}
}

// rewriter returns the rewriter for the elements at a place.
func (t *pathWalk) rewriter(here *place) *value.Rewriter {
	offer := t.offer(here)
	if t.m.doc.Stubs.Count() > 0 {
		offer = t.m.besideCuts(offer, t.offerCut(here))
	}
	r := &value.Rewriter{Filter: t.filter}
	r.Change = func(e value.Value) (value.Value, bool) {
		t.w.then = offer
		if result, known := t.w.apply(t.m, e); known {
			return result, result != declined
		}
		t.waiting = append(t.waiting, waiting{e, here})
		return value.Element(hole, value.Value{}), true
	}
	r.Below = func(e value.Value) *value.Rewriter {
		if inner := t.enter(t.m, t.frame, here, e, false); inner != here {
			return t.rewriter(inner)
		}
		return r
	}
	if beyond := t.beyond(here); beyond != here {
		r.Beyond = t.rewriter(beyond)
	}
	if t.m.mayShare() {
		r.Grain = t.m.grain.IDs
		r.Ahead = func(stretches iter.Seq[value.Stretch], take func(value.Stretch, value.Edits, bool)) {
			ahead(t.m, t.w, stretches, t.editsAt(here), take)
		}
	}
	return r
}

// editsAt is [rewrite.editsOf] at a place.
func (r *pathRewrite) editsAt(here *place) func(*machine, *itemwise, value.Stretch) (value.Edits, bool) {
	return func(m *machine, w *itemwise, s value.Stretch) (value.Edits, bool) {
		if s.Large {
			return nil, false
		}
		m.edits = r.newWalk(m, w).rewriter(here).Edits(s, m.edits)
		return slices.Clone(m.edits), true
	}
}
