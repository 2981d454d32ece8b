package spec

import (
	"bytes"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/xmlbridge"
)

// A Syntax is a way to write a schema, named by its usual extension.
type Syntax string

// The syntaxes.
const (
	NotASchema Syntax = ""
	XRE        Syntax = ".xre"
	XSD        Syntax = ".xsd"
	RNG        Syntax = ".rng"
	RNC        Syntax = ".rnc"
	DTD        Syntax = ".dtd"
	Schematron Syntax = ".sch"
)

const relaxNGNamespace = "http://relaxng.org/ns/structure/1.0"

// sniffBytes is how much of a file tells its syntax. It leaves room for a long licence.
const sniffBytes = 64 << 10

// SyntaxByName returns the syntax that a path's extension stands for. A WSDL counts as the XSDs in it.
func SyntaxByName(path string) Syntax {
	switch s := Syntax(strings.ToLower(filepath.Ext(path))); s {
	case XRE, XSD, RNG, RNC, DTD, Schematron:
		return s
	case ".wsdl":
		return XSD
	}
	return NotASchema
}

// SyntaxOf tells the syntax of a file by its extension, or else by how it starts.
func (l *Loader) SyntaxOf(path string) (Syntax, error) {
	if s := SyntaxByName(path); s != NotASchema {
		return s, nil
	}
	path, err := l.locate(path)
	if err != nil {
		return NotASchema, err
	}
	f, err := l.Resolver.Open(path)
	if err != nil {
		return NotASchema, err
	}
	defer func() { _ = f.Close() }()
	head, err := io.ReadAll(io.LimitReader(f, sniffBytes))
	if err != nil {
		return NotASchema, xmlbridge.Unreadable(path, err)
	}
	return sniff(head), nil
}

func sniff(head []byte) Syntax {
	scanner := xmlbridge.NewScanner(xmlbridge.Options{})
	scanner.Reset("", bytes.NewReader(head)) // as a stream, so that the head of gzip data will do
	if scanner.PeekRoot() {
		switch root := scanner.Name(); {
		case root.Space == xmlbridge.XSDNamespace && root.Local == "schema",
			root.Space == "http://schemas.xmlsoap.org/wsdl/" && root.Local == "definitions",
			root.Space == "http://www.w3.org/ns/wsdl" && root.Local == "description":
			return XSD
		case root.Space == relaxNGNamespace:
			return RNG
		case markup.IsSchematron(root.Space) && root.Local == "schema":
			return Schematron
		}
		return NotASchema
	}
	text := bytes.TrimSpace(xmlbridge.DecodeText(head))
	// These are compiled here, on the rare path, to keep them out of every start-up.
	const (
		markupProlog = `(?s)^(?:\s|<\?.*?\?>|<!--(?:[^-]|-[^-])*-->)*`
		textProlog   = `^(?:\s|#[^\r\n]*[\r\n]|(?:default\s+)?namespace\b[^=]*=\s*(?:"[^"]*"|'[^']*'|inherit))*`
	)
	for _, form := range []struct {
		syntax  Syntax
		pattern string
	}{
		// A schema that is malformed is still told, so that loading it says what is wrong.
		{XSD, markupProlog + `<(?:\w+:)?schema\s[^>]*` + regexp.QuoteMeta(xmlbridge.XSDNamespace) + `["']`},
		{RNG, markupProlog + `<(?:\w+:)?(?:grammar|element)\s[^>]*` + regexp.QuoteMeta(relaxNGNamespace)},
		{DTD, markupProlog + `(?:<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)\s|<!\[\s*(?:INCLUDE|IGNORE|%))`},
		{RNC, textProlog + `(?:(?:element|datatypes|include|external)\s|(?:grammar|div)\s*\{|` +
			`\\?[\pL_][\pL\pN_.-]*\s*[|&]?=|\[|[\w.-]+:[\w.-]+\s*\[)`},
		{XRE, textProlog + `(?:type|start|import|fun|param|rules|concurrent|output)\b`},
	} {
		if regexp.MustCompile(form.pattern).Match(text) {
			return form.syntax
		}
	}
	return NotASchema
}
