// Package subtype compares types: containment with a smallest witness,
// intersection and difference, the breaks between two versions of a schema, and sample documents.
//
// A question has three answers: yes, no with a witness, and undecided with the reason.
package subtype

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/algebra"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
)

// DefaultMaxGoals is the work that one question may take unless [Options] says otherwise.
const DefaultMaxGoals = 300_000

// Options are the settings of a [Checker]. The zero value is the default.
type Options struct {
	// MaxGoals bounds the goals that one question may make.
	MaxGoals int
	// Views compares values as programs see them, with no trivia: no element skips white space.
	Views bool
}

// A Checker answers questions about the terms of one store, and remembers what
// it has proved and refuted. It is safe for concurrent use.
type Checker struct {
	// OnBreak, if set, is told of each break that [Checker.Breaks] confirms, as it does so. OnProgress is
	// told how many things of some stage are done, and of how many. Set them before use.
	OnBreak    func(Break)
	OnProgress func(stage string, done, total int)

	ctx     context.Context
	options Options
	store   *retype.Store
	pool    *search.Pool
}

// New returns a checker. Once ctx is done, its answers are undecided.
func New(ctx context.Context, store *retype.Store, options Options) *Checker {
	options.MaxGoals = cmp.Or(options.MaxGoals, DefaultMaxGoals)
	pool := search.NewPool(ctx, store, search.Options(options))
	return &Checker{ctx: ctx, options: options, store: store, pool: pool}
}

func (c *Checker) progress(stage string, done, total int) {
	if c.OnProgress != nil {
		c.OnProgress(stage, done, total)
	}
}

// Goals returns how many goals the checker has made.
func (c *Checker) Goals() int { return c.pool.Goals() }

// An Answer is what a question came to.
type Answer int

// The answers. The zero value is Undecided.
const (
	Undecided Answer = iota
	Yes
	No
)

// String returns "yes", "no" or "undecided".
func (a Answer) String() string { return [...]string{"undecided", "yes", "no"}[a] }

// A Result is an answer with its evidence.
type Result struct {
	Answer Answer
	// Why gives the place and the reason, if the answer is undecided.
	Why *diag.Diagnostic

	witness func() *Witness
}

// Witness returns the value that shows the answer, or nil if there is none.
func (r Result) Witness() *Witness {
	if r.witness == nil {
		return nil
	}
	return r.witness()
}

// Contains reports whether every value of a is a value of b. If not, the witness
// is a smallest one that is not; so with [retype.Never] for b, it is an example of a.
//
// Each text outside an element is one item. IDs and keys play no part: for whole
// documents, use [Checker.Documents].
func (c *Checker) Contains(a, b *retype.Term) Result {
	q := search.Between(a, b)
	v, err := c.pool.Refute(q)
	if !v.Certain() {
		return c.unrefuted(v, err)
	}
	return Result{Answer: No, witness: sync.OnceValue(func() *Witness { return plainWitness(c.pool.Example(q)) })}
}

// unrefuted returns the result of a search that found no certain witness.
func (c *Checker) unrefuted(doubt *hedge.Value, err error) Result {
	switch limit, reached := errors.AsType[*search.LimitError](err); {
	case reached:
		d := diag.New(diag.Undecided, "max-goals", diag.Location{}, "undecided after %d goals", c.options.MaxGoals)
		if limit.Within != nil {
			d.Location = limit.Within.Place.Location()
		}
		return undecided(d.WithHint("raise the limit with --max-goals"))
	case err != nil:
		return undecided(diag.New(diag.Undecided, "cancelled", diag.Location{}, "undecided: %v", err))
	case doubt == nil:
		return Result{Answer: Yes}
	}
	reason, around := doubt.Why()
	d := diag.New(diag.Undecided, "incomparable-text", diag.Location{}, "undecided: %s", reason)
	for _, e := range around {
		name, _ := e.Names.Example(0)
		d.Path += "/" + name.Local
		if e.Element.Place.Source != nil {
			d.Location = e.Element.Place.Location()
		}
	}
	return undecided(d)
}

func undecided(why *diag.Diagnostic) Result { return Result{Why: why} }

// Intersect returns the values of both a and b. Where it can, it keeps the parts of a.
//
// If the result would be too large, the error says so, and the term returned lies between the exact result and a.
func (c *Checker) Intersect(a, b *retype.Term) (*retype.Term, error) {
	return c.combine((*algebra.Algebra).Intersect, a, b)
}

// Difference returns the values of a that are not values of b. It fails as [Checker.Intersect] does.
func (c *Checker) Difference(a, b *retype.Term) (*retype.Term, error) {
	return c.combine((*algebra.Algebra).Subtract, a, b)
}

type operation func(*algebra.Algebra, *retype.Term, *retype.Term) *retype.Term

func (c *Checker) combine(op operation, a, b *retype.Term) (*retype.Term, error) {
	alg := algebra.New(c.pool, c.options.Views)
	t := alg.Finish(op(alg, a, b))
	if alg.Err != nil {
		return t, diag.New(diag.Undecided, "result-too-large", diag.Location{}, "%v", alg.Err)
	}
	return t, nil
}
