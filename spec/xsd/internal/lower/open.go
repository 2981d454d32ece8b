package lower

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// An open content takes a child only where the model cannot (XSD 1.1, §3.4.4.3). So it is a wildcard that yields
// to everything in the front. If it is interleaved, (a, b?) becomes
//
//	(any - a)*, a, (any - b)*, (b, any*)?
//
// and if it is a suffix, only its first child yields.

// opened returns a sequence or a choice with its open content.
func (r *ranking) opened(p *component.Particle, open *component.OpenContent) *retype.Term {
	all := r.Star(r.yielding(open.Wildcard, retype.NameClass{}))
	switch overlaps := r.names(open.Wildcard).Overlaps(r.alphabet(p)); {
	case !overlaps && open.Interleaved:
		return r.Interleave(r.model(p, nil), all)
	case !overlaps:
		return r.Seq(r.model(p, nil), all)
	case open.Interleaved:
		r.between = open.Wildcard
		return r.Seq(r.gap(r.front(p)), r.whole(p))
	}
	endings := r.split(p, r.front(p).named, front{open: r.names(open.Wildcard)})
	if r.nullable(p) {
		endings = append(endings, ending{retype.Empty, r.front(p)})
	}
	for i, e := range endings {
		first := r.yielding(open.Wildcard, e.rivals.named.Union(e.rivals.wild))
		endings[i].term = r.Seq(e.term, r.Optional(r.Seq(first, all)))
	}
	return r.union(endings)
}

// gap returns the interleaved open content that may come before a front.
func (r *ranking) gap(next front) *retype.Term {
	if r.between == nil {
		return retype.Empty
	}
	return r.Star(r.yielding(r.between, next.named.Union(next.wild)))
}

// alphabet returns the names of all the children that p can take.
func (r *ranking) alphabet(p *component.Particle) retype.NameClass {
	names := namesIn(p)
	for leaf := range p.Leaves() {
		if leaf.Wildcard != nil {
			names = names.Union(r.names(leaf.Wildcard))
		}
	}
	return names
}
