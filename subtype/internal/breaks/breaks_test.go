package breaks_test

import (
	"testing"

	"github.com/xre/xre/subtype/internal/casetest"
)

func TestAttributes(t *testing.T) { casetest.Run(t, "testdata/attributes.txtar", casetest.Report) }
func TestChildren(t *testing.T)   { casetest.Run(t, "testdata/children.txtar", casetest.Report) }
func TestGrouping(t *testing.T)   { casetest.Run(t, "testdata/grouping.txtar", casetest.Report) }
func TestWildcards(t *testing.T)  { casetest.Run(t, "testdata/wildcards.txtar", casetest.Report) }
