package breaks

import (
	"slices"
	"strconv"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/shape"
)

// childChanges finds the children that have gone, and those that may occur less or must occur more.
func (x *exam) childChanges() {
	left, right := x.left.Term, x.right.Term
	lefts, rights := x.Index(left), x.Index(right)
	about := func(k *kind, names retype.NameClass, was, now int) finding {
		f := finding{kind: k, names: names, was: was, now: now}
		f.left, f.right = first(lefts.Overlapping(names)), first(rights.Overlapping(names))
		return f
	}
	counted := func(names retype.NameClass, least, most int) *retype.Term {
		return x.WithChildren(x.Counted(names, least, most))
	}
	known := x.letterNames(right)
	gone := x.letterNames(left).Except(known).Union(x.undeclared(left, rights))
	known = known.Except(gone)
	for _, names := range wholeRegions(gone, lefts.Overlapping(gone)) {
		x.add(about(elementRemoved, names, 0, 0), counted(names, 0, 0))
	}
	_, unordered := shape.Bag(x.childrenOnly(right))
	if unordered || x.site.Leaf == nil && shape.OneItem(left) && shape.OneItem(right) {
		return
	}
	// A child that must now stand in for a removed one is no second break.
	if remaining := x.Shape.Within(left, known.Union(shape.TextName)); remaining != retype.Never {
		left = remaining
	}
	was, now := shape.NewCensus(left), shape.NewCensus(right)
	for _, names := range shape.Regions(known, slices.Concat(lefts.Classes(), rights.Classes())) {
		m, n := was.Count(names)
		p, q := now.Count(names)
		if m < p {
			f := about(minimumRaised, names, m, p)
			if m == 0 {
				f.kind = elementRequired
				f.group = repetition(left, f.left, func(least, _ int) bool { return least == 0 })
			} else {
				f.details = []string{strconv.Itoa(p)}
			}
			x.add(f, counted(names, p, retype.Unbounded))
		}
		if n > q {
			f := x.add(about(maximumLowered, names, n, q), counted(names, 0, q))
			f.group = repetition(left, f.left, func(_, most int) bool { return most > 1 })
			x.lowered(f)
		}
	}
}

// lowered notes whether a new maximum is that of one child, or of all the children in its group together.
func (x *exam) lowered(f *finding) {
	f.details = []string{strconv.Itoa(f.now)}
	if f.group == nil {
		return
	}
	_, most := shape.Count(x.right.Term, x.letterNames(f.group))
	if most == f.now {
		f.joint, f.details = true, []string{strconv.Itoa(f.now) + "-in-all"}
	}
	isSame := func(other *finding) bool { return other.group == f.group }
	if f.now == 1 && !slices.ContainsFunc(x.unrepeated, isSame) {
		x.unrepeated = append(x.unrepeated, f)
	}
}

// letterNames returns the names of the elements in t.
func (w *walker) letterNames(t *retype.Term) retype.NameClass {
	return w.Shape.Alphabet(t).Except(shape.TextName)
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
	return e.Names().IsFinite() && lists.All(partners, shape.NeedsType)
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
	holds(t)
	if group == nil || group.Parts()[0] == leaf {
		return nil
	}
	return group
}

func (w *walker) childrenOnly(t *retype.Term) *retype.Term {
	return w.without(t, retype.AnyName(), shape.TextName)
}
