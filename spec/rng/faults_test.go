package rng_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/spec/rng"
	"github.com/xre/xre/xmlbridge"
)

// load reads a schema in either syntax. Other files are given as a name and then a text.
// In the XML syntax, NS stands for the namespace declaration.
func load(text string, others ...string) (*retype.Schema, error) {
	files := fstest.MapFS{}
	others = append(others, "main", text)
	for i := 0; i < len(others); i += 2 {
		files[others[i]] = &fstest.MapFile{Data: []byte(strings.ReplaceAll(others[i+1], " NS", ` xmlns="http://relaxng.org/ns/structure/1.0"`))}
	}
	read := rng.LoadCompact
	if strings.HasPrefix(text, "<") {
		read = rng.Load
	}
	return read(retype.NewStore(), "main", xmlbridge.NewResolver(xmlbridge.ResolverOptions{FS: files}))
}

// In each schema, ^ marks where the fault is reported.
var faults = map[diag.Code][]string{
	"rng-syntax": {
		`element a { b, c ^| d }`,
		`element a { xsd:int - "1"^* }`,
		`element a { empty | xsd:int ^- "1" }`,
		`element * - a ^| b { empty }`,
		`element a | * ^- b { empty }`,
		`element a { ^"open }`,
		`element a { "^\x{0}" }`,
		`element a { "^\x{4G}" }`,
		`element a { empty ^## late` + "\n}",
		`start = a ^text = empty`,
		`start = a b ^}`,
		`element a { empty } ^>> note []`,
		`[ ^lang = "en" ] element a { empty }`,
		`namespace p = inherit [ ^p:note [] ] element a { empty }`,
		`^namespace xml = "a" element a { empty }`,
		`^datatypes d = "relative" element a { empty }`,
		`include "x" { ^include "y" }`,
		`external ^"x#part"`,
		`^<element name="a"/>`,
		`^<element NS name="a"/>`,
		`<element NS name="a" ^min="1"><empty/></element>`,
		`<element NS ^name="1a"><empty/></element>`,
		`<element NS name="a">^word<empty/></element>`,
		`<element NS name="a"><attribute name="b"><text/>^<text/></attribute></element>`,
		`<element NS name="a"><value>x^<b xmlns="urn:b"/></value></element>`,
		`<element NS>^<empty/></element>`,
		`<grammar NS><start ^combine="group"><notAllowed/></start></grammar>`,
	},
	"rng-undeclared-prefix": {`element ^p:a { empty }`, `element a { ^d:int }`, `<element NS ^name="p:a"><empty/></element>`},
	"rng-undefined":         {`start = ^a`, `element a { ^b }`, `start = ^parent a  a = notAllowed`, `start = notAllowed  unused = ^b`},
	"rng-no-start":          {`^a = empty`, `start = notAllowed  unused = ^grammar { }`},
	"rng-combine":           {`start = a  a = notAllowed  ^a = notAllowed`, `start |= notAllowed  ^start &= notAllowed`},
	"rng-recursion":         {`start = element a { b }  ^b = empty | (element c { empty }, b)`},
	"rng-file-loop":         {`external ^"main"`, `include ^"main"`},
	"rng-include":           {`^include "pattern"`, `include "grammar" { ^other = empty }`},
	"rng-name-class": {
		`element * - (a | ^*) { empty }`, `namespace p = "p" element p:* - ^p:* { empty }`,
		`element a { attribute * - ^xmlns { text }* }`,
	},
	"rng-datatype": {
		`element a { ^xsd:number }`, `element a { ^xsd:int "one" }`, `element a { token { ^length = "1" } }`,
		`element a { xsd:int { minInclusive = "1" ^length = "1" } }`, `datatypes d = "urn:d" element a { ^d:int }`,
	},
	"rng-prohibited": {
		`^text`, `^attribute a { text }`,
		`element a { attribute b { ^element c { empty } } }`, `element a { list { ^text } }`,
		`element a { xsd:int - (^"1"+) }`, `element a { (^attribute b { text }, element c { empty })+ }`,
	},
	"rng-data-in-sequence":    {`element a { ^xsd:int, element b { empty } }`, `element a { attribute b { ^xsd:int+ } }`, `element a { ^mixed { "x" } }`},
	"rng-wildcard-attribute":  {`element a { ^attribute * { text }? }`},
	"rng-duplicate-attribute": {`element a { attribute b { text }, (empty | ^attribute b { text }) }`, `element a { attribute b { text } & ^attribute * { text }* }`},
	"rng-interleave":          {`element a { element b { empty } & ^element * - c { text } }`, `element a { ^mixed { text } }`},
}

func TestFaults(t *testing.T) {
	for code, schemas := range faults {
		for _, marked := range schemas {
			before, after, _ := strings.Cut(marked, "^")
			_, err := load(before+after, "pattern", "empty", "grammar", "start = notAllowed")
			column := len(strings.ReplaceAll(before, " NS", ` xmlns="http://relaxng.org/ns/structure/1.0"`)) + 1
			if list := diag.From(err); len(list) != 1 || list[0].Code != code || list[0].Location.Column != column || list.Outcome() != diag.Fails {
				t.Errorf("%s\ngot %v, want %s at column %d", marked, err, code, column)
			}
		}
	}
}

// The restrictions apply to what is left after simplification.
func TestFaultsThatVanish(t *testing.T) {
	for _, schema := range []string{
		`start = notAllowed  unused = unused`,
		`start = element a { empty } | (notAllowed, element b { attribute c { text }, attribute c { text } })`,
		`element a { (attribute b { text }, empty)+ }`,
		`element a { xsd:int, (empty | empty), attribute b { text } }`,
		`element a { xsd:int - (notAllowed, text) }`,
		`element a { attribute b { text }, attribute * - b { text }* }`,
		`include "broken" { start = notAllowed }`,
	} {
		if _, err := load(schema, "broken", "start = undefined"); err != nil {
			t.Errorf("%s: %v", schema, err)
		}
	}
}

func repeated(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	var doubling []string
	for i := range 40 {
		doubling = append(doubling, fmt.Sprint("f", i), fmt.Sprintf(`external "f%d" | external "f%[1]d"`, i+1))
	}
	for name, schema := range map[string]string{
		"parentheses": "element a {" + strings.Repeat("(", 100_000),
		"annotations": strings.Repeat("a [", 100_000),
		"divisions":   strings.Repeat("div {", 100_000),
		"elements":    "<group NS>" + strings.Repeat("<group>", 2000) + strings.Repeat("</group>", 2001),
		"references":  "start = d0 " + repeated(20_000, "d%d = d%d ") + "d20000 = notAllowed",
		"sequence":    "start = element a { d0 } " + repeated(40, "d%d = d%d, d%[2]d ") + "d40 = element b { empty }",
		"files":       `external "f0"`,
	} {
		if _, err := load(schema, append(doubling, "f40", "notAllowed")...); diag.From(err).Outcome() != diag.Undecided {
			t.Errorf("%s: got %.200v, want a limit", name, err)
		}
	}
}

func TestSharedPatternsAreWalkedOnce(t *testing.T) {
	schema, err := load("start = element a { d0 & attribute x { xsd:ID } } " + repeated(200, "d%d = d%d | d%[2]d? ") + "d200 = attribute b { text }")
	if err != nil {
		t.Fatal(err)
	}
	if got := schema.Start.Element().Content().Attributes; len(got) != 2 {
		t.Errorf("got %d attributes, want 2", len(got))
	}
}

func FuzzCompact(f *testing.F) {
	for _, schemas := range faults {
		for _, marked := range schemas {
			f.Add(strings.Replace(marked, "^", "", 1))
		}
	}
	for _, c := range meanings {
		f.Add(c.schema)
	}
	f.Fuzz(func(t *testing.T, text string) {
		schema, err := load(" "+text, "x", "start = element x { text }")
		for _, d := range diag.From(err) {
			if d.Location.Line == 0 {
				t.Errorf("no position in %v", d)
			}
		}
		if err == nil {
			schema.Start.Reachable(false)
			for _, d := range schema.Types {
				d.Term().Reachable(false)
			}
		}
	})
}
