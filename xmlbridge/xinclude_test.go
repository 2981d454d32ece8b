package xmlbridge

import (
	"fmt"
	"strings"
	"testing"
)

const xi = ` xmlns:xi="http://www.w3.org/2001/XInclude"`

func includedFiles() Options {
	files := []string{
		"sub/one.xml", `<!--c--><one` + xi + `><xi:include href="t.txt" parse="text"/></one>`,
		"sub/t.txt", "<\xE9>\r\n",
		"ids.xml", `<!DOCTYPE r [<!ATTLIST b id ID #IMPLIED>]><r xmlns:p="u"><p:a xml:id="x">1</p:a><b id="y"><c/><d>2</d></b>3</r>`,
		"loop.xml", `<l` + xi + `><xi:include href="./loop.xml"/></l>`,
		"bad.xml", "\n<a></b>",
		"f0", "<a/>",
	}
	for i := 1; i < 10; i++ {
		files = append(files, fmt.Sprint("f", i), "<a"+xi+">"+strings.Repeat(fmt.Sprintf(`<xi:include href="f%d"/>`, i-1), 10)+"</a>")
	}
	opts := withFiles(files...)
	opts.XInclude, opts.MaxExpansion = true, 1000
	return opts
}

func TestXInclude(t *testing.T) {
	for body, want := range map[string]string{
		`a<xi:include href="sub/one.xml"> <ignored/> </xi:include>b`:                                                 "a(!c)<one><é>\n</>b",
		`<xi:include xml:base="sub/" href="t.txt" parse="text" encoding="ISO-8859-7"/>`:                              "<ι>\n",
		`<xi:include href="ids.xml" xpointer="x"/>`:                                                                  "<{u}a {" + XMLNamespace + `}id="x">1</>`,
		`<xi:include href="ids.xml" xpointer="element(y/2)"/>`:                                                       "<d>2</>",
		`<xi:include href="ids.xml" xpointer="other(^)) element(/1/9) element(/1/2/1)"/>`:                            "<c></>",
		`<xi:include href="none"><xi:fallback xmlns:q="v"><q:e/><xi:include href="f0"/></xi:fallback></xi:include>.`: "<{v}e></><a></>.",
		`<xi:include href="ids.xml" xpointer="z"><xi:fallback/></xi:include>`:                                        "",
		`<xi:include href="f0"><xi:fallback>no</xi:fallback></xi:include>`:                                           "<a></>",

		`<e xi:a=""/>`:                                                    "<{w}e {" + "http://www.w3.org/2001/XInclude" + `}a=""></>`,
		`<xi:include href="none"/>`:                                       "[2 unresolved-reference d:2:1]",
		`<xi:include href="ids.xml" xpointer="z"/>`:                       "[1 bad-xinclude d:2:1]",
		`<xi:include href="ids.xml" xpointer="xpointer(//a/..)"/>`:        "[2 bad-xinclude d:2:1]",
		`<xi:include href="ids.xml#x"/>`:                                  "[1 bad-xinclude d:2:1]",
		`<xi:include href="loop.xml"/>`:                                   "[1 bad-xinclude loop.xml:1:47]",
		`<xi:include href="bad.xml"><xi:fallback/></xi:include>`:          "[1 mismatched-tag bad.xml:2:4]",
		`<xi:include href="f0"><xi:fallback/><xi:fallback/></xi:include>`: "[1 bad-xinclude d:2:37]",
		`<xi:fallback/>`:                                                  "[1 bad-xinclude d:2:1]",
		`<xi:include href="f9"/>`:                                         "[3 max-expansion",
	} {
		if !strings.HasPrefix(want, "[") {
			want = "<{w}r>\n" + want + "</>"
		}
		if got := traceText(`<r xmlns="w"`+xi+">\n"+body+"</r>", includedFiles()); !strings.HasPrefix(got, want) {
			t.Errorf("%s\n got %q\nwant %q", body, got, want)
		}
	}
}

func TestXIncludeAtTheRoot(t *testing.T) {
	for text, want := range map[string]string{
		`<xi:include` + xi + ` href="f0"/>`:                                           "<a></>",
		`<xi:include` + xi + ` href="sub/t.txt" parse="text"/>`:                       "[1 bad-xinclude",
		`<xi:include` + xi + ` href="none"><xi:fallback> </xi:fallback></xi:include>`: "[1 bad-xinclude",
	} {
		if got := traceText(text, includedFiles()); !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %s", text, got)
		}
	}
}

func TestIncludedTokensLieInTheirOwnFile(t *testing.T) {
	s := NewScanner(includedFiles())
	s.ResetBytes("d", []byte(`<r`+xi+`><xi:include href="sub/one.xml"/></r>`))
	var got []string
	for kind := s.Next(); kind != EOF; kind = s.Next() {
		if kind == EndElement {
			got = append(got, s.StartTagLocation(s.Depth()+1).String(), s.Position().String())
		}
	}
	if want := "sub/one.xml:1:9 sub/one.xml:1:96 d:1:1 d:1:79"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func FuzzXInclude(f *testing.F) {
	f.Add(`<r` + xi + `><a xml:id="i"/><xi:include xpointer="element(i)"/><xi:include href="none"><xi:fallback><xi:include href="sub/one.xml"/></xi:fallback></xi:include></r>`)
	f.Fuzz(func(t *testing.T, text string) {
		opts := withFiles("d", text, "sub/one.xml", `<p:a xmlns:p="u">1</p:a>`)
		opts.XInclude, opts.MaxExpansion = true, 1000
		s := NewScanner(opts)
		s.ResetBytes("d", []byte(text))
		if trace(s, true); s.Err() == nil && s.Depth() != 0 {
			t.Errorf("%d elements are left open", s.Depth())
		}
	})
}
