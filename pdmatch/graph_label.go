package pdmatch

import (
	"strings"
	"unicode"
)

// Graphviz reads escapes and HTML entities even in a quoted label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// dotLabel returns a quoted label that shows each line as it is.
func dotLabel(lines ...string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = dotEscapes.Replace(strings.Map(printable, line))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
