package search

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// A side is the left of a goal: a term and how it is read, or else an element's content with its variants.
type side struct {
	term    *retype.Term
	content *retype.Content
	within  *retype.Element // where the side was first met, for messages; or nil

	joined    bool // inside an element
	skips     bool
	afterText bool // a run of text has just ended, so an element or the end comes next
}

// with returns s with another term, at the start of a run.
func (s side) with(t *retype.Term) side { return side{term: t, joined: s.joined, skips: s.skips} }

// free reports whether any value of the term may come next.
func (s side) free() bool { return !s.afterText || !s.term.HasText() }

// An entry is one term or content on the right. A rival is the union of its entries.
type entry struct {
	term    *retype.Term
	content *retype.Content
	skips   bool
	rival   int
}

// A goal says that every rival accepts every value of the left side.
// With no rivals, it says that the left side has no value.
type goal struct {
	side
	right  []entry
	rivals int

	rule        Rule
	premises    []premise
	watchers    []func(refutation)
	refutations []refutation // none is both larger and rejected by fewer than another
	trail       *trail

	expanded bool
	settled  bool // refuted for certain, against all rivals
	proved   bool
	// The pass that last met the goal, and a lower bound on the cost of what leads to it.
	pass, depth int
}

type premise struct {
	goal     *goal
	distance int
}

// A refutation is a value of the left side that at least these rivals reject.
type refutation struct {
	by    rivalSet
	value *value.Value
}

func (g *goal) has(r refutation) bool { return slices.Contains(g.refutations, r) }

// best returns the smallest value that all rivals reject, or nil.
func (g *goal) best() *value.Value {
	all := allRivals(g.rivals)
	for _, r := range g.refutations {
		if r.by == all {
			return r.value
		}
	}
	return nil
}

// rejecting returns the rivals that have no entry that accepts.
func (g *goal) rejecting(accepts func(entry) bool) rivalSet {
	return rivalsWhere(g.rivals, func(i int) bool {
		return !slices.ContainsFunc(g.right, func(r entry) bool { return r.rival == i && accepts(r) })
	})
}

func (g *goal) hasAttributes() bool {
	return g.term.HasAttributes() || slices.ContainsFunc(g.right, func(r entry) bool { return r.term.HasAttributes() })
}

// blankMatters reports whether the left may skip white space where a rival may not.
func (g *goal) blankMatters() bool {
	return g.skips && slices.ContainsFunc(g.right, func(r entry) bool { return !r.skips })
}

// mapRight returns the entries of g with f applied to each term.
func (g *goal) mapRight(f func(*retype.Term) *retype.Term) []entry {
	right := slices.Clone(g.right)
	for i := range right {
		right[i].term = f(right[i].term)
	}
	return right
}

// refute records that some rivals reject a value.
func (e *engine) refute(g *goal, by rivalSet, v *value.Value) {
	beats := func(a, b refutation) bool { return a.by.includes(b.by) && a.value.Cost <= b.value.Cost }
	r := refutation{by, v}
	if by == "" && g.rivals > 0 || slices.ContainsFunc(g.refutations, func(old refutation) bool { return beats(old, r) }) {
		return
	}
	// Watchers may be reading the old slice.
	g.refutations = append(slices.DeleteFunc(slices.Clone(g.refutations), func(old refutation) bool { return beats(r, old) }), r)
	g.settled = g.settled || by == allRivals(g.rivals) && !v.Doubtful()
	e.news = append(e.news, news{g, r})
}

// watch makes p a premise of g, and reports each refutation of it, past and future.
func (e *engine) watch(g, p *goal, distance int, refuted func(refutation)) {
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

// someValue reports values of a side, smaller ones as they are found.
func (e *engine) someValue(g *goal, left side, distance int, found func(*value.Value)) {
	switch {
	case left.term == retype.Never:
	case left.term != nil && left.term.Nullable():
		found(value.Empty)
	default:
		e.watch(g, e.goal(left, nil), distance, func(r refutation) { found(r.value) })
	}
}

// compare reports values of left that some of the rivals in right reject.
// It takes over right. It returns the premise, if that has the same rivals.
func (e *engine) compare(g *goal, left side, right []entry, rivals, distance int, refuted func(refutation)) *goal {
	if left.term == retype.Never {
		return nil
	}
	p, kept, dead := e.normalise(left, right, rivals)
	if dead != "" || rivals == 0 {
		e.someValue(g, left, distance, func(v *value.Value) { refuted(refutation{dead, v}) })
	}
	switch {
	case p == nil:
	case p.rivals == rivals:
		e.watch(g, p, distance, refuted)
		return p
	default:
		e.watch(g, p, distance, func(r refutation) {
			refuted(refutation{rivalsWhere(rivals, func(i int) bool {
				at, ok := slices.BinarySearch(kept, i)
				return dead.has(i) || ok && r.by.has(at)
			}), r.value})
		})
	}
	return nil
}

// normalise returns the goal that sets left against right, or nil if nothing is
// left to ask. Dead rivals accept nothing. Those that plainly accept everything
// are dropped, and the kept ones are numbered anew.
func (e *engine) normalise(left side, right []entry, rivals int) (_ *goal, kept []int, dead rivalSet) {
	if left.content == nil {
		right = e.partialDerivatives(right)
	}
	slices.SortFunc(right, func(a, b entry) int { return cmp.Or(a.rival-b.rival, cmp.Compare(e.entryKey(a), e.entryKey(b))) })
	right = slices.Compact(right)
	dead = rivalsWhere(rivals, func(i int) bool {
		_, found := slices.BinarySearchFunc(right, i, func(r entry, i int) int { return r.rival - i })
		return !found
	})
	live := right[:0]
	for len(right) > 0 {
		n := 1
		for n < len(right) && right[n].rival == right[0].rival {
			n++
		}
		if own := right[:n]; !slices.ContainsFunc(own, func(r entry) bool { return e.plainlyAccepts(r, left) }) {
			kept = append(kept, own[0].rival)
			for _, r := range own {
				r.rival = len(kept) - 1
				live = append(live, r)
			}
		}
		right = right[n:]
	}
	if len(live) == 0 {
		return nil, nil, dead
	}
	return e.goal(left, live), kept, dead
}

// mergesPerGoal is how many comparisons of two entries cost about as much as a goal.
const mergesPerGoal = 100

// partialDerivatives drops empty entries, opens choices over attributes, and joins counters.
func (e *engine) partialDerivatives(right []entry) []entry {
	for i := 0; i < len(right); i++ {
		if r := right[i]; r.term.HasAttributes() && r.term.Op() != retype.OpSeq {
			for j, c := range shape.Cases(r.term) {
				if r.term = c; j == 0 {
					right[i] = r
				} else {
					right = append(right, r)
				}
			}
		}
	}
	right = slices.DeleteFunc(right, func(r entry) bool { return r.term == retype.Never })
	counted := 0
	for _, r := range right {
		counted += int(bit(r.term.HasCounter()))
	}
	if len(right) < 2 || counted == 0 {
		return right
	}
	e.spent += counted * len(right) / mergesPerGoal
	var merged []entry
	for len(right) > 0 {
		first := right[0]
		var terms []*retype.Term
		right = slices.DeleteFunc(right, func(r entry) bool {
			alike := r.rival == first.rival && r.skips == first.skips
			if alike {
				terms = append(terms, r.term)
			}
			return alike
		})
		for _, first.term = range e.store.Merge(retype.Set(terms)) {
			merged = append(merged, first)
		}
	}
	return merged
}

func (e *engine) plainlyAccepts(r entry, left side) bool {
	switch {
	case left.content != nil:
		return r.content == left.content || r.content.Type == e.store.Any()
	case r.term == e.store.Any(), r.term == e.store.AnyChildren() && !left.term.HasAttributes():
		return true
	}
	return (r.term == left.term || left.term == retype.Empty && r.term.Nullable()) && (r.skips || !left.skips)
}

// entriesPerGoal is how many entries take about as much memory as a goal, so that the limit on goals bounds both.
const entriesPerGoal = 2

// goal returns the one goal with these sides.
func (e *engine) goal(left side, right []entry) *goal {
	if left.content == nil {
		if len(right) == 0 {
			// Any value will do, and joining its texts leaves it one.
			left.skips, left.joined = false, !left.free()
		}
		left.afterText = left.afterText && (left.term.HasText() || left.skips && slices.ContainsFunc(right, func(r entry) bool { return !r.skips }))
	}
	key := binary.AppendUvarint(e.key[:0], e.entryKey(entry{left.term, left.content, left.skips, 0})<<2|bit(left.joined)<<1|bit(left.afterText))
	for _, r := range right {
		key = binary.AppendUvarint(binary.AppendUvarint(key, e.entryKey(r)), uint64(r.rival))
	}
	e.key = key
	g := e.known[string(key)]
	if g == nil {
		g = &goal{side: left, right: slices.Clone(right)}
		if len(right) > 0 {
			g.rivals = right[len(right)-1].rival + 1
		}
		e.known[string(key)] = g
		e.spent += 1 + len(right)/entriesPerGoal
	}
	return g
}

func (e *engine) entryKey(r entry) uint64 {
	if r.content == nil {
		return uint64(r.term.ID())<<2 | bit(r.skips)
	}
	id, ok := e.contents[r.content]
	if !ok {
		id = uint32(len(e.contents))
		e.contents[r.content] = id
	}
	return uint64(id)<<2 | 2
}

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
