package breaks

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// HasNamesakes reports whether a schema may define a name several times, with nothing but the place to tell which.
func HasNamesakes(s *retype.Schema) bool {
	return s.Language == retype.RelaxNG || s.Language == retype.XRE
}

// A definition is an element pattern as it was written. It may have been lowered to several terms.
type definition struct {
	name    string
	place   diag.Place
	parents []string // the empty name stands for the document
}

// firstParent returns the first of the parents in the alphabet. A wildcard says nothing, so it comes last.
func (d *definition) firstParent() string {
	if named := lists.Filter(d.parents, func(name string) bool { return name != "_" }); len(named) > 0 {
		return slices.Min(named)
	}
	return "_"
}

// A qualifier is what stands before and after the name of a definition, to tell it from others of that name.
type qualifier struct{ parent, number string }

// qualifiers are those of a schema, by the places of the definitions.
type qualifiers map[diag.Place]qualifier

// namesakes returns a qualifier for each definition that shares its name with another.
//
// That is its first parent, as in sec/title, or /title for a root. If that is not enough, the later ones
// get a number, as in list/item=2. It depends on the one schema alone, so no edit of the other changes it.
func namesakes(s *retype.Schema) qualifiers {
	if !HasNamesakes(s) {
		return nil
	}
	all := qualifiers{}
	for _, alike := range lists.Groups(definitions(s), func(d *definition) string { return d.name }) {
		if len(alike) == 1 {
			continue
		}
		taken := map[string]int{}
		for _, d := range alike {
			q := qualifier{parent: d.firstParent() + "/"}
			taken[q.parent]++
			if n := taken[q.parent]; n > 1 {
				q.number = fmt.Sprint("=", n)
			}
			all[d.place] = q
		}
	}
	return all
}

// definitions returns those that documents of s can use, in the order in which they are written.
func definitions(s *retype.Schema) (all []*definition) {
	byPlace := map[diag.Place]*definition{}
	addChildren := func(parent string, content *retype.Term) {
		for _, e := range content.Leaves() {
			if e.Op() != retype.OpElement || e.Element().Place.Source == nil {
				continue
			}
			at := e.Element().Place
			if byPlace[at] == nil {
				byPlace[at] = &definition{name: localName(e.Names()), place: at}
				all = append(all, byPlace[at])
			}
			byPlace[at].parents = append(byPlace[at].parents, parent)
		}
	}
	addChildren("", s.Start)
	for _, e := range s.Start.Reachable(false) {
		addChildren(localName(e.Names()), e.Element().Content().Type)
	}
	slices.SortFunc(all, func(a, b *definition) int {
		return cmp.Or(cmp.Compare(a.place.Source.Name, b.place.Source.Name), a.place.Offset-b.place.Offset)
	})
	return all
}
