package xmlbridge

import (
	"bytes"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/charset"
)

// A lexer reads what documents and DTDs have in common, from a stack of inputs.
type lexer struct {
	opts     Options
	resolver *Resolver
	syntax   diag.Code // of the syntax errors in what is being read

	doc    stream
	in     *input   // the last of inputs
	inputs []*input // the document, then the entities being expanded
	open   map[*Entity]bool
	serial int

	dtd        *DTD
	version    string
	standalone bool
	violations diag.List

	files    map[*Entity]*entityFile
	paths    map[string]*entityFile
	fileSize int64 // of those files together
	expanded int64
}

// maxViolations keeps memory flat on a document that breaks one rule without end.
const maxViolations = 1000

func (l *lexer) reset(name string) {
	l.resolver = l.opts.Resolver
	if !l.opts.Trusted {
		l.resolver = l.resolver.Confine(name)
	}
	l.in = &l.doc.input
	l.inputs = append(l.inputs[:0], l.in)
	l.open, l.files, l.paths, l.fileSize, l.expanded = nil, nil, nil, 0, 0
	l.dtd, l.version, l.standalone, l.violations, l.syntax = nil, "", false, nil, codeSyntax
}

// inFile returns the level of the innermost input that is a file.
func (l *lexer) inFile() int {
	level := len(l.inputs) - 1
	for l.inputs[level].stream == nil && l.inputs[level].source == nil {
		level--
	}
	return level
}

// locateIn returns the location of an offset in the input at a level, or of the reference that led there.
func (l *lexer) locateIn(level, offset int, excerpt bool) diag.Location {
	in := l.inputs[:level+1][level]
	switch {
	case in.stream != nil:
		return in.stream.locate(offset, excerpt)
	case in.source == nil:
		return l.locateIn(level-1, in.reference, excerpt)
	case excerpt:
		return in.source.At(offset).Location()
	}
	return diag.Location{Position: in.source.At(offset).Position()}
}

// errorAt returns an error at an offset in the current input.
func (l *lexer) errorAt(offset int, code diag.Code, format string, args ...any) *diag.Diagnostic {
	d := diag.New(diag.Fails, code, l.locateIn(len(l.inputs)-1, offset, true), format, args...)
	if e := l.in.entity; e != nil && !e.inFile {
		return d.WithNote(e.Place.Position(), "in the text of %s, which is declared here", e)
	}
	return d
}

// fail stops with a syntax error at the current position.
func (l *lexer) fail(format string, args ...any) {
	bail(l.errorAt(l.in.offset(), l.syntax, format, args...))
}

func (l *lexer) expected(what string) { l.fail("expected %s, but found %s", what, l.in.describeNext()) }

func (l *lexer) expect(text, purpose string) {
	if !l.in.accept(text) {
		l.expected(`"` + text + `" ` + purpose)
	}
}

func (l *lexer) violate(offset int, code diag.Code, format string, args ...any) {
	if len(l.violations) < maxViolations {
		l.violations = append(l.violations, l.errorAt(offset, code, format, args...))
	}
}

// readName reads a name, which is good until the next read.
func (l *lexer) readName(what string) []byte {
	if !l.in.startsName(0) {
		l.expected(what)
	}
	return l.in.nmtoken()
}

// readNCName reads the name of an entity, notation or processing instruction (Namespaces in XML, section 7).
func (l *lexer) readNCName(what string) []byte {
	start := l.in.offset()
	name := l.readName(what)
	if bytes.IndexByte(name, ':') >= 0 {
		bail(l.errorAt(start, codeNamespace, "%s may not hold a colon", what))
	}
	return name
}

// readQName reads the name of an element or attribute.
func (l *lexer) readQName(what string) []byte {
	start := l.in.offset()
	name := l.readName(what)
	if prefix, local, found := bytes.Cut(name, []byte(":")); found &&
		(len(prefix) == 0 || !chars.StartsName(local) || bytes.IndexByte(local, ':') >= 0) {
		bail(l.errorAt(start, codeNamespace, "%s is not a qualified name: a colon may only stand between a prefix and a local name", name))
	}
	return name
}

func (l *lexer) openQuote(what string) byte {
	quote := l.in.peek()
	if quote != '"' && quote != '\'' {
		l.expected(what + " in quotes")
	}
	l.in.pos++
	return quote
}

// readLiteral reads a quoted text in which references mean nothing.
func (l *lexer) readLiteral(what string) string {
	start := l.in.offset()
	var text []byte
	for quote := l.openQuote(what); l.in.peek() != quote; {
		if l.in.peek() == 0 {
			bail(l.errorAt(start, l.syntax, "this quote is never closed"))
		}
		text = append(text, l.in.readByte())
	}
	l.in.pos++
	return string(text)
}

// readPseudoAttr reads a part of an XML declaration, if it comes next.
func (l *lexer) readPseudoAttr(name string, valid func(string) bool) (value string) {
	n := 0
	for chars.IsSpace(l.in.peekAt(n)) {
		n++
	}
	if n == 0 || l.in.peekAt(n) != name[0] {
		return ""
	}
	l.in.pos += n
	l.expect(name, "in the XML declaration")
	l.in.skipSpace()
	l.expect("=", "after "+name)
	l.in.skipSpace()
	start := l.in.offset()
	if value = l.readLiteral("a value"); !valid(value) {
		bail(l.errorAt(start, l.syntax, "%.40q is not a value for %s", value, name))
	}
	return value
}

func isVersion(s string) bool {
	minor, ok := strings.CutPrefix(s, "1.")
	return ok && minor != "" && strings.Trim(minor, "0123456789") == ""
}

// readXMLDecl reads the XML declaration of a document, or the text declaration of an external entity, if there is one.
func (l *lexer) readXMLDecl(ofDocument bool) {
	if !l.in.at("<?xml") || !chars.IsSpace(l.in.peekAt(len("<?xml"))) {
		return
	}
	l.in.accept("<?xml")
	version := l.readPseudoAttr("version", isVersion)
	switch {
	case ofDocument && version == "":
		l.fail(`the XML declaration must start with version="1.0"`)
	case ofDocument:
		l.version = version
	case version == "1.1" && l.version != version:
		l.fail("an XML 1.0 document cannot use an XML 1.1 entity")
	}
	if l.readPseudoAttr("encoding", func(s string) bool { return charset.IsName([]byte(s)) }) == "" && !ofDocument {
		l.fail("the text declaration of an external entity or DTD must name an encoding")
	}
	if ofDocument {
		l.standalone = l.readPseudoAttr("standalone", func(s string) bool { return s == "yes" || s == "no" }) == "yes"
	}
	l.in.skipSpace()
	l.expect("?>", "to end the XML declaration")
}
