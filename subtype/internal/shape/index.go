package shape

import (
	"iter"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// An Index finds element or attribute terms by their names.
type Index struct {
	leaves []*retype.Term
	// The leaves that have one name are chained by it. Links count from 1, so that 0 ends a chain.
	first map[xmlbridge.Name]int32
	next  []int32
	wide  []int // the positions of those that have several
}

// NewIndex returns an index of the leaves.
func NewIndex(leaves []*retype.Term) Index {
	x := Index{leaves: leaves, first: make(map[xmlbridge.Name]int32, len(leaves)), next: make([]int32, len(leaves))}
	for i, leaf := range leaves {
		if _, single := leaf.Names().Single(); !single {
			x.wide = append(x.wide, i)
		}
		last := len(leaves) - 1 - i // from the end, so that each chain is in order
		if name, single := leaves[last].Names().Single(); single {
			x.next[last] = x.first[name]
			x.first[name] = int32(last + 1)
		}
	}
	return x
}

// Positions yields where the leaves stand that have one of the names.
func (x Index) Positions(names retype.NameClass) iter.Seq[int] {
	return func(yield func(int) bool) {
		name, single := names.Single()
		if !single {
			for i, leaf := range x.leaves {
				if leaf.Names().Overlaps(names) && !yield(i) {
					return
				}
			}
			return
		}
		for link := x.first[name]; link > 0; link = x.next[link-1] {
			if !yield(int(link - 1)) {
				return
			}
		}
		for _, i := range x.wide {
			if x.leaves[i].Names().Contains(name) && !yield(i) {
				return
			}
		}
	}
}

// Overlapping returns the leaves that have one of the names.
func (x Index) Overlapping(names retype.NameClass) (found []*retype.Term) {
	for i := range x.Positions(names) {
		found = append(found, x.leaves[i])
	}
	return found
}

// Regions splits names so that each leaf has all of a region or none of it.
func (x Index) Regions(names retype.NameClass) []retype.NameClass {
	return Regions(names, Classes(x.Overlapping(names)))
}

// Classes returns the name class of each leaf.
func (x Index) Classes() []retype.NameClass { return Classes(x.leaves) }
