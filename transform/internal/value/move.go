package value

import (
	"slices"

	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Move takes names from one namespace to another. An attribute in no namespace stays there.
type Move struct{ From, To string }

func (m Move) space(space string) string {
	if space == m.From {
		return m.To
	}
	return space
}

func (m Move) name(name xmlbridge.Name, kind xmlbridge.Kind) xmlbridge.Name {
	if kind == xmlbridge.Element || m.From != "" {
		name.Space = m.space(name.Space)
	}
	return name
}

// MoveSpace returns the namespace that a prefix for space stands for after some moves.
func MoveSpace(moves []Move, space string) string {
	for _, m := range moves {
		space = m.space(space)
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
		label := &Label{m.name(ref.Name, ref.kind), ref.Prefix}
		v.ref = &built{Label: label, kind: ref.kind, content: m.value(ref.content)}
	case *text:
		moved := &text{ref.bytes, movedContext{ref.context, m.Move}, ref.parts}
		if q, ok := ref.context.(qualifier); ok {
			moved.context = qualifier{q.prefix, m.space(q.space)}
		}
		v.ref = moved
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

// Namespace keeps a prefix bound even if it has moved to no namespace. The writer then drops it from the text.
func (c movedContext) Namespace(prefix string) (space string, ok bool) {
	if c.before != nil {
		space, ok = c.before.Namespace(prefix)
	}
	if !ok {
		space = ""
	}
	return c.move.space(space), ok || prefix == ""
}

func (c movedContext) IsUnparsedEntity(name string) bool {
	return c.before == nil || c.before.IsUnparsedEntity(name)
}

// XMLNSName is the name that no attribute can have, since it would be read as a namespace declaration.
var XMLNSName = xmlbridge.Name{Local: "xmlns"}

// Misnamed returns an attribute, at any depth of v, to which a move would give a name that
// it cannot have: that of another attribute of its element, or xmlns. It is empty if there is none.
func (v Value) Misnamed(m Move) Value {
	if m.From == "" || m.From == m.To {
		return Value{}
	}
	taken := map[xmlbridge.Name]bool{XMLNSName: true}
	for a := range v.Attributes().Items {
		taken[a.Name()] = true
	}
	for a := range v.Attributes().Items {
		if name := a.Name(); name.Space == m.From && taken[m.name(name, xmlbridge.Attribute)] {
			return a
		}
	}
	for item := range v.Items {
		if a := item.Content().Misnamed(m); !a.IsEmpty() {
			return a
		}
	}
	return Value{}
}
