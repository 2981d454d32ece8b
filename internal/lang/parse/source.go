package parse

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/xre/xre/diag"
)

// NewSource decodes a file as editors save it: UTF-8 or UTF-16, with or
// without a byte order mark, and otherwise Windows-1252.
func NewSource(name string, data []byte) *diag.Source {
	// These decoders replace what they cannot read, so they never fail.
	text, _ := encodingOf(data).NewDecoder().Bytes(data)
	return &diag.Source{Name: name, Text: text}
}

func encodingOf(data []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), len(data) > 1 && data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), len(data) > 1 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case utf8.Valid(data), bytes.HasPrefix(data, []byte("\uFEFF")):
		return unicode.UTF8BOM
	}
	return charmap.Windows1252
}
