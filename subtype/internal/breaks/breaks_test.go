package breaks_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype/internal/breaks"
	"github.com/xre/xre/subtype/internal/casetest"
)

func TestAttributes(t *testing.T) { casetest.Run(t, "testdata/attributes.txtar", reported) }
func TestChildren(t *testing.T)   { casetest.Run(t, "testdata/children.txtar", reported) }
func TestGrouping(t *testing.T)   { casetest.Run(t, "testdata/grouping.txtar", reported) }
func TestWildcards(t *testing.T)  { casetest.Run(t, "testdata/wildcards.txtar", reported) }

// reported adds the short identifiers to a report, where they are not just the long ones without their details.
// Users have stored them, so none of these lines may ever change.
func reported(t *testing.T, left, right *retype.Schema) string {
	text := casetest.Report(t, left, right)
	if strings.Contains(t.Name(), "forward") {
		return text
	}
	for _, b := range (breaks.Versions{Left: left, Right: right}).Find(casetest.Finder(t, left)) {
		short := slices.DeleteFunc(b.ShortIDs, func(id string) bool { return id == "" })
		if plain, _, _ := strings.Cut(b.ID, "~"); !slices.Equal(short, []string{plain}) {
			text += fmt.Sprint("\n", b.ID, " is accepted by ", short)
		}
	}
	return text
}
