// Package hedge holds the values that refute a containment: hedges, or sequences of trees, with attributes.
// They share their parts and keep repetitions as counts, so one of a million nodes stays small.
package hedge

import (
	"math"
	"strings"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// A Kind is the form of a value.
type Kind uint8

// The kinds of value.
const (
	KindEmpty Kind = iota
	KindPair
	KindRepeat
	KindText
	KindAttribute
	KindElement
	KindDoubt // stands for something that may or may not exist
)

// A Value is an immutable set of attributes and sequence of items.
type Value struct {
	Kind Kind
	// Cost orders values from plain and small to odd and large. It is infinite with a doubt.
	Cost float64
	// Nodes counts elements, attributes and texts.
	Nodes float64
	// Contested is set if some validators refuse a part that the standard allows: an unparsed
	// entity that the document itself declares, or xsi:type in place of a declaration under a strict wildcard.
	Contested bool

	First, Second *Value // of a pair; First is also what is repeated, and an element's content
	Count         int

	Names   retype.NameClass // any of them will do
	Example datatype.Example
	Type    *datatype.Type  // the text type that Example was taken from
	Element *retype.Element // the definition that an element was taken from
	Content *retype.Content // which of its contents
	Marked  bool            // the element that a report is about
	Pinned  bool            // a node that a witness is about, so that no repair may change it or take it out
	Reason  string          // of a doubt
}

// What each node adds to a cost. The surcharges steer away from what is hard to
// read, or needs something elsewhere in the document.
const (
	ElementCost   = 4
	AttributeCost = 2
	TextCost      = 1

	wildcardCost  = 1
	blankCost     = 6
	reservedCost  = 12
	refCost       = 40
	contestedCost = 400
	byteCost      = 1.0 / 1024

	largest = 1e300
)

// Empty is the value with no attribute and no item.
var Empty = &Value{}

// Join returns the values one after the other.
func Join(values ...*Value) *Value {
	joined := Empty
	for _, v := range values {
		switch {
		case joined == Empty:
			joined = v
		case v != Empty:
			joined = pair(joined, v)
		}
	}
	return joined
}

func pair(a, b *Value) *Value {
	return &Value{
		Kind: KindPair, First: a, Second: b,
		Cost: a.Cost + b.Cost, Nodes: a.Nodes + b.Nodes, Contested: a.Contested || b.Contested,
	}
}

// Repeat returns v count times.
func Repeat(v *Value, count int) *Value {
	switch {
	case count == 0 || v == Empty:
		return Empty
	case count == 1 || v.Doubtful():
		return v
	}
	n := float64(count)
	cost, nodes := min(v.Cost*n, largest), min(v.Nodes*n, largest)
	return &Value{Kind: KindRepeat, First: v, Count: count, Cost: cost, Nodes: nodes, Contested: v.Contested}
}

// Text returns a text of the given type.
func Text(example datatype.Example, of *datatype.Type) *Value {
	if example.Text == "" {
		return Empty
	}
	v := leaf(KindText, TextCost, example, of)
	if IsBlank(example.Text) {
		v.Cost += blankCost
	}
	return v
}

// IsBlank reports whether text holds nothing but XML white space.
func IsBlank(text string) bool { return strings.Trim(text, " \t\r\n") == "" }

// Attribute returns an attribute with a value of the given type.
func Attribute(names retype.NameClass, example datatype.Example, of *datatype.Type) *Value {
	v := leaf(KindAttribute, AttributeCost+nameCost(names), example, of)
	v.Names = names
	return v
}

// Element returns an element that holds inside, which may have come from [Inside].
func Element(names retype.NameClass, of *retype.Element, inside *Value) *Value {
	v := &Value{Kind: KindElement, First: inside, Names: names, Element: of, Content: inside.Content}
	v.Cost, v.Nodes, v.Contested = ElementCost+inside.Cost+nameCost(names), inside.Nodes+1, inside.Contested
	if !of.Names.IsFinite() && of.Content().Type == retype.Never {
		v.Cost, v.Contested = v.Cost+contestedCost, true
	}
	return v
}

// Inside returns v with a note of the content that it fits.
func Inside(content *retype.Content, v *Value) *Value {
	noted := pair(v, Empty)
	noted.Content = content
	return noted
}

// Pin returns a copy of a node that is pinned.
func Pin(v *Value) *Value {
	pinned := *v
	pinned.Pinned = true
	return &pinned
}

// Doubt returns a stand-in for a value that could be neither found nor ruled out.
func Doubt(reason string) *Value { return &Value{Kind: KindDoubt, Cost: math.Inf(1), Reason: reason} }

// Doubtful reports whether v holds a doubt.
func (v *Value) Doubtful() bool { return math.IsInf(v.Cost, 1) }

// Certain reports whether v is a value, and not nil or a doubt.
func (v *Value) Certain() bool { return v != nil && !v.Doubtful() }

// Why returns the reason for a doubt in v, and the elements around it, outermost first.
func (v *Value) Why() (reason string, around []*Value) {
	for v.Kind != KindDoubt {
		if v.Kind == KindElement {
			around = append(around, v)
		}
		if v.First.Doubtful() {
			v = v.First
		} else {
			v = v.Second
		}
	}
	return v.Reason, around
}

// Each visits the attributes and items of v in order. It visits a repetition once.
func (v *Value) Each(visit func(*Value)) {
	switch v.Kind {
	case KindEmpty:
	case KindPair:
		v.First.Each(visit)
		v.Second.Each(visit)
	case KindRepeat:
		v.First.Each(visit)
	default:
		visit(v)
	}
}

// Replace returns v with each attribute and item replaced by what f gives for it.
func (v *Value) Replace(f func(*Value) *Value) *Value {
	switch v.Kind {
	case KindEmpty:
		return v
	case KindPair:
		return Join(v.First.Replace(f), v.Second.Replace(f))
	case KindRepeat:
		return Repeat(v.First.Replace(f), v.Count)
	}
	return f(v)
}

func leaf(kind Kind, cost float64, example datatype.Example, of *datatype.Type) *Value {
	cost += float64(len(example.Text)) * byteCost
	if of.Roles()&datatype.RoleIDRef != 0 {
		cost += refCost
	}
	if of.Roles()&(datatype.RoleEntity|datatype.RoleNotation) != 0 {
		cost += contestedCost
	}
	needsDoctype := of.Roles()&datatype.RoleEntity != 0
	return &Value{Kind: kind, Example: example, Type: of, Cost: cost, Nodes: 1, Contested: needsDoctype}
}

func nameCost(names retype.NameClass) float64 {
	name, single := names.Single()
	cost := 0.0
	if !single {
		name, _ = names.Example(0)
		cost = wildcardCost
	}
	if name.Space == xmlbridge.XSINamespace || !single && name.Space == xmlbridge.XMLNamespace {
		cost += reservedCost
	}
	return cost
}

// Alike reports whether two values are built in the same way from the same names and texts.
func Alike(a, b *Value) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.Kind == b.Kind && a.Cost == b.Cost && a.Count == b.Count && a.Names.Equal(b.Names) &&
		a.Example.Text == b.Example.Text && Alike(a.First, b.First) && Alike(a.Second, b.Second)
}
