// Package charset finds out how an XML file is encoded, and converts it to UTF-8.
package charset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/transform"
)

// The names of the Unicode encodings.
const (
	UTF8    = "UTF-8"
	utf16LE = "UTF-16LE"
	utf16BE = "UTF-16BE"
	utf32LE = "UTF-32LE"
	utf32BE = "UTF-32BE"
	ebcdic  = "IBM037"
)

// ErrUnknown is wrapped by the error for an encoding that this package does not have.
var ErrUnknown = errors.New("is not supported")

// The first bytes that tell an encoding's family (XML 1.0, appendix F), longest first.
var signatures = []struct {
	start, name string
	mark        bool
}{
	{"\xFF\xFE\x00\x00", utf32LE, true}, {"\x00\x00\xFE\xFF", utf32BE, true},
	{"\xEF\xBB\xBF", UTF8, true}, {"\xFF\xFE", utf16LE, true}, {"\xFE\xFF", utf16BE, true},
	{"<\x00\x00\x00", utf32LE, false}, {"\x00\x00\x00<", utf32BE, false},
	{"<\x00", utf16LE, false}, {"\x00<", utf16BE, false}, {"\x4C\x6F\xA7\x94", ebcdic, false},
}

// Sniff returns the encoding that the first bytes of a file show, or "", and the length of its byte order mark.
func Sniff(head []byte) (name string, mark int) {
	for _, s := range signatures {
		if bytes.HasPrefix(head, []byte(s.start)) {
			if s.mark {
				mark = len(s.start)
			}
			return s.name, mark
		}
	}
	return "", 0
}

// HeadSize is how much of a file Detect needs, unless the XML declaration is oddly long.
const HeadSize = 4096

// Detect returns the encoding of an XML file, and the length of its byte order mark (XML 1.0, section 4.3.3).
func Detect(head []byte) (name string, mark int, err error) {
	sniffed, mark := Sniff(head)
	head = head[mark:min(len(head), HeadSize)]
	if sniffed != "" {
		head = Decode(sniffed, head)
	}
	declared := pseudoAttribute(head, "encoding")
	if !IsName([]byte(declared)) {
		declared = ""
	}
	switch {
	case declared == "" && sniffed != "" && mark == 0:
		return "", 0, fmt.Errorf("the file is in %s, but has neither a byte order mark nor an encoding declaration",
			sniffed)
	case declared == "" && sniffed == "":
		return UTF8, 0, nil
	case declared == "" || family(declared) == family(sniffed):
		return sniffed, mark, nil
	case sniffed == "" && family(declared) == UTF8:
		return UTF8, 0, nil
	case mark > 0:
		return "", 0, fmt.Errorf("the file declares the encoding %s, but starts with the byte order mark of %s",
			declared, sniffed)
	case sniffed != "" && sniffed != ebcdic:
		return "", 0, fmt.Errorf("the file declares the encoding %s, but is in %s", declared, sniffed)
	case !Has(declared):
		return "", 0, fmt.Errorf("the encoding %s %w", declared, ErrUnknown)
	case sniffed == "" && string(Decode(declared, []byte("<?xml"))) != "<?xml":
		return "", 0, fmt.Errorf("the file declares the encoding %s, but is not saved in it", declared)
	}
	return declared, 0, nil
}

// family returns the name of a Unicode encoding without its byte order, or else the name itself.
func family(name string) string {
	if name == "" || name == UTF8 {
		return name // which spares most documents the look-up
	}
	switch name = cmp.Or(aliases[fold(name)], name); name {
	case utf16LE, utf16BE:
		return "UTF-16"
	case utf32LE, utf32BE:
		return "UTF-32"
	}
	return strings.ToUpper(name)
}

// pseudoAttribute finds a value in the XML declaration. The scanner checks the syntax around it.
func pseudoAttribute(head []byte, name string) string {
	if !bytes.HasPrefix(head, []byte("<?xml")) || len(head) < 6 || head[5] > ' ' {
		return ""
	}
	declaration, _, _ := bytes.Cut(head, []byte(">"))
	_, rest, _ := bytes.Cut(declaration, []byte(name))
	rest = bytes.TrimLeft(rest, " \t\r\n=")
	if len(rest) == 0 || rest[0] != '"' && rest[0] != '\'' {
		return ""
	}
	if value, _, closed := bytes.Cut(rest[1:], rest[:1]); closed {
		return string(value)
	}
	return ""
}

// IsName reports whether name has the form of an encoding's name (production 81).
func IsName(name []byte) bool {
	for i, c := range name {
		letter := 'a' <= c|0x20 && c|0x20 <= 'z'
		if !letter && (i == 0 || !strings.ContainsRune("0123456789._-", rune(c))) {
			return false
		}
	}
	return len(name) > 0
}

// Decode converts data to UTF-8, as NewDecoder does.
func Decode(name string, data []byte) []byte {
	if name == UTF8 {
		return data
	}
	text, _, err := transform.Bytes(NewDecoder(name), data)
	if err != nil {
		return append(text, Invalid)
	}
	return text
}
