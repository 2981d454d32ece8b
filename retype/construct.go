package retype

import (
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/retype/datatype"
)

// The constructors normalise: units and zeros vanish, and choices and
// interleaves are flattened and sorted. That keeps sets of derivatives finite.

// Text returns the type of one text.
func (s *Store) Text(text *datatype.Type) *Term {
	switch text.Key() {
	case datatype.Never().Key():
		return Never
	case emptyText.Key():
		return Empty
	}
	t := Term{op: OpText, traits: hasText, text: text}
	if text.AcceptsEmpty() {
		t.traits |= nullable
	}
	return s.intern(t)
}

// Attribute returns the type of one attribute.
func (s *Store) Attribute(names NameClass, value *datatype.Type) *Term {
	if names.IsEmpty() || value.Key() == datatype.Never().Key() {
		return Never
	}
	return s.intern(Term{op: OpAttribute, traits: hasAttributes, names: names, text: value})
}

// Seq returns the parts one after the other. Attributes in them have no order.
//
// Pass a long sequence in one call. Parts that are sequences are kept whole, so
// that a group is shared and keeps its name.
func (s *Store) Seq(parts ...*Term) *Term {
	rest := Empty
	for _, p := range slices.Backward(parts) {
		rest = s.pair(p, rest)
	}
	return rest
}

func (s *Store) pair(a, b *Term) *Term {
	switch {
	case a == Never || b == Never:
		return Never
	case a == Empty:
		return b
	case b == Empty:
		return a
	}
	return s.intern(Term{op: OpSeq, traits: together(a, b)}, a, b)
}

// together returns the traits of a term that needs all the parts.
func together(parts ...*Term) traits {
	all, some := nullable, traits(0)
	for _, p := range parts {
		all, some = all&p.traits, some|p.traits
	}
	return some&^nullable | all
}

// Choice returns the union of the parts. A choice with [Empty] becomes an optional choice.
func (s *Store) Choice(parts ...*Term) *Term {
	if len(parts) == 1 {
		return parts[0]
	}
	flat, optional := make([]*Term, 0, len(parts)), false
	for _, p := range parts {
		if p.isOptional() {
			p, optional = p.parts[0], true
		}
		switch p.op {
		case OpNever:
		case OpEmpty:
			optional = true
		case OpChoice:
			flat = append(flat, p.parts...)
		default:
			flat = append(flat, p)
		}
	}
	choice := Never
	flat = Set(flat)
	if len(flat) == 1 {
		choice = flat[0]
	} else if len(flat) > 1 {
		t := Term{op: OpChoice}
		for _, p := range flat {
			t.traits |= p.traits
		}
		choice = s.intern(t, flat...)
	}
	if optional {
		return s.Optional(choice)
	}
	return choice
}

// maxShuffled bounds flattening, which doubles with each level of "a & a".
const maxShuffled = 4096

// Interleave returns every shuffle of the parts.
func (s *Store) Interleave(parts ...*Term) *Term {
	flat := make([]*Term, 0, len(parts))
	for _, p := range parts {
		switch {
		case p == Never:
			return Never
		case p.op == OpInterleave && len(flat)+len(p.parts) <= maxShuffled:
			flat = append(flat, p.parts...)
		case p != Empty:
			flat = append(flat, p)
		}
	}
	if len(flat) < 2 {
		return s.Seq(flat...)
	}
	slices.SortFunc(flat, byID)
	return s.intern(Term{op: OpInterleave, traits: together(flat...)}, flat...)
}

// Optional returns t or nothing.
func (s *Store) Optional(t *Term) *Term { return s.Repeat(t, 0, 1) }

// Star returns t any number of times.
func (s *Store) Star(t *Term) *Term { return s.Repeat(t, 0, Unbounded) }

// Plus returns t at least once.
func (s *Store) Plus(t *Term) *Term { return s.Repeat(t, 1, Unbounded) }

// Repeat returns t from least to most times. It is never unrolled.
func (s *Store) Repeat(t *Term, least, most int) *Term {
	if t.Nullable() && least <= most {
		least = 0
	}
	switch {
	case least > most, t == Never && least > 0:
		return Never
	case most == 0, t == Empty, t == Never:
		return Empty
	case most == 1 && (least == 1 || t.Nullable()):
		return t
	case t.op == OpRepeat && fuses(t.min, t.max, least, most):
		return s.Repeat(t.parts[0], saturating.Mul(t.min, least), saturating.Mul(t.max, most))
	}
	r := Term{op: OpRepeat, traits: t.traits, min: least, max: most}
	if least == 0 {
		r.traits |= nullable
	}
	if least > 1 || most > 1 && most != Unbounded {
		r.traits |= hasCounter
	}
	return s.intern(r, t)
}

// fuses reports whether (r{a,b}){c,d} is r{ac,bd}: whether the counts it reaches have no gap.
// The first gap is the widest, so only it is tested.
func fuses(a, b, c, d int) bool {
	afterGap := saturating.Mul(a, c+1)
	overflows := afterGap == Unbounded || b != Unbounded && d != Unbounded && saturating.Mul(b, d) == Unbounded
	return !overflows && (c == d || afterGap-1 <= saturating.Mul(b, c))
}

// With returns a term with the operator and bounds of t, over other parts.
func (s *Store) With(t *Term, parts ...*Term) *Term {
	switch t.op {
	case OpSeq:
		return s.Seq(parts...)
	case OpChoice:
		return s.Choice(parts...)
	case OpInterleave:
		return s.Interleave(parts...)
	case OpRepeat:
		return s.Repeat(parts[0], t.min, t.max)
	}
	return t
}

// Set sorts terms by their ids and drops repeats, in place.
func Set(terms []*Term) []*Term {
	slices.SortFunc(terms, byID)
	return slices.Compact(terms)
}

func byID(a, b *Term) int { return cmp.Compare(a.id, b.id) }
