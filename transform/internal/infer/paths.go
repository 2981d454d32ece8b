package infer

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

// The paths of a rewrite are an automaton that runs down from the root, and reads one ancestor at each level.
// A rewrite with paths is typed as the product of the input type with that automaton: there is an equation for each
// element definition in each state, so that one name can turn into different things in different places.
//
// A step may test more than a name. An element definition is then split into the values that pass and those
// that do not, so that the result type keeps the tie between an element and what became of its children.

// A Path is where a clause of a rewrite applies. Without steps, that is everywhere.
type Path struct {
	Steps       []PathStep
	Target      retype.NameClass // the names that the clause may match
	OfAttribute bool
}

// A PathStep is a test of one ancestor.
type PathStep struct {
	Names retype.NameClass
	Shape *retype.Term // nil if the names are all that it tests
	Deep  bool         // any number of elements may lie between it and what follows
	// Inexact says that an element of the shape may still fail it, so that nothing is gained by splitting.
	Inexact bool
	Binds   bool // it has variables
}

// A Thread says that the ancestors of a place pass the steps of a path, up to and including one.
type Thread struct {
	ir.StepIndex
	// Unsure says that they only may.
	Unsure bool
	// Ancestors has, for each of those steps, the element that passed it. It is nil where that is not known.
	Ancestors []*retype.Term
}

// A Context is a state of the automaton. Equal ones are one pointer, and that with no thread is nil.
type Context struct{ threads []Thread }

func (c *Context) all() []Thread {
	if c == nil {
		return nil
	}
	return c.threads
}

// A Part is some values of an element definition, which pass the same steps.
type Part struct {
	Element *retype.Term
	Inner   *Context // of their attributes and children
}

// A placed is an element, an attribute or a content in a context.
type placed struct {
	term    *retype.Term
	context *Context
}

// Past these limits, contexts say less. That costs precision, and keeps the product from growing exponentially.
const (
	// maxBoundScopes is how many sets of `//` threads may remember the types of their ancestors.
	maxBoundScopes = 16
	// maxScopes is how many such sets are told apart. In any further one, every `//` step may have been passed.
	maxScopes = 64
	// maxContexts is how many contexts may remember ancestors at all.
	maxContexts = 5_000
	// maxSplits is how many definitions are split by a pattern, and maxParts into how many parts each.
	maxSplits, maxParts = 2_000, 256
)

// Paths is the automaton of a rewrite. The nil pointer is that of a rewrite without paths.
type Paths struct {
	a    *Algebra
	list []Path

	contexts  memo.Map[string, *Context]
	scopes    map[string]bool
	splits    int
	begun     memo.Map[*retype.Term, []partition]
	parts     memo.Map[placed, []Part]
	ancestors map[ir.StepIndex][]*retype.Term
}

// NewPaths returns the automaton for the paths of some clauses, one for each.
func (a *Algebra) NewPaths(list []Path) *Paths {
	return &Paths{a: a, list: list, scopes: map[string]bool{}, ancestors: map[ir.StepIndex][]*retype.Term{}}
}

func (p *Paths) step(i ir.StepIndex) PathStep { return p.list[i.Path].Steps[i.Step] }
func (p *Paths) isDeep(t Thread) bool         { return p.step(t.StepIndex).Deep }
func (p *Paths) isComplete(t Thread) bool     { return t.Step == len(p.list[t.Path].Steps)-1 }

// Complete returns the threads of a context that have passed every step, in the order of their clauses.
func (p *Paths) Complete(c *Context) []Thread { return lists.Filter(c.all(), p.isComplete) }

// Ancestors returns the elements that have passed a step with variables, in all contexts so far.
func (p *Paths) Ancestors(i ir.StepIndex) *retype.Term { return p.a.Choice(p.ancestors[i]...) }

// awaits reports whether a thread may come to its end, or take a step, at an element or attribute.
func (p *Paths) awaits(t Thread, leaf *retype.Term) bool {
	path := p.list[t.Path]
	if p.isComplete(t) {
		return path.OfAttribute != isElement(leaf) && path.Target.Overlaps(leaf.Names())
	}
	return isElement(leaf) && path.Steps[t.Step+1].Names.Overlaps(leaf.Names())
}

// place returns an element or attribute with as much of a context as concerns it. So `a/b` adds one
// equation, for the b in an a, and the other children of an a share theirs with the rest of the schema.
func (p *Paths) place(leaf *retype.Term, c *Context) placed {
	if c == nil {
		return placed{leaf, nil}
	}
	concerns := func(t Thread) bool { return isElement(leaf) && p.isDeep(t) || p.awaits(t, leaf) }
	if lists.All(c.threads, concerns) {
		return placed{leaf, c}
	}
	return placed{leaf, p.intern(lists.Filter(c.threads, concerns))}
}

func (p *Paths) intern(threads []Thread) *Context {
	if len(threads) == 0 {
		return nil
	}
	return p.contexts.Of(keyOf(threads), func(string) *Context { return &Context{threads} })
}

func keyOf(threads []Thread) string {
	var key []byte
	for _, t := range threads {
		key = fmt.Append(key, ";", t.Path, t.Step, t.Unsure)
		for i, e := range t.Ancestors {
			if e != nil {
				key = fmt.Append(key, " ", i, e.ID())
			}
		}
	}
	return string(key)
}

// A partition is some values of an element, with the threads that they have moved on so far.
type partition struct {
	element *retype.Term
	threads []Thread
}

// split takes an element apart by the steps that it passes in a context, which is the automaton's transition.
func (p *Paths) split(e placed) []Part {
	if p == nil {
		return []Part{{e.term, nil}}
	}
	return p.parts.Of(e, func(e placed) []Part {
		parts := p.begun.Of(e.term, p.begin)
		for _, t := range e.context.all() {
			if !p.isComplete(t) {
				parts = p.advance(parts, t)
			}
		}
		staying := lists.Filter(e.context.all(), p.isDeep)
		return lists.Map(parts, func(part partition) Part {
			return Part{part.element, p.context(slices.Concat(staying, part.threads))}
		})
	})
}

// begin splits an element by the first step of each path, which may be taken anywhere.
func (p *Paths) begin(element *retype.Term) []partition {
	parts := []partition{{element: element}}
	for i, path := range p.list {
		if len(path.Steps) > 0 && path.Steps[0].Names.Overlaps(element.Names()) {
			parts = p.advance(parts, Thread{StepIndex: ir.StepIndex{Path: i, Step: -1}})
		}
	}
	return parts
}

// advance splits each part by the next step of a thread, and moves the thread on in those that pass.
func (p *Paths) advance(parts []partition, t Thread) (next []partition) {
	t.Step++
	step := p.step(t.StepIndex)
	for _, part := range parts {
		passing, failing, sure := p.test(part.element, step, len(parts) < maxParts)
		for _, e := range failing.Alternatives() {
			next = append(next, partition{e, part.threads})
		}
		for _, e := range passing.Alternatives() {
			moved := p.passed(t, e)
			moved.Unsure = t.Unsure || !sure
			next = append(next, partition{e, append(slices.Clip(part.threads), moved)})
		}
	}
	return next
}

// passed returns a thread with the element that has passed its last step.
func (p *Paths) passed(t Thread, element *retype.Term) Thread {
	if p.step(t.StepIndex).Binds {
		p.ancestors[t.StepIndex] = append(p.ancestors[t.StepIndex], element)
		ancestors := make([]*retype.Term, t.Step+1)
		copy(ancestors, t.Ancestors)
		ancestors[t.Step], t.Ancestors = element, ancestors
	}
	return t
}

// test returns types for the values of an element that pass a step, and for those that fail it.
// Unless it is sure, the first has some that fail too.
func (p *Paths) test(e *retype.Term, step PathStep, maySplit bool) (passing, failing *retype.Term, sure bool) {
	switch a, names := p.a, e.Names(); {
	case !names.Overlaps(step.Names), step.Shape != nil && a.Disjoint(e, step.Shape):
		return retype.Never, e, true
	case step.Shape == nil || step.Inexact || !maySplit || p.splits >= maxSplits || a.isWild(e):
		return a.withNames(e, names.Intersect(step.Names)), a.withNames(e, names.Except(step.Names)), step.Shape == nil
	default:
		p.splits++
		return a.Meet(e, step.Shape), a.Minus(e, step.Shape), true
	}
}

// isWild reports whether an element comes from a wildcard. It may then hold itself in any place,
// so each part of it would have new children to be split, and little could be said of them.
func (a *Algebra) isWild(e *retype.Term) bool {
	return !e.Names().IsFinite() || e.Element().Content().Type == a.Any()
}

// withNames returns an element with only some of its names.
func (a *Algebra) withNames(e *retype.Term, names retype.NameClass) *retype.Term {
	if names.Equal(e.Names()) {
		return e
	}
	return a.Define(&retype.Element{Names: names, Place: e.Element().Place}, e.Element().Content)
}

// Through returns the context below further elements, each of which is known to pass just some steps.
func (p *Paths) Through(c *Context, levels [][]ir.StepIndex) *Context {
	for _, passed := range levels {
		threads := lists.Filter(c.all(), p.isDeep)
		for _, i := range passed {
			before := slices.IndexFunc(c.all(), func(t Thread) bool { return t.Path == i.Path && t.Step == i.Step-1 })
			if i.Step == 0 {
				threads = append(threads, Thread{StepIndex: i})
			} else if before >= 0 {
				threads = append(threads, Thread{i, c.threads[before].Unsure, c.threads[before].Ancestors})
			}
		}
		c = p.context(threads)
	}
	return c
}

// context returns the context with some threads, or one that says less if there are too many.
func (p *Paths) context(threads []Thread) *Context {
	threads = merged(threads)
	for i, t := range threads {
		if len(p.contexts) > maxContexts || len(p.scopes) > maxBoundScopes && p.isDeep(t) {
			threads[i].Ancestors = nil
		}
	}
	scope := keyOf(lists.Filter(threads, p.isDeep))
	if len(p.scopes) < maxScopes {
		p.scopes[scope] = true
	}
	if !p.scopes[scope] {
		threads = merged(append(slices.DeleteFunc(threads, p.isDeep), p.anyScope()...))
	}
	return p.intern(threads)
}

// anyScope returns an unsure thread for each `//` step.
func (p *Paths) anyScope() (threads []Thread) {
	for i, path := range p.list {
		for j, step := range path.Steps {
			if step.Deep {
				threads = append(threads, Thread{StepIndex: ir.StepIndex{Path: i, Step: j}, Unsure: true})
			}
		}
	}
	return threads
}

// merged sorts threads, and joins those at one step. Either's ancestors may be the ones that bind.
func merged(threads []Thread) (distinct []Thread) {
	slices.SortStableFunc(threads, func(a, b Thread) int { return cmp.Or(a.Path-b.Path, a.Step-b.Step) })
	for _, t := range threads {
		if len(distinct) == 0 || distinct[len(distinct)-1].StepIndex != t.StepIndex {
			distinct = append(distinct, t)
			continue
		}
		same := &distinct[len(distinct)-1]
		same.Unsure = same.Unsure && t.Unsure
		if !slices.Equal(same.Ancestors, t.Ancestors) {
			same.Ancestors = nil
		}
	}
	return distinct
}

// A Site is some elements, or some attributes, that occur in one context.
type Site struct {
	Leaves         *retype.Term
	Context, Inner *Context
}

// Survey returns the sites in a value of t, at every depth. It also looks below what a clause would replace.
func (p *Paths) Survey(t *retype.Term) []Site {
	var sites []Site
	leaves := map[Site][]*retype.Term{}
	note := func(leaf *retype.Term, site Site) {
		if leaves[site] == nil {
			sites = append(sites, site)
		}
		leaves[site] = append(leaves[site], leaf)
	}
	queue, seen, queued := []placed{{t, nil}}, map[placed]bool{}, map[placed]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, leaf := range queue[0].term.Leaves() {
			if leaf.Op() == retype.OpText {
				continue
			}
			here := p.place(leaf, queue[0].context)
			if seen[here] {
				continue
			}
			seen[here] = true
			if !isElement(leaf) {
				if here.context != nil {
					note(leaf, Site{Context: here.context})
				}
				continue
			}
			for _, part := range p.split(here) {
				note(part.Element, Site{Context: p.place(part.Element, here.context).context, Inner: part.Inner})
				if content := (placed{p.a.ContentOf(part.Element), part.Inner}); !queued[content] {
					queued[content], queue = true, append(queue, content)
				}
			}
		}
	}
	return lists.Map(sites, func(s Site) Site { return Site{p.a.Choice(leaves[s]...), s.Context, s.Inner} })
}
