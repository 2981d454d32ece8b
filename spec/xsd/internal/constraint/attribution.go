package constraint

import (
	"math"
	"slices"

	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// Unique Particle Attribution (§3.8.6) is decided on the content model's tree, by the first and
// follow-last sets of Brüggemann-Klein, with Kilpeläinen and Tuhkanen's test for counters.
// No counter is unrolled, so the cost does not depend on minOccurs or maxOccurs.

// A position is a leaf at one place in a model. A named group gives new positions at each reference.
type position struct{ *component.Particle }

// An ambiguity is two positions that can match the same next element.
type ambiguity struct {
	earlier, later *position
	name           xmlbridge.Name // zero between two wildcards
}

// An outline is what the rest of a model needs to know about a part of it.
type outline struct {
	first    []*position // can match the part's first element
	after    []*position // can match a further element when the part could also end
	nullable bool
	// stretch is the greatest ratio between two numbers of rounds that one input can be read as.
	stretch ratio
}

// A ratio is kept undivided, so that it is exact for any count that a document could reach.
type ratio struct{ most, least float64 }

var rigid = ratio{1, 1}

func (r ratio) exceeds(q ratio) bool { return r.most*q.least > q.most*r.least }

// rivals indexes the positions that compete for the next element.
type rivals struct {
	all       []*position
	byName    map[xmlbridge.Name][]*position
	wildcards []*position
}

func (r *rivals) add(positions []*position) {
	for _, p := range positions {
		r.all = append(r.all, p)
		if p.Wildcard != nil {
			r.wildcards = append(r.wildcards, p)
			continue
		}
		if r.byName == nil {
			r.byName = map[xmlbridge.Name][]*position{}
		}
		for _, e := range p.Element.WithSubstitutes() {
			r.byName[e.Name] = append(r.byName[e.Name], p)
		}
	}
}

// against returns an ambiguity between p and another position in r, or nil.
func (r *rivals) against(p *position, weakened bool) *ambiguity {
	candidates := r.all
	if p.Element != nil {
		candidates = slices.Clip(r.wildcards)
		for _, e := range p.Element.WithSubstitutes() {
			candidates = append(candidates, r.byName[e.Name]...)
		}
	}
	for _, q := range candidates {
		if q == p || weakened && (q.Wildcard == nil) != (p.Wildcard == nil) {
			continue
		}
		if name, ok := sharedName(p.Particle, q.Particle); ok {
			return &ambiguity{q, p, name}
		}
	}
	return nil
}

// sharedName reports whether two leaves can match the same element, and names it if either leaf does.
func sharedName(p, q *component.Particle) (xmlbridge.Name, bool) {
	switch {
	case p.Element == nil && q.Element == nil:
		return xmlbridge.Name{}, p.Wildcard.Overlaps(q.Wildcard.Namespaces)
	case p.Element == nil:
		return sharedName(q, p)
	}
	for _, e := range p.Element.WithSubstitutes() {
		named := func(f *component.Element) bool { return f.Name == e.Name }
		admitted := q.Wildcard != nil && q.Wildcard.Competes(e)
		if admitted || q.Element != nil && slices.ContainsFunc(q.Element.WithSubstitutes(), named) {
			return e.Name, true
		}
	}
	return xmlbridge.Name{}, false
}

// attribution searches one content model and keeps the first ambiguity.
type attribution struct {
	found    *ambiguity
	weakened bool // as in XSD 1.1, a wildcard yields to an element, and does not compete with it
}

func findAmbiguity(p *component.Particle, weakened bool) *ambiguity {
	a := attribution{weakened: weakened}
	a.particle(p, 1)
	return a.found
}

func (a *attribution) compete(r *rivals, positions []*position) {
	for _, p := range positions {
		if a.found == nil {
			a.found = r.against(p, a.weakened)
		}
	}
}

// particle outlines p. The repetitions around it can run it rounds times with nothing in between.
func (a *attribution) particle(p *component.Particle, rounds float64) outline {
	most := float64(p.Max)
	if p.Max == component.Unbounded {
		most = math.Inf(1)
	}
	rounds *= most
	o := a.term(p, rounds)
	o.nullable = o.nullable || p.Min == 0
	o.stretch = ratio{o.stretch.most * most, o.stretch.least * float64(p.Min)}
	if p.Max > 1 && p.Group != nil {
		var inside rivals
		inside.add(o.after)
		a.compete(&inside, o.first)
	}
	// A fixed count leaves no choice between another round and going on, unless the same input
	// can be read as all the rounds and as one fewer. With endless rounds any stretch does that.
	losesARound := o.stretch.exceeds(rigid) && (o.stretch.most-o.stretch.least)*rounds >= o.stretch.most
	flexible := p.Min < p.Max || p.Max > 1 && losesARound
	if o.nullable || flexible {
		o.after = slices.Concat(o.after, o.first)
	}
	return o
}

func (a *attribution) term(p *component.Particle, rounds float64) outline {
	switch {
	case p.Group == nil:
		return outline{first: []*position{{p}}, stretch: rigid}
	case p.Group.Compositor == component.Sequence:
		return a.sequence(p.Group.Particles, rounds)
	}
	// An xs:all is a whole model of single elements, so only its members compete, as in a choice.
	var first rivals
	o := outline{stretch: rigid}
	for _, member := range p.Group.Particles {
		m := a.particle(member, rounds)
		a.compete(&first, m.first)
		first.add(m.first)
		o.after, o.nullable = append(o.after, m.after...), o.nullable || m.nullable
		if m.stretch.exceeds(o.stretch) {
			o.stretch = m.stretch
		}
	}
	o.first = first.all
	return o
}

func (a *attribution) sequence(members []*component.Particle, rounds float64) outline {
	required := 0
	for _, member := range members {
		if !member.Emptiable() {
			required++
		}
	}
	if required > 1 {
		rounds = 1
	}
	var open rivals
	o := outline{nullable: true, stretch: rigid}
	for _, member := range members {
		m := a.particle(member, rounds)
		a.compete(&open, m.first)
		if o.nullable {
			o.first = append(o.first, m.first...)
		}
		if !m.nullable {
			open, o.nullable = rivals{}, false
			if required == 1 {
				o.stretch = m.stretch
			}
		}
		open.add(m.after)
	}
	o.after = open.all
	return o
}
