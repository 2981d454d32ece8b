// Package search decides containment with Antimirov's partial derivatives, by coinduction.
//
// # The rule
//
// L ⊆ R holds if R is nullable wherever L is, and ∂ₓL ⊆ ∂ₓR holds for each first item x of L. A term has finitely
// many partial derivatives, so applying the rule again and again comes back to goals already met. Those are
// assumed. For a* ⊆ (a | b)*, both sides are nullable and the derivatives by a are the goal itself, so it holds.
//
// That is sound because a smallest counterexample to a goal contains a smaller one to one of its premises. So among
// goals that are all expanded, and of which none is refuted, none can have a counterexample.
//
// # The search
//
// Every goal is assumed until a value refutes it. A rule turns a goal into premises and watches them. When a premise
// is refuted, an exact rule builds from its value the one that refutes the goal; a shortcut makes the goal try
// another rule. Refutations are kept for good, so only what rested on a refuted assumption is done again, and the
// search that answers no has also built the witness.
//
// # Vocabulary
//
// A goal is L ⊆ C₁ ∩ … ∩ Cₙ. Its left [side] is one partial derivative. Each conjunct Cᵢ is a union of
// partial derivatives, its disjuncts. There is more than one conjunct only inside an element that meets several
// on the right: see [engine.byElement]. With none, the goal says that L has no value.
package search

import (
	"math"

	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// An engine answers questions, and keeps its goals for later ones.
// It is neither safe for concurrent use nor re-entrant.
type engine struct {
	*Pool
	shape *shape.Reader

	goals    map[string]*goal
	key      []byte // scratch space for a key of goals
	contents memo.Map[*retype.Content, int]
	assumed  map[*retype.Term][]*goal // by left term, for subsumption
	forms    memo.Map[*retype.Term, linearForm]
	regions  memo.Map[string, []region]

	unannounced []announcement
	pass        int
	queue       queue

	spent     int             // the goals made, and more for work that costs as much as several
	within    *retype.Element // of the goal last expanded
	exhausted bool            // a question has reached the limit
}

// An announcement is a refutation that the watchers of a goal have yet to hear of.
type announcement struct {
	goal *goal
	refutation
}

func newEngine(p *Pool) *engine {
	return &engine{
		Pool:    p,
		shape:   shape.NewReader(p.store),
		goals:   map[string]*goal{},
		assumed: map[*retype.Term][]*goal{},
	}
}

// firstAllowance is how many goals the first pass may make.
const firstAllowance = 1024

// decide returns a value that refutes q, or nil if q holds.
//
// A pass goes on below goals that were refuted after it met them, which is wasted work. A new pass
// does not, so each has an allowance. Doubling that keeps the cost of all the restarts linear.
func (e *engine) decide(q Question) (*hedge.Value, error) {
	start, limit := e.spent, e.spent+e.options.MaxGoals
	if q.Budget != nil {
		limit = e.spent + q.Budget.goals
		defer func() { q.Budget.goals -= e.spent - start }()
	}
	root := e.root(q)
	if root == nil {
		return nil, nil
	}
	for allowance := firstAllowance; ; allowance *= 2 {
		finished := e.explore(root, min(e.spent+allowance, limit), false)
		switch {
		case finished || root.refuted:
			return root.best(), nil
		case e.Cancelled():
			return nil, e.ctx.Err()
		case e.spent >= limit:
			e.exhausted = e.spent-start >= e.options.MaxGoals
			return nil, &LimitError{e.within}
		}
	}
}

// Modest bounds the goals of work that only improves an answer, such as the search for a smaller witness.
const Modest = 30_000

func (e *engine) minimise(q Question) (*hedge.Value, error) {
	v, err := e.decide(q)
	if !v.Certain() {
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
	right := make([]disjunct, len(q.Right))
	for i, r := range q.Right {
		right[i] = disjunct{term: r.Term, skips: r.Skips}
	}
	left := side{term: q.Left.Term, joined: q.Joined, skips: q.Left.Skips}
	g, _, empty := e.normalise(left, right, 1)
	if empty != "" {
		return e.goal(left, nil)
	}
	return g
}

// explore is one pass: it expands the goals that root depends on, nearest first, and reports whether it got to the end.
//
// To decide, it stops once root is refuted, and never looks below a refuted goal. To minimise, it looks everywhere
// that could still give a smaller value: a goal's depth is a lower bound on the cost of a witness through it.
func (e *engine) explore(root *goal, limit int, minimising bool) bool {
	e.pass++
	e.queue = queue{}
	e.queue.push(root, 0)
	var met []*goal
	for g, depth := e.queue.pop(); g != nil; g, depth = e.queue.pop() {
		switch {
		case root.refuted && !minimising:
			return true
		case g.pass == e.pass, g.proved, g.refuted && !minimising:
			continue
		case minimising && float64(depth) >= math.Floor(root.best().Cost):
			continue
		case !g.expanded && (e.spent >= limit || len(met)%256 == 0 && e.Cancelled()):
			return false
		}
		met = append(met, g)
		e.visit(g, depth)
	}
	if !root.refuted {
		// The goals met are closed under their premises, so the assumptions among them are discharged.
		for _, g := range met {
			g.proved = len(g.refutations) == 0
		}
	}
	return true
}

func (e *engine) visit(g *goal, depth int) {
	g.pass, g.depth = e.pass, depth
	for _, p := range g.premises {
		e.queue.push(p.goal, depth+p.distance)
	}
	if !g.expanded {
		g.expanded, e.within = true, g.within
		e.expand(g)
		e.announce()
	}
}

// expand picks the rule for a goal. Derivatives always apply; the other rules avoid having too many of them.
func (e *engine) expand(g *goal) {
	if g.content != nil {
		e.byVariants(g)
		return
	}
	if g.term.Nullable() {
		e.refute(g, g.rejectingEmpty(), hedge.Empty)
		if g.refuted {
			return // no value is smaller
		}
	}
	switch {
	case g.hasAttributes():
		e.byAttributes(g)
	case g.conjuncts == 0 && g.unrestricted():
		e.inhabit(g)
	case !e.byParts(g):
		e.assume(g, e.shortcuts(g))
	}
}

// announce tells watchers of refutations, until there are no new ones.
func (e *engine) announce() {
	for i := 0; i < len(e.unannounced); i++ {
		a := e.unannounced[i]
		if !a.goal.has(a.refutation) {
			continue // a better one has replaced it
		}
		for _, watch := range a.goal.watchers {
			watch(a.refutation)
		}
	}
	clear(e.unannounced)
	e.unannounced = e.unannounced[:0]
}

// A queue hands out goals by their distance from the root. Distances are small integers, so it is a row of buckets.
type queue struct {
	buckets [][]premise
	bucket  int // the first that may not be empty
}

func (q *queue) push(g *goal, depth int) {
	at := max(depth, q.bucket)
	for len(q.buckets) <= at {
		q.buckets = append(q.buckets, nil)
	}
	q.buckets[at] = append(q.buckets[at], premise{g, depth})
}

func (q *queue) pop() (*goal, int) {
	for ; q.bucket < len(q.buckets); q.bucket++ {
		if b := q.buckets[q.bucket]; len(b) > 0 {
			q.buckets[q.bucket] = b[1:]
			return b[0].goal, b[0].distance
		}
		q.buckets[q.bucket] = nil
	}
	return nil, 0
}
