package pdmatch

import (
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
)

// A trial holds a validator for r[content] against the naive reference.
type trial struct {
	*testing.T
	valid, invalid int
}

func (t *trial) run(s *retype.Store, content *retype.Term, values []typetest.Value, budget int) {
	t.Helper()
	root := s.Element(typetest.Name("r"), content)
	v := NewValidator(&retype.Schema{Store: s, Start: root})
	v.machine.Automaton.Budget, v.MaxErrors = budget, 1
	for _, value := range values {
		doc := typetest.Element("r", value)
		found := v.ValidateBytes(t.Context(), "doc.xml", []byte(doc.XML()))
		switch want := typetest.AcceptsItem(root, doc); {
		case found.Outcome() == diag.Undecided:
		case want != (found.Outcome() == diag.Holds):
			t.Fatalf("%s\n%s\nthe reference says %v, but the validator found: %v", typetest.Format(root), doc.XML(), want, found)
		case want:
			t.valid++
		default:
			t.invalid++
		}
	}
}

func (t *trial) wantBoth(n int) {
	t.Helper()
	if t.valid < n || t.invalid < n {
		t.Errorf("tried %d valid and %d invalid documents, want %d of each", t.valid, t.invalid, n)
	}
}

const ample = 1 << 30

func TestValidatorOnEverySmallType(t *testing.T) {
	typetest.Long(t)
	s, tr := retype.NewStore(), trial{T: t}
	values := typetest.SmallValues(3)
	for _, content := range typetest.SmallTerms(s, typetest.SmallLeaves(s), 4) {
		tr.run(s, content, values, ample)
	}
	tr.wantBoth(500)
}

func randomValues(g *typetest.Generator, t *retype.Term, n, size int) []typetest.Value {
	values := make([]typetest.Value, n)
	for i := range values {
		values[i] = g.Value(t, size)
	}
	return values
}

// Every other seed has no room for a cache, which is then dropped after each new edge.
func TestValidatorOnRandomTypes(t *testing.T) {
	tr := trial{T: t}
	for seed := range typetest.Rounds(1000) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		content := g.Term(g.Elements(4, 4), 5)
		tr.run(g.Store, content, randomValues(g, content, 12, 8), int(seed%2)*ample)
	}
	tr.wantBoth(int(typetest.Rounds(2000)))
}

// These counters are large enough to go into a register.
func TestValidatorOnRandomCounters(t *testing.T) {
	tr := trial{T: t}
	for seed := range typetest.Rounds(400) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		g.MaxCount, g.TextTypes = 13, nil
		g.ElementNames = append(g.ElementNames[:6:6], typetest.Name("d"), typetest.Name("e"))
		counter := g.Store.Repeat(g.Term(nil, g.Rand.IntN(3)), 11*g.Rand.IntN(2), 11+g.Rand.IntN(3))
		content := g.Store.Seq(g.Term([]*retype.Term{counter}, 2), counter, g.Term(nil, 1))
		if seed%4 == 0 {
			content = g.Store.Interleave(content, g.Store.Star(g.Store.Text(datatype.String())))
		}
		if !sharesNamesAcrossInterleave(content) {
			tr.run(g.Store, content, randomValues(g, content, 6, 36), int(seed%3)*ample)
		}
	}
	tr.wantBoth(int(typetest.Rounds(250)))
}

// sharesNamesAcrossInterleave finds the terms on which the reference is exponential.
func sharesNamesAcrossInterleave(t *retype.Term) bool {
	seen := map[*retype.Term]bool{}
	for _, p := range t.Parts() {
		for _, leaf := range p.Leaves() {
			if t.Op() == retype.OpInterleave && seen[leaf] {
				return true
			}
			seen[leaf] = true
		}
		if sharesNamesAcrossInterleave(p) {
			return true
		}
	}
	return false
}

// Programs rely on this: once its trivia are taken out, a valid document is a value of its type.
func TestGapsGiveAValueOfTheType(t *testing.T) {
	texts := 0
	for seed := range typetest.Rounds(1500) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		g.AttributeNames, g.Texts = nil, []string{" ", " ", "t"}
		g.ElementNames, g.TextTypes = g.ElementNames[2:4], []*datatype.Type{datatype.String(), datatype.Literal(" ")}
		content := g.Term(g.Elements(3, 4), 5)
		root := g.Store.Element(typetest.Name("r"), content)
		v := NewValidator(&retype.Schema{Store: g.Store, Start: root})
		v.NoteGaps = true
		for _, value := range randomValues(g, content, 6, 8) {
			doc := typetest.Element("r", value)
			if v.ValidateBytes(t.Context(), "doc.xml", []byte(doc.XML())) != nil {
				continue
			}
			gaps := append(v.Gaps(), make([]Gap, len(doc.XML()))...)
			if slices.Contains(gaps, TextGap) {
				texts++
			}
			if read := withoutTrivia(typetest.Value{Items: []typetest.Item{doc}}, &gaps); !typetest.AcceptsAsRead(root, read) {
				t.Fatalf("%s\n%s is read as %s", typetest.Format(root), doc.XML(), read.Items[0].XML())
			}
		}
	}
	if texts < int(typetest.Rounds(50)) {
		t.Errorf("only %d documents had white space that is a text", texts)
	}
}

// withoutTrivia takes the gaps of the tags in v from the front of gaps. It leaves that of the end tag after v.
func withoutTrivia(v typetest.Value, gaps *[]Gap) (read typetest.Value) {
	run := "" // of adjacent texts
	for i, it := range v.Items {
		if !it.IsText() {
			*gaps = (*gaps)[1:]
			it.Content = withoutTrivia(it.Content, gaps)
			*gaps = (*gaps)[1:]
		} else {
			run += it.Text
			if i+1 < len(v.Items) && v.Items[i+1].IsText() {
				continue
			}
			it.Text, run = run, ""
			if (*gaps)[0] == PlainGap && strings.TrimSpace(it.Text) == "" {
				continue
			}
		}
		read.Items = append(read.Items, it)
	}
	return read
}
