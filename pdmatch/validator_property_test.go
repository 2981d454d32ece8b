package pdmatch

import (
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
	v.machine.Automaton.Budget = budget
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
	s, tr := retype.NewStore(), trial{T: t}
	values := typetest.SmallValues(3)
	for _, content := range typetest.SmallTerms(s, typetest.SmallLeaves(s), 4) {
		tr.run(s, content, values, ample)
	}
	tr.wantBoth(5000)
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
	for seed := range uint64(1500) {
		g := typetest.NewGenerator(retype.NewStore(), seed)
		content := g.Term(g.Elements(4, 4), 5)
		tr.run(g.Store, content, randomValues(g, content, 12, 8), int(seed%2)*ample)
	}
	tr.wantBoth(3000)
}

// These counters are large enough to go into a register.
func TestValidatorOnRandomCounters(t *testing.T) {
	tr := trial{T: t}
	for seed := range uint64(1500) {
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
	tr.wantBoth(1000)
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
