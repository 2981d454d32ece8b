package witness_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/subtype/internal/document"
	"github.com/xre/xre/subtype/internal/identity"
	"github.com/xre/xre/subtype/internal/witness"
)

func spelled(x *witness.Document) string {
	if x == nil {
		return "none"
	}
	return strings.TrimSpace(string(x.Tree.Bytes(document.Layout{})))
}

// Each case tries the smallest value of the left, whether or not that tells the schemas apart.
func TestConfirm(t *testing.T) {
	casetest.Run(t, "testdata/confirm.txtar", func(t *testing.T, left, right *retype.Schema) string {
		f := casetest.Finder(t, left)
		x, err := witness.NewVerifier(t.Context(), f, left, right).Confirm(f.Minimal(left.Start), "")
		if err != nil {
			return "no witness: " + err.Error()
		}
		return spelled(x) + "\n" + x.Rejection.Message
	})
}

// Each case has a line for each obligation. A search that has been cancelled finds nothing.
func TestFalsify(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	casetest.Run(t, "testdata/falsify.txtar", func(t *testing.T, left, right *retype.Schema) (text string) {
		f := casetest.Finder(t, left)
		for _, o := range identity.Obligations(f, left, right) {
			text += fmt.Sprintln(spelled(witness.NewVerifier(t.Context(), f, left, right).Falsify(o, "")))
			if x := witness.NewVerifier(cancelled, f, left, right).Falsify(o, ""); x != nil {
				t.Errorf("after a cancellation, got %s", spelled(x))
			}
		}
		return text
	})
}

func TestOnlyItsOwnFaultsBreakARole(t *testing.T) {
	codes := []diag.Code{"duplicate-id", "unknown-id", "invalid-value", "unknown-element"}
	for want, o := range map[diag.Code]identity.Obligation{
		"duplicate-id":  {Role: datatype.RoleID},
		"unknown-id":    {Role: datatype.RoleID, Lost: true},
		"invalid-value": {Role: datatype.RoleEntity},
	} {
		for _, code := range codes {
			if witness.Breaking(o)(&diag.Diagnostic{Code: code}) != (code == want) {
				t.Errorf("%+v is wrong about %s", o, code)
			}
		}
	}
}
