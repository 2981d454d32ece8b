// Package lower turns a correct, simplified RELAX NG schema into terms.
// The content of an element is lowered when it is first needed.
package lower

import (
	"cmp"
	"slices"
	"sync"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

// A Lowerer lowers the patterns of one schema. It is safe for concurrent use.
type Lowerer struct {
	store *retype.Store
	ids   bool

	mu       sync.Mutex
	nodes    []node // by pattern ID
	portions memo.Map[portion, *retype.Term]
	spreads  memo.Map[*retype.Term, *retype.Term]
}

// A node is what is known so far about one pattern.
type node struct {
	term   *retype.Term
	text   *datatype.Type
	tokens *datatype.Tokens
	shape  shape
}

// New returns a lowerer for patterns whose IDs are below size. Without ids, ID and IDREF are plain names.
func New(store *retype.Store, size int, ids bool) *Lowerer {
	return &Lowerer{store: store, ids: ids, nodes: make([]node, size)}
}

// Term returns the type of a pattern.
func (l *Lowerer) Term(p *pattern.Pattern) *retype.Term {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.term(p)
}

func (l *Lowerer) term(p *pattern.Pattern) *retype.Term {
	n := &l.nodes[p.ID]
	switch {
	case n.term != nil:
	case l.shape(p)&onlyText != 0:
		n.term = l.store.Text(l.text(p))
	case p.Op == pattern.Attribute:
		n.term = l.store.Attribute(p.Names.Set(), l.text(p.Child()))
	case p.Op == pattern.Element:
		n.term = l.element(p)
	default:
		n.term = l.compose(p, l.term)
	}
	return n.term
}

// compose applies the operator of p to its children, each lowered by part.
func (l *Lowerer) compose(p *pattern.Pattern, part func(*pattern.Pattern) *retype.Term) *retype.Term {
	parts := lists.Map(p.Children, part)
	switch s := l.store; p.Op {
	case pattern.Empty, pattern.Group, pattern.Define:
		return s.Seq(parts...)
	case pattern.Choice:
		return s.Choice(parts...)
	case pattern.Interleave:
		return l.interleave(parts)
	case pattern.Optional:
		return s.Optional(parts[0])
	case pattern.ZeroOrMore:
		return s.Star(parts[0])
	case pattern.OneOrMore:
		return s.Plus(parts[0])
	}
	return retype.Never
}

// interleave shuffles only the parts with children. Attributes have no order
// anyway, and in a sequence their groups stay whole.
func (l *Lowerer) interleave(parts []*retype.Term) *retype.Term {
	children := lists.Filter(parts, (*retype.Term).HasChildren)
	attributes := slices.DeleteFunc(parts, (*retype.Term).HasChildren)
	if len(children) > 1 {
		children = lists.Map(children, l.spread)
	}
	return l.store.Seq(append(attributes, l.store.Interleave(children...))...)
}

// spread lets elements fall within the texts of t. The pattern "text" is any
// number of texts, but elsewhere than in an interleave they would join into one.
func (l *Lowerer) spread(t *retype.Term) *retype.Term {
	if !t.HasText() {
		return t
	}
	return l.spreads.Of(t, l.spreadOnce)
}

func (l *Lowerer) spreadOnce(t *retype.Term) *retype.Term {
	if t.Op() == retype.OpText {
		return l.store.Star(t)
	}
	_, most := t.Bounds()
	repeated, operands := most == retype.Unbounded, t.Parts()
	if repeated {
		operands = operands[0].Alternatives()
	}
	parts := make([]*retype.Term, len(operands))
	for i, part := range operands {
		parts[i] = part
		if !repeated || part.Op() != retype.OpText {
			parts[i] = l.spread(part)
		}
	}
	if repeated {
		return l.store.With(t, l.store.Choice(parts...))
	}
	return l.store.With(t, parts...)
}

// element returns the type of an element. Content that tells white space from
// no text at all becomes an exact element of its own.
func (l *Lowerer) element(p *pattern.Pattern) *retype.Term {
	define := func(exact bool) *retype.Term {
		definition := &retype.Element{Names: p.Names.Set(), Place: p.Place, Doc: p.Doc}
		return l.store.Define(definition, func() *retype.Content {
			l.mu.Lock()
			defer l.mu.Unlock()
			content := p.Child()
			return &retype.Content{Type: l.portion(content, exact), Exact: exact, Attributes: l.declarations(content)}
		})
	}
	switch shape := l.shape(p.Child()); {
	case shape&alwaysExact != 0:
		return define(true)
	case shape&maybeExact != 0:
		return l.store.Choice(define(false), define(true))
	}
	return define(false)
}

// declarations returns the places, documentation and defaults of the attributes in some content.
func (l *Lowerer) declarations(content *pattern.Pattern) (list []retype.AttributeDecl) {
	seen := map[*pattern.Pattern]bool{}
	var walk func(p *pattern.Pattern, doc string)
	walk = func(p *pattern.Pattern, doc string) {
		if l.shape(p)&hasAttributes == 0 || p.Op == pattern.Define && seen[p] {
			return
		}
		if p.Op == pattern.Define {
			seen[p] = true
		}
		if p.Op == pattern.Attribute && p.Names.Kind == pattern.OneName {
			d := retype.AttributeDecl{Name: p.Names.Name, Place: p.Place, Doc: cmp.Or(p.Doc, doc)}
			if p.Extras != nil && l.text(p.Child()).Accepts([]byte(*p.Default), nil) {
				d.Default = &retype.Default{Text: *p.Default, Type: l.text(p.Child())}
			}
			list = append(list, d)
		}
		for _, child := range p.Children {
			if p.Op == pattern.Optional {
				walk(child, p.Doc)
			} else {
				walk(child, "")
			}
		}
	}
	walk(content, "")
	return list
}
