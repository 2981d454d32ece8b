package lower

import (
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

func (l *lowerer) particle(p *component.Particle) *retype.Term {
	var t *retype.Term
	switch {
	case p == nil:
		return retype.Empty
	case p.Group != nil:
		t = l.group(p.Group)
	case p.Wildcard != nil:
		t = l.wildcard(p.Wildcard)
	default:
		t = l.anyOf(p.Element.WithSubstitutes())
	}
	return l.Repeat(t, p.Min, p.Max)
}

func (l *lowerer) group(g *component.Group) *retype.Term {
	return l.groups.Of(g, func(*component.Group) *retype.Term {
		parts := lists.Map(g.Particles, l.particle)
		switch g.Compositor {
		case component.Choice:
			return l.Choice(parts...)
		case component.All:
			return l.Interleave(parts...)
		}
		return l.Seq(parts...)
	})
}

func (l *lowerer) anyOf(elements []*component.Element) *retype.Term {
	var terms []*retype.Term
	for _, e := range elements {
		terms = append(terms, l.element(e)...)
	}
	return l.Choice(terms...)
}

// element returns the alternatives for a declaration. Nil is one of its own, since it admits no
// white space where the other may.
func (l *lowerer) element(e *component.Element) []*retype.Term {
	return l.elements.Of(e, func(*component.Element) []*retype.Term {
		define := func(mode nilMode, value *component.Value) *retype.Term {
			def := &retype.Element{Names: retype.Named(e.Name), Place: e.Place, Doc: e.Doc, Keys: e.Keys}
			def.Local, def.Nillable = e.Local, e.Nillable
			blocked := (e.Block | e.Type.Block) &^ component.Substitution
			return l.define(def, contentKey{typ: e.Type, nilling: mode, value: value, blocked: blocked})
		}
		switch {
		case e.Abstract:
			return nil
		case !e.Nillable:
			return []*retype.Term{define(neverNil, e.Value)}
		case e.Value.IsFixed(): // cvc-elt.3.2.2
			return []*retype.Term{define(notNil, e.Value)}
		}
		return []*retype.Term{define(notNil, e.Value), define(isNil, nil)}
	})
}

func (l *lowerer) define(e *retype.Element, key contentKey) *retype.Term {
	return l.Define(e, locked(l, func() *retype.Content { return l.content(key) }))
}

type wildcardKey struct {
	names   string
	process component.Process
}

// wildcard returns the elements that w admits (§3.10.4). One with no global declaration is assessed as
// an xs:anyType, or by its xsi:type, which a strict wildcard demands.
func (l *lowerer) wildcard(w *component.Wildcard) *retype.Term {
	names := nameClass(w.Namespaces).Except(retype.Named(w.NotNames...))
	if w.NotDefined {
		names = names.Except(retype.Named(lists.Map(l.set.Elements, elementName)...))
	}
	return l.wildcards.Of(wildcardKey{names.Key(), w.Process}, func(wildcardKey) *retype.Term {
		if w.Process == component.Skip {
			anything := &retype.Content{Type: l.Any()}
			return l.Define(&retype.Element{Names: names, Skipped: true}, func() *retype.Content { return anything })
		}
		var declared []*component.Element
		var taken []xmlbridge.Name
		for _, e := range l.set.Elements {
			if names.Contains(e.Name) {
				declared, taken = append(declared, e), append(taken, e.Name)
			}
		}
		rest := names.Except(retype.Named(taken...))
		others := &retype.Element{Names: rest.Except(l.unreadNames()), Place: w.Place}
		key := contentKey{typ: l.set.Builtins.AnyType, nilling: undeclared, needsType: w.Process == component.Strict}
		return l.Choice(l.anyOf(declared), l.define(others, key), l.unreadElements(rest, w.Place))
	})
}

func nameClass(n component.Namespaces) retype.NameClass {
	if n.Not {
		return retype.AnyName().Except(retype.InSpace(n.Listed...))
	}
	return retype.InSpace(n.Listed...)
}
