package typetest

import (
	"fmt"
	"strings"

	"github.com/xre/xre/retype"
)

// Format sketches a term and the elements it leads to, for the message of a failed test.
func Format(t *retype.Term) string {
	lines := []string{t.String()}
	for _, e := range t.Reachable(false) {
		c, exactly := e.Element().Content(), ""
		if c.Exact {
			exactly = "exactly "
		}
		lines = append(lines, fmt.Sprintf("  %s holds %s%s", e, exactly, c.Type))
	}
	return strings.Join(lines, "\n")
}
