package lower

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// In an xs:all of XSD 1.1, an element particle takes the children with its name until it is full. The later ones
// go to a wildcard, or else to the open content. Children of different names do not affect each other, so
// the model is still an interleave: with a wildcard beside it, a? becomes a? | (a, (any named a)+).

// A strand is one operand of that interleave: an element particle, or a wildcard with those that overflow into it.
type strand struct {
	names        retype.NameClass // of the children that go to the open content once it is full
	values, full *retype.Term
}

func (r *ranking) all(p *component.Particle, open *component.OpenContent) *retype.Term {
	strands := r.strands(p.Group.Particles)
	terms := lists.Map(strands, func(s strand) *retype.Term { return s.values })
	if open == nil {
		return r.Repeat(r.Interleave(terms...), p.Min, p.Max)
	}
	outside := r.yielding(open.Wildcard, r.alphabet(p))
	overflow := func(s strand) *retype.Term { return r.yielding(open.Wildcard, retype.AnyName().Except(s.names)) }
	if open.Interleaved {
		for i, s := range strands {
			terms[i] = r.Choice(s.values, r.Seq(s.full, r.Plus(overflow(s))))
		}
		return r.Interleave(r.Repeat(r.Interleave(terms...), p.Min, p.Max), r.Star(outside))
	}
	rest := r.Star(r.yielding(open.Wildcard, retype.NameClass{}))
	ways := []*retype.Term{r.Seq(r.Repeat(r.Interleave(terms...), p.Min, p.Max), r.Optional(r.Seq(outside, rest)))}
	for i, s := range strands {
		withOneFull := slices.Clone(terms)
		withOneFull[i] = s.full
		ways = append(ways, r.Seq(r.Interleave(withOneFull...), overflow(s), rest))
	}
	return r.Choice(ways...)
}

func (r *ranking) strands(members []*component.Particle) (strands []strand) {
	isElement := lists.GroupBy(members, func(p *component.Particle) bool { return p.Element != nil })
	alone := isElement[true]
	for _, w := range isElement[false] {
		names := r.names(w.Wildcard)
		isRival := lists.GroupBy(alone, func(p *component.Particle) bool { return namesIn(p).Overlaps(names) })
		s := sharing{ranking: r, wildcard: w.Wildcard, rivals: isRival[true]}
		full := retype.Never
		if w.Max != component.Unbounded {
			full = s.from(share{0, w.Max, w.Max})
		}
		alone = isRival[false]
		strands = append(strands, strand{names.Except(r.siblings), s.from(share{0, w.Min, w.Max}), full})
	}
	for _, p := range alone {
		strands = append(strands, strand{namesIn(p), r.particle(p), r.full(p)})
	}
	return strands
}

// full returns the values of an element particle after which it takes no more.
func (r *ranking) full(p *component.Particle) *retype.Term {
	if p.Max == component.Unbounded {
		return retype.Never
	}
	return r.Repeat(r.anyOf(p.Element.WithSubstitutes()), p.Max, p.Max)
}

// A sharing divides the count of a wildcard between what each of its rivals overflows with, and all other names.
type sharing struct {
	*ranking
	wildcard *component.Wildcard
	rivals   []*component.Particle
	shares   memo.Map[share, *retype.Term]
}

// A share is the rivals from one on, and how many children the wildcard has left to take.
type share struct{ rival, least, most int }

func (s *sharing) from(at share) *retype.Term {
	if at.rival == len(s.rivals) {
		return s.Repeat(s.yielding(s.wildcard, s.siblings), at.least, at.most)
	}
	return s.shares.Of(at, s.divide)
}

func (s *sharing) divide(at share) *retype.Term {
	p := s.rivals[at.rival]
	extra := s.yielding(s.wildcard, retype.AnyName().Except(namesIn(p)))
	overflowing := func(least, most int) *retype.Term { return s.Seq(s.full(p), s.Repeat(extra, least, most)) }
	after := func(taken int) *retype.Term {
		return s.from(share{at.rival + 1, max(at.least-taken, 0), fewer(at.most, taken)})
	}
	if at.least == 0 && at.most == component.Unbounded {
		return s.Interleave(s.Choice(s.particle(p), overflowing(1, at.most)), after(0))
	}
	// With no upper bound, all counts from the least on leave the same to the others.
	last := at.most
	if last == component.Unbounded {
		last = at.least
	}
	ways := []*retype.Term{s.Interleave(s.particle(p), after(0))}
	for taken := 1; taken < last; taken++ {
		ways = append(ways, s.Interleave(overflowing(taken, taken), after(taken)))
	}
	if last > 0 {
		ways = append(ways, s.Interleave(overflowing(last, at.most), after(last)))
	}
	return s.Choice(ways...)
}
