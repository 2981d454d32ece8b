package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// XML 1.1 has two more line ends than 1.0, and more characters that may stand only as references. Both are dealt
// with where the encoding is, so that the scanner and the writer see one kind of text.
const (
	nextLine      = "\u0085"
	lineSeparator = "\u2028"
)

// IsXML11 reports whether the file that starts with head declares itself to be XML 1.1.
func IsXML11(head []byte) bool {
	sniffed, mark := Sniff(head)
	head = head[mark:min(len(head), HeadSize)]
	if sniffed != "" {
		head = Decode(sniffed, head)
	}
	if pseudoAttribute(head, "version") != "1.1" {
		return false
	}
	// The new line ends may not stand in the declaration (section 2.11). Left alone, they are reported there.
	declaration, _, _ := bytes.Cut(head, []byte(">"))
	return !bytes.ContainsAny(declaration, nextLine+lineSeparator)
}

// needsReference reports whether a character of XML 1.1 is read as itself only if it is written as a reference.
func needsReference(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || 0x7F <= r && r <= 0x9F || r == 0x2028
}

// Unrestricted returns the length of a text up to its first RestrictedChar (XML 1.1, production 2a).
// The text has been through [LineEnds11].
func Unrestricted(text []byte) int {
	for n := 0; ; n++ {
		n += specialIn11.Until(text[n:])
		if r, size := utf8.DecodeRune(text[n:]); size == 0 || needsReference(r) {
			return n
		}
	}
}

// LineEnds11 returns a converter of UTF-8 that spells the line ends of XML 1.1 (section 2.11) as those of 1.0.
func LineEnds11() transform.Transformer { return new(lineEnds) }

type lineEnds struct{ afterCR bool }

func (l *lineEnds) Reset() { l.afterCR = false }

func (l *lineEnds) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		written, read := l.run(dst[nDst:], src[nSrc:])
		nDst, nSrc = nDst+written, nSrc+read
		if nSrc == len(src) {
			break
		}
		if !atEOF && !utf8.FullRune(src[nSrc:]) {
			return nDst, nSrc, transform.ErrShortSrc
		}
		if len(dst)-nDst < utf8.UTFMax {
			return nDst, nSrc, transform.ErrShortDst
		}
		_, size := utf8.DecodeRune(src[nSrc:])
		switch c := src[nSrc : nSrc+size]; {
		case string(c) == lineSeparator && l.afterCR: // two line ends, where CR NEL is one
			nDst += copy(dst[nDst:], "\n\n")
		case string(c) == lineSeparator, string(c) == nextLine:
			nDst += copy(dst[nDst:], "\n")
		default:
			nDst += copy(dst[nDst:], c)
		}
		l.afterCR = src[nSrc] == '\r'
		nSrc += size
	}
	return nDst, nSrc, nil
}

// xml11Speller is UTF-8 without the characters that XML 1.1 takes only as references.
type xml11Speller struct{ probe }

func (xml11Speller) support(character string) support {
	if r, _ := utf8.DecodeRuneInString(character); needsReference(r) {
		return lacking
	}
	return sure
}
