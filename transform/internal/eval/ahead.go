package eval

import (
	"context"
	"iter"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// The items of a long sequence are independent, so other machines can work on them ahead of the one
// that wants the results. They give up at the first result that is not a plain value, and leave
// the rest to it. So errors and limits come out just as they would without them.

// A Grain is how much work is worth handing to another goroutine.
type Grain struct {
	Items int              // of a sequence
	IDs   xmlbridge.NodeID // of a tree
	Bytes int              // of a document
}

var defaultGrain = Grain{Items: 512, IDs: 1 << 16, Bytes: 1 << 18}

// mayShare reports whether other machines may work ahead of m.
// Choices have helpers of their own, and a trace has an order.
func (m *machine) mayShare() bool {
	return !m.alone && m.options.Jobs > 1 && !m.program.chooses && m.options.Trace == nil
}

// A future is a part of the work, with its result once done is closed.
type future[Part, Result any] struct {
	part   Part
	result Result
	made   bool
	done   chan struct{}
}

// ahead calls take for each part in order, with what work has made of it on another machine, if it has.
// The parts are to be finished by w: once that has a pending result, the other machines stop.
func ahead[Part, Result any](
	m *machine, w *itemwise, parts iter.Seq[Part],
	work func(*machine, *itemwise, Part) (Result, bool), take func(part Part, result Result, made bool),
) {
	ctx, giveUp := context.WithCancel(m.ctx)
	defer giveUp()
	idle := make(chan *machine, m.options.Jobs)
	for range cap(idle) {
		helper := m.machine()
		helper.ctx, helper.alone, helper.depth = ctx, true, m.depth
		idle <- helper
	}
	var queue []*future[Part, Result]
	takeAllBut := func(n int) {
		for ; len(queue) > n; queue[0], queue = nil, queue[1:] {
			f := queue[0]
			<-f.done
			take(f.part, f.result, f.made && w.pending == nil)
			if w.pending != nil {
				giveUp()
			}
		}
	}
	for part := range parts {
		f, helper := &future[Part, Result]{part: part, done: make(chan struct{})}, <-idle
		own := &itemwise{then: w.then, frame: w.frame.clone()}
		go func() {
			if ctx.Err() == nil {
				f.result, f.made = work(helper, own, part)
			}
			if own.pending != nil {
				f.made = false
				giveUp()
			}
			close(f.done)
			idle <- helper
		}()
		queue = append(queue, f)
		takeAllBut(2 * cap(idle))
	}
	takeAllBut(0)
	for range cap(idle) {
		(<-idle).release()
	}
}

// blocks cuts a sequence after every so many items.
func blocks(items value.Value, size int) iter.Seq[value.Value] {
	return func(yield func(value.Value) bool) {
		from, n := 0, 0
		for _, next, ok := items.Next(0); ok; _, next, ok = items.Next(next) {
			n++
			if n%size == 0 {
				if !yield(items.Slice(from, next)) {
					return
				}
				from = next
			}
		}
		yield(items.From(from))
	}
}

// isLong reports whether a sequence has more than so many items.
func isLong(items value.Value, size int) bool {
	for range items.Items {
		size--
		if size < 0 {
			return true
		}
	}
	return false
}

// applyToAll returns the result for each item, unless one is pending.
func applyToAll(m *machine, w *itemwise, items value.Value) ([]value.Value, bool) {
	results := make([]value.Value, 0, m.grain.Items)
	for item := range items.Items {
		result, known := w.apply(m, item)
		if !known {
			return nil, false
		}
		results = append(results, result)
	}
	return results, true
}
