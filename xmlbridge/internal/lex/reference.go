package lex

import (
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
)

// Predefined returns the character that one of XML's five own entities stands for, or 0.
func Predefined(name []byte) byte {
	switch string(name) {
	case "amp":
		return '&'
	case "lt":
		return '<'
	case "gt":
		return '>'
	case "quot":
		return '"'
	case "apos":
		return '\''
	}
	return 0
}

// ReadCharRef appends the character that the reference at the current position stands for.
func (l *Lexer) ReadCharRef(dst []byte) []byte {
	start := l.In.Offset()
	l.In.Accept("&#")
	radix := rune(10)
	if l.In.Accept("x") {
		radix = 16
	}
	if Digit(l.In.Peek()) >= radix {
		l.Expected("a digit in the character reference")
	}
	var r rune
	for ; Digit(l.In.Peek()) < radix; l.In.Pos++ {
		r = min(r*radix+Digit(l.In.Peek()), utf8.MaxRune+1)
	}
	l.Expect(";", "to end the character reference")
	isControl := 0 < r && r < ' '
	if !xmlname.IsChar(r) && (!isControl || !l.Doc.Is11) { // WFC: Legal Character
		d := l.ErrorAt(start, codeCharacter, "XML does not allow the character that this reference names")
		if isControl {
			d.Hint = `only a document that starts with <?xml version="1.1"?> may refer to a control character`
		}
		Bail(d)
	}
	return utf8.AppendRune(dst, r)
}

// Digit returns the value of a hexadecimal digit, or 16.
func Digit(c byte) rune {
	switch {
	case '0' <= c && c <= '9':
		return rune(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return rune(c|0x20-'a') + 10
	}
	return 16
}

// ReadEntityName reads a reference to an entity, and returns the name in it, which is good until the next read.
func (l *Lexer) ReadEntityName() []byte {
	in := l.In
	start, sign := in.Offset(), in.Peek()
	in.Pos++
	if sign == '%' || in.StartsName(0) {
		if n := len(l.ReadNCName("the name of an entity")); in.Accept(";") {
			return in.Buf[in.Pos-n-1 : in.Pos-1]
		}
	}
	if sign == '%' {
		l.Expected(`";" to end the reference`)
	}
	Bail(l.ErrorAt(start, l.Syntax, `"&" must start a reference such as &name; or &#38;`).
		WithHint("write an ampersand as &amp;"))
	return nil
}
