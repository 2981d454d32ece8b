package shape

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// HasLeaves reports whether t has an attribute, a text or an element.
func HasLeaves(t *retype.Term) bool { return t.HasAttributes() || t.HasChildren() }

// Classes returns the name class of each leaf.
func Classes(leaves []*retype.Term) []retype.NameClass {
	return lists.Map(leaves, (*retype.Term).Names)
}

// LettersOfEach returns the [Letters] of each leaf.
func LettersOfEach(leaves []*retype.Term) []retype.NameClass { return lists.Map(leaves, Letters) }

// TextTypes returns the type of each text or attribute.
func TextTypes(leaves []*retype.Term) []*datatype.Type { return lists.Map(leaves, (*retype.Term).Text) }

// Chosen returns the items whose flags are set.
func Chosen[T any](items []T, flags []bool) (chosen []T) {
	for i, item := range items {
		if flags[i] {
			chosen = append(chosen, item)
		}
	}
	return chosen
}
