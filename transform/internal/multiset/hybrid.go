package multiset

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// The hybrid search gives the subtrees under the first partner to several
// workers. Each walks its subtrees lazily, and stops in one at the first match,
// a hit. Nothing fires meanwhile. Then the hits are resumed in order, just
// where a lazy search would stand, so the result is the same.

const (
	// defaultHeavySearch is how many candidates must fail before the search is shared. Most searches are shorter.
	defaultHeavySearch = 64
	// maxHits ends a batch, because hits tend to want the same partners, which only the first will get.
	maxHits = 64
	// leafShare is how many candidates a worker takes at a time if they have no subtrees.
	leafShare = 32
)

// resume returns s or one of its hits, at the next match, or nil if there is none.
func (w *worker[V, B]) resume(s *search[V, B]) *search[V, B] {
	if w.pool == nil {
		if w.lazily(s) {
			return s
		}
		return nil
	}
	s.backUp()
	heavySearch := cmp.Or(w.HeavySearch, defaultHeavySearch)
	for start := w.stats.Candidates; s.level > 0 && !w.cancelled(); {
		switch {
		case len(s.hits) > 0:
			if hit := s.hits[0]; w.resumeHit(hit) {
				return hit
			}
			s.hits = s.hits[1:]
		case s.level == 1 && s.hasCandidate() && w.stats.Candidates-start >= heavySearch:
			w.searchInParallel(s)
			start = w.stats.Candidates
		case w.step(s):
			return s
		}
	}
	return nil
}

func (s *search[V, B]) hasCandidate() bool {
	return s.cursors[1] != nil && s.cursors[1].item.id < s.itemAt(0).id
}

// resumeHit goes on to the next match under a hit. Its own match still holds if no firing since has removed
// one of its items, because tests are pure.
func (w *worker[V, B]) resumeHit(hit *search[V, B]) bool {
	unused := hit.unused
	hit.unused = false
	return unused && !slices.ContainsFunc(hit.items, (*item[V, B]).gone) || w.lazily(hit)
}

// A batch is the state that the workers of one parallel search share.
type batch[V, B any] struct {
	working atomic.Int32

	mu     sync.Mutex
	root   *search[V, B] // nil once there is nothing more to give out
	hits   []*search[V, B]
	wanted int
}

// searchInParallel moves the cursor of the first partner on, and fills s.hits.
// It waits only for helpers that have joined, so one that is slow to wake costs nothing.
func (w *worker[V, B]) searchInParallel(s *search[V, B]) {
	b := &batch[V, B]{root: s, wanted: maxHits}
	if w.Program.rules[s.plan.rule].Removes[s.plan.levels[0].head] {
		b.wanted = 1 // the first firing removes the root of the tree
	}
	w.pool.offer(b)
	w.help(b)
	b.close()
	slices.SortFunc(b.hits, func(x, y *search[V, B]) int { return int(x.itemAt(1).id - y.itemAt(1).id) })
	s.hits = b.hits
	w.stats.Batches++
}

// join returns a path of its own for a worker, or nil if the batch is over.
func (b *batch[V, B]) join() *search[V, B] {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.root == nil {
		return nil
	}
	b.working.Add(1)
	return b.root.clone()
}

func (b *batch[V, B]) close() {
	b.mu.Lock()
	b.root = nil
	b.mu.Unlock()
	for b.working.Load() > 0 {
		runtime.Gosched() // a share is too short to sleep through
	}
}

func (w *worker[V, B]) help(b *batch[V, B]) {
	s := b.join()
	if s == nil {
		return
	}
	defer b.working.Add(-1)
	var room [leafShare]*entry[V, B]
	var hits []*search[V, B]
	s.floor = 1
	for !w.cancelled() {
		share := b.exchange(hits, room[:0])
		if len(share) == 0 {
			return
		}
		hits = hits[:0]
		for _, e := range share {
			s.level = 1
			if !e.item.gone() && (w.choose(s, e.item, e.binding) || w.lazily(s)) {
				hit := s.clone()
				hit.unused = true
				hits = append(hits, hit)
			}
		}
	}
}

// exchange takes a worker's hits and gives it the next candidates, unless there are hits enough.
func (b *batch[V, B]) exchange(hits []*search[V, B], share []*entry[V, B]) []*entry[V, B] {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.hits = append(b.hits, hits...)
	if len(b.hits) >= b.wanted || b.root == nil {
		return nil
	}
	n := leafShare
	if len(b.root.plan.levels) > 2 {
		n = 2
	}
	for len(share) < n && b.root.hasCandidate() {
		share = append(share, b.root.candidate(1))
	}
	return share
}

// A pool is the helpers of a hybrid search. A batch often takes less time than waking a core does, so no
// channel can serve here: a helper that has finished one spins a little for the next.
type pool[V, B any] struct {
	store   *store[V, B]
	helpers []helper[V, B]
	batch   atomic.Pointer[batch[V, B]] // the latest
	stopped atomic.Bool
	running sync.WaitGroup
}

type helper[V, B any] struct {
	awake  atomic.Bool
	worker *worker[V, B] // made when first needed
}

// maxIdle is how often a helper looks for a new batch before it leaves: some hundred microseconds' worth.
const maxIdle = 4096

func (c *pool[V, B]) offer(b *batch[V, B]) {
	c.batch.Store(b)
	for i := range c.helpers {
		if h := &c.helpers[i]; !h.awake.Swap(true) {
			c.running.Go(func() { c.serve(h) })
		}
	}
}

func (c *pool[V, B]) serve(h *helper[V, B]) {
	defer h.awake.Store(false)
	if h.worker == nil {
		// Made here, its memory shares no cache line with another worker's.
		c.store.mu.Lock()
		h.worker = c.store.newWorker()
		c.store.mu.Unlock()
	}
	var done *batch[V, B]
	for idle := 0; idle < maxIdle && !c.stopped.Load(); idle++ {
		if b := c.batch.Load(); b != done {
			h.worker.help(b)
			done, idle = b, 0
		}
		runtime.Gosched()
	}
}

func (c *pool[V, B]) stop() {
	c.stopped.Store(true)
	c.running.Wait()
}
