// Package bind builds the matching automaton: the deterministic automaton that matches several patterns
// at once, from left to right and without going back, and says which variable takes each item.
//
// As in Nedjah, Walter and Eldridge's left-to-right matching automata, a [State] is a matching set: what
// is left of each pattern that still fits. Here the patterns are regular, so what is left is a derivative.
// The content of an item has an automaton of its own, whose result chooses the transition: see [Probe].
//
// A variable collects its matches, so a parse is no more than a label on each
// item: the variables that take it. The derivative of a pattern keeps its
// alternatives in order of preference, nested as the pattern is, which is what
// makes a policy one about spans. A path through those alternatives is a
// thread. Each transition says, for every thread, which one it continues and
// with what label. The matcher notes the transitions it takes, and walks back
// along the best thread of the last state. Both walks are linear in the input.
package bind

import (
	"encoding/binary"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
)

// A Label is a set of variables. Equal sets of one [Table] are the same pointer.
type Label struct {
	id        int32
	Variables []int
}

type op uint8

const (
	opLeaf       op = iota // a type; all that it matches has one label
	opElement              // an element that binds its name, or something inside it
	opAttribute            // likewise an attribute
	opSeq                  // two parts
	opInterleave           // two parts
	opChoice               // alternatives that have read nothing yet: one thread
	opAlt                  // alternatives with different pasts, best first
	opRepeat
	opAnd
	opExcept
	opMark // reads nothing, and notes that a variable begins a match
)

// NoVariable stands where a name is not bound.
const NoVariable = -1

// A Node is a pattern, or what is left of one. Nil matches nothing.
type Node struct {
	shape
	id      int32
	parts   []*Node
	names   retype.NameClass
	threads int
	empty   int   // the best thread that may end here, or -1
	marks   []int // the variables whose marks that thread passes on its way
	open    bool  // it mentions an attribute
}

// A shape is the comparable part of a node.
type shape struct {
	op       op
	label    *Label
	term     *retype.Term
	joined   bool // term is the content of an element type, where one text may stand for several
	shortest bool
	min, max int
	name     int // the variable that takes the name, or whose mark it is
}

type nodeKey struct {
	shape
	names, parts string
}

// A Scope is what a pattern inherits from the patterns around it.
type Scope struct {
	Variables []int
	Shortest  bool
}

func (t *Table) label(variables []int) *Label {
	variables = slices.Compact(slices.Sorted(slices.Values(variables)))
	return t.labels.Of(keyOf(variables), func(string) *Label { return &Label{t.number(), variables} })
}

func keyOf(numbers []int) string {
	var key []byte
	for _, n := range numbers {
		key = binary.AppendVarint(key, int64(n))
	}
	return string(key)
}

func (t *Table) intern(s shape, names retype.NameClass, parts ...*Node) *Node {
	ids := lists.Map(parts, func(p *Node) int { return int(p.id) })
	return t.nodes.Of(nodeKey{s, names.Key(), keyOf(ids)}, func(nodeKey) *Node {
		n := &Node{shape: s, id: t.number(), names: names, parts: slices.Clone(parts), threads: 1, empty: -1}
		n.measure()
		return n
	})
}

// measure numbers the threads of n. Those of a pair are the pairs of threads of its parts.
func (n *Node) measure() {
	n.open = n.op == opAttribute || n.term != nil && n.term.HasAttributes() ||
		n.op != opElement && slices.ContainsFunc(n.parts, func(p *Node) bool { return p.open })
	switch n.op {
	case opLeaf:
		n.endIf(n.term.Nullable(), 0)
	case opSeq, opInterleave:
		a, b := n.parts[0], n.parts[1]
		n.threads = a.threads * b.threads
		n.endIf(a.empty >= 0 && b.empty >= 0, a.empty*b.threads+b.empty, slices.Concat(a.marks, b.marks)...)
	case opChoice:
		for _, p := range n.parts {
			n.endIf(n.empty < 0 && p.empty >= 0, 0, p.marks...)
		}
	case opAlt:
		n.threads = 0
		for _, p := range n.parts {
			n.endIf(n.empty < 0 && p.empty >= 0, n.threads+p.empty, p.marks...)
			n.threads += p.threads
		}
	case opRepeat:
		n.endIf(n.min == 0, 0)
	case opAnd, opExcept:
		n.threads = n.parts[0].threads
		n.endIf(n.term.Nullable() == (n.op == opAnd), n.parts[0].empty, n.parts[0].marks...)
	case opMark:
		n.endIf(true, 0, n.name)
	case opElement, opAttribute:
	}
}

func (n *Node) endIf(may bool, thread int, marks ...int) {
	if may {
		n.empty, n.marks = thread, marks
	}
}

func (n *Node) isDone() bool { return n.op == opLeaf && n.term == retype.Empty }

// Type returns the pattern for any value of a type.
func (t *Table) Type(s Scope, term *retype.Term) *Node {
	return t.leaf(shape{label: t.label(s.Variables)}, term)
}

func (t *Table) leaf(like shape, term *retype.Term) *Node {
	switch term {
	case retype.Never:
		return nil
	case retype.Empty:
		like = shape{label: t.label(nil)}
	}
	return t.intern(shape{op: opLeaf, label: like.label, joined: like.joined, term: term}, retype.NameClass{})
}

// uniform returns the types of the parts, if they are leaves with one label.
// How such parts divide their span makes no difference, so they become one leaf.
func uniform(parts ...*Node) (like shape, terms []*retype.Term, ok bool) {
	for _, p := range parts {
		if p.op != opLeaf || !p.isDone() && like.label != nil && like.label != p.label {
			return like, nil, false
		}
		if !p.isDone() {
			like = p.shape
		}
		terms = append(terms, p.term)
	}
	return like, terms, true
}

// Atom returns the pattern for an element or attribute. The variable name, unless it is [NoVariable], takes its name.
func (t *Table) Atom(s Scope, isAttribute bool, names retype.NameClass, name int, content *Node) *Node {
	if content == nil {
		return nil
	}
	op := opElement
	if isAttribute {
		op = opAttribute
	}
	return t.intern(shape{op: op, label: t.label(s.Variables), name: name}, names, content)
}

// Marked returns a part that notes each time it begins to match, even if it then matches nothing.
func (t *Table) Marked(variable int, part *Node) *Node {
	return t.Seq(Scope{}, t.intern(shape{op: opMark, name: variable}, retype.NameClass{}), part)
}

// Seq returns the pattern for the parts, one after the other.
func (t *Table) Seq(s Scope, parts ...*Node) *Node {
	return t.fold(shape{op: opSeq, shortest: s.Shortest}, t.store.Seq, parts)
}

// Interleave returns the pattern for the parts, shuffled.
func (t *Table) Interleave(s Scope, parts ...*Node) *Node {
	return t.fold(shape{op: opInterleave, shortest: s.Shortest}, t.store.Interleave, parts)
}

func (t *Table) fold(s shape, combine func(...*retype.Term) *retype.Term, parts []*Node) *Node {
	rest := t.done()
	for _, p := range slices.Backward(parts) {
		if p == nil {
			return nil
		}
		if like, terms, ok := uniform(p, rest); ok {
			rest = t.leaf(like, combine(terms...))
		} else {
			rest = t.pair(s, p, rest)
		}
	}
	return rest
}

func (t *Table) done() *Node { return t.leaf(shape{}, retype.Empty) }

func (t *Table) pair(s shape, a, b *Node) *Node {
	switch {
	case a.isDone():
		return b
	case b.isDone():
		return a
	}
	return t.intern(s, retype.NameClass{}, a, b)
}

// Choice returns the pattern for the first part that fits.
func (t *Table) Choice(parts ...*Node) *Node {
	parts = slices.DeleteFunc(slices.Clone(parts), func(p *Node) bool { return p == nil })
	if like, terms, ok := uniform(parts...); ok {
		return t.leaf(like, t.store.Choice(terms...))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return t.intern(shape{op: opChoice}, retype.NameClass{}, parts...)
}

// Repeat returns the pattern for a part that is repeated from least to most times.
func (t *Table) Repeat(s Scope, part *Node, least, most int) *Node {
	switch {
	case least > most || part == nil && least > 0:
		return nil
	case part == nil || most == 0:
		return t.done()
	case part.op == opLeaf:
		return t.leaf(part.shape, t.store.Repeat(part.term, least, most))
	case part.empty >= 0:
		least = 0
	}
	return t.intern(shape{op: opRepeat, shortest: s.Shortest, min: least, max: most}, retype.NameClass{}, part)
}

// And returns the pattern for those matches of a part that are of a type.
func (t *Table) And(part *Node, term *retype.Term) *Node {
	return t.filter(shape{op: opAnd}, part, term)
}

// Except returns the pattern for those matches of a part that are not of a type.
func (t *Table) Except(part *Node, term *retype.Term) *Node {
	return t.filter(shape{op: opExcept}, part, term)
}

func (t *Table) filter(s shape, part *Node, term *retype.Term) *Node {
	switch {
	case part == nil || term == retype.Never && s.op == opAnd:
		return nil
	case term == retype.Never:
		return part
	}
	s.term = term
	return t.intern(s, retype.NameClass{}, part)
}
