// Package chars classifies the characters of XML 1.0, one at a time and in bulk.
package chars

import (
	"encoding/binary"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
)

// IsSpace reports whether c is white space (production 3).
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// AllSpace reports whether text holds nothing but white space.
func AllSpace(text []byte) bool {
	for _, c := range text {
		if !IsSpace(c) {
			return false
		}
	}
	return true
}

var asciiName = func() (table [256]bool) {
	for c := range utf8.RuneSelf {
		table[c] = xmlname.IsNameChar(rune(c))
	}
	return table
}()

// NameLen returns the length of the run of name characters that starts text, which is valid UTF-8.
func NameLen(text []byte) int {
	for i := 0; i < len(text); {
		if asciiName[text[i]] {
			i++
			continue
		}
		if text[i] < utf8.RuneSelf {
			return i
		}
		r, size := utf8.DecodeRune(text[i:])
		if !xmlname.IsNameChar(r) {
			return i
		}
		i += size
	}
	return len(text)
}

// StartsName reports whether the first character of text may start a name.
func StartsName(text []byte) bool {
	r, size := utf8.DecodeRune(text)
	return size > 0 && xmlname.IsNameStart(r)
}

// Whole returns text without the bytes at its end that start a character but do not finish it.
func Whole(text []byte) []byte {
	for i := len(text) - 1; i >= max(len(text)-(utf8.UTFMax-1), 0); i-- {
		if utf8.RuneStart(text[i]) {
			if !utf8.FullRune(text[i:]) {
				return text[:i]
			}
			break
		}
	}
	return text
}

// Valid returns the length of the longest prefix of text that is whole XML characters in UTF-8.
func Valid(text []byte) int {
	n := 0
	for {
		// The vector code has not seen the end of its last character, and leaves what it doubts.
		sure := text[n:][:validBlocks(text[n:])]
		n += lastStart(sure)
		doubted := Whole(text[n:min(n+portableStep, len(text))])
		valid := validPortable(doubted)
		n += valid
		if valid < len(doubted) || valid == 0 {
			return n
		}
	}
}

const portableStep = 256

func lastStart(text []byte) int {
	i := max(len(text)-1, 0)
	for i > 0 && !utf8.RuneStart(text[i]) {
		i--
	}
	return i
}

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

func validPortable(text []byte) int {
	i := 0
	for i < len(text) {
		if i+8 <= len(text) {
			// Subtracting a space from each byte sets the high bit of any control character.
			if w := binary.LittleEndian.Uint64(text[i:]); (w|(w-' '*lowBits))&highBits == 0 {
				i += 8
				continue
			}
		}
		for end := min(i+8, len(text)); i < end; {
			r, size := utf8.DecodeRune(text[i:])
			if !xmlname.IsChar(r) || r == utf8.RuneError && size == 1 {
				return i
			}
			i += size
		}
	}
	return i
}

// IsWholeName reports whether s is an XML name, which may hold colons.
func IsWholeName(s string) bool {
	return utf8.ValidString(s) && StartsName([]byte(s)) && NameLen([]byte(s)) == len(s)
}

// IsNCName reports whether s is an XML name without a colon.
func IsNCName(s string) bool { return IsWholeName(s) && !strings.Contains(s, ":") }
