package pdmatch

import (
	"math"
	"slices"

	"github.com/xre/xre/pdmatch/internal/bind"
)

// A Binding is a piece of a variable's value. A variable without any is the empty sequence.
type Binding[V any] struct {
	Variable int
	Kind     BindingKind
	// The piece is the items of the sequence Of between two offsets. To may be [End].
	Of       V
	From, To int

	sequence int // tells one Of from another
}

// End is the offset after everything in a sequence.
const End = math.MaxInt

// A BindingKind says what a variable takes from a sequence.
type BindingKind uint8

// The kinds.
const (
	BindsItems      BindingKind = iota
	BindsAttributes             // Of is the attributes of a value
	BindsName                   // the name of the one item between the offsets
	BindsStart                  // nothing: a match of a [PatternCapture] begins
)

// Bindings returns the pieces of the variables of a clause that matched, in
// document order. They are good until the matcher is next used. Under the policy
// [All] they are the greedy ones: see [Match.Every].
func (r Match[V]) Bindings(clause int) []Binding[V] {
	m := r.matcher
	if m.serial != r.serial {
		m.Match(r.value) // the caller matched something else in between, in a guard
	}
	m.binder.reset()
	m.walkBack(len(m.traces)-1, clause)
	slices.Reverse(m.binder.pieces)
	return m.binder.pieces
}

// walkBack follows the best thread of an entry from the end of a trace to its start.
func (m *Matcher[V]) walkBack(trace, entry int) {
	t := &m.traces[trace]
	end := t.state.End(entry)
	items := Binding[V]{Of: t.value, sequence: 2 * trace}
	attributes := Binding[V]{Kind: BindsAttributes, sequence: 2*trace + 1}
	m.binder.mark(end.Marks)
	if end.Rest != nil && len(end.Rest.Variables) > 0 {
		if t.inAttributes {
			attributes.Of = t.value.Attributes()
			m.binder.add(end.Rest, items.between(0, End))
			m.binder.add(end.Rest, attributes.between(t.offset, End))
		} else {
			m.binder.add(end.Rest, items.between(t.offset, End))
		}
	}
	for at, thread := t.last, end.Thread; at >= 0; at = m.steps[at].before {
		step := &m.steps[at]
		edge := step.transition.Edges[thread]
		thread = edge.From
		if edge.Label == nil || edge.Atom == nil && len(edge.Label.Variables) == 0 {
			m.binder.mark(edge.Marks)
			continue
		}
		piece := items.between(step.from, step.to)
		if step.attribute {
			attributes.Of = t.value.Attributes()
			piece = attributes.between(step.from, step.to)
		} else if at == t.last && end.Rest == nil {
			piece.To = End
		}
		if edge.Atom != nil {
			m.walkBack(int(step.inner), edge.Entry)
			m.binder.addName(edge, piece)
		}
		m.binder.add(edge.Label, piece)
		m.binder.mark(edge.Marks)
	}
}

func (b Binding[V]) between(from, to int) Binding[V] {
	b.From, b.To = from, to
	return b
}

// A binder gathers pieces from right to left, and joins those that touch.
type binder[V any] struct {
	pieces []Binding[V]
	latest []int // by variable: one more than the index of its leftmost piece
}

func (b *binder[V]) reset() {
	b.pieces = b.pieces[:0]
	clear(b.latest)
}

func (b *binder[V]) add(label *bind.Label, piece Binding[V]) {
	for _, v := range label.Variables {
		for v >= len(b.latest) {
			b.latest = append(b.latest, 0)
		}
		if i := b.latest[v] - 1; i >= 0 && b.pieces[i].sequence == piece.sequence && b.pieces[i].From == piece.To {
			b.pieces[i].From = piece.From
			continue
		}
		piece.Variable = v
		b.pieces = append(b.pieces, piece)
		b.latest[v] = len(b.pieces)
	}
}

func (b *binder[V]) mark(variables []int) {
	for _, v := range variables {
		b.pieces = append(b.pieces, Binding[V]{Variable: v, Kind: BindsStart})
		if v < len(b.latest) {
			b.latest[v] = 0
		}
	}
}

func (b *binder[V]) addName(edge bind.Edge, piece Binding[V]) {
	if v := edge.NameVariable(); v != bind.NoVariable {
		piece.Variable, piece.Kind = v, BindsName
		b.pieces = append(b.pieces, piece)
	}
}
