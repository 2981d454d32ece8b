package pdmatch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// numbered returns the elements e0, e1 and so on.
func (s terms) numbered(n int) (elements []*retype.Term) {
	for i := range n {
		elements = append(elements, s.element(fmt.Sprint("e", i)))
	}
	return elements
}

func tags(numbers []int) (text string) {
	for _, i := range numbers {
		text += fmt.Sprintf("<e%d/>", i)
	}
	return text
}

// randomInterleave returns content with an interleave of single elements, some of whose names occur elsewhere too.
func (s terms) randomInterleave(r *rand.Rand, e []*retype.Term) *retype.Term {
	one := func() *retype.Term { return e[r.IntN(len(e))] }
	var parts []*retype.Term
	for _, i := range r.Perm(len(e))[:2+r.IntN(4)] {
		twin := s.element(fmt.Sprint("e", i), s.Attribute(typetest.Name("x"), datatype.String()))
		forms := []*retype.Term{e[i], s.Optional(e[i]), s.Optional(e[i]), s.Plus(e[i]), s.Choice(e[i], twin)}
		parts = append(parts, forms[r.IntN(len(forms))])
	}
	extra := func() *retype.Term {
		forms := []*retype.Term{
			retype.Empty, retype.Empty, retype.Empty, one(), s.Star(one()), s.Optional(s.Seq(one(), one())),
			s.Star(s.Text(datatype.String())), s.Text(datatype.Builtin("integer")),
		}
		return forms[r.IntN(len(forms))]
	}
	all := s.Interleave(append(parts, extra())...)
	forms := []*retype.Term{all, all, s.Optional(all), s.Star(all), s.Interleave(s.Seq(all, extra()), extra())}
	return s.Seq(extra(), forms[r.IntN(len(forms))], extra())
}

func faults(found diag.List) (text string) {
	for _, d := range found {
		text += fmt.Sprintln(d.Location.Position, d.Code)
	}
	return text
}

func TestABitSetAgreesWithThePlainAutomaton(t *testing.T) {
	valid := 0
	for seed := range typetest.Rounds(300) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		s := terms{g.Store}
		content := s.randomInterleave(g.Rand, s.numbered(8))
		plain, bits := s.validator(content), s.validator(content)
		plain.machine.Automaton.LeastMembers, bits.machine.Automaton.LeastMembers = math.MaxInt, 2
		bits.machine.Automaton.Budget = int(seed%3) * ample
		plain.NoteGaps, bits.NoteGaps = seed%2 == 0, seed%2 == 0
		for _, value := range randomValues(g, content, 12, 10) {
			text := typetest.Element("r", value).XML()
			text = strings.Replace(text, "><", []string{"><", "> <", ">" + tags(g.Rand.Perm(8)[:1]) + "<"}[g.Rand.IntN(3)], 1)
			want, got := plain.ValidateBytes(t.Context(), "d", []byte(text)), bits.ValidateBytes(t.Context(), "d", []byte(text))
			if faults(got) != faults(want) || strings.Contains(fmt.Sprint(got), "#") {
				t.Fatalf("%s\n%s\n got %v\nwant %v", typetest.Format(content), text, got, want)
			}
			if want == nil {
				valid++
				if !slices.Equal(bits.Gaps(), plain.Gaps()) {
					t.Fatalf("%s\n%s\nhas the gaps %v, want %v", typetest.Format(content), text, bits.Gaps(), plain.Gaps())
				}
			}
		}
	}
	if valid < int(typetest.Rounds(500)) {
		t.Errorf("only %d documents were valid", valid)
	}
}

func TestAnInterleaveInAnyOrderTakesFewStates(t *testing.T) {
	for _, n := range []int{5, 25, 64, 65, 300} {
		s, r := terms{retype.NewStore()}, rand.New(rand.NewPCG(1, 1))
		members := s.numbered(n)
		for i := 2; i < n-1; i++ {
			members[i] = s.Optional(members[i])
		}
		members[1] = s.Plus(members[1])
		v := s.validator(s.Star(s.element("all", s.Interleave(members...))))
		all := func(numbers ...int) string { return "<all>" + tags(numbers) + "</all>" }
		for range 50 {
			wantCodes(t, v, all(append(r.Perm(n), 1)...))
		}
		wantCodes(t, v, all(n-1, 1, 0))
		wantStates(t, v, n+10)
		wantCodes(t, v, all(0, 1, 1, 2), "missing-element")
		wantCodes(t, v, all(n-1, 0, n-1, 1), "repeated-element")
		wantCodes(t, v, all(0, 1, n-1, 3, 3), "repeated-element")
	}
}

func TestRequiredAttributesInAnyOrderTakeFewStates(t *testing.T) {
	const n = 25
	s, r := terms{retype.NewStore()}, rand.New(rand.NewPCG(1, 1))
	attributes := []*retype.Term{s.Optional(s.Attribute(typetest.Name("id"), datatype.Builtin("ID")))}
	for i := range n {
		attributes = append(attributes, s.Attribute(typetest.Name(fmt.Sprint("a", i)), datatype.Builtin("integer")))
	}
	v := s.validator(s.Star(s.element("e", attributes...)))
	tag := func(count int, value, more string) (text string) {
		for _, i := range r.Perm(n)[:count] {
			text += fmt.Sprintf(` a%d="%s"`, i, value)
			value = "1"
		}
		return "<e" + text + more + "/>"
	}
	for range 100 {
		wantCodes(t, v, tag(n, "1", ""))
	}
	wantStates(t, v, n+10)
	wantCodes(t, v, tag(n-1, "1", ""), "missing-attribute")
	wantCodes(t, v, tag(n, "x", ` other=""`), "invalid-value", "unknown-attribute")
	wantCodes(t, v, tag(n, "1", ` other=""`), "unknown-attribute")
	wantCodes(t, v, tag(n, "1", ` id="a"`)+tag(n, "1", ` id="a"`), "duplicate-id")
}

func TestOptionalChildrenShareTheirEdges(t *testing.T) {
	const n = 400
	s, r := terms{retype.NewStore()}, rand.New(rand.NewPCG(1, 1))
	children := s.numbered(n)
	for i, c := range children {
		children[i] = s.Optional(c)
	}
	v := s.validator(s.Star(s.element("row", children...)))
	for range 200 {
		wantCodes(t, v, "<row>"+tags(slices.Sorted(slices.Values(r.Perm(n)[:20])))+"</row>")
	}
	if got := v.Stats(); got.Transitions > 2*n+10 || got.Flushes > 0 {
		t.Errorf("got %+v, want about %d transitions", got, 2*n)
	}
	wantCodes(t, v, "<row>"+tags([]int{1, 300, 2})+"</row>", "misplaced-element")
}
