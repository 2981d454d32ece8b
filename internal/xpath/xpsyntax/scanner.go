package xpsyntax

import (
	"strings"
	"unicode/utf8"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/internal/xpath/xdm"
)

// A parser reads characters, not tokens: whether `div` or `*` is an operator depends on where it stands.
// It always stands at the start of a token, and panics with a diagnostic.
type parser struct {
	*Source
	pos   int
	word  string // the name without a colon that starts at pos, if any
	depth int
}

func (p *parser) more() bool            { return p.pos < len(p.Text) }
func (p *parser) at(symbol string) bool { return strings.HasPrefix(p.Text[p.pos:], symbol) }

// advance passes n bytes, and then any white space and comments.
func (p *parser) advance(n int) {
	p.pos += n
	for p.more() && (xmlname.IsSpace(rune(p.Text[p.pos])) || p.at("(:")) {
		if p.at("(:") {
			p.skipComment()
		} else {
			p.pos++
		}
	}
	p.word = nameAt(p.Text[p.pos:])
}

func (p *parser) skipComment() {
	start := p.pos
	for open := 0; open > 0 || p.pos == start; {
		switch {
		case !p.more():
			panic(p.errorAt(start, "XPST0003", "this comment is never closed"))
		case p.at("(:"):
			open, p.pos = open+1, p.pos+2
		case p.at(":)"):
			open, p.pos = open-1, p.pos+2
		default:
			p.pos++
		}
	}
}

func nameAt(text string) string {
	for i, c := range text {
		if c == ':' || !xmlname.IsNameChar(c) || i == 0 && !xmlname.IsNameStart(c) {
			return text[:i]
		}
	}
	return text
}

// sees reports whether the next token is a given symbol or keyword.
func (p *parser) sees(token string) bool {
	if 'a' <= token[0] && token[0] <= 'z' {
		return p.word == token
	}
	return p.more() && p.Text[p.pos] == token[0] && p.at(token)
}

func (p *parser) eat(token string) bool {
	found := p.sees(token)
	if found {
		p.advance(len(token))
	}
	return found
}

func (p *parser) expect(token string) {
	if !p.eat(token) {
		panic(p.unexpected("`" + token + "`"))
	}
}

// follows reports whether a symbol comes after the next n bytes.
func (p *parser) follows(n int, symbol string) bool {
	ahead := *p
	ahead.advance(n)
	return ahead.at(symbol)
}

func (p *parser) errorAt(offset int, code, format string, args ...any) *diag.Diagnostic {
	return (&Expr{Source: p.Source, Offset: offset}).Errorf(code, format, args...)
}

func (p *parser) unexpected(wanted string) *diag.Diagnostic {
	if !p.more() {
		return p.errorAt(p.pos, "XPST0003", "expected %s, but the expression ends", wanted)
	}
	_, size := utf8.DecodeRuneInString(p.Text[p.pos:])
	d := p.errorAt(p.pos, "XPST0003", "expected %s, not `%s`", wanted, p.Text[p.pos:][:max(size, len(p.word))])
	switch {
	case p.Extended && strings.ContainsAny(p.Text[p.pos:][:1], "{[?#("):
		d.Hint = "the maps, arrays and function items of XPath 3.1 are not supported"
	case !p.Extended && strings.ContainsAny(p.Text[p.pos:][:1], "!$|>{"):
		d.Hint = "this is XPath 2.0, which has no `let`, `!`, `||`, `=>` or maps"
	}
	return d
}

// written returns the qualified name that starts at the parser's position, or "".
func (p *parser) written() string {
	rest := p.Text[p.pos+len(p.word):]
	if p.word == "" || !strings.HasPrefix(rest, ":") || nameAt(rest[1:]) == "" {
		return p.word
	}
	return p.Text[p.pos:][:len(p.word)+1+len(nameAt(rest[1:]))]
}

// qualifiedName reads a name, which is in a given namespace unless it has a prefix.
func (p *parser) qualifiedName(space string) xdm.QName {
	written := p.written()
	if written == "" {
		panic(p.unexpected("a name"))
	}
	prefix, local := xmlname.Split(written)
	if prefix != "" {
		space = p.namespace(prefix)
	}
	p.advance(len(written))
	return xdm.QName{Name: xmlname.Name{Space: space, Local: local}, Prefix: prefix}
}

func (p *parser) namespace(prefix string) string {
	space, declared := p.Prefixes[prefix]
	switch {
	case prefix == "xml":
		return xmlname.XMLNamespace
	case !declared:
		panic(p.errorAt(p.pos, "XPST0081", "the prefix `%s` is not declared", prefix))
	}
	return space
}

func (p *parser) atString() bool { return p.at(`"`) || p.at(`'`) }

// stringLiteral reads a text in quotes, within which two quotes stand for one.
func (p *parser) stringLiteral() string {
	start, quote := p.pos, p.Text[p.pos:p.pos+1]
	for p.at(quote) {
		length := strings.Index(p.Text[p.pos+1:], quote)
		if length < 0 {
			panic(p.errorAt(start, "XPST0003", "this string is never closed"))
		}
		p.pos += length + 2
	}
	value := strings.ReplaceAll(p.Text[start+1:p.pos-1], quote+quote, quote)
	p.advance(0)
	return value
}

func (p *parser) digitAt(i int) bool { return i < len(p.Text) && p.Text[i]-'0' <= 9 }

func (p *parser) atNumber() bool { return p.digitAt(p.pos) || p.at(".") && p.digitAt(p.pos+1) }

func (p *parser) skipDigits() {
	for p.digitAt(p.pos) {
		p.pos++
	}
}

func (p *parser) numericLiteral() (value xdm.Item) {
	start, t := p.pos, xdm.XSInteger
	p.skipDigits()
	if p.at(".") {
		p.pos, t = p.pos+1, xdm.XSDecimal
		p.skipDigits()
	}
	if p.at("e") || p.at("E") {
		p.pos, t = p.pos+1, xdm.XSDouble
		if p.at("+") || p.at("-") {
			p.pos++
		}
		p.skipDigits()
	}
	text := p.Text[start:p.pos] + nameAt(p.Text[p.pos:])
	if xdm.Try(func() { value = xdm.Cast(xdm.String(text), t, nil) }) != nil {
		panic(p.errorAt(start, "XPST0003", "`%.40s` is not a number", text))
	}
	p.advance(0)
	return value
}
