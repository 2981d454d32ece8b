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

// A front is what can take the next child at some point of a model.
type front struct{ named, wild retype.NameClass }

func (f front) or(g front) front { return front{f.named.Union(g.named), f.wild.Union(g.wild)} }

// An ending is some values of a part, after each of which element particles can take the same names.
type ending struct {
	term   *retype.Term
	rivals retype.NameClass
}

// A ranking lowers one ambiguous model.
//
// Its methods take the rivals of a part's first child, and the front of what follows the part. They return
// the part's values other than the empty one, which leaves the rivals as they were and so is the caller's
// business. Where no wildcard follows, rivals do not matter, and the empty value may be among the results.
type ranking struct {
	*lowerer
	siblings retype.NameClass // of all the element particles in the model
	fronts   memo.Map[*component.Particle, front]
	endings  memo.Map[rankedPart, []ending]
	yielded  memo.Map[yieldingWildcard, *retype.Term]
}

type rankedPart struct {
	particle            *component.Particle
	rivals, named, wild string
}

type yieldingWildcard struct {
	whole  *retype.Term
	rivals string
}

// model returns the term of a whole content model.
func (l *lowerer) model(p *component.Particle) *retype.Term {
	if p == nil || !hasWildcard(p) || !p.Ambiguous && !excludesSiblings(p) {
		return l.particle(p)
	}
	r := &ranking{lowerer: l, siblings: namesIn(p)}
	return r.orEmpty(p, r.union(r.split(p, r.front(p).named, front{})))
}

func hasWildcard(p *component.Particle) bool {
	return p.Wildcard != nil || p.Group != nil && slices.ContainsFunc(p.Group.Particles, hasWildcard)
}

func excludesSiblings(p *component.Particle) bool {
	return p.Wildcard != nil && p.Wildcard.NotSiblings ||
		p.Group != nil && slices.ContainsFunc(p.Group.Particles, excludesSiblings)
}

func namesIn(p *component.Particle) retype.NameClass {
	var names []xmlbridge.Name
	for leaf := range p.Leaves() {
		if leaf.Element != nil {
			names = append(names, lists.Map(leaf.Element.WithSubstitutes(), elementName)...)
		}
	}
	return retype.Named(names...)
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
			f.wild = nameClass(p.Wildcard.Namespaces)
		case p.Element != nil:
			f.named = retype.Named(lists.Map(p.Element.WithSubstitutes(), elementName)...)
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
	return r.endings.Of(rankedPart{p, rivals.Key(), after.named.Key(), after.wild.Key()}, func(rankedPart) []ending {
		if after.wild.IsEmpty() && !hasWildcard(p) {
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
	start := r.rounds([]ending{{retype.Empty, rivals}}, p, least-1, least-1, again)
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
		first = append(first, r.prefixed(e.term, r.round(p, e.rivals, after))...)
	}
	first = r.merged(first, after)
	if most == 1 || len(first) == 0 {
		return first
	}
	var rivals retype.NameClass
	for _, e := range first {
		rivals = rivals.Union(e.rivals)
	}
	later := r.merged(r.round(p, rivals, after), after)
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
		return []ending{{r.yielding(p.Wildcard, rivals), after.named}}
	case p.Element != nil:
		return []ending{{r.anyOf(p.Element.WithSubstitutes()), after.named}}
	case p.Group.Compositor == component.Sequence:
		return r.sequence(p.Group.Particles, rivals, after)
	}
	for _, member := range p.Group.Particles { // of a choice, since an xs:all never meets a wildcard
		endings = append(endings, r.split(member, rivals, after)...)
	}
	return endings
}

// yielding returns the elements that w admits, less its rivals.
func (r *ranking) yielding(w *component.Wildcard, rivals retype.NameClass) *retype.Term {
	whole := r.wildcard(w)
	if w.NotSiblings {
		rivals = r.siblings
	}
	rivals = rivals.Intersect(nameClass(w.Namespaces))
	return r.yielded.Of(yieldingWildcard{whole, rivals.Key()}, func(yieldingWildcard) *retype.Term {
		return r.Substitution(func(e *retype.Term) *retype.Term { return r.Rename(e, e.Names().Except(rivals)) })(whole)
	})
}

// A run is the members of a sequence since the last point at which the rivals were certain.
type run struct {
	endings []ending
	whole   *retype.Term // their union, in a form that grows with the members and not with the endings
}

func newRun(rivals retype.NameClass) run { return run{[]ending{{retype.Empty, rivals}}, retype.Empty} }

func (r *ranking) sequence(members []*component.Particle, rivals retype.NameClass, after front) []ending {
	var settled []*retype.Term
	open := newRun(rivals)
	for i, next := range r.following(members, after) {
		open = r.extended(open, members[i], next)
		switch {
		case next.wild.IsEmpty():
			settled, open = append(settled, open.whole), newRun(retype.NameClass{})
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
			to.endings = append(to.endings, r.prefixed(e.term, r.split(member, e.rivals, after))...)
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
	index := map[string]int{}
	for _, e := range endings {
		e.rivals = e.rivals.Intersect(after.wild)
		switch i, seen := index[e.rivals.Key()]; {
		case e.term == retype.Empty:
			out = append(out, e)
		case seen:
			out[i].term = r.Choice(out[i].term, e.term)
		default:
			index[e.rivals.Key()], out = len(out), append(out, e)
		}
	}
	return out
}
