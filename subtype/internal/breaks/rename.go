package breaks

import (
	"maps"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
	"github.com/xre/xre/xmlbridge"
)

// renamedTo returns the new name that a removed attribute or child most likely has, if one stands out.
//
// A candidate is new in the element, stands in the same place among the children that both sides have, and takes all
// that the old one held. If several old or new names fit each other, only a like spelling tells them apart.
func (w *walker) renamedTo(f *finding) (to retype.NameClass) {
	was, single := f.names.Single()
	if !single || f.kind != elementRemoved && f.kind != attributeRemoved || f.left == nil {
		return to
	}
	left, right := f.site.Content.Type, w.rightSide(f.site).Term
	r := renaming{walker: w, left: left, right: right, attribute: f.kind.attribute}
	fitting := lists.Filter(r.only(right, left), func(now *retype.Term) bool { return r.fits(f.left, now) })
	byLocal := map[string]retype.NameClass{}
	for _, leaf := range fitting {
		name, _ := leaf.Names().Single()
		byLocal[name.Local] = leaf.Names()
	}
	if names, moved := byLocal[was.Local]; moved {
		return names
	}
	if local, found := spelling.Closest(was.Local, slices.Values(slices.Sorted(maps.Keys(byLocal)))); found {
		return byLocal[local]
	}
	isRival := func(old *retype.Term) bool { return !old.Names().Equal(f.names) && r.fits(old, fitting[0]) }
	if len(byLocal) != 1 || slices.ContainsFunc(r.only(left, right), isRival) {
		return to
	}
	return fitting[0].Names()
}

// A renaming looks at the attributes, or the children, of two contents.
type renaming struct {
	*walker
	left, right *retype.Term
	attribute   bool
}

// only returns the leaves of t with one name, which other lacks.
func (r renaming) only(t, other *retype.Term) []*retype.Term {
	leaves, known := r.Elements(t), r.Shape.Alphabet(r.Wildcards.Children(other))
	if r.attribute {
		leaves = shape.AttributeLeaves(retype.AnyName(), t)
		known = r.Shape.AttributeNames(other)
	}
	return lists.Filter(leaves, func(leaf *retype.Term) bool {
		name, single := leaf.Names().Single()
		return single && !known.Contains(name) && name.Space != xmlbridge.XSINamespace
	})
}

// fits reports whether now could be was under another name. The children of an element count by their names.
func (r renaming) fits(was, now *retype.Term) bool {
	if r.attribute {
		return datatype.Subset(was.Text(), now.Text())
	}
	names := func(e *retype.Term) search.Side {
		side := r.Pool.SideOf(e.Element().Content())
		side.Term = r.labels(side.Term)
		return side
	}
	return r.Pool.Holds(r.Pool.Modestly(search.Inside(names(was), names(now)))) && r.standAlike(was, now)
}

// standAlike reports whether the children that both sides have may come before and after now as they did with was.
func (r renaming) standAlike(was, now *retype.Term) bool {
	shared := shape.Regions(r.letterNames(r.left).Intersect(r.letterNames(r.right)), nil)
	own := len(shared)
	if own > maxOrdered {
		return false
	}
	before := precedence(r.left, append(slices.Clip(shared), was.Names()))
	after := precedence(r.right, append(shared, now.Names()))
	for i := range own {
		if before[i].Bit(own) > after[i].Bit(own) || before[own].Bit(i) > after[own].Bit(i) {
			return false
		}
	}
	return true
}
