package identity

import (
	"iter"
	"slices"
	"strings"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// An obligation is shown to fail by a document that is built for it. A trial is the wish for such a document:
// one or two rows of values, in the places that the constraint looks at. The validator has the last word on each.

// A row is an element that a trial wishes for, with the nodes that hold its values.
type row struct {
	element selection // from the top of the document
	fields  []selection
	// lacks is a field that the element must do without.
	lacks *selection
}

// texts gives the value of one node, or reports false if it has none that will do.
type texts func(field int, of *datatype.Type) (datatype.Example, bool)

// A builder yields trials until it is told to stop.
type builder struct {
	*selector
	yield   func(*example.Wish) bool
	stopped bool
}

func (b *builder) try(w *example.Wish) { b.stopped = b.stopped || !b.yield(w) }

// single tries one row with any values.
func (b *builder) single(r row) {
	top := &example.Wish{Step: r.element.way[0]}
	plain := func(_ int, t *datatype.Type) (datatype.Example, bool) { return t.Sample(nil) }
	if b.fill(top.Extend(r.element.way), r, plain) {
		b.try(top)
	}
}

// double tries two rows with equal values, which part no higher than at a depth, and as low as they can.
// The hints are types that the right may read the values by.
func (b *builder) double(x, y row, depth int, hints []*datatype.Type) {
	one, other := x.element.way, y.element.way
	shared := 1
	for shared < min(len(one), len(other)) && one[shared].Leaf == other[shared].Leaf {
		shared++
	}
	for ; shared >= depth && !b.stopped; shared-- {
		if shared == len(one) && shared == len(other) && !differ(x.fields, y.fields) {
			continue // one node is not two
		}
		for first, second := range b.equalTexts(x, y, hints) {
			top := &example.Wish{Step: one[0]}
			if b.fill(top.Extend(one), x, first) &&
				b.fill(top.Extend(other[:shared]).Branch(other[shared:]), y, second) {
				b.try(top)
			}
		}
	}
}

func differ(x, y []selection) bool {
	return !slices.EqualFunc(x, y, func(a, b selection) bool {
		return a.element() == b.element() && a.attribute.Equal(b.attribute)
	})
}

// fill adds the fields of a row to the wish for its element.
func (b *builder) fill(w *example.Wish, r row, text texts) bool {
	narrow(w, r.element)
	for i, node := range r.fields {
		var owner *example.Wish
		isSame := func(earlier selection) bool { return !differ([]selection{node}, []selection{earlier}) }
		if slices.ContainsFunc(r.fields[:i], isSame) {
			owner = w.Extend(node.way[:1]).Branch(node.way[1:])
		} else {
			owner = w.Extend(node.way)
		}
		narrow(owner, node)
		leaves := b.valueLeaves(owner.Content, node.attribute)
		if len(leaves) == 0 {
			continue // the element is the field, and has no text
		}
		value, ok := text(i, leaves[0].Text())
		if !ok {
			return false
		}
		names := leaves[0].Names().Intersect(node.attribute)
		owner.Below = append(owner.Below, &example.Wish{Step: example.Step{Leaf: leaves[0]}, Names: names, Text: value})
	}
	switch {
	case r.lacks == nil:
	case len(r.lacks.way) > 1:
		w.WithoutChildren = r.lacks.way[1].Leaf.Names()
	default:
		w.WithoutAttributes = r.lacks.attribute
	}
	return true
}

// narrow gives a wildcard's element the name that a path asks for.
func narrow(w *example.Wish, s selection) {
	if len(s.names) > 0 {
		w.Names = s.names[len(s.names)-1]
	}
}

// respellings turn a text into one that some types take for the same value.
var respellings = []func(string) string{
	func(s string) string { return " " + s },
	func(s string) string { return "0" + s },
	func(s string) string { return s + ".0" },
	func(s string) string { return strings.NewReplacer("true", "1", "false", "0").Replace(s) },
}

// equalTexts yields values for two rows: the same texts, and if the right may read
// them otherwise than the left, texts that are equal to just one side.
func (b *builder) equalTexts(x, y row, hints []*datatype.Type) iter.Seq2[texts, texts] {
	return func(yield func(texts, texts) bool) {
		common := func(hint *datatype.Type, respell func(string) string) texts {
			return func(i int, own *datatype.Type) (datatype.Example, bool) {
				t := shape.Common(shape.Common(b.typeOf(x, i), b.typeOf(y, i)), hint)
				text, ok := t.Sample(nil)
				if respelled := respell(text.Text); own.Accepts([]byte(respelled), datatype.Prefixes(text.Prefixes)) {
					text.Text = respelled
				}
				return text, ok
			}
		}
		plain := common(datatype.String(), strings.Clone)
		if !yield(plain, plain) {
			return
		}
		for _, hint := range hints {
			first := common(hint, strings.Clone)
			if !yield(first, first) {
				return
			}
			for _, respell := range respellings {
				if second := common(hint, respell); !yield(first, second) || !yield(second, second) {
					return
				}
			}
		}
	}
}

func (b *builder) typeOf(r row, field int) *datatype.Type {
	if field < len(r.fields) {
		if leaves := b.valueLeaves(r.fields[field].way.Last().Content, r.fields[field].attribute); len(leaves) > 0 {
			return leaves[0].Text()
		}
	}
	return datatype.String()
}

// below returns s with its way from the top, given the way to the element that it starts at.
func (s selection) below(way example.Way) selection {
	s.way = slices.Concat(way[:len(way)-1], s.way)
	return s
}

// few bounds the selections of each sort that trials combine.
const few = 4

func firstFew[T any](items []T) []T { return items[:min(len(items), few)] }

// variety returns the selections with one for each element first, since a second way to one seldom helps.
func variety(selections []selection) []selection {
	distinct := lists.DistinctBy(selections, selection.element)
	return firstFew(append(distinct, selections[min(1, len(selections)):]...))
}
