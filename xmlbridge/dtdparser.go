package xmlbridge

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// A dtdParser reads declarations into the lexer's DTD. This file holds what lies between
// declarations and between their parts; declaration.go holds the declarations.
type dtdParser struct {
	*lexer
	internal *diag.Source // the text of the internal subset, once that has been read
	floor    int          // how many inputs there are while the current run of declarations is read
	comment  string
	text     []byte
}

func newDTDParser(l *lexer) *dtdParser {
	l.dtd, l.syntax = newDTD(), codeDTDSyntax
	return &dtdParser{lexer: l, internal: &diag.Source{Name: l.doc.name}, floor: 1}
}

// newDecl describes a declaration that starts at the current position.
func (p *dtdParser) newDecl() Decl {
	level := p.inFile()
	in, back := p.inputs[level], 0
	if level+1 < len(p.inputs) {
		back = in.offset() - p.inputs[level+1].reference
	}
	d := Decl{Comment: p.comment, external: len(p.inputs) > 1}
	if p.comment = ""; level == 0 {
		d.Place = p.internal.At(p.doc.snapshotOffset() - back)
	} else {
		d.Place = in.source.At(in.pos - back)
	}
	return d
}

// readEntityOfDeclarations reads an entity that must hold whole declarations (WFC: PE Between Declarations).
func (p *dtdParser) readEntityOfDeclarations(e *Entity, reference int) {
	p.hold(p.expanded, reference)
	p.push(e, reference, 0)
	outer := p.floor
	p.floor = len(p.inputs)
	p.readDeclarations()
	if p.in.peek() != 0 {
		p.expected("a declaration")
	}
	p.floor = outer
	p.pop()
}

// readDeclarations reads up to the end of the input, or to something that starts no declaration.
func (p *dtdParser) readDeclarations() {
	var sections []int // the inputs in which the open INCLUDE sections started
	for {
		in := p.in
		in.skipSpace()
		switch c := in.peek(); {
		case c == 0 && len(p.inputs) > p.floor:
			p.pop()
		case c == '%':
			p.readSeparator()
		case c == '<' && in.at("<!["):
			if serial := in.serial; p.readConditional() {
				sections = append(sections, serial)
			}
		case c == '<':
			p.readMarkup()
		case len(sections) == 0:
			return
		default:
			p.checkNesting(sections[len(sections)-1], "conditional section")
			p.expect("]]>", "to end the conditional section, or a declaration")
			sections = sections[:len(sections)-1]
		}
	}
}

func (p *dtdParser) readSeparator() {
	start := p.in.offset()
	switch e := p.readParameterRef(); {
	case e == nil:
	case len(p.inputs) == 1:
		p.readOptional(e, start)
	default:
		p.readEntityOfDeclarations(e, start)
	}
}

// readParameterRef reads a reference to a parameter entity, and returns the entity, or nil if there is none.
func (p *dtdParser) readParameterRef() *Entity {
	start := p.in.offset()
	name := p.readEntityName()
	p.dtd.open = true
	e := p.dtd.parameters[string(name)]
	switch {
	case e != nil:
	case p.standalone && len(p.inputs) == 1: // WFC: Entity Declared
		bail(p.errorAt(start, CodeUndeclaredEntity, "the parameter entity %%%s; is not declared", name))
	case p.dtd.Unread == nil: // VC: Entity Declared
		p.violate(start, CodeUndeclaredEntity, "the parameter entity %%%s; is not declared", name)
	}
	return e
}

// expandParameter starts on the parameter entity that is referred to within a declaration.
func (p *dtdParser) expandParameter() {
	start := p.in.offset()
	if p.inFile() == 0 { // WFC: PEs in Internal Subset
		p.fail("in the internal subset, a parameter entity may be used only between declarations")
	}
	if e := p.readParameterRef(); e != nil {
		p.hold(p.expanded, start)
		p.push(e, start, 0)
	}
}

// skipSeparators passes white space and the edges of parameter entities, which
// count as white space (section 4.4.8), and reports whether there was any.
func (p *dtdParser) skipSeparators() bool {
	for found := false; ; found = true {
		switch c := p.in.peek(); {
		case chars.IsSpace(c):
			p.in.skipSpace()
		case c == 0 && len(p.inputs) > p.floor:
			p.pop()
		case c == '%' && p.in.startsName(1):
			p.expandParameter()
		default:
			return found
		}
	}
}

func (p *dtdParser) needSpace(where string) {
	if !p.skipSeparators() {
		p.expected("white space " + where)
	}
}

// checkNesting enforces the three VCs Proper Declaration/PE Nesting, Proper Group/PE Nesting
// and Proper Conditional Section/PE Nesting, for something that was opened in the given input.
func (p *dtdParser) checkNesting(opened int, what string) {
	if p.in.serial != opened {
		p.violate(p.in.offset(), codeEntityNesting, "this %s starts and ends in different parameter entities", what)
	}
}

// readConditional reads the start of an INCLUDE section and reports true, or reads a whole IGNORE section.
func (p *dtdParser) readConditional() bool {
	if p.inFile() == 0 {
		p.fail("a conditional section or CDATA section may not stand in the internal subset")
	}
	opened := p.in.serial
	p.in.accept("<![")
	p.skipSeparators()
	include := p.in.accept("INCLUDE")
	if !include && !p.in.accept("IGNORE") {
		p.expected("INCLUDE or IGNORE")
	}
	p.skipSeparators()
	p.checkNesting(opened, "conditional section")
	p.expect("[", "to open the conditional section")
	if !include {
		p.skipIgnored()
	}
	return include
}

var ignoredStops = chars.NewSet("<]")

func (p *dtdParser) skipIgnored() {
	for depth := 1; depth > 0; {
		in := p.in
		in.pos += ignoredStops.Until(in.buf[in.pos:])
		switch {
		case in.accept("<!["):
			depth++
		case in.accept("]]>"):
			depth--
		case in.peek() != 0:
			in.pos++
		case len(p.inputs) > p.floor:
			p.pop()
		default:
			p.expected(`"]]>" to end the ignored section`)
		}
	}
}

func (p *dtdParser) readMarkup() {
	in, start := p.in, p.in.offset()
	if in.accept("<!--") {
		p.comment = strings.TrimSpace(string(p.readWhole(commentForm, start)))
		return
	}
	if in.accept("<?") {
		p.readTarget()
		p.readWhole(procInstForm, start)
		return
	}
	opened, decl := in.serial, p.newDecl()
	switch {
	case in.accept("<!ENTITY"):
		p.readEntityDecl(decl)
	case in.accept("<!ELEMENT"):
		p.readElementDecl(decl)
	case in.accept("<!ATTLIST"):
		p.readAttlistDecl()
	case in.accept("<!NOTATION"):
		p.readNotationDecl(decl)
	default:
		p.fail("expected <!ELEMENT, <!ATTLIST, <!ENTITY, <!NOTATION, a comment or a processing instruction")
	}
	p.skipSeparators()
	if p.in.at("--") {
		bail(p.errorAt(p.in.offset(), p.syntax, "a declaration may not hold a comment").
			WithHint("this looks like an SGML DTD, such as that of HTML 4; xre reads XML DTDs, such as that of XHTML"))
	}
	p.checkNesting(opened, "declaration")
	p.expect(">", "to end the declaration")
}

func (p *dtdParser) readWhole(form *sectionForm, start int) []byte {
	p.text = p.text[:0]
	for s := (section{form: form, start: start}); s.form != nil; {
		p.text = p.readSection(p.text, &s)
	}
	return p.text
}
