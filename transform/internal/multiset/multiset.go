// Package multiset rewrites a multiset by rules, in the manner of Constraint
// Handling Rules. It knows the shape of rules, and leaves items, patterns and
// expressions to a [Machine].
//
// Items are numbered as they arrive, and a combination of items is tried only
// by its newest member, against older ones. Tests are pure, so once is enough.
// The numbers are therefore the whole propagation history, and the partners
// that a search has yet to see can only dwindle, which lets it look ahead in
// parallel without changing its result.
//
// The searches are those of Sulzmann and Lam, "Compiling Constraint Handling Rules with Lazy and Concurrent
// Search Techniques". All walk the match tree that plan.go lays out, over the indexes of store.go.
//
//   - The lazy search (search.go) holds one path of the tree. [Run.Ordered] uses it.
//   - The hybrid search (hybrid.go) gives subtrees to other cores, with the same result.
//   - In [Run.Concurrent] the workers search and fire side by side, and claim their items.
//   - [Run.Every] follows every order of firings.
package multiset

import (
	"context"
	"fmt"
	"iter"
)

// A Rule has heads, each of which matches one item of its own.
type Rule struct {
	Removes []bool // for each head, as written
	Tests   []Test
}

// A Test is a condition on some heads. It is made as soon as they are chosen.
// If it ends in an error, the error counts only if every head finds an item
// and the tests before it hold.
type Test struct {
	Heads []int
	// Sides is set for an equality whose sides have keys. It lists the heads that each side depends on.
	Sides *[2][]int
}

// A Machine runs the parts of rules, for one goroutine. V is an item, and B
// what a head binds. A slice of B is indexed by head, and is valid only for
// the heads that the call depends on.
type Machine[V, B any] interface {
	Match(rule, head int, item V) (B, bool)
	Test(rule, test int, bound []B) (bool, error)
	// AppendKey appends a key for one side of an equality. Equal sides must have equal keys.
	AppendKey(dst []byte, rule, test, side int, bound []B) []byte
	// AppendBody appends the items that a rule adds.
	AppendBody(dst []V, rule int, bound []B) ([]V, error)
	// Bodies is AppendBody for [Run.Every], which follows every result that a body has.
	Bodies(rule int, bound []B) iter.Seq2[[]V, error]
}

// A Run is the setting in which a program rewrites some items.
type Run[V, B any] struct {
	Program    *Program
	NewMachine func() Machine[V, B]
	Jobs       int
	MaxSteps   int64
	// HeavySearch is how many candidates make a search worth running in parallel, or 0 for the default.
	HeavySearch int64
	// Trace, unless nil, is told of each firing, one at a time. It must not keep the slices.
	Trace func(rule int, heads, body []V)

	Stats Stats // of the work done so far
}

// Stats counts work.
type Stats struct {
	Firings    int64
	Lookups    int64 // in an index
	Candidates int64 // items tried as a head
	Batches    int64 // of candidates searched in parallel
	LostClaims int64
}

func (s *Stats) add(t Stats) {
	s.Firings += t.Firings
	s.Lookups += t.Lookups
	s.Candidates += t.Candidates
	s.Batches += t.Batches
	s.LostClaims += t.LostClaims
}

// A Placed is an item of a result.
type Placed[V any] struct {
	Value V
	// Slot is the index of the input item in whose place it stands, or the number of them if it stands at the end.
	Slot int
}

// A LimitError says that the steps ran out.
type LimitError struct {
	Rule int // the one that was about to fire
}

func (e *LimitError) Error() string { return fmt.Sprintf("rule %d reached the limit on steps", e.Rule) }

// Ordered rewrites items until no rule applies. They arrive in order. Each
// tries the rules from the top, their heads from the right, and the oldest
// partners first; new items are handled at once. The result is the same for any Jobs.
func (r *Run[V, B]) Ordered(ctx context.Context, items []V) ([]Placed[V], error) {
	s := newStore(ctx, r, items)
	w := s.newWorker()
	helpers := &pool[V, B]{store: s, helpers: make([]helper[V, B], max(r.Jobs-1, 0))}
	if r.Jobs > 1 {
		w.pool = helpers
	}
	var err error
	for i := 0; i < len(s.input) && err == nil; i++ {
		err = w.handle(&s.input[i])
	}
	helpers.stop()
	return s.finish(err)
}
