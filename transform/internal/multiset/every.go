package multiset

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
)

// A state is a multiset that some order of firings reaches.
type state[V any] struct {
	members []*member[V] // as they stand
	history []firing[V]  // the propagation history: of rules that remove nothing, which fire once on the same members
	depth   int          // firings since it last waited for its turn
}

type member[V any] struct {
	Placed[V]
	key string
}

// A firing is a rule with the members that its heads matched.
type firing[V any] struct {
	rule  int
	heads []*member[V]
}

func (f firing[V]) equals(g firing[V]) bool {
	return f.rule == g.rule && slices.Equal(f.heads, g.heads)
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

// explore is a depth-first search of the states, in which one that has gone too deep waits behind the others.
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
		d := (&state[V]{members: s.members}).digest() // without its history
		if !yielded[d] && !yield(lists.Map(s.members, func(m *member[V]) Placed[V] { return m.Placed })) {
			break
		}
		yielded[d] = true
	}
	return nil
}

// successors returns the states not yet seen that one firing leads to, and whether there is no firing at all.
func (x *explorer[V, B]) successors(s *state[V]) (next []*state[V], final bool, err error) {
	x.load(lists.Map(s.members, func(m *member[V]) V { return m.Value }))
	final = true
	for i := range x.input {
		a := activation[V, B]{item: &x.input[i]}
		x.admit(a.item)
		for match := x.nextMatch(&a); match != nil; match = x.nextMatch(&a) {
			// An item's slot is its position in what was loaded.
			heads := lists.Map(match.items, func(it *item[V, B]) *member[V] { return s.members[it.slot] })
			f := firing[V]{match.plan.rule, heads}
			if slices.ContainsFunc(s.history, f.equals) {
				continue
			}
			applies, err := x.confirm(match)
			if applies {
				final = false
				next, err = x.appendStates(next, s, f, match)
			}
			if err != nil {
				return nil, false, err
			}
		}
	}
	return next, final, nil
}

func (x *explorer[V, B]) appendStates(
	next []*state[V], s *state[V], f firing[V], match *search[V, B],
) ([]*state[V], error) {
	for body, err := range x.machine.Bodies(f.rule, match.bound) {
		if err := cmp.Or(err, x.spend(int64(len(s.members)+len(s.history)), f.rule)); err != nil {
			return nil, err
		}
		x.stats.Firings++
		if x.Trace != nil {
			x.Trace(f.rule, valuesOf(match.items), body)
		}
		after := x.after(s, f, body)
		if d := after.digest(); !x.seen[d] {
			x.seen[d], next = true, append(next, after)
		}
	}
	return next, nil
}

// after returns the state that follows a firing. The body stands where the earliest removed head did, or at the end.
func (x *explorer[V, B]) after(s *state[V], f firing[V], body []V) *state[V] {
	isDropped := func(m *member[V]) bool {
		h := slices.Index(f.heads, m)
		return h >= 0 && x.Program.rules[f.rule].Removes[h]
	}
	isOver := func(g firing[V]) bool { return slices.ContainsFunc(g.heads, isDropped) }
	history := slices.DeleteFunc(slices.Clone(s.history), isOver)
	at, slot := slices.IndexFunc(s.members, isDropped), x.slots
	if at < 0 {
		at, history = len(s.members), append(history, f)
	} else {
		slot = s.members[at].Slot
	}
	fresh := lists.Map(body, func(v V) *member[V] { return &member[V]{Placed[V]{v, slot}, x.key(v)} })
	members := slices.DeleteFunc(slices.Concat(s.members[:at], fresh, s.members[at:]), isDropped)
	return &state[V]{members, history, s.depth + 1}
}

// digest identifies a state whatever the order of its members.
func (s *state[V]) digest() digest {
	byKey := func(a, b *member[V]) int { return cmp.Compare(a.key, b.key) }
	sorted := slices.SortedStableFunc(slices.Values(s.members), byKey)
	text := binary.AppendUvarint(nil, uint64(len(sorted)))
	for _, m := range sorted {
		text = append(binary.AppendUvarint(text, uint64(len(m.key))), m.key...)
	}
	records := lists.Map(s.history, func(f firing[V]) string {
		record := binary.AppendUvarint(nil, uint64(f.rule))
		for _, m := range f.heads {
			record = binary.AppendUvarint(record, uint64(slices.Index(sorted, m)))
		}
		return string(record)
	})
	slices.Sort(records)
	sum := sha256.Sum256(append(text, strings.Join(records, "")...))
	return digest(sum[:])
}
