package datatype

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cockroachdb/apd/v3"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

// commonTexts tell most built-in types apart, and read better than what a search finds.
var commonTexts = lists.Map([]string{"a", "b", "1", "0", "-1", "1.5", "a b"}, plain)

// maxCandidateLength keeps guessing cheap. Longer examples come from a search.
const maxCandidateLength = 1 << 12

// candidates returns a few texts that a person might write for t. They are guesses, and t may refuse them.
func (t *Type) candidates() []Example {
	const few = 4
	switch {
	case t.values != nil:
		first := t.values.list[:min(few, len(t.values.list))]
		return lists.Map(first, func(c constant) Example { return c.example(map[string]string{}) })
	case t.op == opLiteral:
		return []Example{plain(t.text)}
	case t.op == opAtomic:
		return t.atomicCandidates()
	case t.op == opList && t.shortest < maxCandidateLength:
		return lists.Map(t.parts[0].candidates(), func(item Example) Example {
			return join(slices.Repeat([]Example{item}, max(t.shortest, 1)), " ")
		})
	case t.op == opTokens:
		return []Example{join(t.tokens.sample(nil), " ")}
	case t.op == opConcat:
		return []Example{join(lists.Map(t.parts, func(p *Type) Example { return p.guess(nil) }), "")}
	}
	examples := lists.FlatMap(t.parts[:min(few*few, len(t.parts))], (*Type).candidates)
	return examples[:min(few*few, len(examples))]
}

func (t *Type) atomicCandidates() []Example {
	texts := []string{t.builtin.sample}
	bounds := lists.Filter([]*bound{t.lower, t.upper}, func(b *bound) bool { return b != nil })
	limits := lists.Map(bounds, func(b *bound) string { return b.written })
	switch {
	case t.kind.Qualified():
		return []Example{{texts[0], map[string]string{"": ""}}}
	case t.kind == primitive.Decimal && bounds != nil:
		probes, _ := t.kind.Probes(limits)
		texts = append(append(texts, "0", "-1"), probes...)
	case t.zone == "required":
		texts = append(append(texts, texts[0]+"Z"), limits...)
	case t.kind.Ordered():
		texts = append(texts, limits...)
	case t.shortest > 0 && t.shortest < maxCandidateLength:
		texts = append(texts, t.textOf([]byte(strings.Repeat("a", t.shortest))))
	}
	return lists.Map(texts, plain)
}

// textOf writes letters as a text of as many characters or bytes.
func (t *Type) textOf(letters []byte) string {
	switch t.kind {
	case primitive.HexBinary:
		return hex.EncodeToString(letters)
	case primitive.Base64Binary:
		return base64.StdEncoding.EncodeToString(letters)
	}
	return string(letters)
}

// Sample returns a text of t: a random one, or the plainest if r is nil.
// It fails if t has no text, or none could be found.
func (t *Type) Sample(r *rand.Rand) (Example, bool) {
	const tries = 4
	whole := t.whole()
	if len(whole) == 0 || whole[0].Unknown != "" {
		return Example{}, false
	}
	for i := 0; r != nil && i < 2*tries; i++ {
		var e Example
		if i < tries {
			e = t.random(r)
		} else {
			e = t.walker.Get(t.newWalker).walk(r)
		}
		if t.holds(e) && blankness(e.Text) <= blankness(whole[0].Example.Text) {
			return e, true
		}
	}
	return whole[0].Example, true
}

func (t *Type) guess(r *rand.Rand) Example {
	e, _ := t.Sample(r)
	return e
}

// random guesses a text of t from its structure.
func (t *Type) random(r *rand.Rand) Example {
	switch {
	case t.values != nil:
		return t.values.list[r.IntN(len(t.values.list))].example(map[string]string{})
	case t.op == opAtomic && lists.All(t.patterns, isBuiltinPattern):
		return plain(t.randomAtom(r))
	case t.op == opAtomic, t.op == opPattern:
		return t.walker.Get(t.newWalker).walk(r)
	case t.op == opLiteral:
		return plain(t.text)
	case t.op == opList:
		return join(TokenRepeat(Token(t.parts[0]), t.shortest, t.longest).sample(r), " ")
	case t.op == opTokens:
		return join(t.tokens.sample(r), " ")
	case t.op == opUnion:
		return t.parts[r.IntN(len(t.parts))].guess(r)
	case t.op == opConcat:
		return join(lists.Map(t.parts, func(p *Type) Example { return p.guess(r) }), "")
	case t.op == opRepeat:
		return join(TokenRepeat(Token(t.parts[0]), t.min, t.max).sample(r), "")
	}
	return t.valued().guess(r)
}

func (p *Tokens) sample(r *rand.Rand) (tokens []Example) {
	parts := p.parts
	switch {
	case p.token != nil:
		return []Example{p.token.guess(r)}
	case p.op == opRepeat:
		n := max(p.min, 1)
		if r != nil {
			n += r.IntN(3)
		}
		if p.max >= 0 {
			n = min(n, p.max)
		}
		parts = slices.Repeat(parts, min(n, maxCandidateLength))
	case p.op == opUnion && len(parts) > 0 && r != nil:
		parts = parts[r.IntN(len(parts)):][:1]
	case p.op == opUnion && len(parts) > 0:
		parts = parts[:1]
	}
	for _, q := range parts {
		if len(tokens) < maxCandidateLength {
			tokens = append(tokens, q.sample(r)...)
		}
	}
	return tokens
}

func (t *Type) randomAtom(r *rand.Rand) string {
	switch {
	case t.kind == primitive.Boolean:
		return strconv.FormatBool(r.IntN(2) == 0)
	case t.kind == primitive.Decimal, t.kind.Floating():
		return t.randomNumber(r)
	case t.builtin.name == "yearMonthDuration":
		return fmt.Sprintf("P%dY%dM", r.IntN(10), r.IntN(12))
	case t.kind == primitive.Duration:
		return fmt.Sprintf("P%dDT%dH", r.IntN(400), r.IntN(24))
	case t.kind.Calendar():
		const since, years = 946684800, 30 // from 2000
		text := t.kind.Format(time.Unix(since+r.Int64N(years*365*24*60*60), 0).UTC())
		if t.zone == "required" {
			text += "Z"
		}
		return text
	case t.builtin.name == "language":
		return []string{"en", "de", "fr", "ja", "en-GB", "pt-BR"}[r.IntN(6)]
	}
	const consonants, vowels = "bdfgklmnprstv", "aeiou"
	word := make([]byte, min(max(3+r.IntN(6), t.shortest), t.longest, maxCandidateLength))
	for i := range word {
		letters := []string{consonants, vowels}[i%2]
		word[i] = letters[r.IntN(len(letters))]
	}
	if t.kind == primitive.AnyURI && !t.limitsLength() {
		return "https://example.org/" + string(word)
	}
	return t.textOf(word)
}

// randomNumber stays near zero, or else near the closest bound.
func (t *Type) randomNumber(r *rand.Rand) string {
	limit := func(b *bound, none float64) float64 {
		if b == nil {
			return none
		}
		f, _ := strconv.ParseFloat(string(b.text), 64)
		return f
	}
	const width = 1000
	hi := limit(t.upper, 1e15)
	lo := max(limit(t.lower, -1e15), min(0, hi-width))
	hi = min(hi, max(lo, 0)+width)
	return strconv.FormatFloat(lo+r.Float64()*(hi-lo), 'f', min(t.fractionDigits, r.IntN(3)), 64)
}

// A walker makes random texts from the automaton of a type.
type walker struct {
	mu       sync.Mutex
	expr     *regex.Expr
	explorer *regex.Explorer
}

func (t *Type) newWalker() *walker {
	tr := newTranslator(exactLengths[0])
	e := tr.approximate(t).over
	return &walker{expr: e, explorer: tr.b.NewExplorer(e)}
}

func (w *walker) walk(r *rand.Rand) Example {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.explorer.Budget = maxWords / 64
	text, _ := w.explorer.Walk(w.expr, r, 1+r.IntN(24))
	return plain(text)
}

// Samples returns n texts of t that differ in value, the plainest first, or as many as could be found.
func (t *Type) Samples(n int) []Example {
	var samples []Example
	var values []*Type
	seen := map[string]bool{}
	// draw takes from a source until that has been of no use many times running.
	draw := func(patience int, source func(i int) Example) {
		for i, misses := 0, 0; len(samples) < n && misses < patience; i++ {
			e := source(i)
			key, ok := t.AppendValue(nil, []byte(e.Text), Prefixes(e.Prefixes))
			misses++
			if ok && !seen[string(key)] {
				samples, seen[string(key)], misses = append(samples, e), true, 0
			}
		}
	}
	first, ok := t.Sample(nil)
	if !ok {
		return nil
	}
	draw(1, func(int) Example { return first })
	if t.values != nil {
		list := t.values.list
		draw(len(list), func(i int) Example { return list[i%len(list)].example(map[string]string{}) })
	}
	draw(3, func(i int) Example { return plain(successor(first.Text, i+1)) })
	r := rand.New(rand.NewPCG(1, 1))
	draw(100, func(int) Example { return t.guess(r) })
	draw(1, func(int) Example {
		for _, e := range samples[len(values):] {
			values = append(values, must(Equal(t, e.Text, Prefixes(e.Prefixes))))
		}
		return Except(t, Union(values...)).guess(nil)
	})
	return samples
}

// successor counts on from a number, or from "a" through the alphabet, or else appends the count.
func successor(text string, n int) string {
	if d, _, err := apd.NewFromString(text); err == nil && d.Form == apd.Finite {
		if _, err := apd.BaseContext.Add(d, d, apd.New(int64(n), 0)); err == nil {
			return d.Text('f')
		}
	}
	if text == "a" && n <= 'z'-'a' {
		return string(rune('a' + n))
	}
	return text + strconv.Itoa(n)
}
