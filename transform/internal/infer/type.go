package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
)

// A Type is what is known about the values of an expression.
type Type struct {
	Term *retype.Term
	// Clash has the attributes that a value might hold twice. Such a value can
	// be asked for its children, and for nothing else.
	Clash retype.NameClass
	// Names is set for a name that a pattern bound, and says which it may be.
	Names retype.NameClass

	// open is Term with unknowns in place of what `descend` returns, while owner
	// is being solved. Only the operations in this file keep it, so all others
	// see the wider Term, and are right without knowing about it.
	open  *retype.Term
	owner *Rewriting
}

// Of returns the type that is only a term.
func Of(t *retype.Term) Type { return Type{Term: t} }

// Clashing returns t with more attributes that a value might hold twice.
func (t Type) Clashing(names retype.NameClass) Type {
	if !names.IsEmpty() {
		t.Clash = t.Clash.Union(names)
	}
	return t
}

func (a *Algebra) opened(t Type) *retype.Term {
	if t.owner != nil && t.owner == a.solving {
		return t.open
	}
	return t.Term
}

// combine applies a constructor of terms to types: to their terms, and to their open forms if one has any.
func (a *Algebra) combine(types []Type, build func(...*retype.Term) *retype.Term) Type {
	terms, open := lists.Map(types, func(t Type) *retype.Term { return t.Term }), lists.Map(types, a.opened)
	hasUnknowns := !slices.Equal(terms, open)
	result := Of(build(terms...))
	if hasUnknowns {
		result.owner, result.open = a.solving, build(open...)
	}
	for _, t := range types {
		result = result.Clashing(t.Clash)
	}
	return result
}

// Concat returns the type of values put one after the other. An attribute that two of them may have clashes.
func (a *Algebra) Concat(types ...Type) Type {
	result := a.combine(types, a.Seq)
	var seen retype.NameClass
	for _, t := range types {
		if t.Term.HasAttributes() {
			names := a.attributeNames(t.Term)
			result = result.Clashing(seen.Intersect(names))
			seen = seen.Union(names)
		}
	}
	return result
}

// Either returns the type of a value of any of the types.
func (a *Algebra) Either(types ...Type) Type {
	result := a.combine(types, a.Choice)
	for _, t := range types {
		if t.Names.IsEmpty() && t.Term != retype.Never {
			result.Names = retype.NameClass{}
			break
		}
		result.Names = result.Names.Union(t.Names)
	}
	return result
}

// Repeated returns the type of several values of t in one sequence. Two of them may have the same attribute.
func (a *Algebra) Repeated(t Type, least, most int) Type {
	result := a.combine([]Type{t}, func(part ...*retype.Term) *retype.Term { return a.Repeat(part[0], least, most) })
	if most > 1 {
		return result.Clashing(a.attributeNames(t.Term))
	}
	return result
}

// Wrap returns the type of a new element.
func (a *Algebra) Wrap(names retype.NameClass, content Type) Type {
	content.Clash = retype.NameClass{}
	result := a.combine([]Type{content}, func(t ...*retype.Term) *retype.Term { return a.Element(names, t[0]) })
	if result.owner != nil {
		result.owner.built[result.open] = true
	}
	return result
}

// Map returns the type of a value of t with each item replaced. A map is a homomorphism on sequences, so it
// is a substitution on terms, and keeps their shape: (a[], b[]{2,5}) becomes (f(a[]), f(b[]){2,5}).
// The function is asked once about each element or text term, the latter without its empty text.
func (a *Algebra) Map(t *retype.Term, replace func(item *retype.Term) Type) Type {
	step := func(t *retype.Term, walk func(*retype.Term) Type) Type { return a.mapNode(t, walk, replace) }
	result := memo.Recursive(step)(t)
	result.Term = a.flatten(result.Term)
	return result
}

func (a *Algebra) mapNode(t *retype.Term, walk, replace func(*retype.Term) Type) Type {
	switch {
	case !t.HasChildren():
		return Of(t)
	case t.Op() == retype.OpText && t.Nullable():
		return a.Repeated(replace(a.oneItem(t)), 0, 1)
	case len(t.Parts()) == 0:
		return replace(t)
	}
	parts := lists.Map(t.Parts(), walk)
	result := a.combine(parts, func(parts ...*retype.Term) *retype.Term { return a.With(t, parts...) })
	// An attribute that an item turns into clashes with itself in another round, and with any beside it.
	for i, p := range t.Parts() {
		gained := a.attributeNames(walk(a.ChildrenOf(p)).Term)
		if _, most := t.Bounds(); most > 1 {
			return result.Clashing(gained)
		}
		for j := 0; j < len(parts) && !gained.IsEmpty(); j++ {
			if j != i && t.Op() != retype.OpChoice {
				result = result.Clashing(gained.Intersect(a.attributeNames(parts[j].Term)))
			}
		}
	}
	return result
}

// maxCases bounds how far a type is taken apart.
const maxCases = 128

// Cases returns narrower types that together have the values of t: its
// alternatives, with an element once for each alternative of its content.
func (a *Algebra) Cases(t Type) (cases []Type) {
	for _, alternative := range t.Term.Alternatives() {
		if alternative.Op() != retype.OpElement || a.ContentOf(alternative).Op() != retype.OpChoice {
			cases = append(cases, Of(alternative))
			continue
		}
		with := func(content *retype.Term) Type { return Of(a.Element(alternative.Names(), content)) }
		cases = append(cases, lists.Map(a.ContentOf(alternative).Parts(), with)...)
	}
	if len(cases) == 1 || len(cases) > maxCases || !t.Clash.IsEmpty() {
		return []Type{t}
	}
	return cases
}
