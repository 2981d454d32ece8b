// Package printer writes terms in the .xre language.
//
// It works in three steps. A builder turns terms into expressions, whose
// constructors simplify, and puts the schema's names where it can. Then what is
// large and used twice gets a name too, so that the text is no larger than the
// graph. Last, a writer spells the declarations, with their comments.
package printer

import (
	"encoding/binary"
	"slices"

	"github.com/xre/xre/internal/base/saturating"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

type op uint8

const (
	opAtom      op = iota // text
	opText                // text, which may need parentheses and may be broken at its operators
	opRef                 // decls
	opAttribute           // names, one part
	opElement             // names, exact, doc, one part
	opRepeat              // least, most, one part
	opSeq
	opInterleave
	opChoice
)

// traits are what the simplifications need to know of an expression.
type traits uint8

const (
	nullable traits = 1 << iota
	hasAttributes
	hasChildren
	oneItem  // every value is at most one text or element
	anyText  // the type of every text
	isText   // a text type
	enclosed // a text type that needs no parentheses
)

// An expr is a node of an acyclic graph; recursion passes through declarations.
// Equal expressions are the same pointer.
type expr struct {
	op op
	traits
	parts       []*expr
	least, most int
	text, doc   string
	names       retype.NameClass
	exact       bool
	decls       []*decl // the names that a reference may use, or those that a text mentions

	id int
	sharing
	notes map[xmlbridge.Name]string // of an element: what its schema says of its attributes
}

func (t traits) is(u traits) bool { return t&u != 0 }

func (t traits) when(holds bool) traits {
	if holds {
		return t
	}
	return 0
}

// A graph makes expressions.
type graph struct {
	nodes        map[exprKey]*expr
	never, empty *expr
}

type exprKey struct {
	op                      op
	least, most             int
	exact                   bool
	parts, text, doc, names string
	decl                    *decl
	aliases                 int
}

func newGraph() *graph {
	g := &graph{nodes: map[exprKey]*expr{}}
	g.never, g.empty = g.atom("Never", 0), g.atom("()", nullable)
	return g
}

func (g *graph) intern(e expr) *expr {
	var parts []byte
	for _, p := range e.parts {
		parts = binary.AppendUvarint(parts, uint64(p.id))
	}
	key := exprKey{e.op, e.least, e.most, e.exact, string(parts), e.text, e.doc, e.names.Key(), nil, 0}
	if e.op == opRef {
		key.decl, key.aliases = e.decls[0], len(e.decls)
	}
	if g.nodes[key] == nil {
		e.id = len(g.nodes)
		g.nodes[key] = &e
	}
	return g.nodes[key]
}

func (g *graph) atom(text string, t traits) *expr {
	return g.intern(expr{op: opAtom, text: text, traits: t})
}

// maxInlined bounds how long a sequence may be and still be merged into another,
// since a sequence of two copies of the one before doubles each time.
const maxInlined = 24

func flatten(op op, parts []*expr, unit *expr) []*expr {
	flat := make([]*expr, 0, len(parts))
	for _, p := range parts {
		if p.op == op && (op == opChoice || len(p.parts) <= maxInlined) {
			flat = append(flat, p.parts...)
		} else if p != unit {
			flat = append(flat, p)
		}
	}
	return flat
}

// together returns the sequence or interleave of flat parts.
func (g *graph) together(op op, parts []*expr) *expr {
	switch {
	case len(parts) == 0:
		return g.empty
	case len(parts) == 1:
		return parts[0]
	case slices.Contains(parts, g.never):
		return g.never
	}
	all, some := nullable, traits(0)
	for _, p := range parts {
		all, some = all&p.traits, some|p.traits
	}
	return g.intern(expr{op: op, parts: parts, traits: all | some&(hasAttributes|hasChildren)})
}

// seq returns a sequence, with its attributes first and with "T, T*" as "T+".
func (g *graph) seq(parts ...*expr) *expr {
	var attributes, children []*expr
	for _, p := range flatten(opSeq, parts, g.empty) {
		if p.is(hasChildren) {
			children = g.appendCounting(children, p)
		} else {
			attributes = append(attributes, p)
		}
	}
	return g.together(opSeq, append(attributes, children...))
}

// items returns e as a sequence.
func (e *expr) items() []*expr {
	if e.op == opSeq {
		return e.parts
	}
	return []*expr{e}
}

// counted returns e as a repetition.
func (e *expr) counted() (part *expr, least, most int) {
	if e.op == opRepeat {
		return e.parts[0], e.least, e.most
	}
	return e, 1, 1
}

// appendCounting appends e to a sequence, or counts it into a repetition of the same thing.
func (g *graph) appendCounting(list []*expr, e *expr) []*expr {
	list = append(list, e)
	for {
		start, merged := g.mergeEnd(list)
		if merged == nil {
			return list
		}
		list = append(list[:start], merged)
	}
}

// mergeEnd returns one repetition that can replace list[start:], or nil.
func (g *graph) mergeEnd(list []*expr) (start int, merged *expr) {
	last := len(list) - 1
	part, least, most := list[last].counted()
	if last < 1 || part.is(hasAttributes) {
		return 0, nil
	}
	if other, a, b := list[last-1].counted(); other == part && addable(least, a) && addable(most, b) {
		return last - 1, g.repeat(part, saturating.Add(least, a), saturating.Add(most, b))
	}
	// Once before a repetition of a sequence, or once after one.
	start = last - len(part.items())
	if part.op == opSeq && start >= 0 && addable(most, 1) && slices.Equal(list[start:last], part.parts) {
		return start, g.repeat(part, least+1, saturating.Add(most, 1))
	}
	for start = last - 2; start >= max(last-maxInlined, 0); start-- {
		part, least, most = list[start].counted()
		if part.op == opSeq && !part.is(hasAttributes) && addable(most, 1) && slices.Equal(list[start+1:], part.parts) {
			return start, g.repeat(part, least+1, saturating.Add(most, 1))
		}
	}
	return 0, nil
}

func addable(a, b int) bool {
	return a == retype.Unbounded || b == retype.Unbounded || a < retype.Unbounded-b
}

// interleave returns an interleave, with "String* & (a[] | b[])*" as "(String | a[] | b[])*".
func (g *graph) interleave(parts ...*expr) *expr {
	var attributes, children, starred []*expr
	parts = flatten(opInterleave, parts, g.empty)
	mixed := slices.ContainsFunc(parts, func(p *expr) bool { return p.starsOneItem() && p.parts[0].is(isText) })
	for _, p := range parts {
		switch {
		case !p.is(hasChildren):
			attributes = append(attributes, p)
		case mixed && p.starsOneItem():
			starred = append(starred, p.parts[0])
		default:
			children = append(children, p)
		}
	}
	if mixed {
		children = slices.Insert(children, 0, g.repeat(g.choice(starred...), 0, retype.Unbounded))
	}
	return g.seq(append(attributes, g.together(opInterleave, children))...)
}

func (e *expr) starsOneItem() bool {
	return e.op == opRepeat && e.least == 0 && e.most == retype.Unbounded && e.parts[0].is(oneItem)
}

func (g *graph) optional(e *expr) *expr { return g.repeat(e, 0, 1) }

func (g *graph) repeat(e *expr, least, most int) *expr {
	if e.is(nullable) {
		least = 0
	}
	part, innerLeast, innerMost := e.counted()
	switch {
	case e == g.never && least > 0:
		return e
	case e == g.never, e == g.empty:
		return g.empty
	case most == 1 && (least == 1 || e.is(nullable)):
		return e
	case e.op == opRepeat && innerLeast <= 1 && least <= 1 && (most == 1 || most == retype.Unbounded):
		return g.repeat(part, innerLeast*least, max(innerMost, most))
	case e.op == opChoice && most == retype.Unbounded && least == 0:
		if bare := g.unrepeated(e); bare != e {
			return g.repeat(bare, least, most)
		}
	}
	t := e.traits&(hasAttributes|hasChildren) | nullable.when(least == 0)
	return g.intern(expr{op: opRepeat, parts: []*expr{e}, least: least, most: most, traits: t})
}

// unrepeated returns a choice without the repetitions that a star around it makes needless.
func (g *graph) unrepeated(choice *expr) *expr {
	parts := slices.Clone(choice.parts)
	for i, p := range parts {
		if part, least, _ := p.counted(); least <= 1 {
			parts[i] = part
		}
	}
	if slices.Equal(parts, choice.parts) {
		return choice
	}
	return g.choice(parts...)
}
