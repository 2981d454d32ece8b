package xmlbridge

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/scan"
)

// trace reads a document and spells its tokens, with chunks joined, and then any error and violations.
// With places, it adds where each tag and attribute stands.
func trace(s *Scanner, places bool) string {
	var out strings.Builder
	at := func(p diag.Position) {
		if places {
			fmt.Fprintf(&out, "@%d:%d", p.Line, p.Column)
		}
	}
	for kind, unfinishedBefore := s.Next(), false; kind != EOF; kind = s.Next() {
		switch kind {
		case Element:
			out.WriteString("<" + s.Name().String())
			at(s.Position())
			for _, a := range s.Attrs() {
				fmt.Fprintf(&out, " %s=%q", a.Name, a.Value)
				if at(s.AttrPosition(&a)); a.Defaulted {
					out.WriteString("!")
				}
			}
			out.WriteString(">")
		case EndElement:
			out.WriteString("</>")
			at(s.StartTagLocation(s.Depth() + 1).Position)
		case Text:
			out.Write(s.Text())
		default:
			if !unfinishedBefore {
				out.WriteString(map[Kind]string{Comment: "(!", ProcInst: "(?" + s.Target() + " "}[kind])
			}
			out.Write(s.Text())
			if unfinishedBefore = s.tokens.Facts&lex.Unfinished != 0; !unfinishedBefore {
				out.WriteString(")")
			}
		}
	}
	if s.Err() != nil {
		return brief(diag.From(s.Err()))
	}
	return out.String() + brief(s.Violations())
}

func brief(l diag.List) (text string) {
	for _, d := range l {
		text += fmt.Sprintf("[%d %s %s]", d.Outcome, d.Code, d.Location.Position)
	}
	return text
}

func traceText(text string, opts Options) string {
	s := NewScanner(opts)
	s.ResetBytes("d", []byte(text))
	return trace(s, false)
}

func withFiles(files ...string) Options {
	fsys := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		fsys[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return Options{Resolver: NewResolver(ResolverOptions{FS: fsys})}
}

var sampleFiles = []string{
	"a.dtd", `<?xml encoding="UTF-8"?><!ENTITY % on "INCLUDE"><!ENTITY % name "a"><![%on;[<!ELEMENT %name; (b*)>]]>
		<![IGNORE[ <![ junk ]]> ]]><!ATTLIST a kind NMTOKEN " x "><!ENTITY far "away">`,
	"part.xml", "<?xml version='1.0' encoding='ISO-8859-1'?><b>\xE9\r\n</b>",
	"open.xml", "\n<b>",
	"nest.dtd", `<!ENTITY % start "(a"><!ELEMENT a %start;)>`,
}

var documents = []struct{ text, want string }{
	{`<?xml version="1.0" encoding="utf-8" standalone="no"?><!--c--><a/><?p q ?> `, "(!c)<a></>(?p q )"},
	{"<a b = 'x\r\ny\t&#10;&lt;\"'>1\r\n2\r3&#13;&amp;]] ]><![CDATA[<&]]]></a >", `<a b="x y \n<\"">1` + "\n2\n3\r&]] ]><&]</>"},
	{`<a xmlns="u" xmlns:p="v" p:x="1" x="2" xml:lang="en"><p:b xmlns:p="w"/><p:b xmlns=""><c/></p:b></a>`,
		`<{u}a {v}x="1" x="2" {` + XMLNamespace + `}lang="en"><{w}b></><{v}b><c></></></>`},
	{`<!DOCTYPE a [<!ENTITY e "x<b c='&f;'/>&f;"><!ENTITY f "&#38;#60;"><!ENTITY f "late">]><a>&e;y</a>`, `<a>x<b c="<"></><y</>`},
	{`<!DOCTYPE a [<!ATTLIST a xmlns CDATA "u" t NMTOKENS #IMPLIED d CDATA " 1 ">]><a t=" x  y "/>`, `<{u}a t="x y" d=" 1 "!></>`},
	{`<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY p SYSTEM "part.xml">]><a>&far;&p;</a>`, `<a kind="x"!>away<b>é` + "\n</></>"},
	{`<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY % on "IGNORE"><!ENTITY far "near">]><a>&far;</a>`, `<a kind="x"!>near</>`},
	{`<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>`, "<a></>"},
	{`<!DOCTYPE a SYSTEM "a.dtd"><a>&no;</a>`, `<a kind="x"!></>[1 undeclared-entity d:1:31]`},
	{`<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a.dtd">` + "\n<a> </a>", `<a kind="x"!> </>[1 not-standalone d:2:1][1 not-standalone d:2:4]`},
	{`<!DOCTYPE a SYSTEM "a.dtd"><a kind="&#9;x"/>`, `<a kind="\tx"></>[1 space-in-token d:1:31]`},

	{"", "[1 malformed-xml d:1:1]"},
	{" <?xml version='1.0'?><a/>", "[1 malformed-xml d:1:2]"},
	{"<?xml version='2.0'?><a/>", "[1 malformed-xml d:1:15]"},
	{"<a/><a/>", "[1 malformed-xml d:1:5]"},
	{"<a/>x", "[1 malformed-xml d:1:5]"},
	{"<a>\r\n\r<b>é</a>", "[1 mismatched-tag d:3:5]"},
	{"<a>", "[1 mismatched-tag d:1:4]"},
	{"<a>R&D</a>", "[1 malformed-xml d:1:5]"},
	{"<a>1 < 2</a>", "[1 malformed-xml d:1:6]"},
	{"<a>]]></a>", "[1 malformed-xml d:1:4]"},
	{"<a><!-- -- --></a>", "[1 malformed-xml d:1:9]"},
	{"<a><!-- </a>", "[1 malformed-xml d:1:4]"},
	{"<a b='1'c='2'/>", "[1 malformed-xml d:1:9]"},
	{"<a b='<'/>", "[1 malformed-xml d:1:7]"},
	{"<a b='1' b='2'/>", "[1 duplicate-attribute d:1:10]"},
	{"<a xmlns:p='u' xmlns:q='u'><a p:b='' /><a q:b=''/><a p:b='' q:b=''/></a>", "[1 duplicate-attribute d:1:61]"},
	{"<a><p:b xmlns:p='u'/><p:b/></a>", "[1 bad-namespace d:1:23]"},
	{"<a xmlns:p=''/>", "[1 bad-namespace d:1:4]"},
	{"<a xmlns:xml='u'/>", "[1 bad-namespace d:1:4]"},
	{"<a:b:c/>", "[1 bad-namespace d:1:2]"},
	{"<a>\x01</a>", "[1 forbidden-character d:1:4]"},
	{"<a>&#xFFFE;</a>", "[1 forbidden-character d:1:4]"},
	{"<a>&#x100000041;</a>", "[1 forbidden-character d:1:4]"},
	{"<a>caf\xE9</a>", "[1 bad-encoding d:1:7]"},
	{"<a>&nbsp;</a>", "[1 undeclared-entity d:1:4]"},
	{`<!DOCTYPE a [<!ATTLIST a b CDATA "&e;"><!ENTITY e "">]><a/>`, "[1 undeclared-entity d:1:35]"},
	{`<!DOCTYPE a [<!ENTITY e "&f;"><!ENTITY f "&e;">]><a>&e;</a>`, "[1 bad-entity-reference d:1:53]"},
	{`<!DOCTYPE a [<!ENTITY e "</a><a>">]><a>&e;</a>`, "[1 mismatched-tag d:1:40]"},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "open.xml">]><a>&e;</b></a>`, "[1 mismatched-tag open.xml:2:4]"},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "part.xml">]><a b="&e;"/>`, "[1 bad-entity-reference d:1:51]"},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "none.xml">]><a>&e;</a>`, "[2 unresolved-reference d:1:48]"},
	{`<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a>&e;</a>`, "[2 unresolved-reference d:1:13]"},
	{`<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a.dtd">` + "\n<a>&far;</a>", "[1 bad-entity-reference d:2:4]"},
	{`<!DOCTYPE a [<!ENTITY % n "a"><!ELEMENT %n; ANY>]><a/>`, "[1 malformed-dtd d:1:41]"},
	{`<!DOCTYPE a [<![INCLUDE[]]>]><a/>`, "[1 malformed-dtd d:1:14]"},
	{`<!DOCTYPE a [<!ELEMENT a (b, c | d)>]><a/>`, "[1 malformed-dtd d:1:32]"},
	{`<!DOCTYPE a [<!ELEMENT a (#PCDATA | b)>]><a/>`, "[1 malformed-dtd d:1:39]"},
}

func TestScanner(t *testing.T) {
	for _, d := range documents {
		if got := traceText(d.text, withFiles(sampleFiles...)); got != d.want {
			t.Errorf("%s\n got %s\nwant %s", d.text, got, d.want)
		}
	}
}

// checkAgreement reads a document in every way there is, and compares each with the general code alone.
func checkAgreement(t *testing.T, data []byte) {
	t.Helper()
	opts := withFiles(sampleFiles...)
	opts.MaxExpansion = 10_000
	general, s := NewScanner(opts), NewScanner(opts)
	general.tokens.Window = nil
	general.ResetBytes("d", data)
	want := trace(general, true)
	check := func(way string) {
		t.Helper()
		// The limit on expansion depends on how much has been read.
		if got := trace(s, true); got != want && !strings.Contains(got+want, "max-expansion") {
			t.Fatalf("%s, %.2000q gives\n%.2000q, but the general code\n%.2000q", way, data, got, want)
		}
	}
	s.ResetBytes("d", data)
	check("from memory")
	s.Reset("d", bytes.NewReader(data))
	check("from a reader, with the names known")
	s.Reset("d", iotest.HalfReader(iotest.OneByteReader(bytes.NewReader(data))))
	check("a byte at a time")

	if tree, err := Parse("d", data, opts); err == nil {
		checkSpans(t, tree.Document())
		general.ResetBytes("d", data)
		want = strings.TrimSuffix(trace(general, false), brief(general.Violations()))
		var got strings.Builder
		traceTree(&got, tree.Document())
		if got.String() != want {
			t.Fatalf("%.2000q has the tree\n%.2000q, but the tokens\n%.2000q", data, &got, want)
		}
	} else if general.Err() == nil {
		t.Fatalf("%q scans, but makes no tree: %v", data, err)
	}
}

func randomElement(r *rand.Rand, out *bytes.Buffer, depth int) {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	name := pick("a", "b", "p:a", "sixteen-letters-", "sixteen-letters-1", "sixteen-letters-2", "größe")
	out.WriteString("<" + name)
	for _, attr := range []string{"x", "kind", "p:x", "xmlns", "xmlns:p", "xml:lang"} {
		if r.IntN(3*len(attr)) == 0 {
			out.WriteString(pick(" ", " ", "\r\n\t") + attr + pick("=", "=", "=", " = ") + pick(`"u"`, `'v'`, `"it's"`, `" w "`, `"&lt;"`, "'\n>'", "'\r\n&#9;&#x6771;'"))
		}
	}
	if r.IntN(5) == 0 {
		out.WriteString(pick("/>", " />"))
		return
	}
	out.WriteString(">")
	for range r.IntN(8) {
		if depth > 0 && r.IntN(2) == 0 {
			randomElement(r, out, depth-1)
		} else {
			out.WriteString(pick("\n  ", "\r\n  ", "\r", "text", "東京", "&amp;", "&quot;", "&#65;", "&#x20;", "&#x1F600;", "a]b", "]] ", "> ", "<![CDATA[]]>", "<![CDATA[ x]]>",
				"<!-- c -->", "<?p?>", "&e;", "&m;", strings.Repeat("long ", r.IntN(40))))
		}
	}
	out.WriteString("</" + name + pick(">", ">", ">", " >"))
}

func TestAllWaysOfReadingAgree(t *testing.T) {
	for _, d := range documents {
		checkAgreement(t, []byte(d.text))
	}
	r := rand.New(rand.NewPCG(5, 6))
	rounds := 100
	if testing.Short() {
		rounds = 30
	}
	for round := range rounds {
		var out bytes.Buffer
		out.WriteString(`<!DOCTYPE r [<!ENTITY e "y"><!ENTITY m "1<b/>2"><!ATTLIST a kind NMTOKEN "k"><!ATTLIST b x CDATA "d">]><r xmlns:p="u">`)
		if round%2 == 0 { // tags that declare prefixes are read from the window only without a DTD
			out.Reset()
			out.WriteString(`<r xmlns:p="u">`)
		}
		size := r.IntN(4000)
		if round%100 == 99 {
			size = 2 * lex.BufferSize
		}
		for out.Len() < size {
			randomElement(r, &out, 3)
		}
		if round%2 == 0 {
			out = *bytes.NewBufferString(strings.NewReplacer("&e;", "", "&m;", "").Replace(out.String()))
		}
		out.WriteString("</r>")
		data := out.Bytes()
		if got := traceText(string(data), Options{}); got[0] != '<' {
			t.Fatalf("%s: %s", data, got)
		}
		checkAgreement(t, data)
		data[r.IntN(len(data))] = "<>&/='\" ]:a\x00\xFF"[r.IntN(13)]
		checkAgreement(t, data)
	}
}

func FuzzScanner(f *testing.F) {
	for _, d := range documents {
		f.Add([]byte(d.text))
	}
	f.Fuzz(checkAgreement)
}

func TestSkipSpaceDropsOnlySpace(t *testing.T) {
	s := NewScanner(Options{})
	s.ResetBytes("d", []byte("<r>"+strings.Repeat("\n  <a/> <!--c--> x", 5000)+"</r>"))
	s.PeekRoot()
	counts, spaces := map[Kind]int{}, 0
	for kind := Document; kind != EOF; counts[kind]++ {
		s.SkipSpace()
		if kind = s.Next(); kind == Text && s.IsSpace() {
			spaces++
		}
	}
	if counts[Element] != 5001 || counts[Text]-spaces != 5000 || spaces > 100 || s.Err() != nil {
		t.Errorf("got %v with %d spaces, %v", counts, spaces, s.Err())
	}
}

func TestProlog(t *testing.T) {
	s := NewScanner(Options{})
	s.Reset("d", strings.NewReader(`<?xml-model href='a&amp;b.rnc' type="t"?><!DOCTYPE a PUBLIC " p  q" "s"><a x="1"/>`))
	if !s.PeekRoot() || s.Name().Local != "a" {
		t.Fatal(s.Err())
	}
	p := s.Prolog()
	if m := p.Models[0]; m.Href != "a&b.rnc" || m.Type != "t" || p.Doctype.PublicID != "p q" || p.Doctype.DTD.Unread == nil {
		t.Errorf("got %+v, %+v", m, p.Doctype)
	}
	if got := trace(s, false); got != `<a x="1"></>` {
		t.Errorf("after PeekRoot: %s", got)
	}
}

func TestNothingIsAllocatedForAToken(t *testing.T) {
	s := NewScanner(Options{})
	allocations := func(n int) float64 {
		data := []byte("<r>" + strings.Repeat(`<a xmlns:p="u" p:b="&#65;">x&amp;<!--c--><b c="d"/></a>`, n) + "</r>")
		return testing.AllocsPerRun(2, func() {
			for s.ResetBytes("d", data); s.Next() != EOF; {
				s.Position()
			}
		})
	}
	if few, many := allocations(10), allocations(10_000); many > few {
		t.Errorf("%v allocations for 10 records, but %v for 10,000", few, many)
	}
}

// repeating returns a reader of a text that has a long middle.
func repeating(start, unit string, size int, end string) io.Reader {
	block := strings.Repeat(unit, 1+lex.BufferSize/len(unit))
	parts := []io.Reader{strings.NewReader(start)}
	for range size / len(block) {
		parts = append(parts, strings.NewReader(block))
	}
	return io.MultiReader(append(parts, strings.NewReader(end))...)
}

func TestMemoryIsFlat(t *testing.T) {
	for _, parts := range [][3]string{
		{"<a>", "text é ", "</a>"}, {"<a>", "&#65;", "</a>"}, {"<a><![CDATA[", "]", "]]></a>"}, {"<!--", "- ", "--><a/>"},
		{"<a/><?p ", "?", "?>"}, {"", " \r\n", "<a/>"}, {"<a>", "<b c='d'>e</b>", "</a>"},
	} {
		s := NewScanner(Options{})
		s.Reset("d", repeating(parts[0], parts[1], 20*lex.BufferSize, parts[2]))
		for s.Next() != EOF {
			if held := cap(s.tokens.Doc.Data) + cap(s.tokens.Text); held > 2*lex.BufferSize {
				t.Fatalf("%q: %d bytes are held", parts, held)
			}
		}
		if s.Err() != nil {
			t.Errorf("%q: %v", parts, s.Err())
		}
	}
}

func TestAValueLargerThanTheBuffer(t *testing.T) {
	s := NewScanner(Options{})
	s.Reset("d", strings.NewReader(`<a b="`+strings.Repeat("é&lt;", 3*lex.BufferSize)+`" c="d"/>`))
	if !s.PeekRoot() || string(s.Attrs()[0].Value) != strings.Repeat("é<", 3*lex.BufferSize) || string(s.Attrs()[1].Value) != "d" {
		t.Errorf("the value is misread: %v", s.Err())
	}
}

func TestSymbolsAreBounded(t *testing.T) {
	var text strings.Builder
	for i := range scan.MaxSymbols + 10 {
		fmt.Fprintf(&text, " a%d=''", i)
	}
	s := NewScanner(Options{})
	s.ResetBytes("d", []byte("<r"+text.String()+"><late>x</late></r>"))
	if s.Next(); len(s.Attrs()) != scan.MaxSymbols+10 || s.Attrs()[0].Name.ID == 0 || s.Attrs()[scan.MaxSymbols].Name.ID != 0 {
		t.Fatalf("%d attributes, %v", len(s.Attrs()), s.Err())
	}
	if got := trace(s, false); got != "<late>x</></>" {
		t.Error(got)
	}
	if got := traceText("<r"+text.String()+" a65540=''/>", Options{}); !strings.Contains(got, "duplicate-attribute") {
		t.Errorf("%.100s", got)
	}
}

func TestLimits(t *testing.T) {
	laughs := func(sign, unit string) (text string) {
		text = fmt.Sprintf(`<!ENTITY %s e0 "%s">`, strings.Trim(sign, "&"), unit)
		for i := 1; i < 12; i++ {
			text += fmt.Sprintf(`<!ENTITY %s e%d "%s">`, strings.Trim(sign, "&"), i, strings.Repeat(fmt.Sprintf("%se%d;", sign, i-1), 10))
		}
		return text
	}
	opts := withFiles("big.dtd", laughs("%", "ha"))
	opts.MaxDepth, opts.MaxExpansion = 5, 1000
	for text, want := range map[string]string{
		strings.Repeat("<a>", 5) + strings.Repeat("</a>", 5):   "</>",
		strings.Repeat("<a>", 6):                               "[3 max-depth d:1:16]",
		"<!DOCTYPE a [" + laughs("&", "ha") + "]><a>&e11;</a>": "[3 max-expansion",
		"<!DOCTYPE a [" + laughs("&", "") + "]><a b='&e11;'/>": "[3 max-expansion",
		`<!DOCTYPE a SYSTEM "big.dtd"><a/>`:                    "[3 max-expansion",
		`<!DOCTYPE a [<!ATTLIST b c CDATA "` + strings.Repeat("x", 9000) + `">]><a>` + strings.Repeat("<b/>", 9000): "[3 max-expansion",
		"<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", 1e6):                                                      "[3 schema-too-deep",
	} {
		if got := traceText(text, opts); !strings.Contains(got, want) {
			t.Errorf("%.60s gives %.60s, want %s", text, got, want)
		}
	}
}

func TestReadErrorIsNotAVerdict(t *testing.T) {
	s := NewScanner(Options{})
	s.Reset("d", io.MultiReader(strings.NewReader("<a>"), iotest.ErrReader(io.ErrUnexpectedEOF)))
	if got := trace(s, false); got != "[2 unreadable-file d]" {
		t.Error(got)
	}
}

var benchmarkDocuments = map[string]string{
	"records": "  <order id=\"17\" status=\"paid\">\n    <name>café größe</name>\n    <line sku=\"ABC-0042\" qty=\"3\">\n      <price>12.50</price>\n    </line>\n  </order>\n",
	"prose":   "<para>the order of a stream is that of its parser, and <emphasis>R&amp;D</emphasis> in 東京 is for the pattern of a sequence.</para>\n",
}

func BenchmarkScanner(b *testing.B) {
	for name, unit := range benchmarkDocuments {
		data := []byte("<r>" + strings.Repeat(unit, 100_000) + "</r>")
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			s := NewScanner(Options{})
			for b.Loop() {
				for s.Reset("d", bytes.NewReader(data)); s.Next() != EOF; {
					s.SkipSpace()
				}
			}
		})
		b.Run(name+"/tree", func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse("d", data, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
