package search_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/search"
)

func TestGeneralRule(t *testing.T) { casetest.Run(t, "testdata/derivatives.txtar", decide) }
func TestAttributes(t *testing.T)  { casetest.Run(t, "testdata/attributes.txtar", decide) }
func TestTexts(t *testing.T)       { casetest.Run(t, "testdata/texts.txtar", decide) }
func TestInterleaves(t *testing.T) { casetest.Run(t, "testdata/interleaves.txtar", decide) }
func TestCounters(t *testing.T)    { casetest.Run(t, "testdata/counters.txtar", decide) }

// decide gives the answer and the work that it took: for a no the smallest witness, and for a yes the special rules.
func decide(t *testing.T, left, right *retype.Schema) string {
	pool := search.NewPool(t.Context(), left.Store, search.Options{MaxGoals: 5000})
	q := search.Between(left.Start, right.Start)
	v, err := pool.Refute(q)
	work := fmt.Sprintf(", in %d goals", pool.Goals())
	switch {
	case err != nil:
		return "undecided: " + err.Error()
	case v != nil && v.Doubtful():
		reason, _ := v.Why()
		return "undecided: " + reason
	case v != nil:
		return fmt.Sprintf("no%s: %s", work, document.Build(pool.Example(q)).Bytes(document.Layout{}))
	}
	lines := []string{"yes" + work}
	for _, step := range pool.Proof(q) {
		line := "  " + string(step.Rule)
		if step.Rule != search.Derivatives && step.Rule != search.Variants && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}
