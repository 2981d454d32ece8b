package printer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
)

// choice returns a choice, with "T | ()" as "T?", with counts of the same thing
// joined, and with common prefixes and suffixes factored.
func (g *graph) choice(parts ...*expr) *expr {
	var alternatives []*expr
	optional, seen := false, map[*expr]bool{}
	for _, p := range flatten(opChoice, parts, g.never) {
		if part, least, most := p.counted(); least == 0 && most == 1 {
			p, optional = part, true
		}
		for _, a := range flatten(opChoice, []*expr{p}, nil) {
			optional = optional || a == g.empty
			if a != g.empty && !seen[a] {
				seen[a], alternatives = true, append(alternatives, a)
			}
		}
	}
	e := g.either(alternatives)
	if optional {
		return g.optional(e)
	}
	return e
}

// either returns the choice of distinct alternatives, none of them a choice or optional.
func (g *graph) either(alternatives []*expr) *expr {
	switch len(alternatives) {
	case 0:
		return g.never
	case 1:
		return alternatives[0]
	}
	for _, simplify := range []func([]*expr) []*expr{g.joinCounts, g.factorPrefixes, g.factorSuffixes} {
		if fewer := simplify(alternatives); len(fewer) < len(alternatives) {
			return g.choice(fewer...)
		}
	}
	all, some := oneItem|isText, traits(0)
	for _, a := range alternatives {
		all, some = all&a.traits, some|a.traits
	}
	if i := slices.IndexFunc(alternatives, func(a *expr) bool { return a.is(anyText) }); i > 0 {
		text := alternatives[i]
		alternatives = slices.Insert(slices.Delete(alternatives, i, i+1), 0, text)
	}
	return g.intern(expr{op: opChoice, parts: alternatives, traits: all | some&(nullable|hasAttributes|hasChildren)})
}

// grouped replaces the alternatives that have the same key by what merge makes of them.
func grouped(alternatives []*expr, key func(*expr) *expr, merge func(key *expr, group []*expr) []*expr) []*expr {
	var result []*expr
	groups := lists.GroupBy(alternatives, key)
	for _, a := range alternatives {
		if group := groups[key(a)]; len(group) == 1 {
			result = append(result, a)
		} else if group[0] == a {
			result = append(result, merge(key(a), group)...)
		}
	}
	return result
}

// joinCounts writes "T | T{2,3}" as "T{1,3}".
func (g *graph) joinCounts(alternatives []*expr) []*expr {
	part := func(e *expr) *expr { p, _, _ := e.counted(); return p }
	return grouped(alternatives, part, func(part *expr, group []*expr) (joined []*expr) {
		if part.is(hasAttributes) {
			return group
		}
		slices.SortFunc(group, func(a, b *expr) int {
			_, x, _ := a.counted()
			_, y, _ := b.counted()
			return x - y
		})
		_, least, most := group[0].counted()
		for _, e := range group[1:] {
			_, from, to := e.counted()
			if from-1 > most {
				joined, least = append(joined, g.repeat(part, least, most)), from
			}
			most = max(most, to)
		}
		return append(joined, g.repeat(part, least, most))
	})
}

func (g *graph) factorPrefixes(alternatives []*expr) []*expr {
	first := func(e *expr) *expr { return e.items()[0] }
	return grouped(alternatives, first, func(_ *expr, group []*expr) []*expr {
		n := common(group, func(items []*expr, i int) *expr { return items[i] })
		rests := lists.Map(group, func(e *expr) *expr { return g.seq(e.items()[n:]...) })
		return []*expr{g.seq(g.seq(group[0].items()[:n]...), g.choice(rests...))}
	})
}

func (g *graph) factorSuffixes(alternatives []*expr) []*expr {
	last := func(e *expr) *expr { return e.items()[len(e.items())-1] }
	return grouped(alternatives, last, func(_ *expr, group []*expr) []*expr {
		n := common(group, func(items []*expr, i int) *expr { return items[len(items)-1-i] })
		rests := lists.Map(group, func(e *expr) *expr { return g.seq(e.items()[:len(e.items())-n]...) })
		items := group[0].items()
		return []*expr{g.seq(g.choice(rests...), g.seq(items[len(items)-n:]...))}
	})
}

// common returns how many items, counted by nth, all the sequences share.
func common(sequences []*expr, nth func(items []*expr, i int) *expr) int {
	first := sequences[0].items()
	for n := range first {
		for _, e := range sequences[1:] {
			if n == len(e.items()) || nth(e.items(), n) != nth(first, n) {
				return n
			}
		}
	}
	return len(first)
}
