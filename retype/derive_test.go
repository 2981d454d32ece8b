package retype_test

import (
	"slices"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/retype"
)

// byDerivatives decides membership as the definitions say: attributes first, then item by item.
func byDerivatives(s *retype.Store, t *retype.Term, v typetest.Value) bool {
	for _, a := range v.Attrs {
		t = s.DeriveAttribute(t, func(head *retype.Term) bool { return typetest.Accepts(head, typetest.Value{Attrs: []typetest.Attr{a}}) })
	}
	states := []*retype.Term{s.Children(t)}
	for _, item := range v.Items {
		var next []*retype.Term
		for _, state := range states {
			next = append(next, s.Derive(state, func(head *retype.Term) bool { return typetest.AcceptsItem(head, item) })...)
		}
		states = s.Merge(retype.Set(next))
	}
	return slices.ContainsFunc(states, (*retype.Term).Nullable)
}

func TestDerivativesAgreeWithTheReference(t *testing.T) {
	typetest.Long(t)
	s := retype.NewStore()
	values := typetest.SmallValues(3)
	for _, term := range typetest.SmallTerms(s, typetest.SmallLeaves(s), 4) {
		for _, v := range values {
			if got := byDerivatives(s, term, v); got != typetest.Accepts(term, v) {
				t.Fatalf("%s says %v of %s", typetest.Format(term), got, typetest.Element("r", v).XML())
			}
		}
	}
}

func TestTheLinearFormHasTheDerivativesByEveryHead(t *testing.T) {
	s := retype.NewStore()
	for _, term := range typetest.SmallTerms(s, typetest.SmallLeaves(s), 4) {
		rests := map[*retype.Term][]*retype.Term{}
		for _, m := range s.LinearForm(term) {
			rests[m.Head] = append(rests[m.Head], m.Rest)
		}
		for _, head := range term.Leaves() {
			want := s.Derive(term, func(h *retype.Term) bool { return h == head })
			if !slices.Equal(retype.Set(rests[head]), want) || slices.Contains(term.First(), head) != (len(want) > 0) {
				t.Fatalf("%v by %v: the form has %v, and the derivatives are %v", term, head, rests[head], want)
			}
		}
	}
}

func TestConstructorsNormalise(t *testing.T) {
	s := retype.NewStore()
	a, b := s.Element(typetest.Name("a"), retype.Empty), s.Element(typetest.Name("b"), retype.Empty)
	for _, same := range [][2]*retype.Term{
		{s.Seq(retype.Empty, a, retype.Empty), a},
		{s.Seq(a, retype.Never), retype.Never},
		{s.Choice(b, s.Choice(a, retype.Never), b), s.Choice(a, b)},
		{s.Choice(a, retype.Empty), s.Optional(a)},
		{s.Interleave(b, s.Interleave(retype.Empty, a)), s.Interleave(a, b)},
		{s.Star(s.Plus(s.Optional(a))), s.Star(a)},
		{s.Repeat(s.Repeat(a, 2, 3), 2, 4), s.Repeat(a, 4, 12)},
		{s.Repeat(retype.Never, 0, 5), retype.Empty},
		{s.Element(typetest.Name("a"), retype.Never), retype.Never},
	} {
		if same[0] != same[1] {
			t.Errorf("%v is not the term %v", same[0], same[1])
		}
	}
	if gapped := s.Repeat(s.Repeat(a, 2, 2), 1, 2); gapped.Parts()[0] == a {
		t.Errorf("a{2}{1,2} cannot have three items, but became %v", gapped)
	}
}

func TestAnAmbiguousCounterKeepsFewDerivatives(t *testing.T) {
	s := retype.NewStore()
	a, b := s.Element(typetest.Name("a"), retype.Empty), s.Element(typetest.Name("b"), retype.Empty)
	states := []*retype.Term{s.Repeat(s.Seq(s.Repeat(a, 1, 3), s.Optional(b)), 1, 9_999_999)}
	for range 500 {
		var next []*retype.Term
		for _, state := range states {
			next = append(next, s.Derive(state, func(head *retype.Term) bool { return head == a })...)
		}
		if states = s.Merge(retype.Set(next)); len(states) == 0 || len(states) > 3 {
			t.Fatalf("the derivatives are %v", states)
		}
	}
}
