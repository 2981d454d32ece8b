package shape

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/retype"
)

// A Pair is the parts of two terms that use the same names.
type Pair struct {
	Left, Right *retype.Term
}

// Split takes two terms without attributes apart into pairs with disjoint
// alphabets. Both terms are the operator op over their parts, so a value has one
// projection on each pair, and fits a term exactly when each of them fits.
// It returns no pairs if there would be only one.
//
// With joined texts, an element of another part may fall inside a text of an
// interleave. See [Reader.Separable].
func (r *Reader) Split(left, right *retype.Term) (op retype.Op, pairs []Pair) {
	if left.Op() == retype.OpInterleave || right.Op() == retype.OpInterleave {
		if pairs := r.unshuffle(left, right); len(pairs) > 1 {
			return retype.OpInterleave, pairs
		}
	}
	if pairs := r.cut(r.Factors(left), r.Factors(right)); len(pairs) > 1 {
		return retype.OpSeq, pairs
	}
	return retype.OpNever, nil
}

// Separable reports whether the pairs of an interleave may be treated on their
// own when texts are joined: whether, where the left has text, the right takes any text anywhere.
func Separable(pairs []Pair) bool {
	return !slices.ContainsFunc(pairs, func(p Pair) bool {
		if !p.Left.HasText() || !p.Right.HasText() {
			return false
		}
		leaves, ok := Bag(p.Right)
		return !ok || !AnyText(leaves)
	})
}

func (r *Reader) unshuffle(left, right *retype.Term) []Pair {
	lefts := r.divideWildcard(r.shuffledParts(left))
	parts := slices.Concat(lefts, r.divideWildcard(r.shuffledParts(right)))
	group, count := Groups(lists.Map(parts, r.Alphabet))
	sides := make([][2][]*retype.Term, count)
	for i, p := range parts {
		side := &sides[group[i]][0]
		if i >= len(lefts) {
			side = &sides[group[i]][1]
		}
		*side = append(*side, p)
	}
	pairs := make([]Pair, count)
	for g, s := range sides {
		pairs[g] = Pair{r.shuffle(s[0]), r.shuffle(s[1])}
	}
	return pairs
}

// shuffledParts returns the finest parts whose interleave is t: (a | b)* is a* & b*.
func (r *Reader) shuffledParts(t *retype.Term) (parts []*retype.Term) {
	if leaves, ok := Bag(t); ok {
		return lists.Map(leaves, r.Store.Star)
	}
	if t.Op() != retype.OpInterleave {
		return []*retype.Term{t}
	}
	for _, p := range t.Parts() {
		parts = append(parts, r.shuffledParts(p)...)
	}
	return parts
}

// divideWildcard writes the pattern a & _ as a & a[Any]* & <* except a>[Any]*,
// so that the wildcard does not tie all names into one group.
func (r *Reader) divideWildcard(parts []*retype.Term) []*retype.Term {
	anyElements := r.Store.Star(r.Store.AnyElement())
	if !slices.Contains(parts, anyElements) {
		return parts
	}
	parts = slices.DeleteFunc(parts, func(p *retype.Term) bool { return p == anyElements })
	others := retype.AnyName()
	for _, p := range slices.Clone(parts) {
		for _, leaf := range p.Leaves() {
			names := leaf.Names().Intersect(others)
			if leaf.HasElements() && names.IsFinite() && !names.IsEmpty() {
				parts = append(parts, r.Store.Star(r.Store.Element(names, r.Store.Any())))
				others = others.Except(names)
			}
		}
	}
	if others.Equal(retype.AnyName()) {
		return append(parts, anyElements)
	}
	return append(parts, r.Store.Star(r.Store.Element(others, r.Store.Any())))
}

// shuffle is the interleave of the parts, with those that are bags as one.
func (r *Reader) shuffle(parts []*retype.Term) *retype.Term {
	var loose, others []*retype.Term
	for _, p := range parts {
		if leaves, ok := Bag(p); ok {
			loose = append(loose, leaves...)
		} else {
			others = append(others, p)
		}
	}
	return r.Store.Interleave(append(others, r.Store.Star(r.Store.Choice(loose...)))...)
}

// maxFactors bounds flattening, which doubles with each level of "a, a".
const maxFactors = 4096

// Factors returns terms whose sequence is t. Adjacent repetitions of one term become one.
func (r *Reader) Factors(t *retype.Term) []*retype.Term {
	var factors []*retype.Term
	budget := maxFactors
	var add func(*retype.Term)
	add = func(t *retype.Term) {
		budget--
		if t.Op() == retype.OpSeq && budget > 0 {
			add(t.Parts()[0])
			add(t.Parts()[1])
			return
		}
		if last := len(factors) - 1; last >= 0 {
			a, m, n := Rounds(factors[last])
			if b, p, q := Rounds(t); a == b && saturating.Add(m, p) != retype.Unbounded {
				factors[last] = r.Store.Repeat(a, m+p, saturating.Add(n, q))
				return
			}
		}
		if t != retype.Empty {
			factors = append(factors, t)
		}
	}
	add(t)
	return factors
}

// Rounds reads any term as a repetition.
func Rounds(t *retype.Term) (part *retype.Term, least, most int) {
	if t.Op() != retype.OpRepeat {
		return t, 1, 1
	}
	least, most = t.Bounds()
	return t.Parts()[0], least, most
}

// cut cuts two sequences wherever no name stands on both sides of the cut:
// (a, b, a, c) and (a*, b?, c+) into (a, b, a) with (a*, b?), and c with c+.
func (r *Reader) cut(left, right []*retype.Term) (pairs []Pair) {
	group, count := Groups(lists.Map(slices.Concat(left, right), r.Alphabet))
	// ends[g] is where the last factor of group g ends, on each side.
	ends := make([][2]int, count)
	for i, g := range group {
		if i < len(left) {
			ends[g][0] = i + 1
		} else {
			ends[g][1] = i - len(left) + 1
		}
	}
	for i, j := 0, 0; i < len(left) || j < len(right); {
		// Start with a factor that has no partner, if there is one, so that it stands alone.
		toI, toJ := i+1, j
		if i == len(left) || j < len(right) && ends[group[len(left)+j]][0] == 0 {
			toI, toJ = i, j+1
		}
		for x, y := i, j; x < toI || y < toJ; {
			var g int
			if x < toI {
				g, x = group[x], x+1
			} else {
				g, y = group[len(left)+y], y+1
			}
			toI, toJ = max(toI, ends[g][0]), max(toJ, ends[g][1])
		}
		pairs = append(pairs, Pair{r.Store.Seq(left[i:toI]...), r.Store.Seq(right[j:toJ]...)})
		i, j = toI, toJ
	}
	return pairs
}
