package constraint

import (
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// expandHead reads the head of a substitution group as a choice of its members (§3.9.6, clause 2.1).
func (c *comparison) expandHead(p *component.Particle) *component.Particle {
	if !isHead(p) {
		return p
	}
	return c.expanded.Of(p, choiceOfSubstitutes)
}

func choiceOfSubstitutes(p *component.Particle) *component.Particle {
	var choices []*component.Particle
	for _, e := range p.Element.WithSubstitutes() {
		// The copies have no members, so they are not expanded again.
		alone := &component.Element{Origin: e.Origin, Type: e.Type, Value: e.Value,
			Keys: e.Keys, Nillable: e.Nillable, Block: e.Block, Tests: e.Tests, Alternatives: e.Alternatives}
		choices = append(choices, &component.Particle{Occurs: component.Once, Place: p.Place, Element: alone})
	}
	choice := wrap(component.Choice, p.Occurs, p.Place, choices...)
	choice.Group.Head = p.Element
	return choice
}

func isHead(p *component.Particle) bool { return p.Element != nil && len(p.Element.Substitutes()) > 0 }

func occursWithin(d, b *component.Particle, counts component.Occurs, rule string) *mismatch {
	if counts.Within(b.Occurs) {
		return nil
	}
	return differ(d, b, rule, "%s may occur %s, but in the base %s", described{d}, often(counts), often(b.Occurs))
}

func (c *comparison) nameAndTypeOK(d, b *component.Particle) *mismatch {
	const rule = "rcase-NameAndTypeOK"
	e, base := d.Element, b.Element
	if e.Name != base.Name {
		if e.Name.Local == base.Name.Local {
			return differ(d, b, rule+".1", "%s is in %s, but in the base it is in %s",
				described{d}, xmlname.DescribeSpace(e.Name.Space), xmlname.DescribeSpace(base.Name.Space))
		}
		return unmatched(d, b, rule+".1")
	}
	if m := occursWithin(d, b, d.Occurs, rule+".2"); m != nil || e == base {
		return m
	}
	switch {
	case e.Nillable && !base.Nillable:
		return differ(d, b, rule+".3.2.1", "%s is nillable, but not in the base", described{d})
	case !e.Value.Keeps(base.Value, base.Type.TextType()):
		return differ(d, b, rule+".3.2.2", "%s must keep the base's fixed value %q", described{d}, base.Value.Text)
	case c.is11 && hasOtherKey(base, e):
		return differ(d, b, rule+".3.2.3", "%s lacks an identity constraint that it has in the base", described{d})
	case !e.SelectsLike(base):
		return differ(d, b, "cos-content-act-restrict", "%s has other alternatives than in the base", described{d})
	case !c.is11 && hasOtherKey(e, base):
		return differ(d, b, rule+".3.2.3", "%s has an identity constraint that it lacks in the base", described{d})
	case base.Block&^e.Block != 0:
		return differ(d, b, rule+".3.2.4", "%s must block all that it blocks in the base", described{d})
	case !e.Type.DerivesFrom(base.Type, component.Extension):
		return differ(d, b, rule+".3.2.5",
			"%s has %s, which is not a restriction of %s", described{d}, e.Type, base.Type)
	}
	return nil
}

func hasOtherKey(e, than *component.Element) bool {
	return slices.ContainsFunc(e.Keys, func(k *retype.Key) bool { return !slices.Contains(than.Keys, k) })
}

// restrictsWildcard covers NSCompat, NSSubset and NSRecurseCheckCardinality.
func restrictsWildcard(d, b *component.Particle) *mismatch {
	for leaf := range d.Leaves() {
		if m := fitsWildcard(leaf, b); m != nil {
			return m
		}
	}
	if counts := d.TotalRange(); d.Group != nil && !counts.Within(b.Occurs) {
		return differ(d, b, "rcase-NSRecurseCheckCardinality.2",
			"the elements in %s may occur %s, but the base's wildcard %s",
			described{d}, often(counts), often(b.Occurs))
	}
	return occursWithin(d, b, d.TotalRange(), "range-ok")
}

func fitsWildcard(leaf, b *component.Particle) *mismatch {
	base := b.Wildcard
	switch w := leaf.Wildcard; {
	case w == nil:
		for _, e := range leaf.Element.WithSubstitutes() {
			if !base.Has(e.Name.Space) {
				return differ(leaf, b, "rcase-NSCompat.1",
					"element %q is in %s, which the base's wildcard does not admit",
					e.Name.Local, xmlname.DescribeSpace(e.Name.Space))
			}
		}
	case !w.SubsetOf(base.Namespaces):
		return differ(leaf, b, "rcase-NSSubset.2",
			"%s admits namespaces that the base's, for %s, does not", described{leaf}, base.Namespaces)
	case w.Process < base.Process && base.Place.Source != nil: // the wildcard of xs:anyType is exempt
		return differ(leaf, b, "rcase-NSSubset.3",
			"processContents=%q is weaker than the base's %q", w.Process, base.Process)
	}
	return nil
}

// better returns the more telling of two reasons why a particle found no counterpart.
func better(old, next *mismatch) *mismatch {
	if old == nil || old.unrelated && next != nil && !next.unrelated {
		return next
	}
	return old
}

// recurse maps the members of d in order onto those of b (Recurse and RecurseLax).
func (c *comparison) recurse(d, b *component.Particle) *mismatch {
	lax, rule := b.Group.Compositor == component.Choice, "rcase-Recurse"
	if lax {
		rule += "Lax"
	}
	if m := occursWithin(d, b, d.Occurs, rule+".1"); m != nil {
		return m
	}
	rest := c.members(b.Group)
	for _, member := range c.members(d.Group) {
		i, m := c.counterpart(member, rest, lax)
		switch {
		case m != nil && !m.unrelated:
			return m
		case i < len(rest) && m != nil && c.isMapped(member, rest[i:]):
			return omits(member, rest[i], rule+".2.2")
		case m != nil || i == len(rest):
			return unmatched(member, b, rule+".2")
		case b.Group.Head != nil:
			// The members of a substitution group have no order.
		case lax && isHead(rest[i]):
			rest = rest[i:] // several members may stand for one head
		default:
			rest = rest[i+1:]
		}
	}
	if lax {
		return nil
	}
	return omitsNothing(d, rest, rule+".2.2")
}

// counterpart returns the index of the first candidate that p restricts. Unless lax, it does not
// pass one that is required. On failure the index is where it stopped.
func (c *comparison) counterpart(p *component.Particle, candidates []*component.Particle, lax bool) (int, *mismatch) {
	var why *mismatch
	for i, b := range candidates {
		m := c.restricts(p, b)
		if m == nil {
			return i, nil
		}
		why = better(why, m)
		if !lax && !b.Emptiable() || c.exhausted() {
			return i, why
		}
	}
	return len(candidates), why
}

func (c *comparison) isMapped(p *component.Particle, candidates []*component.Particle) bool {
	i, _ := c.counterpart(p, candidates, true)
	return i < len(candidates)
}

func omits(d, b *component.Particle, rule string) *mismatch {
	return differ(d, b, rule, "it leaves out %s, which the base requires", described{firstRequired(b)})
}

func omitsNothing(d *component.Particle, unmapped []*component.Particle, rule string) *mismatch {
	for _, b := range unmapped {
		if !b.Emptiable() {
			return omits(d, b, rule)
		}
	}
	return nil
}

func (c *comparison) recurseUnordered(d, b *component.Particle) *mismatch {
	const rule = "rcase-RecurseUnordered"
	if m := occursWithin(d, b, d.Occurs, rule+".1"); m != nil {
		return m
	}
	rest := slices.Clone(c.members(b.Group))
	for _, member := range c.members(d.Group) {
		i, m := c.counterpart(member, rest, true)
		if i == len(rest) || m != nil {
			return better(unmatched(member, b, rule+".2"), m)
		}
		rest = slices.Delete(rest, i, i+1)
	}
	return omitsNothing(d, rest, rule+".2.3")
}

func (c *comparison) mapAndSum(d, b *component.Particle) *mismatch {
	const rule = "rcase-MapAndSum"
	sequence, choices := c.members(d.Group), c.members(b.Group)
	for _, member := range sequence {
		if i, m := c.counterpart(member, choices, true); i == len(choices) || m != nil {
			return better(unmatched(member, b, rule+".1"), m)
		}
	}
	if rounds := d.Times(component.Occurs{Min: len(sequence), Max: len(sequence)}); !rounds.Within(b.Occurs) {
		return differ(d, b, rule+".2",
			"%s takes the base's choice %s, but that may occur %s", described{d}, often(rounds), often(b.Occurs))
	}
	return nil
}
