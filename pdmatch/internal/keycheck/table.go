package keycheck

import (
	"iter"
	"math/bits"

	"github.com/xre/xre/internal/base/memory"
)

// A table holds values, with where each first occurred. The zero value is empty.
//
// It stands in for a map[digest]spot, which it is tested against. A digest needs no hashing, entries never move, and
// looking for a new value touches one line of memory, which is what counts once there are a million of them.
type table struct {
	blocks [][]entry // all but the last are full
	used   int       // entries, the removed ones included
	size   int
	// A slot has the high half of a digest's first word above the number of its entry, counted from 1.
	// The highest bits of it say where it belongs. A table with few entries has no slots.
	slots []uint64
}

type entry struct {
	digest  digest
	at      spot
	removed bool
}

const (
	blockSize  = 1 << 12
	fewEntries = 8
	lowHalf    = 1<<32 - 1
)

func (t *table) entry(i int) *entry { return &t.blocks[uint(i)/blockSize][uint(i)%blockSize] }

func (t *table) home(slot uint64) int {
	return int(slot >> (bits.LeadingZeros64(uint64(len(t.slots))) + 1))
}

// search returns the entry for a value, even if it is removed, or else the free slot for it.
func (t *table) search(d digest) (_ *entry, free int) {
	if t.slots == nil {
		for i := range t.used {
			if e := t.entry(i); e.digest == d {
				return e, 0
			}
		}
		return nil, 0
	}
	for i := t.home(d[0]); ; i = (i + 1) & (len(t.slots) - 1) {
		slot := t.slots[i]
		if slot == 0 {
			return nil, i
		}
		if slot>>32 == d[0]>>32 && t.entry(int(slot&lowHalf)-1).digest == d {
			return t.entry(int(slot&lowHalf) - 1), 0
		}
	}
}

func (t *table) has(d digest) bool {
	e, _ := t.search(d)
	return e != nil && !e.removed
}

// add enters a value unless it is there. It returns its place, which is good until the next call.
func (t *table) add(d digest) (at *spot, isNew bool) {
	if t.used >= fewEntries && 4*t.used >= 3*len(t.slots) {
		t.grow()
	}
	e, free := t.search(d)
	if e == nil {
		e = t.newEntry(d)
		if t.slots != nil {
			t.slots[free] = d[0]&^lowHalf | uint64(t.used)
		}
	}
	isNew, e.removed = e.removed, false
	if isNew {
		t.size++
	}
	return &e.at, isNew
}

func (t *table) newEntry(d digest) *entry {
	switch {
	case t.blocks == nil:
		t.blocks = [][]entry{make([]entry, 0, fewEntries)}
	case t.used == len(t.blocks)*blockSize:
		t.blocks = append(t.blocks, make([]entry, 0, blockSize))
	}
	last := &t.blocks[len(t.blocks)-1]
	*last = append(*last, entry{digest: d, removed: true})
	t.used++
	return t.entry(t.used - 1)
}

func (t *table) grow() {
	old := t.slots
	if old == nil {
		for i := range t.used {
			old = append(old, t.entry(i).digest[0]&^lowHalf|uint64(i+1))
		}
	}
	size := max(2*len(t.slots), 8*fewEntries)
	t.slots = memory.Huge[uint64](size, size)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		i := t.home(slot)
		for t.slots[i] != 0 {
			i = (i + 1) & (len(t.slots) - 1)
		}
		t.slots[i] = slot
	}
}

func (t *table) remove(d digest) {
	if e, _ := t.search(d); e != nil && !e.removed {
		e.removed = true
		t.size--
	}
}

func (t *table) all() iter.Seq2[digest, spot] {
	return func(yield func(digest, spot) bool) {
		for i := range t.used {
			if e := t.entry(i); !e.removed && !yield(e.digest, e.at) {
				return
			}
		}
	}
}
