package datatype

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
)

var (
	seed        = flag.Uint64("seed", 1, "of the random tests")
	askedRounds = flag.Int("rounds", 0, "of each random test (default 20, or 4 with -short)")
)

// outside returns the example of a text of a that is not one of b, "⊆" if there is none, or "?".
func outside(a, b *Type) string {
	for _, r := range Split(a, []*Type{b}) {
		switch {
		case r.In[0]:
		case r.Unknown != "":
			return "?"
		case len(r.Example.Text) > 100:
			return fmt.Sprint(len(r.Example.Text), " bytes")
		default:
			return r.Example.Text
		}
	}
	return "⊆"
}

func codes(n int) *Type {
	tokens := make([]string, n)
	for i := range tokens {
		tokens[i] = fmt.Sprintf("%c%c%d", 'A'+i%26, 'A'+i/26%26, i/676)
	}
	return Enumeration(tokens...)
}

func TestContainment(t *testing.T) {
	for _, c := range []struct {
		a, b *Type
		want string
	}{
		{xsd("int"), xsd("long"), "⊆"},
		{xsd("long"), xsd("int"), "2147483648"},
		{xsd("decimal"), xsd("integer"), "1.5"},
		{re("[0-9]{1,4}"), xsd("short"), "⊆"},
		{re("[0-9]{1,5}"), xsd("short"), "32768"},
		{xsd("unsignedByte"), re("[0-9]+"), "+1"},
		{xsd("integer", "minExclusive=0"), xsd("positiveInteger"), "⊆"},
		{xsd("byte"), Union(xsd("int", "maxInclusive=4"), xsd("int", "minInclusive=5")), "⊆"},
		{xsd("decimal", "totalDigits=18", "fractionDigits=5"), xsd("decimal", "maxExclusive=1000000000000000000"), "⊆"},
		{xsd("decimal", "totalDigits=3"), xsd("decimal", "fractionDigits=2"), ".111"},
		{xsd("date"), xsd("dateTime"), "2000-01-01"},
		{xsd("gYear"), xsd("NMTOKEN"), "1111+11:11"},
		{xsd("date", "minInclusive=2000-01-01"), xsd("date", "minInclusive=1999-12-01Z"), "⊆"},
		{xsd("date", "minExclusive=2000-01-01"), xsd("date", "minInclusive=2000-01-02"), "2000-01-02Z"},
		{xsd("date"), Union(xsd("date", "maxInclusive=2000-01-05"), xsd("date", "minInclusive=2000-01-01")), "⊆"},
		{re("20[1-9][0-9]-01-01"), xsd("date", "minInclusive=2000-01-01"), "⊆"},
		{Enumeration("2000-01-01", "2000-01-02"), xsd("date", "minInclusive=2000-01-01"), "⊆"},
		{xsd("nonNegativeInteger"), xsd("float", "minInclusive=0"), "⊆"},
		{xsd("double", "minInclusive=0"), xsd("float", "minInclusive=0"), "⊆"},
		{xsd("float", "minInclusive=0"), xsd("double", "minInclusive=0"), "-5E-324"},
		{xsd("double", "minInclusive=0"), xsd("double", "minExclusive=0"), "0"},
		{xsd("duration", "maxInclusive=P27D"), Union(xsd("int"), xsd("duration", "maxInclusive=P1M")), "⊆"},
		{xsd("duration", "maxInclusive=P30D"), xsd("duration", "maxInclusive=P1M"), "P30D"},
		{xsd("NCName"), xsd("QName"), "⊆"},
		{xsd("QName"), xsd("NCName"), "p:a"},
		{xsd("Name"), xsd("QName"), "undeclared:a"},
		{xsd("QName", "enumeration=h:x", "enumeration=k:x"), xsd("QName", "enumeration=h2:x"), "k:x"},
		{xsd("language"), xsd("NCName"), "⊆"},
		{xsd("NCName"), xsd("anyURI"), "⊆"},
		{xsd("string"), xsd("token"), "⊆"},
		{xsd("string"), xsd("anyURI"), ":"},
		{Enumeration("a"), Literal("a"), "a "},
		{xsd("IDREFS"), xsd("NMTOKENS"), "⊆"},
		{List(xsd("int")), xsd("NMTOKENS"), "+1"},
		{List(xsd("byte", "minInclusive=1", "pattern=[0-9]+")), xsd("NMTOKENS"), ""},
		{ListOf(TokenSeq(Token(xsd("float", "minInclusive=1")), Token(xsd("QName")))), List(Union(xsd("float", "minInclusive=0"), xsd("Name"))), "⊆"},
		{List(xsd("double", "minInclusive=0")), List(xsd("double", "minInclusive=1")), "0"},
		{Concat(xsd("integer"), xsd("integer")), xsd("integer"), "1-1"},
		{Concat(re("[a-z]+"), xsd("boolean")), xsd("string", "minLength=2"), "⊆"},
		{xsd("string", "maxLength=5000000"), xsd("string", "maxLength=4999999"), "5000000 bytes"},
		{xsd("string", "maxLength=5000000"), Union(xsd("int"), xsd("token", "maxLength=5000000")), "⊆"},
		{xsd("base64Binary", "maxLength=2097152"), xsd("base64Binary", "maxLength=10240"), "13656 bytes"},
		{xsd("NMTOKENS"), xsd("NMTOKENS", "maxLength=1000"), "2001 bytes"},
		{re("[a-z]{1,2000}"), xsd("string", "maxLength=4000"), "⊆"},
		{codes(5000), xsd("token", `pattern=[A-Z]{2}\d`), "⊆"},
		{codes(5000), codes(4999), "HK7"},
		{String(), codes(5000), "a"},
	} {
		if got := outside(c.a, c.b); got != c.want {
			t.Errorf("%v against %v: got %q, want %q", c.a, c.b, got, c.want)
		}
	}
}

func TestSearchOverBudgetIsUnknown(t *testing.T) {
	s := newSearch(re(".*a.{40}"), []*Type{re(".*a.{39}.|b")})
	s.maxWords = 10_000
	regions, _ := s.run()
	if len(regions) != 2 || regions[0].In[0] || !strings.Contains(regions[0].Unknown, "too large") {
		t.Errorf("got %v", regions)
	}
}

// A world is a pool of types and the texts on which brute force compares them.
type world struct {
	atoms []*Type
	texts []string
}

func product(sets ...string) []string {
	texts := []string{""}
	for _, set := range sets {
		var longer []string
		for _, text := range texts {
			for part := range strings.SplitSeq(set, "|") {
				longer = append(longer, text+part)
			}
		}
		texts = longer
	}
	return slices.Compact(slices.Sorted(slices.Values(texts)))
}

func bounded(name string, limits ...string) []*Type {
	ts := []*Type{xsd(name)}
	for _, limit := range limits {
		for _, facet := range []string{"minInclusive", "minExclusive", "maxInclusive", "maxExclusive", "enumeration"} {
			ts = append(ts, xsd(name, facet+"="+limit))
		}
	}
	return ts
}

// revised is bounded for XML Schema 1.1.
func revised(name string, limits ...string) []*Type {
	ts := []*Type{Builtin11(name)}
	for _, limit := range limits {
		for _, facet := range []string{"minInclusive", "maxExclusive", "enumeration"} {
			ts = append(ts, must(Restrict11(ts[0], facetsOf(facet+"="+limit))))
		}
	}
	return ts
}

func worlds() map[string]world {
	const zones = "|Z|+00:01|-00:01|+09:59|+10:00|-10:00|-10:01|+13:59|+14:00|-14:00|+04:00"
	return map[string]world{
		"strings": {
			[]*Type{
				String(), Literal("a"), Literal("a b"), Literal(""), re("a*"), re("[ab ]{2}"), Enumeration("a", "a b", ""), xsd("NMTOKENS"),
				xsd("token", "maxLength=2"), xsd("string", "minLength=3"), xsd("normalizedString", "enumeration=a b", "enumeration= "),
				xsd("NMTOKENS", "length=2"), xsd("anyURI"), xsd("hexBinary", "enumeration=ab"), xsd("hexBinary", "maxLength=1"),
				xsd("base64Binary", "minLength=3"), xsd("boolean", "enumeration=1"), narrow(List(xsd("Name")), "enumeration=a b"),
				narrow(Members(xsd("hexBinary"), String()), "pattern=..?"), narrow(Members(xsd("boolean"), xsd("NMTOKENS")), "enumeration=a a", "enumeration=1"),
			},
			product("|a|1| |\t", "|a|b| |\t", "|a|b| |:", "|a|b| "),
		},
		"revised years": {
			slices.Concat(revised("date", "2000-01-01", "1999-06-01", "2000-02-29", "0000-01-01"), bounded("date", "2000-01-01", "-0003-06-01"),
				[]*Type{must(Restrict11(Builtin11("date"), facetsOf("explicitTimezone=required"))),
					must(Restrict11(Builtin11("date"), facetsOf("explicitTimezone=prohibited")))}),
			product("|-", "0000|0001|0002|0003|0004|0005|0100|0400|0401|1999|2000", "-01-01|-02-29|-06-01|-12-31", "|Z|-14:00"),
		},
		"revised floats": {
			slices.Concat(revised("double", "1", "INF", "+INF"), bounded("double", "1", "INF"), revised("anyURI"), bounded("anyURI")),
			product("|+|-| ", "0|1|2|INF|NaN|%|a#b#c"),
		},
		"numbers": {
			slices.Concat(bounded("decimal", "-1.5", "0", "0.09", "10"), bounded("integer", "-1", "19"), []*Type{
				xsd("decimal", "totalDigits=1"), xsd("decimal", "totalDigits=2"), xsd("decimal", "fractionDigits=1"), re("[0-9]+"), xsd("boolean"),
			}),
			product("|-|+| ", "|0|1|01|2|9|10|19|20|100", "|.|.0|.09|.090|.091|.1|.5|.49|.51", "| "),
		},
		"floats": {
			slices.Concat(bounded("float", "0", "0.1", "INF", "NaN"), bounded("double", "0.1", "-1"), bounded("decimal", "0.1")),
			append(product("|-", "0|1|.1|.100000001|.10000001|.1000000000000000001|.0999999999", "|E-1|E1|E-50|E50|E-400|E400"), "INF", "-INF", "NaN", "x"),
		},
		"dates": {
			append(bounded("date", "2000-01-01", "2000-01-02Z", "2000-01-01-10:00", "1999-12-31+14:00"), re("2000.*"), xsd("gYear", "minInclusive=2000")),
			product("1999-12-27|1999-12-29|1999-12-30|1999-12-31|2000-01-01|2000-01-02|2000-01-03|2000-01-04|2000-01-09|-2000-01-01|10000-01-01|2000|1999", zones),
		},
		"times": {
			slices.Concat(bounded("time", "00:00:00", "10:00:00Z", "23:00:00.5-10:00"), bounded("gDay", "---01", "---31Z")),
			append(product("00:00:00|00:00:01|09:00:00|10:00:00|19:00:00|23:00:00|23:59:59", "|.5|.51", zones), product("---01|---02|---15|---30|---31", zones)...),
		},
		"durations": {
			bounded("duration", "P1M", "P30D", "PT0S", "P32D"),
			product("|-", "P0M|P1M|P2M", "|1D|27D|28D|30D|31D|32D", "|T1S"),
		},
		"names": {
			[]*Type{xsd("QName"), xsd("NOTATION"), xsd("NCName"), xsd("Name"), xsd("QName", "enumeration=h:x", "enumeration=y"), xsd("QName", "enumeration=k:x"), re("h:.*"), Enumeration("x")},
			product("|h:|h2:|k:|u:|xml:", "x|y|z", "| h:x| y"),
		},
	}
}

func (w world) random(r *rand.Rand, depth int) *Type {
	if depth == 0 {
		return w.atoms[r.IntN(len(w.atoms))]
	}
	a, b := w.random(r, r.IntN(depth)), w.random(r, r.IntN(depth))
	form := r.IntN(10)
	if form < 2 && w.atoms[0].kind.Floating() {
		form = 9 // the automata of joined floats would take most of the test's time
	}
	switch form {
	case 0:
		return Concat(a, b)
	case 1:
		return Repeat(a, r.IntN(2), 2)
	case 2:
		return List(a)
	case 3:
		return ListOf(TokenSeq(Token(a), TokenRepeat(Token(b), 0, 1)))
	case 4, 5:
		return Except(a, b)
	case 6:
		return Intersect(a, b)
	case 7:
		if equal, err := Equal(Union(a, b), w.texts[r.IntN(len(w.texts))], testPrefixes); err == nil {
			return equal
		}
	}
	return Union(a, b)
}

// TestSplitAgainstBruteForce holds the promise that matters most: no text lies in a region that Split left out.
func TestSplitAgainstBruteForce(t *testing.T) {
	for name, w := range worlds() {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(*seed, 2))
			unknown := 0
			for range rounds() {
				base, others := w.random(r, r.IntN(2)), []*Type{w.random(r, r.IntN(3)), w.random(r, 0)}
				if !w.checkSplit(t, base, others) {
					unknown++
				}
			}
			if regular := name == "strings" || name == "numbers"; unknown > rounds()/2 || regular && unknown > rounds()/50 {
				t.Errorf("%d of %d are undecided", unknown, rounds())
			}
		})
	}
}

func (w world) checkSplit(t *testing.T, base *Type, others []*Type) (decided bool) {
	place := func(e Example) []bool { return lists.Map(others, func(o *Type) bool { return o.holds(e) }) }
	s := newSearch(base, others)
	s.maxWords = 300_000
	regions, _ := s.run()
	narrower := narrows(base, others[0])
	for _, r := range regions {
		if r.Unknown == "" && (!base.holds(r.Example) || !slices.Equal(place(r.Example), r.In)) {
			t.Fatalf("%v by %v: %v is misplaced", base, others, r)
		}
	}
	for _, text := range w.texts {
		e := Example{text, testPrefixes}
		if base.holds(e) && !slices.ContainsFunc(regions, func(r Region) bool { return slices.Equal(r.In, place(e)) }) {
			t.Fatalf("%v by %v: the region %v of %q is left out", base, others, place(e), text)
		}
		if narrower && base.holds(e) && !others[0].holds(e) {
			t.Fatalf("%v does not narrow %v: %q", base, others[0], text)
		}
	}
	return lists.All(regions, func(r Region) bool { return r.Unknown == "" })
}

func TestApproximationsEncloseTypes(t *testing.T) {
	for _, w := range worlds() {
		r := rand.New(rand.NewPCG(*seed, 3))
		for i := range len(w.atoms) + rounds()/2 {
			typ := w.atoms[i%len(w.atoms)]
			if i >= len(w.atoms) {
				typ = w.random(r, 1)
			}
			f := typ.newFilter()
			for _, text := range w.texts {
				raw := []byte(text)
				in, under := typ.Accepts(raw, testPrefixes), f.under.Match(raw)
				if under && !in || in && !under && (f.over == nil || !f.over.Match(raw)) {
					t.Fatalf("%v on %q: accepted %v, under %v", typ, text, in, under)
				}
				if reason, _ := typ.Explain(raw, testPrefixes); in != (reason == "") {
					t.Fatalf("%v on %q: accepted %v, but explained %q", typ, text, in, reason)
				}
			}
		}
	}
}

func TestSamples(t *testing.T) {
	for _, c := range []struct {
		t    *Type
		want string
	}{
		{xsd("ID"), "a|b|c"},
		{xsd("int", "minExclusive=9"), "10|11|12"},
		{xsd("boolean"), "true|false"},
		{Enumeration("x", "y"), "x|y"},
		{xsd("decimal", "minInclusive=1", "maxInclusive=1"), "1"},
		{Except(xsd("byte"), xsd("short")), ""},
	} {
		if got := join(c.t.Samples(3), "|").Text; got != c.want {
			t.Errorf("%v: got %s, want %s", c.t, got, c.want)
		}
	}
	r := rand.New(rand.NewPCG(*seed, 4))
	for i := range builtins {
		for _, typ := range []*Type{Builtin(builtins[i].name), xsd(builtins[i].name, "pattern=[^b]*")} {
			seen := map[string]bool{}
			for range 20 {
				e, ok := typ.Sample(r)
				if seen[e.Text] = true; !ok || !typ.holds(e) {
					t.Fatalf("%v: sample %q", typ, e.Text)
				}
			}
			if len(seen) < 2 {
				t.Errorf("%v: every sample is %v", typ, seen)
			}
		}
	}
}

func rounds() int {
	if testing.Short() {
		return cmp.Or(*askedRounds, 4)
	}
	return cmp.Or(*askedRounds, 20)
}
