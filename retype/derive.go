package retype

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
)

// The derivatives by items read the children of a value. They pass over
// optional attributes; take the others first, with DeriveAttribute and Children.

// Derive returns Antimirov's partial derivatives of t by one item, as a set: an item x followed by v is
// a value of t exactly if v is a value of one of them. The item is given by which text and element terms it fits.
func (s *Store) Derive(t *Term, fits func(head *Term) bool) []*Term {
	return Set(s.derive(nil, t, fits))
}

// derive appends the partial derivatives of t to out, by Antimirov's rules, with one for & and one for counters:
//
//	∂(head)   = {()} if the item fits it, and otherwise {}
//	∂(a | b)  = ∂a ∪ ∂b
//	∂(a, b)   = (∂a, b) ∪ ∂b, the latter only if a is nullable
//	∂(a & b)  = (∂a & b) ∪ (a & ∂b)
//	∂(a{m,n}) = (∂a, a{m-1,n-1})
//
// An operator applied to a set is applied to each member. So by x, (x, y) | x* has the derivatives y and x*.
// Every result is built from suffixes of t, so a term has finitely many.
func (s *Store) derive(out []*Term, t *Term, fits func(*Term) bool) []*Term {
	if !t.HasChildren() {
		return out
	}
	start := len(out)
	switch t.op {
	case OpText, OpElement:
		if fits(t) {
			out = append(out, Empty)
		}
	case OpChoice:
		for _, p := range t.parts {
			out = s.derive(out, p, fits)
		}
	case OpSeq:
		out = s.derive(out, t.parts[0], fits)
		s.then(out[start:], t.parts[1])
		if t.parts[0].Nullable() {
			out = s.derive(out, t.parts[1], fits)
		}
	case OpInterleave:
		for i, p := range t.parts {
			start, out = len(out), s.derive(out, p, fits)
			for j, d := range out[start:] {
				out[start+j] = s.replacing(t, i, d)
			}
		}
	case OpRepeat:
		out = s.derive(out, t.parts[0], fits)
		if len(out) > start {
			s.then(out[start:], s.oneLess(t))
		}
	}
	return out
}

// then follows each term by rest, in place.
func (s *Store) then(terms []*Term, rest *Term) {
	for i, t := range terms {
		terms[i] = s.pair(t, rest)
	}
}

// replacing returns t with its ith part replaced.
func (s *Store) replacing(t *Term, i int, part *Term) *Term {
	if t.parts[i] == part {
		return t
	}
	parts := slices.Clone(t.parts)
	parts[i] = part
	return s.With(t, parts...)
}

// oneLess returns what is left of a repetition after one round.
func (s *Store) oneLess(t *Term) *Term {
	switch {
	case t.max != Unbounded:
		return s.Repeat(t.parts[0], max(t.min-1, 0), t.max-1)
	case t.min > 0:
		return s.Repeat(t.parts[0], t.min-1, Unbounded)
	}
	return t
}

// A Monomial is one way for a value to begin: an item of the text or element
// term Head, followed by a value of Rest.
type Monomial struct {
	Head, Rest *Term
}

// LinearForm returns Antimirov's linear form of t: all the ways for its items to begin.
// That of (a | b), c is {(a, c), (b, c)}. The result must not be changed.
func (s *Store) LinearForm(t *Term) []Monomial {
	return s.linearForms.Of(t, func(t *Term) []Monomial { return lists.Distinct(s.linearForm(nil, t)) })
}

// linearForm is derive for every head at once.
func (s *Store) linearForm(out []Monomial, t *Term) []Monomial {
	if !t.HasChildren() {
		return out
	}
	// of appends the form of a part, with each rest put back into its context.
	of := func(part *Term, context func(rest *Term) *Term) {
		start := len(out)
		out = s.linearForm(out, part)
		var last, placed *Term
		for i := start; i < len(out); i++ {
			if out[i].Rest != last {
				last, placed = out[i].Rest, context(out[i].Rest)
			}
			out[i].Rest = placed
		}
	}
	switch t.op {
	case OpText, OpElement:
		out = append(out, Monomial{t, Empty})
	case OpChoice:
		for _, p := range t.parts {
			out = s.linearForm(out, p)
		}
	case OpSeq:
		of(t.parts[0], func(rest *Term) *Term { return s.pair(rest, t.parts[1]) })
		if t.parts[0].Nullable() {
			out = s.linearForm(out, t.parts[1])
		}
	case OpInterleave:
		for i, p := range t.parts {
			of(p, func(rest *Term) *Term { return s.replacing(t, i, rest) })
		}
	case OpRepeat:
		of(t.parts[0], func(rest *Term) *Term { return s.pair(rest, s.oneLess(t)) })
	}
	return out
}

// First returns the distinct text and element terms that the items of t can begin with.
func (t *Term) First() []*Term {
	w := leafWalk{wanted: hasText | hasElements, onlyFirst: true, seen: map[*Term]bool{}}
	w.visit(t)
	return w.found
}
