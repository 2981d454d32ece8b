// Package retype holds regular-expression types over XML trees, and their
// partial derivatives. It knows no file format.
//
// A value is a set of attributes and a sequence of items, each an element or a
// text. The empty text is the empty sequence. A [Term] stands for a set of
// values. Terms are finite graphs: recursion passes through an [Element], whose
// content is computed on demand.
//
// The derivatives are Antimirov's ("Partial derivatives of regular expressions and finite automaton
// constructions", 1996). Where Brzozowski's derivative by an item is one term, the partial derivatives
// are a set of terms whose union is that one. They are the states of a small nondeterministic automaton,
// on which validation, matching and containment all run.
//
// Outside an element each text is one item, and [Store.Derive] and
// [Store.LinearForm] read it so. Inside one, adjacent texts are joined, and
// [Store.TextForms] reads a whole run of text.
package retype

import (
	"math"

	"github.com/xre/xre/retype/datatype"
)

// An Op is the operator at the top of a term.
type Op uint8

// The operators.
const (
	OpNever      Op = iota // no value
	OpEmpty                // the empty sequence
	OpText                 // one text of a text type
	OpAttribute            // one attribute, with a name from a class and a value of a text type
	OpElement              // one element
	OpSeq                  // two parts, one after the other
	OpChoice               // any one of the parts
	OpInterleave           // all parts, shuffled
	OpRepeat               // one part, a counted number of times
)

// Unbounded is the upper bound of a repetition that has none.
const Unbounded = math.MaxInt

// traits are the facts about a term that are known as soon as it is built.
type traits uint8

const (
	nullable traits = 1 << iota
	hasAttributes
	hasText
	hasElements
	hasCounter
)

// A Term is an immutable regular-expression type. Terms that one [Store] built
// from the same parts are the same pointer.
type Term struct {
	id       int32
	op       Op
	traits   traits
	below    int32 // the operators and leaves under this one
	min, max int
	parts    []*Term
	text     *datatype.Type
	names    NameClass
	element  *Element
	family   *family
	next     *Term // in the store's table, under the same hash
}

// The two constant terms, which belong to every store.
var (
	Never = &Term{id: 0, op: OpNever}
	Empty = &Term{id: 1, op: OpEmpty, traits: nullable}
)

// ID returns a small number that no other term of the same store, or of its forks, has.
func (t *Term) ID() int32 { return t.id }

// Op returns the operator of t.
func (t *Term) Op() Op { return t.op }

// Parts returns the operands of t, which must not be changed.
func (t *Term) Parts() []*Term { return t.parts }

// Bounds returns how often a repetition repeats its part.
func (t *Term) Bounds() (least, most int) { return t.min, t.max }

// Text returns the text type of a text, or of an attribute's value.
func (t *Term) Text() *datatype.Type { return t.text }

// Names returns the name class of an attribute or element.
func (t *Term) Names() NameClass { return t.names }

// Element returns the definition of an element term.
func (t *Term) Element() *Element { return t.element }

// Nullable reports whether t accepts the value with no attribute and no item.
func (t *Term) Nullable() bool { return t.traits&nullable != 0 }

// HasAttributes reports whether t mentions an attribute outside its elements.
func (t *Term) HasAttributes() bool { return t.traits&hasAttributes != 0 }

// HasText reports whether t mentions a text outside its elements.
func (t *Term) HasText() bool { return t.traits&hasText != 0 }

// HasElements reports whether t mentions an element.
func (t *Term) HasElements() bool { return t.traits&hasElements != 0 }

// HasChildren reports whether t mentions a text or an element.
func (t *Term) HasChildren() bool { return t.traits&(hasText|hasElements) != 0 }

// HasCounter reports whether t has a repetition other than ?, * and + outside its elements.
func (t *Term) HasCounter() bool { return t.traits&hasCounter != 0 }

// Size returns how many operators and leaves t has outside its elements, up to 2³⁰. A shared part
// counts each time it is used, as it does in the cost of a derivative.
func (t *Term) Size() int { return int(t.below) + 1 }

// Leaves returns the distinct text, attribute and element terms in t, from left
// to right. It does not look inside elements.
func (t *Term) Leaves() []*Term {
	const mostExpected = 256 // shared parts can make the size far greater than what is seen
	seen := make(map[*Term]bool, min(t.Size(), mostExpected))
	w := leafWalk{wanted: hasAttributes | hasText | hasElements, seen: seen}
	w.visit(t)
	return w.found
}

// A leafWalk gathers distinct leaves from left to right, and visits a shared part once.
type leafWalk struct {
	wanted    traits // the kinds of leaf
	onlyFirst bool   // pass over what cannot come first
	seen      map[*Term]bool
	found     []*Term
}

func (w *leafWalk) visit(t *Term) {
	if t.traits&w.wanted == 0 || w.seen[t] {
		return
	}
	w.seen[t] = true
	if len(t.parts) == 0 {
		w.found = append(w.found, t)
	}
	for _, p := range t.parts {
		w.visit(p)
		if w.onlyFirst && t.op == OpSeq && !p.Nullable() {
			break
		}
	}
}

// Alternatives returns the parts of a choice, nothing for [Never], and otherwise t alone.
func (t *Term) Alternatives() []*Term {
	switch t.op {
	case OpChoice:
		return t.parts
	case OpNever:
		return nil
	}
	return []*Term{t}
}

func (t *Term) isOptional() bool { return t.op == OpRepeat && t.min == 0 && t.max == 1 }
