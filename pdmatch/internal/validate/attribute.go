package validate

import (
	"bytes"

	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

var (
	xsiType = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "type"}
	xsiNil  = xmlbridge.Name{Space: xmlbridge.XSINamespace, Local: "nil"}
)

// attributes reads the start tag of an element, and returns the state before its first child.
func (v *Validator) attributes(edge *dfa.ElementEdge) *dfa.State {
	state, attrs := edge.Start, v.scanner.Attrs()
	if edge.HasVariants {
		if a := find(attrs, xsiType); a != nil {
			state = v.variant(edge, a)
		}
	}
	if state == nil {
		state = v.impossibleElement(edge)
	}
	if edge.Selects {
		state, attrs = v.selectType(edge, state), v.guardsFirst(edge.Guards, attrs)
	}
	if state.ManyRequired {
		state, attrs = v.sortedAttributes(state, attrs)
	}
	for i := range attrs {
		state = v.attribute(state, &attrs[i])
	}
	if v.schema.Literal {
		attrs = v.scanner.NamespaceAttrs()
		for i := range attrs {
			state = v.attribute(state, &attrs[i])
		}
	}
	if closed := state.Closed(); closed != nil {
		return closed
	}
	if closed := v.Automaton.Close(state); closed != nil {
		return closed
	}
	return v.missingAttributes(state)
}

func find(attrs []xmlbridge.Attr, name xmlbridge.Name) *xmlbridge.Attr {
	for i := range attrs {
		if n := attrs[i].Name; len(n.Space) == len(name.Space) && n.Name == name {
			return &attrs[i]
		}
	}
	return nil
}

func (v *Validator) attribute(state *dfa.State, a *xmlbridge.Attr) *dfa.State {
	name := v.names.known(a.Name)
	if name == nil {
		name = v.learnAttribute(a.Name)
	}
	edge := state.Attribute(name.letter)
	if edge == nil {
		if state.TooLarge {
			state = v.undecided(state)
		}
		edge = v.Automaton.Attribute(state, v.nameOf(a.Name))
		if edge == nil {
			return v.unexpectedAttribute(state, a)
		}
	}
	next := v.Automaton.Follow(edge, a.Value, v.scope)
	if next == nil {
		next = v.invalidAttribute(state, edge, a)
	}
	if edge.Roles != 0 || v.watched {
		v.watchAttribute(edge, a)
	}
	return next
}

func (v *Validator) learnAttribute(symbol *xmlbridge.Symbol) *nameEntry {
	return v.names.learn(symbol, v.Automaton.AttributeLetter(v.nameOf(symbol)))
}

// variant returns the state for the content that an xsi:type attribute selects.
func (v *Validator) variant(edge *dfa.ElementEdge, a *xmlbridge.Attr) *dfa.State {
	prefix, local, prefixed := bytes.Cut(datatype.Collapse.Apply(a.Value), []byte(":"))
	if !prefixed {
		prefix, local = nil, prefix
	}
	space, bound := v.scanner.LookupPrefix(string(prefix))
	if !bound {
		return v.unboundType(a, string(prefix))
	}
	if state := edge.Variant(space, local); state != nil {
		return state
	}
	name := xmlbridge.Name{Space: space, Local: string(local)}
	if state := v.Automaton.Variant(edge, name); state != nil {
		return state
	}
	return v.unknownType(edge, a, name)
}
