package retype

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/phrase"
	"github.com/xre/xre/internal/xmlname"
)

// sketchWidth bounds a sketch, since a term may be exponentially larger than its graph.
const sketchWidth = 100

// String returns a sketch of t on one line, in the style of .xre. Names are
// local, the content of elements is left out, and a long term is cut short.
func (t *Term) String() string {
	var out strings.Builder
	t.sketch(&out, looseChoice)
	text := out.String()
	if len(text) <= sketchWidth {
		return text
	}
	cut := sketchWidth
	for !utf8.RuneStart(text[cut]) {
		cut--
	}
	return text[:cut] + "…"
}

// A tightness is how firmly an operator binds.
type tightness int

const (
	looseChoice tightness = iota
	looseInterleave
	looseSeq
	tightRepeat
)

func (t *Term) sketch(out *strings.Builder, context tightness) {
	infix := func(separator string, own tightness) {
		if own < context {
			out.WriteString("(")
			defer out.WriteString(")")
		}
		for i, p := range t.parts {
			if out.Len() > sketchWidth {
				return
			}
			if i > 0 {
				out.WriteString(separator)
			}
			p.sketch(out, own)
		}
	}
	switch t.op {
	case OpNever:
		out.WriteString("Never")
	case OpEmpty:
		out.WriteString("()")
	case OpText:
		out.WriteString(t.text.String())
	case OpAttribute:
		fmt.Fprintf(out, "@%s[%s]", sketchNames(t.names), t.text)
	case OpElement:
		out.WriteString(sketchNames(t.names) + "[…]")
	case OpSeq:
		infix(", ", looseSeq)
	case OpChoice:
		infix(" | ", looseChoice)
	case OpInterleave:
		infix(" & ", looseInterleave)
	case OpRepeat:
		t.parts[0].sketch(out, tightRepeat)
		out.WriteString(phrase.Counter(t.min, t.max))
	}
}

func sketchNames(c NameClass) string {
	if name, ok := c.Single(); ok {
		return name.Local
	}
	return "<" + c.Format(func(n xmlname.Name) string {
		if n.Local == "*" {
			return n.String()
		}
		return n.Local
	}) + ">"
}
