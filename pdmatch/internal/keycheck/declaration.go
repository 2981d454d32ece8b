package keycheck

import (
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/memo"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

// KeyLists keeps what is worked out of a schema's keys from one document to the next.
type KeyLists struct {
	byFirst memo.Map[**retype.Key, *keyList]
}

// A keyList is the keys of one element declaration. There may be over a thousand, so an element
// is held only against those whose selectors can end in its name.
type keyList struct {
	byName  map[xmlbridge.Name][]int // positions, in order
	anyName []int
	refers  []int // for each key, the position of the one that it refers to, or -1
}

func newKeyList(keys []*retype.Key) *keyList {
	l, position := &keyList{byName: map[xmlbridge.Name][]int{}}, map[*retype.Key]int{}
	for i, key := range keys {
		position[key] = i + 1
		for _, p := range key.Selector {
			if len(p.Steps) == 0 || !p.Steps[len(p.Steps)-1].IsFinite() {
				l.anyName = append(l.anyName, i)
				continue
			}
			_, _, names := p.Steps[len(p.Steps)-1].Form()
			for _, name := range names {
				l.byName[name] = append(l.byName[name], i)
			}
		}
	}
	l.anyName = slices.Compact(l.anyName)
	for name, positions := range l.byName {
		l.byName[name] = slices.Compact(slices.Sorted(slices.Values(append(positions, l.anyName...))))
	}
	l.refers = lists.Map(keys, func(key *retype.Key) int { return position[key.Refers] - 1 })
	return l
}

func (l *keyList) selecting(name xmlbridge.Name) []int {
	if positions, listed := l.byName[name]; listed {
		return positions
	}
	return l.anyName
}

// A declaration is the keys of one open element.
type declaration struct {
	*keyList
	scopes []scope
}

func (k *Keys) declare(keys []*retype.Key, depth int) {
	list := k.lists.byFirst.Of(&keys[0], func(**retype.Key) *keyList { return newKeyList(keys) })
	d := declaration{list, make([]scope, len(keys))}
	for i, key := range keys {
		d.scopes[i] = scope{key: key, depth: depth}
		if d.refers[i] >= 0 {
			d.scopes[i].refers = &d.scopes[d.refers[i]]
		}
		if key.Refers != nil {
			k.referrers[key.Refers]++
		}
	}
	k.declarations = append(k.declarations, d)
}

// closing takes the scopes of the element at a depth off the stack, and returns them.
func (k *Keys) closing(depth int) []scope {
	last := len(k.declarations) - 1
	if last < 0 || k.declarations[last].scopes[0].depth != depth {
		return nil
	}
	scopes := k.declarations[last].scopes
	k.declarations = slices.Delete(k.declarations, last, last+1)
	return scopes
}
