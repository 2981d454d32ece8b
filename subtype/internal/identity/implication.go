package identity

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/shape"
)

// A keyProver shows that keys of the right hold in every left document.
type keyProver struct {
	*selector
	changes []change
	scopes  []*pair                  // the pairs of elements of which one declares keys
	hiding  map[*retype.Content]bool // see [selector.hiders]
	touches memo.Map[*retype.Key, []change]
}

func newKeyProver(f *example.Finder, pairs alignment) *keyProver {
	k := &keyProver{selector: &selector{Finder: f}}
	k.changes = k.valueChanges(pairs)
	k.scopes = lists.Filter(pairs.elements, func(p *pair) bool {
		return p.isSeen() && (declaresKeys(p.left.Leaf) || declaresKeys(p.right.Leaf))
	})
	for _, c := range k.changes {
		if c.effects&unskips != 0 {
			k.unskipped = k.unskipped.Union(c.element)
		}
	}
	if slices.ContainsFunc(k.changes, change.hides) {
		k.hiding = k.hiders(pairs)
	}
	return k
}

// A claim is that a right key holds below a left element.
type claim struct {
	*keyProver
	scope *retype.Term
	key   *retype.Key
	// seesAll supposes that the right skips no target.
	seesAll bool
}

func (c claim) isProved() bool { return c.isUnchanged() || c.holds() }

func (k *keyProver) obligations() (all []Obligation) {
	for _, p := range k.scopes {
		for _, key := range p.right.Leaf.Element().Keys {
			c := claim{keyProver: k, scope: p.left.Leaf, key: key}
			if c.isProved() || k.selectsNothing(p.right.Leaf, key) {
				continue
			}
			o := Obligation{Way: p.way(), Right: p.right, Key: key, Trials: c.trials(p.way()), pair: p}
			o.Circumstances = c.circumstances()
			c.seesAll = true
			o.Hidden = len(k.hiding) > 0 && c.isProved()
			all = append(all, o)
		}
	}
	return all
}

func (c claim) circumstances() (all []string) {
	for _, hint := range c.hints() {
		all = append(all, hint.Key())
	}
	if c.key.Refers != nil && c.hasHider() {
		all = append(all, "hidden")
	}
	return all
}

// touching returns the changes that may be in a field of a key.
func (k *keyProver) touching(key *retype.Key) []change {
	return k.touches.Of(key, func(key *retype.Key) []change {
		named := lists.Filter(k.changes, func(c change) bool { return c.touches(key) })
		if len(named) == 0 {
			return nil
		}
		contents := k.fieldContents(key)
		return lists.Filter(named, func(c change) bool { return c.content == nil || contents[c.content] })
	})
}

// fieldContents returns the left contents whose text or attributes may be a field of a right key.
func (k *keyProver) fieldContents(key *retype.Key) map[*retype.Content]bool {
	fields := slices.Concat(key.Fields...)
	for i := range fields {
		fields[i].Attribute = retype.NameClass{} // the left need not have what the right supplies by default
	}
	contents := map[*retype.Content]bool{}
	for _, p := range k.scopes {
		if !slices.Contains(p.right.Leaf.Element().Keys, key) {
			continue
		}
		for _, s := range lists.DistinctBy(k.selections(p.left.Leaf, key.Selector), selection.element) {
			for _, node := range k.selections(s.element(), fields) {
				for _, c := range node.element().Element().Contents() {
					contents[c] = true
				}
			}
		}
	}
	return contents
}

// isTouched reports whether a field of a key may have one of some effects.
func (k *keyProver) isTouched(key *retype.Key, effects effect) bool {
	return slices.ContainsFunc(k.touching(key), func(c change) bool { return c.effects&effects != 0 })
}

func (c claim) leftKeys() []*retype.Key { return c.scope.Element().Keys }

// isUnchanged is a quick test for the common case: the left has the key too, with a selector that is as wide.
func (c claim) isUnchanged() bool {
	at := slices.IndexFunc(c.leftKeys(), func(l *retype.Key) bool { return l.Name.Local == c.key.Name.Local })
	if at < 0 || c.isTouched(c.key, anyEffect) {
		return false
	}
	l := c.leftKeys()[at]
	return l.Kind == c.key.Kind && covers(l.Selector, c.key.Selector) && sameFields(l, c.key) &&
		(l.Kind != retype.KeyRef || c.keepsTargets(l.Refers))
}

func sameFields(a, b *retype.Key) bool {
	return slices.EqualFunc(a.Fields, b.Fields, func(x, y []retype.Path) bool { return covers(x, y) && covers(y, x) })
}

// holds proves each thing that a key asks for (XSD 1.0, Identity-constraint Satisfied).
//
//   - On each selected element, each field is at most one node, of a simple type. For xs:key it is exactly one.
//   - Of the selected elements that have all the fields, no two have equal values; or for xs:keyref, each has a target.
//
// Each may follow from the left's terms or from its keys, and not all from the same: key(a, @k)
// follows from unique(a | b, @k) if @k is required.
func (c claim) holds() bool {
	selected := c.selections(c.scope, c.key.Selector)
	if len(selected) == 0 {
		return true
	}
	if c.isTouched(c.key, reshapes) {
		return false
	}
	for _, s := range selected {
		for _, field := range c.key.Fields {
			if !c.isWellFormed(s, field) {
				return false
			}
		}
	}
	complete := lists.Filter(selected, func(s selection) bool { return c.mayHaveFields(s, c.key) })
	if c.key.Kind == retype.KeyRef {
		return lists.All(complete, c.hasTarget)
	}
	mayMerge := c.isTouched(c.key, merges) || c.isTouched(c.key, splits) && !c.hasOneType(complete)
	return c.isAtMostOne(complete) || !mayMerge && c.areDistinct(complete)
}

// hasOneType reports whether each field has the same values on the left, whichever element it is on.
func (c claim) hasOneType(selected []selection) bool {
	return lists.All(c.key.Fields, func(field []retype.Path) bool {
		var types []*datatype.Type
		for _, s := range selected {
			for _, node := range c.selections(s.element(), field) {
				for _, content := range c.contents(node.element()) {
					types = append(types, shape.TextTypes(c.valueLeaves(content, node.attribute))...)
				}
			}
		}
		return lists.All(types, func(t *datatype.Type) bool { return sameValues(t, types[0]) })
	})
}

func (k *selector) mayHaveFields(s selection, key *retype.Key) bool {
	return lists.All(key.Fields, func(field []retype.Path) bool { return len(k.selections(s.element(), field)) > 0 })
}

// constraining returns the left keys that select s.
func (c claim) constraining(s selection) []*retype.Key {
	return lists.Filter(c.leftKeys(), func(l *retype.Key) bool { return s.isIn(l.Selector) })
}

// isWellFormed reports whether a field has as many nodes on s as the key allows. A left key with that field sees to it.
func (c claim) isWellFormed(s selection, field []retype.Path) bool {
	nodes := c.selections(s.element(), field)
	single := c.isAtMostOne(nodes) && lists.All(nodes, c.isSimple)
	present := c.key.Kind != retype.PrimaryKey || slices.ContainsFunc(nodes, c.isAlwaysThere)
	if single && present {
		return true
	}
	isField := func(other []retype.Path) bool { return c.selectAlike(s.element(), field, other) }
	return slices.ContainsFunc(c.constraining(s), func(l *retype.Key) bool {
		return (present || l.Kind == retype.PrimaryKey) && slices.ContainsFunc(l.Fields, isField)
	})
}

func (k *selector) isSimple(node selection) bool {
	isSimple := func(c *retype.Content) bool { return c.Simple }
	return !node.attribute.IsEmpty() || lists.All(k.contents(node.element()), isSimple)
}

// isAlwaysThere reports whether each element on the way to a node must have the next, and the node has a value.
func (k *selector) isAlwaysThere(node selection) bool {
	if node.open {
		return false
	}
	for i, step := range node.way[1:] {
		has := func(c *retype.Content) bool { return k.Shape.Without(c.Type, step.Leaf) == retype.Never }
		if !step.Leaf.Names().Equal(node.names[i]) || !lists.All(k.contents(node.way[i].Leaf), has) {
			return false
		}
	}
	name, single := node.attribute.Single()
	has := func(c *retype.Content) bool {
		return k.Shape.Required(c.Type).Contains(name) || shape.Declaration(c, name).Default != nil
	}
	if node.attribute.IsEmpty() {
		return !node.element().Element().Nillable
	}
	return single && lists.All(k.contents(node.element()), has)
}

// areDistinct reports whether no two selected elements have equal values on the left. They have not if one field is
// an ID, or if a left key selects them all and has some of the fields: equal on all fields is equal on those.
func (c claim) areDistinct(selected []selection) bool {
	isID := func(field []retype.Path) bool {
		return lists.All(selected, func(s selection) bool {
			return lists.All(c.selections(s.element(), field), c.isOwnID)
		})
	}
	isOwnField := func(x []retype.Path) bool {
		return slices.ContainsFunc(c.key.Fields, func(y []retype.Path) bool {
			return lists.All(selected, func(s selection) bool { return c.selectAlike(s.element(), x, y) })
		})
	}
	return slices.ContainsFunc(c.key.Fields, isID) || slices.ContainsFunc(c.leftKeys(), func(l *retype.Key) bool {
		isSelected := func(s selection) bool { return s.isIn(l.Selector) }
		return l.Kind != retype.KeyRef && lists.All(selected, isSelected) && lists.All(l.Fields, isOwnField)
	})
}

// isOwnID reports whether a field is always an ID on the selected element itself, where no other element's field is.
func (k *selector) isOwnID(node selection) bool {
	return len(node.way) == 1 && lists.All(k.contents(node.element()), func(c *retype.Content) bool {
		leaves := k.valueLeaves(c, node.attribute)
		return (len(leaves) > 0 || !node.attribute.IsEmpty()) && lists.All(leaves, func(leaf *retype.Term) bool {
			return leaf.Text().Variety() == datatype.Atomic && certainRoles(leaf.Text())&datatype.RoleID != 0
		})
	})
}

// valueLeaves returns the attributes with some names, or with none the texts.
func (k *selector) valueLeaves(c *retype.Content, attribute retype.NameClass) []*retype.Term {
	if attribute.IsEmpty() {
		return lists.Filter(textLeaves(c), (*retype.Term).HasText)
	}
	return shape.AttributeLeaves(attribute, c.Type)
}

// hasTarget reports whether a left keyref selects s with the same fields, and all its targets are still targets.
func (c claim) hasTarget(s selection) bool {
	alike := func(x, y []retype.Path) bool { return c.selectAlike(s.element(), x, y) }
	return !c.isTouched(c.key, splits) && slices.ContainsFunc(c.constraining(s), func(l *retype.Key) bool {
		return l.Kind == retype.KeyRef && slices.EqualFunc(l.Fields, c.key.Fields, alike) && c.keepsTargets(l.Refers)
	})
}

// keepsTargets reports whether the key that the right keyref refers to has all the values that a left key has.
//
// It may have more, since to break that key is an obligation of its own. But a value is dropped
// if two scopes below the keyref's both have it, and further values could bring that about.
func (c claim) keepsTargets(was *retype.Key) bool {
	now := c.key.Refers
	if c.isTouched(now, reshapes|splits) || !c.seesAll && c.mayHideTarget(was) {
		return false
	}
	return lists.All(c.scopes, func(p *pair) bool {
		home := p.left.Leaf
		if !slices.Contains(home.Element().Keys, was) {
			return !slices.Contains(p.right.Leaf.Element().Keys, now)
		}
		hasMore := c.isTouched(now, merges) || len(c.beyond(home, was.Selector, now.Selector)) > 0
		return slices.Contains(p.right.Leaf.Element().Keys, now) && c.hasValuesOf(home, was, now) &&
			(!hasMore || home == c.scope && c.ownsAll(now))
	})
}

// hasValuesOf reports whether the key now selects all that has a value under was, with the same fields.
func (k *keyProver) hasValuesOf(home *retype.Term, was, now *retype.Key) bool {
	lost := k.beyond(home, now.Selector, was.Selector)
	if slices.ContainsFunc(lost, func(s selection) bool { return k.mayHaveFields(s, was) }) {
		return false
	}
	return sameFields(was, now) || lists.All(k.selections(home, was.Selector), func(s selection) bool {
		alike := func(x, y []retype.Path) bool { return k.selectAlike(s.element(), x, y) }
		return slices.EqualFunc(was.Fields, now.Fields, alike)
	})
}

// ownsAll reports whether the scope itself selects every node that a key of its own selects in a scope inside it.
func (c claim) ownsAll(key *retype.Key) bool {
	isDeep := func(p retype.Path) bool { return p.Deep }
	return lists.All(key.Selector, isDeep) || len(c.subtrees.Of(c.scope, c.subtree).ways[c.scope]) == 0
}
