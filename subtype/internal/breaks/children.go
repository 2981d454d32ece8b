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
	gone := x.Shape.Alphabet(left).Except(shape.TextName).Except(known).Union(x.undeclared(left, rights))
	known = known.Except(gone)
	for _, names := range wholeRegions(gone, lefts.Overlapping(gone)) {
		x.add(about(elementRemoved, names, 0, 0), counted(names, 0, 0))
	}
	if _, unordered := shape.Bag(x.childrenOnly(right)); unordered || x.site.Leaf == nil && shape.OneItem(left) && shape.OneItem(right) {
		return
	}
	// A child that must now stand in for a removed one is no second break.
	if remaining := x.Shape.Within(left, known.Union(shape.TextName)); remaining != retype.Never {
		left = remaining
	}
	for _, names := range shape.Regions(known, slices.Concat(lefts.Classes(), rights.Classes())) {
		m, n := shape.Count(left, names)
		p, q := shape.Count(right, names)
		if m < p {
			f := about(minimumRaised, names, m, p)
			if m == 0 {
				f.kind, f.group = elementRequired, repetition(left, f.left, func(least, _ int) bool { return least == 0 })
			}
			x.add(f, counted(names, p, retype.Unbounded))
		}
		if n > q {
			f := about(maximumLowered, names, n, q)
			if f.group = repetition(left, f.left, func(_, most int) bool { return most > 1 }); f.group != nil && q == 1 && !slices.Contains(x.unrepeated, f.group) {
				x.unrepeated = append(x.unrepeated, f.group)
			}
			x.add(f, counted(names, 0, q))
		}
	}
}

// undeclared returns the children that left declares, and that the right takes only through xsi:type.
func (x *exam) undeclared(left *retype.Term, rights shape.Index) retype.NameClass {
	var names []retype.NameClass
	for _, e := range x.Elements(left) {
		if lostDeclaration(e, rights.Overlapping(e.Names())) {
			names = append(names, e.Names())
		}
	}
	return shape.Union(names)
}

func lostDeclaration(e *retype.Term, partners []*retype.Term) bool {
	return e.Names().IsFinite() && !slices.ContainsFunc(partners, func(r *retype.Term) bool { return !shape.NeedsType(r.Element()) })
}

// repetition returns the innermost repetition in t with fitting bounds around a leaf, if it has other elements too.
func repetition(t, leaf *retype.Term, fitting func(least, most int) bool) (group *retype.Term) {
	seen := map[*retype.Term]bool{}
	var holds func(*retype.Term) bool
	holds = func(t *retype.Term) bool {
		if t == leaf || seen[t] {
			return t == leaf
		}
		seen[t] = true
		found := slices.ContainsFunc(t.Parts(), holds)
		if found && group == nil && t.Op() == retype.OpRepeat && fitting(t.Bounds()) {
			group = t
		}
		return found
	}
	if holds(t); group == nil || group.Parts()[0] == leaf {
		return nil
	}
	return group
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
			if !found[k] && (k == orderChanged || !x.onceRepeatedTogether(a, b)) {
				found[k] = true
				noB := x.Store.Seq(x.anyItem(a), x.anyItems(allBut(b)))
				x.add(finding{kind: k, names: a, other: b, left: first(lefts.Overlapping(a)), right: first(rights.Overlapping(a))},
					x.withChildren(x.Store.Seq(x.anyItems(allBut(a)), x.Store.Optional(noB))))
			}
			involved[i], involved[j] = a, b
		}
	}
	x.letters = x.letters.Union(shape.Union(involved))
}

// onceRepeatedTogether reports whether two children were in a group that is already reported as no longer repeated.
func (x *exam) onceRepeatedTogether(a, b retype.NameClass) bool {
	return slices.ContainsFunc(x.unrepeated, func(group *retype.Term) bool {
		return x.Shape.Alphabet(group).Overlaps(a) && x.Shape.Alphabet(group).Overlaps(b)
	})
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
