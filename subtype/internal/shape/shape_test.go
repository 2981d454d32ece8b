package shape_test

import (
	"slices"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// The search takes what this package says of a term as a premise. So each claim is held against the values themselves.

var a, b, x = typetest.Name("a"), typetest.Name("b"), typetest.Name("x")

// eachSmallTerm visits terms over a[], b[] and @x[Int], with the flat values that are made of those.
func eachSmallTerm(visit func(r *shape.Reader, term *retype.Term, values []typetest.Value)) {
	s := retype.NewStore()
	leaves := slices.DeleteFunc(typetest.SmallLeaves(s), (*retype.Term).HasText)
	isFlat := func(v typetest.Value) bool {
		return lists.All(v.Items, func(it typetest.Item) bool { return !it.IsText() && it.Content.Size() == 0 })
	}
	values, r := lists.Filter(typetest.SmallValues(4), isFlat), shape.NewReader(s)
	for _, term := range typetest.SmallTerms(s, leaves, 4) {
		visit(r, term, values)
	}
}

func accepted(term *retype.Term, values []typetest.Value) []typetest.Value {
	return lists.Filter(values, func(v typetest.Value) bool { return typetest.Accepts(term, v) })
}

// places returns where the items with a name stand.
func places(v typetest.Value, names retype.NameClass) (at []int) {
	for i, it := range v.Items {
		if names.Contains(it.Name) {
			at = append(at, i)
		}
	}
	return at
}

func TestWhatIsSaidOfATermHoldsOfItsValues(t *testing.T) {
	eachSmallTerm(func(r *shape.Reader, term *retype.Term, values []typetest.Value) {
		least, most := shape.Count(term, a)
		if m, n := shape.NewCensus(term).Count(a); m != least || n != most {
			t.Fatalf("%v has from %d to %d a, but its census says from %d to %d", term, least, most, m, n)
		}
		later := shape.Precedence(term, []retype.NameClass{a, b})
		for _, v := range accepted(term, values) {
			as, bs := places(v, a), places(v, b)
			for claim, holds := range map[string]bool{
				"Count":      least <= len(as) && len(as) <= most,
				"Alphabet":   len(bs) == 0 || r.Alphabet(term).Overlaps(b),
				"Required":   len(v.Attrs) > 0 || !r.Required(term).Overlaps(x),
				"OneItem":    len(v.Items) == 1 || !shape.OneItem(term),
				"Precedence": len(as) == 0 || len(bs) == 0 || as[0] > bs[len(bs)-1] || later[0].Bit(1) == 1,
			} {
				if !holds {
					t.Fatalf("%s is wrong for %v, which takes %s", claim, term, typetest.Element("r", v).XML())
				}
			}
		}
	})
}

func TestEditsKeepJustTheValuesThatTheyShould(t *testing.T) {
	typetest.Long(t)
	eachSmallTerm(func(r *shape.Reader, term *retype.Term, values []typetest.Value) {
		for name, edit := range map[string]struct {
			result *retype.Term
			keeps  func(typetest.Value) bool
		}{
			"Factors":           {r.Store.Seq(r.Factors(term)...), func(typetest.Value) bool { return true }},
			"Cases":             {r.Store.Choice(shape.Cases(term)...), func(typetest.Value) bool { return true }},
			"Within":            {r.Within(term, a), func(v typetest.Value) bool { return len(places(v, b)) == 0 }},
			"WithAttribute":     {r.WithAttribute(term, x), func(v typetest.Value) bool { return len(v.Attrs) > 0 }},
			"WithoutAttributes": {r.WithoutAttributes(term, x), func(v typetest.Value) bool { return len(v.Attrs) == 0 }},
		} {
			for _, v := range values {
				if typetest.Accepts(edit.result, v) != (typetest.Accepts(term, v) && edit.keeps(v)) {
					t.Fatalf("%s makes %v of %v, which is wrong for %s", name, edit.result, term, typetest.Element("r", v).XML())
				}
			}
		}
	})
}

func TestOnlyManyStatesMakeATermHeavy(t *testing.T) {
	s := retype.NewStore()
	r, leaves := shape.NewReader(s), typetest.SmallLeaves(s)
	first, second, attribute := leaves[0], leaves[1], leaves[4]
	for term, want := range map[*retype.Term]bool{
		s.Repeat(first, 0, shape.SmallCount):                  false,
		s.Repeat(first, 0, shape.SmallCount+1):                true,
		s.Repeat(first, shape.SmallCount+1, retype.Unbounded): true,
		s.Star(first):                      false,
		s.Interleave(first, second):        true,
		s.Interleave(first, attribute):     false,
		s.Repeat(s.AnyAttributes(), 2, 99): false,
	} {
		if r.Heavy(term) != want {
			t.Errorf("%v: got %v", term, !want)
		}
	}
}
