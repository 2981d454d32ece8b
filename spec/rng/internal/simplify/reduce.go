package simplify

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// maxLength bounds a sequence once its definitions are expanded. Thirty
// definitions that each use the previous one twice would make a billion items.
const maxLength = 1 << 20

// An extent measures a reduced pattern, down to its elements.
type extent struct {
	height, length int32 // both zero until the pattern is reduced
	open           bool  // it is being reduced
}

// A reducer removes notAllowed and empty (sections 4.20 and 4.21), and finds
// definitions that refer to themselves outside any element (section 4.19).
type reducer struct {
	extents  []extent
	elements []*pattern.Pattern // reached, with content still to reduce
	depth    int
	fault    *diag.Diagnostic
}

func (r *reducer) reached(p *pattern.Pattern) bool { return r.extents[p.ID].height > 0 }

// reduceAll reduces p and every element that it leads to.
func (r *reducer) reduceAll(p *pattern.Pattern) *pattern.Pattern {
	p = r.reduce(p)
	for ; len(r.elements) > 0; r.elements = r.elements[1:] {
		element := r.elements[0]
		element.Children[0] = r.reduce(element.Child())
	}
	return p
}

// meaningful reduces the definitions that the start does not lead to, and returns them with
// the rest. A loop among them is no fault (section 4.19), but then they are all left out.
func (r *reducer) meaningful(defines []*pattern.Pattern) []*pattern.Pattern {
	used := slices.DeleteFunc(slices.Clone(defines), func(d *pattern.Pattern) bool { return !r.reached(d) })
	for _, d := range defines {
		r.reduceAll(d)
		if r.fault != nil {
			return used
		}
	}
	return defines
}

func (r *reducer) reduce(p *pattern.Pattern) *pattern.Pattern {
	switch e := &r.extents[p.ID]; {
	case r.fault != nil:
		return p
	case e.open:
		r.fault = p.Place.Errorf("rng-recursion",
			"%s refers to itself without passing through an element", describe(p.Name))
	case r.depth > maxDepth:
		r.fault = pattern.TooDeep(p.Place, maxDepth)
	case p.Op == pattern.Element:
		*e = extent{height: 1, length: 1}
		r.elements = append(r.elements, p)
		return p
	case !r.reached(p): // only definitions are reached twice
		e.open = true
		r.depth++
		for i, child := range p.Children {
			p.Children[i] = r.reduce(child)
		}
		r.depth--
		r.measure(p)
	}
	return absorb(p)
}

func (r *reducer) measure(p *pattern.Pattern) {
	height, length := int32(0), int32(0)
	for _, child := range p.Children {
		e := r.extents[child.ID]
		height = max(height, e.height)
		if p.Op == pattern.Choice {
			length = max(length, e.length)
		} else {
			length = min(length+e.length, maxLength+1)
		}
	}
	r.extents[p.ID] = extent{height: height + 1, length: max(length, 1)}
	switch {
	case r.fault != nil:
	case height >= maxDepth:
		r.fault = pattern.TooDeep(p.Place, maxDepth)
	case length > maxLength:
		r.fault = diag.New(diag.Undecided, "schema-too-large", p.Place.Location(),
			"with its definitions expanded, this pattern is a sequence of more than %d items", maxLength)
	}
}

func is(op pattern.Op) func(*pattern.Pattern) bool {
	return func(p *pattern.Pattern) bool { return p.Op == op }
}

// absorb applies the rules for notAllowed and empty to a pattern whose children are reduced.
func absorb(p *pattern.Pattern) *pattern.Pattern {
	impossible := slices.ContainsFunc(p.Children, is(pattern.NotAllowed))
	switch p.Op {
	case pattern.Define, pattern.OneOrMore:
		if impossible || p.Child().Op == pattern.Empty {
			return p.Child()
		}
	case pattern.Optional, pattern.ZeroOrMore:
		if impossible || p.Child().Op == pattern.Empty {
			return become(p, pattern.Empty)
		}
	case pattern.Attribute, pattern.List:
		if impossible {
			return become(p, pattern.NotAllowed)
		}
	case pattern.Data:
		if impossible {
			p.Children = nil
		}
	case pattern.Group, pattern.Interleave:
		if impossible {
			return become(p, pattern.NotAllowed)
		}
		return without(p, pattern.Empty)
	case pattern.Choice:
		p = without(p, pattern.NotAllowed)
		if p.Op == pattern.Choice && lists.All(p.Children, is(pattern.Empty)) {
			return become(p, pattern.Empty)
		}
	}
	return p
}

// without drops the children of p that are its unit.
func without(p *pattern.Pattern, unit pattern.Op) *pattern.Pattern {
	switch p.Children = slices.DeleteFunc(p.Children, is(unit)); len(p.Children) {
	case 0:
		return become(p, unit)
	case 1:
		return p.Child()
	}
	return p
}

func become(p *pattern.Pattern, op pattern.Op) *pattern.Pattern {
	p.Op, p.Children = op, nil
	return p
}
