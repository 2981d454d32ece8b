package lower

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// In an ambiguous model, a wildcard does not take a child that an element particle could take at the same
// point (the rule of XSD 1.1, §3.8.4.2). Terms know no precedence, so it is compiled away: each wildcard
// loses the names of its rivals. Those depend on what came before. In (a?, any*) the wildcard yields to a
// only for the first child, so the model becomes
//
//	a? | (a, any+) | (any - a, any*)
//
// Each part of the model is therefore split by the rivals that it leaves for whatever follows it.
// The result is an ordinary term, on which the validator, containment and programs cannot disagree.

// A front is what can take the next child at some point of a model: element particles, wildcards,
// and at the end an open content, which yields to both.
type front struct{ named, wild, open retype.NameClass }

func (f front) or(g front) front {
	return front{f.named.Union(g.named), f.wild.Union(g.wild), f.open.Union(g.open)}
}

func (f front) key() [3]string { return [3]string{f.named.Key(), f.wild.Key(), f.open.Key()} }

func (f front) yields() bool { return !f.wild.IsEmpty() || !f.open.IsEmpty() }

// rivalsOf returns the part of f that something in another front yields to.
func (f front) rivalsOf(other front) front {
	return front{named: f.named.Intersect(other.wild.Union(other.open)), wild: f.wild.Intersect(other.open)}
}

// An ending is some values of a part, after each of which the model can take the same names.
type ending struct {
	term   *retype.Term
	rivals front
}

// A ranking lowers one ambiguous model.
//
// Its methods take the rivals of a part's first child, and the front of what follows the part. They return
// the part's values other than the empty one, which leaves the rivals as they were and so is the caller's
// business. Where no wildcard follows, rivals do not matter, and the empty value may be among the results.
type ranking struct {
	*scope
	siblings retype.NameClass    // of all the element particles in the model
	between  *component.Wildcard // an open content to put after each child, or nil
	fronts   memo.Map[*component.Particle, front]
	endings  memo.Map[rankedPart, []ending]
	yielded  memo.Map[yieldingWildcard, *retype.Term]
}

type rankedPart struct {
	particle *component.Particle
	rivals   string
	after    [3]string
}

type yieldingWildcard struct {
	whole  *retype.Term
	rivals string
}

// model returns the term of a whole content model, with its open content, which may be nil.
func (s *scope) model(p *component.Particle, open *component.OpenContent) *retype.Term {
	if p == nil || open == nil && (!p.HasWildcard() || !p.Ambiguous && !excludesSiblings(p)) {
		return s.particle(p)
	}
	r := &ranking{scope: s, siblings: namesIn(p)}
	switch {
	case p.Group.Compositor == component.All:
		return r.all(p, open)
	case open != nil:
		return r.opened(p, open)
	}
	return r.whole(p)
}

func (r *ranking) whole(p *component.Particle) *retype.Term {
	return r.orEmpty(p, r.union(r.split(p, r.front(p).named, front{})))
}

func excludesSiblings(p *component.Particle) bool {
	return p.Wildcard != nil && p.Wildcard.NotSiblings ||
		p.Group != nil && slices.ContainsFunc(p.Group.Particles, excludesSiblings)
}

// elementsIn returns the elements that p, which may be nil, names, with their substitutes.
func elementsIn(p *component.Particle) (elements []*component.Element) {
	if p == nil {
		return nil
	}
	for leaf := range p.Leaves() {
		if leaf.Element != nil {
			elements = append(elements, leaf.Element.WithSubstitutes()...)
		}
	}
	return elements
}

func namesIn(p *component.Particle) retype.NameClass {
	return retype.Named(lists.Map(elementsIn(p), elementName)...)
}

// names returns those that w admits in this model.
func (r *ranking) names(w *component.Wildcard) retype.NameClass {
	if w.NotSiblings {
		return r.admitted(w).Except(r.siblings)
	}
	return r.admitted(w)
}

func (r *ranking) nullable(p *component.Particle) bool { return r.particle(p).Nullable() }

func (r *ranking) orEmpty(p *component.Particle, t *retype.Term) *retype.Term {
	if r.nullable(p) {
		return r.Optional(t)
	}
	return t
}

// front returns what can take the first child of p.
func (r *ranking) front(p *component.Particle) front {
	return r.fronts.Of(p, func(*component.Particle) (f front) {
		switch {
		case p.Wildcard != nil:
			f.wild = r.names(p.Wildcard)
		case p.Element != nil:
			f.named = namesIn(p)
		default:
			for _, member := range p.Group.Particles {
				f = f.or(r.front(member))
				if p.Group.Compositor == component.Sequence && !r.nullable(member) {
					break
				}
			}
		}
		return f
	})
}

func elementName(e *component.Element) xmlbridge.Name { return e.Name }

// split returns the endings of p.
func (r *ranking) split(p *component.Particle, rivals retype.NameClass, after front) []ending {
	rivals = rivals.Intersect(r.front(p).wild)
	return r.endings.Of(rankedPart{p, rivals.Key(), after.key()}, func(rankedPart) []ending {
		if !after.yields() && !p.HasWildcard() && r.between == nil {
			return []ending{{term: r.particle(p)}}
		}
		return r.merged(r.repetition(p, rivals, after), after)
	})
}

// repetition tells three kinds of round apart, by what may follow them: only another round while the count
// is below the least, then a round or what follows p, and at the most only the latter.
func (r *ranking) repetition(p *component.Particle, rivals retype.NameClass, after front) []ending {
	least, again := max(p.Min, 1), r.front(p)
	if p.Group != nil && r.group(p.Group).Nullable() {
		least = 1
	}
	start := r.rounds([]ending{{retype.Empty, front{named: rivals}}}, p, least-1, least-1, again)
	if p.Max == component.Unbounded {
		return r.rounds(start, p, 1, p.Max, again.or(after))
	}
	spare := p.Max - least
	full := r.rounds(r.rounds(start, p, spare, spare, again.or(after)), p, 1, 1, after)
	if spare == 0 {
		return full
	}
	return append(r.rounds(start, p, 1, spare, again.or(after)), full...)
}

// rounds continues each ending by least to most rounds of p. If least is 0, so is most.
//
// A counter has one term for all its rounds. So a wildcard that begins a later round yields to the rivals that
// any round may leave. That is stricter than the rule only for the likes of ((a, b?) | any)*.
func (r *ranking) rounds(from []ending, p *component.Particle, least, most int, after front) []ending {
	if most == 0 {
		return from
	}
	var first []ending
	for _, e := range from {
		first = append(first, r.prefixed(e.term, r.round(p, e.rivals.named, after))...)
	}
	first = r.merged(first, after)
	if most == 1 || len(first) == 0 {
		return first
	}
	var rivals front
	for _, e := range first {
		rivals = rivals.or(e.rivals)
	}
	later := r.merged(r.round(p, rivals.named, after), after)
	if len(first) == 1 {
		return []ending{{r.Seq(first[0].term, r.Repeat(r.union(later), least-1, fewer(most, 1))), rivals}}
	}
	several := r.prefixed(r.Seq(r.union(first), r.Repeat(r.union(later), max(least-2, 0), fewer(most, 2))), later)
	if least > 1 {
		return several
	}
	return append(first, several...)
}

func fewer(count, by int) int {
	if count == component.Unbounded {
		return count
	}
	return count - by
}

// round returns the endings of one round of p.
func (r *ranking) round(p *component.Particle, rivals retype.NameClass, after front) (endings []ending) {
	switch {
	case p.Wildcard != nil:
		return []ending{{r.Seq(r.yielding(p.Wildcard, rivals), r.gap(after)), after}}
	case p.Element != nil:
		return []ending{{r.Seq(r.anyOf(p.Element.WithSubstitutes()), r.gap(after)), after}}
	case p.Group.Compositor == component.Sequence:
		return r.sequence(p.Group.Particles, rivals, after)
	}
	for _, member := range p.Group.Particles { // of a choice, since an xs:all is lowered apart
		endings = append(endings, r.split(member, rivals, after)...)
	}
	return endings
}

// yielding returns the elements that w admits, less its rivals.
func (r *ranking) yielding(w *component.Wildcard, rivals retype.NameClass) *retype.Term {
	whole := r.wildcard(w)
	rivals = r.admitted(w).Except(r.names(w).Except(rivals))
	return r.yielded.Of(yieldingWildcard{whole, rivals.Key()}, func(yieldingWildcard) *retype.Term {
		return r.Substitution(func(e *retype.Term) *retype.Term { return r.Rename(e, e.Names().Except(rivals)) })(whole)
	})
}

// A run is the members of a sequence since the last point at which the rivals were certain.
type run struct {
	endings []ending
	whole   *retype.Term // their union, in a form that grows with the members and not with the endings
}

func newRun(rivals front) run { return run{[]ending{{retype.Empty, rivals}}, retype.Empty} }

func (r *ranking) sequence(members []*component.Particle, rivals retype.NameClass, after front) []ending {
	var settled []*retype.Term
	open := newRun(front{named: rivals})
	for i, next := range r.following(members, after) {
		open = r.extended(open, members[i], next)
		switch {
		case !next.yields():
			settled, open = append(settled, open.whole), newRun(front{})
		case len(open.endings) == 1:
			settled, open = append(settled, open.whole), newRun(open.endings[0].rivals)
		}
	}
	endings := r.prefixed(r.Seq(settled...), open.endings)
	return r.merged(slices.DeleteFunc(endings, func(e ending) bool { return e.term == retype.Empty }), after)
}

// following returns the front after each member of a sequence.
func (r *ranking) following(members []*component.Particle, after front) []front {
	fronts := make([]front, len(members))
	for i, member := range slices.Backward(members) {
		fronts[i] = after
		if !r.nullable(member) {
			after = front{}
		}
		after = after.or(r.front(member))
	}
	return fronts
}

// extended returns a run with one more member.
func (r *ranking) extended(from run, member *component.Particle, after front) (to run) {
	if r.front(member).wild.IsEmpty() {
		own := r.split(member, retype.NameClass{}, after)
		to = run{r.prefixed(from.whole, own), r.Seq(from.whole, r.orEmpty(member, r.union(own)))}
	} else {
		for _, e := range from.endings {
			to.endings = append(to.endings, r.prefixed(e.term, r.split(member, e.rivals.named, after))...)
		}
		to.whole = r.union(to.endings)
		if r.nullable(member) {
			to.whole = r.Choice(from.whole, to.whole)
		}
	}
	if r.nullable(member) {
		to.endings = append(to.endings, from.endings...)
	}
	to.endings = r.merged(to.endings, after)
	return to
}

func (r *ranking) prefixed(prefix *retype.Term, endings []ending) []ending {
	return lists.Map(endings, func(e ending) ending { return ending{r.Seq(prefix, e.term), e.rivals} })
}

func (r *ranking) union(endings []ending) *retype.Term {
	return r.Choice(lists.Map(endings, func(e ending) *retype.Term { return e.term })...)
}

// merged unites the endings that no wildcard of a front can tell apart. The empty value stays on its own.
func (r *ranking) merged(endings []ending, after front) (out []ending) {
	index := map[[3]string]int{}
	for _, e := range endings {
		e.rivals = e.rivals.rivalsOf(after)
		switch i, seen := index[e.rivals.key()]; {
		case e.term == retype.Empty:
			out = append(out, e)
		case seen:
			out[i].term = r.Choice(out[i].term, e.term)
		default:
			index[e.rivals.key()], out = len(out), append(out, e)
		}
	}
	return out
}
