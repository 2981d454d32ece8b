package regex

import (
	"strings"
	"sync"
	"unicode"
)

var dot = Set{{'\n', '\n'}, {'\r', '\r'}}.Complement()

var (
	wordChar = sync.OnceValue(func() Set {
		return category("P").union(category("Z")).union(category("C")).Complement()
	})
	nameChar   = sync.OnceValue(func() Set { return nameStart.union(nameOnly) })
	categories sync.Map // from name to Set
)

// multiCharEscape returns the set of \s, \i, \c, \d or \w.
func multiCharEscape(letter rune) Set {
	switch letter {
	case 's':
		return Space
	case 'i':
		return nameStart
	case 'c':
		return nameChar()
	case 'd':
		return category("Nd")
	default:
		return wordChar()
	}
}

// property returns the set that \p{name} stands for.
func property(name string) (Set, bool) {
	if block, ok := strings.CutPrefix(name, "Is"); ok {
		var spans []Span
		for _, b := range blocks {
			if b.name == block {
				spans = append(spans, Span{b.lo, b.hi})
			}
		}
		return NewSet(spans...), spans != nil
	}
	// XSD leaves out these two: no XML character is a surrogate, and LC is younger than it.
	if unicode.Categories[name] == nil || name == "Cs" || name == "LC" {
		return nil, false
	}
	return category(name), true
}

func category(name string) Set {
	if set, ok := categories.Load(name); ok {
		return set.(Set)
	}
	var spans []Span
	add := func(lo, hi, stride rune) {
		if stride == 1 {
			spans = append(spans, Span{lo, hi})
			return
		}
		for c := lo; c <= hi; c += stride {
			spans = append(spans, Span{c, c})
		}
	}
	table := unicode.Categories[name]
	for _, r := range table.R16 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	for _, r := range table.R32 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	set := NewSet(spans...)
	categories.Store(name, set)
	return set
}
