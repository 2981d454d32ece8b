package validate

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

func named(local string) retype.NameClass { return retype.Named(xmlbridge.Name{Local: local}) }

func faultsOf(t *testing.T, v *Validator, document string) diag.List {
	s := xmlbridge.NewScanner(xmlbridge.Options{})
	s.ResetBytes("doc.xml", []byte(document))
	v.MaxErrors = 10
	return v.Validate(t.Context(), s)
}

// Past maxHeld a text is tested as it goes by, unless something needs all of it.
func TestALongTextIsStreamedUnlessItIsAnIdentity(t *testing.T) {
	s := retype.NewStore()
	long := strings.Repeat("a", maxHeld+100_000)
	document := "<r><v>" + long + "x</v><v>" + long + "y</v><v>" + long + "x</v></r>"
	unique := &retype.Key{Selector: []retype.Path{{Steps: []retype.NameClass{named("v")}}}, Fields: [][]retype.Path{{{}}}}
	for _, c := range []struct {
		text string
		keys []*retype.Key
		want diag.Code
		held bool
	}{
		{"NCName", nil, "", false},
		{"ID", nil, "duplicate-id", true},
		{"NCName", []*retype.Key{unique}, "duplicate-key", true},
	} {
		value := &retype.Content{Type: s.Text(datatype.Builtin(c.text)), Simple: true}
		item := s.Define(&retype.Element{Names: named("v")}, func() *retype.Content { return value })
		root := s.Define(&retype.Element{Names: named("r"), Keys: c.keys}, func() *retype.Content {
			return &retype.Content{Type: s.Star(item)}
		})
		v, got := New(&retype.Schema{Store: s, Start: root}), diag.Code("")
		for _, d := range faultsOf(t, v, document) {
			got += d.Code
		}
		// The buffer keeps what was last held, and only a whole text has its last letter there.
		held := bytes.IndexByte(v.run.text[:cap(v.run.text)], 'x') >= 0
		if got != c.want || held != c.held {
			t.Errorf("%s with %d keys: got %q, and held is %v", c.text, len(c.keys), got, held)
		}
	}
}

func TestAStreamedTextIsTestedFromItsBeginning(t *testing.T) {
	s := retype.NewStore()
	v := New(&retype.Schema{Store: s, Start: s.Element(named("r"), s.Text(datatype.Builtin("NCName")))})
	if faultsOf(t, v, "<r>1"+strings.Repeat("a", 2*maxHeld)+"</r>") == nil {
		t.Error("a name may not start with a digit")
	}
}

func TestTheMiddleOfALongPathIsLeftOut(t *testing.T) {
	s := retype.NewStore()
	var nested *retype.Term
	nested = s.Define(&retype.Element{Names: named("a")}, func() *retype.Content {
		return &retype.Content{Type: s.Optional(nested)}
	})
	half := strings.Repeat("/a", maxPathSteps/2)
	for depth, want := range map[int]string{maxPathSteps: half + half, maxPathSteps + 1: half + "/…" + half} {
		document := strings.Repeat("<a>", depth) + "text" + strings.Repeat("</a>", depth)
		if found := faultsOf(t, New(&retype.Schema{Store: s, Start: nested}), document); found[0].Path != want {
			t.Errorf("at depth %d, got %s", depth, found[0].Path)
		}
	}
}

// Which definition the root matches can be in doubt until the document ends.
func TestAGapInTheRootIsDecidedAtTheEnd(t *testing.T) {
	s := retype.NewStore()
	withText := s.Element(named("r"), s.Text(datatype.Literal(" ")))
	empty, next := s.Element(named("r"), retype.Empty), s.Element(named("x"), retype.Empty)
	for start, want := range map[*retype.Term][]Gap{
		s.Choice(s.Seq(withText, s.Optional(next)), empty): {PlainGap, TextGap},
		s.Choice(s.Seq(withText, next), empty):             nil,
	} {
		v := New(&retype.Schema{Store: s, Start: start})
		v.NoteGaps = true
		if found := faultsOf(t, v, "<r> </r>"); found != nil || !slices.Equal(v.Gaps(), want) {
			t.Errorf("%s: got %v and %v", start, v.Gaps(), found)
		}
	}
}

func TestGapsAreNotHandedOverAfterAFault(t *testing.T) {
	s := retype.NewStore()
	v := New(&retype.Schema{Store: s, Start: s.Element(named("r"), s.Star(s.Element(named("a"), retype.Empty)))})
	var taken []bool
	v.NoteGaps, v.OnElement = true, func(*retype.Content) {
		_, ok := v.TakeGaps()
		taken = append(taken, ok)
	}
	found := faultsOf(t, v, "<r><a/>text<a/></r>")
	if !slices.Equal(taken, []bool{true, true, false}) {
		t.Errorf("got %v, with %v", taken, found)
	}
}
