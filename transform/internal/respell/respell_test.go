package respell

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xre/xre/xmlbridge"
)

const doctype = `<!DOCTYPE r [<!ENTITY e "x &f;"><!ENTITY f "y&#38;#60;"><!ENTITY none "">]>`

// read parses the content of an element, or with a quote the value of an attribute.
func read(t *testing.T, written string, quote byte, keepEntities bool) *Model {
	t.Helper()
	source := "<r>" + written + "</r>"
	if quote != 0 {
		source = "<r a=" + string(quote) + written + string(quote) + "/>"
	}
	tree, err := xmlbridge.Parse("d", []byte(doctype+source), xmlbridge.Options{})
	if err != nil {
		t.Fatalf("%q: %v", written, err)
	}
	m := new(Model)
	m.Reset(Setting{Quote: quote, Newline: []byte("\n"), DTD: tree.Prolog.Doctype.DTD})
	for a := range tree.Root().Attrs() {
		m.AddText([]byte(written), a.Value(), keepEntities)
	}
	for n := range tree.Root().Children() {
		if n.Kind() == xmlbridge.Text {
			m.AddText(tree.Bytes(n.Span()), n.Value(), keepEntities)
		} else {
			m.AddMarkup(tree.Bytes(n.Span()))
		}
	}
	return m
}

func TestOnlyTheChangeIsSpeltAnew(t *testing.T) {
	for _, c := range []struct {
		quote               byte
		written, text, want string
	}{
		{0, "1.0-SNAPSHOT<!--c-->", "1.0", "1.0<!--c-->"},
		{0, "<!--c-->1<?p?>", "12", "<!--c-->12<?p?>"},
		{0, "<!--c-->", "new", "<!--c-->new"},
		{0, "one <!--c-->two", "uno dos", "uno <!--c-->dos"},
		{0, "cat&#115; x", "dogs y", "dogs y"}, // no letter of a changed word is kept
		{0, "a > b", "a > c >", "a > c &gt;"},
		{0, "old &#233; old &#xE9; old", "new é new é new", "new &#233; new &#xE9; new"},
		{0, "&#233;", "è", "è"},
		{0, "&#233;", "ĩ", "ĩ"}, // the two share their last byte
		{0, "東&#20140;都", "西京府", "西&#20140;府"},
		{0, "&e; old &e;", "x y< new x z<", "&e; new x z&lt;"},
		{0, "a&none;b<![CDATA[]]>", "c", "c&none;<![CDATA[]]>"},
		{0, "<![CDATA[b]]>", "<b>", "<![CDATA[<b>]]>"},
		{0, "\n <![CDATA[old]]>\n", "a<b", "<![CDATA[a<b]]>"},
		{0, "a<![CDATA[b]]>c", "ac", "ac"},
		{0, "<![CDATA[a]]>", "]]>\r", "<![CDATA[]]]]><![CDATA[>]]>&#13;"},
		{0, "]]x>", "]]>", "]]&gt;"},
		{0, "a\r\nb", "a\nb\nc", "a\r\nb\r\nc"},
		{0, "a\rb\nc", "a\n\nc", "a\r\n\nc"},
		{'\'', "a\r\n\tb &quot; old", "a  b \" it's\n", "a\r\n\tb &quot; it&apos;s&#10;"},
		{'"', "&#97;]]>", "a]]>b", "&#97;]]>b"},
	} {
		if got := string(read(t, c.written, c.quote, true).Append(nil, []byte(c.text))); got != c.want {
			t.Errorf("%q edited to %q is %q, want %q", c.written, c.text, got, c.want)
		}
	}
}

func TestEntitiesAreWrittenOutWithoutTheirDoctype(t *testing.T) {
	m := read(t, "&e;&none;&#65;<![CDATA[<]]>", 0, false)
	if got := string(m.Append(nil, m.text)); got != "x y&lt;&#65;<![CDATA[<]]>" {
		t.Errorf("got %q", got)
	}
}

func TestATextThatCannotBeTakenApartIsKeptWholeOrNotAtAll(t *testing.T) {
	for _, c := range []struct {
		quote      byte
		keep       bool
		text, want string
	}{
		{0, true, "a b!", "a &file;!"}, {0, true, "a c", "a c"}, {0, false, "a b", "a b"}, {'"', true, "a b!", "a b!"},
	} {
		m := Model{Setting: Setting{Quote: c.quote}}
		m.AddText([]byte("a &file;"), []byte("a b"), c.keep)
		if got := string(m.Append(nil, []byte(c.text))); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestEveryEditReadsAsItsText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	some := func(parts []string) (text string) {
		for range random.IntN(7) {
			text += parts[random.IntN(len(parts))]
		}
		return text
	}
	inValue := []string{"a", "é", " ", "]", ">", "\r", "\n", "\t", "&#93;", "&#13;", "&amp;", "&e;", "&none;"}
	inContent := append([]string{"<!--c-->", "<![CDATA[]]]]>", "<![CDATA[>a\r<]]>", "<![CDATA[]]>"}, inValue...)
	letters := []string{"a", "è", " ", "]", "]]", ">", "<", "&", "\r", "\n", `"`, "x y<"}
	trials := 5000
	if testing.Short() {
		trials = 500
	}
	for range trials {
		quote, written := byte('"'), some(inValue)
		if random.IntN(3) > 0 {
			quote, written = 0, some(inContent)
		}
		if quote == 0 && strings.Count(written, "]]>") != strings.Count(written, "<![") {
			continue // not well-formed
		}
		m := read(t, written, quote, true)
		if same := string(m.Append(nil, m.text)); same != written {
			t.Fatalf("%q, unchanged, is written as %q", written, same)
		}
		old := []rune(string(m.text))
		from := random.IntN(len(old) + 1)
		to := from + random.IntN(len(old)-from+1)
		text := string(old[:from]) + some(letters) + string(old[to:])
		edited := string(m.Append(nil, []byte(text)))
		got := string(read(t, edited, quote, true).text)
		if got != text || strings.Count(edited, "<!--") != strings.Count(written, "<!--") {
			t.Fatalf("%q edited to %q is %q, which reads as %q", written, text, edited, got)
		}
	}
}

func TestPredefinedEntitiesNeedNoDoctype(t *testing.T) {
	m := read(t, "&quot;&#34;", 0, false)
	if got := string(m.Append(nil, m.text)); got != "&quot;&#34;" {
		t.Errorf("got %q", got)
	}
}

func TestAPlainModelNeedsNoComparison(t *testing.T) {
	for written, want := range map[string]bool{
		"a\nb": true, "<![CDATA[a>b]]>": true, "a>b": false, "a&#98;": false, "a\r\nb\nc": false,
	} {
		if got, _ := read(t, written, 0, true).isPlain(); got != want {
			t.Errorf("%q: got %v", written, got)
		}
	}
}
