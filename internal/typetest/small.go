package typetest

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// Name returns the class of one name in no namespace.
func Name(local string) retype.NameClass { return retype.Named(xmlbridge.Name{Local: local}) }

// SmallLeaves returns a[], b[], Int, String and @x[Int]. [SmallValues] tells their combinations apart.
func SmallLeaves(s *retype.Store) []*retype.Term {
	integer := datatype.Builtin("integer")
	return []*retype.Term{
		s.Element(Name("a"), retype.Empty), s.Element(Name("b"), retype.Empty),
		s.Text(integer), s.Text(datatype.String()), s.Attribute(Name("x"), integer),
	}
}

// SmallTerms returns every distinct term of up to size leaves and operators, smallest
// first. The operators are sequence, choice, interleave, ?, *, +, {2,3} and the element a.
func SmallTerms(s *retype.Store, leaves []*retype.Term, size int) []*retype.Term {
	seen := map[*retype.Term]bool{}
	bySize := make([][]*retype.Term, size+1)
	add := func(n int, terms ...*retype.Term) {
		for _, t := range terms {
			if !seen[t] {
				seen[t], bySize[n] = true, append(bySize[n], t)
			}
		}
	}
	add(1, retype.Empty)
	add(1, leaves...)
	for n := 2; n <= size; n++ {
		for _, t := range bySize[n-1] {
			add(n, s.Optional(t), s.Star(t), s.Plus(t), s.Repeat(t, 2, 3), s.Element(Name("a"), t))
		}
		for left := 1; left < n-1; left++ {
			for _, a := range bySize[left] {
				for _, b := range bySize[n-1-left] {
					add(n, s.Seq(a, b), s.Choice(a, b), s.Interleave(a, b))
				}
			}
		}
	}
	return slices.Concat(bySize...)
}

// SmallValues returns every value of up to size nodes that is made of the elements
// a and b, the texts "1", "t" and " ", and the attribute x="1". No two texts are adjacent.
func SmallValues(size int) []Value {
	bySize := make([][]Value, size+1)
	bySize[0] = []Value{{}}
	for n := 1; n <= size; n++ {
		if n == 1 {
			bySize[1] = []Value{{Attrs: []Attr{{xmlbridge.Name{Local: "x"}, "1"}}}}
		}
		for last := 1; last <= n; last++ {
			for _, v := range bySize[n-last] {
				for _, it := range smallItems(bySize[last-1]) {
					if !it.IsText() || len(v.Items) == 0 || !v.Items[len(v.Items)-1].IsText() {
						bySize[n] = append(bySize[n], Value{v.Attrs, append(slices.Clip(v.Items), it)})
					}
				}
			}
		}
	}
	return slices.Concat(bySize...)
}

// smallItems returns the items with one of the contents. As in [SmallTerms], only a has any.
func smallItems(contents []Value) (items []Item) {
	for _, c := range contents {
		items = append(items, Element("a", c))
		if c.Size() == 0 {
			items = append(items, Element("b", c), Item{Text: "1"}, Item{Text: "t"}, Item{Text: " "})
		}
	}
	return items
}
