package datatype

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/xre/xre/internal/base/lists"
)

// Each family has values that serve as bounds, and that are garbled to give texts.
var quickFamilies = map[string]string{
	"decimal integer int unsignedLong": "0 -0 1 -1 7 0.5 -0.5 1.0 6.99 7.01 -7.5 007 2147483647 999999999999999999 " +
		"-999999999999999999.9 18446744073709551615 -20000000000000000000 12345678.12345678",
	"double float": "0 -0 1 -1.5 1e3 1E-3 1e+2 1000.00001 123456789.12345678 INF -INF NaN 1e999",
	"boolean":      "true false 1 0",
	"dateTime": "2000-02-29T12:00:00 2000-03-01T00:00:00Z 2000-02-29T24:00:00Z 2000-03-01T01:00:00+01:00 " +
		"2000-03-01T14:00:00 2000-03-01T14:00:01 2000-03-01T00:00:00.5Z 1999-12-31T23:59:59Z -0001-01-01T00:00:00",
	"date":                               "2000-01-31 2000-02-01Z 2000-02-01+14:00 1900-02-28 1900-02-29 0001-04-30 0000-01-01 1900-03-01 12000-01-01",
	"time":                               "00:00:00 24:00:00 12:00:00Z 23:59:59.9 01:00:00+02:00",
	"gMonthDay":                          "--02-29 --03-01Z --12-31",
	"duration":                           "P0D -P0D P1M P28D P30D P32D P1Y P365D P367D -P1M PT24H P1D PT0.5S PT1.5S PT1S PT1M P100Y P36524D",
	"hexBinary":                          "00 0aF9 " + strings.Repeat("ab", 40),
	"base64Binary":                       "AAAA AA== AAA= AB== AAB= " + strings.Repeat("a+/9", 20) + "QQ==",
	"token NMTOKEN NCName Name language": "a é ab a:b _1 1 " + strings.Repeat("word", 10),
}

func garble(r *rand.Rand, text string) []byte {
	const noise = "  \n\t0019-+.eE=ZT:é"
	for range r.IntN(2) * r.IntN(4) {
		at, c := r.IntN(len(text)+1), string([]rune(noise)[r.IntN(len(noise)-1)])
		text = text[:at] + c + text[min(at+r.IntN(2), len(text)):]
	}
	return bytes.ToValidUTF8([]byte(text), nil)
}

func TestQuickTestsAgreeWithThePlainChecks(t *testing.T) {
	r, accepted := rand.New(rand.NewPCG(1, 2)), 0
	for names, text := range quickFamilies {
		values := strings.Fields(text)
		value := func() string { return values[r.IntN(len(values))] }
		for range 400 {
			base := strings.Fields(names)[r.IntN(len(strings.Fields(names)))]
			facet := Facet{Name: facetNames[r.IntN(int(whiteSpace))], Value: value()}
			if !strings.Contains(facet.Name, "clusive") {
				facet.Value = string(rune('0' + r.IntN(5)))
			}
			atom, err := Restrict(Builtin(base), []Facet{facet})
			if err != nil {
				atom = Builtin(base)
			}
			plain := func(text []byte) bool { return atom.checkAtomic(text, nil) == noFault }
			for range 20 {
				text := garble(r, value())
				list := bytes.Join([][]byte{text, garble(r, value()), []byte(value())}, []byte(" "))
				if atom.Accepts(text, nil) != plain(text) || List(atom).Accepts(list, nil) != lists.All(splitTokens(list), plain) {
					t.Fatalf("%s differs on %q or on the list %q", atom, text, list)
				}
				if atom.quickTest().accepts(text) {
					accepted++
				}
			}
		}
	}
	if accepted < 5000 {
		t.Errorf("only %d texts were accepted quickly", accepted)
	}
}

func TestWhiteSpaceAndPatternsOnLongTexts(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	space, runs, words := regexp.MustCompile(`\s`), regexp.MustCompile(` +`), `[a-zé ]*(\t[a-z]*)?`
	pattern, reference := must(Pattern(words)), regexp.MustCompile("^"+words+"$")
	for range 3000 {
		text := garble(r, strings.Repeat("some words ", r.IntN(10)))
		replaced := space.ReplaceAll(text, oneSpace)
		collapsed := bytes.TrimSpace(runs.ReplaceAll(replaced, oneSpace))
		if !bytes.Equal(Replace.Apply(text), replaced) || !bytes.Equal(Collapse.Apply(text), collapsed) {
			t.Fatalf("%q gives %q and %q", text, Replace.Apply(text), Collapse.Apply(text))
		}
		if pattern.Accepts(text, nil) != reference.Match(text) {
			t.Fatalf("%s is wrong about %q", words, text)
		}
	}
}
