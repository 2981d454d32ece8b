package xpregex

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
	"github.com/xre/xre/retype/datatype"
)

type op uint8

const (
	opChar op = iota
	opStart
	opEnd
	opSeq
	opChoice
	opGroup
	opRepeat
	opBackReference
)

// A node is a part of a regular expression.
type node struct {
	op       op
	parts    []*node
	re2      string         // the same in the syntax of package regexp
	char     *regexp.Regexp // for the backtracker
	group    int
	min, max int // max is negative if there is no bound
	lazy     bool
}

const maxNesting = 200

type parser struct {
	flags
	rest           string
	closed         []bool // for each group so far
	depth          int
	backReferences bool
}

func invalid(format string, args ...any) *xdm.Error {
	return xdm.Errorf("FORX0002", "the regular expression is wrong: "+format, args...)
}

func (p *parser) eat(prefix string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, prefix)
	return found
}

func (p *parser) choice() *node {
	p.depth++
	if p.depth > maxNesting {
		panic(invalid("it is nested more than %d deep", maxNesting))
	}
	n := &node{op: opChoice}
	for more := true; more; more = p.eat("|") {
		branch := &node{op: opSeq}
		for p.rest != "" && p.rest[0] != '|' && p.rest[0] != ')' {
			branch.parts = append(branch.parts, p.quantified(p.atom()))
		}
		branch.re2 = join(branch.parts, "")
		n.parts = append(n.parts, branch)
	}
	p.depth--
	n.re2 = "(?:" + join(n.parts, "|") + ")"
	return n
}

func join(parts []*node, separator string) string {
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = part.re2
	}
	return strings.Join(texts, separator)
}

func (p *parser) atom() *node {
	switch {
	case p.eat("("):
		return p.group()
	case p.eat("^"):
		return &node{op: opStart, re2: "(?:^)"}
	case p.eat("$"):
		return &node{op: opEnd, re2: "(?:$)"}
	case p.dotAll && p.eat("."):
		return &node{re2: `(?s:.)`}
	case p.eat("."):
		return &node{re2: `[^\n\r]`}
	case p.rest[0] == '[':
		return &node{re2: expand(p.class())}
	case len(p.rest) > 1 && p.rest[0] == '\\' && '1' <= p.rest[1] && p.rest[1] <= '9':
		return p.backReference()
	case strings.IndexByte("?*+{}]", p.rest[0]) >= 0:
		panic(invalid(`write \%c for the character`, p.rest[0]))
	}
	written, c := p.character()
	switch {
	case written[0] == '\\':
		return &node{re2: expand(written)}
	case p.ignoreCase:
		return &node{re2: "(?i:" + regexp.QuoteMeta(string(c)) + ")"}
	}
	return &node{re2: regexp.QuoteMeta(string(c))}
}

// expand has XML Schema's parser check a class or an escape, and spell out its characters.
func expand(class string) string {
	re, err := datatype.Search(class)
	if err != nil {
		panic(invalid("%v", err))
	}
	return re.String()
}

// character reads a character or an escape, as XML Schema writes it. The rune is negative unless it is unescaped.
func (p *parser) character() (written string, c rune) {
	c, size := utf8.DecodeRuneInString(p.rest)
	switch {
	case p.eat(`\$`):
		return "$", '$'
	case strings.HasPrefix(p.rest, `\p`) || strings.HasPrefix(p.rest, `\P`):
		c, size = -1, max(strings.IndexByte(p.rest, '}')+1, 2)
	case c == '\\':
		_, escaped := utf8.DecodeRuneInString(p.rest[1:])
		c, size = -1, 1+escaped
	}
	written, p.rest = p.rest[:size], p.rest[size:]
	return written, c
}

// class reads a character class. If case is ignored, each character and range in it brings its other cases along.
func (p *parser) class() string {
	var class strings.Builder
	for open := 0; (open > 0 || class.Len() == 0) && p.rest != ""; {
		written, lo := p.character()
		hi := lo
		switch {
		case lo == '[':
			open++
		case lo == ']':
			open--
		case lo != '^' && lo != '-' && len(p.rest) > 1 && p.rest[0] == '-' && !strings.ContainsAny(p.rest[1:2], "[]"):
			p.eat("-")
			var end string
			end, hi = p.character()
			written += "-" + end
		}
		class.WriteString(written)
		for c := lo; p.ignoreCase && 0 <= c && c <= hi; c++ {
			for other := unicode.SimpleFold(c); other != c; other = unicode.SimpleFold(other) {
				class.WriteRune(other)
			}
		}
	}
	return class.String()
}

// group also reads the "(?:" of XPath 3.0, which published rules use.
func (p *parser) group() *node {
	captures := !p.eat("?:")
	if captures {
		p.closed = append(p.closed, false)
	}
	number, inner := len(p.closed), p.choice()
	if !p.eat(")") {
		panic(invalid(`a "(" is never closed`))
	}
	if !captures {
		return inner
	}
	p.closed[number-1] = true
	return &node{op: opGroup, parts: []*node{inner}, group: number, re2: "(" + inner.re2 + ")"}
}

// backReference takes as many digits as name a group that has been opened.
func (p *parser) backReference() *node {
	number := int(p.rest[1] - '0')
	p.rest = p.rest[2:]
	for p.rest != "" && p.rest[0]-'0' <= 9 && number*10+int(p.rest[0]-'0') <= len(p.closed) {
		number, p.rest = number*10+int(p.rest[0]-'0'), p.rest[1:]
	}
	if number > len(p.closed) || !p.closed[number-1] {
		panic(invalid(`no group %d ends before \%[1]d`, number))
	}
	p.backReferences = true
	return &node{op: opBackReference, group: number}
}

func (p *parser) quantified(atom *node) *node {
	n := &node{op: opRepeat, parts: []*node{atom}, max: -1}
	switch {
	case p.eat("?"):
		n.max = 1
	case p.eat("*"):
	case p.eat("+"):
		n.min = 1
	case p.eat("{"):
		n.min, n.max = p.counter()
	default:
		return atom
	}
	n.re2 = fmt.Sprintf("%s{%d,%d}", atom.re2, n.min, n.max)
	if n.max < 0 {
		n.re2 = fmt.Sprintf("%s{%d,}", atom.re2, n.min)
	}
	n.lazy = p.eat("?")
	if n.lazy {
		n.re2 += "?"
	}
	return n
}

func (p *parser) counter() (lo, hi int) {
	count := func(digits string) int {
		n, err := strconv.ParseUint(digits, 10, 31)
		if err != nil {
			panic(invalid("a counter is written {n}, {n,} or {n,m}"))
		}
		return int(n)
	}
	inside, rest, closed := strings.Cut(p.rest, "}")
	least, most, isRange := strings.Cut(inside, ",")
	p.rest = rest
	switch {
	case !closed:
		panic(invalid(`a "{" is never closed`))
	case !isRange:
		return count(least), count(least)
	case most == "":
		return count(least), -1
	case count(least) > count(most):
		panic(invalid("a counter's minimum is above its maximum"))
	}
	return count(least), count(most)
}

// withoutSpace removes the white space outside character classes, as the flag x asks.
func withoutSpace(pattern string) string {
	open, escaped := 0, false
	return strings.Map(func(c rune) rune {
		switch {
		case open == 0 && xmlname.IsSpace(c):
			return -1
		case escaped:
		case c == '[':
			open++
		case c == ']':
			open--
		}
		escaped = c == '\\' && !escaped
		return c
	}, pattern)
}
