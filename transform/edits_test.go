package transform_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"

	"github.com/xre/xre/transform"
)

// An awkward writes random documents of groups of values. Each comment and processing instruction has
// its own number. The word OLD stands only in values, always in one piece, and never next to a letter.
type awkward struct {
	*rand.Rand
	strings.Builder
	remarks int
}

func (a *awkward) pick(choices ...string) string { return choices[a.IntN(len(choices))] }

func (a *awkward) remark() string {
	a.remarks++
	return fmt.Sprintf(a.pick("<!-- #%d; -->", "<?note #%d;?>"), a.remarks)
}

func (a *awkward) value(inElement bool) {
	for range a.IntN(6) {
		switch kind := a.IntN(6); {
		case kind == 0 && inElement:
			a.WriteString(a.remark())
		case kind == 1 && inElement:
			a.WriteString(a.pick("<![CDATA[(OLD) < &\n]]>", "<![CDATA[<東>]]>", "<![CDATA[]]>"))
		default:
			a.WriteString(a.pick("(OLD)", "東京", " ", "\n  ", "&#233;", "&#x41;", "&quot;", "&amp;", ">", "&who;", `\`))
		}
	}
}

func (a *awkward) trivia(indent string) {
	for a.IntN(3) == 0 {
		a.WriteString(a.pick(" ", "\n"+indent, "\n\n"+indent) + a.remark())
	}
	a.WriteString(a.pick("", "\n"+indent, "\n"+indent, "\n\n"+indent))
}

func (a *awkward) document(encoding string) string {
	fmt.Fprintf(a, "<?xml version='1.0' encoding='%s'?>\n<!DOCTYPE r [<!ENTITY who 'A &#38;#38; B'>]>\n<r>", encoding)
	for range 1 + a.IntN(3) {
		a.trivia("  ")
		a.WriteString("<g>")
		for range 1 + a.IntN(4) {
			a.trivia("    ")
			quote := a.pick(`"`, "'")
			a.WriteString("<v" + a.pick(" k=", "\n  k = ") + quote)
			a.value(false)
			a.WriteString(quote + a.pick(">", " >"))
			a.value(true)
			a.WriteString("." + a.pick("</v>", "</v >"))
		}
		a.trivia("  ")
		a.WriteString("</g>")
	}
	a.trivia("")
	return strings.ReplaceAll(a.String()+"</r>\n", "\n", a.pick("\n", "\r\n"))
}

func awkwardDocument(t *testing.T, seed uint64) string {
	a := awkward{Rand: rand.New(rand.NewPCG(seed, 0))}
	if seed%2 == 0 {
		return a.document("UTF-8")
	}
	saved, err := japanese.ShiftJIS.NewEncoder().String(a.document("Shift_JIS"))
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func groupsProgram(t *testing.T, body string) *transform.Program {
	return mustCompile(t, `
		type V = v[@k[String], String]
		fun new(t as String) -> String = replace(t; "OLD"; "NEW")
		fun main(d as r[g[V+]+]) -> r[Any] = `+body)
}

func TestAnEditChangesOnlyItsOwnBytes(t *testing.T) {
	const edit = `case v[@k[k], t] => v[@k[new(k)], new(t)]`
	for _, body := range []string{
		`rewrite d { ` + edit + ` }`,
		`rewrite d { case g[vs] => g[each vs { ` + edit + ` }] }`,
		`rewrite d { case v[@k[k], t] => v[@k[join(chars(new(k)); "")], each chars(new(t)) { case c => c }] }`,
		`rewrite (rewrite d { case v[@k[k], t] => v[@k[k, "!"], t, "!"] }) {
			case v[@k[k], t] => v[@k[new(before(k; "!"))], new(before(t; "!"))] }`,
	} {
		p := groupsProgram(t, body)
		for seed := range quickly(25) {
			input := awkwardDocument(t, seed)
			want := strings.ReplaceAll(input, "OLD", "NEW")
			if got := resultsEitherWay(t, p, input, transform.RunOptions{}, 1)[0]; got != want {
				t.Fatalf("seed %d: %s\ngot  %q\nwant %q", seed, body, got, want)
			}
		}
	}
}

func TestRegroupingWritesEachCommentOnce(t *testing.T) {
	const isOld = `case x as v[@*, t] when contains(t; "OLD")`
	for _, body := range []string{
		`rewrite d { case g[vs] => each vs { case x => g[x] } }`,
		`rewrite d { case g[vs] => each vs { case v[@*, t] => g[v[lower(t)]] } }`,
		`rewrite d { case g[x as V, rest] => g[x], g[rest] }`,
		`rewrite d { case g[x as V, rest] => g[rest, x] }`,
		`rewrite d { case g[vs] => g[reverse(vs)] }`,
		`rewrite d { case g[vs] => vs }`,
		`rewrite d { case g[vs] => g[each vs { ` + isOld + ` => x case _ => () }],
			g[each vs { ` + isOld + ` => () case v[@*, t] => w[upper(t)] }] }`,
		`rewrite d { case g[vs] => index[each vs { case _ => entry[] }], g[vs] }`,
		`rewrite d { case g[v[@*, t], rest] => g[v[before(t; " ")], v[after(t; " "), "."], rest] }`,
		`rewrite d { case v[_] => v["constant"] }`,
		`rewrite d { case v[_] => v[] }`,
		`rewrite d { case v[@k[k], _] => v[k] }`,
	} {
		p := groupsProgram(t, body)
		for seed := range quickly(15) {
			input := awkwardDocument(t, seed)
			got := resultsEitherWay(t, p, input, transform.RunOptions{}, 1)[0]
			for _, remark := range remarkNumber.FindAllString(input, -1) {
				if n := strings.Count(got, remark); n != 1 {
					t.Fatalf("seed %d: %s\nwrites %s %d times:\n%s\nfrom\n%s", seed, body, remark, n, got, input)
				}
			}
		}
	}
}

var remarkNumber = regexp.MustCompile(` #\d+;`)

func TestSplittingTakesLinearSpace(t *testing.T) {
	p := groupsProgram(t, `rewrite d { case g[vs] => each vs { case x => g[x] } }`)
	input := "<r>\n <g>" + strings.Repeat("\n\n  <!-- c -->\n  <v k=''/>", 2000) + "\n </g>\n</r>"
	if got := resultsEitherWay(t, p, input, transform.RunOptions{}, 1)[0]; len(got) > 2*len(input) {
		t.Errorf("%d bytes became %d", len(input), len(got))
	}
}
