package report

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/docs"
)

// meaning returns the heading under which the manual lists a code, and what it says of it, in Markdown.
func meaning(code diag.Code) (topic, text string) {
	for line := range strings.Lines(docs.Diagnostics) {
		if heading, found := strings.CutPrefix(line, "## "); found {
			topic = strings.TrimSpace(heading)
		}
		// The last cell of a row is the meaning, and those before it hold codes.
		cells := strings.Split(strings.Trim(line, "| \r\n"), " | ")
		last := len(cells) - 1
		if strings.Contains(strings.Join(cells[:last], " "), "`"+string(code)+"`") {
			return topic, cells[last]
		}
	}
	return "xre", strings.ReplaceAll(string(code), "-", " ")
}
