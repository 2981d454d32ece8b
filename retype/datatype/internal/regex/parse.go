package regex

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// maxNesting bounds groups and class subtractions, and so the depth of every recursion over an expression.
const maxNesting = 200

// metacharacters are those that an escape makes plain.
const metacharacters = `\|.?*+(){}-[]^`

// A SyntaxError is a fault at a byte offset in a pattern.
type SyntaxError struct {
	Offset  int
	Message string
}

// Parse reads a regular expression of XML Schema Part 2, appendix F.
func (b *Builder) Parse(pattern string) (*Expr, *SyntaxError) {
	return (&parser{b: b, src: pattern}).parse()
}

// MustParse is Parse for a pattern that is part of the program.
func (b *Builder) MustParse(pattern string) *Expr {
	e, err := b.Parse(pattern)
	if err != nil {
		panic(fmt.Sprintf("regex: %s: %s", pattern, err.Message))
	}
	return e
}

type parser struct {
	b     *Builder
	src   string
	pos   int
	depth int
	err   *SyntaxError

	revised bool // for XML Schema 1.1

	mended *strings.Builder // for [Mend], what src[:copied] should have been; otherwise nil
	copied int
}

func (p *parser) parse() (*Expr, *SyntaxError) {
	e := p.whole()
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// fail keeps the first error, and ends every loop by skipping the rest of the pattern.
func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.err = &SyntaxError{at, fmt.Sprintf(format, args...)}
	}
	p.pos = len(p.src)
}

func (p *parser) more() bool { return p.pos < len(p.src) }

func (p *parser) at(prefix string) bool { return strings.HasPrefix(p.src[p.pos:], prefix) }

func (p *parser) eat(prefix string) bool {
	found := p.at(prefix)
	if found {
		p.pos += len(prefix)
	}
	return found
}

func (p *parser) next() rune {
	c, n := utf8.DecodeRuneInString(p.src[p.pos:])
	p.pos += n
	return c
}

func (p *parser) enter(at int) {
	p.depth++
	if p.depth > maxNesting {
		p.fail(at, "the pattern is nested more than %d deep", maxNesting)
	}
}

func (p *parser) whole() *Expr {
	e := p.alternatives()
	if p.more() {
		p.fail(p.pos, `this ")" closes no group; write \) for the character`)
	}
	return e
}

func (p *parser) alternatives() *Expr {
	var branches []*Expr
	for ok := true; ok; ok = p.eat("|") {
		var pieces []*Expr
		for p.more() && !p.at("|") && !p.at(")") {
			pieces = append(pieces, p.quantified(p.atom()))
			if p.at("?") {
				p.fail(p.pos, `XSD patterns have no lazy repetition, since they match the whole value; remove this "?"`)
			}
		}
		branches = append(branches, p.b.Cat(pieces...))
	}
	return p.b.Or(branches...)
}

func (p *parser) atom() *Expr {
	start := p.pos
	switch c := p.next(); c {
	case '(':
		return p.group(start)
	case '[':
		return p.b.Char(p.class(start))
	case '\\':
		set, _ := p.escape(start)
		return p.b.Char(set)
	case '.':
		return p.b.Char(dot)
	case '?', '*', '+', '{':
		p.fail(start, `"%c" has nothing to repeat; write \%[1]c for the character`, c)
	case ']', '}':
		p.loose(start, c, `this "%c" closes nothing; write \%[1]c for the character`, c)
	default:
		return p.b.Char(single(c))
	}
	return p.b.None
}

func (p *parser) group(start int) *Expr {
	if p.at("?") {
		p.fail(start, `XSD patterns have no "(?" groups; a plain group captures nothing`)
	}
	p.enter(start)
	e := p.alternatives()
	p.depth--
	if !p.eat(")") {
		p.fail(start, `this "(" is never closed`)
	}
	return e
}

func (p *parser) quantified(e *Expr) *Expr {
	switch start := p.pos; {
	case p.eat("?"):
		return p.b.Optional(e)
	case p.eat("*"):
		return p.b.Star(e)
	case p.eat("+"):
		return p.b.Repeat(e, 1, Unbounded)
	case p.eat("{"):
		lo, hi := p.counter(start)
		return p.b.Repeat(e, lo, hi)
	}
	return e
}

func (p *parser) counter(start int) (lo, hi int) {
	lo, ok := p.count()
	hi = lo
	if p.eat(",") {
		var bounded bool
		hi, bounded = p.count()
		if !bounded {
			hi = Unbounded
		}
	}
	switch {
	case !ok || !p.eat("}"):
		p.fail(start, "a counter is written {n}, {n,} or {n,m}")
	case lo > hi:
		p.fail(start, "the counter's minimum is above its maximum")
	}
	return lo, hi
}

// count reads digits. It stops growing far beyond the length of any text.
func (p *parser) count() (n int, ok bool) {
	for ; p.more() && '0' <= p.src[p.pos] && p.src[p.pos] <= '9'; p.pos++ {
		n, ok = min(n, Unbounded/16)*10+int(p.src[p.pos]-'0'), true
	}
	return n, ok
}

// class reads a character class after its "[".
func (p *parser) class(start int) Set {
	p.enter(start)
	negated := p.eat("^")
	var spans []Span
	first := p.pos
	for p.more() && !p.at("]") && !p.at("-[") {
		spans = append(spans, p.classItem(p.pos == first)...)
	}
	if p.more() && p.pos == first {
		p.fail(start, "a character class must not be empty")
	}
	set := NewSet(spans...)
	if negated {
		set = set.Complement()
	}
	if p.eat("-[") {
		set = set.minus(p.class(p.pos - 1))
		if p.more() && !p.at("]") {
			p.fail(p.pos, "a subtraction must come last in its class")
		}
	}
	if !p.eat("]") {
		p.fail(start, `this "[" is never closed`)
	}
	p.depth--
	return set
}

func (p *parser) classItem(first bool) Set {
	start := p.pos
	if p.eat("-") {
		switch last := !p.more() || p.at("]") || p.at("-["); {
		case p.revised && !last && p.at("-") && !p.at("-]"):
			p.fail(start, `write \- to begin a range with "-"`)
		case !p.revised && !first && !last:
			p.loose(start, '-', `"-" stands for itself only first or last in a class; write \-`)
		}
		return single('-')
	}
	lo, one := p.classChar()
	if !one || p.at("-]") || p.at("-[") || p.at("--[") || !p.eat("-") || !p.more() {
		return lo
	}
	if p.at("-") {
		p.fail(p.pos, `write \- to end a range with "-"`)
		return nil
	}
	switch hi, one := p.classChar(); {
	case !one:
		p.fail(start, "a range must end with a single character")
	case lo[0].Lo > hi[0].Lo:
		p.fail(start, "the range %s runs backwards", p.src[start:p.pos])
	default:
		return Set{{lo[0].Lo, hi[0].Lo}}
	}
	return nil
}

// classChar reads a character or an escape, and reports whether it may bound a range.
func (p *parser) classChar() (Set, bool) {
	start := p.pos
	switch c := p.next(); c {
	case '\\':
		return p.escape(start)
	case '[':
		p.fail(start, `write \[ for "[" in a class`)
		return nil, false
	default:
		return single(c), true
	}
}

// escape reads what follows a backslash, and reports whether it is a single character.
func (p *parser) escape(start int) (Set, bool) {
	if !p.more() {
		p.fail(start, "the pattern ends in a backslash")
		return nil, false
	}
	c := p.next()
	if i := strings.IndexRune("nrt", c); i >= 0 {
		return single(rune("\n\r\t"[i])), true
	}
	var set Set
	switch {
	case strings.ContainsRune(metacharacters, c):
		return single(c), true
	case p.revised && (c == 'p' || c == 'P') && p.skipsUnknownBlock():
		return AnyChar, false
	case p.revised && revisedEscapes[c|' '] != nil:
		set = revisedEscapes[c|' ']()
	case c == 'p' || c == 'P':
		set = p.property(start)
	case strings.ContainsRune("sicdwSICDW", c):
		set = multiCharEscape(c | ' ')
	default:
		if meant, ok := p.foreignEscape(c); ok {
			p.loose(start, meant, `XSD patterns have no escape \%c`, c)
			return single(meant), true
		}
		p.fail(start, `XSD patterns have no escape \%c`, c)
	}
	if c < 'a' {
		set = set.Complement()
	}
	return set, false
}

func (p *parser) property(start int) Set {
	opened := p.eat("{")
	name, _, closed := strings.Cut(p.src[p.pos:], "}")
	if !opened || !closed {
		p.fail(start, `a property is written \p{Name}`)
		return nil
	}
	p.pos += len(name) + len("}")
	set, ok := property(name)
	if !ok {
		p.fail(start, "%q is not a Unicode category, such as Lu, or a block, such as IsGreek", name)
	}
	return set
}
