package typetest

import (
	"math/rand/v2"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Generator makes random recursive terms, and values for them. Its fields may be changed before use.
type Generator struct {
	Store *retype.Store
	Rand  *rand.Rand

	ElementNames   []retype.NameClass
	AttributeNames []retype.NameClass // none for terms without attributes
	TextTypes      []*datatype.Type   // none for terms without texts and attributes
	Texts          []string           // that values are made of
	MaxCount       int                // the largest bound of a counter
	Exact          bool               // some elements may not skip white space
}

// NewGenerator returns a generator over few names and texts, so that its terms are often ambiguous.
func NewGenerator(s *retype.Store, seed uint64) *Generator {
	a, b, x := Name("a"), Name("b"), Name("x")
	integer, literal := datatype.Builtin("integer"), datatype.Literal
	return &Generator{
		Store: s, Rand: rand.New(rand.NewPCG(seed, 0)),
		ElementNames:   []retype.NameClass{a, a, a, b, b, Name("c"), a.Union(b), retype.AnyName().Except(a)},
		AttributeNames: []retype.NameClass{x, x, Name("y"), retype.AnyName().Except(x)},
		TextTypes:      []*datatype.Type{datatype.String(), integer, literal("t"), literal("1")},
		Texts:          []string{"1", "t", " ", "2 "},
		MaxCount:       3,
		Exact:          true,
	}
}

func pick[T any](g *Generator, from []T) T { return from[g.Rand.IntN(len(from))] }

// Elements returns n element terms whose contents, of about size operators each, refer to one another.
func (g *Generator) Elements(n, size int) []*retype.Term {
	elements, contents := make([]*retype.Term, n), make([]retype.Content, n)
	for i := range elements {
		content := func() *retype.Content { return &contents[i] }
		elements[i] = g.Store.Define(&retype.Element{Names: pick(g, g.ElementNames)}, content)
	}
	for i := range contents {
		contents[i] = retype.Content{Type: g.Term(elements, g.Rand.IntN(size+1)), Exact: g.Exact && g.Rand.IntN(6) == 0}
	}
	return elements
}

// Term returns a term of about size operators over some element terms.
func (g *Generator) Term(elements []*retype.Term, size int) *retype.Term {
	s := g.Store
	if size == 0 {
		return g.leaf(elements)
	}
	left := g.Rand.IntN(size)
	switch op := g.Rand.IntN(12); {
	case op < 3:
		return s.Seq(g.Term(elements, left), g.Term(elements, size-1-left))
	case op < 6:
		return s.Choice(g.Term(elements, left), g.Term(elements, size-1-left))
	case op < 7:
		return s.Interleave(g.Term(elements, left), g.Term(elements, size-1-left))
	case op < 10:
		return pick(g, []func(*retype.Term) *retype.Term{s.Optional, s.Star, s.Plus})(g.Term(elements, size-1))
	}
	least := g.Rand.IntN(g.MaxCount+1) * g.Rand.IntN(2)
	most := pick(g, []int{least, g.MaxCount, least + g.Rand.IntN(g.MaxCount+1-least), retype.Unbounded})
	return s.Repeat(g.Term(elements, size-1), least, most)
}

func (g *Generator) leaf(elements []*retype.Term) *retype.Term {
	switch kind := g.Rand.IntN(10); {
	case kind < 2 && len(g.TextTypes) > 0:
		return g.Store.Text(pick(g, g.TextTypes))
	case kind < 4 && len(g.TextTypes) > 0 && len(g.AttributeNames) > 0:
		return g.Store.Attribute(pick(g, g.AttributeNames), pick(g, g.TextTypes))
	case kind < 7:
		return g.Store.Element(pick(g, g.ElementNames), retype.Empty)
	case len(elements) == 0:
		return retype.Empty
	}
	return pick(g, elements)
}

// Value returns a value of at most size nodes that is often of type t, and otherwise just misses it.
func (g *Generator) Value(t *retype.Term, size int) Value {
	w := walk{g, size, g.Rand.IntN(2) == 0}
	return w.value(t, 0)
}

// A walk follows a term at random.
type walk struct {
	*Generator
	fuel  int
	slips bool
}

func (w *walk) slip() bool { return w.slips && w.Rand.IntN(8) == 0 }

func (w *walk) value(t *retype.Term, depth int) (v Value) {
	parts := t.Parts()
	switch op := t.Op(); {
	case w.fuel <= 0 || op == retype.OpEmpty || op == retype.OpNever:
	case len(parts) == 0 && w.slip():
		return w.value(w.leaf(nil), depth)
	case len(parts) == 0:
		return w.node(t, depth)
	case op == retype.OpChoice:
		return w.value(pick(w.Generator, parts), depth)
	case op == retype.OpRepeat:
		for range w.rounds(t, depth) {
			v = w.join(v, w.value(parts[0], depth), false)
		}
	default:
		for _, p := range parts {
			v = w.join(v, w.value(p, depth), op == retype.OpInterleave || w.slip())
		}
	}
	return v
}

// rounds favours the bounds, where counting goes wrong.
func (w *walk) rounds(t *retype.Term, depth int) int {
	least, most := t.Bounds()
	if most == retype.Unbounded {
		most = least + 2
	}
	n := pick(w.Generator, []int{least, most, least + w.Rand.IntN(most-least+1)})
	switch {
	case depth > 2:
		n = least
	case w.slips && w.Rand.IntN(2) == 0:
		n += pick(w.Generator, []int{-1, 1})
	}
	return min(n, w.fuel)
}

func (w *walk) node(leaf *retype.Term, depth int) Value {
	w.fuel--
	if leaf.Op() == retype.OpText {
		return Value{Items: []Item{{Text: w.text(leaf.Text())}}}
	}
	name := w.name(leaf.Names())
	if leaf.Op() == retype.OpAttribute {
		return Value{Attrs: []Attr{{name, w.text(leaf.Text())}}}
	}
	items := []Item{{Name: name, Content: w.value(leaf.Element().Content().Type, depth+1)}}
	if depth > 0 && w.fuel > 0 && w.Rand.IntN(10) == 0 {
		items, w.fuel = append(items, Item{Text: " "}), w.fuel-1
	}
	return Value{Items: items}
}

func (w *walk) text(t *datatype.Type) string {
	fitting := slices.DeleteFunc(slices.Clone(w.Texts), func(s string) bool { return !t.Accepts([]byte(s), nil) })
	if len(fitting) == 0 || w.slip() {
		fitting = w.Texts
	}
	return pick(w.Generator, fitting)
}

func (w *walk) name(class retype.NameClass) xmlbridge.Name {
	example, _ := class.Example(0)
	usual := []xmlbridge.Name{{Local: "a"}, {Local: "b"}, {Local: "c"}, {Local: "x"}, {Local: "y"}}
	return pick(w.Generator, append([]xmlbridge.Name{example}, lists.Filter(usual, class.Contains)...))
}

// join returns a followed by b, or shuffled with it. An attribute that a has already is dropped.
func (w *walk) join(a, b Value, shuffle bool) Value {
	for _, attr := range b.Attrs {
		if !slices.ContainsFunc(a.Attrs, func(old Attr) bool { return old.Name == attr.Name }) {
			a.Attrs = slices.Insert(a.Attrs, w.Rand.IntN(len(a.Attrs)+1), attr)
		}
	}
	at := 0
	for _, it := range b.Items {
		if shuffle {
			at += w.Rand.IntN(len(a.Items) - at + 1)
		} else {
			at = len(a.Items)
		}
		a.Items, at = slices.Insert(a.Items, at, it), at+1
	}
	return a
}
