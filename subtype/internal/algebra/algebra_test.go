package algebra_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
)

// The tests of package subtype show that results are right. These show that they keep the form of their operands.
func TestResults(t *testing.T) {
	casetest.Run(t, "testdata/results.txtar", func(t *testing.T, left, right *retype.Schema) string {
		c := subtype.New(t.Context(), left.Store, subtype.Options{Views: strings.Contains(t.Name(), "view"), MaxGoals: 2000})
		both, only := spelled(c.Intersect(left.Start, right.Start)), spelled(c.Difference(left.Start, right.Start))
		return fmt.Sprintf("and:    %s\nexcept: %s\nin %d goals", both, only, c.Goals())
	})
}

// spelled returns a term, followed by the content of each element in it that has any.
func spelled(t *retype.Term, err error) string {
	if err != nil {
		return "too large"
	}
	text := t.String()
	for _, e := range t.Reachable(false) {
		for _, c := range e.Element().Contents() {
			if c.Exact {
				text += fmt.Sprintf("; %s is exactly %s", e, c.Type)
			} else if c.Type != retype.Empty {
				text += fmt.Sprintf("; %s is %s", e, c.Type)
			}
		}
	}
	return strings.ReplaceAll(text, "[…]", "")
}
