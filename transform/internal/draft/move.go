package draft

import (
	"fmt"
	"maps"
	"slices"

	"github.com/xre/xre/retype"
)

// A move takes the names in one namespace to another.
type move struct{ from, to string }

func (m move) String() string { return fmt.Sprintf("the namespace %q is now %q", m.from, m.to) }

// movesBetween returns the given moves, and one for each other namespace that the new version lacks,
// if one of its own has over half of the same names, and more than any other.
func movesBetween(older, newer *retype.Schema, given map[string]string) []move {
	moves, was, now := map[string]string{}, namesOf(older), namesOf(newer)
	maps.Copy(moves, given)
	for from, names := range was {
		if _, isGiven := moves[from]; isGiven || now[from] != nil {
			continue
		}
		most := len(names) / 2
		for _, to := range slices.Sorted(maps.Keys(now)) {
			switch shared := countShared(names, now[to]); {
			case was[to] != nil && shared < fewToMerge:
			case shared > most:
				moves[from], most = to, shared
			case shared == most:
				delete(moves, from)
			}
		}
	}
	return ordered(moves)
}

// fewToMerge is how many names show that a namespace has joined one that both versions have.
const fewToMerge = 3

// namesOf returns the local names of a schema's elements, by namespace.
func namesOf(s *retype.Schema) map[string]map[string]bool {
	names := map[string]map[string]bool{}
	for _, e := range s.Start.Reachable(false) {
		if name, single := e.Names().Single(); single {
			if names[name.Space] == nil {
				names[name.Space] = map[string]bool{}
			}
			names[name.Space][name.Local] = true
		}
	}
	return names
}

func countShared(a, b map[string]bool) (n int) {
	for name := range a {
		if b[name] {
			n++
		}
	}
	return n
}

// ordered returns moves that can be made one after the other: a namespace is left before it is moved to.
// In a cycle, one goes by way of a name that nothing has.
func ordered(pending map[string]string) (moves []move) {
	maps.DeleteFunc(pending, func(from, to string) bool { return from == to })
	for len(pending) > 0 {
		sources := slices.Sorted(maps.Keys(pending))
		isFree := func(from string) bool { return !slices.Contains(sources, pending[from]) }
		from := sources[max(slices.IndexFunc(sources, isFree), 0)]
		to := pending[from]
		if !isFree(from) {
			aside := from + "#aside"
			pending[aside], to = to, aside
		}
		delete(pending, from)
		moves = append(moves, move{from, to})
	}
	return moves
}
