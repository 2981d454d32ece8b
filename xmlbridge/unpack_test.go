package xmlbridge

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/xre/xre/diag"
)

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

// expectEitherWay reads a document from memory and from a slow reader, and wants both traces to start alike.
func expectEitherWay(t *testing.T, text string, opts Options, want string) {
	t.Helper()
	s := NewScanner(opts)
	s.Reset("d", iotest.OneByteReader(strings.NewReader(text)))
	for _, got := range []string{traceText(text, opts), trace(s, false)} {
		if !strings.HasPrefix(got, want) {
			t.Errorf("%.80q\n got %.80q\nwant %q", text, got, want)
		}
	}
}

func TestGzip(t *testing.T) {
	whole := gzipped("<r>é</r>")
	for text, want := range map[string]string{
		whole:                                   "<r>é</>",
		gzipped("<r>") + gzipped("two</r>"):     "<r>two</>",
		gzipped("\xFF\xFE<\x00r\x00/\x00>\x00"): "<r></>",
		gzipped("<r>\n</x>"):                    "[1 mismatched-tag d:2:1]",
		whole[:len(whole)-3]:                    "[2 unreadable-file",
		whole[:len(whole)-8] + "12345678":       "[2 unreadable-file",
		gzipped(strings.Repeat("\x00", 1<<20)):  "[3 max-expansion",
		"\x1F\x8B":                              "[2 unreadable-file",
	} {
		expectEitherWay(t, text, Options{MaxExpansion: 1000}, want)
	}
}

func TestAGzipBombIsStoppedAtItsStart(t *testing.T) {
	bomb := gzipped("<r>") + strings.Repeat(gzipped(strings.Repeat(" ", 1<<20)), 1000)
	opts := Options{MaxExpansion: 1000}
	rest, s := strings.NewReader(bomb), NewScanner(opts)
	s.Reset("d", rest)
	if got, used := trace(s, false), len(bomb)-rest.Len(); !strings.HasPrefix(got, "[3 max-expansion") || used > 200_000 {
		t.Errorf("got %.80s after %d bytes", got, used)
	}
	if _, _, err := Unpack("d", []byte(bomb), opts); diag.From(err).Outcome() != diag.Undecided {
		t.Errorf("Unpack gives %v", err)
	}
}

func TestXML11(t *testing.T) {
	const v11 = `<?xml version="1.1"?>`
	opts := withFiles("e", "a\u0085&#1;", "restricted", "\u0080")
	for text, want := range map[string]string{
		v11 + "<r a='&#1;'>&#x1B;&#x85;&#x80;</r>":                      `<r a="\x01">` + "\x1B\u0085\u0080</>",
		v11 + "<r\u0085a='\u2028'>1\u00852\r\u00853\r\u20284</r>\u2028": `<r a=" ">` + "1\n2\n3\n\n4</>",
		v11 + `<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r>&e;</r>`:         "<r>a\n\x01</>",
		v11 + `<r xmlns:p="u"><a xmlns:p=""/><p:b/></r>`:                "<r><a></><{u}b></></>",
		"<r>\u0085\u0080\u2028</r>":                                     "<r>\u0085\u0080\u2028</>",

		v11 + "<r>&#0;</r>":         "[1 forbidden-character",
		v11 + "<r>\x1B</r>":         "[1 forbidden-character",
		v11 + "<r>\u0085\u009F</r>": "[1 forbidden-character d:2:1]",
		v11 + `<!DOCTYPE r [<!ENTITY e SYSTEM "restricted">]><r>&e;</r>`: "[1 forbidden-character restricted:1:1]",
		v11 + `<r xmlns:p="u"><p:a xmlns:p=""/></r>`:                     "[1 bad-namespace",
		"<?xml version='1.1'\u0085?><r/>":                                "[1 malformed-xml",
		`<r xmlns:p=""/>`:                                                "[1 bad-namespace",
		"<r>&#x1B;</r>":                                                  "[1 forbidden-character",
	} {
		expectEitherWay(t, text, opts, want)
	}
	inner := mustParse(t, v11+`<r xmlns:p="u"><a xmlns:p=""/></r>`).Root().FirstChild()
	if _, bound := inner.LookupPrefix("p"); bound || len(inner.Prefixes()) > 0 {
		t.Errorf("an undeclared prefix is bound: %v", inner.Prefixes())
	}
}

func TestEncodingNamesOfJavaAndPython(t *testing.T) {
	for names, c := range map[string]struct{ bytes, text string }{
		"utf_8 UTF8 u8 utf-8-sig cp65001":      {"é", "é"},
		"latin-1 latin_1 ISO8859_1 L1 iso8859": {"\xE9\x80", "é\u0080"},
		"Cp1252 windows_1252 ISO8859_15_FDIS":  {"\xE9", "é"},
		"Cp850 cp437 ibm_858":                  {"\x82", "é"},
		"mac_roman MacRoman":                   {"\x8E", "é"},
		"KOI8_R koi8r":                         {"\xC1", "а"},
		"MS874 cp874 x-windows-874":            {"\xA1", "ก"},
		"MS936 cp936 EUC_CN":                   {"\xD6\xD0", "中"},
		"MS950 cp950":                          {"\xA4\xA4", "中"},
		"ISO2022JP iso2022_jp":                 {"\x1B$B$\"\x1B(B", "あ"},
	} {
		for name := range strings.FieldsSeq(names) {
			document := `<?xml version="1.0" encoding="` + name + `"?><r>` + c.bytes + "</r>"
			expectEitherWay(t, document, Options{}, "<r>"+c.text+"</>")
			if got, err := encode(mustParse(t, document).Prolog.Encoding, c.text); got != c.bytes {
				t.Errorf("%s writes %q, %v", name, got, err)
			}
		}
	}
	for _, name := range []string{"utf_16", "utf-16-le", "UnicodeLittle"} {
		wide, _ := encode(Encoding{Name: "UTF-16LE", BOM: true}, `<?xml version="1.0" encoding="`+name+`"?><r>é</r>`)
		expectEitherWay(t, wide, Options{}, "<r>é</>")
	}
	expectEitherWay(t, `<?xml version="1.0" encoding="cp1125"?><r/>`, Options{}, "[2 bad-encoding")
	expectEitherWay(t, `<?xml version="1.0" encoding="utf_16"?><r/>`, Options{}, "[1 bad-encoding")
}

const parts = `<r xmlns:p="u"><s n="1">a<t>1</t>b<t n="">2</t></s><s n="2" xml:id="x"><p:t>3</p:t><s><t>4</t></s></s></r>`

func TestXPointerPaths(t *testing.T) {
	opts := withFiles("parts", parts)
	opts.XInclude = true
	for pointer, want := range map[string]string{
		"xpointer(/r/s/t)":                    `<o><t>1</><t n="">2</></>`,
		"xpointer(r/s[1]/*[2])":               `<o><t n="">2</></>`,
		"xpointer(//t[1])":                    "<o><t>1</><t>4</></>",
		"xpointer(//t[@n][1])":                `<o><t n="">2</></>`,
		"xpointer(//s[@n='2']//t)":            "<o><t>4</></>",
		"xpointer(/r/s[1]/text())":            "<o>ab</>",
		"xpointer(//t/node())":                "<o>124</>",
		"xpointer(id('x')/s/node())":          "<o><t>4</></>",
		"xmlns(q=u)xpointer(//q:*)":           "<o><{u}t>3</></>",
		"xpointer(//none) element(/1/1/1)":    "<o><t>1</></>",
		"xpointer(//t[1][@n])":                "[1 bad-xinclude",
		"xpointer(//s)":                       "[2 bad-xinclude", // one within another
		"xpointer(//q:t)":                     "[2 bad-xinclude",
		"xpointer(//t[last()]) element(/1/9)": "[2 bad-xinclude",
	} {
		expectEitherWay(t, `<o`+xi+`><xi:include href="parts" xpointer="`+pointer+`"/></o>`, opts, want)
	}
}

func TestAnAssemblyReadsAsTheInclusionsDo(t *testing.T) {
	opts := withFiles("parts", parts, "bracket", "]]", "packed", gzipped("<z/>"),
		"own", `<!DOCTYPE e [<!ENTITY m "<!--c--><m/>&#38;lt;"><!ATTLIST e d CDATA "1">]><e>&m;</e>`,
		"legacy", "<?xml version='1.0' encoding='latin1'?><l a='\xE9'><![CDATA[<]]>&#65;</l>")
	opts.XInclude = true
	for body, want := range map[string]string{
		`<a  b='c'/><!--d--><xi:include href="packed"/>`:                    `<a  b='c'/><!--d--><z/>`,
		`<xi:include href="legacy"/>`:                                       `<l a='é'><![CDATA[<]]>&#65;</l>`,
		`<xi:include href="own"/>`:                                          `<e d="1"><!--c--><m></m>&lt;</e>`,
		`<xi:include href="parts" xpointer="element(x/1)"/>`:                `<p:t xmlns:p="u">3</p:t>`,
		`<xi:include href="bracket" parse="text"/>>`:                        `]]&gt;`,
		`<xi:include href="none"><xi:fallback>f</xi:fallback></xi:include>`: `f`,
	} {
		file, _, err := Unpack("d", []byte("<?p?>\n<o"+xi+">"+body+"</o><!--e-->"), opts)
		if want = "<?p?>\n<o>" + want + "</o><!--e-->"; string(file) != want {
			t.Errorf("%s\n got %s, %v\nwant %s", body, file, err, want)
		}
	}
	file, origin, _ := Unpack("d", []byte("<o"+xi+`><xi:include href="parts"/>`+"\n<last/></o>"), opts)
	for tag, want := range map[string]string{"<t>1": "parts:1:26", "<last": "d:2:1"} {
		if got := origin(diag.Place{Offset: bytes.Index(file, []byte(tag))}).Position().String(); got != want {
			t.Errorf("%s is placed at %s, want %s", tag, got, want)
		}
	}
	if file, origin, _ := Unpack("d", []byte(parts), opts); string(file) != parts || origin != nil {
		t.Errorf("a document with no inclusions became %s", file)
	}
}

// FuzzUnpack holds an assembly against the tokens of the scanner that follows inclusions as it reads.
func FuzzUnpack(f *testing.F) {
	f.Add(`a]<xi:include href="sub/one.xml"/>]<b xmlns="v"><xi:include href="ids.xml" xpointer="xpointer(/r/node())"/></b>`)
	f.Add(`<![CDATA[x]]><xi:include href="none"><xi:fallback>&#13;<?p q?><c d='&lt;'/></xi:fallback></xi:include>`)
	f.Fuzz(func(t *testing.T, body string) {
		text := "<r" + xi + ">" + body + "</r>"
		file, _, err := Unpack("d", []byte(text), includedFiles())
		got := brief(diag.From(err))
		if err == nil {
			got = traceText(string(file), Options{})
		}
		if want := traceText(text, includedFiles()); got != want {
			t.Errorf("%s\n got %q\nwant %q", file, got, want)
		}
	})
}
