package lower

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// A shape is a set of facts about a pattern.
//
// A term that accepts the empty text accepts the empty sequence, and so lets
// white space be skipped. RELAX NG does not: string "" refuses a space. Such a
// datatype is called exact here, after the kind of element that it needs.
type shape uint8

const (
	known         shape = 1 << iota
	onlyText            // text, a datatype, or a choice of them
	hasAttributes       // short of any element
	maybeExact          // an exact datatype may be the content
	alwaysExact         // nothing else may
)

func (l *Lowerer) shape(p *pattern.Pattern) shape {
	n := &l.nodes[p.ID]
	if n.shape == 0 {
		n.shape = l.findShape(p) | known
	}
	return n.shape
}

func (l *Lowerer) findShape(p *pattern.Pattern) shape {
	switch p.Op {
	case pattern.Element, pattern.Empty, pattern.NotAllowed:
		return 0
	case pattern.Attribute:
		return hasAttributes
	case pattern.Text, pattern.List:
		return onlyText
	case pattern.Data, pattern.Value:
		if t := l.text(p); t.AcceptsEmpty() && !t.AcceptsAll() && !datatype.Subset(blank(), t) {
			return onlyText | maybeExact | alwaysExact
		}
		return onlyText
	}
	some, all := shape(0), ^shape(0)
	for _, child := range p.Children {
		some, all = some|l.shape(child), all&l.shape(child)
	}
	switch p.Op {
	case pattern.Choice, pattern.Define:
		return some&(hasAttributes|maybeExact) | all&(onlyText|alwaysExact)
	case pattern.Group, pattern.Interleave:
		return some &^ onlyText
	}
	return some & (hasAttributes | maybeExact)
}

// A portion is the values of a pattern that pass through an exact datatype, or all the others.
type portion struct {
	of    *pattern.Pattern
	exact bool
}

func (l *Lowerer) portion(p *pattern.Pattern, exact bool) *retype.Term {
	shape := l.shape(p)
	if shape&maybeExact == 0 || shape&alwaysExact != 0 {
		if exact == (shape&alwaysExact != 0) {
			return l.term(p)
		}
		return retype.Never
	}
	if exact && p.Op == pattern.Optional {
		return l.portion(p.Child(), exact)
	}
	part := func(child *pattern.Pattern) *retype.Term {
		if p.Op != pattern.Choice && l.shape(child)&maybeExact == 0 {
			return l.term(child) // attributes beside the datatype
		}
		return l.portion(child, exact)
	}
	return l.portions.Of(portion{p, exact}, func(portion) *retype.Term { return l.compose(p, part) })
}
