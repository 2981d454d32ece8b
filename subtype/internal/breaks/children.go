package breaks

import (
	"math/big"
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// childChanges finds the children that have gone, and those that may occur less or must occur more.
func (x *exam) childChanges() {
	left, right := x.left.Term, x.right.Term
	lefts, rights := shape.NewIndex(x.Elements(left)), shape.NewIndex(x.Elements(right))
	about := func(k *kind, names retype.NameClass, was, now int) finding {
		return finding{kind: k, names: names, was: was, now: now, left: first(lefts.Overlapping(names)), right: first(rights.Overlapping(names))}
	}
	counted := func(names retype.NameClass, least, most int) *retype.Term {
		return x.withChildren(x.Store.Interleave(x.Store.Repeat(x.anyItem(names), least, most), x.anyItems(allBut(names))))
	}
	known := x.Shape.Alphabet(right).Except(shape.TextName)
	gone := x.Shape.Alphabet(left).Except(shape.TextName).Except(known)
	for _, names := range wholeRegions(gone, lefts.Overlapping(gone)) {
		x.add(about(elementRemoved, names, 0, 0), counted(names, 0, 0))
	}
	if _, unordered := shape.Bag(x.childrenOnly(right)); unordered || x.site.Leaf == nil && shape.OneItem(left) && shape.OneItem(right) {
		return
	}
	for _, names := range shape.Regions(known, slices.Concat(lefts.Classes(), rights.Classes())) {
		m, n := shape.Count(left, names)
		p, q := shape.Count(right, names)
		switch {
		case m == 0 && p > 0:
			x.add(about(elementRequired, names, m, p), counted(names, p, retype.Unbounded))
		case m < p:
			x.add(about(minimumRaised, names, m, p), counted(names, p, retype.Unbounded))
		}
		if n > q {
			x.add(about(maximumLowered, names, n, q), counted(names, 0, q))
		}
	}
}

func (w *walker) childrenOnly(t *retype.Term) *retype.Term {
	return w.without(t, retype.AnyName(), shape.TextName)
}

// maxOrdered bounds the names whose order is compared pair by pair.
const maxOrdered = 2000

// orderChanges finds two children that may no longer come in some order, or together.
// One finding stands for all the pairs, since one edit, as from a choice to a sequence, makes many.
func (x *exam) orderChanges() {
	left, right := x.childrenOnly(x.left.Term), x.childrenOnly(x.right.Term)
	lefts, rights := shape.NewIndex(x.Elements(left)), shape.NewIndex(x.Elements(right))
	letters := shape.Regions(x.Shape.Alphabet(left).Intersect(x.Shape.Alphabet(right)), slices.Concat(lefts.Classes(), rights.Classes()))
	if _, unordered := shape.Bag(right); unordered || len(letters) > maxOrdered {
		return
	}
	was, now := precedence(left, letters), precedence(right, letters)
	found, involved := map[*kind]bool{}, make([]retype.NameClass, len(letters))
	for i, a := range letters {
		for j, b := range letters {
			if i == j || was[i].Bit(j) == 0 || now[i].Bit(j) == 1 {
				continue
			}
			k := orderChanged
			if now[j].Bit(i) == 0 {
				k = nowExclusive
			}
			if !found[k] {
				noB := x.Store.Seq(x.anyItem(a), x.anyItems(allBut(b)))
				x.add(finding{kind: k, names: a, other: b, left: first(lefts.Overlapping(a)), right: first(rights.Overlapping(a))},
					x.withChildren(x.Store.Seq(x.anyItems(allBut(a)), x.Store.Optional(noB))))
			}
			found[k], involved[i], involved[j] = true, a, b
		}
	}
	x.letters = x.letters.Union(shape.Union(involved))
}

// precedence returns, for each letter, those that may come at some point after it in a value of t.
func precedence(t *retype.Term, letters []retype.NameClass) []big.Int {
	after := make([]big.Int, len(letters))
	allow := func(earlier, later *big.Int) {
		for i := range earlier.BitLen() {
			if earlier.Bit(i) == 1 {
				after[i].Or(&after[i], later)
			}
		}
	}
	known := map[*retype.Term]*big.Int{}
	var walk func(*retype.Term) *big.Int
	walk = func(t *retype.Term) *big.Int {
		if known[t] != nil {
			return known[t]
		}
		own := new(big.Int)
		for i := range letters {
			if t.Op() == retype.OpElement && t.Names().Overlaps(letters[i]) {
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
