package eval

import (
	"iter"
	"slices"

	"github.com/xre/xre/transform/internal/builtin"
	"github.com/xre/xre/transform/internal/ir"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// applyLater returns the result of a sequel for one item, after a pending one. The frame has been saved.
func (m *machine) applyLater(then sequel, saved frame, item value.Value) value.Value {
	return m.share(later(func(m *machine) value.Value {
		m.step()
		return then(m, saved.clone(), item)
	}))
}

// An itemwise applies a sequel to one item after another. Once a result is pending, the rest are put off.
type itemwise struct {
	then    sequel
	frame   frame
	pending []value.Value
}

// apply returns the result for an item, or reports false and adds it to those that are pending.
func (w *itemwise) apply(m *machine, item value.Value) (value.Value, bool) {
	switch {
	case w.pending != nil:
		if !ends(w.pending[0]) {
			w.pending = append(w.pending, m.applyLater(w.then, w.frame, item))
		}
	case m.step():
		w.frame = w.frame.clone()
		w.pending = []value.Value{m.applyLater(w.then, w.frame, item)}
		if err := m.ctx.Err(); err != nil {
			w.pending[0] = halt(err)
		}
	default:
		result := w.then(m, w.frame, item)
		if !result.IsPending() {
			return result, true
		}
		w.frame, w.pending = w.frame.clone(), []value.Value{result}
	}
	return value.Value{}, false
}

func (c *compiler) each(e *ir.Each) code {
	apply := c.clauses(e.Clauses, false, unreachable(e.At)).apply
	return inspect(c.operand(e.Items), func(m *machine, f frame, items value.Value) value.Value {
		w := itemwise{then: m.besideCuts(apply, keep), frame: f}
		var done value.Builder
		var leads []value.Value // of the pending items
		done.Add(value.Value{}.WithAttributes(items.Attributes()))
		var tail value.Value // the trivia after the last item
		put := func(items value.Value, results []value.Value, made bool) {
			for lead, item := range items.Led {
				if item.IsEmpty() {
					tail = lead
				} else if made {
					done.Put(lead, results[0])
					results = results[1:]
				} else if result, known := w.apply(m, item); known {
					done.Put(lead, result)
				} else {
					leads = append(leads, lead)
				}
			}
		}
		if m.mayShare() && isLong(items, 2*m.grain.Items) {
			ahead(m, &w, blocks(items, m.grain.Items), applyToAll, put)
		} else {
			put(items, nil, false)
		}
		if w.pending == nil {
			return done.With(tail)
		}
		front := done.Value()
		return afterAll(m, w.pending, func(_ *machine, results []value.Value) value.Value {
			var all value.Builder
			all.Add(front)
			for i, result := range results {
				all.Put(leads[i], result)
			}
			return all.With(tail)
		})
	})
}

var keyedOperations = map[string]func(builtin.Keyed) value.Value{
	"sort": builtin.Sort, "group": builtin.Group, "distinct": builtin.Distinct,
}

func (c *compiler) keyed(e *ir.Keyed) code {
	operation := keyedOperations[e.Name]
	keyOf := sequel(keep)
	if e.Keys != nil {
		keyOf = c.clauses(e.Keys, false, unreachable(e.At)).apply
	}
	return inspect(c.operand(e.Items), func(m *machine, f frame, items value.Value) value.Value {
		k, w := builtin.Keyed{Numeric: e.Numeric, Descending: e.Descending}, itemwise{then: keyOf, frame: f}
		k.Entries, k.Tail = builtin.Entries(items)
		for _, entry := range k.Entries {
			if key, known := w.apply(m, entry.Item); known {
				k.Keys = append(k.Keys, key)
			}
		}
		return afterAll(m, append(k.Keys, w.pending...), func(_ *machine, keys []value.Value) value.Value {
			k := k
			k.Keys = keys
			return operation(k)
		})
	})
}

func (c *compiler) rewriting(e *ir.Rewrite) sequel {
	if slices.ContainsFunc(e.Clauses.List, hasPath) {
		return c.pathRewrite(e).apply
	}
	return c.rewrite(e).apply
}

func (c *compiler) descending(e *ir.Descend) sequel {
	if slices.ContainsFunc(e.Rewrite.Clauses.List, hasPath) {
		return c.pathRewrite(e.Rewrite).descend(e.Levels)
	}
	return c.rewrite(e.Rewrite).descend
}

// A rewrite is the compiled clauses of a rewrite expression.
type rewrite struct{ *clauses }

func (c *compiler) rewrite(e *ir.Rewrite) *rewrite {
	if c.rewrites[e] == nil {
		c.rewrites[e] = new(rewrite) // a descend in the clauses refers to it
		c.rewrites[e].clauses = c.clauses(e.Clauses, false, constant(declined))
	}
	return c.rewrites[e]
}

func (r *rewrite) apply(m *machine, f frame, v value.Value) value.Value {
	return r.traverse(m, f, v, (*value.Rewriter).Rewrite)
}

// descend works in a copy of the frame, since the clause that it stands in still needs its variables.
func (r *rewrite) descend(m *machine, f frame, v value.Value) value.Value {
	top := m.top
	inner := f.with(m.push(len(f.slots)))
	copy(inner.slots, f.slots)
	result := r.apply(m, inner, v)
	m.top = top
	return result
}

// hole stands for a pending result until that is known. No name has such a namespace.
var hole = &value.Label{Name: xmlbridge.Name{Space: "\x00", Local: "hole"}}

// A walk is [value.Rewriter.Rewrite], or [value.Rewriter.Inside] for an element that has been offered already.
type walk func(*value.Rewriter, value.Value) value.Value

// traverse offers the elements of v to the clauses, from the top down. Where a result is pending it leaves a hole
// and goes on, so that the document is walked once however many results there are.
func (r *rewrite) traverse(m *machine, f frame, v value.Value, walk walk) value.Value {
	w := itemwise{then: m.besideCuts(r.clauses.apply, decline), frame: f}
	var elements []value.Value // whose results are pending
	rewriter := r.rewriter(m, &w, func(e value.Value) { elements = append(elements, e) })
	if m.mayShare() {
		rewriter.Grain = m.grain.IDs
		rewriter.Ahead = func(stretches iter.Seq[value.Stretch], take func(value.Stretch, value.Edits, bool)) {
			ahead(m, &w, stretches, r.editsOf, take)
		}
	}
	rewritten := walk(rewriter, v)
	if w.pending == nil {
		return rewritten
	}
	for i, result := range w.pending {
		w.pending[i] = after(result, func(m *machine, result value.Value) value.Value {
			if result == declined {
				return r.traverse(m, w.frame.clone(), elements[i], (*value.Rewriter).Inside)
			}
			return result
		})
	}
	return afterAll(m, w.pending, func(_ *machine, all []value.Value) value.Value { return fill(rewritten, all) })
}

// rewriter returns a rewriter that leaves a hole for each element whose result is pending.
func (r *rewrite) rewriter(m *machine, w *itemwise, putOff func(element value.Value)) *value.Rewriter {
	return &value.Rewriter{Filter: &m.matcher(r.automaton).filter, Change: func(e value.Value) (value.Value, bool) {
		if result, known := w.apply(m, e); known {
			return result, result != declined
		}
		putOff(e)
		return value.Element(hole, value.Value{}), true
	}}
}

// editsOf leaves a stretch that is one large element to the machine that can share it out.
func (r *rewrite) editsOf(m *machine, w *itemwise, s value.Stretch) (value.Edits, bool) {
	if s.Large {
		return nil, false
	}
	m.edits = r.rewriter(m, w, func(value.Value) {}).Edits(s, m.edits)
	return slices.Clone(m.edits), true
}

// fill puts values in the holes of v, in order.
func fill(v value.Value, values []value.Value) value.Value {
	none := &value.Filter{Allows: func(xmlbridge.Name) bool { return false }}
	return (&value.Rewriter{Filter: none, Change: func(e value.Value) (value.Value, bool) {
		if e.Name() != hole.Name {
			return e, len(values) == 0 || e.Untouched()
		}
		next := values[0]
		values = values[1:]
		return next, true
	}}).Rewrite(v)
}
