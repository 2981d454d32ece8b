package datatype

import (
	"bytes"

	"github.com/xre/xre/internal/base/byteset"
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
	if first := w.firstChange(text); first < len(text) {
		return w.rewrite(text, first)
	}
	return text
}

var tabsAndLineEnds = byteset.Of("\t\n\r")

// firstChange returns the index of the first white space that w changes in a text, which Collapse has trimmed.
func (w WhiteSpace) firstChange(text []byte) int {
	const long = 32
	if len(text) < long {
		for i, c := range text {
			if isSpace(c) && (c != ' ' || w == Collapse && text[i-1] == ' ') {
				return i
			}
		}
		return len(text)
	}
	end := tabsAndLineEnds.Until(text)
	if w == Collapse {
		if i := bytes.Index(text[:end], []byte("  ")); i >= 0 {
			return i + 1
		}
	}
	return end
}

func (w WhiteSpace) rewrite(text []byte, first int) []byte {
	out := make([]byte, len(text))
	n := copy(out, text[:first])
	// There is no branch on the text: a space that follows another is written, and then written over.
	var dropsSecond, afterSpace int
	if w == Collapse {
		dropsSecond, afterSpace = 1, int(spaceFlags[text[first-1]])
	}
	for _, c := range text[first:] {
		space := int(spaceFlags[c])
		out[n] = c + (' '-c)*byte(space)
		n, afterSpace = n+1-space&afterSpace, space&dropsSecond
	}
	return out[:n]
}

var spaceFlags = [256]uint8{' ': 1, '\t': 1, '\n': 1, '\r': 1}

// cutToken returns the first white-space-separated token, or an empty one if there is none.
func cutToken(text []byte) (token, rest []byte) {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	end := wordEnd(text, 0)
	return text[:end], text[end:]
}

func splitTokens(text []byte) [][]byte { return bytes.FieldsFunc(text, xmlname.IsSpace) }
