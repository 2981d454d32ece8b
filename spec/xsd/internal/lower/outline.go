package lower

import (
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
)

// An Outliner lowers content models to the names of their children, and tells what each child is bound to.
type Outliner struct {
	Store   *retype.Store
	lowerer *lowerer
}

// NewOutliner returns one with a store of its own.
func NewOutliner(set *component.Set) *Outliner {
	whole := *set
	whole.Unread = nil // what a missing file declares is bound to the wildcard that admits it
	l := newLowerer(retype.NewStore(), &whole)
	l.bindings = map[*retype.Content]*component.Particle{}
	return &Outliner{l.Store, l}
}

// Outline returns the children of a model with its open content, which may be nil. They have no content.
func (o *Outliner) Outline(p *component.Particle, open *component.OpenContent) *retype.Term {
	return o.lowerer.plain.model(p, open)
}

// Binding returns a particle with the declaration that governs a child of an outline, or else with its wildcard.
func (o *Outliner) Binding(child *retype.Term) *component.Particle {
	return o.lowerer.bindings[child.Element().Content()]
}

// bound returns a child of an outline. It is known by its content, which it keeps if it loses some names.
func (l *lowerer) bound(names retype.NameClass, to *component.Particle) *retype.Term {
	c := &retype.Content{Type: retype.Empty}
	l.bindings[c] = to
	return l.Define(&retype.Element{Names: names}, func() *retype.Content { return c })
}
