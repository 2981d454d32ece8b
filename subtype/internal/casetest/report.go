package casetest

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/example"
	"github.com/xre/xre/subtype/internal/search"
	"github.com/xre/xre/subtype/internal/shape"
)

const maxGoals = 5000

// Finder returns one for the terms of a case.
func Finder(t *testing.T, s *retype.Schema) *example.Finder {
	return example.NewFinder(search.NewPool(t.Context(), s.Store, search.Options{MaxGoals: maxGoals}))
}

// Report answers a case with the breaks between its schemas, and the work that it took to find them.
// They are forward ones if its name says so.
func Report(t *testing.T, left, right *retype.Schema) string {
	direction := subtype.Backward
	if strings.Contains(t.Name(), "forward") {
		direction = subtype.Forward
	}
	c := subtype.New(t.Context(), left.Store, subtype.Options{MaxGoals: maxGoals})
	report := c.Breaks(left, right, direction)
	text := ""
	for _, b := range report.Breaks {
		text += fmt.Sprintf("%s (lines %d, %d)%s\n  %s\n", b.ID, b.Old.Line, b.New.Line, needs(b), b.Message)
		text += fmt.Sprintf("  at risk: %s\n  %s\n", b.Affects, OneLine(b.Witness))
	}
	for _, d := range report.Undecided {
		text += fmt.Sprintf("%s\n  %s\n", report.Possible[d].ID, d.Message)
	}
	if text == "" {
		text = "yes, "
	}
	return text + fmt.Sprintf("in %d goals", c.Goals())
}

func needs(b subtype.Break) (text string) {
	if b.XSI {
		text += ", with xsi:"
	}
	if b.Wildcard {
		text += ", in a wildcard"
	}
	return text
}

var indent, note = regexp.MustCompile(`\n *`), regexp.MustCompile(`<!-- \D.*? -->`)

// OneLine returns a witness with no indentation, and an arrow for the comment that marks its spot.
func OneLine(w *subtype.Witness) string {
	return note.ReplaceAllString(indent.ReplaceAllString(w.String(), ""), "→")
}

// Spelled returns a term that is not recursive, without its xsi: attributes and what has no value.
func Spelled(f *example.Finder, t *retype.Term) string {
	t = f.Shape.WithoutAttributes(f.Live(t), shape.XSINames)
	text := strings.TrimPrefix(t.String(), "()")
	for _, e := range f.Elements(t) {
		if e.Names().IsFinite() {
			inside := Spelled(f, e.Element().Content().Type)
			text = strings.ReplaceAll(text, e.String(), e.Names().String()+"["+inside+"]")
		}
	}
	return text
}
