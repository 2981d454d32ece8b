package shape

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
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
		if pairs = r.unshuffle(left, right); len(pairs) > 1 {
			return retype.OpInterleave, pairs
		}
	}
	if pairs = r.cut(r.Factors(left), r.Factors(right)); len(pairs) > 1 {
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
	alphabets := make([]retype.NameClass, len(parts))
	for i, p := range parts {
		alphabets[i] = r.Alphabet(p)
	}
	group, count := Groups(alphabets)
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
		for _, leaf := range leaves {
			parts = append(parts, r.Store.Star(leaf))
		}
		return parts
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
			if names := leaf.Names().Intersect(others); leaf.HasElements() && names.IsFinite() && !names.IsEmpty() {
				parts, others = append(parts, r.Store.Star(r.Store.Element(names, r.Store.Any()))), others.Except(names)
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
		if budget--; t.Op() == retype.OpSeq && budget > 0 {
			add(t.Parts()[0])
			add(t.Parts()[1])
			return
		}
		if last := len(factors) - 1; last >= 0 {
			a, m, n := Rounds(factors[last])
			if b, p, q := Rounds(t); a == b && Sum(m, p) != retype.Unbounded {
				factors[last] = r.Store.Repeat(a, m+p, Sum(n, q))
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

// cut cuts two sequences wherever no name stands on both sides of the cut.
func (r *Reader) cut(left, right []*retype.Term) (pairs []Pair) {
	var alphabets []retype.NameClass
	for _, f := range slices.Concat(left, right) {
		alphabets = append(alphabets, r.Alphabet(f))
	}
	group, count := Groups(alphabets)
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

// Groups joins classes that overlap, directly or through others. It returns the
// group of each class, numbered in order of appearance, and the number of groups.
func Groups(classes []retype.NameClass) (group []int, count int) {
	parent := make([]int, len(classes))
	find := func(i int) int {
		for parent[i] != i {
			parent[i], i = parent[parent[i]], parent[i]
		}
		return i
	}
	join := func(i, j int) {
		i, j = find(i), find(j)
		parent[max(i, j)] = min(i, j)
	}
	for i := range parent {
		parent[i] = i
	}
	first := make(map[xmlbridge.Name]int, len(classes))
	for i, c := range classes {
		if !c.IsFinite() {
			for j, d := range classes {
				if c.Overlaps(d) {
					join(i, j)
				}
			}
			continue
		}
		_, _, names := c.Form()
		for _, name := range names {
			if j, ok := first[name]; ok {
				join(i, j)
			} else {
				first[name] = i
			}
		}
	}
	group = make([]int, len(classes))
	for i := range group {
		if root := find(i); root == i {
			group[i], count = count, count+1
		} else {
			group[i] = group[root]
		}
	}
	return group, count
}

// Regions splits base into classes that each lie wholly inside or outside every
// one of the others. Each is a single name, or infinite.
func Regions(base retype.NameClass, others []retype.NameClass) []retype.NameClass {
	if _, single := base.Single(); single {
		return []retype.NameClass{base}
	}
	var listed []xmlbridge.Name
	var spaces []string
	for _, c := range append([]retype.NameClass{base}, others...) {
		_, s, names := c.Form()
		spaces = append(spaces, s...)
		for _, name := range names {
			if base.Contains(name) {
				listed = append(listed, name)
			}
		}
	}
	named := retype.Named(listed...)
	var regions []retype.NameClass
	_, _, listed = named.Form()
	for _, name := range listed {
		if base.IsFinite() || !isPlaceholder(name) {
			regions = append(regions, retype.Named(name))
		}
	}
	rest := base.Except(named)
	slices.Sort(spaces)
	for _, space := range slices.Compact(spaces) {
		if rest.ContainsSpace(space) {
			regions = append(regions, rest.Intersect(retype.InSpace(space)))
		}
	}
	if rest = rest.Except(retype.InSpace(spaces...)); !rest.IsEmpty() {
		regions = append(regions, rest)
	}
	return regions
}
