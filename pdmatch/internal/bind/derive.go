package bind

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// An Edge says how a thread came about.
type Edge struct {
	From  int    // the thread of the state before
	Label *Label // of the item that was read; nil if none was
	Atom  *Node  // the pattern that read the item, if it binds the name or something inside
	Entry int    // that pattern's content, among the entries of the automaton for the item's content
	Marks []int  // the variables that begin a match before the item
}

// A Class stands for the edges that treat an item alike.
type Class int32

// Class returns the class of an edge that read an item.
func (e Edge) Class() Class {
	if e.Atom != nil {
		return Class(e.Atom.id)
	}
	return Class(e.Label.id)
}

// NameVariable returns the variable that takes the name of the item, or [NoVariable].
func (e Edge) NameVariable() int { return e.Atom.name }

// Content returns the pattern for the content of the item.
func (e Edge) Content() *Node { return e.Atom.parts[0] }

// A derivative is what is left of a pattern, with an edge for each of its threads.
type derivative struct {
	node  *Node
	edges []Edge
}

// An item is an attribute, element or text, given by the tests that it passes.
type item struct {
	kind    xmlbridge.Kind
	name    xmlbridge.Name
	xsiType xmlbridge.Name
	content func(pattern *Node) (entry int, fits bool)
	text    func(*datatype.Type) bool
	allowed func(Class) bool // nil allows every class

	contents memo.Map[*retype.Term, *Node] // the pattern for the content of each head, which must outlast a flush
	variants bool                          // some head that was tried has variants
}

// derive returns the derivative of n by an item. The rules are those of Antimirov's partial derivatives, with an
// ordered list in place of the set, and with an edge for each member that says who took the item.
//
// The order is the policy. For (x as a*, y as a*) by a, either x takes the item, which leaves the pattern as it
// was, or x ends and y takes it, which leaves y as a*. Greedy puts the former first, and shortest the latter.
// The order is kept inside each part, so an earlier part's span is settled before a later part's.
func (t *Table) derive(n *Node, x *item) derivative {
	if x.kind == xmlbridge.Attribute && !n.open {
		return derivative{}
	}
	switch n.op {
	case opLeaf:
		return x.read(t.leaf(n.shape, t.deriveType(n.term, n.joined, x)), Edge{Label: n.label})
	case opElement, opAttribute:
		if x.kind != n.kind() || !n.names.Contains(x.name) {
			return derivative{}
		}
		if entry, fits := x.content(n.parts[0]); fits {
			return x.read(t.done(), Edge{Label: n.label, Atom: n, Entry: entry})
		}
		return derivative{}
	case opSeq, opInterleave:
		a, b := n.parts[0], n.parts[1]
		left, right := t.product(n, t.derive(a, x), unchanged(b)), derivative{}
		if n.op == opInterleave || x.kind == xmlbridge.Attribute {
			right = t.product(n, unchanged(a), t.derive(b, x))
		} else if a.empty >= 0 {
			right = t.product(n, derivative{t.done(), []Edge{{From: a.empty, Marks: a.marks}}}, t.derive(b, x))
		}
		if n.shortest {
			return t.alt(right, left)
		}
		return t.alt(left, right)
	case opChoice, opAlt:
		return t.eachAlternative(n, func(p *Node) derivative { return t.derive(p, x) })
	case opRepeat:
		round := t.derive(n.parts[0], x)
		if round.node != nil && x.kind == xmlbridge.Attribute && round.node.hasChildren() {
			return t.inSomeRound(n, round)
		}
		if round.node != nil {
			round.node = t.pair(shape{op: opSeq, shortest: n.shortest}, round.node, t.oneLess(n))
		}
		return round
	case opMark:
		return derivative{}
	default:
		d := t.derive(n.parts[0], x)
		d.node = t.filter(n.shape, d.node, t.deriveType(n.term, false, x))
		return d
	}
}

// close returns what is left of n when no more attributes come.
func (t *Table) close(n *Node) derivative {
	if !n.open {
		return unchanged(n)
	}
	one := []Edge{{}}
	switch n.op {
	case opLeaf:
		return derivative{t.leaf(n.shape, t.store.Children(n.term)), one}
	case opSeq, opInterleave:
		return t.product(n, t.close(n.parts[0]), t.close(n.parts[1]))
	case opAlt:
		return t.eachAlternative(n, t.close)
	case opChoice:
		parts := lists.Map(n.parts, func(p *Node) *Node { return t.close(p).node })
		return derivative{t.Choice(parts...), one}
	case opRepeat:
		return derivative{t.Repeat(Scope{Shortest: n.shortest}, t.close(n.parts[0]).node, n.min, n.max), one}
	case opAnd, opExcept:
		d := t.close(n.parts[0])
		d.node = t.filter(n.shape, d.node, t.store.Children(n.term))
		return d
	default:
		return derivative{}
	}
}

func (n *Node) kind() xmlbridge.Kind {
	if n.op == opAttribute {
		return xmlbridge.Attribute
	}
	return xmlbridge.Element
}

// inSomeRound returns a repetition in which any one round has read an attribute, and has children still to read.
// It is the rule of [retype.Store.DeriveAttribute], with an alternative for each number of rounds before that one.
func (t *Table) inSomeRound(n *Node, round derivative) derivative {
	scope, seq := Scope{Shortest: n.shortest}, shape{op: opSeq, shortest: n.shortest}
	places, unbounded := n.max, n.max == retype.Unbounded
	if unbounded {
		places = max(n.min, 1)
	}
	ways := make([]derivative, places)
	for before := range ways {
		mostBefore, mostAfter := before, n.max-1-before
		if unbounded {
			mostBefore, mostAfter = n.max, n.max
		}
		later := t.pair(seq, round.node, t.Repeat(scope, n.parts[0], max(n.min-1-before, 0), mostAfter))
		earlier := t.Repeat(scope, n.parts[0], before, mostBefore)
		ways[before] = derivative{t.pair(seq, earlier, later), slices.Clone(round.edges)}
	}
	return t.alt(ways...)
}

func (n *Node) hasChildren() bool {
	switch n.op {
	case opLeaf:
		return n.term.HasChildren()
	case opElement, opAttribute:
		return n.op == opElement
	default:
		return slices.ContainsFunc(n.parts, (*Node).hasChildren)
	}
}

func (t *Table) oneLess(n *Node) *Node {
	most := n.max
	if most != retype.Unbounded {
		most--
	}
	return t.Repeat(Scope{Shortest: n.shortest}, n.parts[0], max(n.min-1, 0), most)
}

func (x *item) read(rest *Node, e Edge) derivative {
	if rest == nil || x.allowed != nil && !x.allowed(e.Class()) {
		return derivative{}
	}
	return derivative{rest, []Edge{e}}
}

func unchanged(n *Node) derivative {
	edges := make([]Edge, n.threads)
	for i := range edges {
		edges[i].From = i
	}
	return derivative{n, edges}
}

// product returns the pair n with new parts, of which at most one has read the item.
func (t *Table) product(n *Node, a, b derivative) derivative {
	if a.node == nil || b.node == nil {
		return derivative{}
	}
	edges := make([]Edge, 0, len(a.edges)*len(b.edges))
	for _, left := range a.edges {
		for _, right := range b.edges {
			e := left
			if right.Label != nil {
				e = right
			}
			e.From = left.From*n.parts[1].threads + right.From
			e.Marks = slices.Concat(left.Marks, right.Marks)
			edges = append(edges, e)
		}
	}
	return derivative{t.pair(n.shape, a.node, b.node), edges}
}

func (t *Table) eachAlternative(n *Node, step func(*Node) derivative) derivative {
	ds, first := make([]derivative, len(n.parts)), 0
	for i, p := range n.parts {
		ds[i] = step(p).after(first)
		if n.op == opAlt {
			first += p.threads
		}
	}
	return t.alt(ds...)
}

// after renumbers the threads that d continues, for a pattern that follows so many others.
func (d derivative) after(threads int) derivative {
	for i := range d.edges {
		d.edges[i].From += threads
	}
	return d
}

// alt returns the alternatives in order. Of two with the same future only the
// better is kept, which is why a pattern has finitely many derivatives.
func (t *Table) alt(ds ...derivative) derivative {
	var parts []*Node
	var edges []Edge
	for _, d := range ds {
		for _, p := range d.node.alternatives() {
			if !slices.Contains(parts, p) {
				parts, edges = append(parts, p), append(edges, d.edges[:p.threads]...)
			}
			d.edges = d.edges[p.threads:]
		}
	}
	switch len(parts) {
	case 0:
		return derivative{}
	case 1:
		return derivative{parts[0], edges}
	}
	return derivative{t.intern(shape{op: opAlt}, retype.NameClass{}, parts...), edges}
}

func (n *Node) alternatives() []*Node {
	switch {
	case n == nil:
		return nil
	case n.op == opAlt:
		return n.parts
	}
	return []*Node{n}
}

// deriveType returns the union of the partial derivatives of a type.
func (t *Table) deriveType(term *retype.Term, joined bool, x *item) *retype.Term {
	fits := func(head *retype.Term) bool { return t.fits(head, x) }
	if x.kind == xmlbridge.Attribute {
		return t.store.DeriveAttribute(term, fits)
	}
	if x.kind == xmlbridge.Text && joined {
		if forms, ok := t.store.TextForms(term); ok {
			passed := lists.Filter(forms, func(f retype.TextForm) bool { return x.text(f.Text) })
			return t.store.Choice(lists.Map(passed, func(f retype.TextForm) *retype.Term { return f.Rest })...)
		}
	}
	return t.store.Choice(t.store.Merge(t.store.Derive(term, fits))...)
}

func (t *Table) fits(head *retype.Term, x *item) bool {
	switch {
	case head.Op() == retype.OpText:
		return x.kind == xmlbridge.Text && x.text(head.Text())
	case x.kind == xmlbridge.Text || !head.Names().Contains(x.name):
		return false
	}
	content := x.contents.Of(head, func(head *retype.Term) *Node {
		return t.leaf(shape{label: t.label(nil), joined: true}, t.contentOf(head, x))
	})
	if content == nil {
		return false
	}
	_, fits := x.content(content)
	return fits
}

// contentOf returns what an attribute or element term may hold, given the item's xsi:type.
func (t *Table) contentOf(head *retype.Term, x *item) *retype.Term {
	if head.Op() == retype.OpAttribute {
		return t.store.Text(head.Text())
	}
	content := head.Element().Content()
	x.variants = x.variants || content.Variants != nil
	if content.Variants == nil || x.xsiType.Local == "" {
		return content.Type
	}
	variants := content.Variants.Of(x.xsiType)
	return t.store.Choice(lists.Map(variants, func(c *retype.Content) *retype.Term { return c.Type })...)
}
