package piecewise

import (
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/infer"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
)

// A hold keeps whole the elements that a pattern may match, as far as their start tags tell.
type hold struct {
	tags *retype.Term // the elements with such a tag, and any children
	at   diag.Place
	by   string
}

// holdClauses holds what some clause of a rewrite may replace, or may look into on the way there.
func (p *Plan) holdClauses(clauses *ir.Clauses) {
	for _, clause := range clauses.List {
		p.holdSteps(clause, clause.Body.Place())
		if !clause.OfAttribute {
			p.hold(clause.Shape, clause.Body.Place(), "this clause")
		}
	}
}

func (p *Plan) holdSteps(clause *ir.Clause, at diag.Place) {
	for _, step := range clause.Path {
		if !p.readsOnlyTag(step.Shape) {
			p.hold(step.Shape, at, "a step of this path")
		}
	}
}

// hold widens each element of a pattern to all that have its name, and at least the attributes that it needs.
func (p *Plan) hold(pattern *pdmatch.Pattern, at diag.Place, by string) {
	for _, leaf := range p.types.ShapeOf(pattern).Term.Leaves() {
		if leaf.Op() == retype.OpElement {
			content := p.types.Seq(p.types.AttributesOf(p.types.ContentOf(leaf)), p.types.Any())
			p.holds = append(p.holds, hold{p.types.Element(leaf.Names(), content), at, by})
		}
	}
}

// readsOnlyTag reports whether a pattern for one element takes any children, and binds none of them.
func (p *Plan) readsOnlyTag(pattern *pdmatch.Pattern) bool {
	shape := p.types.ShapeOf(pattern)
	takesAny := func(leaf *retype.Term) bool {
		if leaf.Op() != retype.OpElement {
			return true
		}
		_, children := p.types.Factor(leaf.Element().Content().Type)
		return children == p.types.AnyChildren()
	}
	return !shape.Inexact && !p.bindsChildren(pattern) && lists.All(shape.Term.Leaves(), takesAny)
}

func (p *Plan) bindsChildren(pattern *pdmatch.Pattern) bool {
	switch pattern.Op {
	case pdmatch.PatternAttribute:
		return false
	case pdmatch.PatternBind:
		return p.types.ShapeOf(pattern).Term.HasChildren()
	default:
		return slices.ContainsFunc(pattern.Parts, p.bindsChildren)
	}
}

// A holder tells why an element must stay whole. It is for one goroutine.
type holder struct {
	*Plan
	matcher *pdmatch.Matcher[value.Value]
}

func (p *Plan) holder() holder {
	clauses := lists.Map(p.holds, func(h hold) pdmatch.Clause { return pdmatch.Clause{Pattern: infer.Leaf(h.tags)} })
	return holder{p, pdmatch.NewMatcher[value.Value](&pdmatch.Clauses{Store: p.types.Store, Clauses: clauses})}
}

// whyHeld returns nil for an element, at some depth, that may be cut.
func (h holder) whyHeld(e value.Value, depth int) error {
	if depth == 1 && h.opensRoot {
		return nil
	}
	seen := e
	for _, move := range h.moves {
		seen = seen.Moved(move)
	}
	matches := h.matcher.Match(seen).Clauses
	if len(matches) == 0 {
		return nil
	}
	first := h.holds[matches[0]]
	return needsWhole(first.at, first.by+" may need all of <"+value.Qualified(e.Prefix(), e.Name().Local)+">")
}
