package eval

import (
	"cmp"
	"slices"

	"github.com/xre/xre/transform/internal/value"
)

// mayMatch reports whether one of some attributes fits the pattern of a clause, wherever it stands.
func (r *pathRewrite) mayMatch(m *machine, attributes value.Value) bool {
	if r.attributes == nil {
		return false
	}
	matcher := m.matcher(r.attributes.automaton)
	for a := range attributes.Items {
		if len(matcher.Match(value.Value{}.WithAttributes(a)).Clauses) > 0 {
			return true
		}
	}
	return false
}

// rewriteAttributes returns what some attributes at a place turn into, or declined if no clause matches one.
func (r *pathRewrite) rewriteAttributes(m *machine, f frame, here *place, attributes value.Value) value.Value {
	if here == nil || !r.mayMatch(m, attributes) {
		return declined
	}
	f.slots[r.here] = value.Carry(here)
	old := slices.Collect(attributes.Items)
	w := itemwise{frame: f, then: func(m *machine, f frame, a value.Value) value.Value {
		f.at = cmp.Or(a.Position(), f.at)
		return r.attributes.apply(m, f, value.Value{}.WithAttributes(a))
	}}
	var results []value.Value
	for _, a := range old {
		if result, known := w.apply(m, a); known {
			results = append(results, result)
		}
	}
	return afterAll(m, append(results, w.pending...), func(_ *machine, results []value.Value) value.Value {
		return headOf(old, results)
	})
}

// An attributeResult is what a clause has made of an attribute. Its index decides the order of new items.
type attributeResult struct {
	value.Deferred
	clause int
	value  value.Value
}

// indexed returns the code of an attribute clause whose results carry its index.
func indexed(clause int, rest code) code {
	return inspect(rest, func(_ *machine, _ frame, result value.Value) value.Value {
		if _, isIndexed := result.Carried().(*attributeResult); isIndexed || result == declined {
			return result // under `case all`, the results of later bindings come this way twice
		}
		return value.Carry(&attributeResult{clause: clause, value: result})
	})
}

// headOf puts the result for each attribute in its place. The items
// among the results come in the order of their clauses, and then in that of the attributes.
func headOf(old, results []value.Value) value.Value {
	var head value.Builder
	var made []*attributeResult
	for i, a := range old {
		if results[i] == declined {
			head.Add(value.Value{}.WithAttributes(a))
			continue
		}
		result := results[i].Carried().(*attributeResult)
		head.Add(result.value.AttributesInPlaceOf(a))
		made = append(made, result)
	}
	if made == nil {
		return declined
	}
	slices.SortStableFunc(made, func(a, b *attributeResult) int { return a.clause - b.clause })
	for _, result := range made {
		head.Add(result.value.Children())
	}
	return head.Value()
}
