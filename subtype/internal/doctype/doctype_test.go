package doctype_test

import (
	"testing"

	"github.com/xre/xre/subtype/internal/casetest"
)

func TestEntities(t *testing.T) { casetest.Run(t, "testdata/entities.txtar", casetest.Report) }
func TestSpelling(t *testing.T) { casetest.Run(t, "testdata/spelling.txtar", casetest.Report) }
