package value

import (
	"slices"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Move takes names from one namespace to another. An attribute in no namespace stays there.
type Move struct{ From, To string }

func (m Move) name(name xmlbridge.Name, kind xmlbridge.Kind) xmlbridge.Name {
	if name.Space == m.From && (kind == xmlbridge.Element || m.From != "") {
		name.Space = m.To
	}
	return name
}

// MoveSpace returns the namespace that a prefix for space stands for after some moves.
func MoveSpace(moves []Move, space string) string {
	for _, m := range moves {
		if space == m.From {
			space = m.To
		}
	}
	return space
}

// Moves returns the moves that have been applied to an element of the input.
func (v Value) Moves() []Move {
	if v.form == formNode {
		return v.source().moves
	}
	return nil
}

// Moved returns v with its names and QName values in another namespace. Parts of
// the input are not copied: their prefixes are bound anew, and the values follow.
func (v Value) Moved(m Move) Value {
	return (&mover{m, map[*source]*source{}}).value(v)
}

type mover struct {
	Move
	sources map[*source]*source
}

func (m *mover) value(v Value) Value {
	var items, attributes Builder
	for leaf := range v.Leaves {
		items.Add(m.leaf(leaf))
	}
	for leaf := range v.Attributes().Leaves {
		attributes.Add(m.leaf(leaf))
	}
	return items.Value().WithAttributes(attributes.Value())
}

func (m *mover) leaf(v Value) Value {
	switch ref := v.ref.(type) {
	case *source:
		v.ref = m.source(ref)
	case *built:
		v.ref = &built{Label: &Label{m.name(ref.Name, v.Kind()), ref.Prefix}, isAttribute: ref.isAttribute, content: m.value(ref.content)}
	case *text:
		if q, ok := ref.context.(qualifier); ok {
			v.ref = &text{ref.bytes, qualifier{q.prefix, MoveSpace([]Move{m.Move}, q.space)}}
		} else {
			v.ref = &text{ref.bytes, movedContext{ref.context, m.Move}}
		}
	}
	return v
}

func (m *mover) source(s *source) *source {
	if m.sources[s] == nil {
		moved := &source{s.Document, slices.Clone(s.edits), s.hoists, append(slices.Clip(s.moves), m.Move), s.index}
		m.sources[s] = moved
		for i, e := range moved.edits {
			moved.edits[i].with = m.value(e.with)
		}
	}
	return m.sources[s]
}

type movedContext struct {
	before datatype.Context
	move   Move
}

func (c movedContext) Namespace(prefix string) (space string, ok bool) {
	if c.before != nil {
		if space, ok = c.before.Namespace(prefix); !ok {
			space = ""
		}
	}
	if ok || prefix == "" {
		space = MoveSpace([]Move{c.move}, space)
	}
	return space, space != ""
}

func (c movedContext) IsUnparsedEntity(name string) bool {
	return c.before == nil || c.before.IsUnparsedEntity(name)
}
