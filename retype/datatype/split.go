package datatype

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
)

// An Example is a text with the context that it needs.
type Example struct {
	Text string
	// Prefixes holds the bindings that a QName in Text needs. An entry for ""
	// is the default namespace that it needs, which may be none. No other
	// prefix in Text may be declared.
	Prefixes map[string]string
}

func (t *Type) holds(e Example) bool { return t.Accepts([]byte(e.Text), Prefixes(e.Prefixes)) }

// A Region is the texts of one type that are in some other types and not in the rest.
type Region struct {
	In      []bool  // for each of the others
	Example Example // one of its texts, unless Unknown is set
	Unknown string  // why it could be shown neither to have a text nor to be empty
}

// Split divides the texts of base by which of others accept them. It leaves
// out only regions that it has proved empty, and it has checked each example.
//
// There is one exception. If a search over more than ten types is cut short,
// the regions not found are too many to list, and those in none and in all of
// the types stand for them, as Unknown.
//
// Entities and IDs are compared as the names they are.
func Split(base *Type, others []*Type) []Region {
	regions, _ := split(base, others)
	return regions
}

// Subset reports whether every text of a has been proved to be a text of b.
func Subset(a, b *Type) bool {
	return narrows(a, b) || lists.All(Split(a, []*Type{b}), func(r Region) bool { return r.In[0] })
}

// split also reports whether the list of regions is complete.
func split(base *Type, others []*Type) (regions []Region, complete bool) {
	const always, nowhere = -1, -2
	var open []*Type // the others that the structure does not settle
	column := map[string]int{}
	columns := lists.Map(others, func(t *Type) int {
		if _, seen := column[t.Key()]; !seen {
			switch {
			case t.isNever():
				column[t.Key()] = nowhere
			case narrows(base, t):
				column[t.Key()] = always
			default:
				column[t.Key()], open = len(open), append(open, t)
			}
		}
		return column[t.Key()]
	})
	if len(open) == 0 {
		regions, complete = slices.Clone(base.whole()), true
	} else {
		regions, complete = newSearch(base, open).run()
	}
	for i, r := range regions {
		regions[i].In = lists.Map(columns, func(c int) bool { return c == always || c >= 0 && r.In[c] })
	}
	return regions, complete
}

// whole returns the one region of all the texts of t, or none if t is empty.
func (t *Type) whole() []Region {
	return t.plainest.Get(func() []Region {
		regions, _ := newSearch(t, nil).run()
		return regions
	})
}
