package validate

import (
	"slices"

	"github.com/xre/xre/pdmatch/internal/dfa"
	"github.com/xre/xre/xmlbridge"
)

// An attributeOrder is room for sortedAttributes.
type attributeOrder struct {
	keys  []uint64         // a letter in the high half, and an index in the low
	edges []*dfa.ValueEdge // by index
}

// sortedAttributes reads attributes in the order of their letters, so that n required ones need n states and not one
// for each subset. It returns a state and the attributes that are left. If one is at fault those are all of them,
// so that the faults are reported in the order in which they are written.
func (v *Validator) sortedAttributes(start *dfa.State, attrs []xmlbridge.Attr) (*dfa.State, []xmlbridge.Attr) {
	o, m, state := &v.order, v.Automaton, start
	o.keys, o.edges = o.keys[:0], slices.Grow(o.edges[:0], len(attrs))[:len(attrs)]
	for i := range attrs {
		name := v.names.known(attrs[i].Name)
		if name == nil {
			name = v.learnAttribute(attrs[i].Name)
		}
		o.keys = append(o.keys, uint64(name.letter)<<32|uint64(i))
	}
	slices.Sort(o.keys)
	for _, key := range o.keys {
		i, edge := uint32(key), state.Attribute(dfa.Letter(key>>32))
		if edge == nil {
			edge = m.Attribute(state, v.nameOf(attrs[i].Name))
		}
		if edge == nil {
			return start, attrs
		}
		o.edges[i], state = edge, m.Follow(edge, attrs[i].Value, v.scope)
		if state == nil {
			return start, attrs
		}
	}
	for i, edge := range o.edges {
		if edge.Roles != 0 || v.watched {
			v.watchAttribute(edge, &attrs[i])
		}
	}
	return state, nil
}
