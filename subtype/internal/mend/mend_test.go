package mend_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/remedy"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/subtype"
	"github.com/xre/xre/subtype/internal/casetest"
)

func TestFirstPass(t *testing.T) {
	casetest.Run(t, "testdata/remedies.txtar", func(t *testing.T, older, newer *retype.Schema) string {
		pass := subtype.New(t.Context(), older.Store, subtype.Options{}).Remedies(older, newer)
		return cmp.Or(strings.Join(lists.Map(pass, described), "\n"), "nothing")
	})
}

var verbs = []string{"keep", "rename", "unwrap", "wrap", "drop", "stop", "rearrange"}

// described gives a remedy on one line, with only the fields that are set.
func described(r remedy.Remedy) string {
	words := []string{verbs[r.Verb]}
	say := func(isSet bool, text string) {
		if isSet {
			words = append(words, text)
		}
	}
	say(!r.Part.Names.IsEmpty(), part(r.Part))
	say(!r.To.Names.IsEmpty(), "to "+part(r.To))
	say(true, fmt.Sprint("in ", r.Paths))
	say(r.AtRoot, "at the root")
	say(r.Flat, "flat")
	for _, s := range r.Supplies {
		say(true, fmt.Sprintf("@%s=%q", s.Name, s.Value))
		say(s.IfMissing, "if missing")
	}
	for _, g := range r.Groups {
		say(true, fmt.Sprintf("(%s)", g.Names))
		say(g.Wrapper.Local != "", "inside "+g.Wrapper.Local)
		say(g.Optional, "if any")
		say(g.Supply != nil, fmt.Sprint("or ", g.Supply))
	}
	say(r.Values != nil, fmt.Sprintf("for %q", r.Values))
	say(r.Allowed != nil, "for other values")
	say(r.Having != nil, "for some contents")
	say(r.Fine != nil, "for other contents")
	say(r.Question != "", "- "+r.Question)
	say(len(r.Renames) > 0, fmt.Sprint("- perhaps ", lists.Map(r.Renames, part)))
	say(r.Accepted != nil, fmt.Sprintf("- perhaps %q", r.Accepted))
	say(r.MayDrop, "- may drop")
	say(r.MayUnwrap, "- may unwrap")
	return strings.Join(words, " ") + "\n  since " + r.Break
}

func part(p remedy.Part) string {
	if p.Attribute {
		return "@" + p.Names.String()
	}
	return p.Names.String()
}
