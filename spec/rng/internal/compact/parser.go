// Package compact parses the compact syntax of RELAX NG. Comments name the
// productions and constraints of that specification's appendix A.
package compact

import (
	"strconv"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/spec/internal/markup"
	"github.com/xre/xre/spec/rng/internal/pattern"
	"github.com/xre/xre/xmlbridge"
)

// Parse parses a file. Inherited is the namespace that the referring file passes to it.
func Parse(source *diag.Source, inherited string) (file *pattern.File, err error) {
	defer pattern.Recover(&err)
	p := &parser{
		lexer:      lexer{source: source},
		namespaces: map[string]binding{},
		libraries:  map[string]string{},
		inherited:  inherited,
	}
	p.after = p.scan()
	p.advance()
	p.preamble()
	p.file.Root = p.topLevel()
	return &p.file, nil
}

type parser struct {
	lexer
	token, after token // the next two tokens
	depth        int
	file         pattern.File

	inherited  string
	namespaces map[string]binding // the default namespace has the empty prefix
	libraries  map[string]string
	scope      *markup.Scope // of embedded Schematron, once there is any

	// sibling is the place of an annotation that, in the XML syntax, would
	// stand beside the pattern just parsed instead of inside it.
	sibling diag.Place
}

// A binding is what a prefix stands for.
type binding struct {
	uri       string
	inherited bool
}

func (p *parser) advance() token {
	t := p.token
	p.token, p.after = p.after, p.scan()
	return t
}

func (p *parser) here() diag.Place { return p.source.At(p.token.offset) }

// skip consumes the given keyword or operator if it comes next.
func (p *parser) skip(text string) bool {
	found := p.token.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.skip(text) {
		panic(p.unexpected(`"` + text + `"`))
	}
}

func (p *parser) unexpected(expected string) *diag.Diagnostic {
	d := p.here().Errorf(pattern.CodeSyntax, "expected %s, found %s", expected, p.token)
	mayEndPattern := expected == "a definition" || expected == `"}"` || expected == `")"`
	switch {
	case p.token.kind == documentation:
		d.Hint = "documentation goes before a definition, a pattern or a name; a plain comment starts with one #"
	case mayEndPattern && p.atPattern():
		d.Hint = `if this belongs to the pattern before it, put ",", "|" or "&" between them`
	}
	return d
}

// enter and leave bracket every recursive production.
func (p *parser) enter() {
	p.depth++
	if p.depth > pattern.MaxDepth {
		panic(pattern.TooDeep(p.here(), pattern.MaxDepth))
	}
}

func (p *parser) leave() { p.depth-- }

// identifier reads the name of a definition.
func (p *parser) identifier() string {
	if p.token.kind == keyword {
		panic(p.unexpected("a name").WithHint(`%[1]q is a keyword; as a name it is written \%[1]s`, p.token.text))
	}
	return p.identifierOrKeyword()
}

func (p *parser) identifierOrKeyword() string {
	if !p.token.isName() {
		panic(p.unexpected("a name"))
	}
	return p.advance().text
}

// literal reads segments joined by "~".
func (p *parser) literal() string {
	var b strings.Builder
	for more := true; more; more = p.skip("~") {
		if p.token.kind != literal {
			panic(p.unexpected("a literal in quotes"))
		}
		b.WriteString(p.advance().text)
	}
	return b.String()
}

func (p *parser) preamble() {
	for {
		switch offset := p.token.offset; {
		case p.skip("namespace"):
			p.namespaceDeclaration(offset, p.identifierOrKeyword())
		case p.skip("default"):
			p.expect("namespace")
			if p.token.isName() {
				p.namespaceDeclaration(offset, "", p.advance().text)
			} else {
				p.namespaceDeclaration(offset, "")
			}
		case p.skip("datatypes"):
			p.datatypesDeclaration(offset)
		default:
			p.predeclare()
			return
		}
	}
}

func (p *parser) predeclare() {
	p.namespaces["xml"] = binding{uri: xmlbridge.XMLNamespace}
	if _, declared := p.libraries["xsd"]; !declared {
		p.libraries["xsd"] = pattern.XSDLibrary
	}
	if _, declared := p.namespaces[""]; !declared {
		p.namespaces[""] = binding{p.inherited, true}
	}
}

func (p *parser) namespaceDeclaration(offset int, prefixes ...string) {
	p.expect("=")
	b := binding{p.inherited, true}
	if !p.skip("inherit") {
		b = binding{uri: p.literal()}
	}
	isXML := b == binding{uri: xmlbridge.XMLNamespace}
	for _, prefix := range prefixes {
		switch _, declared := p.namespaces[prefix]; {
		case prefix == "xmlns":
			p.fail(offset, `the prefix "xmlns" cannot be declared`)
		case isXML != (prefix == "xml") && prefix != "":
			p.fail(offset, `the prefix "xml" and the namespace %s go only with each other`, xmlbridge.XMLNamespace)
		case declared && prefix == "":
			p.redeclared(offset, "the default namespace")
		case declared:
			p.redeclared(offset, "the prefix "+strconv.Quote(prefix))
		}
		p.namespaces[prefix] = b
	}
}

func (p *parser) datatypesDeclaration(offset int) {
	prefix := p.identifierOrKeyword()
	p.expect("=")
	uri := p.literal()
	if err := pattern.CheckLibrary(uri); err != nil {
		p.fail(offset, "the datatype library %q %v", uri, err)
	}
	if _, declared := p.libraries[prefix]; declared || prefix == "xsd" && uri != pattern.XSDLibrary {
		p.redeclared(offset, "the datatypes prefix "+strconv.Quote(prefix))
	}
	p.libraries[prefix] = uri
}

// redeclared reports what the specification forbids, but Jing allows, so that schemas in use may have it.
func (p *parser) redeclared(offset int, what string) {
	p.file.Warnings = append(p.file.Warnings, p.source.At(offset).Warnf("rng-redeclared",
		"%s is already declared; this declaration replaces it", what))
}

// lookUp returns what a prefix, used at offset, stands for.
func (p *parser) lookUp(prefix string, offset int) binding {
	b, declared := p.namespaces[prefix]
	if !declared {
		panic(p.source.At(offset).Errorf(pattern.CodePrefix, "the prefix %q is not declared", prefix).
			WithHint(`add namespace %s = "…" at the top of the file`, prefix))
	}
	return b
}

// topLevel reads the body of the file: a pattern, or the content of a grammar.
func (p *parser) topLevel() *pattern.Pattern {
	at, lead := p.here(), p.annotations()
	var root *pattern.Pattern
	if p.atComponent() {
		members := &pattern.Extras{Components: p.components(lead, true)}
		root = &pattern.Pattern{Op: pattern.Grammar, Place: at, Extras: members}
	} else {
		root = p.pattern(lead)
		if p.sibling.Source != nil { // constraint: single element
			p.fail(p.sibling.Offset,
				"this annotation has no element to go in, since it stands beside the outermost pattern")
		}
	}
	if p.token.kind != endOfFile {
		panic(p.unexpected("the end of the file"))
	}
	return root
}
