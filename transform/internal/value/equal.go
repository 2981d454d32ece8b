package value

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/xre/xre/xmlbridge"
)

// Equal reports whether two values have the same children, ignoring trivia, prefixes and the order of attributes.
func Equal(a, b Value) bool {
	for i, j := 0, 0; ; {
		x, afterX, okX := a.Next(i)
		y, afterY, okY := b.Next(j)
		if !okX || !okY {
			return okX == okY
		}
		if !sameItem(x, y) {
			return false
		}
		i, j = afterX, afterY
	}
}

func sameItem(x, y Value) bool {
	switch {
	case x == y:
		return true
	case x.Kind() != y.Kind():
		return false
	case x.isName() && y.isName():
		return x.qualified() == y.qualified()
	case x.Kind() == xmlbridge.Text:
		return bytes.Equal(x.Text(), y.Text())
	case x.Name() != y.Name():
		return false
	}
	a, b := x.Content(), y.Content()
	return Equal(a, b) && bytes.Equal(appendAttributesKey(nil, a), appendAttributesKey(nil, b))
}

func (v Value) qualified() xmlbridge.Name {
	name, _, _ := v.AsQName()
	return name
}

// AppendKey appends bytes that stand for the children of v. Equal values have the
// same key, except that a name in a namespace does not share that of its spelling.
func AppendKey(dst []byte, v Value) []byte {
	for item := range v.Items {
		dst = appendItemKey(dst, item)
	}
	return append(dst, byte(xmlbridge.EOF))
}

func appendItemKey(dst []byte, item Value) []byte {
	dst = append(dst, byte(item.Kind()))
	switch {
	case item.isName():
		return appendCounted(dst, item.qualified().String())
	case item.Kind() == xmlbridge.Text:
		return appendCounted(dst, item.Text())
	}
	name, content := item.Name(), item.Content()
	dst = appendCounted(appendCounted(dst, name.Space), name.Local)
	return AppendKey(appendAttributesKey(dst, content), content)
}

func appendAttributesKey(dst []byte, v Value) []byte {
	var keys [][]byte
	for a := range v.Attributes().Items {
		keys = append(keys, appendItemKey(nil, a))
	}
	slices.SortFunc(keys, bytes.Compare)
	return append(dst, slices.Concat(keys...)...)
}

func appendCounted[T string | []byte](dst []byte, s T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}
