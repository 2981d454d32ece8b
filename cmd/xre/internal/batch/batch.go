// Package batch runs numbered jobs in parallel and hands their results over in order.
package batch

import "sync"

// A Batch is the jobs 0 to Size-1.
type Batch[T any] struct {
	Size    int
	Workers int
	// Ahead bounds the results that wait for an earlier one, and so the memory they hold.
	Ahead int
	Work  func(i int) T
	// Emit is called in order, one call at a time. An error stops the batch.
	Emit func(T) error
}

// Run runs the batch and returns the error of Emit, if any.
// No goroutine is set aside to emit: the worker that finishes the oldest job does.
func (b Batch[T]) Run() (err error) {
	var mu sync.Mutex
	room, ready := sync.NewCond(&mu), map[int]T{}
	started, emitted := 0, 0
	work := func() {
		mu.Lock()
		for err == nil && started < b.Size {
			if started-emitted >= b.Workers+b.Ahead {
				room.Wait()
				continue
			}
			i := started
			started++
			mu.Unlock()
			result := b.Work(i)
			mu.Lock()
			ready[i] = result
			for next, ok := ready[emitted]; ok && err == nil; next, ok = ready[emitted] {
				delete(ready, emitted)
				emitted++
				err = b.Emit(next)
			}
			room.Broadcast()
		}
		mu.Unlock()
	}
	var workers sync.WaitGroup
	for range min(b.Workers, b.Size) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	return err
}
