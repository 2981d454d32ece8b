package datatype

import (
	"bytes"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// A Stream tests a text that is too long to hold.
type Stream interface {
	// Add reads the next chunk, which is made of whole characters.
	Add(chunk []byte)
	// Accepts reports whether the whole text is of the type. No chunk may follow.
	Accepts() bool
}

// NewStream returns a stream that agrees with [Type.Accepts]. It holds none of a string, a binary
// value or a URI, and one item of a list. It does hold a number, a date or a name for as long as that may
// be valid, and the text of an enumerated list or of a type that joins several others.
func (t *Type) NewStream(ctx Context) Stream {
	switch {
	case t.op == opAtomic && t.isPlainBinary():
		return &binaryStream{primitive.Binary{Kind: t.kind}, t}
	case t.op == opAtomic:
		return &normaliser{space: t.space, to: t.atomStream(ctx)}
	case t.op == opPattern:
		return t.matcher.Cursor()
	case t.op == opLiteral:
		return &held{t: t, limit: len(t.text)}
	case t.op == opList && t.values == nil:
		items := &itemStream{t: t, ctx: ctx}
		if t.patterns == nil {
			return items
		}
		return &normaliser{space: Collapse, to: every(append(streams(t.patterns, nil), items))}
	case t.op == opUnion && t.values == nil && t.patterns == nil:
		return &combined{streams(t.parts, ctx), func(accepted []bool) bool { return slices.Contains(accepted, true) }}
	case t.op == opIntersect:
		return every(streams(t.parts, ctx))
	case t.op == opExcept:
		return &combined{streams(t.parts, ctx), func(accepted []bool) bool { return accepted[0] && !accepted[1] }}
	}
	return &held{t: t, ctx: ctx, limit: unlimited}
}

// atomStream returns the stream for the normalised text of an atomic type.
func (t *Type) atomStream(ctx Context) Stream {
	isBinary := t.kind == primitive.HexBinary || t.kind == primitive.Base64Binary
	opaque := t.kind == primitive.String || isBinary || t.kind == primitive.AnyURI
	if opaque && t.values == nil && t.roles&RoleEntity == 0 {
		parts := append(streams(t.patterns, nil), t.lexical().Cursor(), &lengthStream{t: t})
		if t.form != nil {
			parts = append(parts, t.form.NewStream(nil))
		}
		return every(parts)
	}
	h := &held{t: t, ctx: ctx, limit: unlimited, form: t.lexical().Cursor()}
	if t.kind == primitive.String && t.values != nil {
		h.limit = 0
		for _, c := range t.values.list {
			h.limit = max(h.limit, len(c.key))
		}
	}
	return h
}

func streams(types []*Type, ctx Context) []Stream {
	return lists.Map(types, func(t *Type) Stream { return t.NewStream(ctx) })
}

// A combined stream gives its text to several others.
type combined struct {
	parts   []Stream
	verdict func(accepted []bool) bool
}

func every(parts []Stream) Stream {
	return &combined{parts, func(accepted []bool) bool { return !slices.Contains(accepted, false) }}
}

func (c *combined) Add(chunk []byte) {
	for _, p := range c.parts {
		p.Add(chunk)
	}
}

func (c *combined) Accepts() bool {
	return c.verdict(lists.Map(c.parts, Stream.Accepts))
}

// A normaliser applies a white-space mode on the way to another stream.
type normaliser struct {
	space       WhiteSpace
	to          Stream
	begun, owed bool // a word has been passed on; white space has followed it
}

func (n *normaliser) Add(chunk []byte) {
	if h, holds := n.to.(*held); holds && h.failed {
		return // normalising takes memory
	}
	if n.space != Collapse {
		n.to.Add(n.space.Apply(chunk))
		return
	}
	if len(chunk) == 0 {
		return
	}
	n.owed = n.owed || isSpace(chunk[0])
	if words := Collapse.Apply(chunk); len(words) > 0 {
		if n.begun && n.owed {
			n.to.Add(oneSpace)
		}
		n.to.Add(words)
		n.begun, n.owed = true, isSpace(chunk[len(chunk)-1])
	}
}

var oneSpace = []byte(" ")

func (n *normaliser) Accepts() bool { return n.to.Accepts() }

// A held stream keeps its text, until that is too long or has the wrong form.
type held struct {
	t      *Type
	ctx    Context
	limit  int
	form   *regex.Cursor // may be nil
	text   []byte
	failed bool
}

func (h *held) Add(chunk []byte) {
	if h.form != nil {
		h.form.Add(chunk)
	}
	h.failed = h.failed || len(h.text)+len(chunk) > h.limit || h.form != nil && h.form.Failed()
	if !h.failed {
		h.text = append(h.text, chunk...)
	}
}

func (h *held) Accepts() bool { return !h.failed && h.t.Accepts(h.text, h.ctx) }

// A lengthStream checks the length facets of an atomic type.
type lengthStream struct {
	t     *Type
	chars int
}

func (l *lengthStream) Add(chunk []byte) {
	if !l.t.limitsLength() {
		return
	}
	l.chars += primitive.String.Length(chunk)
	if l.t.kind == primitive.Base64Binary {
		l.chars -= bytes.Count(chunk, oneSpace) + bytes.Count(chunk, []byte("="))
	}
}

func (l *lengthStream) Accepts() bool {
	n := l.chars
	switch l.t.kind {
	case primitive.HexBinary:
		n /= 2
	case primitive.Base64Binary:
		n = n * 3 / 4
	}
	return l.t.shortest <= n && n <= l.t.longest
}

// A binaryStream checks a binary type that has no facet but those of length.
type binaryStream struct {
	primitive.Binary
	t *Type
}

func (b *binaryStream) Accepts() bool {
	n, valid := b.Octets()
	return valid && b.t.shortest <= n && n <= b.t.longest
}

// An itemStream checks the items of a list and their number.
type itemStream struct {
	t      *Type
	ctx    Context
	item   []byte // as much of the last word as has come
	count  int
	failed bool
}

func (s *itemStream) Add(chunk []byte) {
	first := wordEnd(chunk, 0)
	s.item = append(s.item, chunk[:first]...)
	if first == len(chunk) {
		return
	}
	last := bytes.LastIndexAny(chunk, " \t\r\n") + 1
	s.check(s.item)
	s.check(chunk[first:last])
	s.item = append(s.item[:0], chunk[last:]...)
}

func (s *itemStream) check(words []byte) {
	n, accepted := s.t.parts[0].quickTest().items(words, s.ctx)
	s.count, s.failed = s.count+n, s.failed || !accepted
}

func (s *itemStream) Accepts() bool {
	s.check(s.item)
	return !s.failed && s.t.shortest <= s.count && s.count <= s.t.longest
}
