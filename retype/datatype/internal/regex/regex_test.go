package regex

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"sync"
	"testing"
)

func matcher(pattern string) *Matcher { return NewMatcher(NewBuilder().MustParse(pattern)) }

func TestDialect(t *testing.T) {
	for _, c := range []struct{ pattern, yes, no string }{
		{`^a$`, "^a$", "a"},
		{`.`, "𐌰", "\n"},
		{`[a-z-[b-y-[m]]]+`, "amz", "b"},
		{`[^a-[b]]`, "c", "b"},
		{`[-a][a-][+--[+]]`, "---", "--+"},
		{`\p{IsGreek}\P{Lu}`, "Ωa", "ΩA"},
		{`\d\w\s\S`, "٣é\tx", "3_ x"},
		{`\i\c*`, ":é-1", "-a"},
		{`a{0,99999999999999999999}|`, "aaa", "b"},
	} {
		if m := matcher(c.pattern); !m.Match([]byte(c.yes)) || m.Match([]byte(c.no)) {
			t.Errorf("%s must match %q and not %q", c.pattern, c.yes, c.no)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	for pattern, offset := range map[string]int{
		`a**`: 2, `a(b`: 1, `a)`: 1, `(?:a)`: 0, `a{,1}`: 1, `a{2,1}`: 1, `a]`: 1, `[]`: 0, `[a`: 0, `[a[]`: 2, `[b-a]`: 1,
		`[a-\d]`: 1, `[a-c-e]`: 4, `[a-[b]c]`: 6, `a\`: 1, `\b`: 0, `\pL`: 0, `\p{IsKlingon}`: 0,
		strings.Repeat("(", 1e6): maxNesting, strings.Repeat("[a-", 1e6): 3 * maxNesting,
	} {
		if _, err := NewBuilder().Parse(pattern); err == nil || err.Offset != offset {
			t.Errorf("%.20s: got %v, want an error at %d", pattern, err, offset)
		}
	}
}

func randomPattern(r *rand.Rand, depth int) string {
	if depth == 0 {
		return []string{"a", "b", "[ab]", "()"}[r.IntN(4)]
	}
	x, y := randomPattern(r, depth-1), randomPattern(r, r.IntN(depth))
	return []string{x + y, x + y, "(" + x + "|" + y + ")", "(" + x + ")" + []string{"*", "+", "?", "{2}", "{1,2}", "{2,3}", "{0,3}", "{2,}"}[r.IntN(8)]}[r.IntN(4)]
}

func TestAgreesWithRegexp(t *testing.T) {
	texts := []string{""}
	for i := 0; len(texts[i]) < 7; i++ {
		texts = append(texts, texts[i]+"a", texts[i]+"b")
	}
	r := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		pattern := randomPattern(r, 4)
		m, reference := matcher(pattern), regexp.MustCompile("^(?:"+pattern+")$")
		for _, text := range texts {
			if m.Match([]byte(text)) != reference.MatchString(text) {
				t.Fatalf("%s on %q", pattern, text)
			}
		}
	}
}

func TestCacheIsBounded(t *testing.T) {
	m := matcher(`[ab]*a[ab]{30}`) // its DFA has two thousand million states
	var wg sync.WaitGroup
	for seed := range uint64(2) {
		wg.Go(func() {
			r := rand.New(rand.NewPCG(seed, 1))
			text := make([]byte, 5000)
			for range 4 {
				for i := range text {
					text[i] = "ab"[r.IntN(2)]
				}
				if m.Match(text) != (text[len(text)-31] == 'a') {
					t.Error("wrong answer")
				}
			}
		})
	}
	wg.Wait()
	if m.builder.size > 2*maxCacheWords {
		t.Errorf("the cache holds %d words", m.builder.size)
	}
}

func TestAmbiguousCountersStaySmall(t *testing.T) {
	b := NewBuilder()
	e := b.MustParse(`([a-z]{1,50} ?){1,1000}`)
	for _, c := range strings.Repeat("lorem ipsum ", 200) {
		if e = b.derive(e, c); len(e.subs) > maxRivals {
			t.Fatalf("a derivative has %d alternatives", len(e.subs))
		}
	}
	if !e.nullable {
		t.Error("no match")
	}
}

// FuzzParse checks that any pattern is refused at a place within it, or else matches the text that a search finds for it.
func FuzzParse(f *testing.F) {
	for _, pattern := range []string{`(a|b{2,3})*`, `[^\d-[a-c]]+\p{IsGreek}?`, `\i\c*\.\P{Lu}`} {
		f.Add(pattern, "ab")
	}
	f.Fuzz(func(t *testing.T, pattern, text string) {
		b := NewBuilder()
		e, err := b.Parse(pattern)
		if err != nil {
			if err.Offset < 0 || err.Offset > len(pattern) {
				t.Fatalf("error at %d", err.Offset)
			}
			return
		}
		m, x := NewMatcher(e), b.NewExplorer(e)
		m.Match([]byte(text))
		x.Budget = 5000
		x.Explore(e, nil, func(_ []int, text func() string) bool {
			if !m.Match([]byte(text())) {
				t.Fatalf("%q does not match", text())
			}
			return true
		})
	})
}
