package pdmatch

import (
	"strings"
	"unicode"

	"github.com/xre/xre/internal/base/lists"
)

// Graphviz reads escapes and HTML entities even in a quoted label.
var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;")

// dotLabel returns a quoted label that shows each line as it is.
func dotLabel(lines ...string) string {
	escaped := lists.Map(lines, func(line string) string { return dotEscapes.Replace(strings.Map(printable, line)) })
	return `"` + strings.Join(escaped, `\n`) + `"`
}

func printable(r rune) rune {
	if unicode.IsControl(r) {
		return ' '
	}
	return r
}
