package casetest

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
)

// Report answers a case with the breaks between its schemas. They are forward ones if its name says so.
func Report(t *testing.T, left, right *retype.Schema) string {
	direction := subtype.Backward
	if strings.Contains(t.Name(), "forward") {
		direction = subtype.Forward
	}
	report := subtype.New(t.Context(), left.Store, subtype.Options{MaxGoals: 5000}).Breaks(left, right, direction)
	text := ""
	for _, b := range report.Breaks {
		text += fmt.Sprintf("%s (lines %d, %d)\n  %s\n", b.ID, b.Old.Line, b.New.Line, b.Message)
		text += fmt.Sprintf("  at risk: %s\n  %s\n", b.Affects, OneLine(b.Witness))
	}
	for _, d := range report.Undecided {
		text += fmt.Sprintf("%s\n  %s\n", report.Possible[d].ID, d.Message)
	}
	if text == "" {
		return "yes"
	}
	return text
}

var indent, note = regexp.MustCompile(`\n *`), regexp.MustCompile(`<!-- \D.*? -->`)

// OneLine returns a witness with no indentation, and an arrow for the comment that marks its spot.
func OneLine(w *subtype.Witness) string {
	return note.ReplaceAllString(indent.ReplaceAllString(w.String(), ""), "→")
}
