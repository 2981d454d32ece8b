package search

import (
	"cmp"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// A side is the left of a goal: a term and how it is read, or else an element's content with its variants.
type side struct {
	term    *retype.Term
	content *retype.Content
	within  *retype.Element // where the side was first met, for messages; or nil

	joined    bool // it is inside an element, where adjacent texts are one
	skips     bool // it may pass over text that is only white space
	afterText bool // a run of text has just ended, so an element or the end comes next
}

// with returns s with another term, at the start of a run.
func (s side) with(t *retype.Term) side { return side{term: t, joined: s.joined, skips: s.skips} }

// unrestricted reports whether any value of the term may come next.
func (s side) unrestricted() bool { return !s.afterText || !s.term.HasText() }

// A disjunct is one term or content on the right. A conjunct is the union of the disjuncts with its number.
type disjunct struct {
	term     *retype.Term
	content  *retype.Content
	skips    bool
	conjunct int
}

func (d disjunct) isExact() bool { return !d.skips }

// A goal says that every conjunct accepts every value of the left side.
type goal struct {
	side
	right     []disjunct // sorted by conjunct
	conjuncts int

	rule     Rule
	premises []premise
	watchers []watcher
	// refutations is a Pareto front: none is both larger than another and rejected by fewer conjuncts.
	refutations []refutation
	predecessor *predecessor

	expanded bool
	refuted  bool // by a value that is certain, and that all conjuncts reject
	proved   bool
	// The pass that last met the goal, and a lower bound on the cost of what leads to it.
	pass, depth int
}

// A premise is a goal that another rests on. Its distance is the least that the rule adds to the cost of a value.
type premise struct {
	goal     *goal
	distance int
}

// A refutation is a value of the left side that at least these conjuncts reject.
type refutation struct {
	by    conjunctSet
	value *hedge.Value
}

// A watcher is what a rule does when one of its premises is refuted.
type watcher func(refutation)

func (r refutation) beats(other refutation) bool {
	return r.by.includes(other.by) && r.value.Cost <= other.value.Cost
}

func (g *goal) has(r refutation) bool { return slices.Contains(g.refutations, r) }

func (g *goal) allConjuncts() conjunctSet {
	return conjunctsWhere(g.conjuncts, func(int) bool { return true })
}

// best returns the smallest value that all conjuncts reject, or nil.
func (g *goal) best() *hedge.Value {
	all := g.allConjuncts()
	for _, r := range g.refutations {
		if r.by == all {
			return r.value
		}
	}
	return nil
}

// rejectingEmpty returns the conjuncts that are not nullable.
func (g *goal) rejectingEmpty() conjunctSet {
	return conjunctsWhere(g.conjuncts, func(i int) bool {
		return !slices.ContainsFunc(g.right, func(d disjunct) bool { return d.conjunct == i && d.term.Nullable() })
	})
}

// someRight reports whether the term of some disjunct passes a test.
func (g *goal) someRight(test func(*retype.Term) bool) bool {
	return slices.ContainsFunc(g.right, func(d disjunct) bool { return test(d.term) })
}

func (g *goal) hasAttributes() bool {
	return g.term.HasAttributes() || g.someRight((*retype.Term).HasAttributes)
}

// blankMatters reports whether the left may skip white space where a disjunct may not.
func (g *goal) blankMatters() bool { return g.skips && slices.ContainsFunc(g.right, disjunct.isExact) }

// mapRight returns the disjuncts of g with f applied to each term.
func (g *goal) mapRight(f func(*retype.Term) *retype.Term) []disjunct {
	right := slices.Clone(g.right)
	for i := range right {
		right[i].term = f(right[i].term)
	}
	return right
}

// refute records that some conjuncts reject a value.
func (e *engine) refute(g *goal, by conjunctSet, v *hedge.Value) {
	r := refutation{by, v}
	beaten := slices.ContainsFunc(g.refutations, func(old refutation) bool { return old.beats(r) })
	if beaten || by == "" && g.conjuncts > 0 {
		return
	}
	// The slice is copied because watchers may be reading it.
	g.refutations = append(slices.DeleteFunc(slices.Clone(g.refutations), r.beats), r)
	g.refuted = g.refuted || by == g.allConjuncts() && v.Certain()
	e.unannounced = append(e.unannounced, announcement{g, r})
}

// doubt records that g can be neither proved nor refuted. A doubt costs more than any value, so one replaces it.
func (e *engine) doubt(g *goal, reason string) { e.refute(g, g.allConjuncts(), hedge.Doubt(reason)) }

// watch makes p a premise of g, and reports each refutation of it, past and future.
func (e *engine) watch(g, p *goal, distance int, refuted watcher) {
	p.within = cmp.Or(p.within, g.within)
	if n := len(g.premises); n == 0 || g.premises[n-1].goal != p {
		g.premises = append(g.premises, premise{p, distance})
		if g.pass == e.pass {
			e.queue.push(p, g.depth+distance)
		}
	}
	if !p.proved {
		p.watchers = append(p.watchers, refuted)
	}
	for _, r := range p.refutations {
		refuted(r)
	}
}

// compare makes left ⊆ right a premise of g, and reports the values of left that some conjuncts of right reject.
// It takes over right. It returns the premise, if that has just those conjuncts.
func (e *engine) compare(g *goal, left side, right []disjunct, conjuncts, distance int, refuted watcher) *goal {
	if left.term == retype.Never {
		return nil
	}
	p, kept, empty := e.normalise(left, right, conjuncts)
	if empty != "" || conjuncts == 0 {
		e.someValue(g, left, distance)(func(v *hedge.Value) { refuted(refutation{empty, v}) })
	}
	if p == nil {
		return nil
	}
	if p.conjuncts == conjuncts {
		e.watch(g, p, distance, refuted)
		return p
	}
	e.watch(g, p, distance, func(r refutation) {
		renumbered := conjunctsWhere(conjuncts, func(i int) bool {
			at, isKept := slices.BinarySearch(kept, i)
			return empty.has(i) || isKept && r.by.has(at)
		})
		refuted(refutation{renumbered, r.value})
	})
	return nil
}
