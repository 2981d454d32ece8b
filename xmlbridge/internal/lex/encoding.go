package lex

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
)

// detectEncoding returns the encoding of the XML file that starts with head, and the length of its byte order mark.
func detectEncoding(file string, head []byte) (charset.Encoding, int) {
	name, mark, err := charset.Detect(head)
	if err != nil {
		start := diag.Location{Position: diag.Position{File: file, Line: 1, Column: 1}}
		d := diag.New(diag.Fails, codeEncoding, start, "%v", err)
		if errors.Is(err, charset.ErrUnknown) {
			d.Outcome = diag.Unchecked // the file may be faultless
			Bail(d.WithHint("save the file as UTF-8, and declare that"))
		}
		Bail(d.WithHint("save the file in the encoding that it declares, or mend the declaration"))
	}
	return charset.Encoding{Name: name, BOM: mark > 0}, mark
}

// notInEncoding returns the fault of bytes that a legacy encoding does not have.
func notInEncoding(e charset.Encoding, at diag.Location) *diag.Diagnostic {
	d := diag.New(diag.Fails, codeEncoding, at, "the bytes here are not valid %s", e.Name)
	if superset := charset.Superset(e.Name); superset != "" {
		return d.WithHint("if the file is really in %s, which has more characters, declare that", superset)
	}
	return d
}

func badCharacter(text []byte, e charset.Encoding, at diag.Location) *diag.Diagnostic {
	r, size := utf8.DecodeRune(text)
	switch {
	case r == 0:
		return diag.New(diag.Fails, codeCharacter, at, "XML does not allow a zero byte").
			WithHint("the file may be binary, or UTF-16 without a byte order mark")
	case 0x7F <= r && r <= 0x9F:
		return diag.New(diag.Fails, codeCharacter, at, "XML 1.1 allows the character %U only as a reference", r).
			WithHint("write it as &#x%X;", r)
	case r != utf8.RuneError || size > 1:
		return diag.New(diag.Fails, codeCharacter, at, "XML does not allow the character %U", r)
	case e.Name == "" || e.Name == charset.UTF8:
		return diag.New(diag.Fails, codeEncoding, at, "the byte 0x%02X is not valid UTF-8", text[0]).
			WithHint(`save the file as UTF-8, or declare its encoding, ` +
				`as in <?xml version="1.0" encoding="ISO-8859-1"?>`)
	}
	return notInEncoding(e, at)
}

// decodeEntity returns the text of a file in UTF-8, with its line ends normalised and its characters checked.
// It is read by the rules of the document's version of XML, whatever it declares itself (XML 1.1, section 4.3.4).
func (l *Lexer) decodeEntity(path string, data []byte) *diag.Source {
	encoding, mark := detectEncoding(path, data)
	text := charset.Decode(encoding.Name, data[mark:])
	if !l.Doc.Is11 {
		return CheckedSource(path, text, encoding)
	}
	source := CheckedSource(path, withLineEnds10(text), encoding)
	if n := charset.Unrestricted(source.Text); n < len(source.Text) {
		Bail(badCharacter(source.Text[n:], encoding, source.At(n).Location()))
	}
	return source
}

func withLineEnds10(text []byte) []byte {
	text, _, _ = transform.Bytes(charset.LineEnds11(), text) // it takes any bytes
	return text
}

// CheckedSource normalises the line ends of a text in UTF-8, and stops at a character that XML forbids.
func CheckedSource(path string, text []byte, encoding charset.Encoding) *diag.Source {
	if bytes.IndexByte(text, '\r') >= 0 {
		text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	source := &diag.Source{Name: path, Text: text}
	if n := chars.Valid(text); n < len(text) {
		Bail(badCharacter(text[n:], encoding, source.At(n).Location()))
	}
	return source
}
