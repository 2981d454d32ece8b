package xmlbridge

import (
	"bytes"
	"slices"
)

// A rawTag is a start tag whose names have not been resolved, since any attribute may declare their prefixes.
type rawTag struct {
	text  []byte // the names and values
	attrs []rawAttr
	seen  map[Name]bool
}

type rawAttr struct {
	Attr
	name, value Span // in rawTag.text
}

func (t *rawTag) add(text []byte) Span {
	t.text = append(t.text, text...)
	return Span{len(t.text) - len(text), len(t.text)}
}

func (t *rawTag) get(s Span) []byte { return t.text[s.Start:s.End:s.End] }

func (s *Scanner) readStartTag() Kind {
	in, t := s.in, &s.tag
	t.text, t.attrs = t.text[:0], t.attrs[:0]
	in.pos++
	name := t.add(s.readQName("the name of an element"))
	for {
		spaced := in.skipSpace()
		if in.accept(">") {
			break
		}
		if in.accept("/>") {
			s.then((*Scanner).closeEmpty)
			break
		}
		if !in.startsName(0) {
			s.expected(`an attribute, or ">" or "/>" to end the tag`)
		} else if !spaced {
			s.expected("white space before the attribute")
		}
		s.readAttr()
	}
	if len(s.stack) >= s.opts.MaxDepth {
		bail(s.tooDeep(s.start, "elements", s.opts.MaxDepth))
	}
	var list *Attlist
	if s.dtd != nil {
		list = s.dtd.attlists[string(t.get(name))]
	}
	if list != nil {
		s.applyAttlist(list)
	}
	outer := len(s.names.shadowed)
	s.declarePrefixes()
	s.name = s.resolveName(t.get(name), false, s.start+1)
	s.resolveAttrs()
	s.stack = append(s.stack, openElement{s.name, s.start, int32(s.level), int32(len(s.names.shadowed) - outer)})
	return Element
}

func (s *Scanner) readAttr() {
	in, t := s.in, &s.tag
	var a rawAttr
	a.start = in.offset()
	a.name = t.add(s.readQName("the name of an attribute"))
	in.skipSpace()
	s.expect("=", "and a value after the attribute's name")
	in.skipSpace()
	a.value.Start = len(t.text)
	t.text, a.facts = s.readAttrValue(t.text)
	a.value.End, a.end = len(t.text), in.offset()
	t.attrs = append(t.attrs, a)
}

// applyAttlist normalises the attributes of a start tag by their declared types, and adds the defaults.
func (s *Scanner) applyAttlist(list *Attlist) {
	t := &s.tag
	s.startAttlist(list)
	for i := range t.attrs {
		a := &t.attrs[i]
		a.Value = t.get(a.value)
		s.applyDecl(list.byName[string(t.get(a.name))], &a.Attr)
		a.value.End = a.value.Start + len(a.Value)
	}
	for _, decl := range list.defaults {
		if s.written[decl.index] {
			continue
		}
		s.spend(len(decl.rawName)+len(decl.rawDefault), s.start)
		if decl.external && s.standalone { // VC: Standalone Document Declaration
			s.violate(s.start, codeStandalone, "a standalone document cannot rely on the default of %s, which is declared outside it", decl.Name)
		}
		t.attrs = append(t.attrs, rawAttr{s.defaulted(nil, nil), t.add(decl.rawName), t.add(decl.rawDefault)})
	}
}

// startAttlist forgets which attributes with defaults were written in the last tag.
func (s *Scanner) startAttlist(list *Attlist) {
	s.written = slices.Grow(s.written[:0], len(list.defaults))[:len(list.defaults)]
	clear(s.written)
}

func (s *Scanner) defaulted(name *Symbol, value []byte) Attr {
	return Attr{Name: name, Value: value, Defaulted: true, facts: decoded | usesDTD, start: s.start, end: s.start}
}

// applyDecl notes that an attribute was written, and normalises its value in place. The declaration may be nil.
func (s *Scanner) applyDecl(decl *AttrDecl, a *Attr) {
	if decl == nil {
		return
	}
	if decl.Presence >= Fixed {
		s.written[decl.index] = true
	}
	if decl.Type == AttrCDATA {
		return
	}
	if a.facts&decoded != 0 && bytes.ContainsAny(a.Value, "\t\n\r") { // VC: Attribute Value Type
		s.violate(a.start, codeTokenSpace, "%s holds a reference to a tab or a line end, where its type allows only spaces", decl.Name)
	}
	if value := collapse(a.Value); len(value) < len(a.Value) {
		a.Value, a.facts = value, a.facts|decoded|usesDTD
		if decl.external && s.standalone { // VC: Standalone Document Declaration
			s.violate(a.start, codeStandalone, "a standalone document cannot rely on the type of %s, which is declared outside it, to remove spaces", decl.Name)
		}
	}
}

func (s *Scanner) declarePrefixes() {
	t := &s.tag
	for i := range t.attrs {
		a := &t.attrs[i]
		rest, ok := bytes.CutPrefix(t.get(a.name), []byte("xmlns"))
		if !ok || len(rest) > 0 && rest[0] != ':' {
			continue
		}
		prefix, space := rest[min(1, len(rest)):], t.get(a.value)
		if fault := declarationFault(prefix, space); fault != "" {
			bail(s.errorAt(a.start, codeNamespace, "%s", fault))
		}
		s.names.bind(prefix, space)
	}
}

// declarationFault says what is wrong with a namespace declaration (Namespaces in XML, section 3), or returns "".
func declarationFault(prefix, space []byte) string {
	switch {
	case string(prefix) == "xmlns" || string(space) == XMLNSNamespace:
		return "the prefix xmlns and its namespace may not be declared"
	case (string(prefix) == "xml") != (string(space) == XMLNamespace):
		return "the prefix xml and the namespace " + XMLNamespace + " belong to each other alone"
	case len(prefix) > 0 && len(space) == 0:
		return "a prefix cannot be bound to the empty namespace"
	}
	return ""
}

func (s *Scanner) resolveName(raw []byte, isAttr bool, offset int) *Symbol {
	name := s.names.intern(raw, isAttr)
	if name == nil { // NSC: Prefix Declared
		prefix, _, _ := bytes.Cut(raw, []byte(":"))
		d := s.errorAt(offset, codeNamespace, "the prefix %s of %s is not declared", prefix, raw)
		if string(prefix) == "xmlns" {
			d.Message = "an element may not have the prefix xmlns"
			bail(d)
		}
		bail(d.WithHint(`add xmlns:%s="…" to this element or one above it`, prefix))
	}
	return name
}

func (s *Scanner) resolveAttrs() {
	t := &s.tag
	s.attrs, s.xmlns = s.attrs[:0], s.xmlns[:0]
	if t.seen = nil; len(t.attrs) > 32 {
		t.seen = make(map[Name]bool, len(t.attrs))
	}
	for i := range t.attrs {
		a := &t.attrs[i]
		a.Name, a.Value = s.resolveName(t.get(a.name), true, a.start), t.get(a.value)
		if t.repeats(i) { // WFC: Unique Att Spec; NSC: Attributes Unique
			bail(s.errorAt(a.start, codeDuplicateAttr, "<%s> already has the attribute %s", s.name.Raw, describeAttr(a.Name)))
		}
		if a.Name.binding == s.names.xmlnsSpace {
			s.xmlns = append(s.xmlns, a.Attr)
		} else {
			s.attrs = append(s.attrs, a.Attr)
		}
	}
}

func describeAttr(name *Symbol) string {
	if name.Space == XMLNSNamespace || name.Space == XMLNamespace {
		return name.Raw
	}
	return name.String()
}

// repeats reports whether attribute i has the expanded name of an earlier one.
func (t *rawTag) repeats(i int) bool {
	name := t.attrs[i].Name.Name
	if t.seen != nil {
		t.seen[name] = true
		return len(t.seen) <= i
	}
	for j := range i {
		if other := t.attrs[j].Name; other.Local == name.Local && other.Space == name.Space {
			return true
		}
	}
	return false
}

func (s *Scanner) readEndTag() Kind {
	top := s.stack[len(s.stack)-1]
	name := s.readName("the name of an element")
	if string(name) != top.name.Raw { // WFC: Element Type Match
		bail(s.errorAt(s.start, codeMismatchedTag, "expected </%s>, but found </%s>", top.name.Raw, name).
			WithNote(s.StartTagLocation(len(s.stack)).Position, "<%s> is opened here", top.name.Raw))
	}
	if len(s.stack) == s.in.depth {
		bail(s.errorAt(s.start, codeMismatchedTag, "the entity %s cannot close <%s>, which it did not open", s.in.entity, name))
	}
	s.in.skipSpace()
	s.expect(">", "to end the tag")
	s.closeElement()
	return EndElement
}

// closeElement pops the innermost element. Its prefixes stay in scope until the next token.
func (s *Scanner) closeElement() {
	top := s.stack[len(s.stack)-1]
	s.name, s.stack = top.name, s.stack[:len(s.stack)-1]
	if top.bindings > 0 {
		s.then((*Scanner).leaveScope)
	}
}

func (s *Scanner) leaveScope() Kind {
	s.names.unbind(int(s.stack[:len(s.stack)+1][len(s.stack)].bindings))
	return s.general()
}

// closeEmpty gives the EndElement of an empty-element tag.
func (s *Scanner) closeEmpty() Kind {
	s.goTo((*Scanner).general)
	s.enterWindowNext = true
	if s.closeElement(); s.enterWindowNext {
		s.enterWindow()
	}
	return EndElement
}
