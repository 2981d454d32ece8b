package constraint

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// Particle Valid (Restriction), §3.9.6. These rules compare the shapes of two content models, not
// their languages: XSD 1.0 refuses some restrictions that accept only what their base accepts.

// A mismatch says why a particle does not restrict another.
type mismatch struct {
	derived, base *component.Particle
	rule          string
	format        string // of the reason; it is only formatted for the one mismatch that is reported
	args          []any
	// unrelated marks particles that were never meant to correspond, so any other reason is a better one.
	unrelated bool
}

func differ(d, b *component.Particle, rule, format string, args ...any) *mismatch {
	return &mismatch{derived: d, base: b, rule: rule, format: format, args: args}
}

func unmatched(d, b *component.Particle, rule string) *mismatch {
	m := differ(d, b, rule, "%s matches nothing at this point of the base", described{d})
	m.unrelated = true
	return m
}

// described prints a particle as its author would name it.
type described struct{ *component.Particle }

func (p described) String() string {
	switch {
	case p.Element != nil:
		return fmt.Sprintf("element %q", p.Element.Name.Local)
	case p.Wildcard != nil:
		return "the wildcard for " + p.Wildcard.String()
	case p.Group.Head != nil:
		return fmt.Sprintf("the substitution group of %q", p.Group.Head.Name.Local)
	}
	return "the xs:" + string(p.Group.Compositor)
}

// often prints an occurrence range.
type often component.Occurs

func (o often) String() string {
	switch {
	case o.Max == component.Unbounded:
		return fmt.Sprintf("%d or more times", o.Min)
	case o.Min != o.Max:
		return fmt.Sprintf("%d to %d times", o.Min, o.Max)
	case o.Min == 1:
		return "exactly once"
	}
	return fmt.Sprintf("exactly %d times", o.Min)
}

// maxComparisons bounds the pairs of particles that one schema may have compared.
const maxComparisons = 10_000_000

// A comparison holds the normal forms of the particles it has met.
type comparison struct {
	flattened memo.Map[*component.Group, []*component.Particle]
	expanded  memo.Map[*component.Particle, *component.Particle]
	steps     int
	is11      bool
}

// exhausted reports whether the answers have stopped meaning anything.
func (c *comparison) exhausted() bool { return c.steps > maxComparisons }

// restricts returns nil if d is a valid restriction of b. Neither is nil.
func (c *comparison) restricts(d, b *component.Particle) *mismatch {
	c.steps++
	if c.exhausted() {
		return unmatched(d, b, "")
	}
	d, b = c.unwrap(d), c.unwrap(b)
	switch {
	case d.Vacant() && b.Emptiable():
		return nil
	case d.Vacant():
		return omits(d, b, "cos-particle-restrict")
	case d.Element != nil && b.Element != nil && d.Element.Name == b.Element.Name:
		return c.nameAndTypeOK(d, b)
	}
	return c.restrictsExpanded(c.expandHead(d), c.expandHead(b))
}

func (c *comparison) restrictsExpanded(d, b *component.Particle) *mismatch {
	switch {
	case b.Wildcard != nil:
		return restrictsWildcard(d, b)
	case d.Element != nil && b.Element != nil:
		return c.nameAndTypeOK(d, b)
	case d.Element != nil: // RecurseAsIfGroup
		return c.recurse(wrap(b.Group.Compositor, component.Once, d.Place, d), b)
	case d.Group != nil && b.Group != nil:
		return c.restrictsGroup(d, b)
	}
	return forbidden(d, b)
}

func (c *comparison) restrictsGroup(d, b *component.Particle) *mismatch {
	switch {
	case d.Group.Compositor == b.Group.Compositor:
		return c.recurse(d, b)
	case d.Group.Compositor != component.Sequence:
		return forbidden(d, b)
	case b.Group.Compositor == component.All:
		return c.recurseUnordered(d, b)
	}
	return c.mapAndSum(d, b)
}

func forbidden(d, b *component.Particle) *mismatch {
	m := differ(d, b, "cos-particle-restrict.2", "%s cannot stand for %s of the base", described{d}, described{b})
	m.unrelated = true
	return m
}

// unwrap removes the pointless groups around a single particle (clause 2.2).
func (c *comparison) unwrap(p *component.Particle) *component.Particle {
	for p.Group != nil && p.Occurs == component.Once {
		inner := c.members(p.Group)
		if len(inner) != 1 {
			break
		}
		p = inner[0]
	}
	return p
}

// members returns the particles of g, with pointless groups among them dissolved (clause 2.2).
func (c *comparison) members(g *component.Group) []*component.Particle {
	return c.flattened.Of(g, c.flatten)
}

func (c *comparison) flatten(g *component.Group) (out []*component.Particle) {
	for _, p := range g.Particles {
		switch p = c.unwrap(p); {
		case p.Vacant():
		case p.Group != nil && p.Occurs == component.Once && p.Group.Compositor == g.Compositor:
			out = append(out, c.members(p.Group)...)
		default:
			out = append(out, p)
		}
	}
	return out
}

func wrap(c component.Compositor, o component.Occurs, at diag.Place, inner ...*component.Particle) *component.Particle {
	return &component.Particle{Occurs: o, Place: at, Group: component.NewGroup(c, inner)}
}

func firstRequired(p *component.Particle) *component.Particle {
	for p.Group != nil && p.Group.Compositor != component.Choice {
		isRequired := func(m *component.Particle) bool { return !m.Emptiable() }
		p = p.Group.Particles[slices.IndexFunc(p.Group.Particles, isRequired)]
	}
	return p
}
