package charset

import (
	"slices"

	"golang.org/x/text/transform"
)

// ISO-2022-JP (RFC 1468) is seven bits wide. An escape sequence chooses the character
// set of the bytes after it, and each set is a part of EUC-JP without the high bits.

// The escape sequences.
const (
	toASCII    code = 0x1B2842
	toRoman    code = 0x1B284A // JIS X 0201, which is ASCII with ¥ and ‾ for \ and ~
	toKatakana code = 0x1B2849 // not in the RFC, but Java reads it
	toKanji    code = 0x1B2442 // JIS X 0208
	toOldKanji code = 0x1B2440

	escapeSize = 3
)

var escapes = []code{toASCII, toRoman, toKatakana, toKanji, toOldKanji}

// escapeAt returns the escape sequence that src starts with, or 0.
func escapeAt(src []byte) code {
	if len(src) < escapeSize {
		return 0
	}
	c := code(src[0])<<16 | code(src[1])<<8 | code(src[2])
	if !slices.Contains(escapes, c) {
		return 0
	}
	return c
}

type jisDecoder struct {
	euc *table
	set code // the last escape sequence, or 0
}

func (d *jisDecoder) Reset() { d.set = 0 }

func (d *jisDecoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		written, read := d.run(dst[nDst:], src[nSrc:])
		nDst, nSrc = nDst+written, nSrc+read
		if nSrc == len(src) {
			break
		}
		if len(src)-nSrc < escapeSize && !atEOF {
			return nDst, nSrc, transform.ErrShortSrc
		}
		if len(dst)-nDst < longestText {
			return nDst, nSrc, transform.ErrShortDst
		}
		text, size := d.read(src[nSrc:])
		nDst, nSrc = nDst+copy(dst[nDst:], text), nSrc+size
	}
	return nDst, nSrc, nil
}

// read takes the escape sequence or the character that src starts with.
func (d *jisDecoder) read(src []byte) (text string, size int) {
	b := src[0]
	if set := escapeAt(src); set != 0 {
		d.set = set
		return "", escapeSize
	}
	switch {
	case b >= 0x80 || b == 0x1B:
	case d.set == toRoman && b == '\\':
		text, size = "¥", 1
	case d.set == toRoman && b == '~':
		text, size = "‾", 1
	case b <= ' ' || d.set == 0 || d.set == toASCII || d.set == toRoman:
		text, size = d.euc.root.text[b], 1
	case d.set == toKatakana:
		text, _, _ = d.euc.read([]byte{0x8E, b | 0x80})
		size = 1
	case len(src) > 1 && src[1] < 0x80:
		text, _, size = d.euc.read([]byte{b | 0x80, src[1] | 0x80})
	}
	if text == "" {
		return invalid, 1
	}
	return text, size
}

// A jisSpeller changes sets only where it must, with the escape sequences that the original used.
type jisSpeller struct {
	euc    *table
	set    code
	habits habits          // by the second byte of the sequence, which tells one-byte sets from two-byte ones
	used   map[string]bool // the disputed characters that the original has
}

func newJISSpeller(original []byte) *jisSpeller {
	s := &jisSpeller{euc: eucJP.load(), set: toASCII, habits: habits{}, used: map[string]bool{}}
	d := jisDecoder{euc: s.euc}
	for len(original) > 0 {
		text, size := d.read(original)
		if text == "" && d.set != toKatakana {
			key := string(original[1:2])
			s.habits[key] = append(s.habits[key], d.set)
		} else if len(text) > 1 {
			s.used[text] = true
		}
		original = original[size:]
	}
	return s
}

func (s *jisSpeller) support(text string) support {
	c, ok := s.euc.spell(text)
	switch {
	case text == "¥" || text == "‾" || s.used[text]:
		return sure
	case !ok || c > 0xFFFF || c>>8 == 0x8E:
		return lacking
	case s.euc.disputed.has(c):
		return disputed
	}
	return sure
}

func (s *jisSpeller) append(dst []byte, text string) []byte {
	c, _ := s.euc.spell(text)
	var set code
	switch {
	case text == "¥":
		set, c = s.only(toRoman), '\\'
	case text == "‾":
		set, c = s.only(toRoman), '~'
	case text == `\` || text == "~":
		set = s.only(toASCII)
	case c < 0x80:
		set = s.either(toASCII, toRoman)
	case c>>8 == 0x8E:
		set, c = toKatakana, c&0x7F
	default:
		set, c = s.either(toKanji, toOldKanji), c&0x7F7F
	}
	if set != s.set {
		dst, s.set = set.append(dst), set
	}
	return c.append(dst)
}

// either returns the one of two sets to use for a character that both have.
func (s *jisSpeller) either(usual, other code) code {
	if s.set == usual || s.set == other {
		return s.set
	}
	if set, ok := s.habits.next(string(rune(byte(usual >> 8)))); ok {
		return set
	}
	return usual
}

// only returns a one-byte set, and keeps in step with the original, which had to choose it too.
func (s *jisSpeller) only(set code) code {
	if s.set != set {
		s.habits.next("(")
	}
	return set
}

func (s *jisSpeller) varies(string) bool { return true }

func (s *jisSpeller) end(dst []byte) []byte {
	if s.set == toASCII || s.set == toRoman {
		return dst
	}
	s.set = toASCII
	return toASCII.append(dst)
}
