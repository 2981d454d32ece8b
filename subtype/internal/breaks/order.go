package breaks

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// A pair is two children of which the left lets one come before the other, and the right does not.
type pair struct {
	earlier, later retype.NameClass
	// kind is nowExclusive if the right refuses the other order too, and otherwise orderChanged.
	kind *kind
	// repeated is the finding for a group that had both, and may no longer repeat; or nil.
	repeated *finding
}

// maxOrdered bounds the names whose order is compared pair by pair.
const maxOrdered = 2000

// orderChanges finds the children that may no longer come in some order, or together.
//
// One edit, as from a choice to a sequence, makes many pairs. So pairs that are linked
// by the children they share are one finding, and pairs that are not are different edits.
func (x *exam) orderChanges() {
	left, right := x.childrenOnly(x.left.Term), x.childrenOnly(x.right.Term)
	lefts, rights := x.Index(left), x.Index(right)
	shared := x.Shape.Alphabet(left).Intersect(x.Shape.Alphabet(right))
	letters := shape.Regions(shared, slices.Concat(lefts.Classes(), rights.Classes()))
	if _, unordered := shape.Bag(right); unordered || len(letters) > maxOrdered {
		return
	}
	pairs := x.lostPairs(left, right, letters)
	firstOfKind := map[*kind]*finding{}
	for _, linked := range linkedPairs(pairs) {
		p := linked[0]
		noLater := x.Store.Seq(x.AnyItem(p.earlier), x.AnyItems(allBut(p.later)))
		fine := x.WithChildren(x.Store.Seq(x.AnyItems(allBut(p.earlier)), x.Store.Optional(noLater)))
		f := x.add(finding{kind: p.kind, names: p.earlier, other: p.later, pairs: linked}, fine)
		f.left, f.right = first(lefts.Overlapping(p.earlier)), first(rights.Overlapping(p.earlier))
		f.details = pairDetails(linked)
		f.twin = firstOfKind[p.kind]
		f.late = f.twin != nil || p.repeated != nil
		if !f.late {
			firstOfKind[p.kind] = f
		}
	}
	for _, p := range pairs {
		x.letters = x.letters.Union(p.earlier).Union(p.later)
	}
}

func (x *exam) lostPairs(left, right *retype.Term, letters []retype.NameClass) (pairs []pair) {
	was, now := shape.Precedence(left, letters), shape.Precedence(right, letters)
	for i, a := range letters {
		for j, b := range letters {
			switch {
			case i == j || was[i].Bit(j) == 0 || now[i].Bit(j) == 1:
			case now[j].Bit(i) == 1:
				pairs = append(pairs, pair{a, b, orderChanged, nil})
			default:
				pairs = append(pairs, pair{a, b, nowExclusive, x.repeatedTogether(a, b)})
			}
		}
	}
	return pairs
}

// repeatedTogether returns the finding that a group with both children may no longer repeat, or nil.
func (x *exam) repeatedTogether(a, b retype.NameClass) *finding {
	for _, f := range x.unrepeated {
		if names := x.Shape.Alphabet(f.group); names.Overlaps(a) && names.Overlaps(b) {
			return f
		}
	}
	return nil
}

// linkedPairs returns the connected components of the pairs of each sort, in the order of their first pairs.
// It leaves out those that the count of a group describes already.
func linkedPairs(pairs []pair) [][]pair {
	pairs = slices.DeleteFunc(slices.Clone(pairs), func(p pair) bool { return p.repeated != nil && p.repeated.joint })
	// Two pairs are linked if their classes overlap. A prefix keeps those of different sorts apart.
	classes := make([]retype.NameClass, len(pairs))
	for i, p := range pairs {
		sort := string(p.kind.name)
		if p.repeated != nil {
			sort = "repeated"
		}
		classes[i] = retype.Named(
			xmlbridge.Name{Space: sort, Local: p.earlier.Key()},
			xmlbridge.Name{Space: sort, Local: p.later.Key()})
	}
	component, count := shape.Groups(classes)
	linked := make([][]pair, count)
	for i, p := range pairs {
		linked[component[i]] = append(linked[component[i]], p)
	}
	return linked
}

// pairDetails names the pairs. An exclusion has no order.
func pairDetails(pairs []pair) (details []string) {
	for _, p := range pairs {
		a, b := localName(p.earlier), localName(p.later)
		if p.kind == nowExclusive {
			a, b = min(a, b), max(a, b)
		}
		details = append(details, a+"-"+b)
	}
	return details
}

// withPairs returns the values in which one of the pairs occurs.
func (w *walker) withPairs(pairs []pair) *retype.Term {
	var ways []*retype.Term
	for _, alike := range lists.Groups(pairs, func(p pair) string { return p.earlier.Key() }) {
		var later []retype.NameClass
		for _, p := range alike {
			later = append(later, p.later)
		}
		anything := w.Store.AnyChildren()
		ways = append(ways, w.Store.Seq(w.AnyItem(alike[0].earlier), anything, w.AnyItem(shape.Union(later)), anything))
	}
	return w.WithChildren(w.Store.Seq(w.Store.AnyChildren(), w.Store.Choice(ways...)))
}
