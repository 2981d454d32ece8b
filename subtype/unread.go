package subtype

import (
	"errors"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
)

// unread returns why containment of the terms proves nothing about the schemas, or nil if it does.
//
// Terms hold what is certain to be valid (see [retype.Unread]). From terms(left) ⊆ terms(right) follows
// left ⊆ right if the left has no documents beyond its terms, and the right has all those of its own.
func unread(left, right *retype.Schema) *diag.Diagnostic {
	if u := right.Unread; u != nil && u.Effect == retype.OtherValues {
		return u.Why()
	}
	if left.Start == right.Start && left.Unread == right.Unread {
		return nil // one schema, which lacks the same on both sides
	}
	return left.Incomplete()
}

// unreadRejection returns the reason for a claim that the validator could not try, as a file
// was missing. It returns nil if err is about something else.
func unreadRejection(claim string, err error) *diag.Diagnostic {
	cause, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok || cause.Outcome != diag.Unchecked || cause.Code == "cancelled" {
		return nil
	}
	d := (&retype.Unread{Cause: cause, Effect: retype.MoreValues}).Why()
	d.Notes = []diag.Note{{Message: "without that part, " + claim}}
	return d
}
