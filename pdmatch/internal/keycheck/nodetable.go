package keycheck

import (
	"maps"

	"github.com/xre/xre/retype"
)

// A nodeTable is the values of a key at an element: its own, and those of its
// children's tables that only one child has (XSD 1.0, Identity-constraint Table).
// Tables are handed up only as far as a keyref can use them.
type nodeTable struct {
	values    table
	conflicts []digest
}

// merge moves the smaller table into the larger, so a value moves O(log n) times.
func merge(a, b table, conflict func(digest)) table {
	if a.size < b.size {
		a, b = b, a
	}
	for d, from := range b.all() {
		at, isNew := a.add(d)
		if !isNew {
			conflict(d)
		}
		*at = from
	}
	return a
}

func (e *element) table(key *retype.Key) *nodeTable {
	return e.tables.Of(key, func(*retype.Key) *nodeTable { return &nodeTable{} })
}

// closeScopes completes the tables of the element at a depth, resolves its keyrefs, and hands the tables up.
func (k *Keys) closeScopes(depth int) {
	e := &k.open[depth]
	closing := k.closing(depth)
	if closing == nil && e.tables == nil {
		return
	}
	for _, t := range e.tables {
		for _, d := range t.conflicts {
			t.values.remove(d)
		}
	}
	for _, s := range closing {
		if s.values.size > 0 && k.referrers[s.key] > 0 {
			t := e.table(s.key)
			t.values = merge(t.values, s.values, func(digest) {})
		}
	}
	for i, s := range closing {
		if s.key.Kind != retype.KeyRef {
			continue
		}
		k.referrers[s.key.Refers]--
		if len(s.refs.waiting) > 0 {
			k.resolve(&closing[i], e.table(s.key.Refers).values)
		}
	}
	for key, t := range e.tables {
		if k.referrers[key] > 0 {
			up := k.open[depth-1].table(key)
			up.values = merge(up.values, t.values, func(d digest) { up.conflicts = append(up.conflicts, d) })
		}
	}
}

func (k *Keys) resolve(s *scope, values table) {
	maps.DeleteFunc(s.refs.waiting, func(d digest, _ reference) bool { return values.has(d) })
	for _, ref := range s.refs.inOrder(&k.files) {
		k.report(s.key, ref.site.Errorf("unknown-key", "%s has no value %s within this <%s>",
			keyName(s.key.Refers), ref.value, k.open[s.depth].symbol.Raw))
	}
}
