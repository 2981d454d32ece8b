package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Step applies the clauses of a rewrite to one element term. It returns what
// they put in its place, and the elements that they may leave alone. A clash in
// the replacement itself is for the caller to report.
type Step func(element *retype.Term, context *Context) (replacement Type, unmatched *retype.Term)

// Steps are the clauses of a rewrite. Without paths, every context is nil and no attribute is asked about.
type Steps struct {
	Paths     *Paths
	Element   Step
	Attribute AttributeStep
}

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
	steps     Steps
	paths     *Paths
	inner     *Context                    // inside the element that the step is being applied to
	equations memo.Map[placed, *equation] // by element
	unknowns  map[*retype.Term]*equation
	alike     memo.Map[definition, *equation]
	queue     []*equation           // those not yet solved
	defined   []*retype.Term        // elements whose content is not yet computed
	built     map[*retype.Term]bool // constructed elements with unknowns inside
	copiers   memo.Map[*Context, *copier]
	close     func(*retype.Term) *retype.Term

	attributes memo.Map[placed, substituted]
	markers    map[*retype.Term]marker
}

// A copier has the rewritten contents of the elements with one context inside.
type copier struct {
	contents memo.Map[*retype.Content, *retype.Content]
	variants memo.Map[*retype.Variants, *retype.Variants]
}

// A Clash is an element that might get some attributes twice.
type Clash struct{ Element, Attributes retype.NameClass }

// A definition is all that gives an element term its values. Subtracting a pattern from a wildcard
// defines the same elements again and again, and they must have one equation.
type definition struct {
	names    string
	content  *retype.Term
	variants *retype.Variants

	context, inner *Context
	isPart         bool // the element has been split by the paths, and inner is known
}

// An equation says what the values of one element definition turn into: unknown = result.
type equation struct {
	element, unknown *retype.Term
	definition
	parts   []*equation    // if paths split the element, those of which this is the union
	result  *retype.Term   // with unknowns until it is solved
	copies  []*retype.Term // the elements that no clause is sure to match
	parents []*equation    // those whose copies have this element as a child
	changed bool           // a clause may match the element, or one below it
	filled  bool           // it has no element, and stands for the values of result that have items
}

// maxEquations ends a solution in which narrowing by patterns keeps making new definitions.
const maxEquations = 100_000

// Rewrite returns the rewriting by some clauses.
func (a *Algebra) Rewrite(steps Steps) *Rewriting {
	r := &Rewriting{
		a: a, steps: steps, paths: steps.Paths,
		unknowns: map[*retype.Term]*equation{}, built: map[*retype.Term]bool{}, markers: map[*retype.Term]marker{},
	}
	r.close = a.Substitution(r.closeLeaf)
	return r
}

// Apply returns the type of a value of t after it is rewritten in a context. That of the root is nil.
func (r *Rewriting) Apply(t *retype.Term, c *Context) Type {
	for _, e := range leavesOf(t, retype.OpElement) {
		r.equationOf(e, c)
	}
	r.solve()
	return r.mapped(t, c)
}

// mapped is Apply for a term whose elements are solved.
func (r *Rewriting) mapped(t *retype.Term, c *Context) Type {
	solution := func(item *retype.Term) Type {
		if !isElement(item) {
			return Of(item)
		}
		if n := r.equations[r.paths.place(item, c)]; n != nil {
			return Of(r.close(n.unknown))
		}
		return Of(item)
	}
	if r.picked(t, c) != nil {
		return r.withAttributes(t, c, solution)
	}
	return r.a.Map(t, solution)
}

// Inside returns the context inside the element that clauses with some paths are being applied to, if they are.
func (a *Algebra) Inside(paths *Paths) (*Context, bool) {
	if a.solving == nil || a.solving.paths != paths {
		return nil, false
	}
	return a.solving.inner, true
}

// Descend returns the type of `descend` on a value of t in a context, which is known to fit bound.
// It is for use in a step, where the result also depends on the rewriting that is being solved.
func (a *Algebra) Descend(t *retype.Term, c *Context, bound Type) Type {
	r := a.solving
	unknownOf := func(item *retype.Term) *retype.Term {
		if !isElement(item) {
			return item
		}
		return r.equationOf(item, c).unknown
	}
	bound.owner = r
	if r.picked(t, c) != nil {
		bound.open = r.withAttributes(t, c, func(item *retype.Term) Type { return Of(unknownOf(item)) }).Term
	} else {
		bound.open = a.replaceLeaves(t, retype.OpElement, unknownOf)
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
func (r *Rewriting) equationOf(element *retype.Term, c *Context) *equation {
	return r.equations.Of(r.paths.place(element, c), func(e placed) *equation {
		return r.defining(element, definition{context: e.context})
	})
}

// defining completes a definition with an element, and returns its equation.
func (r *Rewriting) defining(element *retype.Term, key definition) *equation {
	c := element.Element().Content()
	key.names, key.content, key.variants = element.Names().Key(), c.Type, c.Variants
	return r.alike.Of(key, func(definition) *equation { return r.add(&equation{element: element, definition: key}) })
}

func (r *Rewriting) add(n *equation) *equation {
	n.unknown = r.a.Define(&retype.Element{Names: retype.AnyName()}, nil)
	r.unknowns[n.unknown], r.queue = n, append(r.queue, n)
	return n
}

func (r *Rewriting) isUnknown(leaf *retype.Term) bool { return r.unknowns[leaf] != nil }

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
	for _, n := range fresh {
		r.addParts(n)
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
	if len(r.equations)+len(r.unknowns) > maxEquations {
		n.changed, n.result = true, r.a.Any()
		return
	}
	if !n.isPart && r.splits(n) {
		return
	}
	r.inner = n.inner
	replacement, unmatched := r.steps.Element(n.element, n.context)
	n.result, n.copies = r.a.opened(replacement), leavesOf(unmatched, retype.OpElement)
	n.changed = n.result != retype.Never || unmatched != n.element
	for _, e := range n.copies {
		content := r.a.ContentOf(e)
		n.changed = n.changed || r.picked(content, n.inner) != nil
		for _, child := range leavesOf(content, retype.OpElement) {
			n.dependOn(r.equationOf(child, n.inner))
		}
	}
}

func (n *equation) dependOn(below *equation) {
	below.parents = append(below.parents, n)
	n.changed = n.changed || below.changed // if below was solved earlier, it will not spread its change
}

// splits reports whether the values of an element differ in the steps that they pass. Each part then
// gets an equation of its own. Otherwise it notes the one context that they have inside.
func (r *Rewriting) splits(n *equation) bool {
	parts := r.paths.split(placed{n.element, n.context})
	if len(parts) == 1 {
		n.inner = parts[0].Inner
		return false
	}
	n.result = retype.Never
	for _, part := range parts {
		key := definition{context: r.paths.place(part.Element, n.context).context, inner: part.Inner, isPart: true}
		own := r.defining(part.Element, key)
		n.parts = append(n.parts, own)
		n.dependOn(own)
	}
	return true
}

// addParts completes the equation of an element that was split, once those of its parts are complete.
func (r *Rewriting) addParts(n *equation) {
	if n.changed && n.parts != nil {
		n.result = r.a.Choice(lists.Map(n.parts, func(part *equation) *retype.Term { return part.result })...)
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
		n.copies[i] = r.define(def, func() *retype.Content { return r.copy(e.Element().Content(), def.Names, n.inner) })
	}
	n.result = r.a.Choice(append(slices.Clone(n.copies), n.result)...)
}

func (r *Rewriting) define(e *retype.Element, content func() *retype.Content) *retype.Term {
	r.defined = append(r.defined, r.a.Define(e, content))
	return r.defined[len(r.defined)-1]
}

// copy returns a content with its children rewritten, in each xsi:type that it has. Of names its element.
func (r *Rewriting) copy(c *retype.Content, of retype.NameClass, inner *Context) *retype.Content {
	made := r.copiers.Of(inner, func(*Context) *copier { return new(copier) })
	copyVariant := func(c *retype.Content) *retype.Content { return r.copy(c, of, inner) }
	return made.contents.Of(c, func(c *retype.Content) *retype.Content {
		t, copied := r.mapped(c.Type, inner), *c
		copied.Type = t.Term
		if !t.Clash.IsEmpty() {
			r.Clashes = append(r.Clashes, Clash{of, t.Clash})
		}
		switch {
		case c.Variants == nil:
		case r.changesXSIType(t.Term, inner): // which then selects nothing, so the variants are alternatives
			typeOf := func(c *retype.Content) *retype.Term { return copyVariant(c).Type }
			return &retype.Content{Type: r.a.Choice(append(lists.Map(c.Variants.All(), typeOf), t.Term)...)}
		default:
			copied.Variants = made.variants.Of(c.Variants, func(v *retype.Variants) *retype.Variants {
				return retype.NewVariants(v.Types, func(name xmlbridge.Name) []*retype.Content {
					return lists.Map(v.Of(name), copyVariant)
				})
			})
		}
		return &copied
	})
}

var xsiType = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}

// changesXSIType reports whether attribute clauses may replace an xsi:type, or have put one into a plain content.
func (r *Rewriting) changesXSIType(plain *retype.Term, inner *Context) bool {
	if inner == nil {
		return false
	}
	attribute := r.a.Attribute(retype.Named(xsiType), datatype.String())
	return r.picked(attribute, inner) != nil || r.a.attributeNames(plain).Contains(xsiType)
}

// closeLeaf puts the solutions in place of the unknowns.
func (r *Rewriting) closeLeaf(leaf *retype.Term) *retype.Term {
	switch n := r.unknowns[leaf]; {
	case n != nil && n.filled:
		return r.a.withItems(r.close(n.result))
	case n != nil:
		return r.a.flatten(r.close(n.result))
	case !r.built[leaf]:
		return leaf
	}
	return r.define(&retype.Element{Names: leaf.Names()}, func() *retype.Content {
		return &retype.Content{Type: r.a.flatten(r.close(leaf.Element().Content().Type))}
	})
}
