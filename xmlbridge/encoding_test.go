package xmlbridge

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func encode(e Encoding, text string) (string, error) {
	var out bytes.Buffer
	w := e.NewWriter(&out)
	if _, err := io.Copy(w, iotest.OneByteReader(strings.NewReader(text))); err != nil {
		return "", err
	}
	err := w.Close()
	return out.String(), err
}

func TestEncodingsReadAndWriteBack(t *testing.T) {
	for _, c := range []struct {
		Encoding
		declared, text string
	}{
		{Encoding{Name: "UTF-8", BOM: true}, "UTF-8", "é\U0001F600"},
		{Encoding{Name: "UTF-16LE", BOM: true}, "UTF-16", "é\U0001F600\uFFFD"},
		{Encoding{Name: "UTF-16BE"}, "utf-16be", "東"},
		{Encoding{Name: "UTF-32LE", BOM: true}, "UTF-32", "東"},
		{Encoding{Name: "ISO-8859-1"}, "ISO-8859-1", "é\u0085"},
		{Encoding{Name: "cp1252"}, "cp1252", "€"},
		{Encoding{Name: "Shift_JIS"}, "Shift_JIS", "東京"},
		{Encoding{Name: "ISO-2022-JP"}, "ISO-2022-JP", "東京"},
		{Encoding{Name: "IBM037"}, "IBM037", "é"},
	} {
		text := strings.Repeat(c.text, 3000)
		source := `<?xml version="1.0" encoding="` + c.declared + "\"?>\r\n<a>" + text + "</a>"
		saved, err := encode(c.Encoding, source)
		if err != nil {
			t.Fatal(err)
		}
		checkAgreement(t, []byte(saved))
		if tree := mustParse(t, saved); tree.Root().Text() != text || string(tree.Source.Text) != source || tree.Prolog.Encoding != c.Encoding {
			t.Errorf("%v reads as %.20q in %v", c.Encoding, tree.Root().Text(), tree.Prolog.Encoding)
		}
	}
}

func TestEncodingFaultsNameTheirCause(t *testing.T) {
	utf16, _ := encode(Encoding{Name: "UTF-16LE", BOM: true}, `<?xml version="1.0" encoding="UTF-8"?><a/>`)
	for text, want := range map[string]string{
		utf16:                                  "byte order mark of UTF-16LE",
		"<\x00a\x00/\x00>\x00":                 "neither a byte order mark nor",
		"\xFF\xFE<\x00a\x00>\x00\x00\xD8<\x00": "1:4: error: the bytes here are not valid UTF-16LE",
		`<?xml version="1.0" encoding="UTF-16"?><a/>`:           "is not saved in it",
		`<?xml version="1.0" encoding="Klingon"?><a/>`:          "Klingon is not supported",
		"<?xml version='1.0' encoding='US-ASCII'?><a>\xE9</a>":  "not valid US-ASCII",
		"\uFEFF<?xml version='1.0' encoding='ISO-8859-1'?><a/>": "byte order mark of UTF-8",
		"\uFEFF\uFEFF<a/>": "only stand once",
	} {
		if _, err := Parse("d", []byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestWriterUsesReferencesWhereTheyMayStand(t *testing.T) {
	latin := Encoding{Name: "ISO-8859-1"}
	got, err := encode(latin, `<!--'--><a b=">€">é€<![CDATA[€]]></a>`)
	if want := `<!--'--><a b=">&#8364;">` + "\xE9&#8364;<![CDATA[]]>&#8364;<![CDATA[]]></a>"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	for _, text := range []string{"<東/>", "<a><!--€--></a>", "<a><?p €?></a>"} {
		if got, err := encode(latin, text); err == nil {
			t.Errorf("%s was written as %q", text, got)
		}
	}
}

func TestDecodeText(t *testing.T) {
	for _, saved := range []string{"aé", "\uFEFFaé", "a\xE9", "\xFF\xFEa\x00\xE9\x00", "\xFE\xFF\x00a\x00\xE9", "a\x00\xE9\x00"} {
		if got := string(DecodeText([]byte(saved))); got != "aé" {
			t.Errorf("%q reads as %q", saved, got)
		}
	}
}
