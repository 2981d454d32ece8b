package identity_test

import (
	"testing"

	"github.com/xre/xre/subtype/internal/casetest"
)

func TestKeys(t *testing.T)  { casetest.Run(t, "testdata/keys.txtar", casetest.Report) }
func TestRoles(t *testing.T) { casetest.Run(t, "testdata/roles.txtar", casetest.Report) }
