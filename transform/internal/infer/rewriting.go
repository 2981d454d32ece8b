package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Step applies the clauses of a rewrite to one element term. It returns what
// they put in its place, and the elements that they may leave alone. A clash in
// the replacement itself is for the caller to report.
type Step func(element *retype.Term) (replacement Type, unmatched *retype.Term)

// A Rewriting computes the result type of a rewrite.
//
// Each element definition has an unknown, for what it turns into, and an
// equation: that is its replacement, or its copy with unknowns for children.
// An unknown inside an element is plain recursion. The others are eliminated.
type Rewriting struct {
	// Clashes are the copied elements that might be given an attribute twice.
	Clashes []Clash

	a        *Algebra
	step     Step
	nodes    memo.Map[*retype.Term, *node] // by element, and by unknown
	alike    memo.Map[likeness, *node]
	queue    []*node               // those not yet solved
	defined  []*retype.Term        // elements whose content is not yet computed
	built    map[*retype.Term]bool // constructed elements with unknowns inside
	contents memo.Map[*retype.Content, *retype.Content]
	variants memo.Map[*retype.Variants, *retype.Variants]
	close    func(*retype.Term) *retype.Term
}

// A Clash is an element that might get some attributes twice.
type Clash struct{ Element, Attributes retype.NameClass }

// A likeness is all that gives an element definition its values. Subtracting
// a pattern from a wildcard defines the same elements again and again, and they must be one node.
type likeness struct {
	names    string
	content  *retype.Term
	variants *retype.Variants
}

type node struct {
	element, unknown *retype.Term
	copies           []*retype.Term
	parents          []*node
	changed          bool
	filled           bool         // it stands for no element, but for the values of its result that have items
	result           *retype.Term // with unknowns until it is solved
}

// maxNodes ends a solution in which narrowing by patterns keeps making new definitions.
const maxNodes = 100_000

// Rewrite returns the rewriting by a step.
func (a *Algebra) Rewrite(step Step) *Rewriting {
	r := &Rewriting{a: a, step: step, nodes: map[*retype.Term]*node{}, built: map[*retype.Term]bool{}}
	r.close = a.Substitution(r.closeLeaf)
	return r
}

// Apply returns the type of a value of t after it is rewritten.
func (r *Rewriting) Apply(t *retype.Term) Type {
	for _, e := range leavesOf(t, retype.OpElement) {
		r.node(e)
	}
	r.solve()
	return r.mapped(t)
}

// mapped is Apply for a term whose elements are solved.
func (r *Rewriting) mapped(t *retype.Term) Type {
	return r.a.Map(t, func(item *retype.Term) Type {
		if n := r.nodes[item]; n != nil {
			return Of(r.close(n.unknown))
		}
		return Of(item)
	})
}

// Descend returns the type of `descend` on a value of t, which is known to fit bound.
// In a step, the result also depends on the rewriting that is being solved.
func (a *Algebra) Descend(t *retype.Term, bound Type) Type {
	if r := a.solving; r != nil {
		bound.owner = r
		bound.open = a.replaceLeaves(t, retype.OpElement, func(e *retype.Term) *retype.Term { return r.node(e).unknown })
	}
	return bound
}

// Filled returns the type of the values of t that have items.
// It is how a rewrite can drop the elements that it has emptied, and be typed for it.
func (a *Algebra) Filled(t Type) Type {
	if t.owner != nil && t.owner == a.solving {
		t.open = t.owner.add(&node{result: t.open, changed: true, filled: true}).unknown
	}
	t.Term = a.withChildren(t.Term)
	return t
}

func (r *Rewriting) node(element *retype.Term) *node {
	return r.nodes.Of(element, func(*retype.Term) *node {
		c := element.Element().Content()
		return r.alike.Of(likeness{element.Names().Key(), c.Type, c.Variants}, func(likeness) *node { return r.add(&node{element: element}) })
	})
}

func (r *Rewriting) add(n *node) *node {
	n.unknown = r.a.Define(&retype.Element{Names: retype.AnyName()}, nil)
	r.nodes[n.unknown], r.queue = n, append(r.queue, n)
	return n
}

func (r *Rewriting) isUnknown(leaf *retype.Term) bool {
	return r.nodes[leaf] != nil && r.nodes[leaf].unknown == leaf
}

func (r *Rewriting) solve() {
	outer := r.a.solving
	r.a.solving = r
	var fresh []*node
	for ; len(r.queue) > 0; r.queue = r.queue[1:] {
		if fresh = append(fresh, r.queue[0]); !r.queue[0].filled {
			r.explore(r.queue[0])
		}
	}
	r.a.solving = outer

	spreadChanges(fresh)
	for _, n := range fresh {
		r.addCopies(n)
	}
	r.eliminate(fresh)
	for _, n := range fresh {
		r.close(n.unknown)
	}
	// Contents are computed now, since the program may share its types between goroutines.
	for ; len(r.defined) > 0; r.defined = r.defined[1:] {
		r.defined[0].Element().Contents()
	}
}

func (r *Rewriting) explore(n *node) {
	if len(r.nodes) > maxNodes {
		n.changed, n.result = true, r.a.Any()
		return
	}
	replacement, unmatched := r.step(n.element)
	n.result, n.copies = r.a.opened(replacement), leavesOf(unmatched, retype.OpElement)
	n.changed = n.result != retype.Never || unmatched != n.element
	for _, e := range n.copies {
		for _, child := range leavesOf(r.a.ContentOf(e), retype.OpElement) {
			below := r.node(child)
			below.parents, n.changed = append(below.parents, n), n.changed || below.changed
		}
	}
}

// spreadChanges marks the elements that have a change somewhere below them.
// All others keep their definitions, which makes containment trivial for them.
func spreadChanges(nodes []*node) {
	work := slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool { return !n.changed })
	for i := 0; i < len(work); i++ {
		for _, parent := range work[i].parents {
			if !parent.changed {
				parent.changed, work = true, append(work, parent)
			}
		}
	}
}

func (r *Rewriting) addCopies(n *node) {
	if !n.changed {
		n.result, n.copies = n.element, nil
		return
	}
	for i, e := range n.copies {
		def := &retype.Element{Names: e.Names(), Place: e.Element().Place}
		n.copies[i] = r.define(def, func() *retype.Content { return r.copy(e.Element().Content(), def.Names) })
	}
	n.result = r.a.Choice(append(slices.Clone(n.copies), n.result)...)
}

func (r *Rewriting) define(e *retype.Element, content func() *retype.Content) *retype.Term {
	r.defined = append(r.defined, r.a.Define(e, content))
	return r.defined[len(r.defined)-1]
}

func (r *Rewriting) copy(c *retype.Content, of retype.NameClass) *retype.Content {
	return r.contents.Of(c, func(c *retype.Content) *retype.Content {
		t, copied := r.mapped(c.Type), *c
		if copied.Type = t.Term; !t.Clash.IsEmpty() {
			r.Clashes = append(r.Clashes, Clash{of, t.Clash})
		}
		if c.Variants != nil {
			copied.Variants = r.variants.Of(c.Variants, func(v *retype.Variants) *retype.Variants {
				return retype.NewVariants(v.Types, func(name xmlbridge.Name) (contents []*retype.Content) {
					for _, variant := range v.Of(name) {
						contents = append(contents, r.copy(variant, of))
					}
					return contents
				})
			})
		}
		return &copied
	})
}

// closeLeaf puts the solutions in place of the unknowns.
func (r *Rewriting) closeLeaf(leaf *retype.Term) *retype.Term {
	switch n := r.nodes[leaf]; {
	case r.isUnknown(leaf) && n.filled:
		return r.a.withChildren(r.close(n.result))
	case r.isUnknown(leaf):
		return r.a.flatten(r.close(n.result))
	case !r.built[leaf]:
		return leaf
	}
	return r.define(&retype.Element{Names: leaf.Names()}, func() *retype.Content {
		return &retype.Content{Type: r.a.flatten(r.close(leaf.Element().Content().Type))}
	})
}

// eliminate removes the cycles among unknowns that pass through no element, by Gauss's method.
// Afterwards an equation mentions only the unknowns of later nodes, or of earlier solutions.
func (r *Rewriting) eliminate(nodes []*node) {
	var open []*node
	for _, n := range nodes {
		if slices.ContainsFunc(n.result.Leaves(), r.isUnknown) {
			open = append(open, n)
		}
	}
	for i, n := range open {
		n.result = r.a.untie(r.a.flatten(n.result), n.unknown)
		substitute := r.a.Substitution(func(leaf *retype.Term) *retype.Term {
			if leaf == n.unknown {
				return n.result
			}
			return leaf
		})
		for _, later := range open[i+1:] {
			later.result = substitute(later.result)
		}
	}
}

// untie solves x = t. Arden's rule does so exactly where x is only ever last,
// or only ever first. Otherwise the solution need not be regular, and is widened.
func (a *Algebra) untie(t, x *retype.Term) *retype.Term {
	leaves := t.Leaves()
	if !slices.Contains(leaves, x) {
		return t
	}
	if loop, exit, ok := a.tail(t, x); ok {
		return a.Seq(a.Star(loop), exit)
	}
	if loop, exit, ok := a.tail(a.Reverse(t), x); ok {
		return a.Reverse(a.Seq(a.Star(loop), exit))
	}
	least := 1
	if t.Nullable() {
		least = 0
	}
	return a.Repeat(a.Choice(slices.DeleteFunc(leaves, func(leaf *retype.Term) bool { return leaf == x })...), least, retype.Unbounded)
}

// tail writes t as (loop, x) | exit, if it can.
func (a *Algebra) tail(t, x *retype.Term) (loop, exit *retype.Term, ok bool) {
	parts := t.Parts()
	switch _, most := t.Bounds(); {
	case t == x:
		return retype.Empty, retype.Never, true
	case !slices.Contains(t.Leaves(), x):
		return retype.Never, t, true
	case t.Op() == retype.OpSeq && !slices.Contains(parts[0].Leaves(), x):
		loop, exit, ok = a.tail(parts[1], x)
		return a.Seq(parts[0], loop), a.Seq(parts[0], exit), ok
	case t.Op() == retype.OpRepeat && most == 1:
		loop, exit, ok = a.tail(parts[0], x)
		return loop, a.Optional(exit), ok
	case t.Op() != retype.OpChoice:
		return retype.Never, retype.Never, false
	}
	loop, exit = retype.Never, retype.Never
	for _, p := range parts {
		l, e, ok := a.tail(p, x)
		if !ok {
			return loop, exit, false
		}
		loop, exit = a.Choice(loop, l), a.Choice(exit, e)
	}
	return loop, exit, true
}
