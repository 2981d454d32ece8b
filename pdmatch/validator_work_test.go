package pdmatch

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

// terms shortens the building of types.
type terms struct{ *retype.Store }

func (s terms) element(name string, content ...*retype.Term) *retype.Term {
	return s.Element(typetest.Name(name), s.Seq(content...))
}

func (s terms) validator(content ...*retype.Term) *Validator {
	return NewValidator(&retype.Schema{Store: s.Store, Start: s.element("r", content...)})
}

func wantCodes(t *testing.T, v *Validator, content string, want ...diag.Code) {
	t.Helper()
	var got []diag.Code
	found := v.ValidateBytes(t.Context(), "doc.xml", []byte("<r>"+content+"</r>"))
	for _, d := range found {
		got = append(got, d.Code)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%.60s: got %q, want %q\n%v", content, got, want, found)
	}
}

func wantStates(t *testing.T, v *Validator, most int) {
	t.Helper()
	if stats := v.Stats(); stats.States > most || stats.Flushes > 0 {
		t.Errorf("got %+v, want at most %d states and no flush", stats, most)
	}
}

func TestCounterIsARegister(t *testing.T) {
	s := terms{retype.NewStore()}
	v := s.validator(s.Repeat(s.Seq(s.element("a"), s.Optional(s.element("b"))), 20_000, 50_000), s.element("c"))
	rounds := func(n int) string { return strings.Repeat("<a/><b/>", n/2) + strings.Repeat("<a/>", n-n/2) + "<c/>" }
	wantCodes(t, v, rounds(20_000))
	wantCodes(t, v, rounds(50_000))
	wantStates(t, v, 20)
	wantCodes(t, v, rounds(19_999), "missing-element")
	wantCodes(t, v, rounds(50_001), "repeated-element")
}

func TestEachOpenElementHasItsOwnRegister(t *testing.T) {
	s := terms{retype.NewStore()}
	v := s.validator(s.Repeat(s.element("a", s.Repeat(s.element("b"), 0, 100)), 0, 50))
	full := "<a>" + strings.Repeat("<b/>", 100) + "</a>"
	wantCodes(t, v, strings.Repeat(full, 50))
	wantStates(t, v, 15)
	wantCodes(t, v, strings.Repeat(full, 51), "repeated-element")
}

func TestOptionalAttributesShareAState(t *testing.T) {
	s, r := terms{retype.NewStore()}, rand.New(rand.NewPCG(1, 1))
	var attributes []*retype.Term
	for i := range 170 {
		attributes = append(attributes, s.Optional(s.Attribute(typetest.Name(fmt.Sprint("a", i)), datatype.Builtin("integer"))))
	}
	v := s.validator(s.Star(s.element("e", attributes...)))
	var doc strings.Builder
	for range 300 {
		doc.WriteString("<e")
		for _, i := range r.Perm(170)[:r.IntN(170)] {
			fmt.Fprintf(&doc, ` a%d="1"`, i)
		}
		doc.WriteString("/>")
	}
	wantCodes(t, v, doc.String())
	wantStates(t, v, 6)
}

func TestInterleaveBuildsOnlyTheStatesItVisits(t *testing.T) {
	s := terms{retype.NewStore()}
	var members []*retype.Term
	var tags []string
	for i := range 30 {
		members, tags = append(members, s.element(fmt.Sprint("e", i))), append(tags, fmt.Sprintf("<e%d/>", i))
	}
	v := s.validator(s.Interleave(members...))
	slices.Reverse(tags)
	wantCodes(t, v, strings.Join(tags, ""))
	wantStates(t, v, 2*30+5)
	wantCodes(t, v, strings.Join(tags[1:], ""), "missing-element")
	wantCodes(t, v, tags[5]+strings.Join(tags, ""), "repeated-element")
}

// The smallest deterministic automaton of (a|b)*, a, (a|b), …, (a|b) has 2²⁰ states.
func TestCacheIsBounded(t *testing.T) {
	s, r := terms{retype.NewStore()}, rand.New(rand.NewPCG(1, 1))
	either := s.Choice(s.element("a"), s.element("b"))
	v := s.validator(append([]*retype.Term{s.Star(either), s.element("a")}, slices.Repeat([]*retype.Term{either}, 19)...)...)
	v.machine.Automaton.Budget = 100_000
	var doc strings.Builder
	for range 5000 {
		doc.WriteString([]string{"<a/>", "<b/>"}[r.IntN(2)])
	}
	wantCodes(t, v, doc.String()+"<a/>"+strings.Repeat("<b/>", 19))
	if stats := v.Stats(); stats.States/(stats.Flushes+1) > 200 {
		t.Errorf("got %+v, want at most 200 states between flushes", stats)
	}
	wantCodes(t, v, doc.String()+strings.Repeat("<b/>", 20), "missing-element")
}

func TestSteadyStateBuildsAndAllocatesNothing(t *testing.T) {
	s := terms{retype.NewStore()}
	integer := datatype.Builtin("integer")
	v := s.validator(s.Repeat(s.element("a", s.Attribute(typetest.Name("x"), integer), s.element("b", s.Text(integer))), 0, 1_000_000))
	allocations := func(items int) float64 {
		doc := []byte("<r>" + strings.Repeat("\n <a x='1'> <b>2</b> </a>", items) + "</r>")
		return testing.AllocsPerRun(2, func() {
			if found := v.ValidateBytes(t.Context(), "doc.xml", doc); found != nil {
				t.Error(found)
			}
		})
	}
	few, built := allocations(10), v.Stats().Transitions
	if many := allocations(10_000); many > few+2 || v.Stats().Transitions != built {
		t.Errorf("10 items take %v allocations and %d transitions, but 10,000 take %v and %d", few, built, many, v.Stats().Transitions)
	}
}

func TestThousandsOfAttributes(t *testing.T) {
	s := terms{retype.NewStore()}
	var tag strings.Builder
	for i := range 10_000 {
		fmt.Fprintf(&tag, ` a%d=""`, i)
	}
	doc := "<e" + tag.String() + "/>"
	wantCodes(t, s.validator(s.element("e", s.AnyAttributes())), doc)
	v := s.validator(s.element("e"))
	v.MaxErrors = 2
	wantCodes(t, v, doc, "unknown-attribute", "unknown-attribute", "too-many-errors")
}

func TestCancellationIsNotAVerdict(t *testing.T) {
	s := terms{retype.NewStore()}
	v := s.validator(s.Star(s.element("a")))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	v.OnElement = func(*retype.Content) { cancel() }
	found := v.ValidateBytes(ctx, "doc.xml", []byte("<r>"+strings.Repeat("<a/>", 100_000)+"</r>"))
	if found.Outcome() != diag.Unchecked || v.Stats().Elements > 10_000 {
		t.Errorf("got %v after %d elements", found, v.Stats().Elements)
	}
	wantCodes(t, v, "<a/><a/>")
}

func TestGaps(t *testing.T) {
	s := terms{retype.NewStore()}
	a, text, integer := s.element("a"), s.Text(datatype.String()), s.Text(datatype.Builtin("integer"))
	for _, c := range []struct {
		content   *retype.Term
		doc, want string // a letter for each tag: plain, Text or Any
	}{
		{s.Star(a), " <a/> ", ""},
		{text, " ", "pT"},
		{s.Optional(integer), " ", ""},
		{s.Star(s.Choice(text, a)), " <a/><!-- -->x", "pT"},
		{s.Choice(text, a), " <a/>", ""},
		{s.Choice(s.Seq(text, a), s.Seq(a, a)), " <a/>", "pT"},
		{s.Any(), " <a>x</a> ", "pApA"},
	} {
		v, got := s.validator(c.content), ""
		v.NoteGaps = true
		wantCodes(t, v, c.doc)
		for _, gap := range v.Gaps() {
			got += map[Gap]string{PlainGap: "p", TextGap: "T", AnyGap: "A"}[gap]
		}
		if got != c.want {
			t.Errorf("%q as %s: got %s, want %s", c.doc, typetest.Format(c.content), got, c.want)
		}
	}
}

func TestLongTextIsNotHeld(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads 80 MB")
	}
	s := terms{retype.NewStore()}
	const size = 16 << 20
	body := strings.Repeat(strings.Repeat("1234", 15)+"\n", size/61)
	for _, c := range []struct {
		text *datatype.Type
		tail string
		want diag.Outcome
	}{
		{datatype.String(), "", diag.Holds},
		{datatype.Builtin("base64Binary"), "AA==", diag.Holds},
		{datatype.Builtin("base64Binary"), "A", diag.Fails},
		{datatype.List(datatype.Builtin("integer")), "x", diag.Fails},
		{datatype.Builtin("integer"), "", diag.Fails},
	} {
		v, scanner := s.validator(s.Text(c.text)), xmlbridge.NewScanner(xmlbridge.Options{})
		scanner.Reset("doc.xml", io.MultiReader(strings.NewReader("<r>"), strings.NewReader(body), strings.NewReader(c.tail+"</r>")))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		found := v.Validate(t.Context(), scanner)
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; found.Outcome() != c.want || allocated > size/2 {
			t.Errorf("%s ending in %q: allocated %d bytes and found: %v", c.text, c.tail, allocated, found)
		}
	}
}

func TestManyNamesFitInTheCache(t *testing.T) {
	s := terms{retype.NewStore()}
	var fields []*retype.Term
	var record strings.Builder
	for i := range 3000 {
		fields = append(fields, s.element(fmt.Sprint("e", i)))
		fmt.Fprintf(&record, "<e%d/>", i)
	}
	v := s.validator(s.Star(s.Seq(fields...)))
	wantCodes(t, v, strings.Repeat(record.String(), 3))
	wantStates(t, v, 2*3000+5)
}

func TestLongRunOfOneMistakeIsReportedAndRepairedOnce(t *testing.T) {
	s := terms{retype.NewStore()}
	v := s.validator(s.element("a"), s.Optional(s.element("b")))
	doc := []byte("<r>" + strings.Repeat("<a/><b/>", 10_000) + "</r>")
	if n := testing.AllocsPerRun(1, func() { _ = v.ValidateBytes(t.Context(), "doc.xml", doc) }); n > 20_000 {
		t.Errorf("20,000 elements took %v allocations", n)
	}
	wantCodes(t, v, "<a/><a/><a/><a/>", "repeated-element")
}

func TestExplosiveTypesAreUndecided(t *testing.T) {
	s := terms{retype.NewStore()}
	a := s.element("a")
	doubled := s.Seq(s.Optional(a), s.Optional(s.element("b")))
	for range 40 {
		doubled = s.Seq(doubled, doubled)
	}
	wantCodes(t, s.validator(doubled), "<a/><a/>", "content-undecided")
	wantCodes(t, s.validator(doubled), "text", "content-undecided")
	wantCodes(t, s.validator(doubled), "")
	rivals := s.Interleave(s.Repeat(a, 0, 60_000), s.Repeat(a, 0, 70_000))
	wantCodes(t, s.validator(rivals), strings.Repeat("<a/>", 100))
	wantCodes(t, s.validator(rivals), strings.Repeat("<a/>", 100_000), "content-undecided")
}
