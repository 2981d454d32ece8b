package shape

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// A Group is the attributes that some terms have under one set of names, which
// nothing else in those terms mentions. It holds a term for each of them.
type Group []*retype.Term

// AttributeGroups takes each term apart into independent groups of attributes,
// and a rest with its children and the attributes tied to them.
func (r *Reader) AttributeGroups(terms []*retype.Term) (groups []Group, rests Group) {
	// Class 0 stands for all the rests.
	classes, owners, factors := []retype.NameClass{{}}, []int{-1}, []*retype.Term{nil}
	rests = make(Group, len(terms))
	for i, t := range terms {
		var own []*retype.Term
		own, rests[i] = r.Store.Factor(t)
		if rests[i].HasAttributes() {
			classes[0] = classes[0].Union(r.AttributeNames(rests[i]))
		}
		for _, f := range own {
			classes = append(classes, r.AttributeNames(f))
			owners, factors = append(owners, i), append(factors, f)
		}
	}
	group, count := Groups(classes)
	groups = make([]Group, count)
	cells := slices.Repeat([]*retype.Term{retype.Empty}, count*len(terms))
	for g := range groups {
		groups[g] = cells[g*len(terms) : (g+1)*len(terms)]
	}
	groups[0] = rests
	for i := len(factors) - 1; i > 0; i-- {
		cell := &groups[group[i]][owners[i]]
		*cell = r.Store.Seq(factors[i], *cell)
	}
	return groups[1:], rests
}

// Atom returns names of attributes in the first term that all the terms treat
// alike: one name, or infinitely many. It prefers a required one, which is likely to tell alternatives apart.
func (r *Reader) Atom(terms []*retype.Term) retype.NameClass {
	own := r.AttributeNames(terms[0])
	for _, t := range terms {
		if name, ok := r.Required(t).Intersect(own).Example(0); ok {
			return retype.Named(name)
		}
	}
	if name, _ := own.Example(0); !own.ContainsSpace(name.Space) {
		return retype.Named(name)
	}
	classes := Classes(AttributeLeaves(own, terms...))
	for _, names := range classes {
		if _, single := names.Single(); single {
			return names
		}
	}
	return Regions(own, classes)[0]
}

// AttributeLeaves returns the distinct attribute terms that have one of the names, in some terms.
func AttributeLeaves(names retype.NameClass, terms ...*retype.Term) []*retype.Term {
	var leaves []*retype.Term
	var opened []*retype.Term // choices, which derivatives share many times over
	var walk func(*retype.Term)
	walk = func(t *retype.Term) {
		switch {
		case !t.HasAttributes():
			return
		case t.Op() == retype.OpChoice && slices.Contains(opened, t):
			return
		case t.Op() == retype.OpChoice:
			opened = append(opened, t)
		case t.Names().Overlaps(names) && !slices.Contains(leaves, t):
			leaves = append(leaves, t)
		}
		for _, p := range t.Parts() {
			walk(p)
		}
	}
	for _, t := range terms {
		walk(t)
	}
	return leaves
}

// DeriveAttribute returns the derivative of t by an attribute that has a name from an atom, and fits the given leaves.
func (r *Reader) DeriveAttribute(t *retype.Term, atom retype.NameClass, fitting []*retype.Term) *retype.Term {
	rest := r.Store.DeriveAttribute(t, func(leaf *retype.Term) bool { return slices.Contains(fitting, leaf) })
	if atom.IsFinite() {
		return r.WithoutAttributes(rest, atom) // a name occurs once
	}
	return rest
}

// WithoutAttributes returns the values of t that have no attribute with a name in names.
func (r *Reader) WithoutAttributes(t *retype.Term, names retype.NameClass) *retype.Term {
	return r.Edit(t, (*retype.Term).HasAttributes, func(leaf *retype.Term) *retype.Term {
		if !leaf.Names().Overlaps(names) {
			return leaf
		}
		return r.Store.Attribute(leaf.Names().Except(names), leaf.Text())
	})
}

// Within returns t without the leaves that have no letter in an alphabet.
func (r *Reader) Within(t *retype.Term, alphabet retype.NameClass) *retype.Term {
	return r.Edit(t, (*retype.Term).HasChildren, func(leaf *retype.Term) *retype.Term {
		switch {
		case r.Letters(leaf).Overlaps(alphabet):
			return leaf
		case leaf.Nullable():
			return retype.Empty
		}
		return retype.Never
	})
}

// A Mapping gives a term to put in the place of another.
type Mapping = func(*retype.Term) *retype.Term

// Edit replaces the leaves of t, in the parts that are relevant.
func (r *Reader) Edit(t *retype.Term, relevant func(*retype.Term) bool, leaf Mapping) *retype.Term {
	done := map[*retype.Term]*retype.Term{}
	var edit func(*retype.Term) *retype.Term
	edit = func(t *retype.Term) *retype.Term {
		switch {
		case !relevant(t):
			return t
		case len(t.Parts()) == 0:
			return leaf(t)
		case done[t] != nil:
			return done[t]
		}
		done[t] = t
		if parts := lists.Map(t.Parts(), edit); !slices.Equal(parts, t.Parts()) {
			done[t] = r.Store.With(t, parts...)
		}
		return done[t]
	}
	return edit(t)
}

// Without returns the values of t that have no item of one leaf.
func (r *Reader) Without(t, leaf *retype.Term) *retype.Term {
	return r.EditElements(t, func(e *retype.Term) *retype.Term {
		if e == leaf {
			return retype.Never
		}
		return e
	})
}

// EditElements replaces the elements of t.
func (r *Reader) EditElements(t *retype.Term, element func(*retype.Term) *retype.Term) *retype.Term {
	return r.Edit(t, (*retype.Term).HasElements, element)
}

// Irregular reports whether t repeats children together with attributes from an
// infinite class. Each such attribute then owes children, and the derivatives never end.
func (r *Reader) Irregular(t *retype.Term, atom retype.NameClass) bool {
	if atom.IsFinite() || !t.HasAttributes() || !t.HasChildren() {
		return false
	}
	if part, _, most := Rounds(t); most > 1 {
		return r.DeriveAttribute(part, atom, AttributeLeaves(atom, part)).HasChildren()
	}
	return slices.ContainsFunc(t.Parts(), func(p *retype.Term) bool { return r.Irregular(p, atom) })
}

// WithAttribute returns the values of t that have an attribute with the one given name.
func (r *Reader) WithAttribute(t *retype.Term, name retype.NameClass) *retype.Term {
	var ways []*retype.Term
	for _, leaf := range AttributeLeaves(name, t) {
		rest := r.Store.DeriveAttribute(t, func(a *retype.Term) bool { return a == leaf })
		ways = append(ways, r.Store.Seq(r.Store.Attribute(name, leaf.Text()), r.WithoutAttributes(rest, name)))
	}
	return r.Store.Choice(ways...)
}
