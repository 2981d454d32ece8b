package multiset

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
)

// A state is a multiset that some order of firings reaches.
type state[V any] struct {
	members []*member[V] // as they stand
	history []propagation[V]
	depth   int // firings since it last waited for its turn
}

type member[V any] struct {
	Placed[V]
	key string
}

// A propagation records that a rule which removes nothing has fired on some members.
type propagation[V any] struct {
	rule  int
	heads []*member[V]
}

type digest [sha256.Size / 2]byte

// An explorer walks the graph of states.
type explorer[V, B any] struct {
	*worker[V, B]
	key   func(V) string
	slots int
	seen  map[digest]bool
}

// patience is how deep the search follows one order of firings, beyond one for
// each item, before the others get a turn. So an endless one starves none.
const patience = 256

// Every yields each distinct multiset at which the rules can end, whatever the
// order of firings, until yield returns false. Items are the same if their
// keys are. Each firing tried costs as many steps as there are items.
func (r *Run[V, B]) Every(ctx context.Context, items []V, key func(V) string, yield func([]Placed[V]) bool) error {
	x := &explorer[V, B]{newStore(ctx, r, nil).newWorker(), key, len(items), map[digest]bool{}}
	start := new(state[V])
	for i, v := range items {
		start.members = append(start.members, &member[V]{Placed[V]{v, i}, key(v)})
	}
	x.seen[start.digest()] = true
	_, err := x.finish(x.explore(start, yield))
	return err
}

func (x *explorer[V, B]) explore(start *state[V], yield func([]Placed[V]) bool) error {
	yielded := map[digest]bool{}
	for stack, waiting := []*state[V]{start}, []*state[V](nil); len(stack)+len(waiting) > 0; {
		if len(stack) == 0 {
			stack, waiting = append(stack, waiting[0]), waiting[1:]
		}
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if s.depth > patience+x.slots {
			s.depth, waiting = 0, append(waiting, s)
			continue
		}
		next, final, err := x.successors(s)
		if err != nil || x.ctx.Err() != nil {
			return err
		}
		slices.Reverse(next)
		stack = append(stack, next...)
		if !final {
			continue
		}
		if d := (&state[V]{members: s.members}).digest(); !yielded[d] {
			if yielded[d] = true; !yield(s.placed()) {
				break
			}
		}
	}
	return nil
}

func (s *state[V]) placed() []Placed[V] {
	placed := make([]Placed[V], len(s.members))
	for i, m := range s.members {
		placed[i] = m.Placed
	}
	return placed
}

// successors returns the states not yet seen that one firing leads to, and whether there is no firing at all.
func (x *explorer[V, B]) successors(s *state[V]) (next []*state[V], final bool, err error) {
	values := make([]V, len(s.members))
	for i, m := range s.members {
		values[i] = m.Value
	}
	x.load(values)
	final = true
	for i := range x.input {
		a := activation[V, B]{item: &x.input[i]}
		x.admit(a.item)
		for match := x.nextMatch(&a); match != nil; match = x.nextMatch(&a) {
			applies, err := x.applies(s, match)
			if applies {
				final = false
				next, err = x.appendStates(next, s, match)
			}
			if err != nil {
				return nil, false, err
			}
		}
	}
	return next, final, nil
}

func (s *state[V]) membersAt(slots []int) []*member[V] {
	members := make([]*member[V], len(slots))
	for i, slot := range slots {
		members[i] = s.members[slot]
	}
	return members
}

func (s *search[V, B]) slots() []int {
	slots := make([]int, len(s.items))
	for h, x := range s.items {
		slots[h] = int(x.slot)
	}
	return slots
}

func (x *explorer[V, B]) applies(s *state[V], match *search[V, B]) (bool, error) {
	rule, heads := match.plan.rule, s.membersAt(match.slots())
	if slices.ContainsFunc(s.history, func(p propagation[V]) bool { return p.rule == rule && slices.Equal(p.heads, heads) }) {
		return false, nil
	}
	return x.confirm(match)
}

func (x *explorer[V, B]) appendStates(next []*state[V], s *state[V], match *search[V, B]) ([]*state[V], error) {
	rule := match.plan.rule
	for body, err := range x.machine.Bodies(rule, match.bound) {
		if err := cmp.Or(err, x.spend(int64(len(s.members)+len(s.history)), rule)); err != nil {
			return nil, err
		}
		if x.stats.Firings++; x.Trace != nil {
			x.Trace(rule, valuesOf(match.items), body)
		}
		after := x.after(s, rule, match.slots(), body)
		if d := after.digest(); !x.seen[d] {
			x.seen[d], next = true, append(next, after)
		}
	}
	return next, nil
}

// after returns the state that follows a firing on the members at some positions.
func (x *explorer[V, B]) after(s *state[V], rule int, heads []int, body []V) *state[V] {
	var dropped []*member[V]
	at, slot := len(s.members), x.slots
	for h, position := range heads {
		if m := s.members[position]; x.Program.rules[rule].Removes[h] {
			dropped, at, slot = append(dropped, m), min(at, position), min(slot, m.Slot)
		}
	}
	isDropped := func(m *member[V]) bool { return slices.Contains(dropped, m) }
	after := &state[V]{members: slices.Clone(s.members[:at]), history: slices.Clone(s.history), depth: s.depth + 1}
	for _, v := range body {
		after.members = append(after.members, &member[V]{Placed[V]{v, slot}, x.key(v)})
	}
	after.members = slices.DeleteFunc(append(after.members, s.members[at:]...), isDropped)
	after.history = slices.DeleteFunc(after.history, func(p propagation[V]) bool { return slices.ContainsFunc(p.heads, isDropped) })
	if dropped == nil {
		after.history = append(after.history, propagation[V]{rule, s.membersAt(heads)})
	}
	return after
}

// digest identifies a state whatever the order of its members.
func (s *state[V]) digest() digest {
	sorted := slices.SortedStableFunc(slices.Values(s.members), func(a, b *member[V]) int { return cmp.Compare(a.key, b.key) })
	text := binary.AppendUvarint(nil, uint64(len(sorted)))
	for _, m := range sorted {
		text = append(binary.AppendUvarint(text, uint64(len(m.key))), m.key...)
	}
	records := make([]string, len(s.history))
	for i, p := range s.history {
		record := binary.AppendUvarint(nil, uint64(p.rule))
		for _, m := range p.heads {
			record = binary.AppendUvarint(record, uint64(slices.Index(sorted, m)))
		}
		records[i] = string(record)
	}
	for _, record := range slices.Sorted(slices.Values(records)) {
		text = append(text, record...)
	}
	sum := sha256.Sum256(text)
	return digest(sum[:])
}
