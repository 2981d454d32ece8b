package multiset

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

func randomToy(r *rand.Rand) toy {
	p := make(toy, 1+r.IntN(3))
	for i := range p {
		rule, n := &p[i], 1+r.IntN(3)
		kept := r.IntN(n + 1)
		for h := range n {
			rule.tags, rule.removes = append(rule.tags, r.IntN(2)), append(rule.removes, h >= kept)
		}
		for range r.IntN(3) {
			if x, y := r.IntN(n), r.IntN(n); r.IntN(2) == 0 {
				rule.tests = append(rule.tests, equal(x, r.IntN(2), y, r.IntN(2)))
			} else {
				rule.tests = append(rule.tests, guard(func(heads []fact) bool { return heads[x].a < heads[y].b }, x, y))
			}
		}
		tags, x, y := []int{r.IntN(3), r.IntN(4)}[:r.IntN(3)], r.IntN(n), r.IntN(n)
		rule.body = func(heads []fact) (body []fact) {
			for i, tag := range tags {
				body = append(body, fact{tag, heads[x].b, (heads[y].a + i + 1) % 4})
			}
			return body
		}
	}
	return p
}

func randomFacts(r *rand.Rand, n int) []fact {
	facts := make([]fact, n)
	for i := range facts {
		facts[i] = fact{r.IntN(2), r.IntN(4), r.IntN(4)}
	}
	return facts
}

func values(placed []Placed[fact]) (facts []fact) {
	for _, p := range placed {
		facts = append(facts, p.Value)
	}
	return facts
}

func TestOrderedAgreesWithReference(t *testing.T) {
	const steps = 30
	r := rand.New(rand.NewPCG(1, 1))
	var batches int64
	for i := range 2000 {
		p, facts := randomToy(r), randomFacts(r, r.IntN(9))
		ref := newReference(p, facts, steps)
		wantErr := ref.handle(slices.Clone(ref.standing))
		for _, jobs := range []int{1, 3} {
			run := p.run(jobs, steps)
			run.HeavySearch = 1
			got, err := run.Ordered(t.Context(), facts)
			if (err != nil) != (wantErr != nil) || err == nil && !slices.Equal(values(got), factsOf(ref.standing)) {
				t.Fatalf("program %d with %d jobs: got %v, %v; want %v, %v", i, jobs, values(got), err, factsOf(ref.standing), wantErr)
			}
			batches += run.Stats.Batches
		}
	}
	if batches < 1000 {
		t.Errorf("only %d searches were parallel", batches)
	}
}

func TestUnorderedAgreeWithReference(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 1))
	compared := 0
	for i := range 1000 {
		p, facts := randomToy(r), randomFacts(r, 2+r.IntN(4))
		want, budget := map[string]bool{}, 200
		if !newReference(p, facts, 8).finals(want, &budget) {
			continue
		}
		compared++
		var got []string
		err := p.run(1, 1e6).Every(t.Context(), facts, func(f fact) string { return fmt.Sprint(f) }, func(final []Placed[fact]) bool {
			got = append(got, multisetOf(values(final)))
			return true
		})
		if slices.Sort(got); err != nil || !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
			t.Fatalf("program %d: every final multiset is %v, %v; want %v", i, got, err, want)
		}
		if one, err := p.run(3, 1e6).Concurrent(t.Context(), facts); err != nil || !want[multisetOf(values(one))] {
			t.Fatalf("program %d: concurrently %v, %v; want one of %v", i, values(one), err, want)
		}
	}
	if compared < 500 {
		t.Errorf("only %d programs were compared", compared)
	}
}

func sequence(n int, f func(i int) fact) []fact {
	facts := make([]fact, n)
	for i := range facts {
		facts[i] = f(i)
	}
	return facts
}

func TestContendedClaimsLoseNothing(t *testing.T) {
	yielding := guard(func([]fact) bool { runtime.Gosched(); return true }, 0, 1) // lets another worker in before the claim
	p := toy{
		{tags: []int{0, 0}, removes: []bool{true, true}, tests: []toyTest{yielding}, body: func(h []fact) []fact { return []fact{{0, h[0].a + h[1].a, 0}} }},
		{tags: []int{1, 1}, removes: []bool{false, true}, tests: []toyTest{yielding}},
	}
	// Whether workers meet is up to the scheduler, and on a busy machine one may do it all.
	for range 1000 {
		run := p.run(4, 1e6)
		got, err := run.Concurrent(t.Context(), sequence(4000, func(i int) fact { return fact{i % 2, 1, 0} }))
		if want := multisetOf([]fact{{0, 2000, 0}, {1, 1, 0}}); err != nil || multisetOf(values(got)) != want {
			t.Fatalf("got %v, %v, with %+v", got, err, run.Stats)
		}
		if run.Stats.LostClaims > 0 {
			return
		}
	}
	t.Error("no claim was ever contended")
}

// chain joins three heads by two keys. Taken from the left, a new last head would scan every first one.
var chain = toy{{tags: []int{0, 1, 2}, removes: []bool{true, true, true}, tests: []toyTest{equal(0, 0, 1, 0), equal(1, 1, 2, 0)}}}

func TestKeyedJoinIsLinear(t *testing.T) {
	for _, n := range []int{300, 30_000} {
		run, third := chain.run(1, 1e9), n/3
		left, err := run.Ordered(t.Context(), sequence(3*third, func(i int) fact { return fact{i / third, third - i%third, third - i%third} }))
		// Each item is a candidate when it arrives, and at most twice as a partner.
		if s := run.Stats; err != nil || len(left) > 0 || s.Candidates != int64(6*third) || s.Lookups != int64(5*third) {
			t.Errorf("%d items: %d left, %v, %+v", n, len(left), err, s)
		}
	}
}

func TestEarlyGuardsAndPruning(t *testing.T) {
	const n = 1000
	// The last item may take from a buffer for every tenth request.
	p := toy{{tags: []int{2, 0, 1}, removes: []bool{false, true, true}, tests: []toyTest{guard(func(h []fact) bool { return h[1].a%h[0].a == 0 }, 0, 1)}}}
	run := p.run(1, 1e9)
	_, err := run.Ordered(t.Context(), append(sequence(2*n, func(i int) fact { return fact{i / n, i, 0} }), fact{2, 10, 0}))
	if s := run.Stats; err != nil || s.Firings != n/10 || s.Candidates != 2*n+1+n+n/10 {
		t.Errorf("%v, %+v", err, s)
	}
}

func TestEarlyErrorCountsOnlyInAWholeMatch(t *testing.T) {
	broken := errors.New("zero divisor")
	p := toy{{tags: []int{0, 1}, removes: []bool{true, true}, tests: []toyTest{
		guard(func(h []fact) bool { return h[1].a > 0 }, 0, 1),
		{Test: Test{Heads: []int{0}}, holds: func([]fact) (bool, error) { return false, broken }},
	}}}
	for partner, want := range map[fact]error{{2, 1, 0}: nil, {1, 0, 0}: nil, {1, 1, 0}: broken} {
		if _, err := p.run(1, 10).Ordered(t.Context(), []fact{{}, partner}); !errors.Is(err, want) {
			t.Errorf("with %v: got %v, want %v", partner, err, want)
		}
	}
}

func TestManyItemsInOnePlace(t *testing.T) {
	const n = 20_000
	// Each step leaves an item on either side, so the labels in the middle run out again and again.
	p := toy{
		{tags: []int{0}, removes: []bool{true}, tests: []toyTest{guard(func(h []fact) bool { return h[0].a > 0 }, 0)}, body: func(h []fact) []fact {
			return []fact{{1, h[0].a, 0}, {0, h[0].a - 1, 0}, {2, h[0].a, 0}}
		}},
		{tags: []int{2, 1}, removes: []bool{true, true}, tests: []toyTest{equal(0, 0, 1, 0)}, body: func(h []fact) []fact { return []fact{{3, h[0].a, 0}} }},
	}
	got, err := p.run(1, 1e9).Ordered(t.Context(), []fact{{0, n, 0}})
	if want := append(sequence(n, func(i int) fact { return fact{3, n - i, 0} }), fact{}); err != nil || !slices.Equal(values(got), want) {
		t.Errorf("%d items, %v", len(got), err)
	}
}

func TestEndlessRulesStop(t *testing.T) {
	p := toy{
		{tags: []int{1}, removes: []bool{true}},
		{tags: []int{0}, removes: []bool{true}, body: func(h []fact) []fact { return []fact{{0, h[0].a + 1, 0}} }},
	}
	facts := []fact{{}, {}}
	for name, rewrite := range map[string]func(*Run[fact, fact], context.Context, []fact) ([]Placed[fact], error){
		"ordered": (*Run[fact, fact]).Ordered, "concurrent": (*Run[fact, fact]).Concurrent,
	} {
		_, err := rewrite(p.run(2, 100), t.Context(), facts)
		if limit, ok := errors.AsType[*LimitError](err); !ok || limit.Rule != 1 {
			t.Errorf("%s: %v", name, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := rewrite(p.run(2, 1e18), ctx, facts); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
	// An order of firings that ends is found beside the endless one.
	p = append(p, toyRule{tags: []int{0}, removes: []bool{true}})
	found := false
	err := p.run(1, 1e4).Every(t.Context(), facts[:1], func(f fact) string { return fmt.Sprint(f) }, func([]Placed[fact]) bool {
		found = true
		return true
	})
	if _, limited := errors.AsType[*LimitError](err); !found || !limited {
		t.Errorf("found %v, %v", found, err)
	}
}

func TestABatchEndsWithEnoughHits(t *testing.T) {
	// The new item has number 2, so it has the older one as a candidate.
	older := &entry[fact, fact]{item: &item[fact, fact]{id: 1}}
	for wanted, candidates := range map[int]int{1: 0, 2: 1} {
		root := &search[fact, fact]{plan: &occurrence{levels: make([]level, 2)}, items: []*item[fact, fact]{{id: 2}}}
		root.cursors = []*entry[fact, fact]{nil, older}
		b := &batch[fact, fact]{root: root, wanted: wanted}
		if share := b.exchange([]*search[fact, fact]{root}, nil); len(share) != candidates {
			t.Errorf("with 1 of %d hits, %d candidates are given out", wanted, len(share))
		}
	}
}

func TestAChainOfRewritesTakesNoRoom(t *testing.T) {
	down := func(h []fact) []fact { return []fact{{0, h[0].a - 1, 0}} }
	positive := guard(func(h []fact) bool { return h[0].a > 0 }, 0)
	p := toy{
		{tags: []int{0}, removes: []bool{true}, tests: []toyTest{positive}, body: down},
		{tags: []int{1}, removes: []bool{true}},
	}
	s := newStore(t.Context(), p.run(1, 1e6), []fact{{0, 100, 0}})
	w := s.newWorker()
	if err := w.handle(&s.input[0]); err != nil || cap(w.stack) > 1 || len(w.searches[0]) > 1 {
		t.Errorf("%v, with a stack of %d and %d searches", err, cap(w.stack), len(w.searches[0]))
	}
}
