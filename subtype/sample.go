package subtype

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/witness"
)

const (
	sampleTries  = 12
	sampleBudget = 40  // optional parts, at most, beyond the elements that a sample is asked for
	sampleWants  = 400 // elements that one sample is asked for, at most
)

// Samples yields count random documents that are valid under s, and stops after
// an error. The same seed gives the same documents. Each is steered towards the
// elements that the earlier ones lack, so that between them they use every element, if they are enough.
func (c *Checker) Samples(s *retype.Schema, count int, seed uint64) iter.Seq2[*Witness, error] {
	return func(yield func(*Witness, error) bool) {
		f := example.NewFinder(c.pool)
		sm := sampler{
			verifier:  witness.NewVerifier(c.ctx, f, s, nil),
			generator: example.Generator{Finder: f, Rand: rand.New(rand.NewPCG(seed, 0))},
			roots:     f.Outermost(example.Roots(c.store, s)),
			start:     s.Start,
		}
		sm.listMissing()
		for i := range count {
			x := sm.next(count - i)
			if x != nil {
				if !yield(newWitness(x), nil) {
					return
				}
				continue
			}
			// Keys can be hard to meet by chance, so fall back on the smallest document.
			switch r := c.Example(s); r.Answer {
			case Undecided:
				yield(nil, r.Why)
				return
			case No:
				yield(nil, diag.New(diag.Fails, "empty-type", wholeFile(s), "no document is valid under this type"))
				return
			default:
				if !yield(r.Witness(), nil) {
					return
				}
			}
		}
	}
}

type sampler struct {
	verifier     *witness.Verifier
	generator    example.Generator
	start, roots *retype.Term
	missing      []example.Way // ways to the elements that no sample has yet
}

func (s *sampler) listMissing() {
	listed := map[*retype.Term]bool{}
	for _, from := range []*retype.Term{s.roots, s.start} {
		for way := range s.generator.Ways(from) {
			if last := way.Last().Leaf; !listed[last] && !slices.ContainsFunc(way, undeclared) {
				listed[last] = true
				s.missing = append(s.missing, way)
			}
		}
	}
}

// undeclared reports whether a step is a wildcard's element that only xsi:type gives a content.
func undeclared(s example.Step) bool { return !s.Leaf.Names().IsFinite() && s.IsTyped() }

// next returns a sample, of which there are to be so many more; or nil if it found none.
func (s *sampler) next(remaining int) *witness.Document {
	g := &s.generator
	for try := range sampleTries {
		// Some wants exclude each other, so ask for more than an even share. Ask for less after a failure.
		var plan example.Plan
		start, share := s.roots, min(4*len(s.missing)/remaining+2, sampleWants)>>try
		if len(s.missing) > 0 && share > 0 {
			start = s.start
			root := s.missing[0][0]
			for _, way := range s.missing {
				if way[0].Leaf == root.Leaf && share > 0 {
					plan.Want(way)
					share--
				}
			}
		}
		g.Budget = (1 + g.Rand.IntN(sampleBudget)) >> (try / 2)
		v := g.Value(start, &plan)
		if v == nil {
			return nil
		}
		if x, err := s.verifier.Confirm(v, ""); err == nil {
			s.cross(x)
			return x
		}
	}
	return nil
}

// cross takes the elements of a sample off the list. The one at its head goes to the back, in case it cannot be had.
func (s *sampler) cross(x *witness.Document) {
	used := map[*retype.Element]bool{}
	for _, e := range x.Tree.Elements() {
		used[e.Element] = true
	}
	if len(s.missing) > 0 {
		s.missing = append(s.missing[1:], s.missing[0])
	}
	s.missing = slices.DeleteFunc(s.missing, func(way example.Way) bool { return used[way.Last().Leaf.Element()] })
}
