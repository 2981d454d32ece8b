package regex

import (
	"cmp"
	"slices"
	"unicode"
)

// A Span is the characters from Lo to Hi, both included.
type Span struct{ Lo, Hi rune }

// A Set is a set of characters: sorted spans that neither overlap nor touch.
type Set []Span

// Sets that XML defines.
var (
	AnyChar = Set{{0, unicode.MaxRune}}
	Space   = Set{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}
	xmlChar = Set{{'\t', '\n'}, {'\r', '\r'}, {' ', 0xD7FF}, {0xE000, 0xFFFD}, {0x10000, unicode.MaxRune}}
)

// NewSet returns the set of the characters in any of the spans.
func NewSet(spans ...Span) Set {
	sorted := slices.Clone(spans)
	slices.SortFunc(sorted, func(a, b Span) int { return cmp.Compare(a.Lo, b.Lo) })
	set := Set(sorted[:0])
	for _, s := range sorted {
		last := len(set) - 1
		switch {
		case s.Lo > s.Hi:
		case last >= 0 && s.Lo <= set[last].Hi+1:
			set[last].Hi = max(set[last].Hi, s.Hi)
		default:
			set = append(set, s)
		}
	}
	return set
}

// Has reports whether c is in s.
func (s Set) Has(c rune) bool {
	i, _ := slices.BinarySearchFunc(s, c, func(s Span, c rune) int { return cmp.Compare(s.Hi, c) })
	return i < len(s) && s[i].Lo <= c
}

// Complement returns the characters that are not in s.
func (s Set) Complement() Set {
	var out Set
	var next rune
	for _, span := range s {
		if span.Lo > next {
			out = append(out, Span{next, span.Lo - 1})
		}
		next = span.Hi + 1
	}
	if next <= unicode.MaxRune {
		out = append(out, Span{next, unicode.MaxRune})
	}
	return out
}

func (s Set) union(t Set) Set { return NewSet(slices.Concat(s, t)...) }

func (s Set) minus(t Set) Set { return s.Complement().union(t).Complement() }

func single(c rune) Set { return Set{{c, c}} }
