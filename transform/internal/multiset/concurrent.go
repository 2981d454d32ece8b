package multiset

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Concurrent rewrites items until no rule applies, in no fixed order: each of
// Jobs workers takes items of its own through the rules, and they fire side by side.
func (r *Run[V, B]) Concurrent(ctx context.Context, items []V) ([]Placed[V], error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s := newStore(ctx, r, items)
	jobs := max(1, min(r.Jobs, len(items)))
	s.shared = jobs > 1
	var taken atomic.Int64
	var wg sync.WaitGroup
	for range jobs {
		w := s.newWorker()
		wg.Go(func() {
			for i := taken.Add(1); i <= int64(len(items)); i = taken.Add(1) {
				if err := w.handle(&s.input[i-1]); err != nil {
					stop(err)
					return
				}
			}
		})
	}
	wg.Wait()
	return s.finish(nil)
}

// claim takes the items of a match, all or none, and marks those that the rule
// removes. If one is gone, it returns the level that chose it.
//
// Kept heads are claimed too, though many may share one. Otherwise two
// duplicates could each be removed for the sake of the other. Items are claimed
// oldest first, so workers that wait for one another form no cycle.
func (w *worker[V, B]) claim(s *search[V, B]) (lost int, won bool) {
	removes := func(level int) bool { return w.Program.rules[s.plan.rule].Removes[s.plan.levels[level].head] }
	levels := w.levels[:0]
	for level := range s.plan.levels {
		levels = append(levels, level)
	}
	slices.SortFunc(levels, func(a, b int) int { return int(s.itemAt(a).id - s.itemAt(b).id) })
	w.levels = levels

	taken := 0
	for taken < len(levels) && s.itemAt(levels[taken]).claim(removes(levels[taken])) {
		taken++
	}
	won = taken == len(levels)
	for _, level := range levels[:taken] {
		switch state := &s.itemAt(level).state; {
		case !removes(level):
			state.Add(-1)
		case won:
			state.Store(removed)
		default:
			state.Store(free)
		}
	}
	if !won {
		lost = levels[taken]
	}
	return lost, won
}

// claim fails only if x is gone. Another's claim is brief, and may yet be undone, so it is waited out.
func (x *item[V, B]) claim(exclusive bool) bool {
	for {
		switch state := x.state.Load(); {
		case state == removed:
			return false
		case exclusive && x.state.CompareAndSwap(free, claimed),
			!exclusive && state >= free && x.state.CompareAndSwap(state, state+1):
			return true
		}
		runtime.Gosched()
	}
}
