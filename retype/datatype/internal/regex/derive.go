package regex

import "github.com/xre/xre/internal/base/lists"

type derivation struct {
	id uint32
	by rune
}

const wordsPerDerivation = 4

// derive returns what must follow c for e to match.
func (b *Builder) derive(e *Expr, c rune) *Expr {
	switch {
	case e == b.All:
		return e
	case e.op == opChar && e.set.Has(c):
		return b.Empty
	case e.op <= opChar:
		return b.None
	case e.op == opCat && e.subs[0].op == opChar:
		return b.then(b.derive(e.subs[0], c), e.subs[1])
	}
	d, ok := b.derived[derivation{e.id, c}]
	if !ok {
		d = b.deriveCompound(e, c)
		b.derived[derivation{e.id, c}] = d
		b.size += wordsPerDerivation
	}
	return d
}

func (b *Builder) deriveCompound(e *Expr, c rune) *Expr {
	first := e.subs[0]
	switch e.op {
	case opCat:
		var ds []*Expr
		for ; e.op == opCat; e = e.subs[1] {
			ds = append(ds, b.then(b.derive(e.subs[0], c), e.subs[1]))
			if !e.subs[0].nullable {
				return b.Or(ds...)
			}
		}
		return b.Or(append(ds, b.derive(e, c))...)
	case opOr:
		return b.Or(b.deriveEach(e.subs, c)...)
	case opAnd:
		return b.And(b.deriveEach(e.subs, c)...)
	case opNot:
		return b.Not(b.derive(first, c))
	case opRepeat:
		hi := e.max
		if hi != Unbounded {
			hi--
		}
		return b.then(b.derive(first, c), b.Repeat(first, max(e.min-1, 0), hi))
	case opReplace:
		if Space.Has(c) {
			c = ' '
		}
		return b.Replace(b.derive(first, c))
	default:
		return b.deriveCollapsed(first, e.min, c)
	}
}

func (b *Builder) deriveCollapsed(e *Expr, phase int, c rune) *Expr {
	switch {
	case Space.Has(c) && phase == beforeWords:
		return b.Collapse(e)
	case Space.Has(c):
		return b.normalised(opCollapse, afterWord, e)
	case phase == afterWord:
		e = b.derive(e, ' ')
	}
	return b.normalised(opCollapse, inWord, b.derive(e, c))
}

func (b *Builder) deriveEach(es []*Expr, c rune) []*Expr {
	return lists.Map(es, func(e *Expr) *Expr { return b.derive(e, c) })
}

// then puts rest after each alternative of d. The alternatives of the result
// are partial derivatives, of which an expression has few.
func (b *Builder) then(d, rest *Expr) *Expr {
	if d.op != opOr || rest == b.Empty {
		return b.cat(d, rest)
	}
	alternatives := lists.Map(d.subs, func(s *Expr) *Expr { return b.cat(s, rest) })
	return b.Or(alternatives...)
}
