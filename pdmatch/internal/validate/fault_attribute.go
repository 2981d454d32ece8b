package validate

import (
	"fmt"
	"slices"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// unexpectedAttribute reports an attribute that has no edge, and returns the state without it, or with it respelt.
func (v *Validator) unexpectedAttribute(state *dfa.State, a *xmlbridge.Attr) *dfa.State {
	m, name, at := v.Automaton, v.nameOf(a.Name), v.scanner.AttrLocation(a)
	v.ids.Excuse(a.Value)
	v.troubled()
	if v.stopped || v.reportUnreadAttribute(state, name, at) {
		return state
	}
	if others, ok := v.conflicting(a); ok {
		v.report(v.declared(v.errorAt(at, "conflicting-attribute",
			"the attribute %q of %s cannot be used together with %s",
			a.Name.Raw, v.element(), others)))
		return state
	}
	d := v.declared(v.errorAt(at, "unknown-attribute", "unknown attribute %q on %s", a.Name.Raw, v.element()))
	allowed := v.unusedAttributes(m.Rest(state))
	d.Expected = v.listAttributes(allowed)
	if v.explainXSI(d, a) {
		if !v.isRepeatedSlip(d) {
			v.report(d)
		}
		return state
	}
	if meant, ok := nearest(name, allowed); ok {
		d.Hint = didYouMean(name, meant, v.spellAttribute)
		state = m.Either(state, m.Attribute(state, meant).Passed)
	}
	v.report(d)
	return state
}

// conflicting finds the earlier attributes that keep out one that the element could otherwise have.
func (v *Validator) conflicting(a *xmlbridge.Attr) (others string, ok bool) {
	m, name, start := v.Automaton, v.nameOf(a.Name), v.top().edge.Start
	if start == nil || m.Attribute(start, name) == nil {
		return "", false
	}
	for _, b := range v.scanner.Attrs() {
		edge := m.Attribute(start, v.nameOf(b.Name))
		if b.Name == a.Name || edge == nil {
			continue
		}
		if m.Attribute(edge.Passed, name) == nil {
			return fmt.Sprintf("%q", b.Name.Raw), true
		}
		if next := m.Follow(edge, b.Value, v.scope); next != nil && m.Attribute(next, name) == nil {
			return b.Name.Raw + "=" + phrase.Value(b.Value), true
		}
	}
	return "the attributes before it", true
}

// unusedAttributes returns the names in t that the current tag does not have.
func (v *Validator) unusedAttributes(t *retype.Term) []xmlbridge.Name {
	return slices.DeleteFunc(namesOf(t.Leaves(), retype.OpAttribute), func(name xmlbridge.Name) bool {
		return slices.ContainsFunc(v.scanner.Attrs(), func(a xmlbridge.Attr) bool { return v.nameOf(a.Name) == name })
	})
}

func (v *Validator) invalidAttribute(state *dfa.State, edge *dfa.ValueEdge, a *xmlbridge.Attr) *dfa.State {
	v.troubled()
	d := v.errorAt(v.scanner.AttrLocation(a), "invalid-value", "invalid value %s for the attribute %q of %s",
		phrase.Value(a.Value), a.Name.Raw, v.element())
	v.explain(d, edge.Types, a.Value)
	v.report(v.attributeDeclared(d, state, v.nameOf(a.Name)))
	return edge.Passed
}

// missingAttributes reports what a start tag lacks, and returns the state as if it had it.
func (v *Validator) missingAttributes(state *dfa.State) *dfa.State {
	m := v.Automaton
	v.troubled()
	missing := needs(m.Rest(state), func(t *retype.Term) bool { return m.Store().Children(t) != retype.Never })
	for _, choices := range missing {
		names := namesOf(choices, retype.OpAttribute)
		d := v.errorAt(v.scanner.Location(), "missing-attribute", "%s is missing an attribute", v.element())
		if len(names) != 1 {
			d.Expected = v.listAttributes(names)
			v.report(v.declared(d))
			continue
		}
		d.Message = fmt.Sprintf("%s is missing the attribute %s", v.element(), v.spellAttribute(names[0]))
		v.report(v.attributeDeclared(d, state, names[0]))
	}
	return m.WithoutAttributes(state)
}

// attributeDeclared adds the note for an attribute's declaration, or else for its element's.
func (v *Validator) attributeDeclared(d *diag.Diagnostic, state *dfa.State, name xmlbridge.Name) *diag.Diagnostic {
	for _, decl := range state.Content().Attributes {
		if decl.Name == name && decl.Place.Source != nil {
			return d.WithNote(decl.Place.Position(), "the attribute %s is declared here", v.spellAttribute(name))
		}
	}
	return v.declared(d)
}

// explain adds to d why none of the types accepts a value.
func (v *Validator) explain(d *diag.Diagnostic, types []*datatype.Type, value []byte) {
	t := types[0]
	if len(types) > 1 {
		t = datatype.Union(types...)
	}
	reason, hint := t.Explain(value, v.scope)
	d.Hint = hint
	if reason != "" {
		d.Message += ": " + reason
	}
	if t.Name() != "" {
		d.Expected = fmt.Sprintf("a value of the type %q", t.Name())
	}
}

func (v *Validator) unboundType(a *xmlbridge.Attr, prefix string) *dfa.State {
	v.report(v.errorAt(v.scanner.AttrLocation(a), "invalid-type", "the prefix %q in xsi:type is not declared", prefix))
	return v.giveUpOnElement()
}

func (v *Validator) unknownType(edge *dfa.ElementEdge, a *xmlbridge.Attr, name xmlbridge.Name) *dfa.State {
	content := edge.Heads[0].Element().Content()
	d := v.errorAt(v.scanner.AttrLocation(a), "invalid-type",
		"xsi:type %s names no type that %s can have", phrase.Value(a.Value), v.element())
	d.Expected = v.listTypes(content)
	if v.reportUnreadType(name, d.Location) {
		return v.giveUpOnElement()
	}
	if meant, ok := nearest(name, content.Variants.Types()); ok {
		d.Hint = didYouMean(name, meant, v.spellType)
	}
	v.report(v.declared(d))
	return v.giveUpOnElement()
}
