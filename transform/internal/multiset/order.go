package multiset

import "math"

// An order is the items as they stand in the result: a ring, with labels that
// tell at once which of two comes first. It is Dietz and Sleator's list, whose
// insertions take amortised logarithmic time.
type order[V, B any] struct {
	end item[V, B] // labels are compared by their distance from its label, modulo 2^64
}

func (o *order[V, B]) init(items []item[V, B]) {
	o.end.slot = int32(len(items))
	last, gap := &o.end, math.MaxUint64/2/uint64(len(items)+1)
	for i := range items {
		x := &items[i]
		x.slot, x.label, x.before, last.after = int32(i), last.label+gap, last, x
		last = x
	}
	last.after, o.end.before = &o.end, last
}

func (o *order[V, B]) precedes(x, y *item[V, B]) bool {
	return x.label-o.end.label < y.label-o.end.label
}

// insertBefore puts x in front of next, and in the same slot.
func (o *order[V, B]) insertBefore(next, x *item[V, B]) {
	previous := next.before
	distance := func(y *item[V, B]) uint64 {
		if y == previous {
			return math.MaxUint64
		}
		return y.label - previous.label
	}
	// Spread out the shortest run of items that has room to spare.
	far, n := next, uint64(1)
	for distance(far) <= n*n {
		far, n = far.after, n+1
	}
	gap := distance(far) / n
	for y := next; y != far; y = y.after {
		y.label = y.before.label + gap
	}
	x.slot, x.label = next.slot, previous.label+distance(next)/2
	x.before, x.after, previous.after, next.before = previous, next, x, x
}

// replace puts fresh items where the earliest of the removed ones stands, or else at the end.
func (o *order[V, B]) replace(removed, fresh []*item[V, B]) {
	earliest := &o.end
	for i, x := range removed {
		if i == 0 || o.precedes(x, earliest) {
			earliest = x
		}
	}
	for i, x := range fresh {
		if i < len(fresh)-1 || len(removed) == 0 {
			o.insertBefore(earliest, x)
			continue
		}
		// The last takes over the label, so an item that is rewritten again and again uses none up.
		x.slot, x.label, x.before, x.after = earliest.slot, earliest.label, earliest.before, earliest
		x.before.after, earliest.before = x, x
	}
	for _, x := range removed {
		x.before.after, x.after.before = x.after, x.before
		x.before, x.after = nil, nil
	}
}

func (o *order[V, B]) placed() []Placed[V] {
	var result []Placed[V]
	for x := o.end.after; x != &o.end; x = x.after {
		result = append(result, Placed[V]{x.value, int(x.slot)})
	}
	return result
}
