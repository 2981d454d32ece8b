package shape

import (
	"math/big"

	"github.com/xre/xre/retype"
)

// Precedence returns, for each letter, those that may come at some point after it in a value of t.
func Precedence(t *retype.Term, letters []retype.NameClass) []big.Int {
	after := make([]big.Int, len(letters))
	allow := func(earlier, later *big.Int) {
		for i := range earlier.BitLen() {
			if earlier.Bit(i) == 1 {
				after[i].Or(&after[i], later)
			}
		}
	}
	positionsIn := positions(letters)
	known := map[*retype.Term]*big.Int{}
	var walk func(*retype.Term) *big.Int
	walk = func(t *retype.Term) *big.Int {
		if known[t] != nil {
			return known[t]
		}
		own := new(big.Int)
		if t.Op() == retype.OpElement {
			for _, i := range positionsIn(t.Names()) {
				own.SetBit(own, i, 1)
			}
		}
		for _, p := range t.Parts() {
			part := walk(p)
			if t.Op() == retype.OpSeq || t.Op() == retype.OpInterleave {
				allow(own, part)
			}
			if t.Op() == retype.OpInterleave {
				allow(part, own)
			}
			own.Or(own, part)
		}
		if _, most := t.Bounds(); most > 1 {
			allow(own, own)
		}
		known[t] = own
		return own
	}
	walk(t)
	return after
}

// positions returns a function that finds which of some disjoint classes have one of some names.
func positions(classes []retype.NameClass) func(retype.NameClass) []int {
	byKey := map[string]int{}
	for i, c := range classes {
		byKey[c.Key()] = i
	}
	return func(names retype.NameClass) (found []int) {
		if i, isOne := byKey[names.Key()]; isOne {
			return []int{i}
		}
		for i, c := range classes {
			if c.Overlaps(names) {
				found = append(found, i)
			}
		}
		return found
	}
}
