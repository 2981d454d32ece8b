package infer

import (
	"context"
	"slices"
	"testing"

	"github.com/xre/xre/internal/lang/elaborate"
	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/transform/internal/ir"
)

func (a *Algebra) parse(source string) *retype.Term {
	m, n := elaborate.NewLoader(a.Store, nil).Inline("", source)
	return m.Type(n)
}

func (a *Algebra) pattern(op pdmatch.PatternOp, sources ...string) *pdmatch.Pattern {
	p := &pdmatch.Pattern{Op: op}
	for _, source := range sources {
		p.Parts = append(p.Parts, Leaf(a.parse(source)))
	}
	return p
}

func TestPlainCasesNeedNoContainment(t *testing.T) {
	a := New(t.Context(), retype.NewStore(), 0)
	for _, c := range [][2]string{
		{"Never", "a[]"}, {"a[]", "b[]"}, {"a[b[]]", "a[c[]]"}, {"a[]", "b[] | c[]"}, {"a[]", "Int"},
		{"a[], b[], c[]*", "a[], d[]"}, {"a[]", "a[], b[]"}, {"a[], b[]", "a[]"}, {"Int", "a[]"},
	} {
		if left, right := a.parse(c[0]), a.parse(c[1]); !a.Disjoint(left, right) {
			t.Errorf("%s and %s are not told apart", c[0], c[1])
		}
	}
	some := a.parse("@k[Int], a[]*")
	for _, c := range []pair{{some, some}, {retype.Never, some}, {some, a.Any()}} {
		if !a.Proves(c[0], c[1]) || a.Questions > 0 {
			t.Errorf("%v in %v took %d questions", c[0], c[1], a.Questions)
		}
	}
}

func TestDisjointTermsShareNoValue(t *testing.T) {
	a, terms, sequences := smallWorld(t, 3)
	for _, left := range terms {
		for _, right := range terms {
			inBoth := func(s []typetest.Item) bool { return has(left, s) && has(right, s) }
			if a.Disjoint(left, right) && slices.ContainsFunc(sequences[:13], inBoth) {
				t.Fatalf("%v and %v are not disjoint", left, right)
			}
		}
	}
}

func TestDisjointEndsOnRecursion(t *testing.T) {
	a := New(t.Context(), retype.NewStore(), 0)
	if a.Disjoint(a.parse("type A = a[A] A"), a.parse("type B = a[B] B")) {
		t.Error("nothing tells them apart")
	}
}

func TestStarNormalForm(t *testing.T) {
	a := New(t.Context(), retype.NewStore(), 0)
	for source, want := range map[string]string{
		"(a[]* | b[])*": "(a[] | b[])*", "(a[]?, b[]*)*": "(a[] | b[])*", "(a[]+ | b[])*": "(a[] | b[])*",
		"(a[], b[]?)*": "(a[], b[]?)*", "(a[]{2} | b[])*": "(a[]{2} | b[])*",
	} {
		if got := a.flatten(a.parse(source)); got.String() != a.parse(want).String() {
			t.Errorf("%s flattens to %v", source, got)
		}
	}
}

func TestOnlyTwoVaryingPartsAreAmbiguous(t *testing.T) {
	a := New(t.Context(), retype.NewStore(), 0)
	for p, want := range map[*pdmatch.Pattern]bool{
		a.pattern(pdmatch.PatternSeq, "a[]*", "a[]?"):    true,
		a.pattern(pdmatch.PatternSeq, "a[]*", "a[]"):     false,
		a.pattern(pdmatch.PatternChoice, "a[]*", "a[]?"): false,
	} {
		if a.MayBeAmbiguous(p) != want {
			t.Errorf("%v: want %v", a.ShapeOf(p).Term, want)
		}
	}
}

// A difference that could not be computed leaves a shape too wide. Such a shape must not be taken away from anything.
func TestInexactShapesTakeNothingAway(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := New(ctx, retype.NewStore(), 1)
	wide := a.pattern(pdmatch.PatternExcept, "b[] | (a[], a[]*)")
	wide.Type = a.parse("(a[], a[])*")
	x := Binder(pdmatch.PatternBind, 0, Leaf(a.AnyChildren()))
	p := &pdmatch.Pattern{Op: pdmatch.PatternChoice, Parts: []*pdmatch.Pattern{wide, x}}
	if !a.ShapeOf(wide).Inexact || !a.ShapeOf(p).Inexact {
		t.Fatal("the shape is taken for exact")
	}
	input := a.parse("a[], a[]*")
	if got := a.Bind(p, input, ir.Greedy).Of(0).Term; got != a.Optional(input) {
		t.Errorf("x is %v", got)
	}
}

func TestWhatOnePartMatchedTellsAboutTheOthers(t *testing.T) {
	a := New(t.Context(), retype.NewStore(), 0)
	p := a.pattern(pdmatch.PatternSeq, "@k[Int]")
	p.Parts = append(p.Parts, Binder(pdmatch.PatternBind, 0, Leaf(a.parse("@<l|m>[Int]*, <*>[]*"))))
	for input, want := range map[string]string{
		"e[], ((@k[Int], b[]) | d[])":         "e[], b[]",
		"((@k[Int], @l[Int]) | @m[Int]), d[]": "@l[Int], d[]",
	} {
		if got := a.Bind(p, a.parse(input), ir.Greedy).Of(0).Term; !a.Proves(got, a.parse(want)) {
			t.Errorf("in %s, x is %v", input, got)
		}
	}
	if both(Bindings{}, nil) != nil || both(nil, Bindings{}) != nil {
		t.Error("a sequence matches although one of its parts cannot")
	}
}
