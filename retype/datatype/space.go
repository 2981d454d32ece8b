package datatype

import (
	"bytes"
	"slices"

	"github.com/xre/xre/internal/xmlname"
)

// WhiteSpace says how a text is normalised before its value is read.
type WhiteSpace uint8

// The modes, from the weakest.
const (
	Preserve WhiteSpace = iota
	Replace             // tabs and line ends become spaces
	Collapse            // then runs of spaces become one, and those at the ends go
)

var whiteSpaceNames = []string{"preserve", "replace", "collapse"}

// String returns w as the whiteSpace facet writes it.
func (w WhiteSpace) String() string { return whiteSpaceNames[w] }

// WhiteSpace returns the strongest normalisation that changes neither whether
// t accepts a text nor its value.
func (t *Type) WhiteSpace() WhiteSpace {
	switch t.op {
	case opAtomic, opList, opTokens:
		return t.space
	case opUnion, opIntersect, opExcept:
		weakest := Collapse
		for _, p := range t.parts {
			weakest = min(weakest, p.WhiteSpace())
		}
		return weakest
	}
	return Preserve
}

func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

func trimSpace(text []byte) []byte {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && isSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// Apply returns the normalised text. It allocates only if white space between words changes.
func (w WhiteSpace) Apply(text []byte) []byte {
	if w == Preserve {
		return text
	}
	if w == Collapse {
		text = trimSpace(text)
	}
	for i, c := range text {
		if isSpace(c) && (c != ' ' || w == Collapse && text[i-1] == ' ') {
			return w.rewrite(text)
		}
	}
	return text
}

func (w WhiteSpace) rewrite(text []byte) []byte {
	out := bytes.Clone(text)
	for i, c := range out {
		if isSpace(c) {
			out[i] = ' '
		}
	}
	if w == Collapse {
		out = slices.CompactFunc(out, func(a, b byte) bool { return a == ' ' && b == ' ' })
	}
	return out
}

// cutToken returns the first white-space-separated token, or an empty one if there is none.
func cutToken(text []byte) (token, rest []byte) {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	end := 0
	for end < len(text) && !isSpace(text[end]) {
		end++
	}
	return text[:end], text[end:]
}

func splitTokens(text []byte) [][]byte { return bytes.FieldsFunc(text, xmlname.IsSpace) }
