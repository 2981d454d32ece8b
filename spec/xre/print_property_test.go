package xre_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xre"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/xmlbridge"
)

// Printed and read back, a random term accepts the same values, by the naive reference.
func TestPrintReadsBack(t *testing.T) {
	const seeds = 1000
	refused := 0
	for seed := range uint64(seeds) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		for _, r := range "klmnopqrstuvw" {
			g.AttributeNames = append(g.AttributeNames, typetest.Name(string(r)))
		}
		term := g.Term(g.Elements(3, 5), 1+g.Rand.IntN(10))
		text := printed(t, term, withRandomNames(g, term))
		back, _, err := xre.Load("printed", []byte(text), xre.Options{})
		if err != nil {
			// No schema can name an attribute twice on an element, or require one outside any.
			if slices.ContainsFunc(diag.From(err), func(d *diag.Diagnostic) bool { return !strings.HasSuffix(string(d.Code), "-attribute") }) {
				t.Fatalf("seed %d: %v\n%s", seed, err, text)
			}
			refused++
			continue
		}
		sameValues(t, g, term, back.Start, text)
	}
	if refused > seeds/4 {
		t.Errorf("only %d of %d terms were compared", seeds-refused, seeds)
	}
}

// The intersection of two types that can be written can be written too.
func TestIntersectionsReadBack(t *testing.T) {
	for seed := range uint64(250) {
		store := retype.NewStore()
		g := typetest.NewGenerator(store, seed)
		g.MaxCount = 2
		elements := g.Elements(2, 3)
		one := func() *retype.Term { return store.Element(typetest.Name("r"), g.Term(elements, 1+g.Rand.IntN(4))) }
		a, b := one(), one()
		_, _, errA := xre.Load("a", []byte(printed(t, a)), xre.Options{})
		_, _, errB := xre.Load("b", []byte(printed(t, b)), xre.Options{})
		c := subtype.New(t.Context(), store, subtype.Options{MaxGoals: 300})
		both, err := c.Intersect(a, b)
		if errA != nil || errB != nil || err != nil {
			continue
		}
		text := printed(t, both)
		back, _, err := xre.Load("printed", []byte(text), xre.Options{})
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		sameValues(t, g, both, back.Start, text)
	}
}

func sameValues(t *testing.T, g *typetest.Generator, term, back *retype.Term, text string) {
	t.Helper()
	for i := range 12 {
		if v := g.Value([]*retype.Term{term, back}[i%2], 7); typetest.Accepts(term, v) != typetest.Accepts(back, v) {
			t.Fatalf("%s\nis printed as\n%swhich differs on %v", typetest.Format(term), text, v)
		}
	}
}

// withRandomNames returns a schema that names some parts of a term, and some choices within its choices.
func withRandomNames(g *typetest.Generator, term *retype.Term) *retype.Schema {
	schema := &retype.Schema{Store: g.Store}
	name := func(t *retype.Term) {
		local := strings.Repeat("some-name.", g.Rand.IntN(3)) + "int"
		schema.Types = append(schema.Types, &retype.Definition{Name: xmlbridge.Name{Local: local}, Term: func() *retype.Term { return t }})
	}
	seen := map[*retype.Term]bool{}
	var walk func(*retype.Term)
	walk = func(t *retype.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		for g.Rand.IntN(5) == 0 {
			name(t)
		}
		if parts := t.Parts(); len(parts) > 2 && g.Rand.IntN(2) == 0 {
			name(g.Store.With(t, parts[1:]...))
		}
		if t.Op() == retype.OpElement {
			walk(t.Element().Content().Type)
		}
		for _, p := range t.Parts() {
			walk(p)
		}
	}
	walk(term)
	return schema
}
