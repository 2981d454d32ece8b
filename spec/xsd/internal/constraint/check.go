// Package constraint checks the rules of XSD 1.0 that relate finished components to each other.
package constraint

import (
	"strconv"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/xmlbridge"
)

type checker struct {
	*fault.Log
	*component.Builtins
	comparison *comparison
}

// Check reports every component constraint that set breaks. All its references must be resolved.
func Check(set *component.Set, log *fault.Log) {
	c := checker{log, &set.Builtins, &comparison{}}
	for _, e := range set.AllElements {
		c.substitution(e)
	}
	for _, t := range set.AllTypes {
		if t.IsSimple() {
			continue
		}
		if t.Method == component.Restriction && t.Base != c.AnyType {
			c.restriction(t)
		}
		if t.Particle != nil && t.Particle != t.Base.Particle {
			c.consistent(t.Particle)
			c.unambiguous(t)
		}
	}
	c.idleKeys(set.AllElements)
	for _, g := range set.Groups {
		c.consistent(&component.Particle{Group: g})
	}
	for _, r := range set.Redefinitions {
		c.redefinition(r)
	}
}

func (c checker) substitution(e *component.Element) {
	if e.Head == nil || e.Type.DerivesFrom(e.Head.Type, e.Head.Final) {
		return
	}
	var d fault.Entry
	if e.Type.DerivesFrom(e.Head.Type, 0) {
		d = c.Breaks(e.Place, fault.BadSubstitution, "e-props-correct.4",
			"element %q cannot substitute for %q, whose final forbids the way %s is derived",
			e.Name.Local, e.Head.Name.Local, e.Type)
	} else {
		d = c.Breaks(e.Place, fault.BadSubstitution, "e-props-correct.4",
			"element %q cannot substitute for %q: %s is not derived from %s",
			e.Name.Local, e.Head.Name.Local, e.Type, e.Head.Type)
	}
	d.Note(e.Head.Place, "%q is declared here", e.Head.Name.Local)
}

// consistent enforces Element Declarations Consistent (§3.8.6).
func (c checker) consistent(model *component.Particle) {
	type seen struct {
		*component.Element
		at diag.Place
	}
	byName := map[xmlbridge.Name]seen{}
	for leaf := range model.Leaves() {
		if leaf.Element == nil {
			continue
		}
		for _, e := range leaf.Element.WithSubstitutes() {
			old, ok := byName[e.Name]
			if !ok {
				byName[e.Name] = seen{e, leaf.Place}
			} else if old.Type != e.Type {
				c.Flaws().Breaks(leaf.Place, fault.InconsistentElements, "cos-element-consistent",
					"element %q has two different types in one content model", e.Name.Local).
					Note(old.at, "the other %q is here", e.Name.Local).
					Hint("give both the same named type")
			}
		}
	}
}

func (c checker) unambiguous(t *component.Type) {
	a := findAmbiguity(t.Particle)
	if a == nil {
		return
	}
	what := "an element"
	if a.name.Local != "" {
		what = "<" + a.name.Local + ">"
	}
	t.Particle.Ambiguous = true
	c.Flaws().Breaks(a.later.Place, fault.Ambiguous, "cos-nonambig",
		"%s is ambiguous: %s could match here or at another particle", t, what).
		Note(a.earlier.Place, "the other is %s", described{a.earlier.Particle}).
		Hint("XSD requires unique particle attribution: " +
			"each child must tell which particle it matches, without looking ahead")
}

// idleKeys warns of the usual slip in a selector. XPath ignores the default namespace, so a
// qualified element named without a prefix is never selected, and the constraint checks nothing.
func (c checker) idleKeys(elements []*component.Element) {
	var keys []*retype.Key
	for _, e := range elements {
		keys = append(keys, e.Keys...)
	}
	if keys == nil {
		return
	}
	qualifiedOnly := map[xmlbridge.Name]bool{} // by the name without its namespace
	for _, e := range elements {
		bare := xmlbridge.Name{Local: e.Name.Local}
		only, seen := qualifiedOnly[bare]
		qualifiedOnly[bare] = e.Name != bare && (only || !seen)
	}
	for _, k := range keys {
		c.idleKey(k, qualifiedOnly)
	}
}

func (c checker) idleKey(k *retype.Key, qualifiedOnly map[xmlbridge.Name]bool) {
	var bare []string
	for _, path := range k.Selector {
		for _, step := range path.Steps {
			if name, ok := step.Single(); ok && qualifiedOnly[name] {
				bare = append(bare, strconv.Quote(name.Local))
			}
		}
	}
	if bare == nil {
		return
	}
	effect := "it selects no declared element"
	if len(k.Selector) > 1 {
		effect = "that part of it selects no declared element"
	}
	c.Add(k.Place.Warnf(fault.IdleKey, "the selector of %q names %s without a prefix, so %s",
		k.Name.Local, phrase.And(phrase.Some(lists.Distinct(bare))...), effect)).
		Hint("a default namespace does not apply in xpath: declare a prefix for the element's namespace, and use it")
}

// redefinition enforces that a group redefined without a reference to itself restricts the old one.
func (c checker) redefinition(r component.Redefinition) {
	if r.Group == nil {
		c.attributesRestrict(r.Attributes, r.OldAttributes, r.Place,
			"the redefinition of attribute group \""+r.Name.Local+"\"")
		return
	}
	whole := func(g *component.Group) *component.Particle {
		return &component.Particle{Occurs: component.Once, Place: g.Place, Group: g}
	}
	c.particleRestricts(whole(r.Group), whole(r.OldGroup),
		"group \""+r.Name.Local+"\" is not a restriction of the group it redefines")
}
