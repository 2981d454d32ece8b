package search

import (
	"context"
	"sync"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/hedge"
)

// A LimitError says that a question needed more goals than it was allowed.
type LimitError struct {
	Within *retype.Element // whose content was being compared, or nil
}

func (*LimitError) Error() string { return "too many goals" }

// Options are the settings of a pool.
type Options struct {
	MaxGoals int  // for one question
	Views    bool // no element skips white space
}

// A Pool answers questions. It is safe for concurrent use, and may be asked
// while it is at work: the content of an element is computed on demand, and may need an answer itself.
type Pool struct {
	ctx     context.Context
	store   *retype.Store
	options Options

	mu   sync.Mutex
	idle []*engine
	made int
}

// NewPool returns a pool for the terms of store.
func NewPool(ctx context.Context, store *retype.Store, options Options) *Pool {
	return &Pool{ctx: ctx, store: store, options: options}
}

// Cancelled reports whether the pool's context is done.
func (p *Pool) Cancelled() bool { return p.ctx.Err() != nil }

// Store returns the store of the pool's terms.
func (p *Pool) Store() *retype.Store { return p.store }

// Skips reports whether a content may skip text that is only white space.
func (p *Pool) Skips(c *retype.Content) bool { return !c.Exact && !p.options.Views }

// SideOf returns a content, without its variants, as a side of a question.
func (p *Pool) SideOf(c *retype.Content) Side { return Side{c.Type, p.Skips(c)} }

// MaxGoals returns how many goals one question may take.
func (p *Pool) MaxGoals() int { return p.options.MaxGoals }

// Goals returns how many goals the pool has made, counted as MaxGoals counts them.
func (p *Pool) Goals() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.made
}

// borrow returns the engine that was last used, if it is idle, and a function that hands it back.
func (p *Pool) borrow() (e *engine, done func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if n := len(p.idle); n > 0 {
		e, p.idle = p.idle[n-1], p.idle[:n-1]
	} else {
		e = newEngine(p)
	}
	before := e.spent
	return e, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.made += e.spent - before
		if !e.exhausted { // or each hard question would add its goals to the memory held
			p.idle = append(p.idle, e)
		}
	}
}

// A Side is a term, and whether it may skip text that is only white space.
type Side struct {
	Term  *retype.Term
	Skips bool
}

// A Question asks whether every value of Left is in one of Right.
type Question struct {
	Left  Side
	Right []Side
	// Joined reads the sides as the content of an element. Otherwise each text is one item.
	Joined bool
	// Budget, unless it is nil, is a further bound on the goals, which the question draws on.
	Budget *Budget
}

// A Budget is a number of goals that several questions share. It is not safe for concurrent use.
type Budget struct{ goals int }

// NewBudget returns a budget of so many goals, but no more than one question may take.
func (p *Pool) NewBudget(goals int) *Budget { return &Budget{min(goals, p.options.MaxGoals)} }

// Modestly returns q with a budget of [Modest] goals.
func (p *Pool) Modestly(q Question) Question {
	q.Budget = p.NewBudget(Modest)
	return q
}

// Between returns the question whether one type is contained in another, outside any element.
func Between(left, right *retype.Term) Question {
	return Question{Left: Side{Term: left}, Right: []Side{{Term: right}}}
}

// Inside returns the question whether one content of an element is contained in another.
func Inside(left, right Side) Question {
	return Question{Left: left, Right: []Side{right}, Joined: true}
}

// Refute returns a value on the left that is not on the right, or nil if there
// is none. The value is doubtful if that could not be told.
func (p *Pool) Refute(q Question) (*hedge.Value, error) {
	e, done := p.borrow()
	defer done()
	return e.decide(q)
}

// Smallest is like Refute, but goes on to look for a smaller value. The result
// is the smallest there is, unless that takes more than [Modest] goals to show.
func (p *Pool) Smallest(q Question) (*hedge.Value, error) {
	e, done := p.borrow()
	defer done()
	return e.minimise(q)
}

// Holds reports whether the answer to q is certainly yes.
func (p *Pool) Holds(q Question) bool {
	v, err := p.Refute(q)
	return v == nil && err == nil
}

// Example returns the smallest value on the left that is certainly not on the right, or nil.
func (p *Pool) Example(q Question) *hedge.Value {
	if v, _ := p.Smallest(q); v.Certain() {
		return v
	}
	return nil
}

// IsEmpty reports whether t certainly has no value.
func (p *Pool) IsEmpty(t *retype.Term) bool { return p.Holds(Between(t, retype.Never)) }

// Proof returns the goals that a yes rests on, or nil if the answer is not yes.
func (p *Pool) Proof(q Question) []Step {
	e, done := p.borrow()
	defer done()
	if v, err := e.decide(q); v != nil || err != nil {
		return nil
	}
	return e.proof(q)
}
