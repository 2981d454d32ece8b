package value

import "github.com/xre/xre/xmlbridge"

// Led yields each item of v with the trivia in front of it, and last the
// trivia at the end with the empty sequence. [Builder.Put] puts them together again.
func (v Value) Led(yield func(lead, item Value) bool) {
	var lead Value
	for leaf := range v.Leaves {
		offset := 0
		for item, next, ok := leaf.Next(0); ok; item, next, ok = leaf.Next(next) {
			if leaf.form == formRun && item.form == formNode {
				lead = Concat(lead, leaf.source().place(leaf.lo+xmlbridge.NodeID(offset), item.lo, leaf.parent))
			}
			if !yield(lead, item) {
				return
			}
			lead, offset = Value{}, next
		}
		lead = Concat(lead, leaf.Slice(offset, leaf.size()))
	}
	yield(lead, Value{})
}

// Put appends a value in the place of an item that had the given trivia in front of it.
// An item that is put back where it was becomes a run again, so that what did not change stays in one piece.
func (b *Builder) Put(lead, v Value) {
	var last Value
	for leaf := range lead.Leaves {
		b.Add(last)
		last = leaf
	}
	switch {
	case v.form == formGap:
		v.form = formRun // which joins its neighbours again, as an entity that spans them needs
	case last.form != formPlace:
	case v.form == formNode && v.lo == last.hi:
		last, v = Value{}, v.source().run(last.lo, v.node().After(), v.parent, v.height)
	case v.IsEmpty():
		last.flag = true
	case !last.flag && v.form >= formList:
		var inserted Value
		inserted, v = last.source().splitAtHeir(v, last.hi)
		b.Add(inserted)
	}
	b.Add(last)
	b.Add(v)
}

// A Piece is a leaf of a value, as the writer needs to know it.
type Piece struct {
	Kind PieceKind
	// The nodes of the input from From up to To, which are children or attributes of Parent.
	Parent, From, To xmlbridge.NodeID
}

// IsContent reports whether a piece is some of the children of an element of the input, or their trivia.
func (p Piece) IsContent() bool { return p.Kind != New && p.Kind != AttributeValue }

// A PieceKind says where a piece comes from.
type PieceKind uint8

// The kinds.
const (
	New            PieceKind = iota // the program made it
	Run                             // items and trivia of the input
	Item                            // one element, attribute or text of the input, without trivia
	AttributeValue                  // the text of the attribute From
	Replaced                        // the trivia in front of the element To, for which what follows stands
	Deleted                         // the trivia in front of the element To, for which nothing stands
)

// Piece describes a leaf or an item.
func (v Value) Piece() Piece {
	p := Piece{Run, v.parent, v.lo, v.hi}
	switch v.form {
	case formRun, formAttrRun:
	case formNode:
		p.Kind, p.To = Item, v.node().After()
	case formGap:
		p.Kind = Item
	case formAttrValue:
		p.Kind = AttributeValue
	case formPlace:
		p.Kind = Replaced
		if v.flag {
			p.Kind = Deleted
		}
	default:
		return Piece{}
	}
	return p
}

// Untouched reports whether an item is just as it is in the input, at every depth.
func (v Value) Untouched() bool {
	if v.form != formNode && v.form != formGap {
		return false
	}
	s := v.source()
	return len(s.moves) == 0 && (v.form == formGap || !s.hasEditIn(v.node()))
}

// KeepsTag reports whether an element is one of the input, with the name and attributes that it has there.
func (v Value) KeepsTag() bool {
	return v.form == formNode && len(v.source().moves) == 0 && !v.source().hoists
}

// UntouchedUntil returns the ID before which nothing in a run has changed, from some ID on.
func (v Value) UntouchedUntil(from xmlbridge.NodeID) xmlbridge.NodeID {
	s := v.source()
	if len(s.moves) > 0 {
		return from
	}
	if i := s.firstEdit(from); i < len(s.edits) {
		return min(s.edits[i].node, v.hi)
	}
	return v.hi
}

// ContentLeaves yields the leaves of the children of an element. It joins no texts, and so allocates nothing.
func (v Value) ContentLeaves(yield func(Value) bool) {
	if v.form == formBuilt {
		v.built().content.parts(yield)
		return
	}
	v.source().children(v, func(piece Value) bool { return piece.parts(yield) })
}

// parts is leaves, but a text that was joined from several gives those.
func (v Value) parts(yield func(Value) bool) bool {
	v = v.Children()
	switch {
	case v.isJoined():
		return v.text().parts.parts(yield)
	case v.form < formList:
		return v.form == formEmpty || yield(v)
	case v.form == formRope:
		return v.rope().left.parts(yield) && v.rope().right.parts(yield)
	case v.isWholeList(): // the usual case, which needs no slices
		for _, leaf := range v.list().leaves {
			if leaf.isJoined() && !leaf.parts(yield) || !leaf.isJoined() && !yield(leaf) {
				return false
			}
		}
		return true
	}
	return v.leaves(func(leaf Value) bool { return leaf.parts(yield) })
}
