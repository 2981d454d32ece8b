package shape

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// An Index finds element or attribute terms by their names.
type Index struct {
	all, wide []*retype.Term
	named     map[xmlbridge.Name][]*retype.Term
}

// NewIndex returns an index of the leaves.
func NewIndex(leaves []*retype.Term) Index {
	x := Index{all: leaves, named: make(map[xmlbridge.Name][]*retype.Term, len(leaves))}
	for _, leaf := range leaves {
		if name, single := leaf.Names().Single(); single {
			x.named[name] = append(x.named[name], leaf)
		} else {
			x.wide = append(x.wide, leaf)
		}
	}
	return x
}

// Overlapping returns the leaves that have one of the names.
func (x Index) Overlapping(names retype.NameClass) []*retype.Term {
	found, others := []*retype.Term(nil), x.all
	if name, single := names.Single(); single {
		found, others = slices.Clip(x.named[name]), x.wide
	}
	for _, leaf := range others {
		if leaf.Names().Overlaps(names) {
			found = append(found, leaf)
		}
	}
	return found
}

// ClassesOverlapping returns the name class of each leaf that has one of the names.
func (x Index) ClassesOverlapping(names retype.NameClass) (classes []retype.NameClass) {
	for _, leaf := range x.Overlapping(names) {
		classes = append(classes, leaf.Names())
	}
	return classes
}

// Classes returns the name class of each leaf.
func (x Index) Classes() []retype.NameClass {
	classes := make([]retype.NameClass, len(x.all))
	for i, leaf := range x.all {
		classes[i] = leaf.Names()
	}
	return classes
}
