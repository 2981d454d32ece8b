package eval

import (
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// Within a piece, `each` and `rewrite` keep stubs and cut elements from their clauses. All else is run as usual.

// besideCuts returns a sequel for the items of a piece. It gives those that are cut, stubs included, to another.
func (m *machine) besideCuts(then, cut sequel) sequel {
	if m.doc.Stubs.Count() == 0 {
		return then
	}
	return func(m *machine, f frame, item value.Value) value.Value {
		p := item.Piece()
		if item.Kind() == xmlbridge.Element && m.doc.IsCut(item.Origin()) {
			return cut(m, f, item)
		}
		result := then(m, f, item)
		switch {
		case p.Kind != value.Item || !m.doc.IsCut(p.Parent):
			return result
		case result.IsPending():
			return after(result, func(m *machine, v value.Value) value.Value { return m.withoutHoisting(p.From, v) })
		}
		return m.withoutHoisting(p.From, result)
	}
}

// withoutHoisting returns the result for a child of a cut element, whose start tag may have been written by now.
func (m *machine) withoutHoisting(child xmlbridge.NodeID, result value.Value) value.Value {
	if result.Attributes().IsEmpty() {
		return result
	}
	return halt(m.doc.NeedsWhole(child, "the result for this element gives attributes to its parent"))
}

func keep(_ *machine, _ frame, item value.Value) value.Value { return item }

func decline(*machine, frame, value.Value) value.Value { return declined }
