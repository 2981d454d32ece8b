package subtype_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
	"github.com/xre/xre/xmlbridge"
)

func breaksOf(t *testing.T, left, right *retype.Schema) subtype.Report {
	return subtype.New(t.Context(), left.Store, subtype.Options{}).Breaks(left, right, subtype.Backward)
}

func TestDetails(t *testing.T) {
	casetest.Run(t, "testdata/details.txtar", func(t *testing.T, left, right *retype.Schema) (text string) {
		for _, b := range breaksOf(t, left, right).Breaks {
			d := b.Details()
			text += fmt.Sprintln(b.Kind, d.Elements, d.Subjects, d.Values)
			if d.RenamedTo != "" {
				text += fmt.Sprintln("  renamed to", d.RenamedTo)
			}
			if b.Wildcard {
				text += "  only through a wildcard\n"
			}
		}
		return text
	})
}

// The documents of a case stand in a comment, each between braces. The answer marks what each break hits.
func TestHits(t *testing.T) {
	documents := regexp.MustCompile(`\{(<.*?>)\}`)
	casetest.Run(t, "testdata/hits.txtar", func(t *testing.T, left, right *retype.Schema) (text string) {
		report := breaksOf(t, left, right)
		source := left.Start.Reachable(false)[0].Element().Place.Source
		for _, b := range report.Breaks {
			text += fmt.Sprintln(b.Kind)
			for _, match := range documents.FindAllSubmatch(source.Text, -1) {
				places, err := report.Hits(t.Context(), "d.xml", match[1], xmlbridge.Options{})
				if err != nil {
					t.Fatal(err)
				}
				marked := strings.Split(string(match[1]), "")
				for _, at := range places[b.ID] {
					marked[at.Column-1] = "→" + marked[at.Column-1]
				}
				text += fmt.Sprintln(" ", strings.Join(marked, ""))
			}
		}
		return text
	})
}

func TestHitsNeedAReportAndAWellFormedDocument(t *testing.T) {
	if places, err := (subtype.Report{}).Hits(t.Context(), "d.xml", []byte("<r/>"), xmlbridge.Options{}); places != nil {
		t.Errorf("an empty report gives %v and %v", places, err)
	}
	s := retype.NewStore()
	r := &retype.Schema{Store: s, Start: s.Element(retype.Named(xmlbridge.Name{Local: "r"}), retype.Empty)}
	if _, err := breaksOf(t, r, r).Hits(t.Context(), "d.xml", []byte("<r>"), xmlbridge.Options{}); err == nil {
		t.Error("an element that never ends gives no error")
	}
}
