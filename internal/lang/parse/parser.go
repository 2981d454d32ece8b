// Package parse parses the .xre language by recursive descent.
// docs/language.md gives the grammar.
package parse

import (
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/lang/ast"
	"github.com/xre/xre/xmlbridge"
)

const (
	// maxNesting bounds the height of the tree, so that no pass over it can overflow the stack.
	maxNesting = 1000
	// maxErrors is where a file stops looking like .xre at all.
	maxErrors = 20
)

// File parses declarations. After an error it resumes at the next one.
func File(src *diag.Source) (*ast.File, diag.List) {
	p := newParser(src)
	file := &ast.File{Source: src}
	for p.tok.kind != endOfFile && len(p.errors) < maxErrors {
		start := p.tok.start
		if !p.attempt(func() { p.declaration(file) }) {
			p.skipToDeclaration(start)
		}
	}
	file.Comments = p.comments
	return file, p.errors
}

// Pattern parses a type or pattern that stands alone. Namespace
// declarations and imports may come before it.
func Pattern(src *diag.Source) (*ast.File, *ast.Node, diag.List) {
	p := newParser(src)
	var pattern *ast.Node
	file := p.inline("an operator or the end", func() { pattern = p.pattern() })
	return file, pattern, p.errors
}

type parser struct {
	scanner
	src    *diag.Source
	tok    token
	last   token // the one before tok
	depth  int
	errors diag.List

	comments []ast.Comment
}

func newParser(src *diag.Source) *parser {
	p := &parser{scanner: scanner{text: string(src.Text)}, src: src}
	p.tok = p.scan(0)
	p.keepComments(0, p.tok.start)
	return p
}

// abandoned is the panic that unwinds the parser after it has recorded an error.
type abandoned struct{}

func (p *parser) attempt(parse func()) (ok bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandoned{}) {
			panic(r)
		}
	}()
	p.depth = 0
	parse()
	return true
}

func (p *parser) abandon(d *diag.Diagnostic) {
	p.errors = append(p.errors, d)
	panic(abandoned{})
}

func (p *parser) here() diag.Place { return p.src.At(p.tok.start) }

func (p *parser) peek() token { return p.scan(p.tok.end) }

// next returns the current token and moves past it.
func (p *parser) next() token {
	p.last, p.tok = p.tok, p.peek()
	p.keepComments(p.last.end, p.tok.start)
	return p.last
}

// resume goes on from an offset inside or beyond the current token.
func (p *parser) resume(offset int) {
	p.tok = token{kind: symbol, start: p.tok.start, end: offset}
	p.next()
}

func (p *parser) accept(text string) bool {
	if !p.tok.is(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected("`" + text + "`")
	}
}

func (p *parser) take(k kind, what string) string {
	if p.tok.kind != k || k == word && reserved(p.tok) {
		p.unexpected(what)
	}
	return p.next().text
}

// closing expects the bracket that closes the one at open.
func (p *parser) closing(bracket string, open diag.Place) {
	if !p.accept(bracket) {
		p.abandon(p.mismatch("`"+bracket+"`").WithNote(open.Position(), "to close the bracket opened here"))
	}
}

func (p *parser) unexpected(want string) { p.abandon(p.mismatch(want)) }

func (p *parser) mismatch(want string) *diag.Diagnostic {
	if p.tok.kind == illegal {
		return p.here().Errorf("syntax", "%s", p.tok.text)
	}
	at := p.here()
	if p.tok.kind == endOfFile || p.atDeclaration() {
		at = p.src.At(p.last.end) // what is missing belongs to the line before
	}
	d := at.Errorf("syntax", "expected %s, found %s", want, p.tok)
	d.Hint = p.hint(want)
	return d
}

// habits are what people write who come from other languages.
var habits = map[string]string{
	"&&": "write `and`",
	"||": "write `or`, or `|` between types",
	"!":  "write `not`",
	"'":  "strings are in double quotes",
	"[":  "an XML name is directly followed by `[`, with no space between",
}

func (p *parser) hint(want string) string {
	switch {
	case p.tok.kind == symbol && habits[p.tok.text] != "":
		return habits[p.tok.text]
	case p.tok.is("-") && p.last.end == p.tok.start:
		return "only XML names may contain `-`; put a type's name in backquotes"
	case p.tok.is("=") && (want == "`=>`" || want == "`)`" || want == "`]`"):
		return "`==` compares, and `=>` starts the body of a clause"
	case p.tok.is(";") && want != "`)`":
		return "`;` only separates arguments; `,` builds sequences"
	case want == "`else`":
		return "write `else ()` if there is nothing else"
	case strings.HasPrefix(want, "`->`"):
		return "a function declares its result type, as in `fun f(T) -> U`"
	case p.tok.kind == regex && endsOperand(p.last):
		return "division is written `div`"
	case strings.HasPrefix(want, "`") && startsOperand(p.tok) && endsOperand(p.last) && !p.atDeclaration():
		return "is a `,` missing?"
	}
	return ""
}

// keywords can never be variables. Every other word of the language is told by where it stands.
var keywords = strings.Fields(`and as case div each else except fail false if in let match mod not or
	rewrite then true validate when`)

// openers are the keywords and symbols that an operand can start with.
var openers = strings.Fields("each fail false if let match not rewrite true validate ( < @ $ -")

// IsReserved reports whether a word can never be a variable.
func IsReserved(word string) bool { return slices.Contains(keywords, word) }

func reserved(t token) bool { return t.kind == word && IsReserved(t.text) }

func startsOperand(t token) bool {
	if t.kind == symbol || reserved(t) {
		return slices.Contains(openers, t.text)
	}
	return t.kind != endOfFile
}

func endsOperand(t token) bool {
	return t.is(")") || t.is("]") || t.kind != symbol && t.kind != tag && t.kind != endOfFile && !reserved(t)
}

// nest counts one level of the tree. The caller defers restore(p.depth) first.
func (p *parser) nest() {
	p.depth++
	if p.depth > maxNesting {
		p.abandon(diag.New(diag.Undecided, "nested-too-deeply", p.here().Location(),
			"more than %d levels of nesting", maxNesting).
			WithHint("give the inner parts names of their own"))
	}
}

func (p *parser) restore(depth int) { p.depth = depth }

// separated parses one or more operands with a separator between them.
func separated[T any](p *parser, separator string, operand func() T) []T {
	all := []T{operand()}
	for p.accept(separator) {
		all = append(all, operand())
	}
	return all
}

// chain parses an associative operator, which makes one flat node.
func (p *parser) chain(op ast.Op, operator string, operand func() *ast.Node) *ast.Node {
	args := separated(p, operator, operand)
	if len(args) == 1 {
		return args[0]
	}
	return &ast.Node{Op: op, At: args[0].At, Args: args}
}

// leftToRight parses operators of one precedence that group to the left.
func (p *parser) leftToRight(operators map[string]ast.Op, operand func() *ast.Node) *ast.Node {
	defer p.restore(p.depth)
	left := operand()
	for {
		op, ok := operators[p.tok.text]
		if !ok || !p.tok.is(p.tok.text) {
			return left
		}
		p.nest()
		n := &ast.Node{Op: op, At: left.At, Text: p.next().text}
		n.Args = []*ast.Node{left, operand()}
		left = n
	}
}

// NewSource decodes a file as editors save it: UTF-8 or UTF-16, with or
// without a byte order mark, and otherwise Windows-1252.
func NewSource(name string, data []byte) *diag.Source {
	return &diag.Source{Name: name, Text: xmlbridge.DecodeText(data)}
}
