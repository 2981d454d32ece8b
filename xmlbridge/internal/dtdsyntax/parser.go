package dtdsyntax

import (
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A parser reads declarations into the reader's DTD. This file holds what lies between
// declarations and between their parts; declaration.go holds the declarations.
type parser struct {
	*Reader
	internal *diag.Source // the text of the internal subset, once that has been read
	floor    int          // how many inputs there are while the current run of declarations is read
	comment  string
	text     []byte
}

func newParser(l *Reader) *parser {
	l.DTD, l.Syntax = newDTD(), codeDTDSyntax
	return &parser{Reader: l, internal: &diag.Source{Name: l.Doc.Name}, floor: 1}
}

// newDecl describes a declaration that starts at the current position.
func (p *parser) newDecl() Decl {
	level := p.InFile()
	in, back := p.Inputs[level], 0
	if level+1 < len(p.Inputs) {
		back = in.Offset() - p.Inputs[level+1].Reference
	}
	d := Decl{Comment: p.comment, external: len(p.Inputs) > 1}
	p.comment = ""
	if level == 0 {
		d.Place = p.internal.At(p.Doc.SnapshotOffset() - back)
	} else {
		d.Place = in.Source.At(in.Pos - back)
	}
	return d
}

// readEntityOfDeclarations reads an entity that must hold whole declarations (WFC: PE Between Declarations).
func (p *parser) readEntityOfDeclarations(e *lex.Entity, reference int) {
	p.Hold(p.Expanded, reference)
	p.Push(e, reference, 0)
	outer := p.floor
	p.floor = len(p.Inputs)
	p.readDeclarations()
	if p.In.Peek() != 0 {
		p.Expected("a declaration")
	}
	p.floor = outer
	p.Pop()
}

// readDeclarations reads up to the end of the input, or to something that starts no declaration.
func (p *parser) readDeclarations() {
	var sections []int // the inputs in which the open INCLUDE sections started
	for {
		in := p.In
		in.SkipSpace()
		switch c := in.Peek(); {
		case c == 0 && len(p.Inputs) > p.floor:
			p.Pop()
		case c == '%':
			p.readSeparator()
		case c == '<' && in.At("<!["):
			if serial := in.Serial; p.readConditional() {
				sections = append(sections, serial)
			}
		case c == '<':
			p.readMarkup()
		case len(sections) == 0:
			return
		default:
			p.checkNesting(sections[len(sections)-1], "conditional section")
			p.Expect("]]>", "to end the conditional section, or a declaration")
			sections = sections[:len(sections)-1]
		}
	}
}

func (p *parser) readSeparator() {
	start := p.In.Offset()
	switch e := p.readParameterRef(); {
	case e == nil:
	case len(p.Inputs) == 1:
		p.readOptional(e, start)
	default:
		p.readEntityOfDeclarations(e, start)
	}
}

// readParameterRef reads a reference to a parameter entity, and returns the entity, or nil if there is none.
func (p *parser) readParameterRef() *lex.Entity {
	start := p.In.Offset()
	name := p.ReadEntityName()
	p.DTD.open = true
	e := p.DTD.parameters[string(name)]
	switch {
	case e != nil:
		return &e.body
	case p.Standalone && len(p.Inputs) == 1: // WFC: Entity Declared
		lex.Bail(p.ErrorAt(start, CodeUndeclaredEntity, "the parameter entity %%%s; is not declared", name))
	case p.DTD.Unread == nil: // VC: Entity Declared
		p.Violate(start, CodeUndeclaredEntity, "the parameter entity %%%s; is not declared", name)
	}
	return nil
}

// expandParameter starts on the parameter entity that is referred to within a declaration.
func (p *parser) expandParameter() {
	start := p.In.Offset()
	if p.InFile() == 0 { // WFC: PEs in Internal Subset
		p.Fail("in the internal subset, a parameter entity may be used only between declarations")
	}
	if e := p.readParameterRef(); e != nil {
		p.Hold(p.Expanded, start)
		p.Push(e, start, 0)
	}
}

// skipSeparators passes white space and the edges of parameter entities, which
// count as white space (section 4.4.8), and reports whether there was any.
func (p *parser) skipSeparators() bool {
	for found := false; ; found = true {
		switch c := p.In.Peek(); {
		case chars.IsSpace(c):
			p.In.SkipSpace()
		case c == 0 && len(p.Inputs) > p.floor:
			p.Pop()
		case c == '%' && p.In.StartsName(1):
			p.expandParameter()
		default:
			return found
		}
	}
}

func (p *parser) needSpace(where string) {
	if !p.skipSeparators() {
		p.Expected("white space " + where)
	}
}

// checkNesting enforces the three VCs Proper Declaration/PE Nesting, Proper Group/PE Nesting
// and Proper Conditional Section/PE Nesting, for something that was opened in the given input.
func (p *parser) checkNesting(opened int, what string) {
	if p.In.Serial != opened {
		p.Violate(p.In.Offset(), codeEntityNesting, "this %s starts and ends in different parameter entities", what)
	}
}

// readConditional reads the start of an INCLUDE section and reports true, or reads a whole IGNORE section.
func (p *parser) readConditional() bool {
	if p.InFile() == 0 {
		p.Fail("a conditional section or CDATA section may not stand in the internal subset")
	}
	opened := p.In.Serial
	p.In.Accept("<![")
	p.skipSeparators()
	include := p.In.Accept("INCLUDE")
	if !include && !p.In.Accept("IGNORE") {
		p.Expected("INCLUDE or IGNORE")
	}
	p.skipSeparators()
	p.checkNesting(opened, "conditional section")
	p.Expect("[", "to open the conditional section")
	if !include {
		p.skipIgnored()
	}
	return include
}

var ignoredStops = byteset.Of("<]")

func (p *parser) skipIgnored() {
	for depth := 1; depth > 0; {
		in := p.In
		in.Pos += ignoredStops.Until(in.Buf[in.Pos:])
		switch {
		case in.Accept("<!["):
			depth++
		case in.Accept("]]>"):
			depth--
		case in.Peek() != 0:
			in.Pos++
		case len(p.Inputs) > p.floor:
			p.Pop()
		default:
			p.Expected(`"]]>" to end the ignored section`)
		}
	}
}

func (p *parser) readMarkup() {
	in, start := p.In, p.In.Offset()
	if in.Accept("<!--") {
		p.comment = strings.TrimSpace(string(p.readWhole(lex.CommentForm, start)))
		return
	}
	if in.Accept("<?") {
		p.ReadTarget()
		p.readWhole(lex.ProcInstForm, start)
		return
	}
	opened, decl := in.Serial, p.newDecl()
	switch {
	case in.Accept("<!ENTITY"):
		p.readEntityDecl(decl)
	case in.Accept("<!ELEMENT"):
		p.readElementDecl(decl)
	case in.Accept("<!ATTLIST"):
		p.readAttlistDecl()
	case in.Accept("<!NOTATION"):
		p.readNotationDecl(decl)
	default:
		p.Fail("expected <!ELEMENT, <!ATTLIST, <!ENTITY, <!NOTATION, a comment or a processing instruction")
	}
	p.skipSeparators()
	if p.In.At("--") {
		lex.Bail(p.ErrorAt(p.In.Offset(), p.Syntax, "a declaration may not hold a comment").
			WithHint("this looks like an SGML DTD, such as that of HTML 4; xre reads XML DTDs, such as that of XHTML"))
	}
	p.checkNesting(opened, "declaration")
	p.Expect(">", "to end the declaration")
}

func (p *parser) readWhole(form *lex.SectionForm, start int) []byte {
	p.text = p.text[:0]
	for s := (lex.Section{Form: form, Start: start}); s.Form != nil; {
		p.text = p.ReadSection(p.text, &s)
	}
	return p.text
}
