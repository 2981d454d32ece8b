package dtdsyntax

import (
	"bytes"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// binds reports whether entity and attribute declarations count: after
// an unread entity, which might have overridden them, they do not (section 5.1).
func (p *parser) binds() bool { return p.DTD.Unread == nil || p.Standalone }

func (p *parser) readElementDecl(decl Decl) {
	e := &ElementDecl{Decl: decl}
	p.needSpace("after ELEMENT")
	e.Name = string(p.ReadQName("the name of an element"))
	p.needSpace("after the element's name")
	switch opened := p.In.Serial; {
	case p.In.Accept("EMPTY"):
	case p.In.Accept("ANY"):
		e.Content = AnyContent
	case p.In.Accept("("):
		p.skipSeparators()
		if p.In.Accept("#PCDATA") {
			e.Content, e.Model = MixedContent, p.readMixed(opened)
		} else {
			e.Content, e.Model = ElementContent, p.readGroup(opened, 1)
		}
	default:
		p.Expected(`EMPTY, ANY or "("`)
	}
	p.DTD.Elements = append(p.DTD.Elements, e)
	if p.DTD.elements[e.Name] == nil {
		p.DTD.elements[e.Name] = e
	}
}

// readMixed reads mixed content after #PCDATA. Its "(" was in the input opened.
func (p *parser) readMixed(opened int) *Particle {
	group := &Particle{Choice: true}
	for p.skipSeparators(); p.In.Accept("|"); p.skipSeparators() {
		p.skipSeparators()
		group.Items = append(group.Items, &Particle{Name: string(p.ReadQName("the name of an element"))})
	}
	p.checkNesting(opened, "group")
	p.Expect(")", `or "|" in mixed content`)
	group.Repeats = p.In.Accept("*")
	group.Optional = group.Repeats
	if !group.Repeats && len(group.Items) > 0 {
		p.Expected(`"*" after mixed content that names elements`)
	}
	return group
}

// maxGroupDepth keeps every recursion over a content model shallow.
const maxGroupDepth = 1000

// readGroup reads a choice or a sequence after its "(", as readMixed does.
func (p *parser) readGroup(opened, depth int) *Particle {
	if depth > maxGroupDepth {
		d := p.ErrorAt(p.In.Offset(), "schema-too-deep",
			"groups are nested more than %d deep, which is a fixed limit", maxGroupDepth)
		d.Outcome = diag.Undecided
		lex.Bail(d)
	}
	group := &Particle{}
	for {
		group.Items = append(group.Items, p.readParticle(depth))
		p.skipSeparators()
		c := p.In.Peek()
		if c != '|' && c != ',' {
			break
		}
		if len(group.Items) > 1 && group.Choice != (c == '|') {
			p.Fail(`one group cannot use both "," and "|"; add parentheses`)
		}
		group.Choice = c == '|'
		p.In.Pos++
	}
	p.checkNesting(opened, "group")
	p.Expect(")", `or "," or "|" in the content model`)
	p.readOccurrence(group)
	return group
}

func (p *parser) readParticle(depth int) *Particle {
	p.skipSeparators()
	if p.In.Accept("(") {
		return p.readGroup(p.In.Serial, depth+1)
	}
	item := &Particle{Name: string(p.ReadQName(`the name of an element, or "("`))}
	p.readOccurrence(item)
	return item
}

func (p *parser) readOccurrence(item *Particle) {
	if c := p.In.Peek(); c == '?' || c == '*' || c == '+' {
		item.Optional, item.Repeats = c != '+', c != '?'
		p.In.Pos++
	}
}

func (p *parser) readAttlistDecl() {
	p.needSpace("after ATTLIST")
	element := string(p.ReadQName("the name of an element"))
	for p.skipSeparators() && p.In.Peek() != '>' {
		a := &AttrDecl{Decl: p.newDecl()}
		a.Name = string(p.ReadQName(`the name of an attribute, or ">"`))
		p.needSpace("after the attribute's name")
		p.readAttrType(a)
		p.needSpace("after the attribute's type")
		p.readAttrDefault(a)
		if p.binds() {
			p.DTD.addAttr(element, a)
		}
	}
}

var attrKeywords = []AttrType{
	AttrCDATA, AttrID, AttrIDREF, AttrIDREFS, AttrENTITY, AttrENTITIES, AttrNMTOKEN, AttrNMTOKENS, AttrNOTATION,
}

func (p *parser) readAttrType(a *AttrDecl) {
	if p.In.Peek() == '(' {
		a.Type, a.Values = AttrEnumeration, p.readEnumeration(p.readNmtoken)
		return
	}
	start := p.In.Offset()
	word := p.ReadName("the type of the attribute")
	for _, keyword := range attrKeywords {
		if string(word) == string(keyword) {
			a.Type = keyword
		}
	}
	switch a.Type {
	case "":
		lex.Bail(p.ErrorAt(start, p.Syntax, "%s is not an attribute type", word).
			WithHint("use CDATA, ID, IDREF, IDREFS, ENTITY, ENTITIES, NMTOKEN, NMTOKENS, NOTATION or (a | b)"))
	case AttrNOTATION:
		p.needSpace("after NOTATION")
		a.Values = p.readEnumeration(p.ReadNCName)
	}
}

func (p *parser) readNmtoken(what string) []byte {
	token := p.In.Nmtoken()
	if len(token) == 0 {
		p.Expected(what)
	}
	return token
}

func (p *parser) readEnumeration(read func(what string) []byte) (values []string) {
	p.Expect("(", "to start the list of values")
	for more := true; more; more = p.In.Accept("|") {
		p.skipSeparators()
		values = append(values, string(read("a value's name")))
		p.skipSeparators()
	}
	p.Expect(")", `or "|" in the list of values`)
	return values
}

func (p *parser) readAttrDefault(a *AttrDecl) {
	switch {
	case p.In.Accept("#IMPLIED"):
		return
	case p.In.Accept("#REQUIRED"):
		a.Presence = Required
		return
	case p.In.Accept("#FIXED"):
		a.Presence = Fixed
		p.needSpace("after #FIXED")
	case p.In.Peek() == '"' || p.In.Peek() == '\'':
		a.Presence = Defaulted
	default:
		p.Expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes")
	}
	if !p.binds() {
		p.ReadLiteral("a value")
		return
	}
	value, found := p.ReadAttrValue(p.text[:0])
	if a.Type != AttrCDATA {
		value = Collapse(value)
	}
	a.Default, p.text = string(value), value
	p.DTD.defaultsUseEntities = p.DTD.defaultsUseEntities || found&lex.UsesDTD != 0
}

func (p *parser) readNotationDecl(decl Decl) {
	n := &Notation{Decl: decl}
	p.needSpace("after NOTATION")
	n.Name = string(p.ReadNCName("the name of a notation"))
	p.needSpace("after the notation's name")
	n.PublicID, n.SystemID = p.readExternalID(true)
	p.DTD.Notations = append(p.DTD.Notations, n)
}

// readExternalID reads a SYSTEM or PUBLIC identifier. Only a notation may leave out the system literal.
func (p *parser) readExternalID(ofNotation bool) (public, system string) {
	switch {
	case p.In.Accept("SYSTEM"):
		p.needSpace("after SYSTEM")
	case p.In.Accept("PUBLIC"):
		p.needSpace("after PUBLIC")
		public = p.readPublicID()
		spaced := p.skipSeparators()
		if ofNotation && p.In.Peek() == '>' {
			return public, ""
		}
		if !spaced {
			p.Expected("white space and a system identifier after the public identifier")
		}
	default:
		p.Expected("SYSTEM or PUBLIC")
	}
	return public, p.ReadLiteral("a system identifier")
}

func (p *parser) readPublicID() string {
	start := p.In.Offset()
	id := p.ReadLiteral("a public identifier")
	for _, r := range id { // production 13
		letter := 'a' <= r|0x20 && r|0x20 <= 'z'
		if !letter && !strings.ContainsRune("0123456789 \r\n-'()+,./:=?;!*#@$_%", r) {
			lex.Bail(p.ErrorAt(start, p.Syntax, "a public identifier may not hold %q", string(r)))
		}
	}
	return strings.Join(strings.Fields(id), " ")
}

func (p *parser) readEntityDecl(decl Decl) {
	e := &lex.Entity{Place: decl.Place, Base: p.Inputs[p.InFile()].File}
	p.needSpace("after ENTITY")
	e.Parameter = p.In.Accept("%")
	if e.Parameter {
		p.needSpace(`after "%"`)
	}
	e.Name = string(p.ReadNCName("the name of an entity"))
	p.needSpace("after the entity's name")
	decl.Name = e.Name
	var notation string
	if c := p.In.Peek(); c == '"' || c == '\'' {
		p.readEntityValue(e)
	} else {
		notation = p.readEntityID(e)
	}
	if p.binds() {
		p.DTD.addEntity(&Entity{Decl: decl, PublicID: e.PublicID, SystemID: e.SystemID, Notation: notation, body: *e})
	}
}

// addEntity adds the declaration of an entity, unless an earlier one binds (section 4.2).
func (d *DTD) addEntity(e *Entity) {
	table := d.entities
	if e.body.Parameter {
		table = d.parameters
	}
	if table[e.Name] != nil {
		return
	}
	table[e.Name] = e
	if e.Notation != "" {
		d.unparsed = append(d.unparsed, e)
	} else if e.body.Parameter && len(e.body.Text) > 0 {
		d.declared = append(d.declared, e)
	}
}

func (p *parser) readEntityID(e *lex.Entity) (notation string) {
	e.PublicID, e.SystemID = p.readExternalID(false)
	e.InFile, e.Trusted = true, p.In.Trusted
	if p.skipSeparators() && !e.Parameter && p.In.Accept("NDATA") {
		p.needSpace("after NDATA")
		return string(p.ReadNCName("the name of a notation"))
	}
	return ""
}

var entityValueStops = byteset.Of("%&\"'\r")

// readEntityValue builds the replacement text of an internal entity (section 4.5).
func (p *parser) readEntityValue(e *lex.Entity) {
	start, level, text := p.In.Offset(), len(p.Inputs), p.text[:0]
	e.Trusted = true
	for quote := p.OpenQuote("a value"); ; {
		in := p.In
		e.Trusted = e.Trusted && in.Trusted
		text = in.CopyUntil(text, entityValueStops)
		switch c := in.Peek(); {
		case c == quote && len(p.Inputs) == level:
			in.Pos++
			e.Text, p.text = bytes.Clone(text), text
			return
		case c == 0 && len(p.Inputs) == level:
			lex.Bail(p.ErrorAt(start, p.Syntax, "this quote is never closed"))
		case c == 0:
			p.Pop()
		case c == '%':
			p.expandParameter()
		case in.At("&#"):
			text = p.ReadCharRef(text)
		case c == '&': // bypassed (section 4.4.7)
			text = append(append(append(text, '&'), p.ReadEntityName()...), ';')
		case entityValueStops.Has(c):
			text = append(text, in.TakeByte())
		}
	}
}
