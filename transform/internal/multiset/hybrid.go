package multiset

import (
	"cmp"
	"slices"
	"sync"
)

// The hybrid search gives the subtrees under the first partner to several
// workers. Each walks its subtrees lazily, and stops in one at the first match,
// a hit. Nothing fires meanwhile. Then the hits are resumed in order, just
// where a lazy search would stand, so the result is the same.

const (
	// defaultHeavySearch is about how many candidates take as long as waking the helpers.
	defaultHeavySearch = 1024
	// maxHits ends a batch, because hits tend to want the same partners, which only the first will get.
	maxHits = 64
	// leafShare is how many candidates a worker takes at a time if they have no subtrees.
	leafShare = 64
)

// resume returns s or one of its hits, at the next match, or nil if there is none.
func (w *worker[V, B]) resume(s *search[V, B], occurrence int) *search[V, B] {
	if len(w.helpers) == 0 {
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
		case s.level == 1 && s.hasCandidate() && (w.heavy[occurrence] || w.stats.Candidates-start >= heavySearch):
			w.heavy[occurrence] = w.searchInParallel(s) >= heavySearch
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

func (w *worker[V, B]) resumeHit(hit *search[V, B]) bool {
	unused := hit.unused
	hit.unused = false
	return unused && !slices.ContainsFunc(hit.items, (*item[V, B]).gone) || w.lazily(hit)
}

// A batch is the state that the workers of one parallel search share.
type batch[V, B any] struct {
	mu     sync.Mutex
	root   *search[V, B]
	hits   []*search[V, B]
	wanted int
}

// searchInParallel moves the cursor of the first partner on, fills s.hits, and returns how many candidates it tried.
func (w *worker[V, B]) searchInParallel(s *search[V, B]) (tried int64) {
	b := &batch[V, B]{root: s, wanted: maxHits}
	if w.Program.rules[s.plan.rule].Removes[s.plan.levels[0].head] {
		b.wanted = 1 // the first firing removes the root of the tree
	}
	own := s.clone()
	var wg sync.WaitGroup
	for i := range w.helpers {
		if w.helpers[i] == nil {
			w.helpers[i] = w.newWorker()
		}
		helper, path := w.helpers[i], own.clone()
		tried -= helper.stats.Candidates
		wg.Go(func() { helper.help(b, path) })
	}
	tried -= w.stats.Candidates
	w.help(b, own)
	wg.Wait()
	for _, helper := range w.helpers {
		tried += helper.stats.Candidates
	}
	slices.SortFunc(b.hits, func(x, y *search[V, B]) int { return int(x.itemAt(1).id - y.itemAt(1).id) })
	s.hits = b.hits
	w.stats.Batches++
	return tried + w.stats.Candidates
}

func (w *worker[V, B]) help(b *batch[V, B], s *search[V, B]) {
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
	if b.hits = append(b.hits, hits...); len(b.hits) >= b.wanted {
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
