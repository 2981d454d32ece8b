package builtin

import (
	"slices"

	"github.com/xre/xre/transform/internal/value"
	"github.com/xre/xre/xmlbridge"
)

func count(c Call) value.Value {
	var n int64
	for range c.Args[0].Items {
		n++
	}
	return value.Int(n)
}

func isEmpty(c Call) value.Value { return value.Bool(c.Args[0].IsEmpty()) }
func exists(c Call) value.Value  { return value.Bool(!c.Args[0].IsEmpty()) }
func first(c Call) value.Value   { return c.Args[0].First() }

func last(c Call) (found value.Value) {
	for item := range c.Args[0].Items {
		found = item
	}
	return found
}

// skip returns the offset after the first n items of v.
func skip(v value.Value, n int) (offset int) {
	for range n {
		_, next, ok := v.Next(offset)
		if !ok {
			break
		}
		offset = next
	}
	return offset
}

func nth(c Call) value.Value {
	v, n := c.Args[0], c.integer(1)
	if item, _, ok := v.Next(skip(v, n-1)); ok && n > 0 {
		return item
	}
	return value.Value{}
}

func take(c Call) value.Value { return c.Args[0].Slice(0, skip(c.Args[0], c.integer(1))) }
func drop(c Call) value.Value { return c.Args[0].From(skip(c.Args[0], c.integer(1))) }

// An Entry is an item with the trivia in front of it, which move with it.
type Entry struct{ Lead, Item value.Value }

// Entries returns the items of v, and the trivia after the last.
func Entries(v value.Value) (entries []Entry, tail value.Value) {
	for lead, item := range v.Led {
		entries = append(entries, Entry{lead, item})
	}
	n := len(entries) - 1
	return entries[:n], entries[n].Lead
}

func assemble(entries []Entry, tail value.Value) value.Value {
	var b value.Builder
	for _, e := range entries {
		b.Put(e.Lead, e.Item)
	}
	b.Add(tail)
	return b.Value()
}

func reverse(c Call) value.Value {
	entries, tail := Entries(c.Args[0])
	slices.Reverse(entries)
	return assemble(entries, tail)
}

func member(c Call) value.Value {
	for item := range c.Args[0].Items {
		if value.Equal(item, c.Args[1]) {
			return value.True
		}
	}
	return value.False
}

func indexOf(c Call) value.Value {
	var b value.Builder
	var i int64
	for item := range c.Args[0].Items {
		i++
		if value.Equal(item, c.Args[1]) {
			b.Add(value.Int(i))
		}
	}
	return b.Value()
}

func numbers(c Call) value.Value {
	var b value.Builder
	to := NumberOf(c.Args[1])
	for n := NumberOf(c.Args[0]); n.Compare(to) <= 0; n = n.Add(Number{small: 1}) {
		b.Add(n.Value())
	}
	return b.Value()
}

func children(c Call) value.Value {
	var b value.Builder
	for item := range c.Args[0].Items {
		b.Add(item.Content().Children())
	}
	return b.Value()
}

func descendants(c Call) value.Value {
	var b value.Builder
	var walk func(value.Value)
	walk = func(v value.Value) {
		for item := range v.Items {
			if item.Kind() == xmlbridge.Element {
				b.Add(item)
				walk(item.Content())
			}
		}
	}
	walk(c.Args[0])
	return b.Value()
}

func attribute(c Call) value.Value {
	name := c.string(1)
	for a := range c.Args[0].First().ElementAttributes().Items {
		if n := a.Name(); name == n.String() || n.Space == xmlbridge.XMLNamespace && name == "xml:"+n.Local {
			return a.Content()
		}
	}
	return value.Value{}
}

func localName(c Call) value.Value    { return value.String(c.Args[0].First().Name().Local) }
func namespaceURI(c Call) value.Value { return value.String(c.Args[0].First().Name().Space) }
