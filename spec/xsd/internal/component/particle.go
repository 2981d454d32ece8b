package component

import (
	"iter"
	"math"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/saturating"
)

const (
	// Unbounded is the Max of a particle with maxOccurs="unbounded".
	Unbounded = math.MaxInt
	// MaxCount stands for every larger bound. No document is long enough to tell them apart.
	MaxCount = Unbounded / 2
)

// Occurs is how often something may occur.
type Occurs struct{ Min, Max int }

// Once is the default of minOccurs and maxOccurs.
var Once = Occurs{1, 1}

// Within reports whether every count in o is in outer (Occurrence Range OK, §3.9.6).
func (o Occurs) Within(outer Occurs) bool { return o.Min >= outer.Min && o.Max <= outer.Max }

// Times returns the range of o repeated p times.
func (o Occurs) Times(p Occurs) Occurs { return Occurs{times(o.Min, p.Min), times(o.Max, p.Max)} }

// times and plus saturate at MaxCount, since a finite bound must stay below an unbounded one.
func times(a, b int) int { return keepFinite(saturating.Mul(a, b), a, b) }
func plus(a, b int) int  { return keepFinite(saturating.Add(a, b), a, b) }

func keepFinite(result, a, b int) int {
	if a == Unbounded || b == Unbounded {
		return result
	}
	return min(result, MaxCount)
}

// A Particle is one place in a content model. Exactly one of Element, Wildcard and Group is set.
type Particle struct {
	Occurs
	Place    diag.Place
	Element  *Element
	Wildcard *Wildcard
	Group    *Group
	// Ambiguous marks a whole content model in which two particles compete for a child.
	Ambiguous bool
}

// A Compositor says how a group combines its particles. Its value is the name of the schema element.
type Compositor string

// The compositors.
const (
	Sequence Compositor = "sequence"
	Choice   Compositor = "choice"
	All      Compositor = "all"
)

// A Group is a model group. Named groups are shared by the particles that refer to them.
type Group struct {
	Origin
	Compositor Compositor
	Particles  []*Particle
	Head       *Element // if the group is the choice that a substitution group stands for

	// Size counts particles, and Depth nested groups, with every reference expanded.
	Size, Depth int
	elements    Occurs // how many elements one round holds
}

// NewGroup returns the group of the given particles.
func NewGroup(c Compositor, particles []*Particle) *Group {
	g := &Group{Compositor: c, Particles: particles, Size: len(particles), Depth: 1}
	for i, p := range particles {
		if p.Group != nil {
			g.Size, g.Depth = plus(g.Size, p.Group.Size), max(g.Depth, p.Group.Depth+1)
		}
		if r := p.TotalRange(); c == Choice && i > 0 {
			g.elements = Occurs{min(g.elements.Min, r.Min), max(g.elements.Max, r.Max)}
		} else {
			g.elements = Occurs{plus(g.elements.Min, r.Min), plus(g.elements.Max, r.Max)}
		}
	}
	return g
}

// TotalRange returns how many elements p may match (Effective Total Range, §3.8.6).
func (p *Particle) TotalRange() Occurs {
	if p.Group == nil {
		return p.Occurs
	}
	return p.Times(p.Group.elements)
}

// Emptiable reports whether p, which may be nil, needs no element (Particle Emptiable, §3.9.6).
func (p *Particle) Emptiable() bool { return p == nil || p.TotalRange().Min == 0 }

// Vacant reports whether p, which may be nil, holds no element or wildcard at any depth.
func (p *Particle) Vacant() bool { return p == nil || p.TotalRange().Max == 0 }

// Leaves returns the element and wildcard particles in p, in order.
func (p *Particle) Leaves() iter.Seq[*Particle] {
	return func(yield func(*Particle) bool) { p.eachLeaf(yield) }
}

func (p *Particle) eachLeaf(yield func(*Particle) bool) bool {
	if p.Group == nil {
		return yield(p)
	}
	return lists.All(p.Group.Particles, func(c *Particle) bool { return c.eachLeaf(yield) })
}

// HasWildcard reports whether p holds a wildcard at any depth.
func (p *Particle) HasWildcard() bool {
	return p.Wildcard != nil || p.Group != nil && slices.ContainsFunc(p.Group.Particles, (*Particle).HasWildcard)
}

// CheckingWildcards returns the wildcards that do not skip, in p and in an open content, which may be nil.
func (p *Particle) CheckingWildcards(open *OpenContent) (checking []*Wildcard) {
	for leaf := range p.Leaves() {
		if leaf.Wildcard != nil && leaf.Wildcard.Process != Skip {
			checking = append(checking, leaf.Wildcard)
		}
	}
	if open != nil && open.Process != Skip {
		checking = append(checking, open.Wildcard)
	}
	return checking
}
