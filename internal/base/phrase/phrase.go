// Package phrase holds the pieces of English and of notation that messages share.
package phrase

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// MaxValue is how many bytes of a value a message shows.
const MaxValue = 60

// maxItems is how many items a list shows.
const maxItems = 12

// Value quotes text from a document, cut short if it is long.
func Value(text []byte) string {
	if len(text) <= MaxValue {
		return strconv.Quote(string(text))
	}
	return strconv.Quote(strings.ToValidUTF8(string(text[:MaxValue]), "") + "…")
}

// Literal returns a text as a string of .xre.
func Literal(s string) string { return Between(s, '"') }

// Between returns a text between marks as .xre has it, with an escape for whatever cannot be seen.
func Between(s string, mark rune) string {
	var b strings.Builder
	for _, r := range s {
		switch i := strings.IndexRune("\n\r\t", r); {
		case r == mark || r == '\\':
			b.WriteString(`\` + string(r))
		case i >= 0:
			b.WriteString(`\` + "nrt"[i:i+1])
		case !unicode.IsPrint(r):
			fmt.Fprintf(&b, `\u{%x}`, r)
		default:
			b.WriteRune(r)
		}
	}
	return string(mark) + b.String() + string(mark)
}

// Or lists alternatives: "a, b or c".
func Or(items ...string) string { return list(items, "or") }

// And lists things that are all meant: "a, b and c".
func And(items ...string) string { return list(items, "and") }

// Some returns the first few items, followed by a count of the others.
func Some(items []string) []string {
	if len(items) <= maxItems+1 {
		return items
	}
	return append(items[:maxItems:maxItems], fmt.Sprintf("%d others", len(items)-maxItems))
}

func list(items []string, conjunction string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// Counter writes the bounds of a repetition: "?", "*", "+" or "{2,5}". A most that is negative or MaxInt is no bound.
func Counter(least, most int) string {
	unbounded := most < 0 || most == math.MaxInt
	switch {
	case least == 0 && most == 1:
		return "?"
	case least == 0 && unbounded:
		return "*"
	case least == 1 && unbounded:
		return "+"
	case unbounded:
		return fmt.Sprintf("{%d,}", least)
	case least == most:
		return fmt.Sprintf("{%d}", least)
	}
	return fmt.Sprintf("{%d,%d}", least, most)
}
