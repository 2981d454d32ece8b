package check

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
)

// The clauses of a rewrite with paths are checked in three steps. The patterns of the steps come first, since
// they make the automaton. A survey of the input type then finds the sites: what occurs in each of its states.
// Last, each clause is checked against the sites at which its path holds.

// A pathSet is the checked paths of a rewrite, one for each clause.
type pathSet struct {
	automaton *infer.Paths
	list      []path
	elements  *retype.Term // all that the input has
	sites     []infer.Site
	sitesOf   [][]infer.Site // by the clause, if it has steps
}

type path struct {
	infer.Path
	patterns []*pattern // nil for a step that is only a name
	code     []ir.Step
}

func hasPath(n *ast.Clause) bool { return len(n.Path) > 0 }

// covers reports whether the steps match every ancestor of their shapes.
func (p path) covers() bool {
	return lists.All(p.patterns, func(step *pattern) bool { return step == nil || step.covers() })
}

func (p path) variables() (all []*variable) {
	for _, step := range p.patterns {
		if step != nil {
			all = append(all, step.variables...)
		}
	}
	return all
}

// paths checks the paths of some clauses, which rewrite a value of input.
func (c *checker) paths(clauses []*ast.Clause, input, elements *retype.Term, s scope) *pathSet {
	set := &pathSet{elements: elements, sitesOf: make([][]infer.Site, len(clauses))}
	set.list = lists.Map(clauses, func(n *ast.Clause) path { return c.path(n, elements, s) })
	set.automaton = c.types.NewPaths(lists.Map(set.list, func(p path) infer.Path { return p.Path }))
	set.sites = set.automaton.Survey(input)
	for _, site := range set.sites {
		for _, thread := range set.automaton.Complete(site.Context) {
			if set.list[thread.Path].OfAttribute != site.Leaves.HasElements() {
				set.sitesOf[thread.Path] = append(set.sitesOf[thread.Path], site)
			}
		}
	}
	for i, p := range set.list {
		if len(p.Steps) == 0 {
			set.sitesOf[i] = lists.Filter(set.sites, func(site infer.Site) bool { return site.Leaves.HasElements() })
		}
		c.narrowSteps(set, i)
	}
	return set
}

// narrowSteps gives the variables of a path the types that they have where the steps before them hold.
func (c *checker) narrowSteps(set *pathSet, clause int) {
	for j, step := range set.list[clause].patterns {
		if step == nil || len(step.variables) == 0 {
			continue
		}
		bindings := c.types.Bind(step.Shape, set.automaton.Ancestors(ir.StepIndex{Path: clause, Step: j}), step.Policy)
		for _, v := range step.variables {
			if bindings != nil { // or else the clause is dead, or is reached only through a deep part
				v.Type = bindings.Of(v.slot)
			}
		}
	}
}

func (c *checker) path(n *ast.Clause, elements *retype.Term, s scope) (p path) {
	p.OfAttribute = hasPath(n) && n.Patterns[0].IsAttribute()
	p.Target = c.namesOf(n.Patterns[0])
	options := patternOptions{policy: policies[n.Policy]}
	if options.policy == ir.All { // a step binds in one way
		options.policy = ir.Inherited
	}
	for _, step := range n.Path {
		test := infer.PathStep{Names: c.namesOf(step.Pattern), Deep: step.Deep}
		code := ir.Step{Deep: step.Deep}
		var checked *pattern
		if c.isClass(step.Pattern) {
			code.Shape = infer.Leaf(c.types.Element(test.Names, c.types.Any()))
		} else {
			checked = c.pattern(step.Pattern, c.named(elements, test.Names), s, options)
			code.Pattern, test.Shape, test.Binds = checked.Pattern, checked.shape.Term, len(checked.variables) > 0
			test.Inexact, s = !checked.covers(), s.with(checked.variables...)
		}
		p.Steps, p.patterns, p.code = append(p.Steps, test), append(p.patterns, checked), append(p.code, code)
	}
	return p
}

// isClass reports whether a pattern tests nothing but the name, as `a[_]` and a type such as `<a|b>[Any]` do.
func (c *checker) isClass(n *ast.Node) bool {
	switch n.Op {
	case ast.Element:
		return n.Class.Op < ast.BoundName && n.Args[0].Op == ast.Wildcard
	case ast.Union:
		return lists.All(n.Args, c.isClass)
	}
	return n.Op == ast.Named && lists.All(c.module.Type(n).Alternatives(), func(e *retype.Term) bool {
		return e.Op() == retype.OpElement && c.types.ContentOf(e) == c.types.Any()
	})
}

// named returns those of some elements that may have a name in a class.
func (c *checker) named(elements *retype.Term, names retype.NameClass) *retype.Term {
	mayHaveName := func(e *retype.Term) bool { return e.Names().Overlaps(names) }
	return c.types.Choice(lists.Filter(elements.Alternatives(), mayHaveName)...)
}

// namesOf returns a class with the name of every element or attribute that a pattern matches.
func (c *checker) namesOf(n *ast.Node) (names retype.NameClass) {
	switch n.Op {
	case ast.Element, ast.Attribute:
		if n.Class.Op == ast.BoundName {
			return c.module.Class(n.Class.Args[0], n.Op == ast.Element)
		} else if n.Class.Op != ast.ComputedName {
			return c.module.Class(n.Class, n.Op == ast.Element)
		}
	case ast.Named:
		for _, leaf := range c.module.Type(n).Leaves() {
			names = names.Union(leaf.Names())
		}
		return names
	case ast.And:
		return c.namesOf(n.Args[0]).Intersect(c.namesOf(n.Args[1]))
	case ast.Bind, ast.Except:
		return c.namesOf(n.Args[0])
	case ast.Union:
		for _, alternative := range n.Args {
			names = names.Union(c.namesOf(alternative))
		}
		return names
	}
	return retype.AnyName()
}

// clausesOnPaths is clauses for a rewrite with paths.
func (c *checker) clausesOnPaths(n *ast.Node, s scope) *clauseSet {
	paths := s.rewrite.paths
	set := &clauseSet{code: &ir.Clauses{At: n.At, Input: paths.elements}}
	for _, clause := range n.Clauses {
		if c.hasArity(set, clause, 1) {
			c.clauseOnPath(set, clause, s)
		} else {
			return set
		}
	}
	return set
}

// clauseOnPath adds a clause to a set. At each site, its variables have only
// the values that are left by the earlier clauses whose paths hold there.
func (c *checker) clauseOnPath(set *clauseSet, n *ast.Clause, s scope) {
	r, before := s.rewrite, c.faults()
	path, sites := r.paths.list[len(set.clauses)], r.paths.sitesOf[len(set.clauses)]
	subject := r.paths.elements
	if hasPath(n) {
		subject = c.types.Choice(lists.Map(sites, func(site infer.Site) *retype.Term { return site.Leaves })...)
	}
	var left *retype.Term
	findLeft := func(shape *retype.Term) *retype.Term {
		if left == nil {
			left, r.inner = c.leftAt(sites, shape, r.paths, set)
		}
		return left
	}
	options := patternOptions{policy: policies[n.Policy], left: findLeft}
	if !path.OfAttribute {
		options.origin = origin{rewrite: r, whole: true, routes: []route{nil}}
	}
	s, r.inAttributeClause = s.with(path.variables()...), path.OfAttribute
	p := c.pattern(n.Patterns[0], subject, s, options)
	set.faulty = set.faulty || c.faults() > before
	if findLeft(p.shape.Term) == retype.Never && !set.faulty {
		c.reportDeadPath(n, p, subject, r.paths, path)
	} else if !set.faulty && !path.OfAttribute {
		c.reportStrayName(n, p, r.paths.elements)
	}
	checked := clause{patterns: []*pattern{p}, covers: n.Guard == nil && p.covers() && path.covers()}
	code := &ir.Clause{Pattern: p.Pattern, Path: path.code, OfAttribute: path.OfAttribute}
	c.addClause(set, n, checked, code, s.with(p.variables...))
}

// leftAt returns the values of a shape that a set of clauses leaves at some sites, and the contexts inside them.
func (c *checker) leftAt(
	sites []infer.Site, shape *retype.Term, paths *pathSet, set *clauseSet,
) (left *retype.Term, inner []*infer.Context) {
	var parts []*retype.Term
	for _, site := range sites {
		own := c.types.Meet(site.Leaves, shape)
		if own == retype.Never {
			continue
		}
		earlier, _ := paths.holding(set, site.Context, !own.HasElements())
		if rest := c.leftBy(earlier, row{own}, 0); rest != retype.Never {
			parts, inner = append(parts, rest), append(inner, site.Inner)
		}
	}
	return c.types.Choice(parts...), lists.Distinct(inner)
}

// holding returns the clauses for elements, or those for attributes, whose paths may hold in a context.
// It also returns the thread of each.
func (p *pathSet) holding(set *clauseSet, context *infer.Context, ofAttributes bool) ([]clause, []infer.Thread) {
	var clauses []clause
	var threads []infer.Thread
	complete := p.automaton.Complete(context)
	for i, cl := range set.clauses {
		thread, holds := infer.Thread{}, len(p.list[i].Steps) == 0
		if len(complete) > 0 && complete[0].Path == i {
			thread, complete, holds = complete[0], complete[1:], true
		}
		if holds && p.list[i].OfAttribute == ofAttributes {
			thread.Path, cl.covers = i, cl.covers && !thread.Unsure
			clauses, threads = append(clauses, cl), append(threads, thread)
		}
	}
	return clauses, threads
}

// stepsOnPaths returns the steps of a rewriting whose clauses have paths.
func (c *checker) stepsOnPaths(set *clauseSet, paths *pathSet, n narrowed) infer.Steps {
	enter := func(context *infer.Context, ofAttributes bool) ([]clause, []infer.Thread) {
		clauses, threads := paths.holding(set, context, ofAttributes)
		for _, thread := range threads {
			c.bindAncestors(paths.list[thread.Path], thread.Ancestors, n)
		}
		return clauses, threads
	}
	element := func(e *retype.Term, context *infer.Context) (infer.Type, *retype.Term) {
		clauses, _ := enter(context, false)
		return c.apply(&clauseSet{clauses: clauses}, infer.Of(e), n), c.leftBy(clauses, row{e}, 0)
	}
	attribute := func(a *retype.Term, context *infer.Context) (outcomes []infer.Outcome, _ *retype.Term) {
		clauses, threads := enter(context, true)
		for i, clause := range clauses {
			for _, result := range c.applyClause(clause, clauses[:i], infer.Of(a), n) {
				outcomes = append(outcomes, infer.Outcome{Clause: threads[i].Path, Type: result})
			}
		}
		return outcomes, c.leftBy(clauses, row{a}, 0)
	}
	return infer.Steps{Paths: paths.automaton, Element: element, Attribute: attribute}
}

// bindAncestors narrows the variables of each step to the ancestor that passed it, where that is known.
func (c *checker) bindAncestors(p path, ancestors []*retype.Term, n narrowed) {
	for _, v := range p.variables() {
		delete(n, v)
	}
	for j, ancestor := range ancestors {
		if ancestor != nil {
			c.narrow(p.patterns[j], infer.Of(ancestor), n)
		}
	}
}

func (c *checker) reportDeadPath(n *ast.Clause, p *pattern, subject *retype.Term, paths *pathSet, own path) {
	if c.specialising || c.drafting || paths.elements == retype.Never {
		return
	}
	if subject != retype.Never && (!own.OfAttribute || c.types.Overlaps(subject, p.shape.Term)) {
		c.reportDead(n, []*pattern{p}, []value{constant(nil, subject)})
		return
	}
	d := n.At.Warnf("dead-clause", "this clause can never match: no input has this path")
	if subject != retype.Never {
		d.Message = "this clause can never match: the attribute has no such value there"
	} else {
		d.Hint = c.pathHint(own, paths.elements)
	}
	c.report(d)
}

// pathHint finds the first part of a path that the input lacks, and guesses why.
func (c *checker) pathHint(p path, elements *retype.Term) string {
	var owners *retype.Term
	for _, step := range p.Steps {
		owners = c.named(elements, step.Names)
		if owners == retype.Never {
			return c.mismatchHint(elements, c.types.Element(step.Names, c.types.Any()))
		}
		if step.Shape != nil && !c.types.Overlaps(owners, step.Shape) {
			return c.mismatchHint(elements, step.Shape)
		}
	}
	if p.OfAttribute {
		return c.attributeHint(p.Target, owners)
	}
	if c.named(elements, p.Target) == retype.Never {
		return c.mismatchHint(elements, c.types.Element(p.Target, c.types.Any()))
	}
	return "`a/b` is a b directly in an a, and `a//b` one at any depth"
}

func (c *checker) attributeHint(wanted retype.NameClass, owners *retype.Term) string {
	name, _ := wanted.Example(0)
	contents := c.types.Choice(lists.Map(owners.Alternatives(), c.types.ContentOf)...)
	attributes := declaredNames(c.types.AttributesOf(contents).Leaves())
	if slices.Contains(attributes, name) {
		return ""
	}
	if other, isStray := elsewhere(name, attributes); isStray {
		return c.writeAs("@", other, other.Space == "")
	}
	return c.nearName(name, attributes, "the element has no attribute `"+name.Local+"`")
}

func misplacedPath(n *ast.Clause) *diag.Diagnostic {
	return n.Path[0].Pattern.At.Errorf("misplaced-path", "only a clause of `rewrite` can have a path").
		WithHint("match the parent instead, as in `case a[_, b[x], _]`")
}
