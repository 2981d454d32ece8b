// Package search decides containment coinductively.
//
// A goal sets one partial derivative of the left type against a set of right
// ones. Every goal is assumed to hold until a value refutes it. A rule turns a
// goal into premises and watches them; a refuted premise either builds the value
// that refutes the goal, or, if the rule was only a shortcut, makes the goal try
// another. So refutations are kept for good, and only what rested on a refuted
// assumption is done again. When no goal is left to expand, all that are not
// refuted hold: a smallest counterexample to one would contain a smaller one to a premise.
//
// An element on the left may meet several on the right, each with its own
// continuation. Trying every subset of them would be exponential. Instead the
// right terms of a goal are numbered, as rivals, and a refutation says which rivals
// reject its value. Only the subsets that some value brings about are followed.
package search

import (
	"math"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/subtype/internal/value"
)

// An engine answers questions, and keeps its goals for later ones.
// It is neither safe for concurrent use nor re-entrant.
type engine struct {
	// spent counts the goals made, and more for those with many entries, which cost more.
	spent int

	*Pool
	shape *shape.Reader

	known    map[string]*goal
	key      []byte
	contents map[*retype.Content]uint32
	assumed  map[*retype.Term][]*goal // by left term, for subsumption
	indexes  map[*retype.Term]*index
	regions  map[string][]region

	news  []news // refutations that watchers have yet to hear of
	pass  int
	queue queue

	within    *retype.Element // of the goal last expanded
	exhausted bool            // a question has reached the limit
}

type news struct {
	goal *goal
	refutation
}

func newEngine(p *Pool) *engine {
	return &engine{
		Pool: p, shape: shape.NewReader(p.store),
		known:    map[string]*goal{},
		contents: map[*retype.Content]uint32{},
		assumed:  map[*retype.Term][]*goal{},
		indexes:  map[*retype.Term]*index{},
		regions:  map[string][]region{},
	}
}

func (e *engine) decide(q Question) (*value.Value, error) {
	start, allowed := e.spent, e.options.MaxGoals
	if q.Budget != nil {
		allowed = q.Budget.goals
		defer func() { q.Budget.goals -= e.spent - start }()
	}
	root := e.root(q)
	if root == nil {
		return nil, nil
	}
	// A pass goes on below goals that were refuted after it met them. Starting
	// afresh drops that work, and doubling the allowance keeps the total linear.
	limit := e.spent + allowed
	for allowance := 1024; ; allowance *= 2 {
		if e.explore(root, min(e.spent+allowance, limit), false) || root.settled {
			return root.best(), nil
		}
		if err := e.ctx.Err(); err != nil {
			return nil, err
		}
		if e.spent >= limit {
			e.exhausted = e.spent-start >= e.options.MaxGoals
			return nil, &LimitError{e.within}
		}
	}
}

// Modest bounds the goals of work that only improves an answer, such as the search for a smaller value once one is known.
const Modest = 30_000

func (e *engine) minimise(q Question) (*value.Value, error) {
	v, err := e.decide(q)
	if v == nil || v.Doubtful() {
		return v, err
	}
	root := e.root(q)
	e.explore(root, e.spent+min(Modest, e.options.MaxGoals), true)
	return root.best(), nil
}

// root returns the goal for a question, or nil if it plainly holds.
func (e *engine) root(q Question) *goal {
	if q.Left.Term == retype.Never {
		return nil
	}
	right := make([]entry, len(q.Right))
	for i, r := range q.Right {
		right[i] = entry{term: r.Term, skips: r.Skips}
	}
	left := side{term: q.Left.Term, joined: q.Joined, skips: q.Left.Skips}
	g, _, dead := e.normalise(left, right, 1)
	if dead != "" {
		return e.goal(left, nil)
	}
	return g
}

// explore expands the goals that root depends on, nearest first, and reports
// whether it got to the end. It passes through refuted goals only when minimising.
func (e *engine) explore(root *goal, limit int, minimising bool) bool {
	e.pass++
	e.queue.reset()
	e.queue.push(root, 0)
	var open []*goal
	for g, depth := e.queue.pop(); g != nil; g, depth = e.queue.pop() {
		switch {
		case root.settled && !minimising:
			return true
		case g.pass == e.pass || g.proved || g.settled && !minimising:
			continue
		case minimising && float64(depth) >= math.Floor(root.best().Cost):
			continue
		case !g.expanded && (e.spent >= limit || len(open)%256 == 0 && e.ctx.Err() != nil):
			return false
		}
		g.pass, g.depth, open = e.pass, depth, append(open, g)
		for _, p := range g.premises {
			e.queue.push(p.goal, depth+p.distance)
		}
		if !g.expanded {
			g.expanded, e.within = true, g.within
			e.expand(g)
			e.spread()
		}
	}
	if !minimising && !root.settled {
		for _, g := range open {
			g.proved = len(g.refutations) == 0
		}
	}
	return true
}

// expand picks the rule for a goal.
func (e *engine) expand(g *goal) {
	if g.content != nil {
		e.byVariants(g)
		return
	}
	if g.term.Nullable() {
		e.refute(g, g.rejecting(func(r entry) bool { return r.term.Nullable() }), value.Empty)
		if g.settled {
			return // no value is smaller
		}
	}
	switch {
	case g.hasAttributes():
		e.byAttributes(g)
	case g.rivals == 0 && g.free():
		e.inhabit(g)
	case !e.byParts(g):
		e.assume(g, e.shortcuts(g))
	}
}

// spread tells watchers of refutations, until there are no new ones.
func (e *engine) spread() {
	for i := 0; i < len(e.news); i++ {
		n := e.news[i]
		if !n.goal.has(n.refutation) {
			continue // a better one has replaced it
		}
		for _, watch := range n.goal.watchers {
			watch(n.refutation)
		}
	}
	clear(e.news)
	e.news = e.news[:0]
}

// A queue hands out goals by their distance from the root.
type queue struct {
	buckets     [][]premise
	bucket, pos int
}

func (q *queue) reset() { *q = queue{} }

func (q *queue) push(g *goal, depth int) {
	at := max(depth, q.bucket)
	for len(q.buckets) <= at {
		q.buckets = append(q.buckets, nil)
	}
	q.buckets[at] = append(q.buckets[at], premise{g, depth})
}

func (q *queue) pop() (*goal, int) {
	for ; q.bucket < len(q.buckets); q.bucket, q.pos = q.bucket+1, 0 {
		if b := q.buckets[q.bucket]; q.pos < len(b) {
			q.pos++
			return b[q.pos-1].goal, b[q.pos-1].distance
		}
		q.buckets[q.bucket] = nil
	}
	return nil, 0
}
