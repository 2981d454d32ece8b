package xmlbridge

import (
	"bytes"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// binds reports whether entity and attribute declarations count: after
// an unread entity, which might have overridden them, they do not (section 5.1).
func (p *dtdParser) binds() bool { return p.dtd.Unread == nil || p.standalone }

func (p *dtdParser) readElementDecl(decl Decl) {
	e := &ElementDecl{Decl: decl}
	p.needSpace("after ELEMENT")
	e.Name = string(p.readQName("the name of an element"))
	p.needSpace("after the element's name")
	switch opened := p.in.serial; {
	case p.in.accept("EMPTY"):
	case p.in.accept("ANY"):
		e.Content = AnyContent
	case p.in.accept("("):
		if p.skipSeparators(); p.in.accept("#PCDATA") {
			e.Content, e.Model = MixedContent, p.readMixed(opened)
		} else {
			e.Content, e.Model = ElementContent, p.readGroup(opened, 1)
		}
	default:
		p.expected(`EMPTY, ANY or "("`)
	}
	p.dtd.Elements = append(p.dtd.Elements, e)
	if p.dtd.elements[e.Name] == nil {
		p.dtd.elements[e.Name] = e
	}
}

// readMixed reads mixed content after #PCDATA. Its "(" was in the input opened.
func (p *dtdParser) readMixed(opened int) *Particle {
	group := &Particle{Choice: true}
	for p.skipSeparators(); p.in.accept("|"); p.skipSeparators() {
		p.skipSeparators()
		group.Items = append(group.Items, &Particle{Name: string(p.readQName("the name of an element"))})
	}
	p.checkNesting(opened, "group")
	p.expect(")", `or "|" in mixed content`)
	group.Repeats = p.in.accept("*")
	if group.Optional = group.Repeats; !group.Repeats && len(group.Items) > 0 {
		p.expected(`"*" after mixed content that names elements`)
	}
	return group
}

// maxGroupDepth keeps every recursion over a content model shallow.
const maxGroupDepth = 1000

// readGroup reads a choice or a sequence after its "(", as readMixed does.
func (p *dtdParser) readGroup(opened, depth int) *Particle {
	if depth > maxGroupDepth {
		d := p.errorAt(p.in.offset(), "schema-too-deep", "groups are nested more than %d deep, which is a fixed limit", maxGroupDepth)
		d.Outcome = diag.Undecided
		bail(d)
	}
	group := &Particle{}
	for {
		group.Items = append(group.Items, p.readParticle(depth))
		p.skipSeparators()
		c := p.in.peek()
		if c != '|' && c != ',' {
			break
		}
		if len(group.Items) > 1 && group.Choice != (c == '|') {
			p.fail(`one group cannot use both "," and "|"; add parentheses`)
		}
		group.Choice = c == '|'
		p.in.pos++
	}
	p.checkNesting(opened, "group")
	p.expect(")", `or "," or "|" in the content model`)
	p.readOccurrence(group)
	return group
}

func (p *dtdParser) readParticle(depth int) *Particle {
	p.skipSeparators()
	if p.in.accept("(") {
		return p.readGroup(p.in.serial, depth+1)
	}
	item := &Particle{Name: string(p.readQName(`the name of an element, or "("`))}
	p.readOccurrence(item)
	return item
}

func (p *dtdParser) readOccurrence(item *Particle) {
	if c := p.in.peek(); c == '?' || c == '*' || c == '+' {
		item.Optional, item.Repeats = c != '+', c != '?'
		p.in.pos++
	}
}

func (p *dtdParser) readAttlistDecl() {
	p.needSpace("after ATTLIST")
	element := string(p.readQName("the name of an element"))
	for p.skipSeparators() && p.in.peek() != '>' {
		a := &AttrDecl{Decl: p.newDecl()}
		a.Name = string(p.readQName(`the name of an attribute, or ">"`))
		p.needSpace("after the attribute's name")
		p.readAttrType(a)
		p.needSpace("after the attribute's type")
		p.readAttrDefault(a)
		if p.binds() {
			p.dtd.addAttr(element, a)
		}
	}
}

func (g *Grammar) addAttr(element string, a *AttrDecl) {
	list := g.attlists[element]
	if list == nil {
		list = &Attlist{Element: element, byName: map[string]*AttrDecl{}}
		g.attlists[element], g.Attlists = list, append(g.Attlists, list)
	}
	if list.byName[a.Name] != nil {
		return
	}
	list.byName[a.Name], list.Attrs = a, append(list.Attrs, a)
	list.tokenized = list.tokenized || a.Type != AttrCDATA
	if a.Presence >= Fixed {
		a.index, a.rawName, a.rawDefault = len(list.defaults), []byte(a.Name), []byte(a.Default)
		list.defaults = append(list.defaults, a)
		list.namespaced = list.namespaced || a.Name == "xmlns" || strings.HasPrefix(a.Name, "xmlns:")
	}
}

var attrKeywords = []AttrType{AttrCDATA, AttrID, AttrIDREF, AttrIDREFS, AttrENTITY, AttrENTITIES, AttrNMTOKEN, AttrNMTOKENS, AttrNOTATION}

func (p *dtdParser) readAttrType(a *AttrDecl) {
	if p.in.peek() == '(' {
		a.Type, a.Values = AttrEnumeration, p.readEnumeration(p.readNmtoken)
		return
	}
	start := p.in.offset()
	word := p.readName("the type of the attribute")
	for _, keyword := range attrKeywords {
		if string(word) == string(keyword) {
			a.Type = keyword
		}
	}
	switch a.Type {
	case "":
		bail(p.errorAt(start, p.syntax, "%s is not an attribute type", word).
			WithHint("use CDATA, ID, IDREF, IDREFS, ENTITY, ENTITIES, NMTOKEN, NMTOKENS, NOTATION or (a | b)"))
	case AttrNOTATION:
		p.needSpace("after NOTATION")
		a.Values = p.readEnumeration(p.readNCName)
	}
}

func (p *dtdParser) readNmtoken(what string) []byte {
	token := p.in.nmtoken()
	if len(token) == 0 {
		p.expected(what)
	}
	return token
}

func (p *dtdParser) readEnumeration(read func(what string) []byte) (values []string) {
	p.expect("(", "to start the list of values")
	for more := true; more; more = p.in.accept("|") {
		p.skipSeparators()
		values = append(values, string(read("a value's name")))
		p.skipSeparators()
	}
	p.expect(")", `or "|" in the list of values`)
	return values
}

func (p *dtdParser) readAttrDefault(a *AttrDecl) {
	switch {
	case p.in.accept("#IMPLIED"):
		return
	case p.in.accept("#REQUIRED"):
		a.Presence = Required
		return
	case p.in.accept("#FIXED"):
		a.Presence = Fixed
		p.needSpace("after #FIXED")
	case p.in.peek() == '"' || p.in.peek() == '\'':
		a.Presence = Defaulted
	default:
		p.expected("#REQUIRED, #IMPLIED, #FIXED or a default value in quotes")
	}
	if !p.binds() {
		p.readLiteral("a value")
		return
	}
	value, found := p.readAttrValue(p.text[:0])
	if a.Type != AttrCDATA {
		value = collapse(value)
	}
	a.Default, p.text = string(value), value
	p.dtd.defaultsUseEntities = p.dtd.defaultsUseEntities || found&usesDTD != 0
}

func (p *dtdParser) readNotationDecl(decl Decl) {
	n := &Notation{Decl: decl}
	p.needSpace("after NOTATION")
	n.Name = string(p.readNCName("the name of a notation"))
	p.needSpace("after the notation's name")
	n.PublicID, n.SystemID = p.readExternalID(true)
	p.dtd.Notations = append(p.dtd.Notations, n)
}

// readExternalID reads a SYSTEM or PUBLIC identifier. Only a notation may leave out the system literal.
func (p *dtdParser) readExternalID(ofNotation bool) (public, system string) {
	switch {
	case p.in.accept("SYSTEM"):
		p.needSpace("after SYSTEM")
	case p.in.accept("PUBLIC"):
		p.needSpace("after PUBLIC")
		public = p.readPublicID()
		spaced := p.skipSeparators()
		if ofNotation && p.in.peek() == '>' {
			return public, ""
		}
		if !spaced {
			p.expected("white space and a system identifier after the public identifier")
		}
	default:
		p.expected("SYSTEM or PUBLIC")
	}
	return public, p.readLiteral("a system identifier")
}

func (p *dtdParser) readPublicID() string {
	start := p.in.offset()
	id := p.readLiteral("a public identifier")
	for _, r := range id { // production 13
		if letter := 'a' <= r|0x20 && r|0x20 <= 'z'; !letter && !strings.ContainsRune("0123456789 \r\n-'()+,./:=?;!*#@$_%", r) {
			bail(p.errorAt(start, p.syntax, "a public identifier may not hold %q", string(r)))
		}
	}
	return strings.Join(strings.Fields(id), " ")
}

func (p *dtdParser) readEntityDecl(decl Decl) {
	e := &Entity{Decl: decl, base: p.inputs[p.inFile()].file}
	p.needSpace("after ENTITY")
	if e.parameter = p.in.accept("%"); e.parameter {
		p.needSpace(`after "%"`)
	}
	e.Name = string(p.readNCName("the name of an entity"))
	p.needSpace("after the entity's name")
	if c := p.in.peek(); c == '"' || c == '\'' {
		p.readEntityValue(e)
	} else {
		p.readEntityID(e)
	}
	table := p.dtd.entities
	if e.parameter {
		table = p.dtd.parameters
	}
	if table[e.Name] == nil && p.binds() {
		table[e.Name] = e
		if e.Notation != "" {
			p.dtd.unparsed = append(p.dtd.unparsed, e)
		} else if e.parameter && len(e.text) > 0 {
			p.dtd.declared = append(p.dtd.declared, e)
		}
	}
}

func (p *dtdParser) readEntityID(e *Entity) {
	e.PublicID, e.SystemID = p.readExternalID(false)
	e.inFile, e.trusted = true, p.in.trusted
	if p.skipSeparators() && !e.parameter && p.in.accept("NDATA") {
		p.needSpace("after NDATA")
		e.Notation = string(p.readNCName("the name of a notation"))
	}
}

var entityValueStops = chars.NewSet("%&\"'\r")

// readEntityValue builds the replacement text of an internal entity (section 4.5).
func (p *dtdParser) readEntityValue(e *Entity) {
	start, level, text := p.in.offset(), len(p.inputs), p.text[:0]
	e.trusted = true
	for quote := p.openQuote("a value"); ; {
		in := p.in
		e.trusted = e.trusted && in.trusted
		text = in.copyUntil(text, entityValueStops)
		switch c := in.peek(); {
		case c == quote && len(p.inputs) == level:
			in.pos++
			e.text, p.text = bytes.Clone(text), text
			return
		case c == 0 && len(p.inputs) == level:
			bail(p.errorAt(start, p.syntax, "this quote is never closed"))
		case c == 0:
			p.pop()
		case c == '%':
			p.expandParameter()
		case in.at("&#"):
			text = p.readCharRef(text)
		case c == '&': // bypassed (section 4.4.7)
			text = append(append(append(text, '&'), p.readEntityName()...), ';')
		case entityValueStops[c]:
			text = append(text, in.readByte())
		}
	}
}
