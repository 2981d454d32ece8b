// Package batch runs numbered jobs in parallel and hands their results over in order.
package batch

import (
	"sync"
)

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
func (b Batch[T]) Run() error {
	q := &queue[T]{Batch: b, ready: map[int]T{}}
	q.room.L = &q.mu
	var workers sync.WaitGroup
	for range min(b.Workers, b.Size) - 1 {
		workers.Go(q.work)
	}
	q.work()
	workers.Wait()
	return q.err
}

// A queue has no goroutine of its own: the worker that finishes the oldest job emits.
type queue[T any] struct {
	Batch[T]
	mu               sync.Mutex
	room             sync.Cond
	started, emitted int
	ready            map[int]T
	err              error
}

func (q *queue[T]) work() {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.err == nil && q.started < q.Size {
		if q.started-q.emitted >= q.Workers+q.Ahead {
			q.room.Wait()
			continue
		}
		i := q.started
		q.started++
		result := q.unlocked(i)
		q.ready[i] = result
		q.emitReady()
	}
}

func (q *queue[T]) unlocked(i int) T {
	q.mu.Unlock()
	defer q.mu.Lock()
	return q.Work(i)
}

func (q *queue[T]) emitReady() {
	for result, ok := q.ready[q.emitted]; ok && q.err == nil; result, ok = q.ready[q.emitted] {
		delete(q.ready, q.emitted)
		q.emitted++
		q.err = q.Emit(result)
	}
	q.room.Broadcast()
}
