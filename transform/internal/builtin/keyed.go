package builtin

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

// Keyed is some items, each with a key.
type Keyed struct {
	Entries []Entry
	Tail    value.Value
	Keys    []value.Value
	// Numeric says that each item of a key is a number.
	Numeric    bool
	Descending bool
}

// A sortKey is one item of a key, read once.
type sortKey struct {
	text   []byte
	number Number
}

// Sort returns the items in the order of their keys, which compare item by item. It is stable.
func Sort(k Keyed) value.Value {
	keys, order := make([][]sortKey, len(k.Keys)), make([]int, len(k.Keys))
	for i, key := range k.Keys {
		order[i] = i
		for item := range key.Items {
			if k.Numeric {
				keys[i] = append(keys[i], sortKey{number: NumberOf(item)})
			} else {
				keys[i] = append(keys[i], sortKey{text: item.Joined()})
			}
		}
	}
	direction := 1
	if k.Descending {
		direction = -1
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(direction*slices.CompareFunc(keys[i], keys[j], func(a, b sortKey) int {
			return cmp.Or(bytes.Compare(a.text, b.text), a.number.Compare(b.number))
		}), cmp.Compare(i, j))
	})
	return assemble(lists.Map(order, func(i int) Entry { return k.Entries[i] }), k.Tail)
}

// classes returns the indexes of the items for each key, in the order in which the keys first appear.
func (k Keyed) classes() (classes [][]int) {
	index := map[string]int{}
	var bytes []byte
	for i, key := range k.Keys {
		bytes = bytes[:0]
		if k.Numeric {
			for item := range key.Items {
				bytes = value.AppendKey(bytes, NumberOf(item).Value())
			}
		} else {
			bytes = value.AppendKey(bytes, key)
		}
		class, known := index[string(bytes)]
		if !known {
			class, index[string(bytes)] = len(classes), len(classes)
			classes = append(classes, nil)
		}
		classes[class] = append(classes[class], i)
	}
	return classes
}

// Distinct returns the first item with each key.
func Distinct(k Keyed) value.Value {
	return assemble(lists.Map(k.classes(), func(class []int) Entry { return k.Entries[class[0]] }), k.Tail)
}

var (
	groupLabel = &value.Label{Name: xmlbridge.Name{Local: "group"}}
	keyLabel   = &value.Label{Name: xmlbridge.Name{Local: "key"}}
)

// Group returns a group element for each key, which holds the key and its items.
func Group(k Keyed) value.Value {
	var groups value.Builder
	for _, class := range k.classes() {
		var content value.Builder
		content.Add(value.Attribute(keyLabel, textOf(Call{Args: k.Keys[class[0]:], Narrow: true})))
		for _, i := range class {
			content.Put(k.Entries[i].Lead, k.Entries[i].Item)
		}
		groups.Add(value.Element(groupLabel, content.Value()))
	}
	return groups.Value()
}
