package identity_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/subtype/internal/identity"
)

func TestKeys(t *testing.T)  { casetest.Run(t, "testdata/keys.txtar", obliged) }
func TestRoles(t *testing.T) { casetest.Run(t, "testdata/roles.txtar", obliged) }

// obliged gives the report, and how much was left to prove. A trial that can show nothing changes only that.
func obliged(t *testing.T, left, right *retype.Schema) string {
	text := casetest.Report(t, left, right)
	for _, o := range identity.Obligations(casetest.Finder(t, left), left, right) {
		text += fmt.Sprintf("\nan obligation with %d trials", len(slices.Collect(o.Trials)))
	}
	return text
}

func TestRefine(t *testing.T) {
	casetest.Run(t, "testdata/refined.txtar", func(t *testing.T, s, _ *retype.Schema) string {
		f := casetest.Finder(t, s)
		refined := identity.Refine(f, s)
		if refined == nil {
			return "as it is"
		}
		return casetest.Spelled(f, refined)
	})
}
