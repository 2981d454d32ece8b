// Package regex holds regular expressions over characters, with intersection,
// complement, counters and XML's white-space normalisation. It parses the XSD
// dialect, matches with a lazy DFA, and explores several expressions in step.
// Everything is done with derivatives, so no counter is ever unrolled.
package regex

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/saturating"
)

type op uint8

const (
	opNone     op = iota // no string
	opEmpty              // the empty string
	opChar               // one character of set
	opCat                // subs[0], which is no opCat, then subs[1]
	opOr                 // subs, sorted by id
	opAnd                // subs, sorted by id
	opNot                // whatever subs[0] does not match
	opRepeat             // subs[0], from min to max times
	opReplace            // subs[0], after each white-space character has become a space
	opCollapse           // subs[0], after white space is collapsed; min is the phase
)

// Unbounded is the upper bound of a repetition that has none.
const Unbounded = math.MaxInt

// An Expr is an immutable expression. Two from one Builder that are written
// the same are the same pointer.
type Expr struct {
	op       op
	nullable bool
	id       uint32
	skeleton uint32 // a hash that leaves out the counters of a sequence; 0 if it has none
	min, max int
	set      Set
	subs     []*Expr
}

// Nullable reports whether e matches the empty string.
func (e *Expr) Nullable() bool { return e.nullable }

// IsAnyChar reports whether e is written as one character, whichever it is.
func (e *Expr) IsAnyChar() bool { return e.op == opChar && slices.Equal(e.set, AnyChar) }

// Universal reports whether e is written as any number of any characters.
func (e *Expr) Universal() bool {
	return e.op == opRepeat && e.min == 0 && e.max == Unbounded && e.subs[0].IsAnyChar()
}

type exprKey struct {
	op       op
	min, max int
	rest     string
}

// A Builder makes expressions in normal form. It is not safe for concurrent
// use, and takes another builder's expressions only through Adopt.
type Builder struct {
	None, Empty, All *Expr

	exprs   map[exprKey]*Expr
	derived map[derivation]*Expr
	adopted map[*Expr]*Expr
	size    int // about how many words of memory it holds
	scratch []byte
}

// NewBuilder returns an empty builder.
func NewBuilder() *Builder {
	b := &Builder{exprs: map[exprKey]*Expr{}, derived: map[derivation]*Expr{}, adopted: map[*Expr]*Expr{}}
	b.None = b.intern(Expr{op: opNone})
	b.Empty = b.intern(Expr{op: opEmpty, nullable: true})
	b.All = b.intern(Expr{op: opRepeat, nullable: true, max: Unbounded, subs: []*Expr{b.Char(AnyChar)}})
	return b
}

const wordsPerExpr = 24

func (b *Builder) intern(e Expr) *Expr {
	rest := b.scratch[:0]
	for _, s := range e.subs {
		rest = binary.LittleEndian.AppendUint32(rest, s.id)
	}
	for _, s := range e.set {
		rest = binary.LittleEndian.AppendUint64(rest, uint64(s.Lo)<<32|uint64(s.Hi))
	}
	b.scratch = rest
	if old, ok := b.exprs[exprKey{e.op, e.min, e.max, string(rest)}]; ok {
		return old
	}
	fresh := e
	fresh.id = uint32(len(b.exprs))
	fresh.skeleton = skeletonOf(&fresh)
	b.exprs[exprKey{e.op, e.min, e.max, string(rest)}] = &fresh
	b.size += wordsPerExpr + 2*len(e.subs)
	return &fresh
}

// Char matches one character of the set.
func (b *Builder) Char(s Set) *Expr {
	if len(s) == 0 {
		return b.None
	}
	return b.intern(Expr{op: opChar, set: s})
}

// Literal matches s alone.
func (b *Builder) Literal(s string) *Expr {
	e := b.Empty
	for s != "" {
		c, n := utf8.DecodeLastRuneInString(s)
		e, s = b.cat(b.Char(single(c)), e), s[:len(s)-n]
	}
	return e
}

// Literals matches any of the strings. It builds a trie, so that a derivative
// costs no more for thousands of them than for a few.
func (b *Builder) Literals(texts []string) *Expr {
	return b.trie(slices.Compact(slices.Sorted(slices.Values(texts))))
}

func (b *Builder) trie(sorted []string) *Expr {
	if len(sorted) == 1 {
		return b.Literal(sorted[0])
	}
	var branches []*Expr
	for len(sorted) > 0 {
		if sorted[0] == "" {
			branches, sorted = append(branches, b.Empty), sorted[1:]
			continue
		}
		c, n := utf8.DecodeRuneInString(sorted[0])
		head := sorted[0][:n]
		var tails []string
		for len(sorted) > 0 && len(sorted[0]) >= n && sorted[0][:n] == head {
			tails, sorted = append(tails, sorted[0][n:]), sorted[1:]
		}
		branches = append(branches, b.cat(b.Char(single(c)), b.trie(tails)))
	}
	return b.Or(branches...)
}

// Cat matches the expressions one after another.
func (b *Builder) Cat(es ...*Expr) *Expr {
	out := b.Empty
	for _, e := range slices.Backward(es) {
		out = b.cat(e, out)
	}
	return out
}

func (b *Builder) cat(x, y *Expr) *Expr {
	switch {
	case x == b.None || y == b.None:
		return b.None
	case x == b.Empty:
		return y
	case y == b.Empty:
		return x
	case x.op == opCat:
		return b.cat(x.subs[0], b.cat(x.subs[1], y))
	case x == b.All && y.nullable, y == b.All && x.nullable:
		return b.All
	}
	return b.intern(Expr{op: opCat, nullable: x.nullable && y.nullable, subs: []*Expr{x, y}})
}

// Or matches what any of the expressions matches.
func (b *Builder) Or(es ...*Expr) *Expr { return b.junction(opOr, b.None, b.All, es) }

// And matches what all of the expressions match.
func (b *Builder) And(es ...*Expr) *Expr { return b.junction(opAnd, b.All, b.None, es) }

// junction flattens, sorts and removes duplicates, which is what keeps the
// derivatives of an expression finite in number.
func (b *Builder) junction(o op, unit, zero *Expr, es []*Expr) *Expr {
	var subs []*Expr
	for _, e := range es {
		switch {
		case e == zero:
			return zero
		case e.op == o:
			subs = append(subs, e.subs...)
		case e != unit:
			subs = append(subs, e)
		}
	}
	slices.SortFunc(subs, byID)
	subs = slices.Compact(subs)
	if hasOpposites(subs) {
		return zero
	}
	if o == opOr {
		subs = dropSubsumed(subs)
	}
	switch len(subs) {
	case 0:
		return unit
	case 1:
		return subs[0]
	}
	nullable := slices.ContainsFunc(subs, (*Expr).Nullable)
	if o == opAnd {
		nullable = !slices.ContainsFunc(subs, func(e *Expr) bool { return !e.nullable })
	}
	return b.intern(Expr{op: o, nullable: nullable, subs: subs})
}

func byID(x, y *Expr) int { return cmp.Compare(x.id, y.id) }

func hasOpposites(sorted []*Expr) bool {
	return slices.ContainsFunc(sorted, func(e *Expr) bool {
		if e.op != opNot {
			return false
		}
		_, found := slices.BinarySearchFunc(sorted, e.subs[0], byID)
		return found
	})
}

// Not matches what e does not.
func (b *Builder) Not(e *Expr) *Expr {
	switch {
	case e == b.None:
		return b.All
	case e == b.All:
		return b.None
	case e.op == opNot:
		return e.subs[0]
	}
	return b.intern(Expr{op: opNot, nullable: !e.nullable, subs: []*Expr{e}})
}

// Optional matches e or the empty string.
func (b *Builder) Optional(e *Expr) *Expr { return b.Repeat(e, 0, 1) }

// Star matches e any number of times.
func (b *Builder) Star(e *Expr) *Expr { return b.Repeat(e, 0, Unbounded) }

// Repeat matches e from lo to hi times.
func (b *Builder) Repeat(e *Expr, lo, hi int) *Expr {
	if lo > hi {
		return b.None
	}
	if e.nullable {
		lo = 0
	}
	switch {
	case hi == 0, e == b.Empty, e == b.None && lo == 0:
		return b.Empty
	case e == b.None, hi == 1 && (lo == 1 || e.nullable):
		return e
	case e.op == opRepeat && e.min <= 1:
		// With such an inner minimum, no count between the two products is skipped.
		return b.Repeat(e.subs[0], e.min*lo, saturating.Mul(e.max, hi))
	}
	return b.intern(Expr{op: opRepeat, nullable: lo == 0, min: lo, max: hi, subs: []*Expr{e}})
}

// The phases of collapsing white space.
const (
	beforeWords = iota
	inWord
	afterWord // a space is owed if another word follows
)

// Replace matches the strings that e matches once their tabs and line ends are spaces.
func (b *Builder) Replace(e *Expr) *Expr { return b.normalised(opReplace, 0, e) }

// Collapse matches the strings that e matches once their white space is collapsed.
func (b *Builder) Collapse(e *Expr) *Expr { return b.normalised(opCollapse, beforeWords, e) }

func (b *Builder) normalised(o op, phase int, e *Expr) *Expr {
	if e == b.None || e == b.All {
		return e
	}
	return b.intern(Expr{op: o, nullable: e.nullable, min: phase, subs: []*Expr{e}})
}

// Adopt returns b's copy of an expression from any builder.
func (b *Builder) Adopt(e *Expr) *Expr {
	if own, ok := b.adopted[e]; ok {
		return own
	}
	copied := *e
	copied.subs = make([]*Expr, len(e.subs))
	for i, s := range e.subs {
		copied.subs[i] = b.Adopt(s)
	}
	if e.op == opOr || e.op == opAnd {
		slices.SortFunc(copied.subs, byID)
	}
	own := b.intern(copied)
	b.adopted[e] = own
	return own
}
