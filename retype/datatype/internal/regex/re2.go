package regex

import (
	"fmt"
	"strings"
)

// ToRE2 rewrites a pattern that parses in the syntax of package regexp. As in
// XPath's functions, groups capture, and ^ and $ stand for the ends of the text.
func ToRE2(pattern string) string {
	p := &parser{b: NewBuilder(), src: pattern}
	var out strings.Builder
	for p.more() {
		start := p.pos
		switch c := p.next(); c {
		case '[':
			writeSet(&out, p.class(start))
		case '\\':
			set, _ := p.escape(start)
			writeSet(&out, set)
		case '.':
			writeSet(&out, dot)
		default:
			out.WriteRune(c)
		}
	}
	return out.String()
}

func writeSet(out *strings.Builder, set Set) {
	if len(set) == 0 {
		out.WriteString(`[^\x{0}-\x{10ffff}]`)
		return
	}
	out.WriteByte('[')
	for _, span := range set {
		fmt.Fprintf(out, `\x{%x}-\x{%x}`, span.Lo, span.Hi)
	}
	out.WriteByte(']')
}
