package xsd_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/pdmatch"
	"github.com/xre/xre/retype"
	"github.com/xre/xre/xmlbridge"
)

func ledger(t *testing.T, rootTest string) *retype.Schema {
	return files{"main.xsd": schema("", root(`<choice maxOccurs="unbounded">
		<element name="span"><complexType><attribute name="a" type="int"/><attribute name="b" type="int"/><assert test="@a le @b"/></complexType></element>
		<element name="sum"><complexType><sequence><element name="n" type="int" maxOccurs="9"/></sequence><assert test="sum(n) = 3"/></complexType></element>
		<element name="v"><alternative test="@kind = 'int'" type="int"/><alternative type="boolean"/></element>
		<element name="id" type="ID"/>
		</choice><attribute name="kind" inheritable="`+fmt.Sprint(rootTest == "")+`"/><assert test="true()`+rootTest+`"/>`))}.mustLoad(t)
}

func TestFaultsDoNotDependOnTheCores(t *testing.T) {
	t.Parallel()
	good := []string{`<span a="1" b="2"/>`, `<sum><n>1</n><n>2</n></sum>`}
	rare := []string{`<v>1</v>`, `<id>a</id>`, `<span a="3" b="2"/>`, `<sum><n>1</n></sum>`, `<v>2</v>`, `<sum><n>x</n></sum>`}
	r, document := rand.New(rand.NewPCG(1, 2)), []byte(`<r kind="int">`)
	for len(document) < 1<<20 {
		document = append(document, strings.Repeat(good[r.IntN(2)], r.IntN(2000))+rare[r.IntN(len(rare))]...)
	}
	document = append(document, "</r>"...)
	for _, rootTest := range []string{"", " or @kind"} {
		faults := func(jobs int) string {
			v, scanner := pdmatch.NewValidator(ledger(t, rootTest)), xmlbridge.NewScanner(xmlbridge.Options{})
			v.Jobs = jobs
			scanner.Reset("d", bytes.NewReader(document))
			return fmt.Sprint(lists.Map(v.Validate(t.Context(), scanner), (*diag.Diagnostic).Error))
		}
		if alone, shared := faults(1), faults(3); alone != shared || !strings.Contains(alone, "fails the assertion") {
			t.Errorf("%q: alone\n%s\nand shared\n%s", rootTest, alone, shared)
		}
	}
}

// An onRead is an empty reader that tells when it is reached.
type onRead func()

func (f onRead) Read([]byte) (int, error) {
	f()
	return 0, io.EOF
}

func TestOnlyAnElementThatATestLooksIntoIsHeld(t *testing.T) {
	if testing.Short() {
		t.Skip("it measures the heap")
	}
	const size = 1 << 20
	body := strings.Repeat(`<sum><n>3</n></sum>`, size/20)
	for rootTest, wantHeld := range map[string]bool{" or @kind": false, " or span": true} {
		var before, during runtime.MemStats
		measure := func(into *runtime.MemStats) {
			runtime.GC()
			runtime.ReadMemStats(into)
		}
		v, scanner := pdmatch.NewValidator(ledger(t, rootTest)), xmlbridge.NewScanner(xmlbridge.Options{})
		measure(&before)
		end := onRead(func() { measure(&during) })
		scanner.Reset("d", io.MultiReader(strings.NewReader("<r>"+body), end, strings.NewReader("</r>")))
		found := v.Validate(t.Context(), scanner)
		if held := during.HeapAlloc > before.HeapAlloc+4*size; found != nil || held != wantHeld {
			t.Errorf("%q: the heap went from %d to %d; found %v", rootTest, before.HeapAlloc, during.HeapAlloc, found)
		}
	}
}

func TestARunawayAssertionIsUndecided(t *testing.T) {
	v := pdmatch.NewValidator(ledger(t, " and (every $i in 1 to 1000 satisfies $i > count(@kind))"))
	v.MaxSteps = 100
	if found := v.ValidateBytes(t.Context(), "d", []byte("<r><v>1</v></r>")); found.Outcome() != diag.Undecided {
		t.Errorf("got %v", found)
	}
}

func TestWhatCannotTakeEffectIsWarnedOf(t *testing.T) {
	const qualified = `targetNamespace="urn:t" elementFormDefault="qualified" `
	assert := func(attributes, test string) string {
		return schema(attributes, root(`<sequence><element name="a"/></sequence><assert test="`+test+`"/>`))
	}
	alternative := func(test string) string {
		return schema("", `<element name="r"><alternative test="`+test+`" type="int"/></element>`)
	}
	facet := func(test string) string {
		return schema("", `<simpleType name="s"><restriction base="int"><assertion test="`+test+`"/></restriction></simpleType>`)
	}
	override := func(name string) string {
		return schema("", `<override schemaLocation="base.xsd"><element name="`+name+`"/></override>`)
	}
	for text, want := range map[string]string{
		assert("", "a[../@n]/.. and .//a and ancestor-or-self::r"):         "",
		assert("", "not(a and ../@n)"):                                     "sees only its own element",
		assert("", "a[//a]"):                                               "sees only its own element",
		assert(qualified, "not(a)"):                                        `names "a" without a prefix`,
		assert(qualified, "t:a and @a and not(b)"):                         "",
		assert(qualified+`xpathDefaultNamespace="##targetNamespace"`, "a"): "",
		alternative("@n[. = 1] or self::r"):                                "",
		alternative("kind = 1"):                                            "sees only the attributes",
		alternative("../@n"):                                               "sees only the attributes",
		facet("$value[. gt 0]"):                                            "",
		facet(". gt 0"):                                                    "write $value",
		override("order"):                                                  "",
		override("ordre"):                                                  `did you mean "order"`,
	} {
		got := ""
		for _, d := range (files{
			"main.xsd": text,
			"base.xsd": schema("", `<include schemaLocation="more.xsd"/>`),
			"more.xsd": schema("", `<element name="order"/>`),
		}).mustLoad(t).Warnings {
			got += d.Message + "; " + d.Hint
		}
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s\ngot %q, want %q", text, got, want)
		}
	}
}

func TestAnAssertionSeesWhichChildrenAreNil(t *testing.T) {
	s := files{"main.xsd": inT(root(`<sequence><element name="a" type="int" nillable="true"/></sequence>
		<assert test="not(nilled(a))"/>`))}.mustLoad(t)
	for child, want := range map[string]int{`<a xsi:nil="1"/>`: 1, `<a xsi:nil="false">1</a>`: 0, `<a>1</a>`: 0} {
		if got := validate(t, s, "<t:r>"+child+"</t:r>"); len(got) != want {
			t.Errorf("%s: got %v", child, got)
		}
	}
}

func TestATestForTheTypeOfANodeIsRefused(t *testing.T) {
	for _, test := range []string{"not(element(*, int))", "@a instance of attribute(*, int)"} {
		body := root(`<assert xpathDefaultNamespace="##defaultNamespace" test="` + test + `"/>`)
		files{"main.xsd": schema("", body)}.refused(t, "is not supported")
	}
}
