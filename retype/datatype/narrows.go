package datatype

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// narrows reports whether the structure of a and b shows that every text of a is one of b.
func narrows(a, b *Type) bool {
	inB := func(p *Type) bool { return narrows(p, b) }
	holdsA := func(p *Type) bool { return narrows(a, p) }
	switch {
	case b.AcceptsAll(), a.Key() == b.Key():
		return true
	case a.op == opLiteral && b.roles&RoleQName == 0:
		return b.Accepts([]byte(a.text), nil)
	case a.op == opUnion && a.base != nil:
		return inB(a.base)
	case a.op == opUnion:
		return lists.All(a.parts, inB)
	case b.op == opIntersect:
		return lists.All(b.parts, holdsA)
	case a.op == opIntersect:
		return slices.ContainsFunc(a.parts, inB)
	case a.op == opExcept:
		return inB(a.parts[0])
	case b.op == opUnion:
		return b.base == nil && slices.ContainsFunc(b.parts, holdsA)
	case a.op != b.op:
		return false
	case a.op == opAtomic:
		return narrowsAtomic(a, b)
	case a.op == opList:
		return b.values == nil && hasFacetsOf(a, b) && narrows(a.parts[0], b.parts[0])
	case a.op == opRepeat && (a.min < b.min || b.max >= 0 && (a.max < 0 || a.max > b.max)):
		return false
	}
	return (a.op == opConcat || a.op == opRepeat) && slices.EqualFunc(a.parts, b.parts, narrows)
}

func narrowsAtomic(a, b *Type) bool {
	switch {
	case a.kind != b.kind, a.revised && !b.revised:
		return false
	case a.revised != b.revised && (a.hasEarlyConstant() || b.hasEarlyConstant()):
		return false
	case a.space != b.space: // stronger normalisation only shortens
		onlyBoundsLength := b.form == nil && b.patterns == nil && b.values == nil && b.shortest == 0
		return a.space < b.space && onlyBoundsLength && a.longest <= b.longest
	case a.values == nil:
		return b.values == nil && hasFacetsOf(a, b)
	case a.kind.Qualified():
		isValueOfB := func(c constant) bool { return b.values == nil || b.values.keys[c.key] }
		return hasFacetsOf(a, b) && lists.All(a.values.list, isValueOfB)
	}
	// A string has one spelling; of another value, the spellings differ only in the patterns that they match.
	return (a.kind == primitive.String || hasSpellingOf(a, b)) &&
		lists.All(a.values.list, func(c constant) bool { return b.Accepts([]byte(c.text), nil) })
}

func hasSpellingOf(a, b *Type) bool {
	hasForm := (a.integer || !b.integer) && (b.form == nil || a.form == b.form)
	return hasForm && lists.All(b.patterns, func(p *Type) bool {
		return slices.ContainsFunc(a.patterns, func(q *Type) bool { return p.Key() == q.Key() })
	})
}

// hasFacetsOf reports whether each facet of b but its enumeration follows from one of a.
func hasFacetsOf(a, b *Type) bool {
	return hasSpellingOf(a, b) &&
		a.shortest >= b.shortest && a.longest <= b.longest &&
		a.totalDigits <= b.totalDigits && a.fractionDigits <= b.fractionDigits &&
		a.lower.implies(a.kind, b.lower) && a.upper.implies(a.kind, b.upper)
}

// excludes reports whether the facets of two durations show that they share no text.
func excludes(a, b *Type) bool {
	switch {
	case a.op != opAtomic || b.op != opAtomic || a.kind != primitive.Duration || b.kind != primitive.Duration:
		return false
	case a.values != nil:
		isRefused := func(c constant) bool { return !b.Accepts([]byte(c.text), nil) }
		return b.patterns == nil && lists.All(a.values.list, isRefused)
	case a.upper == nil || b.lower == nil:
		return false
	}
	o := a.kind.Compare(a.upper.text, b.lower.text)
	return o == primitive.Less || o == primitive.Equal && (a.upper.open() || b.lower.open())
}
