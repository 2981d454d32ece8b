package constraint

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/spec/xsd/internal/fault"
	"github.com/xre/xre/spec/xsd/internal/lower"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// In XSD 1.1 a content model restricts another if the base takes each of its sequences of children, and binds each
// child to something that subsumes what the restriction binds it to (Content type restricts, §3.4.6.4).
//
// That is containment. Each leaf of the restriction becomes an element that holds a mark of its own, and each
// leaf of the base takes the marks of the leaves that it subsumes.

const containmentRule = "cos-content-act-restrict"

// A model is a content model with its open content, which may be nil.
type model struct {
	*component.Particle
	open *component.OpenContent
}

func (m model) hasWildcards() bool { return m.open != nil || m.HasWildcard() }

type containment struct {
	*lower.Outliner
	set     *component.Set
	checker *subtype.Checker
}

func newContainment(set *component.Set) *containment {
	o := lower.NewOutliner(set)
	return &containment{o, set, subtype.New(context.Background(), o.Store, subtype.Options{})}
}

func (k *containment) declaresAttribute(name xmlbridge.Name) bool {
	return slices.ContainsFunc(k.set.Attributes, func(a *component.Attribute) bool { return a.Name == name })
}

func (c checker) contained(derived, base model, headline string) {
	k := c.containment
	left, right := k.Outline(derived.Particle, derived.open), k.Outline(base.Particle, base.open)
	result := k.compare(left, right, func(d, b *retype.Term) bool { return c.unbound(d, b) == nil })
	switch result.Answer {
	case subtype.Yes:
		return
	case subtype.Undecided:
		c.Flaws().Limit(derived.Place, "it is undecided whether %s: %s", headline, result.Why.Message)
		return
	}
	byNames := k.compare(left, right, func(_, _ *retype.Term) bool { return true })
	if m := c.firstUnbound(result.Witness(), left, right); m != nil && byNames.Answer != subtype.No {
		c.mismatched(m, headline)
		return
	}
	c.Flaws().Breaks(derived.Place, fault.BadRestriction, containmentRule,
		"%s: it allows %s, and the base does not", headline, children(cmp.Or(byNames.Witness(), result.Witness()))).
		Note(base.Place, "the base has this content")
}

// compare asks whether right takes all that left does, if each of its leaves takes only those that it subsumes.
func (k *containment) compare(left, right *retype.Term, subsumes func(d, b *retype.Term) bool) subtype.Result {
	leaves := left.Leaves()
	mark := func(d *retype.Term) *retype.Term {
		return k.Store.Element(retype.Named(xmlbridge.Name{Local: markName(d)}), retype.Empty)
	}
	marked := k.Store.Substitution(func(d *retype.Term) *retype.Term { return k.Store.Element(d.Names(), mark(d)) })
	taking := k.Store.Substitution(func(b *retype.Term) *retype.Term {
		var taken []*retype.Term
		for _, d := range leaves {
			if d.Names().Overlaps(b.Names()) && subsumes(d, b) {
				taken = append(taken, k.Store.Element(d.Names().Intersect(b.Names()), mark(d)))
			}
		}
		return k.Store.Choice(taken...)
	})
	return k.checker.Contains(marked(left), taking(right))
}

func markName(leaf *retype.Term) string { return "m" + strconv.Itoa(int(leaf.ID())) }

// unbound says why a leaf of the base does not subsume one of the restriction, or returns nil if it does.
func (c checker) unbound(derived, base *retype.Term) *mismatch {
	d, b := c.containment.Binding(derived), c.containment.Binding(base)
	switch {
	case d.Element != nil && b.Element != nil:
		return c.comparison.nameAndTypeOK(d, b)
	case b.Element != nil:
		return differ(d, b, containmentRule, "%s takes %s without its declaration", described{d}, described{b})
	case d.Wildcard != nil && d.Wildcard.Process < b.Wildcard.Process:
		return differ(d, b, containmentRule,
			"processContents=%q is weaker than the base's %q", d.Wildcard.Process, b.Wildcard.Process)
	}
	return nil
}

// firstUnbound returns a mismatch between a child in a witness and a leaf of the base with its name, or nil.
func (c checker) firstUnbound(w *subtype.Witness, left, right *retype.Term) *mismatch {
	for _, d := range left.Leaves() {
		if !strings.Contains(w.String(), "<"+markName(d)+"/>") {
			continue
		}
		for _, b := range right.Leaves() {
			if d.Names().Overlaps(b.Names()) && c.unbound(d, b) != nil {
				return c.unbound(d, b)
			}
		}
	}
	return nil
}

// children names the elements of a witness.
func children(w *subtype.Witness) string {
	const shown = 12
	names := lists.Map(w.Etree().ChildElements(), func(e *etree.Element) string { return "<" + e.Tag + ">" })
	switch {
	case len(names) == 0:
		return "an element with no children"
	case len(names) > shown || w.Abridged():
		names = append(names[:min(len(names), shown)], "…")
	}
	return "the children " + strings.Join(names, " ")
}
