// Package constraint checks the rules of XSD that relate finished components to each other.
package constraint

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

type checker struct {
	*fault.Log
	*component.Builtins
	comparison *comparison
	// These are nil in XSD 1.0.
	containment *containment
	globals     map[xmlbridge.Name]*component.Element
}

// Check reports every component constraint that set breaks. All its references must be resolved.
func Check(set *component.Set, log *fault.Log) {
	c := checker{Log: log, Builtins: &set.Builtins, comparison: &comparison{is11: set.Is11}}
	if set.Is11 {
		c.containment, c.globals = newContainment(set), map[xmlbridge.Name]*component.Element{}
		for _, e := range set.Elements {
			c.globals[e.Name] = e
		}
	}
	for _, e := range set.AllElements {
		for _, head := range e.Heads {
			c.substitution(e, head)
		}
		c.alternatives(e)
	}
	for _, t := range set.AllTypes {
		if t.Particle != nil && (t.Particle != t.Base.Particle || t.Open != nil) {
			c.consistent(t.Particle, t.Open)
			c.unambiguous(t)
		}
	}
	for _, t := range set.AllTypes { // once every ambiguous model is marked
		if !t.IsSimple() && t.Method == component.Restriction && t.Base != c.AnyType {
			c.restriction(t)
		}
	}
	c.idlePaths(set)
	for _, g := range set.Groups {
		c.consistent(&component.Particle{Group: g}, nil)
	}
	for _, r := range set.Redefinitions {
		c.redefinition(r)
	}
}

func (c checker) is11() bool { return c.comparison.is11 }

func (c checker) substitution(e, head *component.Element) {
	if e.Type.DerivesFrom(head.Type, head.Final) {
		return
	}
	var d fault.Entry
	if e.Type.DerivesFrom(head.Type, 0) {
		d = c.Breaks(e.Place, fault.BadSubstitution, "e-props-correct.4",
			"element %q cannot substitute for %q, whose final forbids the way %s is derived",
			e.Name.Local, head.Name.Local, e.Type)
	} else {
		d = c.Breaks(e.Place, fault.BadSubstitution, "e-props-correct.4",
			"element %q cannot substitute for %q: %s is not derived from %s",
			e.Name.Local, head.Name.Local, e.Type, head.Type)
	}
	d.Note(head.Place, "%q is declared here", head.Name.Local)
}

func (c checker) alternatives(e *component.Element) {
	for i, t := range e.Alternatives {
		if t == c.Error || t.DerivesFrom(e.Type, e.Block) {
			continue
		}
		at := e.Place
		if i < len(e.Tests) {
			at = e.Tests[i].Place
		}
		c.Breaks(at, fault.BadAlternative, "e-props-correct.7",
			"an alternative of element %q has %s, which cannot stand for %s", e.Name.Local, t, e.Type)
	}
}

// consistent enforces Element Declarations Consistent (§3.8.6). The open content may be nil.
func (c checker) consistent(model *component.Particle, open *component.OpenContent) {
	type seen struct {
		*component.Element
		at diag.Place
	}
	byName := map[xmlbridge.Name]seen{}
	checking := model.CheckingWildcards(open)
	for leaf := range model.Leaves() {
		if leaf.Element == nil {
			continue
		}
		for _, e := range leaf.Element.WithSubstitutes() {
			old, ok := byName[e.Name]
			if !ok {
				byName[e.Name] = seen{e, leaf.Place}
				c.consistentWithGlobal(e, checking)
			} else if old.Type != e.Type || !old.SelectsLike(e) {
				c.Flaws().Breaks(leaf.Place, fault.InconsistentElements, "cos-element-consistent",
					"element %q has two different types in one content model", e.Name.Local).
					Note(old.at, "the other %q is here", e.Name.Local).
					Hint("give both the same named type")
			}
		}
	}
}

// consistentWithGlobal is the part of that rule in XSD 1.1 for a global element that a wildcard admits beside e.
func (c checker) consistentWithGlobal(e *component.Element, wildcards []*component.Wildcard) {
	global := c.globals[e.Name]
	admits := func(w *component.Wildcard) bool { return w.Competes(global) }
	if global != nil && !global.SelectsLike(e) && slices.ContainsFunc(wildcards, admits) {
		c.Flaws().Breaks(e.Place, fault.InconsistentElements, "cos-element-consistent",
			"element %q has other alternatives than the global one that a wildcard admits beside it", e.Name.Local).
			Note(global.Place, "that is here")
	}
}

func (c checker) unambiguous(t *component.Type) {
	a := findAmbiguity(t.Particle, false)
	t.Particle.Ambiguous = a != nil
	if a != nil && c.is11() {
		c.shareable(t.Particle)
		a = findAmbiguity(t.Particle, true)
	}
	if a == nil {
		return
	}
	what := "an element"
	if a.name.Local != "" {
		what = "<" + a.name.Local + ">"
	}
	c.Flaws().Breaks(a.later.Place, fault.Ambiguous, "cos-nonambig",
		"%s is ambiguous: %s could match here or at another particle", t, what).
		Note(a.earlier.Place, "the other is %s", described{a.earlier.Particle}).
		Hint("XSD requires unique particle attribution: " +
			"each child must tell which particle it matches, without looking ahead")
}

// maxShared bounds the counts of a wildcard in an xs:all that takes names of its elements, since each is spelt out.
const maxShared = 100

func (c checker) shareable(model *component.Particle) {
	for _, p := range model.Group.Particles {
		isLarge := p.Min > maxShared || p.Max > maxShared && p.Max != component.Unbounded
		if model.Group.Compositor == component.All && p.Wildcard != nil && isLarge {
			c.Limit(p.Place, "a wildcard that competes in an xs:all may have counts up to %d, which is a fixed limit",
				maxShared)
		}
	}
}

// redefinition enforces that a group redefined without a reference to itself restricts the old one.
func (c checker) redefinition(r component.Redefinition) {
	if r.Group == nil {
		c.attributesRestrict(r.Attributes, r.OldAttributes, r.Place,
			"the redefinition of attribute group \""+r.Name.Local+"\"")
		return
	}
	whole := func(g *component.Group) model {
		return model{Particle: &component.Particle{Occurs: component.Once, Place: g.Place, Group: g, Ambiguous: true}}
	}
	c.particleRestricts(whole(r.Group), whole(r.OldGroup),
		"group \""+r.Name.Local+"\" is not a restriction of the group it redefines")
}
