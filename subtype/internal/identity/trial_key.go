package identity

import (
	"iter"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
)

// trials yields documents that may break the key. The way leads from the top to its scope.
// Elements that no left key of its name selects come first, as they are what a wider selector adds.
func (c claim) trials(way example.Way) iter.Seq[*example.Wish] {
	return func(yield func(*example.Wish) bool) {
		b := &builder{selector: c.selector, yield: yield}
		selected := c.selections(c.scope, c.key.Selector)
		suspect := variety(slices.Concat(c.unconstrained(selected), selected))
		others := c.rows(way, variety(slices.Concat(c.constrained(selected), selected)), c.key)
		if c.key.Kind == retype.KeyRef {
			others = c.targets(way, selected)
		}
		for _, r := range c.rows(way, suspect, c.key) {
			if c.key.Kind == retype.KeyRef {
				b.single(r)
			} else {
				b.double(r, r, len(way), c.hints())
			}
			for _, other := range others {
				b.double(other, r, len(way), c.hints())
			}
		}
		for _, s := range suspect {
			for _, r := range c.malformedRows(way, s) {
				b.single(r)
			}
		}
		c.tryDefaults(b, way, suspect)
	}
}

// isConstrained reports whether a left key of the same kind, and with as many fields, selects s.
func (c claim) isConstrained(s selection) bool {
	return slices.ContainsFunc(c.constraining(s), func(l *retype.Key) bool {
		return l.Name.Local == c.key.Name.Local && l.Kind == c.key.Kind && sameFields(l, c.key)
	})
}

func (c claim) constrained(selected []selection) []selection {
	return lists.Filter(selected, c.isConstrained)
}

func (c claim) unconstrained(selected []selection) []selection {
	return lists.Filter(selected, func(s selection) bool { return !c.isConstrained(s) })
}

// hints returns the types that the fields of the key, or of the one it refers to, may have changed to.
func (c claim) hints() (types []*datatype.Type) {
	changes := c.touching(c.key)
	if c.key.Refers != nil {
		changes = slices.Concat(changes, c.touching(c.key.Refers))
	}
	for _, change := range changes {
		if change.now != nil {
			types = append(types, change.now)
		}
	}
	return firstFew(lists.DistinctBy(types, (*datatype.Type).Key))
}

// rows returns a row with all the fields of a key for each selection that can have them.
func (k *keyProver) rows(way example.Way, selected []selection, key *retype.Key) (rows []row) {
	for _, s := range selected {
		if k.mayHaveFields(s, key) {
			first := func(field []retype.Path) selection { return k.selections(s.element(), field)[0] }
			rows = append(rows, row{element: s.below(way), fields: lists.Map(key.Fields, first)})
		}
	}
	return rows
}

// targets returns rows that left keyrefs on the selected elements may lead to. Those
// that the right has lost come first.
func (c claim) targets(way example.Way, selected []selection) (rows []row) {
	var keys []*retype.Key
	for _, s := range variety(selected) {
		for _, l := range c.constraining(s) {
			if l.Refers != nil {
				keys = append(keys, l.Refers)
			}
		}
	}
	for _, key := range firstFew(lists.Distinct(keys)) {
		if len(c.hiding) > 0 && slices.Contains(c.leftKeys(), key) {
			rows = append(rows, c.rows(way, variety(c.hiddenTargets(key)), key)...)
		}
		for _, home := range c.homes(key) {
			lost := c.beyond(home.element(), c.key.Refers.Selector, key.Selector)
			all := slices.Concat(lost, c.selections(home.element(), key.Selector))
			all = lists.Filter(all, func(s selection) bool { return c.mayHaveFields(s, key) })
			rows = append(rows, c.rows(home.below(way).way, variety(all), key)...)
		}
	}
	return rows
}

// homes returns the elements that declare a left key, at or below the scope.
func (c claim) homes(key *retype.Key) []selection {
	own := []selection{{way: example.Way{c.WithValues(c.scope)}}}
	switch {
	case !slices.Contains(c.leftKeys(), key):
		return firstFew(c.innerHomes(key))
	case len(c.hiding) > 0:
		return firstFew(append(own, c.innerHomes(key)...))
	}
	return own
}

func (c claim) innerHomes(key *retype.Key) []selection {
	return lists.Filter(c.descendants(c.scope, retype.AnyName()), func(s selection) bool {
		return slices.Contains(s.element().Element().Keys, key)
	})
}

// malformedRows returns rows in which a field is missing, is there twice, is any one
// of its nodes, or is one only to the left.
func (c claim) malformedRows(way example.Way, s selection) []row {
	bare := row{element: s.below(way)}
	rows := []row{bare}
	for _, field := range c.key.Fields {
		nodes := firstFew(c.selections(s.element(), field))
		for _, l := range c.constraining(s) {
			for _, other := range firstFew(c.beyond(s.element(), field, slices.Concat(l.Fields...))) {
				rows = append(rows, row{element: bare.element, fields: []selection{other}})
			}
		}
		for i, node := range nodes {
			rows = append(rows, row{element: bare.element, lacks: &node})
			rows = append(rows, row{element: bare.element, fields: nodes[i : i+1]})
			for _, second := range nodes[i:] {
				rows = append(rows, row{element: bare.element, fields: []selection{node, second}})
			}
		}
	}
	return rows
}

// tryDefaults tries rows that leave a field to its default, or to a wildcard's.
func (c claim) tryDefaults(b *builder, way example.Way, selected []selection) {
	if !c.isTouched(c.key, reshapes) {
		return
	}
	for _, s := range selected {
		var given []selection
		for _, field := range c.key.Fields {
			isGiven := func(node selection) bool {
				name, _ := node.attribute.Single()
				isOnIt := func(ch change) bool { return ch.attribute.Contains(name) }
				return !slices.ContainsFunc(c.touching(c.key), isOnIt)
			}
			given = append(given, firstFew(lists.Filter(c.selections(s.element(), field), isGiven))...)
		}
		r := row{element: s.below(way), fields: given}
		b.single(r)
		b.double(r, r, len(way), nil)
	}
}
