package datatype

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/retype/datatype/internal/primitive"
	"github.com/xre/xre/retype/datatype/internal/regex"
)

const (
	maxWords        = 1 << 24 // of memory for the automata of one round: about 130 MB
	maxListedTypes  = 10      // see Split
	maxAttempts     = 8       // at finding an example of one region in one cell
	maxExampleBytes = 1 << 26
)

// exactLengths are the lengths up to which the rounds of a search count
// exactly. A longer one is a condition, which mostly is enough and costs less.
var exactLengths = []int{64, 25_000}

// A search finds the regions of a split.
//
// It assumes each possible combination of conditions in turn, which leaves
// every type regular, and explores the product of their automata. That yields
// every region that may have a text. A region counts as found only when
// Accepts has placed an example in it.
type search struct {
	base   *Type
	others []*Type
	names  []constant // the QName values in any of the types
	known  []string   // the other values, collapsed

	maxWords int
	found    map[signature]int // index into regions
	regions  []Region
	possible map[signature]bool
	tr       *translator
	budget   int
}

// A signature has a byte for each of the others: 1 if it accepts the text.
type signature string

func signatureOf(in []bool) signature {
	return signature(lists.Map(in, func(b bool) byte {
		if b {
			return 1
		}
		return 0
	}))
}

func (s signature) in() []bool { return lists.Map([]byte(s), func(b byte) bool { return b == 1 }) }

func newSearch(base *Type, others []*Type) *search {
	return &search{base: base, others: others, maxWords: maxWords, found: map[signature]int{}}
}

func (s *search) types() []*Type { return append([]*Type{s.base}, s.others...) }

func (s *search) run() (regions []Region, complete bool) {
	if s.base.isFinite() && lists.All(s.types(), func(t *Type) bool { return t.roles&RoleQName == 0 }) {
		s.tryAll(lists.Map(s.base.Values(), plain))
		return s.regions, true
	}
	guesses := append(lists.FlatMap(s.types(), (*Type).candidates), commonTexts...)
	slices.SortStableFunc(guesses, func(a, b Example) int { return excessDigits(a.Text) - excessDigits(b.Text) })
	s.tryAll(guesses)
	if s.done() {
		return s.regions, true
	}
	s.collectConstants(s.types(), map[*node]bool{})
	var missing []signature
	var reason string
	for _, exactUpTo := range exactLengths {
		switch {
		case s.round(exactUpTo):
			missing, complete = s.missing(slices.Sorted(maps.Keys(s.possible))), true
			reason = "no text was found, but none could be ruled out, given " + s.tr.describeConditions()
		case reason == "":
			missing, complete = s.missing(s.everySignature()), len(s.others) <= maxListedTypes
			reason = "the automata of the text types grow too large to compare"
		}
		conditions := slices.Collect(maps.Values(s.tr.byKey))
		if len(missing) == 0 || !slices.ContainsFunc(conditions, (*condition).limitsLength) {
			break
		}
	}
	for _, sig := range s.missing(missing) {
		s.regions = append(s.regions, Region{In: sig.in(), Unknown: reason})
	}
	return s.regions, complete
}

// excessDigits ranks the bounds of types such as xsd.long after everyday numbers.
func excessDigits(text string) int {
	const everyday = 4
	if n, ok := primitive.ParseNumber([]byte(text)); ok {
		return max(n.Digits()-everyday, 0)
	}
	return 0
}

func (tr *translator) describeConditions() string {
	return printer{limit: 3}.join(" and ", len(tr.conditions), func(i int) string { return tr.conditions[i].String() })
}

// isFinite reports whether the only texts of t are its Values, just as they are written.
func (t *Type) isFinite() bool {
	switch t = t.valued(); t.op {
	case opAtomic:
		return t.values != nil && t.space == Preserve
	case opUnion:
		return t.base == nil && lists.All(t.parts, func(p *Type) bool { return p.isFinite() && p.Values() != nil })
	}
	return t.op == opLiteral
}

func (s *search) collectConstants(ts []*Type, seen map[*node]bool) {
	var add func(c constant)
	add = func(c constant) {
		if c.kind.Qualified() {
			s.names = append(s.names, c)
		} else {
			s.known = append(s.known, string(Collapse.Apply([]byte(c.text))))
		}
		for _, item := range c.items {
			add(item)
		}
	}
	for _, t := range ts {
		switch {
		case seen[t.node]:
			continue
		case t.op == opLiteral:
			add(constant{text: t.text})
		case t.values != nil:
			for _, c := range t.values.list {
				add(c)
			}
		}
		seen[t.node] = true
		s.collectConstants(t.parts, seen)
	}
}

func (s *search) tryAll(examples []Example) {
	for _, e := range examples {
		if !s.done() {
			s.try(e)
		}
	}
}

// try files an example under its region, unless that has a better one.
func (s *search) try(e Example) {
	text, ctx := []byte(e.Text), Prefixes(e.Prefixes)
	if !s.base.Accepts(text, ctx) {
		return
	}
	in := lists.Map(s.others, func(t *Type) bool { return t.Accepts(text, ctx) })
	switch at, ok := s.found[signatureOf(in)]; {
	case !ok:
		s.found[signatureOf(in)] = len(s.regions)
		s.regions = append(s.regions, Region{In: in, Example: e})
	case blankness(e.Text) < blankness(s.regions[at].Example.Text):
		s.regions[at].Example = e
	}
}

// blankness ranks examples: a reader cannot see an empty text, and is misled by white space at an end.
func blankness(text string) int {
	switch {
	case text == "":
		return 1
	case isSpace(text[0]) || isSpace(text[len(text)-1]):
		return 2
	}
	return 0
}

func (s *search) settled(sig signature) bool {
	at, ok := s.found[sig]
	return ok && blankness(s.regions[at].Example.Text) == 0
}

// done reports whether every region there could be has an example that cannot be bettered.
func (s *search) done() bool {
	return len(s.others) <= maxListedTypes && len(s.regions) == 1<<len(s.others) &&
		lists.All(s.regions, func(r Region) bool { return blankness(r.Example.Text) == 0 })
}

func (s *search) missing(signatures []signature) []signature {
	return slices.DeleteFunc(signatures, func(sig signature) bool {
		_, ok := s.found[sig]
		return ok
	})
}

func (s *search) everySignature() []signature {
	if n := len(s.others); n > maxListedTypes {
		return []signature{signature(strings.Repeat("\x00", n)), signature(strings.Repeat("\x01", n))}
	}
	signatures := []signature{""}
	for range s.others {
		signatures = append(lists.Map(signatures, func(sig signature) signature { return sig + "\x00" }),
			lists.Map(signatures, func(sig signature) signature { return sig + "\x01" })...)
	}
	return signatures
}

// round searches every cell, and reports whether it got through them all.
func (s *search) round(exactUpTo int) bool {
	s.tr, s.possible, s.budget = newTranslator(exactUpTo), map[signature]bool{}, s.maxWords
	s.tr.known = s.known
	lists.Map(s.types(), s.tr.translate) // finds the conditions
	families := s.tr.families()
	cells, listed := 1, true
	for _, f := range families {
		s.tryAll(f.probes)
		cells, listed = min(cells*len(f.cells), maxCells+1), listed && !f.overflowed
	}
	return s.done() || listed && cells <= maxCells && s.assume(families, exactly(s.tr.b.All))
}

// assume searches each combination of a cell from every family. The texts of the cells chosen so far lie within a.
func (s *search) assume(families []*family, a approx) bool {
	if len(families) == 0 {
		return s.searchCell(a)
	}
	b := s.tr.b
	return lists.All(families[0].cells, func(c cell) bool {
		parts := []approx{a, exactly(c.within)}
		for i, condition := range families[0].conditions {
			condition.assumed = c.truth[i]
			if condition.assumed {
				parts = append(parts, condition.approx)
			} else {
				parts = append(parts, s.tr.not(condition.approx))
			}
		}
		return s.done() || s.assume(families[1:], combine(b.And, parts...))
	})
}

func (s *search) searchCell(cell approx) bool {
	b := s.tr.b
	exprs := lists.Map(s.types(), func(t *Type) *regex.Expr { return s.tr.translate(t).under })
	base, others := exprs[0], exprs[1:]
	seen, ok := s.explore(b.And(base, cell.over), others)
	if ok && !cell.exact() && len(s.missing(seen)) > 0 {
		s.explore(b.And(base, cell.under), others) // whatever this finds is truly in the cell
	}
	return ok
}

func (s *search) explore(guide *regex.Expr, others []*regex.Expr) (seen []signature, ok bool) {
	if guide == s.tr.b.None {
		return nil, true
	}
	x := s.tr.b.NewExplorer(append(slices.Clip(others), guide)...)
	x.Budget = s.budget
	attempts := map[signature]int{}
	ok = x.Explore(guide, others, func(matching []int, text func() string) bool {
		sig := signatureOf(truthOf(matching, len(others)))
		s.possible[sig] = true
		attempts[sig]++
		if attempts[sig] <= maxAttempts && !s.settled(sig) {
			s.attempt(sig, text(), attempts[sig] == 1)
		}
		return !s.done()
	})
	s.budget = x.Budget
	return slices.Collect(maps.Keys(attempts)), ok
}

// attempt tries to make an example of a region from a text that has the right form.
func (s *search) attempt(sig signature, text string, first bool) {
	for _, e := range s.inContexts(text) {
		s.try(e)
	}
	for _, c := range s.tr.conditions {
		if !first || !c.limitsLength() {
			continue
		}
		for period := 1; period <= 8; period++ {
			for _, length := range []int{c.longest + 1, c.longest} {
				if _, ok := s.found[sig]; !ok {
					s.try(plain(c.stretch(text, period, length)))
				}
			}
		}
	}
}

// inContexts returns text with its prefixes undeclared, and bound to each namespace that may matter.
func (s *search) inContexts(text string) []Example {
	if lists.All(s.types(), func(t *Type) bool { return t.roles&RoleQName == 0 }) {
		return []Example{plain(text)}
	}
	bind := func(space string, withDefault bool) Example {
		e := Example{text, map[string]string{}}
		for _, token := range splitTokens([]byte(text)) {
			prefix, _, prefixed := strings.Cut(string(token), ":")
			switch {
			case !prefixed && withDefault:
				e.Prefixes[""] = space
			case !prefixed && len(s.names) > 0:
				e.Prefixes[""] = ""
			case prefixed && space != "" && !strings.HasPrefix(prefix, "xml") && Builtin("NCName").holds(plain(prefix)):
				e.Prefixes[prefix] = space
			}
		}
		return e
	}
	examples := []Example{bind("", false), bind(exampleNamespace, false), bind(exampleNamespace, true)}
	for _, c := range s.names {
		if strings.Contains(text, c.name.Local) {
			examples = append(examples, bind(c.name.Space, false), bind(c.name.Space, true))
		}
	}
	return examples
}

// stretch repeats some characters in the middle of text until t measures it as at least length.
func (t *Type) stretch(text string, period, length int) string {
	measure := func(text string) int {
		if t.op == opList {
			return len(splitTokens([]byte(text)))
		}
		return t.kind.Length(t.space.Apply([]byte(text)))
	}
	chars := []rune(text)
	middle := len(chars) / 2
	if middle+period > len(chars) {
		return text
	}
	head, unit, tail := string(chars[:middle]), string(chars[middle:middle+period]), string(chars[middle:])
	const trial = 4 // as many characters of Base64 make whole bytes
	growth := measure(head+strings.Repeat(unit, trial)+tail) - measure(text)
	lack := length - measure(text)
	if growth <= 0 || lack <= 0 || lack > maxExampleBytes/(period*utf8.UTFMax) {
		return text
	}
	return head + strings.Repeat(unit, (lack*trial+growth-1)/growth) + tail
}
