package infer

import (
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

func (a *Algebra) opened(t Type) *retype.Term {
	if t.owner != nil && t.owner == a.solving {
		return t.open
	}
	return t.Term
}

// combine applies a constructor of terms to types.
func (a *Algebra) combine(types []Type, build func(...*retype.Term) *retype.Term) (result Type) {
	terms, open := make([]*retype.Term, len(types)), make([]*retype.Term, len(types))
	for i, t := range types {
		terms[i], open[i] = t.Term, a.opened(t)
		if open[i] != terms[i] {
			result.owner = a.solving
		}
		if !t.Clash.IsEmpty() {
			result.Clash = result.Clash.Union(t.Clash)
		}
	}
	if result.Term = build(terms...); result.owner != nil {
		result.open = build(open...)
	}
	return result
}

// Concat returns the type of values put one after the other.
func (a *Algebra) Concat(types ...Type) Type {
	result := a.combine(types, a.Seq)
	var seen retype.NameClass
	for _, t := range types {
		if t.Term.HasAttributes() {
			names := a.attributeNames(t.Term)
			result.Clash, seen = result.Clash.Union(seen.Intersect(names)), seen.Union(names)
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

// Rounds returns the type of several values of t in one sequence.
func (a *Algebra) Rounds(t Type, least, most int) Type {
	result := a.combine([]Type{t}, func(part ...*retype.Term) *retype.Term { return a.Repeat(part[0], least, most) })
	if most > 1 {
		result.Clash = result.Clash.Union(a.attributeNames(t.Term))
	}
	return result
}

// Wrap returns the type of a new element.
func (a *Algebra) Wrap(names retype.NameClass, content Type) Type {
	content.Clash = retype.NameClass{}
	result := a.combine([]Type{content}, func(part ...*retype.Term) *retype.Term { return a.Element(names, part[0]) })
	if result.owner != nil {
		result.owner.built[result.open] = true
	}
	return result
}

// Map returns the type of a value of t with each item replaced. The function is
// asked once about each element or text term, the latter without its empty text.
func (a *Algebra) Map(t *retype.Term, replace func(item *retype.Term) Type) Type {
	done := map[*retype.Term]Type{}
	var walk func(*retype.Term) Type
	walk = func(t *retype.Term) Type {
		if !t.HasChildren() {
			return Of(t)
		}
		if _, ok := done[t]; !ok {
			done[t] = a.mapNode(t, walk, replace)
		}
		return done[t]
	}
	result := walk(t)
	result.Term = a.flatten(result.Term)
	return result
}

func (a *Algebra) mapNode(t *retype.Term, walk, replace func(*retype.Term) Type) Type {
	switch {
	case t.Op() == retype.OpText && t.Nullable():
		return a.Rounds(replace(a.nonEmpty(t)), 0, 1)
	case len(t.Parts()) == 0:
		return replace(t)
	}
	parts := make([]Type, len(t.Parts()))
	for i, p := range t.Parts() {
		parts[i] = walk(p)
	}
	result := a.combine(parts, func(parts ...*retype.Term) *retype.Term { return a.With(t, parts...) })
	for i, p := range t.Parts() {
		if gained := a.attributeNames(walk(a.ChildrenOf(p)).Term); !gained.IsEmpty() {
			result.Clash = result.Clash.Union(a.gainedTwice(t, parts, i, gained))
		}
	}
	return result
}

// gainedTwice returns those of the attributes that mapping gave to the ith part of t which t may have again.
func (a *Algebra) gainedTwice(t *retype.Term, parts []Type, i int, gained retype.NameClass) (twice retype.NameClass) {
	if _, most := t.Bounds(); most > 1 {
		return gained
	}
	for j, other := range parts {
		if j != i && t.Op() != retype.OpChoice {
			twice = twice.Union(gained.Intersect(a.attributeNames(other.Term)))
		}
	}
	return twice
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
		for _, content := range a.ContentOf(alternative).Parts() {
			cases = append(cases, Of(a.Element(alternative.Names(), content)))
		}
	}
	if len(cases) == 1 || len(cases) > maxCases || !t.Clash.IsEmpty() {
		return []Type{t}
	}
	return cases
}
