package infer

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
)

// A Shape is what a pattern matches, whatever it binds.
type Shape struct {
	Term *retype.Term
	// Inexact says that Term has values which the pattern does not match.
	Inexact bool
	binds   bool
}

// Leaf returns the pattern that matches a type.
func Leaf(t *retype.Term) *pdmatch.Pattern { return &pdmatch.Pattern{Op: pdmatch.PatternType, Type: t} }

// Binder returns the pattern that binds a variable to what a part matches, or to its name.
func Binder(op pdmatch.PatternOp, variable int, part *pdmatch.Pattern) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: op, Variable: variable, Parts: []*pdmatch.Pattern{part}}
}

// ShapeOf returns the shape of a pattern, which must not change afterwards.
func (a *Algebra) ShapeOf(p *pdmatch.Pattern) Shape { return a.shapes.Of(p, a.shape) }

// shape reads a pattern as a type, with its variables erased.
func (a *Algebra) shape(p *pdmatch.Pattern) Shape {
	s := Shape{binds: p.Op == pdmatch.PatternBind || p.Op == pdmatch.PatternName}
	var parts []*retype.Term
	for _, inner := range lists.Map(p.Parts, a.ShapeOf) {
		parts = append(parts, inner.Term)
		s.Inexact = s.Inexact || inner.Inexact
		s.binds = s.binds || inner.binds
	}
	widened := func(b upperBound) *retype.Term {
		s.Inexact = s.Inexact || !b.exact
		return b.term
	}
	switch p.Op {
	case pdmatch.PatternType:
		s.Term = p.Type
	case pdmatch.PatternBind, pdmatch.PatternName:
		s.Term = parts[0]
	case pdmatch.PatternElement:
		// A pattern never splits a text, though a type may; `_` makes it a pattern.
		if a.joinsTexts(parts[0]) && (s.binds || slices.Contains(parts[0].Leaves(), a.AnyElement())) {
			parts[0] = widened(a.intersect(parts[0], a.separateTexts()))
		}
		s.Term = a.Element(p.Names, parts[0])
	case pdmatch.PatternAttribute:
		s.Term = a.Attribute(p.Names, a.Joined(parts[0]))
	case pdmatch.PatternSeq:
		s.Term = a.sequence(parts)
	case pdmatch.PatternChoice:
		s.Term = a.Choice(parts...)
	case pdmatch.PatternInterleave:
		s.Term = a.Interleave(parts...)
	case pdmatch.PatternRepeat:
		s.Term = a.Repeat(parts[0], p.Min, p.Max)
	case pdmatch.PatternAnd:
		s.Term = widened(a.intersect(parts[0], p.Type))
	case pdmatch.PatternExcept:
		s.Term = widened(a.subtract(parts[0], p.Type))
	}
	return s
}

// sequence is Seq, but writes `_, a, _` as `a & _`. They are the same values,
// and the second meets an xs:all member by member.
func (a *Algebra) sequence(parts []*retype.Term) *retype.Term {
	var attributes, children []*retype.Term
	for _, p := range parts {
		factors, rest := a.Factor(p)
		attributes = append(attributes, factors...)
		if rest != retype.Empty {
			children = append(children, rest)
		}
	}
	if len(children) == 3 && a.isSearch(children) && isElement(children[1]) {
		return a.Seq(append(attributes, a.Interleave(children[0], children[1]))...)
	}
	return a.Seq(parts...)
}

// Simplify returns a copy of p in which each part that binds nothing is a type.
// That includes a second part of `and` or `except`.
// Inside an element, adjacent text types become one, as their texts do.
func (a *Algebra) Simplify(p *pdmatch.Pattern) *pdmatch.Pattern { return a.simplify(p, false) }

func (a *Algebra) simplify(p *pdmatch.Pattern, inside bool) *pdmatch.Pattern {
	if p.Op == pdmatch.PatternName { // its part must stay an element or attribute pattern
		return Binder(p.Op, p.Variable, a.simplifyParts(p.Parts[0], inside))
	}
	q := a.simplifyParts(p, inside)
	switch s := a.ShapeOf(q); {
	case s.binds || s.Inexact:
		return q
	case inside && !s.Term.HasElements():
		return Leaf(a.JoinTexts(s.Term))
	default:
		return Leaf(s.Term)
	}
}

func (a *Algebra) simplifyParts(p *pdmatch.Pattern, inside bool) *pdmatch.Pattern {
	q := *p
	q.Parts = nil
	joins := inside && p.Op == pdmatch.PatternSeq
	for _, part := range p.Parts {
		part = a.simplify(part, inside || p.Op == pdmatch.PatternElement || p.Op == pdmatch.PatternAttribute)
		if last := len(q.Parts) - 1; joins && last >= 0 && isText(q.Parts[last]) && isText(part) {
			q.Parts[last] = Leaf(a.JoinTexts(a.Seq(q.Parts[last].Type, part.Type)))
		} else {
			q.Parts = append(q.Parts, part)
		}
	}
	if (p.Op == pdmatch.PatternAnd || p.Op == pdmatch.PatternExcept) && len(q.Parts) == 2 {
		q.Type, q.Parts = a.ShapeOf(q.Parts[1]).Term, q.Parts[:1]
	}
	return &q
}

func isText(p *pdmatch.Pattern) bool {
	return p.Op == pdmatch.PatternType && p.Type.Op() == retype.OpText
}
