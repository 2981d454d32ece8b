package engine

import (
	"maps"
	"slices"
	"strconv"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/retype"
)

// namespaceMoves takes each namespace of an old document to the one it has in the new version.
// Several may go to one, and a namespace that is no key stays.
type namespaceMoves map[string]string

// used returns the moves for the namespaces that the old schema has, and a warning for each other.
func used(given map[string]string, older *retype.Schema) (_ namespaceMoves, warnings diag.List) {
	if len(given) == 0 {
		return nil, nil
	}
	known := namespacesOf(older)
	declared := slices.DeleteFunc(slices.Sorted(maps.Keys(known)), func(space string) bool { return !known[space] })
	given = maps.Clone(given)
	for _, from := range slices.Sorted(maps.Keys(given)) {
		if known[from] || isMentioned(from, older) {
			continue
		}
		delete(given, from)
		d := diag.New(diag.Holds, "unused-mapping", wholeFile(older.File),
			"the old version has no namespace %q to map", from)
		if meant, found := spelling.Closest(from, slices.Values(declared)); found {
			d = d.WithHint("did you mean %q?", meant)
		} else {
			d = d.WithHint("it has %s", phrase.And(phrase.Some(lists.Map(declared, strconv.Quote))...))
		}
		warnings = append(warnings, d)
	}
	return completed(given, known), warnings
}

// isMentioned reports whether a schema has a prefix for a namespace, lacks a file of it, or names it in a wildcard.
func isMentioned(space string, s *retype.Schema) bool {
	if s.Missing[space] != nil || slices.Contains(slices.Collect(maps.Values(s.Prefixes)), space) {
		return true
	}
	return slices.ContainsFunc(s.Start.Reachable(true), func(e *retype.Term) bool {
		return slices.ContainsFunc(append(e.Element().Content().Type.Leaves(), e), func(leaf *retype.Term) bool {
			_, spaces, _ := leaf.Names().Form()
			return slices.Contains(spaces, space)
		})
	})
}

// completed adds what the user's moves leave open: where a name goes that is in a new namespace already.
//
// If the old schema knows that namespace, others merge into it and the name stays. Otherwise only a wildcard
// let it in, as a stranger. It stays one by going to a namespace that the moves have left empty.
// So a=b is a swap, and "any other namespace" means the same before and after.
func completed(given map[string]string, known map[string]bool) namespaceMoves {
	moves := namespaceMoves(maps.Clone(given))
	emptied := moves.emptied()
	for _, to := range slices.Sorted(maps.Values(given)) {
		_, moved := moves[to]
		if !moved && !known[to] && len(emptied) > 0 {
			moves[to], emptied = emptied[0], emptied[1:]
		}
	}
	return moves
}

func (m namespaceMoves) of(space string) string {
	if to, moved := m[space]; moved {
		return to
	}
	return space
}

// emptied returns the namespaces that are left, and not moved to.
func (m namespaceMoves) emptied() []string {
	arrivals := slices.Collect(maps.Values(m))
	isReached := func(from string) bool { return slices.Contains(arrivals, from) }
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m)), isReached)
}

// namespacesOf returns the namespaces in which a schema declares elements or qualified attributes.
func namespacesOf(s *retype.Schema) map[string]bool {
	known := map[string]bool{}
	for _, e := range s.Start.Reachable(false) {
		for _, leaf := range append(e.Element().Content().Type.Leaves(), e) {
			_, _, names := leaf.Names().Form()
			for _, name := range names {
				known[name.Space] = known[name.Space] || name.Space != "" || leaf.Op() == retype.OpElement
			}
		}
	}
	return known
}

// undone returns the documents that the moves turn into documents of the new schema.
func (m namespaceMoves) undone(newer, older *retype.Schema) *retype.Schema {
	sources := map[string][]string{}
	for from, to := range m {
		sources[from] = []string{to}
	}
	return rearranged(newer, sources, func(prefix, space string) string {
		if was := older.Prefixes[prefix]; m.of(was) == space {
			return was
		}
		return space
	})
}

// done returns what the moves make of the documents of the old schema.
// A namespace that they leave empty is then a stranger like any other.
func (m namespaceMoves) done(older *retype.Schema) *retype.Schema {
	const stranger = "\x00" // no schema can name it
	sources := map[string][]string{}
	for _, from := range m.emptied() {
		sources[from] = []string{stranger}
	}
	for _, from := range slices.Sorted(maps.Keys(m)) {
		to := m[from]
		if _, moved := m[to]; !moved && sources[to] == nil {
			sources[to] = []string{to}
		}
		sources[to] = append(sources[to], from)
	}
	return rearranged(older, sources, func(_, space string) string { return m.of(space) })
}

func rearranged(s *retype.Schema, sources map[string][]string, bind func(prefix, space string) string) *retype.Schema {
	if len(sources) == 0 {
		return s
	}
	moved := WithStart(s, s.Store.Renamespace(s.Start, sources))
	moved.Missing = maps.Clone(s.Missing)
	for space, origins := range sources {
		delete(moved.Missing, space)
		for _, origin := range origins {
			if cause := s.Missing[origin]; cause != nil {
				moved.Missing[space] = cause
			}
		}
	}
	moved.Prefixes = map[string]string{}
	for prefix, space := range s.Prefixes {
		moved.Prefixes[prefix] = bind(prefix, space)
	}
	return moved
}
