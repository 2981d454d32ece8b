package retype

import "slices"

// DeriveAttribute returns the derivative of t by one attribute, which is given
// by which attribute terms it fits. Attributes have no order, so it may come
// from any part of a sequence.
func (s *Store) DeriveAttribute(t *Term, fits func(attribute *Term) bool) *Term {
	if !t.HasAttributes() {
		return Never
	}
	if t.op == OpAttribute {
		if fits(t) {
			return Empty
		}
		return Never
	}
	var ways []*Term
	for i, p := range t.parts {
		d := s.DeriveAttribute(p, fits)
		switch {
		case d == Never:
		case t.op == OpChoice:
			ways = append(ways, d)
		case t.op == OpRepeat:
			ways = append(ways, s.inSomeRound(t, d))
		default:
			ways = append(ways, s.replacing(t, i, d))
		}
	}
	return s.Choice(ways...)
}

// hasRound reports whether some attributes can be a whole round of the repetition t.
func hasRound(t, attributes *Term) bool {
	return !attributes.HasChildren() && slices.ContainsFunc(t.parts[0].Alternatives(), func(a *Term) bool {
		return a.op == OpRepeat && a.min <= 1 && a.parts[0] == attributes
	})
}

// inSomeRound returns the repetition t with any one of its rounds replaced by round, which is what is left of a round
// that has read an attribute. Attributes have no order, so that round may be any: by @x, (@x?, a){2} leaves
// (a, (@x?, a)) | ((@x?, a), a). If the round has no children left, its place makes no difference.
func (s *Store) inSomeRound(t, round *Term) *Term {
	if t.max == Unbounded && round.op == OpRepeat && round.min == 0 && hasRound(t, round.parts[0]) {
		return s.oneLess(t) // further rounds do what this one still could; keeping it would grow the term without end
	}
	if !round.HasChildren() {
		return s.pair(round, s.oneLess(t))
	}
	// The place of the round matters. Only here is a counter unrolled, and front
	// ends refuse large ones over attributes that are grouped with children.
	part, rest := t.parts[0], s.oneLess(t)
	if t.max == Unbounded && t.min <= 1 {
		return s.Seq(rest, round, rest)
	}
	var ways []*Term
	if t.max == Unbounded {
		for before := range t.min {
			after := s.Repeat(part, t.min-1-before, Unbounded)
			ways = append(ways, s.Seq(s.Repeat(part, before, Unbounded), round, after))
		}
		return s.Choice(ways...)
	}
	for before := range t.max {
		after := s.Repeat(part, max(t.min-1-before, 0), t.max-1-before)
		ways = append(ways, s.Seq(s.Repeat(part, before, before), round, after))
	}
	return s.Choice(ways...)
}

// Children returns the values of t that have no attribute: what is left to
// match when a start tag closes.
func (s *Store) Children(t *Term) *Term {
	switch {
	case !t.HasAttributes():
		return t
	case !t.HasChildren() && t.Nullable():
		return Empty
	case !t.HasChildren():
		return Never
	}
	return s.children.Of(t, func(t *Term) *Term { return s.withEach(t, s.Children) })
}

// withEach returns t with f applied to each part.
func (s *Store) withEach(t *Term, f func(*Term) *Term) *Term {
	parts, changed := make([]*Term, len(t.parts)), false
	for i, p := range t.parts {
		parts[i] = f(p)
		changed = changed || parts[i] != p
	}
	if !changed {
		return t
	}
	return s.With(t, parts...)
}

// Factor splits t into factors that are only attributes, and a rest. Their
// sequence is t. The rest has attributes only where a choice or a repetition ties them to children.
func (s *Store) Factor(t *Term) (attributes []*Term, rest *Term) {
	var take func(*Term) *Term
	take = func(t *Term) *Term {
		switch {
		case !t.HasAttributes():
			return t
		case t.op == OpSeq || t.op == OpInterleave:
			return s.withEach(t, take)
		case t.HasChildren():
			return t
		}
		attributes = append(attributes, t)
		return Empty
	}
	rest = take(t)
	return attributes, rest
}
