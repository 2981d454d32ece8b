package example

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/xre/xre/internal/assertion"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/hedge"
	"github.com/xre/xre/subtype/internal/shape"
)

// Nothing is known of what makes an assertion true or false, so elements for one are found by small random changes.
// A change may leave the element's type; the validator judges it.

// Vary returns an element with one change. It prefers values near the constants of some tests.
func (g *Generator) Vary(e *hedge.Value, tests []*assertion.Test) *hedge.Value {
	v := variation{g, lists.FlatMap(tests, (*assertion.Test).Literals)}
	for _, node := range nodesIn(e) {
		if node.Kind != hedge.KindElement {
			v.constants = append(v.constants, node.Example.Text)
		}
	}
	v.constants = append(v.constants, "0", "2", strconv.Itoa(g.Rand.IntN(10)))
	return v.element(e)
}

type variation struct {
	*Generator
	constants []string
}

// nodesIn returns the attributes and items of an element at every depth.
func nodesIn(e *hedge.Value) (nodes []*hedge.Value) {
	e.First.Each(func(node *hedge.Value) {
		nodes = append(nodes, node)
		if node.Kind == hedge.KindElement {
			nodes = append(nodes, nodesIn(node)...)
		}
	})
	return nodes
}

func (v variation) element(e *hedge.Value) *hedge.Value {
	var parts []*hedge.Value
	e.First.Each(func(part *hedge.Value) { parts = append(parts, part) })
	content := cmp.Or(e.Content, e.Element.Content())
	leaves := lists.Filter(v.Live(content.Type).Leaves(), isOrdinary)
	var inside *hedge.Value
	switch move := v.Rand.IntN(8); {
	case move < 4 && len(parts) > 0:
		inside = replaced(e.First, parts[v.Rand.IntN(len(parts))], v.part)
	case move == 4 && len(parts) > 0:
		inside = replaced(e.First, parts[v.Rand.IntN(len(parts))], v.doubledOrDropped)
	case len(leaves) > 0:
		inside = v.with(e.First, content, leaves[v.Rand.IntN(len(leaves))])
	}
	if inside == nil {
		return e
	}
	changed := hedge.Element(e.Names, e.Element, hedge.Inside(content, inside))
	changed.Marked, changed.Pinned = e.Marked, e.Pinned
	return changed
}

func isOrdinary(leaf *retype.Term) bool {
	return leaf.Op() == retype.OpText || leaf.Names().IsFinite() && !leaf.Names().Overlaps(shape.XSINames)
}

// replaced changes each place that has a part. Equal parts may be one value, and each is changed in a way of its own.
func replaced(inside, part *hedge.Value, change func(*hedge.Value) *hedge.Value) *hedge.Value {
	return inside.Replace(func(other *hedge.Value) *hedge.Value {
		if other == part {
			return change(part)
		}
		return other
	})
}

func (v variation) part(part *hedge.Value) *hedge.Value {
	switch {
	case part.Kind == hedge.KindElement:
		return v.element(part)
	case part.Pinned || part.Names.Overlaps(shape.XSINames):
		return part
	}
	changed := *part
	changed.Example = v.textOf(part.Type)
	return &changed
}

func (v variation) doubledOrDropped(part *hedge.Value) *hedge.Value {
	switch {
	case part.Kind == hedge.KindElement && v.Rand.IntN(2) == 0:
		return hedge.Join(part, new(*part))
	case part.Pinned || part.Marked:
		return part
	}
	return hedge.Empty
}

// with returns what an element holds with a value of one more leaf, in place of all children if it is no attribute.
func (v variation) with(inside *hedge.Value, c *retype.Content, leaf *retype.Term) *hedge.Value {
	isAttribute := func(part *hedge.Value) bool { return part.Kind == hedge.KindAttribute }
	if leaf.Op() == retype.OpAttribute {
		isOther := func(part *hedge.Value) bool { return !isAttribute(part) || !part.Names.Equal(leaf.Names()) }
		return hedge.Join(only(inside, isOther), hedge.Attribute(leaf.Names(), v.textOf(leaf.Text()), leaf.Text()))
	}
	var items []Item
	inside.Each(func(part *hedge.Value) {
		isLeafOf := func(e *retype.Term) bool { return e.Element() == part.Element }
		own := lists.Find(v.Elements(v.Live(c.Type)), isLeafOf)
		if own != nil && (part.Marked || v.Rand.IntN(4) > 0) {
			items = append(items, Item{own, part})
		}
	})
	added := v.Minimal(leaf)
	if leaf.Op() == retype.OpText {
		added = hedge.Text(v.textOf(leaf.Text()), leaf.Text())
	}
	if added == nil {
		return nil
	}
	children := v.Around(v.Live(c.Type), append(items[:min(len(items), keptItems)], Item{leaf, added})...)
	if children == nil {
		return nil
	}
	return hedge.Join(only(inside, isAttribute), only(children, func(p *hedge.Value) bool { return !isAttribute(p) }))
}

// keptItems is how many children are placed anew beside an added one.
const keptItems = 4

func only(inside *hedge.Value, keep func(*hedge.Value) bool) *hedge.Value {
	return inside.Replace(func(part *hedge.Value) *hedge.Value {
		if keep(part) {
			return part
		}
		return hedge.Empty
	})
}

// textOf returns a constant, a number next to one, or else any value of a type.
func (v variation) textOf(t *datatype.Type) datatype.Example {
	for range 4 {
		text := v.constants[v.Rand.IntN(len(v.constants))]
		if n, err := strconv.Atoi(text); err == nil {
			text = strconv.Itoa(n + v.Rand.IntN(3) - 1)
			if t.Primitive() == "string" && 0 < n && n < maxPadding && v.Rand.IntN(2) == 0 {
				text = strings.Repeat("a", n+v.Rand.IntN(3)-1) // it may be a length
			}
		}
		if t.Roles() == 0 && v.Rand.IntN(4) > 0 && t.Accepts([]byte(text), nil) {
			return datatype.Example{Text: text}
		}
	}
	return v.text(t)
}

const maxPadding = 5000
