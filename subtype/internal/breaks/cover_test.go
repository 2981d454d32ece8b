package breaks

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/search"
)

// The findings must describe every document that only the left schema accepts. Both sides of that are
// judged here without derivatives: membership by brute force, and a finding by the sentence that a report has for it.
func TestFindingsCoverEveryRejectedDocument(t *testing.T) {
	seeds, rejected := uint64(500), 0
	if testing.Short() {
		seeds = 100
	}
	for seed := range seeds {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		left, right := versions(g)
		pool := search.NewPool(t.Context(), g.Store, search.Options{MaxGoals: 5000})
		w := walk(example.NewFinder(pool), &retype.Schema{Start: left}, &retype.Schema{Start: right})
		for range 150 {
			v := g.Value(left, 9)
			if len(v.Items) != 1 || !typetest.Accepts(left, v) || typetest.Accepts(right, v) {
				continue
			}
			rejected++
			if !slices.ContainsFunc(w.findings, func(f *finding) bool { return w.describesSome(f, v) }) {
				t.Fatalf("seed %d: no finding describes %v\nleft:\n%s\nright:\n%s", seed, v, listing(left), listing(right))
			}
		}
	}
	if rejected < int(seeds)*5 {
		t.Errorf("only %d documents were rejected", rejected)
	}
}

func listing(t *retype.Term) (text string) {
	for _, e := range t.Reachable(false) {
		text += "  " + e.String() + " = " + e.Element().Content().Type.String() + "\n"
	}
	return text
}

// versions returns a root with random contents, and a copy in which a few parts are different.
func versions(g *typetest.Generator) (left, right *retype.Term) {
	elements := g.Elements(4, 4)
	left = g.Store.Element(typetest.Name("r"), g.Term(elements, 3+g.Rand.IntN(5)))
	var copied func(*retype.Term) *retype.Term
	copied = g.Store.Substitution(func(leaf *retype.Term) *retype.Term {
		if leaf.Op() != retype.OpElement {
			return leaf
		}
		return g.Store.Define(&retype.Element{Names: leaf.Names()}, func() *retype.Content {
			c := *leaf.Element().Content()
			for edits := 2; edits > 0 && (leaf == left || g.Rand.IntN(4) == 0); edits-- {
				c.Type = edited(g, elements, c.Type)
			}
			c.Type = copied(c.Type)
			return &c
		})
	})
	right = copied(left)
	right.Reachable(false) // draws the random numbers now, in a fixed order
	return left, right
}

func edited(g *typetest.Generator, elements []*retype.Term, t *retype.Term) *retype.Term {
	parts := slices.Clone(t.Parts())
	if len(parts) == 0 {
		return g.Term(elements, g.Rand.IntN(2))
	}
	i := g.Rand.IntN(len(parts))
	switch g.Rand.IntN(8) {
	case 0:
		return parts[i]
	case 1:
		slices.Reverse(parts)
		return g.Store.Seq(parts...)
	case 2:
		return g.Store.Choice(parts...)
	case 3:
		return g.Store.Repeat(parts[i], g.Rand.IntN(2), 1+g.Rand.IntN(2))
	}
	parts[i] = edited(g, elements, parts[i])
	return g.Store.With(t, parts...)
}

// describesSome reports whether a finding describes the top level of a document, or any element in it.
func (w *walker) describesSome(f *finding, v typetest.Value) bool {
	if f.site.Leaf == nil {
		return w.describes(f, v)
	}
	return slices.ContainsFunc(v.Items, func(it typetest.Item) bool {
		if it.Name.Local == "" {
			return false
		}
		isThere := f.site.Leaf.Names().Contains(it.Name) && typetest.AcceptsContent(f.site.Content, it.Content)
		return isThere && (f.open || w.describes(f, it.Content)) || w.describesSome(f, it.Content)
	})
}

func (w *walker) describes(f *finding, v typetest.Value) bool {
	count := func(names retype.NameClass, items []typetest.Item) (n int) {
		for _, it := range items {
			if it.Name.Local != "" && names.Contains(it.Name) {
				n++
			}
		}
		return n
	}
	named := slices.DeleteFunc(slices.Clone(v.Attrs), func(a typetest.Attr) bool { return !f.names.Contains(a.Name) })
	text := ""
	for _, it := range v.Items {
		text += it.Text
	}
	switch f.kind {
	case attributeRemoved:
		return len(named) > 0
	case attributeRequired:
		return len(named) == 0
	case attributeNarrowed:
		return slices.ContainsFunc(named, func(a typetest.Attr) bool { return !f.nowText.Accepts([]byte(a.Text), nil) })
	case elementRemoved:
		return count(f.names, v.Items) > 0
	case elementRequired:
		return count(f.names, v.Items) == 0
	case minimumRaised:
		return count(f.names, v.Items) < f.now
	case maximumLowered:
		return count(w.countedNames(f), v.Items) > f.now
	case textRemoved:
		return text != ""
	case blankRemoved:
		return text != "" && strings.TrimSpace(text) == ""
	case textNarrowed, attributesChanged:
		return !typetest.AcceptsContent(&retype.Content{Type: f.fine.Term, Exact: !f.fine.Skips}, v)
	case orderChanged, nowExclusive:
		return slices.ContainsFunc(f.pairs, func(p pair) bool {
			at := slices.IndexFunc(v.Items, func(it typetest.Item) bool { return count(p.earlier, []typetest.Item{it}) > 0 })
			return at >= 0 && count(p.later, v.Items[at+1:]) > 0
		})
	case contentChanged:
		return !slices.ContainsFunc(f.site.rights, func(c *retype.Content) bool {
			if f.model != nil {
				c = &retype.Content{Type: w.labels(c.Type), Exact: c.Exact} // a model speaks of names alone
			}
			return typetest.AcceptsContent(c, v)
		})
	}
	return f.kind == typeRequired
}
