package parse

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
)

type kind uint8

const (
	endOfFile kind = iota
	word           // a variable, function, alias or keyword
	typeName       // capitalised, or in backquotes
	tag            // an XML name with the [ that follows it
	number
	quoted
	regex
	symbol
	illegal // text says what is wrong
)

type token struct {
	kind       kind
	text       string // without quotes or escapes
	start, end int
	doc        string // the ## lines before it
}

// is reports whether t is the given keyword or symbol.
func (t token) is(text string) bool { return t.text == text && (t.kind == word || t.kind == symbol) }

func (t token) String() string {
	switch t.kind {
	case endOfFile:
		return "the end"
	case tag:
		return "`" + t.text + "[`"
	case quoted:
		return "a string"
	case regex:
		return "a regex"
	}
	return "`" + t.text + "`"
}

// symbols lists the longer of two symbols first, where one begins the other.
var symbols = []string{"<=>", "==>", "=>", "->", "==", "!=", "<=", ">=", "&&", "||"}

// A scanner reads a token at any offset, so the parser can look ahead, and
// read XML names by other rules, without modes.
type scanner struct {
	text string
	// No tag starts in this range. It keeps a-b-c-… from being scanned once for each name.
	plainFrom, plainTo int
}

func (s *scanner) scan(offset int) token {
	start, doc := s.skipSpace(offset)
	t := s.tokenAt(start)
	t.start, t.doc = start, doc
	return t
}

func (s *scanner) skipSpace(i int) (next int, doc string) {
	var lines []string
	for i < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[i:])
		if r == '#' {
			size = s.lineEnd(i) - i
			if line, ok := strings.CutPrefix(s.text[i:i+size], "##"); ok {
				lines = append(lines, strings.TrimPrefix(line, " "))
			}
		} else if !unicode.IsSpace(r) {
			break
		}
		i += size
	}
	return i, strings.Join(lines, "\n")
}

func (s *scanner) lineEnd(i int) int {
	return s.span(i, func(r rune) bool { return r != '\n' && r != '\r' })
}

// span returns the end of the run of characters from i that satisfy in.
func (s *scanner) span(i int, in func(rune) bool) int {
	return len(s.text) - len(strings.TrimLeftFunc(s.text[i:], in))
}

func (s *scanner) has(i int, prefix string) bool { return strings.HasPrefix(s.text[i:], prefix) }

func (s *scanner) tokenAt(i int) token {
	r, size := utf8.DecodeRuneInString(s.text[i:])
	switch {
	case size == 0:
		return token{kind: endOfFile, end: i}
	case isNameStart(r):
		return s.name(i, r)
	case isDigit(r):
		return s.number(i)
	case r == '"':
		return s.delimited(i, quoted, "string", unescapeString)
	case r == '/':
		return s.delimited(i, regex, "regex", unescapeRegex)
	case r == '`':
		return s.delimited(i, typeName, "name", unescapeString)
	case !strings.ContainsRune(`()[]{}<>,;|&*+-?=@$.:\!'`, r):
		return token{kind: illegal, text: fmt.Sprintf("unexpected character %q", r), end: i + size}
	}
	for _, text := range symbols {
		if s.has(i, text) {
			return token{kind: symbol, text: text, end: i + len(text)}
		}
	}
	return token{kind: symbol, text: string(r), end: i + size}
}

func (s *scanner) name(i int, first rune) token {
	if i < s.plainFrom || i >= s.plainTo {
		end := s.qnameEnd(i)
		if s.has(end, "[") {
			return token{kind: tag, text: s.text[i:end], end: end + 1}
		}
		s.plainFrom, s.plainTo = i, end
	}
	end := s.span(i, func(r rune) bool { return r != '-' && r != '.' && isNameChar(r) })
	if unicode.IsUpper(first) {
		return token{kind: typeName, text: s.text[i:end], end: end}
	}
	return token{kind: word, text: s.text[i:end], end: end}
}

// ncnameEnd returns the end of the name without a colon at i, or i if there is none.
func (s *scanner) ncnameEnd(i int) int {
	if s.span(i, isNameStart) == i {
		return i
	}
	return s.span(i, isNameChar)
}

func (s *scanner) qnameEnd(i int) int {
	end := s.ncnameEnd(i)
	if end > i && s.has(end, ":") {
		if local := s.ncnameEnd(end + 1); local > end+1 {
			return local
		}
	}
	return end
}

func (s *scanner) number(i int) token {
	end := s.span(i, isDigit)
	if s.has(end, ".") && s.span(end+1, isDigit) > end+1 {
		end = s.span(end+1, isDigit)
	}
	return token{kind: number, text: s.text[i:end], end: end}
}

// An unescaper reads what follows a backslash, and returns its value and length.
// A length of zero means that it is no escape.
type unescaper func(rest string) (value string, length int)

// delimited reads up to the next unescaped copy of the character at start, on the same line.
func (s *scanner) delimited(start int, k kind, what string, unescape unescaper) token {
	var text strings.Builder
	for i := start + 1; i < len(s.text) && s.text[i] != '\n' && s.text[i] != '\r'; {
		r, size := utf8.DecodeRuneInString(s.text[i:])
		i += size
		switch {
		case r == rune(s.text[start]):
			return token{kind: k, text: text.String(), end: i}
		case r == '\\':
			value, length := unescape(s.text[i:])
			if length == 0 {
				return token{kind: illegal, end: s.lineEnd(i), text: "this " + what +
					` has an unknown escape; the escapes are \\ \" \n \r \t and \u{HEX} for a character of XML`}
			}
			text.WriteString(value)
			i += length
		case !xmlname.IsChar(r):
			fault := fmt.Sprintf("this %s holds %U, which XML forbids", what, r)
			return token{kind: illegal, end: s.lineEnd(i), text: fault}
		default:
			text.WriteRune(r)
		}
	}
	return token{kind: illegal, end: s.lineEnd(start), text: "this " + what + " is not closed on its line"}
}

func unescapeString(rest string) (string, int) {
	if rest == "" {
		return "", 0
	}
	if i := strings.IndexByte("\\\"`nrt", rest[0]); i >= 0 {
		return "\\\"`\n\r\t"[i : i+1], 1
	}
	escape, _, closed := strings.Cut(rest[:min(len(rest), len("u{10FFFF}"))], "}")
	digits, opened := strings.CutPrefix(escape, "u{")
	code, err := strconv.ParseUint(digits, 16, 21)
	if !opened || !closed || err != nil || !xmlname.IsChar(rune(code)) {
		return "", 0
	}
	return string(rune(code)), len(escape) + 1
}

// unescapeRegex leaves every escape but \/ to the regex.
func unescapeRegex(rest string) (string, int) {
	r, size := utf8.DecodeRuneInString(rest)
	switch r {
	case '/':
		return "/", 1
	case '\n', '\r':
		return "", 0
	}
	return `\` + rest[:size], size
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// The names of the language are those of XML, without the colon.

func isNameStart(r rune) bool { return r != ':' && xmlname.IsNameStart(r) }

func isNameChar(r rune) bool { return r != ':' && xmlname.IsNameChar(r) }
