package compact

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/spec/rng/internal/pattern"
)

type kind uint8

const (
	endOfFile  kind = iota
	identifier      // a name that is not a keyword, or is quoted with a backslash
	keyword
	prefixedName  // prefix:text
	nsName        // prefix:*
	literal       // one segment, without its quotes
	documentation // one line, without its ##
	operator
)

type token struct {
	kind         kind
	prefix, text string
	offset       int
}

// is reports whether t is the given keyword or operator.
func (t token) is(text string) bool {
	return (t.kind == keyword || t.kind == operator) && t.text == text
}

// isName reports whether t can stand where keywords need no quoting.
func (t token) isName() bool { return t.kind == identifier || t.kind == keyword }

func (t token) String() string {
	switch t.kind {
	case endOfFile:
		return "the end of the file"
	case literal:
		return "a literal"
	case documentation:
		return "a ## documentation comment"
	case prefixedName, nsName:
		return strconv.Quote(t.prefix + ":" + t.text)
	}
	return strconv.Quote(t.text)
}

var keywords = strings.Fields(`attribute default datatypes div element empty external grammar include inherit
	list mixed namespace notAllowed parent start string text token`)

// Two values that are not characters. A line end differs from an escaped line
// feed, which a literal may hold.
const (
	eof     rune = -1
	lineEnd rune = -2
)

// A lexer splits a file into tokens (appendix A.2). It reports a fault by
// panicking with a diagnostic, which Parse recovers.
type lexer struct {
	source *diag.Source
	offset int
}

func (l *lexer) fail(offset int, format string, args ...any) {
	panic(l.source.At(offset).Errorf(pattern.CodeSyntax, format, args...))
}

// charAt returns the character at offset, with line ends normalised and
// escapes interpreted, and the offset of the next one.
func (l *lexer) charAt(offset int) (r rune, next int) {
	text := l.source.Text[offset:]
	if len(text) == 0 {
		return eof, offset
	}
	r, size := utf8.DecodeRune(text)
	switch {
	case r == '\r' && len(text) > 1 && text[1] == '\n':
		return lineEnd, offset + 2
	case r == '\r' || r == '\n':
		return lineEnd, offset + 1
	case r == utf8.RuneError && size == 1:
		l.fail(offset, "the file is not valid UTF-8")
	case r == '\\':
		r, size = l.escapeAt(offset)
	}
	if !xmlname.IsChar(r) {
		l.fail(offset, "XML does not allow the character %U", r)
	}
	return r, offset + size
}

// escapeAt reads \x{N}, with any number of x. Any other backslash stands for itself.
func (l *lexer) escapeAt(offset int) (r rune, size int) {
	text := l.source.Text[offset:]
	rest := bytes.TrimLeft(text[1:], "x")
	if len(rest) == len(text)-1 || !bytes.HasPrefix(rest, []byte("{")) {
		return '\\', 1
	}
	digits, after, closed := bytes.Cut(rest[1:], []byte("}"))
	code, err := strconv.ParseUint(string(digits), 16, 31)
	if !closed || err != nil {
		l.fail(offset, `an escape is written \x{N}, where N is the hexadecimal code of a character`)
	}
	return rune(code), len(text) - len(after)
}

func (l *lexer) peek() rune {
	r, _ := l.charAt(l.offset)
	return r
}

// accept skips the given characters if they all come next.
func (l *lexer) accept(want string) bool {
	offset := l.offset
	for _, w := range want {
		r, next := l.charAt(offset)
		if r != w {
			return false
		}
		offset = next
	}
	l.offset = offset
	return true
}

// take reads characters while they satisfy match.
func (l *lexer) take(match func(rune) bool) string {
	var b strings.Builder
	for r, next := l.charAt(l.offset); r >= 0 && match(r); r, next = l.charAt(next) {
		b.WriteRune(r)
		l.offset = next
	}
	return b.String()
}

func (l *lexer) restOfLine() string { return l.take(func(r rune) bool { return r != '\n' }) }

func (l *lexer) scan() token {
	for {
		start := l.offset
		r, next := l.charAt(start)
		switch {
		case r == ' ' || r == '\t' || r == '\n' || r == lineEnd:
			l.offset = next
		case r == '#':
			if line := l.restOfLine(); strings.HasPrefix(line, "##") {
				text := strings.TrimPrefix(strings.TrimLeft(line, "#"), " ")
				return token{kind: documentation, text: text, offset: start}
			}
		case r == eof:
			return token{kind: endOfFile, offset: start}
		case r == '"' || r == '\'':
			return token{kind: literal, text: l.literal(string(r)), offset: start}
		case r == '\\':
			l.offset = next
			if !pattern.IsNameStart(l.peek()) {
				l.fail(start, "a backslash must be followed by a name, or start an escape such as \\x{A}")
			}
			return token{kind: identifier, text: l.take(pattern.IsNameChar), offset: start}
		case pattern.IsNameStart(r):
			return l.name()
		default:
			return token{kind: operator, text: l.operator(), offset: start}
		}
	}
}

func (l *lexer) name() token {
	t := token{kind: identifier, offset: l.offset}
	t.text = l.take(pattern.IsNameChar)
	switch {
	case l.accept(":*"):
		t.kind, t.prefix, t.text = nsName, t.text, "*"
	case l.accept(":"):
		if !pattern.IsNameStart(l.peek()) {
			l.fail(l.offset, `expected a name or "*" after the prefix %q`, t.text)
		}
		t.kind, t.prefix, t.text = prefixedName, t.text, l.take(pattern.IsNameChar)
	case slices.Contains(keywords, t.text):
		t.kind = keyword
	}
	return t
}

var operators = []string{"{", "}", ",", "|=", "|", "&=", "&", "=", "(", ")", "?", "*", "+", "[", "]", "-", "~", ">>"}

func (l *lexer) operator() string {
	for _, op := range operators {
		if l.accept(op) {
			return op
		}
	}
	d := l.source.At(l.offset).Errorf(pattern.CodeSyntax, "unexpected character %s", strconv.QuoteRune(l.peek()))
	if l.accept("//") || l.accept("/*") || l.accept("<!--") {
		d.Hint = "a comment starts with #"
	}
	panic(d)
}

// literal reads a segment in single or triple quotes. Only the latter may span lines.
func (l *lexer) literal(quote string) string {
	start := l.offset
	if triple := strings.Repeat(quote, 3); l.accept(triple) {
		quote = triple
	} else {
		l.accept(quote)
	}
	var b strings.Builder
	for !l.accept(quote) {
		r, next := l.charAt(l.offset)
		switch {
		case r == eof, r == lineEnd && len(quote) == 1:
			l.fail(start, "this literal has no closing %s", quote)
		case r == lineEnd:
			r = '\n'
		}
		b.WriteRune(r)
		l.offset = next
	}
	return b.String()
}
