// Package dot writes the Graphviz DOT language.
package dot

import (
	"strings"
	"unicode"
)

// Graphviz reads escapes and HTML entities even in a quoted label.
var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// Label returns a quoted label that shows each line as it is.
func Label(lines ...string) string {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = escapes.Replace(strings.Map(printable, line))
	}
	return `"` + strings.Join(escaped, `\n`) + `"`
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
