package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A Step applies the clauses of a rewrite to one element term. It returns what
// they put in its place, and the elements that they may leave alone. A clash in
// the replacement itself is for the caller to report.
type Step func(element *retype.Term) (replacement Type, unmatched *retype.Term)

// A Rewriting computes the result type of a rewrite, as the least solution of a system of equations.
//
// Each element definition has an unknown for what it turns into. That equals its replacement, with the
// unknowns of the parts that are descended into, or else its copy, with unknowns for children.
// If N = n[a[], N?] and the clause is `n[x] => descend(x)`, the equation is X = a[], X?.
// An unknown inside an element is plain recursion. The others are eliminated; see arden.go.
//
// It is sound by induction on the height of a value, since `descend` takes only parts of the matched element.
type Rewriting struct {
	// Clashes are the copied elements that might be given an attribute twice.
	Clashes []Clash

	a         *Algebra
	step      Step
	equations memo.Map[*retype.Term, *equation] // by element, and by unknown
	alike     memo.Map[definition, *equation]
	queue     []*equation           // those not yet solved
	defined   []*retype.Term        // elements whose content is not yet computed
	built     map[*retype.Term]bool // constructed elements with unknowns inside
	contents  memo.Map[*retype.Content, *retype.Content]
	variants  memo.Map[*retype.Variants, *retype.Variants]
	close     func(*retype.Term) *retype.Term
}

// A Clash is an element that might get some attributes twice.
type Clash struct{ Element, Attributes retype.NameClass }

// A definition is all that gives an element term its values. Subtracting a pattern from a wildcard
// defines the same elements again and again, and they must have one equation.
type definition struct {
	names    string
	content  *retype.Term
	variants *retype.Variants
}

// An equation says what the values of one element definition turn into: unknown = result.
type equation struct {
	element, unknown *retype.Term
	result           *retype.Term   // with unknowns until it is solved
	copies           []*retype.Term // the elements that no clause is sure to match
	parents          []*equation    // those whose copies have this element as a child
	changed          bool           // a clause may match the element, or one below it
	filled           bool           // it has no element, and stands for the values of result that have items
}

// maxEquations ends a solution in which narrowing by patterns keeps making new definitions.
const maxEquations = 100_000

// Rewrite returns the rewriting by a step.
func (a *Algebra) Rewrite(step Step) *Rewriting {
	r := &Rewriting{a: a, step: step, equations: map[*retype.Term]*equation{}, built: map[*retype.Term]bool{}}
	r.close = a.Substitution(r.closeLeaf)
	return r
}

// Apply returns the type of a value of t after it is rewritten.
func (r *Rewriting) Apply(t *retype.Term) Type {
	for _, e := range leavesOf(t, retype.OpElement) {
		r.equationOf(e)
	}
	r.solve()
	return r.mapped(t)
}

// mapped is Apply for a term whose elements are solved.
func (r *Rewriting) mapped(t *retype.Term) Type {
	return r.a.Map(t, func(item *retype.Term) Type {
		if n := r.equations[item]; n != nil {
			return Of(r.close(n.unknown))
		}
		return Of(item)
	})
}

// Descend returns the type of `descend` on a value of t, which is known to fit bound.
// In a step, the result also depends on the rewriting that is being solved.
func (a *Algebra) Descend(t *retype.Term, bound Type) Type {
	if r := a.solving; r != nil {
		unknownOf := func(element *retype.Term) *retype.Term { return r.equationOf(element).unknown }
		bound.owner, bound.open = r, a.replaceLeaves(t, retype.OpElement, unknownOf)
	}
	return bound
}

// NonEmpty returns the type of the values of t that have items.
// It is how a rewrite can drop the elements that it has emptied, and be typed for it.
func (a *Algebra) NonEmpty(t Type) Type {
	if t.owner != nil && t.owner == a.solving {
		t.open = t.owner.add(&equation{result: t.open, changed: true, filled: true}).unknown
	}
	t.Term = a.withItems(t.Term)
	return t
}

// equationOf returns the equation of an element, and queues it if it is new.
// Its key is all that a step can see of an element, so equal keys have equal results.
func (r *Rewriting) equationOf(element *retype.Term) *equation {
	return r.equations.Of(element, func(*retype.Term) *equation {
		c := element.Element().Content()
		key := definition{element.Names().Key(), c.Type, c.Variants}
		return r.alike.Of(key, func(definition) *equation { return r.add(&equation{element: element}) })
	})
}

func (r *Rewriting) add(n *equation) *equation {
	n.unknown = r.a.Define(&retype.Element{Names: retype.AnyName()}, nil)
	r.equations[n.unknown], r.queue = n, append(r.queue, n)
	return n
}

func (r *Rewriting) isUnknown(leaf *retype.Term) bool {
	return r.equations[leaf] != nil && r.equations[leaf].unknown == leaf
}

// solve sets up the queued equations and all that they lead to, and solves them together.
func (r *Rewriting) solve() {
	outer := r.a.solving
	r.a.solving = r
	for i := 0; i < len(r.queue); i++ { // the queue grows meanwhile
		if !r.queue[i].filled {
			r.setUp(r.queue[i])
		}
	}
	fresh := r.queue
	r.a.solving, r.queue = outer, nil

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

// setUp applies the step to the element of an equation, and queues the children of what may be copied.
func (r *Rewriting) setUp(n *equation) {
	if len(r.equations) > maxEquations {
		n.changed, n.result = true, r.a.Any()
		return
	}
	replacement, unmatched := r.step(n.element)
	n.result, n.copies = r.a.opened(replacement), leavesOf(unmatched, retype.OpElement)
	n.changed = n.result != retype.Never || unmatched != n.element
	for _, e := range n.copies {
		for _, child := range leavesOf(r.a.ContentOf(e), retype.OpElement) {
			below := r.equationOf(child)
			below.parents = append(below.parents, n)
			n.changed = n.changed || below.changed // if below was solved earlier, it will not spread its change
		}
	}
}

// spreadChanges marks the elements that have a change somewhere below them.
// All others keep their definitions, which makes containment trivial for them.
func spreadChanges(equations []*equation) {
	work := lists.Filter(equations, func(n *equation) bool { return n.changed })
	for i := 0; i < len(work); i++ {
		for _, parent := range work[i].parents {
			if !parent.changed {
				parent.changed, work = true, append(work, parent)
			}
		}
	}
}

// addCopies completes an equation with the copies of its element. Their contents are lazy, and so may be recursive.
func (r *Rewriting) addCopies(n *equation) {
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

// copy returns a content with its children rewritten, in each xsi:type that it has. Of names its element.
func (r *Rewriting) copy(c *retype.Content, of retype.NameClass) *retype.Content {
	return r.contents.Of(c, func(c *retype.Content) *retype.Content {
		t, copied := r.mapped(c.Type), *c
		copied.Type = t.Term
		if !t.Clash.IsEmpty() {
			r.Clashes = append(r.Clashes, Clash{of, t.Clash})
		}
		if c.Variants != nil {
			copied.Variants = r.variants.Of(c.Variants, func(v *retype.Variants) *retype.Variants {
				return retype.NewVariants(v.Types, func(name xmlbridge.Name) []*retype.Content {
					return lists.Map(v.Of(name), func(c *retype.Content) *retype.Content { return r.copy(c, of) })
				})
			})
		}
		return &copied
	})
}

// closeLeaf puts the solutions in place of the unknowns.
func (r *Rewriting) closeLeaf(leaf *retype.Term) *retype.Term {
	switch n := r.equations[leaf]; {
	case r.isUnknown(leaf) && n.filled:
		return r.a.withItems(r.close(n.result))
	case r.isUnknown(leaf):
		return r.a.flatten(r.close(n.result))
	case !r.built[leaf]:
		return leaf
	}
	return r.define(&retype.Element{Names: leaf.Names()}, func() *retype.Content {
		return &retype.Content{Type: r.a.flatten(r.close(leaf.Element().Content().Type))}
	})
}
