package engine

import (
	"maps"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// A Compatibility is a question about two versions of a schema.
type Compatibility struct {
	Backward, Forward bool
	NoXSI             bool
	Namespaces        map[string]string // from old to new
}

// Breaks lists the breaking changes between two schemas of one store. Those that need xsi:type come last.
func (q Compatibility) Breaks(c *subtype.Checker, older, newer *retype.Schema) (all subtype.Report) {
	if q.NoXSI {
		older, newer = WithoutXSI(older), WithoutXSI(newer)
	}
	var xsi []subtype.Break
	add := func(r subtype.Report) {
		all.Undecided = append(all.Undecided, r.Undecided...)
		for _, b := range r.Breaks {
			if b.XSI {
				xsi = append(xsi, b)
			} else {
				all.Breaks = append(all.Breaks, b)
			}
		}
	}
	// The side that rejects changes its namespaces, so that each witness is a real document of the other.
	if q.Backward {
		add(c.Breaks(older, q.swapped(newer, false), subtype.Backward))
	}
	if q.Forward {
		add(c.Breaks(q.swapped(older, true), newer, subtype.Forward))
	}
	all.Breaks = append(all.Breaks, xsi...)
	return all
}

// swapped renames the namespaces of the old version to the new ones, or the reverse.
// Each step is a swap, so it follows where earlier steps have put a namespace, as in a=b with b=c.
func (q Compatibility) swapped(s *retype.Schema, toNew bool) *retype.Schema {
	var swaps [][2]string
	for _, from := range slices.Sorted(maps.Keys(q.Namespaces)) {
		to := q.Namespaces[from]
		if !toNew {
			from, to = to, from
		}
		for _, done := range swaps {
			if i := slices.Index(done[:], from); i >= 0 {
				from = done[1-i]
			}
		}
		swaps = append(swaps, [2]string{from, to})
		s = WithStart(s, s.Store.SwapNamespaces(s.Start, from, to))
	}
	return s
}
