package charset

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

func encode(t *testing.T, name, text, original string) string {
	t.Helper()
	encoder, err := NewEncoder(name, []byte(original))
	if err != nil {
		t.Fatal(err)
	}
	saved, _, err := transform.String(encoder, text)
	if err != nil {
		return "error"
	}
	return saved
}

// The meanings are those of glibc's iconv and of Java. An empty one says that both refuse the bytes.
func TestANameMeansItsOwnEncoding(t *testing.T) {
	for _, c := range []struct{ name, saved, text string }{
		{"Shift_JIS", "\x81\x60\x81\x61\x81\x7C\x81\x91\x81\x92\x81\xCA\xB1", "\u301C\u2016\u2212¢£¬ｱ"},
		{"MS_Kanji", "\x87\x40", ""},
		{"x-sjis", "\xFA\x40", ""},
		{"Shift_JIS", "\x81", ""},
		{"windows-31j", "\x81\x60\x87\x40\xF0\x40\xF9\xFC", "\uFF5E①\uE000\uE757"},
		{"EUC-JP", "\xA1\xC1\x8E\xB1\x8F\xB0\xA1", "\u301Cｱ丂"},
		{"x-euc-jp", "\xAD\xA1", ""},
		{"ISO-2022-JP", "\x1B$B!A\x1B(J\\~\x1B(B\\~", "\u301C¥‾\\~"},
		{"ISO-2022-JP", "\x1B$B-!\x1B(B", ""},
		{"ISO-2022-JP", "\x1B$(D0!\x1B(B", ""},
		{"ISO-2022-JP", "\x1B$B!\xC1", ""},
		{"ISO-2022-JP", "\xB1", ""},
		{"GB2312", "\xA1\xA4\xB9\xFA", "\u30FB国"},
		{"GB2312", "\x87\xF8", ""},
		{"csGB2312", "\xB0\x40", ""},
		{"GBK", "\xA1\xA4\x87\xF8", "·國"},
		{"GBK", "\x81\x30\x81\x30", ""},
		{"GB18030", "\xAA\xA1\xA3\xA0\xA2\xE4\xA8\xBC\xFE\xA1", "\uE000\uE5E5\uE76D\u1E3F\uE468"},
		{"GB18030", "\x81\x35\xF4\x37\x84\x31\xA4\x37\x94\x39\xFC\x36", "\uE7C7\uFFFD😀"},
		{"GB18030", "\x84\x32\x81\x30", ""},
		{"EUC-KR", "\xB0\xA1\xA2\xE8", "가\u327E"},
		{"csEUCKR", "\x8C\x63", ""},
		{"ks_c_5601-1987", "\x8C\x63", "똠"},
		{"Big5", "\x88\x62", ""},
		{"Big5-HKSCS", "\x88\x62\x88\xA5\x88\x66\xA1\x45", "Ê\u0304ê\u030CÊ\u2022"},
		{"Big5-HKSCS", "\x8E\x69", ""},
		{"TIS-620", "\x80", ""},
		{"windows-874", "\x80\xA1", "€ก"},
		{"ISO-8859-11", "\x80\xA1", "\u0080ก"},
		{"ISO8859-1", "\x80", "\u0080"},
		{"iso88599", "\x80\xD0", "\u0080Ğ"},
		{"latin2", "\x85\x9F\xA1", "\u0085\u009FĄ"},
		{"ANSI_X3.4-1968", "\xE9", ""},
		{"KOI8-U", "\xAE", "\u255D"},
		{"cp1255", "\xCA", ""},
	} {
		decoder := transform.NewReader(iotest.OneByteReader(strings.NewReader(c.saved)), NewDecoder(c.name))
		got, err := io.ReadAll(decoder)
		switch {
		case err != nil:
			t.Errorf("%s: %q: %v", c.name, c.saved, err)
		case c.text == "" && utf8.Valid(got), c.text != "" && string(got) != c.text:
			t.Errorf("%s: %q reads as %q, want %q", c.name, c.saved, got, c.text)
		case c.text != "" && encode(t, c.name, c.text, "") != c.saved:
			t.Errorf("%s: %q is written as %q, want %q", c.name, c.text, encode(t, c.name, c.text, ""), c.saved)
		}
	}
}

func TestWhatIsLackingOrDisputedBecomesAReference(t *testing.T) {
	for _, c := range []struct{ name, text, original, want string }{
		{"Shift_JIS", "①\uFF5E", "", "&#9312;&#65374;"},
		{"Shift_JIS", `<a b="~">\<![CDATA[~]]>`, "", `<a b="&#126;">&#92;<![CDATA[]]>&#126;<![CDATA[]]>`},
		{"Shift_JIS", `\~`, `C:\`, `\&#126;`},
		{"Shift_JIS", `\`, "\x95\\", "&#92;"}, // the byte is half of another character
		{"Shift_JIS", `<!DOCTYPE a SYSTEM "~a"><!--~-->`, "", `<!DOCTYPE a SYSTEM "~a"><!--~-->`},
		{"Shift_JIS", "<!--①-->", "", "error"},
		{"ISO-2022-JP", "東①ｱ丂\u2015東", "", "\x1B$BEl\x1B(B&#9312;&#65393;&#19970;&#8213;\x1B$BEl\x1B(B"},
		{"GB2312", "國€", "", "&#22283;&#8364;"},
		{"GBK", "€", "", "&#8364;"},
		{"Big5", "十", "", "\xA4\x51"},
		{"windows-31j", "纊", "", "\xFA\x5C"},
		{"HZ-GB-2312", "😀", "", "&#128512;"},
		{"windows-1258", "Ê\u0304", "", "\xCA&#772;"},
	} {
		if got := encode(t, c.name, c.text, c.original); got != c.want {
			t.Errorf("%s: %q after %q is written as %q, want %q", c.name, c.text, c.original, got, c.want)
		}
	}
}

func TestEveryCodeIsWrittenBackAsItWas(t *testing.T) {
	documents := map[string][]byte{
		"ISO-2022-JP": []byte("a\x1B$@El!=\x1B(Jb\\\x1B$BEl\x1B(B\\\x1B(I1\x1B(Bc\x1B$BEl\x1B(J~"),
	}
	done := map[*legacy]bool{}
	for name, l := range legacies {
		if done[l] {
			continue
		}
		done[l] = true
		document := []byte("<!--")
		for c := range l.meanings() {
			if c > '>' {
				document = append(c.append(document), ' ')
			}
		}
		documents[name] = append(document, "-->"...)
	}
	for name, document := range documents {
		text := Decode(name, document)
		if got := encode(t, name, string(text), string(document)); got != string(document) {
			t.Errorf("%s: %.60q is written back as %.60q", name, document, got)
		}
	}
}
