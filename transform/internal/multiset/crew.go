package multiset

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A crew is the helpers of a hybrid search. A batch often takes less time than waking a core does,
// so a helper that has finished one stays awake a little for the next.
type crew[V, B any] struct {
	store     *store[V, B]
	helpers   []helper[V, B]
	batch     atomic.Pointer[batch[V, B]] // the latest
	dismissed atomic.Bool
	running   sync.WaitGroup
}

type helper[V, B any] struct {
	awake  atomic.Bool
	worker *worker[V, B] // made when first needed
}

// maxIdle is how often a helper looks for a new batch before it leaves: some hundred microseconds' worth.
const maxIdle = 4096

func (c *crew[V, B]) offer(b *batch[V, B]) {
	c.batch.Store(b)
	for i := range c.helpers {
		if h := &c.helpers[i]; !h.awake.Swap(true) {
			c.running.Go(func() { c.serve(h) })
		}
	}
}

func (c *crew[V, B]) serve(h *helper[V, B]) {
	defer h.awake.Store(false)
	if h.worker == nil {
		// Made here, its memory shares no cache line with another worker's.
		c.store.mu.Lock()
		h.worker = c.store.newWorker()
		c.store.mu.Unlock()
	}
	var done *batch[V, B]
	for idle := 0; idle < maxIdle && !c.dismissed.Load(); idle++ {
		if b := c.batch.Load(); b != done {
			h.worker.help(b)
			done, idle = b, 0
		}
		runtime.Gosched()
	}
}

func (c *crew[V, B]) dismiss() {
	c.dismissed.Store(true)
	c.running.Wait()
}
