package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A keyProver shows that keys of the right hold in every left document.
type keyProver struct {
	*example.Finder
	changes  []change
	scopes   []*pair // the pairs of elements of which one declares keys
	subtrees memo.Map[*retype.Term, subtree]
}

func newKeyProver(f *example.Finder, pairs alignment) *keyProver {
	isScope := func(p *pair) bool { return declaresKeys(p.left.Leaf) || declaresKeys(p.right.Leaf) }
	return &keyProver{Finder: f, changes: valueChanges(pairs), scopes: lists.Filter(pairs.elements, isScope)}
}

// obligations returns the right keys that no left key implies, and that have something to select.
func (k *keyProver) obligations() (all []Obligation) {
	for _, p := range k.scopes {
		scope := p.left.Leaf
		for _, key := range p.right.Leaf.Element().Keys {
			if k.isImplied(scope, key) {
				continue
			}
			if selected := k.selections(scope, key.Selector); !k.isVacuous(key, selected) {
				way := p.way()
				ways := lists.Map(selected, func(s selection) example.Way { return slices.Concat(way, s.way) })
				all = append(all, Obligation{Way: way, Right: p.right, Ways: ways, Key: key, pair: p})
			}
		}
	}
	return all
}

func (k *keyProver) isTouched(key *retype.Key) bool {
	return slices.ContainsFunc(k.changes, func(c change) bool { return c.touches(key) })
}

// isImplied reports whether a key of a left element asks at least as much as the right key r on the same element.
//
// A constraint on a set of nodes holds on any subset: unique(a|b, @k) implies unique(a, @k). So it is enough that
// the left key selects all that r does and has the same fields, whose values have not changed.
func (k *keyProver) isImplied(scope *retype.Term, r *retype.Key) bool {
	return !k.isTouched(r) && slices.ContainsFunc(scope.Element().Keys, func(l *retype.Key) bool {
		asStrict := l.Kind == r.Kind || l.Kind == retype.PrimaryKey && r.Kind == retype.Unique
		return asStrict && k.reaches(scope, l, r) && (r.Kind != retype.KeyRef || k.sameTargets(l.Refers, r.Refers))
	})
}

// reaches reports whether, below a left element, wide selects all that narrow does, and has the same fields.
func (k *keyProver) reaches(scope *retype.Term, wide, narrow *retype.Key) bool {
	if len(wide.Fields) != len(narrow.Fields) || !k.coversBelow(scope, wide.Selector, narrow.Selector) {
		return false
	}
	return slices.EqualFunc(wide.Fields, narrow.Fields, func(x, y []retype.Path) bool {
		return covers(x, y) && covers(y, x) || lists.All(k.selections(scope, narrow.Selector), func(s selection) bool {
			return k.coversBelow(s.element(), x, y) && k.coversBelow(s.element(), y, x)
		})
	})
}

// sameTargets reports whether a left and a right key have the same nodes and values, in the same scopes.
// A reference that finds its target under one then finds it under the other.
func (k *keyProver) sameTargets(l, r *retype.Key) bool {
	return !k.isTouched(r) && lists.All(k.scopes, func(p *pair) bool {
		onLeft := slices.Contains(p.left.Leaf.Element().Keys, l)
		if onLeft != slices.Contains(p.right.Leaf.Element().Keys, r) {
			return false
		}
		return !onLeft || k.reaches(p.left.Leaf, l, r) && k.reaches(p.left.Leaf, r, l)
	})
}

// isVacuous reports whether a key holds because the left has too little for it to select:
// nothing at all, nothing with all its fields, or for a unique at most one element.
func (k *keyProver) isVacuous(key *retype.Key, selected []selection) bool {
	if len(selected) == 0 {
		return true
	}
	// Any other field could break the key by being missing, ambiguous or complex.
	if key.Kind == retype.PrimaryKey || k.isTouched(key) || !lists.All(key.Fields, isOneAttribute) {
		return false
	}
	qualified := lists.Filter(selected, func(s selection) bool {
		return lists.All(key.Fields, func(f []retype.Path) bool { return len(k.selections(s.element(), f)) > 0 })
	})
	return len(qualified) == 0 || key.Kind == retype.Unique && len(qualified) == 1 && qualified[0].isAtMostOne()
}

func isOneAttribute(field []retype.Path) bool {
	_, single := field[0].Attribute.Single()
	return len(field) == 1 && single && !field[0].Deep && len(field[0].Steps) == 0
}

// isAtMostOne reports whether no element on the way of s can have two children with the next name.
func (s selection) isAtMostOne() bool {
	parent := s.from
	for i, step := range s.way {
		repeats := func(c *retype.Content) bool {
			_, most := shape.Count(c.Type, s.names[i])
			return most > 1
		}
		if s.open || slices.ContainsFunc(parent.Element().Contents(), repeats) {
			return false
		}
		parent = step.Leaf
	}
	return true
}
