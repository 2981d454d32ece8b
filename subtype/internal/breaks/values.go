package breaks

import (
	"slices"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

func (x *exam) attributeChanges() {
	left, right := x.left.Term, x.right.Term
	having := func(names retype.NameClass, attribute *retype.Term) *retype.Term {
		return x.Store.Seq(attribute, x.anyAttributes(allBut(names)), x.Store.AnyChildren())
	}
	about := func(k *kind, names retype.NameClass) finding {
		l, r := shape.AttributeLeaves(names, left), shape.AttributeLeaves(names, right)
		return finding{kind: k, names: names, left: first(l), right: first(r)}
	}
	classes := shape.Classes(shape.AttributeLeaves(retype.AnyName(), left, right))
	// Where a wildcard has gone, the names it stood for go as one.
	gone := x.Shape.AttributeNames(left).Except(x.Shape.AttributeNames(right))
	for _, names := range wholeRegions(gone, shape.AttributeLeaves(gone, left)) {
		x.add(about(attributeRemoved, names), having(names, retype.Empty))
	}
	for _, names := range shape.Regions(x.Shape.AttributeNames(left).Except(gone), classes) {
		was, now := valuesOf(left, names), valuesOf(right, names)
		if sample, refused := refusedText(was, now); refused {
			f := about(attributeNarrowed, names)
			f.sample, f.wasText, f.nowText = sample, was, now
			f.details = refusedDetails(was, now)
			x.add(f, having(names, x.Store.Star(x.Store.Attribute(names, now))))
		}
	}
	for _, names := range shape.Regions(x.Shape.Required(right).Except(x.Shape.Required(left)), nil) {
		x.add(about(attributeRequired, names), having(names, x.Store.Attribute(names, datatype.String())))
	}
}

// wholeRegions splits names into those that the leaves list, one by one, and all the others together.
func wholeRegions(names retype.NameClass, leaves []*retype.Term) (regions []retype.NameClass) {
	isWildcard := func(l *retype.Term) bool { return !l.Names().IsFinite() && l.Names().Overlaps(names) }
	if slices.ContainsFunc(leaves, isWildcard) && len(leaves) > manyLeaves {
		return []retype.NameClass{names} // a wildcard that checks the global elements lists them all
	}
	for _, leaf := range leaves {
		if leaf.Names().IsFinite() {
			for _, region := range shape.Regions(leaf.Names().Intersect(names), nil) {
				regions, names = append(regions, region), names.Except(region)
			}
		}
	}
	if !names.IsEmpty() {
		regions = append(regions, names)
	}
	return regions
}

// refusedText reports whether now may refuse a text of was, and gives one if it knows one.
func refusedText(was, now *datatype.Type) (sample string, refused bool) {
	if datatype.Subset(was, now) {
		return "", false
	}
	for _, r := range datatype.Split(was, []*datatype.Type{now}) {
		if !r.In[0] {
			return r.Example.Text, true
		}
	}
	return "", false
}

func (x *exam) textChanges() {
	left, right := x.left.Term, x.right.Term
	if x.site.Leaf == nil {
		return
	}
	text := func(t *retype.Term) *retype.Term {
		return first(slices.DeleteFunc(t.Leaves(), func(l *retype.Term) bool { return l.Op() != retype.OpText }))
	}
	f := finding{names: shape.TextName, left: text(left), right: text(right)}
	if f.left != nil && f.right != nil {
		f.wasText, f.nowText = f.left.Text(), f.right.Text()
	}
	noText := search.Side{Term: x.WithChildren(x.AnyItems(allBut(shape.TextName))), Skips: x.right.Skips}
	switch {
	case left.HasText() && !right.HasText():
		f.kind = textRemoved
		x.addAgainst(f, noText)
	case x.left.Skips && !x.right.Skips && !right.HasText():
		f.kind = blankRemoved
		x.addAgainst(f, noText)
	case right.HasText() && (!left.HasElements() || !right.HasElements()):
		all := func(t *retype.Term) *retype.Term { return x.without(t, retype.AnyName(), retype.NameClass{}) }
		fine := x.right
		fine.Term = x.WithChildren(x.Store.Choice(all(x.labels(right)), x.someElement()))
		v, err := x.Pool.Smallest(search.Inside(search.Side{Term: all(left), Skips: x.left.Skips}, fine))
		if v != nil || err != nil {
			f.kind = textNarrowed
			if v != nil {
				v.Each(func(part *hedge.Value) { f.sample += part.Example.Text })
			}
			f.details = x.textDetails(all(left), all(right))
			x.addAgainst(f, fine)
		}
	}
}

func (x *exam) someElement() *retype.Term {
	return x.Store.Seq(x.Store.AnyChildren(), x.Store.AnyElement(), x.Store.AnyChildren())
}

// attributeCombinations finds attributes that are each still allowed, but not so together or alone.
// It is told apart from the children, because one edit of a shared group makes it in many elements.
func (x *exam) attributeCombinations() {
	attributesOf := func(t *retype.Term) *retype.Term { return x.without(t, x.attributes, retype.AnyName()) }
	left, right := attributesOf(x.left.Term), attributesOf(x.right.Term)
	v := x.Pool.Example(search.Between(left, right))
	if v == nil {
		return
	}
	f := finding{kind: attributesChanged, sample: x.outline(v, "no attributes")}
	x.blame(&f, left, right)
	f.total = x.Pool.IsEmpty(x.Algebra.Intersect(left, right))
	x.add(f, x.Store.Seq(x.anyAttributes(x.attributes), right, x.Store.AnyChildren()))
	x.attributes = retype.AnyName()
}
