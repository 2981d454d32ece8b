package search

import (
	"slices"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// Two schemas share no element, so no case in testdata has parts in common. The types in one program do.
func TestPartsInCommonAreSetAsideOnceEach(t *testing.T) {
	s := retype.NewStore()
	a, b, c := s.Text(datatype.Literal("a")), s.Text(datatype.Literal("b")), s.Text(datatype.Literal("c"))
	lefts, rights := unshared([]*retype.Term{a, a, b}, []*retype.Term{a, c, b})
	if !slices.Equal(lefts, []*retype.Term{a}) || !slices.Equal(rights, []*retype.Term{c}) {
		t.Errorf("got %v and %v", lefts, rights)
	}
}
