package lower

import (
	"slices"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/spec/xsd/internal/component"
	"github.com/xre/xre/xmlbridge"
)

// A revision is what the lowering of XSD 1.1 needs to know of a whole schema.
type revision struct {
	asserts   bool             // some type has an assertion
	inherited []xmlbridge.Name // the attributes that are inheritable somewhere, and that some type table reads
	globals   map[xmlbridge.Name]*component.Element
}

func newRevision(set *component.Set) revision {
	r := revision{globals: map[xmlbridge.Name]*component.Element{}}
	for _, e := range set.Elements {
		r.globals[e.Name] = e
	}
	for _, a := range set.Attributes {
		if a.Inheritable {
			r.inherited = append(r.inherited, a.Name)
		}
	}
	for _, t := range set.AllTypes {
		r.asserts = r.asserts || len(t.Assertions) > 0 || t.Value.Asserts()
		for _, u := range t.Uses {
			if u.Inheritable {
				r.inherited = append(r.inherited, u.Name)
			}
		}
	}
	tests := lists.FlatMap(set.AllElements, func(e *component.Element) []*assertion.Test { return e.Tests })
	isRead := func(name xmlbridge.Name) bool { return reads(tests, name) }
	r.inherited = lists.Filter(lists.Distinct(r.inherited), isRead)
	return r
}

func reads(tests []*assertion.Test, attribute xmlbridge.Name) bool {
	return slices.ContainsFunc(tests, func(t *assertion.Test) bool { return t.ReadsAttribute(attribute) })
}

// scopeOf returns the scope for the model of t. A child that a wildcard admits must have a type derived from the
// one that the model, or else that of a base, declares for its name (1.1, §3.4.4.2, clause 5).
func (l *lowerer) scopeOf(t *component.Type) *scope {
	if !l.set.Is11 || t.Particle == nil {
		return l.plain
	}
	var admitted retype.NameClass
	for _, w := range t.Particle.CheckingWildcards(t.Open) {
		admitted = admitted.Union(l.admitted(w))
	}
	locals := map[xmlbridge.Name]*component.Type{}
	for ; t != nil && !admitted.IsEmpty(); t = t.Base {
		for _, e := range elementsIn(t.Particle) {
			if locals[e.Name] == nil && admitted.Contains(e.Name) && e != l.globals[e.Name] {
				locals[e.Name] = e.Type
			}
		}
	}
	if len(locals) == 0 {
		return l.plain
	}
	return &scope{lowerer: l, locals: locals}
}

// typeRules returns what the rules of an element have from its type.
func (l *lowerer) typeRules(t *component.Type) *assertion.Rules {
	if !l.set.Is11 {
		return nil
	}
	r := &assertion.Rules{Assertions: t.Assertions}
	if !l.asserts && len(l.inherited) == 0 {
		return r
	}
	r.Attributes = map[xmlbridge.Name]*assertion.SimpleType{}
	for _, u := range l.governing(&t.Attributes) {
		r.Attributes[u.Name], r.HasFacets = u.Type.Value, r.HasFacets || u.Type.Value.Asserts()
		if u.Inheritable && slices.Contains(l.inherited, u.Name) {
			r.Inheritable = append(r.Inheritable, u.Name)
		}
	}
	switch text := t.TextType(); {
	case text != nil:
		r.Holds, r.Text, r.HasFacets = assertion.Simple, text.Value, r.HasFacets || text.Value.Asserts()
	case t.Particle == nil:
		r.Holds = assertion.Empty
	case !t.Mixed:
		r.Holds = assertion.ElementOnly
	}
	return r
}

// governing returns the uses among some attributes, and the global attributes that their wildcard checks.
func (l *lowerer) governing(all *component.Attributes) []*component.Use {
	uses, names := slices.Clone(all.Uses), undeclaredNames(all)
	for _, a := range l.set.Attributes {
		if names.Contains(a.Name) && all.Wildcard.Process != component.Skip && !all.Wildcard.NotDefined {
			uses = append(uses, &component.Use{Attribute: a, Inheritable: a.Inheritable})
		}
	}
	return uses
}

func (l *lowerer) rules(key contentKey) *assertion.Rules {
	r := l.typ(key.typ).rules
	if r != nil && key.nilling == isNil {
		r = new(*r)
		r.Holds, r.Text = assertion.Nil, nil
	}
	if s := key.selection; s != nil {
		r = new(*r)
		r.Guards = s.guards()
		if len(s.cases) == 0 {
			r.Table, r.Alternative = s.table, s.alternative
		}
	}
	return r
}

// A selection says when an element has one of its type alternatives.
type selection struct {
	table       *assertion.Table
	alternative int
	cases       []assertion.Case // none if the table is not regular, and so is left to the validator
}

func (s *selection) guards() []xmlbridge.Name {
	guards := lists.FlatMap(s.cases, func(c assertion.Case) []assertion.Guard { return c.Guards })
	return lists.Distinct(lists.Map(guards, func(g assertion.Guard) xmlbridge.Name { return g.Name }))
}

// alternatives returns a key for each type that an element may have without xsi:type.
func (l *lowerer) alternatives(e *component.Element) (keys []contentKey) {
	if e.Tests == nil {
		return []contentKey{{typ: e.Types()[0]}}
	}
	table := &assertion.Table{Tests: e.Tests}
	table.Inherits = slices.ContainsFunc(l.inherited, func(name xmlbridge.Name) bool { return reads(e.Tests, name) })
	all := table.Cases()
	for i, t := range e.Alternatives {
		cases := lists.Filter(all, func(c assertion.Case) bool { return c.Alternative == i })
		if all == nil || len(cases) > 0 {
			keys = append(keys, contentKey{typ: t, selection: &selection{table, i, cases}})
		}
	}
	return keys
}

// selected returns those sets of the attributes of a content for which a regular table selects it.
func (l *lowerer) selected(key contentKey) *retype.Term {
	attributes := l.typ(key.typ).attributes
	if key.selection == nil || len(key.selection.cases) == 0 {
		return attributes
	}
	names := key.selection.guards()
	others := l.Substitution(func(a *retype.Term) *retype.Term {
		if rest := a.Names().Except(retype.Named(names...)); !rest.IsEmpty() {
			return l.Attribute(rest, a.Text())
		}
		return retype.Empty
	})
	cases := lists.Map(key.selection.cases, func(c assertion.Case) *retype.Term {
		return l.Seq(lists.Map(names, func(name xmlbridge.Name) *retype.Term { return l.guarded(key.typ, name, c) })...)
	})
	return l.Seq(l.Choice(cases...), others(attributes))
}

// guarded returns what an attribute of t may be in one case.
func (l *lowerer) guarded(t *component.Type, name xmlbridge.Name, c assertion.Case) *retype.Term {
	text := datatype.Never()
	for _, a := range l.typ(t).attributes.Leaves() {
		if a.Names().Contains(name) {
			text = a.Text()
		}
	}
	required := slices.ContainsFunc(t.Uses, func(u *component.Use) bool { return u.Name == name && u.Required })
	switch i := slices.IndexFunc(c.Guards, func(g assertion.Guard) bool { return g.Name == name }); {
	case i < 0:
		return l.attribute(name, text, required)
	case c.Guards[i].Text == nil:
		return l.attribute(name, datatype.Never(), required)
	default:
		return l.attribute(name, datatype.Intersect(text, c.Guards[i].Text), true)
	}
}
