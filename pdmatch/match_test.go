package pdmatch_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xre/xre/internal/typetest"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/retype/datatype"
	"github.com/xre/xre/xmlbridge"
)

func typePattern(t *retype.Term) *pdmatch.Pattern { return &pdmatch.Pattern{Type: t} }

func compound(op pdmatch.PatternOp, parts ...*pdmatch.Pattern) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: op, Parts: parts}
}

func binding(variable int, part *pdmatch.Pattern) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: pdmatch.PatternBind, Variable: variable, Parts: []*pdmatch.Pattern{part}}
}

func repeated(part *pdmatch.Pattern, least, most int) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: pdmatch.PatternRepeat, Min: least, Max: most, Parts: []*pdmatch.Pattern{part}}
}

func elementPattern(name string, content *pdmatch.Pattern) *pdmatch.Pattern {
	return &pdmatch.Pattern{Op: pdmatch.PatternElement, Names: typetest.Name(name), Parts: []*pdmatch.Pattern{content}}
}

func sketch(p *pdmatch.Pattern) string {
	parts := make([]string, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = sketch(part)
	}
	if p.Type != nil {
		parts = append(parts, typetest.Format(p.Type))
	}
	name := strings.Fields("type bind capture element attribute name seq choice interleave repeat and except")[p.Op]
	return fmt.Sprintf("%s<%v %d %d-%d>(%s)", name, p.Names, p.Variable, p.Min, int32(p.Max), strings.Join(parts, "; "))
}

func hasAttributes(v typetest.Value) bool {
	return len(v.Attrs) > 0 || slices.ContainsFunc(v.Items, func(it typetest.Item) bool { return hasAttributes(it.Content) })
}

// isView reports whether patterns may meet v: it has no white space that a type skips, and no texts that would join.
func isView(v typetest.Value) bool {
	for i, it := range v.Items {
		if it.IsText() && (strings.TrimSpace(it.Text) == "" || i > 0 && v.Items[i-1].IsText()) || !isView(it.Content) {
			return false
		}
	}
	return true
}

// An agreement holds the matchers for one pattern against the reference.
type agreement struct {
	pattern *pdmatch.Pattern
	matcher *pdmatch.Matcher[sequence]
}

func newAgreement(s *retype.Store, p *pdmatch.Pattern, input *retype.Term) agreement {
	return agreement{p, pdmatch.NewMatcher[sequence](&pdmatch.Clauses{Store: s, Input: input, Clauses: []pdmatch.Clause{
		{Pattern: p, Guarded: true}, {Pattern: p, Policy: pdmatch.Shortest, Guarded: true},
	}})}
}

func (a agreement) check(t *testing.T, v typetest.Value) (matched bool) {
	t.Helper()
	fail := func(format string, args ...any) {
		t.Helper()
		t.Fatalf("%s\non %s\n%s", sketch(a.pattern), typetest.Element("v", v).XML(), fmt.Sprintf(format, args...))
	}
	s := sequenceOf(v, "")
	match := a.matcher.Match(s)
	var want []string
	for clause, r := range []reference{{shortest: false}, {shortest: true}} {
		want = nil
		for _, p := range r.parses(a.pattern, s) {
			want = append(want, p.String())
		}
		if slices.Contains(match.Clauses, clause) != (len(want) > 0) {
			fail("clauses %v match, but there are %d parses", match.Clauses, len(want))
		}
		if len(want) == 0 {
			return false
		}
		// The policies are about spans, and say nothing of which part takes an attribute.
		if got := parseOf(match.Bindings(clause)); got != want[0] && (!hasAttributes(v) || !slices.Contains(want, got)) {
			fail("%+v binds %q, want %q", r, got, want[0])
		}
	}
	var every []string
	for pieces := range match.Every(0) {
		every = append(every, parseOf(pieces))
	}
	if greedy := parseOf(match.Bindings(0)); len(every) == 0 || every[0] != greedy && !hasAttributes(v) {
		fail("every binding is %q, but the greedy one is %q", every, greedy)
	}
	if slices.Sort(every); !slices.Equal(every, slices.Compact(slices.Sorted(slices.Values(want)))) {
		fail("every binding is %q, want %q", every, want)
	}
	return true
}

// smallPatterns returns every pattern of exactly size leaves and operators.
func smallPatterns(leaves []*pdmatch.Pattern, size int) (all []*pdmatch.Pattern) {
	if size == 1 {
		return leaves
	}
	for _, p := range smallPatterns(leaves, size-1) {
		all = append(all, repeated(p, 0, retype.Unbounded), repeated(p, 1, 2))
	}
	for left := 1; left < size-1; left++ {
		for _, a := range smallPatterns(leaves, left) {
			for _, b := range smallPatterns(leaves, size-1-left) {
				all = append(all, compound(pdmatch.PatternSeq, a, b), compound(pdmatch.PatternChoice, a, b), compound(pdmatch.PatternInterleave, a, b))
			}
		}
	}
	return all
}

// bindEverything gives each part of p a variable, so that any difference between parses shows.
func bindEverything(p *pdmatch.Pattern, next *int) *pdmatch.Pattern {
	q := *p
	q.Parts = nil
	for _, part := range p.Parts {
		q.Parts = append(q.Parts, bindEverything(part, next))
	}
	*next++
	return binding(*next, &q)
}

func word(letters string) (v typetest.Value) {
	for _, letter := range letters {
		v.Items = append(v.Items, typetest.Element(string(letter), typetest.Value{}))
	}
	return v
}

func TestBindingsOfAllSmallPatterns(t *testing.T) {
	s := retype.NewStore()
	a, b := s.Element(typetest.Name("a"), retype.Empty), s.Element(typetest.Name("b"), retype.Empty)
	leaves := []*pdmatch.Pattern{typePattern(a), typePattern(s.Optional(b)), typePattern(s.Star(s.Choice(a, b)))}
	largest := 5
	if testing.Short() {
		largest = 4
	}
	for size := 1; size <= largest; size++ {
		for _, p := range smallPatterns(leaves, size) {
			agreement := newAgreement(s, bindEverything(p, new(int)), nil)
			for _, letters := range []string{"", "a", "b", "aa", "ab", "ba", "aba"} {
				agreement.check(t, word(letters))
			}
		}
	}
}

// patternLike returns a pattern with much the shape of a type, and variables here and there.
func patternLike(g *typetest.Generator, t *retype.Term, depth int, next *int) *pdmatch.Pattern {
	r := g.Rand
	p := typePattern(t)
	inner := func(t *retype.Term) *pdmatch.Pattern { return patternLike(g, t, depth-1, next) }
	switch op, die := t.Op(), r.IntN(14); {
	case depth == 0 || die < 2:
	case die == 2:
		p = typePattern(g.Store.Any())
	case die == 3:
		p = compound(pdmatch.PatternSeq, inner(g.Store.Optional(t)), inner(t))
	case die == 4:
		p = compound(pdmatch.PatternAnd+pdmatch.PatternOp(r.IntN(2)), inner(t))
		p.Type = g.Term(t.Reachable(false), 3)
	case op == retype.OpElement || op == retype.OpAttribute:
		if op == retype.OpElement {
			p = compound(pdmatch.PatternElement, inner(t.Element().Content().Type))
		} else {
			p = compound(pdmatch.PatternAttribute, inner(g.Store.Text(t.Text())))
		}
		if p.Names = t.Names(); r.IntN(4) == 0 {
			*next++
			p = &pdmatch.Pattern{Op: pdmatch.PatternName, Variable: *next, Parts: []*pdmatch.Pattern{p}}
		}
	case op == retype.OpRepeat:
		least, most := t.Bounds()
		p = repeated(inner(t.Parts()[0]), least, most)
	case len(t.Parts()) > 1:
		ops := map[retype.Op]pdmatch.PatternOp{retype.OpSeq: pdmatch.PatternSeq, retype.OpChoice: pdmatch.PatternChoice, retype.OpInterleave: pdmatch.PatternInterleave}
		p = compound(ops[op], inner(t.Parts()[0]), inner(g.Store.With(t, append([]*retype.Term{t.Parts()[1]}, t.Parts()[2:]...)...)))
	}
	if r.IntN(2) == 0 {
		*next++
		return binding(*next, p)
	}
	return p
}

func TestBindingsOfRandomPatterns(t *testing.T) {
	matched := 0
	for seed := range typetest.Rounds(300) {
		s := retype.NewStore()
		g := typetest.NewGenerator(s, seed)
		elements := g.Elements(3, 4)
		input := g.Term(elements, 6)
		p := patternLike(g, s.Seq(input, s.Optional(elements[0])), 5, new(int))
		plain, pruned := newAgreement(s, p, nil), newAgreement(s, p, input)
		for range 12 {
			v := g.Value(input, 5)
			if !isView(v) {
				continue
			}
			if plain.check(t, v) {
				matched++
			}
			if typetest.Accepts(input, v) {
				pruned.check(t, v)
			}
		}
	}
	if matched < int(typetest.Rounds(600)) {
		t.Errorf("only %d values matched, so little was tested", matched)
	}
}

func TestEveryGoesFromGreedyToShortest(t *testing.T) {
	s := retype.NewStore()
	some := typePattern(s.Star(s.AnyElement()))
	p := compound(pdmatch.PatternSeq, binding(1, some), binding(2, some), binding(3, some))
	var got []string
	for pieces := range newAgreement(s, p, nil).matcher.Match(sequenceOf(word("aa"), "")).Every(0) {
		got = append(got, strings.NewReplacer("=/0", "", "=/1", "", " ", "").Replace(parseOf(pieces)))
	}
	if want := []string{"11", "12", "13", "22", "23", "33"}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCostDoesNotGrowWithClauses(t *testing.T) {
	s := retype.NewStore()
	number := func(i int) *datatype.Type {
		text, _ := datatype.Equal(datatype.Builtin("integer"), strconv.Itoa(i), nil)
		return text
	}
	for name, key := range map[string]func(i int) (*pdmatch.Pattern, typetest.Item){
		"names": func(i int) (*pdmatch.Pattern, typetest.Item) {
			return elementPattern(fmt.Sprint("k", i), typePattern(retype.Empty)), typetest.Element(fmt.Sprint("k", i), typetest.Value{})
		},
		"literals": func(i int) (*pdmatch.Pattern, typetest.Item) {
			return typePattern(s.Text(datatype.Literal(fmt.Sprint("k", i)))), typetest.Item{Text: fmt.Sprint("k", i)}
		},
		"numbers": func(i int) (*pdmatch.Pattern, typetest.Item) {
			return typePattern(s.Text(number(i))), typetest.Item{Text: fmt.Sprint("+0", i)}
		},
	} {
		cost := func(n int) pdmatch.MatchWork {
			c := &pdmatch.Clauses{Store: s}
			for i := range n {
				p, _ := key(i)
				content := compound(pdmatch.PatternSeq, elementPattern("a", typePattern(retype.Empty)), p, binding(0, typePattern(s.AnyChildren())))
				c.Clauses = append(c.Clauses, pdmatch.Clause{Pattern: elementPattern("f", content)})
			}
			m := pdmatch.NewMatcher[sequence](c)
			for range 100 {
				_, item := key(n - 1)
				v := typetest.Value{Items: []typetest.Item{typetest.Element("f", typetest.Value{Items: append(word("a").Items, item)})}}
				if got := m.Match(sequenceOf(v, "")).Clauses; !slices.Equal(got, []int{n - 1}) {
					t.Fatalf("%s: clauses %v of %d match", name, got, n)
				}
			}
			return m.Work()
		}
		if few, many := cost(5), cost(500); few != many {
			t.Errorf("%s: 5 clauses cost %+v, and 500 cost %+v", name, few, many)
		}
	}
}

func TestWhatIsProvedIsNotRead(t *testing.T) {
	s := retype.NewStore()
	named := func(name string) *retype.Term { return s.Element(typetest.Name(name), retype.Empty) }
	pairs := s.Star(s.Seq(named("a"), named("b")))
	wider := s.Star(s.Seq(s.Element(typetest.Name("a"), s.Any()), s.Optional(named("b"))))
	p := compound(pdmatch.PatternSeq, binding(0, typePattern(s.Seq(named("a"), named("b")))), binding(1, typePattern(wider)))
	v := sequenceOf(word(strings.Repeat("ab", 500)), "")
	for input, want := range map[*retype.Term]int{pairs: 2, nil: 1000} {
		m := pdmatch.NewMatcher[sequence](&pdmatch.Clauses{Store: s, Input: input, Clauses: []pdmatch.Clause{{Pattern: p}}})
		pieces := m.Match(v).Bindings(0)
		if len(pieces) != 2 || pieces[1].From != 2 || pieces[1].To != pdmatch.End || m.Work().Items != want {
			t.Errorf("read %d items, want %d; %d pieces", m.Work().Items, want, len(pieces))
		}
	}
}

func TestAmbiguityCostsNoBacktracking(t *testing.T) {
	s := retype.NewStore()
	a := s.Element(typetest.Name("a"), retype.Empty)
	round := compound(pdmatch.PatternChoice, binding(0, typePattern(s.Star(a))), binding(1, typePattern(s.Seq(a, a))))
	p := compound(pdmatch.PatternSeq, repeated(repeated(round, 0, retype.Unbounded), 0, retype.Unbounded), binding(2, typePattern(a)))
	m := newAgreement(s, p, nil).matcher
	match := m.Match(sequenceOf(word(strings.Repeat("a", 10_000)), ""))
	if work := m.Work(); work.Items != 10_000 || work.States > 30 || len(match.Bindings(0)) != 2 {
		t.Errorf("%+v, %d pieces", work, len(match.Bindings(0)))
	}
}

func TestCountersOutlastTheCache(t *testing.T) {
	s := retype.NewStore()
	const n = 20_000
	p := compound(pdmatch.PatternSeq, repeated(elementPattern("a", binding(0, typePattern(s.Any()))), n, n), binding(1, typePattern(s.Any())))
	m := pdmatch.NewMatcher[sequence](&pdmatch.Clauses{Store: s, Clauses: []pdmatch.Clause{{Pattern: p}}})
	pieces := m.Match(sequenceOf(word(strings.Repeat("a", n+3)), "")).Bindings(0)
	if last := pieces[len(pieces)-1]; last.Variable != 1 || last.From != n {
		t.Errorf("the rest begins at %d", last.From)
	}
	if got := m.Match(sequenceOf(word("aa"), "")).Clauses; len(got) != 0 {
		t.Errorf("clauses %v match too few items", got)
	}
}

func TestEveryGivesEachBindingOnce(t *testing.T) {
	s := retype.NewStore()
	b := s.Element(typetest.Name("b"), retype.Empty)
	inside := func(variable int, content *retype.Term) *pdmatch.Pattern {
		return elementPattern("a", binding(variable, typePattern(content)))
	}
	// The first two alternatives bind alike, and the search must go on past the repeat.
	p := compound(pdmatch.PatternChoice, inside(0, b), inside(0, s.Star(b)), inside(1, b))
	v := typetest.Value{Items: []typetest.Item{typetest.Element("a", word("b"))}}
	every := newAgreement(s, p, nil).matcher.Match(sequenceOf(v, "")).Every(0)
	if all := slices.Collect(every); len(all) != 2 {
		t.Errorf("got %d bindings, want 2", len(all))
	}
}

func TestEveryJoinsPiecesAndStopsWhenAsked(t *testing.T) {
	s := retype.NewStore()
	some := typePattern(s.Star(s.AnyElement()))
	p := compound(pdmatch.PatternSeq, binding(0, some), binding(1, some))
	match := newAgreement(s, p, nil).matcher.Match(sequenceOf(word("aaa"), ""))
	for pieces := range match.Every(0) {
		if len(pieces) != 1 || pieces[0].From != 0 || pieces[0].To != pdmatch.End {
			t.Errorf("the greedy binding has %d pieces", len(pieces))
		}
		break // a sequence that went on would panic
	}
	nested := compound(pdmatch.PatternChoice, elementPattern("a", p), binding(2, some))
	v := typetest.Value{Items: []typetest.Item{typetest.Element("a", word("bb"))}}
	for range newAgreement(s, nested, nil).matcher.Match(sequenceOf(v, "")).Every(0) {
		break // from inside an element too
	}
}

func TestTheRestMayBeginAmongTheAttributes(t *testing.T) {
	s := retype.NewStore()
	x := typePattern(s.Attribute(typetest.Name("x"), datatype.String()))
	p := compound(pdmatch.PatternSeq, binding(0, x), binding(1, typePattern(s.Any())))
	v := word("a")
	v.Attrs = []typetest.Attr{{Name: xmlbridge.Name{Local: "x"}}, {Name: xmlbridge.Name{Local: "y"}}}
	m := pdmatch.NewMatcher[sequence](&pdmatch.Clauses{Store: s, Clauses: []pdmatch.Clause{{Pattern: p}}})
	got := parseOf(m.Match(sequenceOf(v, "")).Bindings(0))
	if !strings.Contains(got, "1=/@y") || !strings.Contains(got, "1=/0") || m.Work().Items != 1 {
		t.Errorf("got %q after %d items", got, m.Work().Items)
	}
}
