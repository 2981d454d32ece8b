package example_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/hedge"
)

func written(v *hedge.Value) string {
	return strings.TrimSpace(string(document.Build(v).Bytes(document.Layout{})))
}

func TestWithCount(t *testing.T) {
	casetest.Run(t, "testdata/counts.txtar", func(t *testing.T, s, _ *retype.Schema) string {
		f := casetest.Finder(t, s)
		return casetest.Spelled(f, f.WithCount(s.Start, typetest.Name("a"), 2, 4))
	})
}

func TestWays(t *testing.T) {
	casetest.Run(t, "testdata/ways.txtar", func(t *testing.T, s, _ *retype.Schema) string {
		f := casetest.Finder(t, s)
		roots := f.Outermost(example.Roots(s.Store, s))
		all, declared := lists.Map(slices.Collect(f.Ways(roots)), path), lists.Map(slices.Collect(f.DeclaredWays(roots)), path)
		if len(all) > len(declared) {
			declared = append(declared, fmt.Sprintf("and %d through a wildcard", len(all)-len(declared)))
		}
		return strings.Join(declared, "\n")
	})
}

func path(way example.Way) string {
	return strings.Join(lists.Map(way, func(s example.Step) string {
		if s.IsTyped() {
			return s.Leaf.Names().String() + "=" + s.Content.TypeName.Local
		}
		return s.Leaf.Names().String()
	}), "/")
}

func TestAWishMayBeToDoWithout(t *testing.T) {
	casetest.Run(t, "testdata/without.txtar", func(t *testing.T, s, _ *retype.Schema) string {
		f, root := casetest.Finder(t, s), example.Declared(s.Start)
		return fmt.Sprintf("no @a: %s\nno a:  %s",
			written(f.Grant(&example.Wish{Step: root, WithoutAttributes: typetest.Name("a")})),
			written(f.Grant(&example.Wish{Step: root, WithoutChildren: typetest.Name("a")})))
	})
}

func generator(t *testing.T, s *retype.Schema) *example.Generator {
	return &example.Generator{Finder: casetest.Finder(t, s), Rand: rand.New(rand.NewPCG(1, 1))}
}

// outcomes returns all that a random choice gives in many tries.
func outcomes(draw func() *hedge.Value) string {
	var seen []string
	for range 300 {
		seen = append(seen, written(draw()))
	}
	slices.Sort(seen)
	return strings.Join(slices.Compact(seen), "\n")
}

func TestRandomValuesKeepToTheirBudget(t *testing.T) {
	casetest.Run(t, "testdata/budgets.txtar", func(t *testing.T, s, _ *retype.Schema) (text string) {
		g := generator(t, s)
		for budget := range 2 {
			text += fmt.Sprintf("with %d:\n%s\n", budget, outcomes(func() *hedge.Value {
				g.Budget = budget
				return g.Value(s.Start, nil)
			}))
		}
		return text
	})
}

func TestAVariationKeepsWhatAWitnessIsAbout(t *testing.T) {
	store := retype.NewStore()
	free := store.Optional(store.Attribute(typetest.Name("k"), datatype.String()))
	s := &retype.Schema{Store: store, Start: store.Element(typetest.Name("r"), free)}
	g, one := generator(t, s), datatype.Example{Text: "1"}
	marked := hedge.Element(typetest.Name("m"), store.Element(typetest.Name("m"), retype.Empty).Element(), hedge.Empty)
	marked.Marked = true
	pinned := hedge.Pin(hedge.Attribute(typetest.Name("p"), one, datatype.String()))
	e := hedge.Element(typetest.Name("r"), s.Start.Element(), hedge.Join(pinned, marked))
	all := strings.Split(outcomes(func() *hedge.Value { return g.Vary(e, nil) }), "\n")
	for _, varied := range all {
		if !strings.Contains(varied, `p="1"`) || !strings.Contains(varied, "<m/>") {
			t.Errorf("%s has lost its point", varied)
		}
	}
	if len(all) < 3 {
		t.Errorf("hardly anything varies: %s", all)
	}
}

func TestAnElementBesideAWildcardIsDeclared(t *testing.T) {
	casetest.Run(t, "testdata/declared.txtar", func(t *testing.T, s, _ *retype.Schema) (text string) {
		f := casetest.Finder(t, s)
		content := f.Elements(s.Start)[0].Element().Content().Type
		for _, e := range f.Elements(content) {
			text += fmt.Sprintln(e.Names(), f.IsDeclared(content, e))
		}
		return text
	})
}
