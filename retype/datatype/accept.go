package datatype

import (
	"slices"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
)

// A fault is the first constraint that a text breaks.
type fault uint8

const (
	noFault fault = iota
	faultForm
	faultValue
	faultLower
	faultUpper
	faultTotalDigits
	faultFractionDigits
	faultLength
	faultPattern
	faultPrefix
	faultEntity
	faultItem
)

// Accepts reports whether the UTF-8 text is of type t. Only a type whose
// [Type.Roles] include [RoleQName] or [RoleEntity] consults ctx.
func (t *Type) Accepts(text []byte, ctx Context) bool {
	switch t.op {
	case opAtomic:
		return t.acceptsAtom(text, ctx)
	case opList:
		return t.checkList(text, ctx) == noFault
	case opUnion:
		return t.checkUnion(text, ctx) == noFault
	case opLiteral:
		return string(text) == t.text
	case opPattern:
		return t.matcher.Match(text)
	case opTokens:
		return t.tokens.accepts(text, ctx)
	case opIntersect:
		return lists.All(t.parts, func(p *Type) bool { return p.Accepts(text, ctx) })
	case opExcept:
		return t.parts[0].Accepts(text, ctx) && !t.parts[1].Accepts(text, ctx)
	}
	return t.acceptsJoined(text, ctx)
}

func (t *Type) acceptsAtom(text []byte, ctx Context) bool {
	switch {
	case t.quickTest().accepts(text):
		return true
	case t.isPlainBinary():
		b := binaryStream{primitive.Binary{Kind: t.kind}, t}
		b.Add(text)
		return b.Accepts()
	case t.isPlainString() && len(text) <= t.longest && t.shortest <= min(len(trimSpace(text)), 1):
		return true // however much white space is taken out
	}
	return t.checkAtomic(text, ctx) == noFault
}

// isPlainBinary reports whether t is a binary type with no facet but those of length.
func (t *Type) isPlainBinary() bool {
	return (t.kind == primitive.HexBinary || t.kind == primitive.Base64Binary) && t.values == nil && t.patterns == nil
}

// isPlainString reports whether t is a string with no facet but those of length and white space.
func (t *Type) isPlainString() bool {
	return t.kind == primitive.String && t.form == nil && t.values == nil && t.patterns == nil
}

// AcceptsEmpty reports whether the empty text is of type t.
func (t *Type) AcceptsEmpty() bool {
	switch t.op {
	case opConcat:
		return lists.All(t.parts, (*Type).AcceptsEmpty)
	case opRepeat:
		return t.min == 0 || t.parts[0].AcceptsEmpty()
	}
	return t.Accepts(nil, nil)
}

// AcceptsAll reports whether it is plain from the structure of t that it
// accepts every text. [Subset] also finds the types that do so by coincidence.
func (t *Type) AcceptsAll() bool {
	return t.all.Get(func() bool {
		switch {
		case t.form != nil, t.patterns != nil, t.values != nil, t.limitsLength():
			return false
		case t.op == opAtomic:
			return t.kind == primitive.String
		case t.op == opList, t.op == opUnion:
			return slices.ContainsFunc(t.parts, (*Type).AcceptsAll)
		case t.op == opPattern:
			return t.matcher.Expr().Universal()
		}
		return t.op == opRepeat && t.min == 0 && t.max < 0 && t.parts[0].acceptsEveryChar()
	})
}

func (t *Type) acceptsEveryChar() bool {
	if t.op == opPattern {
		return t.matcher.Expr().IsAnyChar()
	}
	return t.op == opAtomic && t.kind == primitive.String && t.space != Collapse &&
		t.patterns == nil && t.values == nil && t.shortest <= 1 && t.longest >= 1
}

// normalised skips the search for inner white space where a valid text has none.
func (t *Type) normalised(text []byte) []byte {
	if t.kind.Ordered() || t.form != nil {
		return trimSpace(text)
	}
	return t.space.Apply(text)
}

func (t *Type) checkAtomic(text []byte, ctx Context) fault {
	text = t.normalised(text)
	var f fault
	switch {
	case t.kind == primitive.Decimal:
		f = t.checkNumber(text)
	case t.kind.Ordered():
		f = t.checkOrdered(t.unrevised(text))
	default:
		f = t.checkUnordered(text, ctx)
	}
	switch {
	case f != noFault:
		return f
	case t.values != nil && !t.enumerates(text, ctx):
		return faultValue
	case t.patterns != nil && t.failedPattern(text) != nil:
		return faultPattern
	}
	return noFault
}

func (t *Type) checkNumber(text []byte) fault {
	var n primitive.Number
	switch {
	case !n.Parse(text) || t.integer && n.Point:
		return faultForm
	case t.lower != nil && !t.lower.admits(n.Compare(&t.lower.number)):
		return faultLower
	case t.upper != nil && !t.upper.admits(n.Compare(&t.upper.number)):
		return faultUpper
	case len(n.Fraction) > t.fractionDigits:
		return faultFractionDigits
	case n.Digits() > t.totalDigits:
		return faultTotalDigits
	}
	return noFault
}

func (t *Type) checkOrdered(text []byte) fault {
	switch {
	case !t.kind.Valid(text):
		return faultForm
	case t.lower != nil && !t.lower.admits(t.kind.Compare(text, t.lower.text)):
		return faultLower
	case t.upper != nil && !t.upper.admits(t.kind.Compare(text, t.upper.text)):
		return faultUpper
	}
	return noFault
}

func (t *Type) checkUnordered(text []byte, ctx Context) fault {
	switch {
	case t.kind != primitive.String && !t.revised && !t.kind.Valid(text), t.form != nil && !t.form.matcher.Match(text):
		return faultForm
	case t.kind.Qualified(): // any length is valid: XML Schema Part 2, 4.3.1.4
		if _, _, ok := resolve(text, ctx); !ok {
			return faultPrefix
		}
	case t.limitsLength() && !t.fitsLength(text):
		return faultLength
	case t.roles&RoleEntity != 0 && ctx != nil && !ctx.IsUnparsedEntity(string(text)):
		return faultEntity
	}
	return noFault
}

func (t *Type) fitsLength(text []byte) bool {
	if t.kind == primitive.String && len(text) <= t.longest && (len(text)+utf8.UTFMax-1)/utf8.UTFMax >= t.shortest {
		return true // whatever the characters are
	}
	n := t.kind.Length(text)
	return t.shortest <= n && n <= t.longest
}

// enumerates reports whether the value of a text that is otherwise valid is in t's enumeration.
func (t *Type) enumerates(text []byte, ctx Context) bool {
	const few = 8
	if t.op == opAtomic && t.kind == primitive.String && len(t.values.list) <= few {
		for i := range t.values.list {
			if t.values.list[i].key[1:] == string(text) {
				return true
			}
		}
		return false
	}
	var buffer [64]byte
	if t.op == opAtomic {
		return t.values.keys[string(appendAtom(buffer[:0], t.kind, t.unrevised(text), ctx))]
	}
	return t.values.keys[string(t.appendValue(nil, text, ctx))]
}

func (t *Type) failedPattern(normalised []byte) *Type {
	for _, p := range t.patterns {
		if !p.Accepts(normalised, nil) {
			return p
		}
	}
	return nil
}

func (t *Type) checkList(text []byte, ctx Context) fault {
	n, accepted := t.parts[0].quickTest().items(text, ctx)
	switch {
	case !accepted:
		return faultItem
	case t.values != nil && !t.enumerates(text, ctx):
		return faultValue
	case n < t.shortest || n > t.longest:
		return faultLength
	case t.patterns != nil && t.failedPattern(Collapse.Apply(text)) != nil:
		return faultPattern
	}
	return noFault
}

func (t *Type) checkUnion(text []byte, ctx Context) fault {
	switch {
	case !t.anyMemberAccepts(text, ctx):
		return faultItem
	case t.values != nil && !t.enumerates(text, ctx):
		return faultValue
	case t.patterns != nil && t.failedPattern(t.member(text, ctx).space.Apply(text)) != nil:
		return faultPattern
	}
	return noFault
}

func (t *Type) anyMemberAccepts(text []byte, ctx Context) bool {
	literals := t.literals.Get(t.literalMembers)
	if literals[string(text)] {
		return true
	}
	if len(literals) == len(t.parts) {
		return false
	}
	return slices.ContainsFunc(t.parts, func(p *Type) bool { return p.op != opLiteral && p.Accepts(text, ctx) })
}

func (t *Type) literalMembers() map[string]bool {
	literals := map[string]bool{}
	for _, p := range t.parts {
		if p.op == opLiteral {
			literals[p.text] = true
		}
	}
	return literals
}

// member returns the type, no union itself, that gives an accepted text its value.
func (t *Type) member(text []byte, ctx Context) *Type {
	t = t.valued()
	if t.op == opUnion {
		for _, p := range t.parts {
			if p.Accepts(text, ctx) {
				return p.member(text, ctx)
			}
		}
	}
	return t
}
