package subtype_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/subtype"
)

// Each of these has millions of derivatives or more, and must be decided without visiting them.
func TestLargeTypesTakeFewGoals(t *testing.T) {
	typetest.Long(t)
	s := retype.NewStore()
	short, long := datatype.Builtin("short"), datatype.Builtin("long")
	element := func(name string, parts ...*retype.Term) *retype.Term {
		return s.Element(typetest.Name(name), s.Seq(parts...))
	}
	members := func(n int, text *datatype.Type) (parts []*retype.Term) {
		for i := range n {
			parts = append(parts, s.Optional(element(fmt.Sprint("m", i), s.Text(text))))
		}
		return parts
	}
	attributes := func(n int, text *datatype.Type) *retype.Term {
		var parts []*retype.Term
		for i := range n {
			parts = append(parts, s.Optional(s.Attribute(typetest.Name(fmt.Sprint("a", i)), text)))
		}
		return s.Seq(parts...)
	}
	a, b := element("a"), element("b")
	for _, c := range []struct {
		name        string
		left, right *retype.Term
		witness     string // part of it; empty if the answer is yes
	}{
		{"wider members", s.Interleave(members(60, short)...), s.Interleave(members(61, long)...), ""},
		{"a member less", s.Interleave(members(61, short)...), s.Interleave(members(60, long)...), "<r><m60>"},
		{"a sequence in an interleave", s.Seq(members(60, short)...), s.Interleave(members(60, long)...), ""},
		{"an interleave in a sequence", s.Interleave(members(30, short)...), s.Seq(members(30, long)...), "<m1>1</m1><m0>"},
		{"an interleave in a choice", s.Interleave(members(60, short)...), s.Star(s.Choice(members(60, long)...)), ""},
		{"wider attributes", attributes(200, short), attributes(201, long), ""},
		{"an attribute less", attributes(201, short), attributes(200, long), `<r a200="`},
		{"attributes in a wildcard", attributes(200, short), s.AnyAttributes(), ""},
		{"a wider counter", s.Repeat(a, 5, 9_000_000), s.Repeat(a, 1, 9_999_999), ""},
		{"a narrower counter", s.Repeat(a, 0, 9_999_999), s.Repeat(a, 0, 5_000_000), "5000001 times"},
		{"counters in a row", s.Seq(s.Repeat(a, 1, 1e6), s.Repeat(b, 0, 1e6)), s.Star(s.Choice(a, b)), ""},
		{"nested counters", s.Repeat(s.Seq(b, s.Repeat(a, 1, 1e6)), 1, 1e6), s.Repeat(s.Seq(b, s.Repeat(a, 0, 2e6)), 0, 2e6), ""},
	} {
		checker := subtype.New(t.Context(), s, subtype.Options{})
		result := checker.Contains(element("r", c.left), element("r", c.right))
		if want := map[bool]subtype.Answer{true: subtype.Yes, false: subtype.No}[c.witness == ""]; result.Answer != want {
			t.Errorf("%s: the answer is %v, not %v", c.name, result.Answer, want)
			continue
		}
		if goals := checker.Goals(); goals > 5000 {
			t.Errorf("%s: %d goals", c.name, goals)
		}
		if w := result.Witness(); w != nil && !strings.Contains(w.String(), c.witness) {
			t.Errorf("%s: the witness %s lacks %s", c.name, w, c.witness)
		}
	}
}

func TestTheGoalLimitGivesUndecided(t *testing.T) {
	s := retype.NewStore()
	a := s.Element(typetest.Name("a"), retype.Empty)
	left, right := s.Seq(slices.Repeat([]*retype.Term{a}, 5000)...), s.Star(s.Seq(a, a))
	if r := subtype.New(t.Context(), s, subtype.Options{MaxGoals: 100}).Contains(left, right); r.Answer != subtype.Undecided || r.Why.Code != "max-goals" {
		t.Errorf("with 100 goals the answer is %v: %v", r.Answer, r.Why)
	}
	if r := subtype.New(t.Context(), s, subtype.Options{}).Contains(left, right); r.Answer != subtype.Yes {
		t.Errorf("with the default limit the answer is %v: %v", r.Answer, r.Why)
	}
}
