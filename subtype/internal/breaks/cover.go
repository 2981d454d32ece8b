package breaks

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

// maxGrowth bounds what is added to a content by taking values out of it, which can be exponential.
// To leave them in can only make for a finding too many.
const maxGrowth = 10_000

// cover makes the findings of a site describe all that the right rejects there. All sites have been examined.
//
// It takes the values that the findings describe out of the left content, and asks again. From
// (item*, gift?) to (item, (gift | item+)?), the exam finds that item is required. That leaves
// (item+, gift?), of which the right still rejects item, item, gift. Such a remainder is one more
// finding, which describes whatever does not fit the right's model, so nothing is left after it.
func (x *exam) cover() {
	if len(x.found) == 0 && x.tied.IsEmpty() {
		return // the names fit, and each child is judged at its own site
	}
	left, pairs := x.left, []pair(nil)
	for _, f := range x.found {
		if spared := x.spared(left, f); spared.Term.Size() <= x.left.Term.Size()+maxGrowth {
			left = spared
		}
		pairs = append(pairs, f.pairs...)
	}
	ask := func(term *retype.Term, right func(*retype.Term) *retype.Term) search.Question {
		q := x.question(x.site, term, right)
		q.Left.Skips = left.Skips
		if len(pairs) > 0 {
			// To take pairs out of the left could double it with each. Adding them to the right comes to the same.
			q.Right = append(q.Right, search.Side{Term: x.withPairs(pairs), Skips: q.Joined})
		}
		if len(x.found) > 0 {
			q.Budget = x.Pool.NewBudget(search.Modest)
		}
		return q
	}
	q := ask(left.Term, x.labels)
	if !x.tied.IsEmpty() {
		if x.Pool.Holds(ask(x.simulation.abstract(left.Term, x.rightSide(x.site).Term, x.children))) {
			return
		}
		q = ask(left.Term, x.untied())
	}
	v, err := x.Pool.Smallest(q)
	if v == nil && err == nil {
		return
	}
	f := x.remainder(v, err)
	x.blame(f, left.Term, x.labels(x.rightSide(x.site).Term))
	if !x.tied.IsEmpty() {
		f.model, f.details = nil, append(f.details, x.tiedFingerprint())
	}
}

// remainder returns the finding that answers for what the others leave, given the search for that.
func (x *exam) remainder(v *hedge.Value, err error) *finding {
	shown := v.Certain()
	show := func(f *finding) *finding {
		f.inside = func() (*hedge.Value, error) { return v, err }
		if shown {
			f.sample = x.outline(v, "empty content")
		}
		return f
	}
	if len(x.found) > 0 {
		last := x.found[len(x.found)-1]
		if last.kind == contentChanged && last.sample == "" {
			return show(last) // with no value of its own it would not be listed
		}
		if last.kind == contentChanged {
			return last
		}
		if !shown {
			// The element is known to break, so there is no need to say undecided: the risk is widened to all of it.
			last.open = true
			return last
		}
	}
	f := show(&finding{kind: contentChanged})
	x.record(f)
	return f
}

// lostDeclarations finds the children that a strict wildcard takes only through xsi:type, now that they have no
// declaration. Their names still fit, so the exam may not have looked.
func (x *exam) lostDeclarations() {
	lefts, rights := x.Index(x.left.Term), x.Index(x.rightSide(x.site).Term)
	lost := x.undeclared(x.left.Term, rights)
	for _, f := range x.found {
		if f.kind == typeRequired {
			return
		}
		if f.kind == elementRemoved {
			lost = lost.Except(f.names)
		}
	}
	for _, names := range shape.Regions(lost.Intersect(x.letterNames(x.rightSide(x.site).Term)), nil) {
		f := finding{kind: elementRemoved, names: names, left: first(lefts.Overlapping(names))}
		x.add(f, x.WithChildren(x.Counted(names, 0, 0)))
	}
}

// spared returns the values of left that a finding does not describe. Where that is
// too large to build, it returns more.
func (x *exam) spared(left search.Side, f *finding) search.Side {
	switch t := left.Term; f.kind {
	case typeRequired:
		left.Term = retype.Never
	case attributeRemoved:
		left.Term = x.Shape.WithoutAttributes(t, f.names)
	case attributeNarrowed:
		left.Term = x.withValues(t, f.names, f.nowText)
	case attributeRequired:
		left.Term = x.Shape.WithAttribute(t, f.names)
	case elementRemoved:
		left.Term = x.WithCount(t, f.names, 0, 0)
	case elementRequired:
		left.Term = x.WithCount(t, f.names, 1, retype.Unbounded)
	case minimumRaised:
		left.Term = x.WithCount(t, f.names, f.now, retype.Unbounded)
	case maximumLowered:
		left.Term = x.WithCount(t, x.countedNames(f), 0, f.now)
	case textRemoved, blankRemoved:
		left = search.Side{Term: x.Shape.Within(t, allBut(shape.TextName))}
	case textNarrowed:
		attributes, rest := x.Store.Factor(t)
		left = x.Algebra.Inside(search.Side{Term: rest, Skips: left.Skips}, f.fine, false)
		left.Term = x.Store.Seq(append(attributes, left.Term)...)
	case attributesChanged:
		left.Term = x.Algebra.Intersect(t, f.fine.Term)
	}
	return left
}

func (w *walker) countedNames(f *finding) retype.NameClass {
	if f.joint {
		return w.letterNames(f.group)
	}
	return f.names
}

// withValues returns the values of t in which attributes with these names have a text of the given type.
func (w *walker) withValues(t *retype.Term, names retype.NameClass, text *datatype.Type) *retype.Term {
	return w.Shape.Edit(t, (*retype.Term).HasAttributes, func(leaf *retype.Term) *retype.Term {
		if !leaf.Names().Overlaps(names) {
			return leaf
		}
		narrowed := w.Store.Attribute(leaf.Names().Intersect(names), shape.Common(leaf.Text(), text))
		return w.Store.Choice(narrowed, w.Store.Attribute(leaf.Names().Except(names), leaf.Text()))
	})
}
