package search

import (
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// A wrong count of rounds only makes for a jump that finds nothing, so no answer would show it.
func TestRoundsAreLeftOnlyWhereCountersAloneGoDown(t *testing.T) {
	s := retype.NewStore()
	a := s.Element(retype.Named(xmlbridge.Name{Local: "a"}), retype.Empty)
	b := s.Element(retype.Named(xmlbridge.Name{Local: "b"}), retype.Empty)
	upTo := func(n int) *retype.Term { return s.Repeat(a, 0, n) }
	at := func(left side, right disjunct) *goal { return &goal{side: left, right: []disjunct{right}} }
	from := at(side{term: upTo(100)}, disjunct{term: s.Seq(upTo(50), b)})
	left, right := upTo(98), s.Seq(upTo(48), b)
	if got := roundsLeft(from, at(side{term: left}, disjunct{term: right})); got != 22 {
		t.Errorf("the lower counter has %d rounds left", got)
	}
	for name, to := range map[string]*goal{
		"a counter that rises": at(side{term: upTo(101)}, disjunct{term: right}),
		"another operator":     at(side{term: left}, disjunct{term: s.Interleave(upTo(48), b)}),
		"another round":        at(side{term: s.Repeat(b, 0, 98)}, disjunct{term: right}),
		"after a text":         at(side{term: left, afterText: true}, disjunct{term: right}),
		"another reading":      at(side{term: left, skips: true}, disjunct{term: right}),
		"another conjunct":     at(side{term: left}, disjunct{term: right, conjunct: 1}),
	} {
		if got := roundsLeft(from, to); got != 0 {
			t.Errorf("%s: got %d rounds", name, got)
		}
	}
	if got := boundRounds(retype.Unbounded, 9); got != 0 {
		t.Errorf("a bound that was none has %d rounds left", got)
	}
}

func TestASetOfConjunctsIncludesNoLongerOne(t *testing.T) {
	first := conjunctsWhere(9, func(i int) bool { return i == 0 })
	ends := conjunctsWhere(9, func(i int) bool { return i%8 == 0 })
	if first.includes(ends) || !ends.includes(first) {
		t.Errorf("%q and %q are the wrong way round", first, ends)
	}
}
