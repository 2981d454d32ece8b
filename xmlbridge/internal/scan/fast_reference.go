package scan

import (
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// longestReference is as much of a reference as the fast state reads.
const longestReference = len("&#x0010FFFF;")

// appendReference appends the character that the reference at an index stands for, and returns where it ends.
// The facts are zero unless it is a good reference to a character, or to one of XML's own five entities.
func appendReference(dst []byte, w *chars.Window, at int) (_ []byte, end int, _ lex.Facts) {
	if w.At(at+1) == '#' {
		return appendCharRef(dst, w, at)
	}
	end = at + len("&lt")
	for w.At(end) != ';' && end < at+len("&quot") {
		end++
	}
	c := lex.Predefined(w.Slice(at+1, end))
	if c == 0 || w.At(end) != ';' {
		return dst, at, 0
	}
	return append(dst, c), end + 1, lex.Decoded
}

func appendCharRef(dst []byte, w *chars.Window, at int) (_ []byte, end int, _ lex.Facts) {
	end, radix := at+len("&#"), rune(10)
	if w.At(end) == 'x' {
		end, radix = end+1, 16
	}
	var r rune
	for ; lex.Digit(w.At(end)) < radix && end < at+longestReference; end++ {
		r = min(r*radix+lex.Digit(w.At(end)), utf8.MaxRune+1)
	}
	if w.At(end) != ';' || !xmlname.IsChar(r) {
		return dst, at, 0
	}
	return utf8.AppendRune(dst, r), end + 1, lex.Decoded | lex.HasCharRef
}

// fastDecodedValue reads an attribute's value from an index, and returns the index of its closing quote, or -1.
func (s *Scanner) fastDecodedValue(from int, quote byte) (value []byte, end int, facts lex.Facts) {
	w, text, start := s.Window, s.tag.text, len(s.tag.text)
	for {
		stop := w.ValueEnd.Next(from)
		text, from = append(text, w.Slice(from, stop)...), stop+1
		switch c := w.At(stop); c {
		case quote:
			s.tag.text = text
			return text[start:len(text):len(text)], stop, facts
		case '"', '\'':
			text = append(text, c)
		case '\t', '\n', '\r':
			text, facts = append(text, ' '), lex.Decoded
			if c == '\r' && w.At(from) == '\n' {
				from++
			}
		case '&':
			text, from, facts = appendReference(text, w, stop)
			if facts == 0 {
				return nil, -1, 0
			}
			facts = lex.Decoded
		default:
			return nil, -1, 0
		}
	}
}
