package lower

import (
	"maps"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// A scope lowers the content models whose wildcards mean the same. In XSD 1.0 that is all of them.
type scope struct {
	*lowerer
	locals    map[xmlbridge.Name]*component.Type // see [lowerer.scopeOf]
	groups    memo.Map[*component.Group, *retype.Term]
	wildcards memo.Map[wildcardKey, *retype.Term]
}

func (s *scope) particle(p *component.Particle) *retype.Term {
	var t *retype.Term
	switch {
	case p == nil:
		return retype.Empty
	case p.Group != nil:
		t = s.group(p.Group)
	case p.Wildcard != nil:
		t = s.wildcard(p.Wildcard)
	default:
		t = s.anyOf(p.Element.WithSubstitutes())
	}
	return s.Repeat(t, p.Min, p.Max)
}

func (s *scope) group(g *component.Group) *retype.Term {
	return s.groups.Of(g, func(*component.Group) *retype.Term {
		parts := lists.Map(g.Particles, s.particle)
		switch g.Compositor {
		case component.Choice:
			return s.Choice(parts...)
		case component.All:
			return s.Interleave(parts...)
		}
		return s.Seq(parts...)
	})
}

func (l *lowerer) anyOf(elements []*component.Element) *retype.Term {
	return l.Choice(lists.FlatMap(elements, l.element)...)
}

// element returns the alternatives for a declaration.
func (l *lowerer) element(e *component.Element) []*retype.Term {
	return l.elements.Of(e, func(*component.Element) []*retype.Term { return l.declaration(e, nil) })
}

// declaration is element for one that must also have a type derived from within, unless that is nil.
// Nil is an alternative of its own, since it admits no white space where the other may.
func (l *lowerer) declaration(e *component.Element, within *component.Type) (terms []*retype.Term) {
	define := func(key contentKey, mode nilMode, value *component.Value) {
		def := &retype.Element{Names: retype.Named(e.Name), Place: e.Place, Doc: e.Doc, Keys: e.Keys}
		def.Local, def.Nillable = e.Local, e.Nillable
		key.nilling, key.value, key.within = mode, value, within
		key.blocked = (e.Block | key.typ.Block) &^ component.Substitution
		terms = append(terms, l.define(def, key))
	}
	switch {
	case e.Abstract:
		return nil
	case l.bindings != nil:
		return []*retype.Term{l.bound(retype.Named(e.Name), &component.Particle{Place: e.Place, Element: e})}
	}
	for _, key := range l.alternatives(e) {
		switch {
		case !e.Nillable:
			define(key, neverNil, e.Value)
		case e.Value.IsFixed(): // cvc-elt.3.2.2
			define(key, notNil, e.Value)
		default:
			define(key, notNil, e.Value)
			define(key, isNil, nil)
		}
	}
	return terms
}

func (l *lowerer) define(e *retype.Element, key contentKey) *retype.Term {
	return l.Define(e, locked(l, func() *retype.Content { return l.content(key) }))
}

type wildcardKey struct {
	names   string
	process component.Process
}

// admitted returns the names that an element wildcard admits, whatever its siblings are.
func (l *lowerer) admitted(w *component.Wildcard) retype.NameClass {
	names := nameClass(w.Namespaces).Except(retype.Named(w.NotNames...))
	if w.NotDefined {
		names = names.Except(retype.Named(lists.Map(l.set.Elements, elementName)...))
	}
	return names
}

// wildcard returns the elements that w admits (§3.10.4). One with no global declaration is assessed as
// an xs:anyType, or by its xsi:type, which a strict wildcard demands.
func (s *scope) wildcard(w *component.Wildcard) *retype.Term {
	names := s.admitted(w)
	return s.wildcards.Of(wildcardKey{names.Key(), w.Process}, func(wildcardKey) *retype.Term {
		if w.Process == component.Skip {
			return s.skipped(names, w)
		}
		var declared []*retype.Term
		var taken []xmlbridge.Name
		for _, e := range s.set.Elements {
			if names.Contains(e.Name) {
				declared, taken = append(declared, s.global(e)...), append(taken, e.Name)
			}
		}
		rest := names.Except(retype.Named(taken...))
		return s.Choice(s.Choice(declared...), s.undeclared(rest, w), s.unreadElements(rest, w.Place))
	})
}

func (l *lowerer) skipped(names retype.NameClass, w *component.Wildcard) *retype.Term {
	if l.bindings != nil {
		return l.bound(names, &component.Particle{Place: w.Place, Wildcard: w})
	}
	anything := &retype.Content{Type: l.Any()}
	return l.Define(&retype.Element{Names: names, Skipped: true}, func() *retype.Content { return anything })
}

func (s *scope) global(e *component.Element) []*retype.Term {
	if local := s.locals[e.Name]; local != nil {
		return s.declaration(e, local)
	}
	return s.element(e)
}

// undeclared returns the elements of a wildcard with some names that have no global declaration.
func (s *scope) undeclared(names retype.NameClass, w *component.Wildcard) *retype.Term {
	if s.bindings != nil {
		return s.bound(names, &component.Particle{Place: w.Place, Wildcard: w})
	}
	var terms []*retype.Term
	define := func(names retype.NameClass, t *component.Type) {
		key := contentKey{typ: t, nilling: undeclared, needsType: w.Process == component.Strict}
		terms = append(terms, s.define(&retype.Element{Names: names, Place: w.Place}, key))
	}
	names = names.Except(s.unreadNames())
	locals := retype.Named(slices.Collect(maps.Keys(s.locals))...).Intersect(names)
	define(names.Except(locals), s.set.Builtins.AnyType)
	_, _, listed := locals.Form()
	for _, name := range listed {
		define(retype.Named(name), s.locals[name])
	}
	return s.Choice(terms...)
}

func nameClass(n component.Namespaces) retype.NameClass {
	if n.Not {
		return retype.AnyName().Except(retype.InSpace(n.Listed...))
	}
	return retype.InSpace(n.Listed...)
}
