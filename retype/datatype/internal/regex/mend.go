package regex

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// Mend rewrites a pattern that has habits of other regex dialects, where they can only mean one thing: an escaped
// punctuation mark, \uXXXX, and a "-", "]" or "}" that is not escaped but cannot be syntax. It reports false
// if the pattern has another fault.
func Mend(pattern string) (string, bool) {
	p := &parser{b: NewBuilder(), src: pattern, mended: new(strings.Builder)}
	p.whole()
	return p.mended.String() + pattern[p.copied:], p.err == nil
}

// loose is for the text from start up to here, which is faulty but stands for the character c.
func (p *parser) loose(start int, c rune, format string, args ...any) {
	if p.mended == nil {
		p.fail(start, format, args...)
		return
	}
	p.mended.WriteString(p.src[p.copied:start])
	if strings.ContainsRune(metacharacters, c) {
		p.mended.WriteByte('\\')
	}
	p.mended.WriteRune(c)
	p.copied = p.pos
}

// foreignEscape returns the character that an escape which XSD lacks stands for elsewhere. Its letter c has been read.
func (p *parser) foreignEscape(c rune) (rune, bool) {
	const digits = 4
	if c != 'u' {
		return c, strings.ContainsRune(" !\"#$%&',/:;<=>@_`~", c)
	}
	code, err := strconv.ParseUint(p.src[p.pos:min(p.pos+digits, len(p.src))], 16, 16)
	if err != nil || p.pos+digits > len(p.src) || !utf8.ValidRune(rune(code)) {
		return 0, false
	}
	p.pos += digits
	return rune(code), true
}
