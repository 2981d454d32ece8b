// Package lex reads what documents and DTDs have in common: characters, names, literals and comments.
//
// It reads from a stack of inputs, with the document at the bottom and the entities that are being expanded above
// it, and enforces the limits on their depth and size. It knows no declarations and no tags. A fatal error
// unwinds the whole reader: see [Bail] and [Try].
package lex

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// Options say what a lexer may read, and how much.
type Options struct {
	Resolver     *resolve.Resolver
	Trusted      bool // the resolver need not be confined to each document
	MaxDepth     int
	MaxExpansion int64
}

// The limits that hold unless the user sets others.
const (
	DefaultMaxDepth     = 10_000
	DefaultMaxExpansion = 10_000_000
)

// A Lexer reads what documents and DTDs have in common, from a stack of inputs.
type Lexer struct {
	Opts     Options
	Resolver *resolve.Resolver
	Syntax   diag.Code // of the syntax errors in what is being read

	Doc    stream
	In     *input   // the last of inputs
	Inputs []*input // the document, then the entities being expanded
	open   map[*Entity]bool
	serial int

	Version    string
	Standalone bool
	Violations diag.List

	files    map[*Entity]*entityFile
	Paths    map[string]*entityFile
	FileSize int64 // of those files together
	Expanded int64
}

// MaxViolations keeps memory flat on a document that breaks one rule without end.
const MaxViolations = 1000

// Restart forgets the last document, and prepares for the one with a name.
func (l *Lexer) Restart(name string) {
	l.Opts.MaxDepth = cmp.Or(max(l.Opts.MaxDepth, 0), DefaultMaxDepth)
	l.Opts.MaxExpansion = cmp.Or(max(l.Opts.MaxExpansion, 0), DefaultMaxExpansion)
	l.Resolver = l.Opts.Resolver
	if !l.Opts.Trusted {
		l.Resolver = l.Resolver.Confine(name)
	}
	l.In = &l.Doc.input
	l.Inputs = append(l.Inputs[:0], l.In)
	l.open, l.files, l.Paths, l.FileSize, l.Expanded = nil, nil, nil, 0, 0
	l.Version, l.Standalone, l.Violations, l.Syntax = "", false, nil, CodeSyntax
}

// InFile returns the level of the innermost input that is a file.
func (l *Lexer) InFile() int {
	level := len(l.Inputs) - 1
	for l.Inputs[level].stream == nil && l.Inputs[level].Source == nil {
		level--
	}
	return level
}

// LocateIn returns the location of an offset in the input at a level, or of the reference that led there.
func (l *Lexer) LocateIn(level, offset int, excerpt bool) diag.Location {
	in := l.Inputs[:level+1][level]
	switch {
	case in.stream != nil:
		return in.stream.locate(offset, excerpt)
	case in.Source == nil:
		return l.LocateIn(level-1, in.Reference, excerpt)
	case excerpt:
		return in.Source.At(offset).Location()
	}
	return diag.Location{Position: in.Source.At(offset).Position()}
}

// ErrorAt returns an error at an offset in the current input.
func (l *Lexer) ErrorAt(offset int, code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := diag.New(diag.Fails, code, l.LocateIn(len(l.Inputs)-1, offset, true), format, args...)
	if e := l.In.Entity; e != nil && !e.InFile {
		return d.WithNote(e.Place.Position(), "in the text of %s, which is declared here", e)
	}
	return d
}

// Fail stops with a syntax error at the current position.
func (l *Lexer) Fail(format string, args ...any) {
	Bail(l.ErrorAt(l.In.Offset(), l.Syntax, format, args...))
}

// Expected stops with an error that says what should have come next.
func (l *Lexer) Expected(what string) { l.Fail("expected %s, but found %s", what, l.In.DescribeNext()) }

// Expect reads a text that must come next.
func (l *Lexer) Expect(text, purpose string) {
	if !l.In.Accept(text) {
		l.Expected(`"` + text + `" ` + purpose)
	}
}

// Violate notes that a validity constraint is broken, which does not stop the reading.
func (l *Lexer) Violate(offset int, code diag.Code, format string, args ...any) {
	if len(l.Violations) < MaxViolations {
		l.Violations = append(l.Violations, l.ErrorAt(offset, code, format, args...))
	}
}

// ReadName reads a name, which is good until the next read.
func (l *Lexer) ReadName(what string) []byte {
	if !l.In.StartsName(0) {
		l.Expected(what)
	}
	return l.In.Nmtoken()
}

// ReadNCName reads the name of an entity, notation or processing instruction (Namespaces in XML, section 7).
func (l *Lexer) ReadNCName(what string) []byte {
	start := l.In.Offset()
	name := l.ReadName(what)
	if bytes.IndexByte(name, ':') >= 0 {
		Bail(l.ErrorAt(start, CodeNamespace, "%s may not hold a colon", what))
	}
	return name
}

// ReadQName reads the name of an element or attribute.
func (l *Lexer) ReadQName(what string) []byte {
	start := l.In.Offset()
	name := l.ReadName(what)
	if prefix, local, found := bytes.Cut(name, []byte(":")); found &&
		(len(prefix) == 0 || !chars.StartsName(local) || bytes.IndexByte(local, ':') >= 0) {
		Bail(l.ErrorAt(start, CodeNamespace,
			"%s is not a qualified name: a colon may only stand between a prefix and a local name", name))
	}
	return name
}

// OpenQuote reads the quote that starts a literal, and returns it.
func (l *Lexer) OpenQuote(what string) byte {
	quote := l.In.Peek()
	if quote != '"' && quote != '\'' {
		l.Expected(what + " in quotes")
	}
	l.In.Pos++
	return quote
}

// ReadLiteral reads a quoted text in which references mean nothing.
func (l *Lexer) ReadLiteral(what string) string {
	start := l.In.Offset()
	var text []byte
	for quote := l.OpenQuote(what); l.In.Peek() != quote; {
		if l.In.Peek() == 0 {
			Bail(l.ErrorAt(start, l.Syntax, "this quote is never closed"))
		}
		text = append(text, l.In.TakeByte())
	}
	l.In.Pos++
	return string(text)
}

// readPseudoAttr reads a part of an XML declaration, if it comes next.
func (l *Lexer) readPseudoAttr(name string, valid func(string) bool) (value string) {
	n := 0
	for chars.IsSpace(l.In.peekAt(n)) {
		n++
	}
	if n == 0 || l.In.peekAt(n) != name[0] {
		return ""
	}
	l.In.Pos += n
	l.Expect(name, "in the XML declaration")
	l.In.SkipSpace()
	l.Expect("=", "after "+name)
	l.In.SkipSpace()
	start := l.In.Offset()
	value = l.ReadLiteral("a value")
	if !valid(value) {
		Bail(l.ErrorAt(start, l.Syntax, "%.40q is not a value for %s", value, name))
	}
	return value
}

func isVersion(s string) bool {
	minor, ok := strings.CutPrefix(s, "1.")
	return ok && minor != "" && strings.Trim(minor, "0123456789") == ""
}

// ReadXMLDecl reads the XML declaration of a document, or the text declaration of an external entity, if there is one.
func (l *Lexer) ReadXMLDecl(ofDocument bool) {
	if !l.In.At("<?xml") || !chars.IsSpace(l.In.peekAt(len("<?xml"))) {
		return
	}
	l.In.Accept("<?xml")
	version := l.readPseudoAttr("version", isVersion)
	switch {
	case ofDocument && version == "":
		l.Fail(`the XML declaration must start with version="1.0"`)
	case ofDocument:
		l.Version = version
	case version == "1.1" && !l.Doc.Is11:
		l.Fail("an XML 1.0 document cannot use an XML 1.1 entity")
	}
	if l.readPseudoAttr("encoding", func(s string) bool { return charset.IsName([]byte(s)) }) == "" && !ofDocument {
		l.Fail("the text declaration of an external entity or DTD must name an encoding")
	}
	if ofDocument {
		l.Standalone = l.readPseudoAttr("standalone", func(s string) bool { return s == "yes" || s == "no" }) == "yes"
	}
	l.In.SkipSpace()
	l.Expect("?>", "to end the XML declaration")
}
