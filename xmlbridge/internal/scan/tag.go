package scan

import (
	"bytes"
	"slices"

	"github.com/xre/xre/internal/xmlname"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// A rawTag is a start tag whose names have not been resolved, since any attribute may declare their prefixes.
type rawTag struct {
	text  []byte // the names and values
	attrs []rawAttr
	seen  map[xmlname.Name]bool
}

type rawAttr struct {
	Attr
	name, value lex.Span // in rawTag.text
}

func (t *rawTag) add(text []byte) lex.Span {
	t.text = append(t.text, text...)
	return lex.Span{Start: len(t.text) - len(text), End: len(t.text)}
}

func (t *rawTag) get(s lex.Span) []byte { return t.text[s.Start:s.End:s.End] }

func (s *Scanner) readStartTag() Kind {
	in, t := s.In, &s.tag
	t.text, t.attrs = t.text[:0], t.attrs[:0]
	in.Pos++
	name := t.add(s.ReadQName("the name of an element"))
	for {
		spaced := in.SkipSpace()
		if in.Accept(">") {
			break
		}
		if in.Accept("/>") {
			s.then((*Scanner).closeEmpty)
			break
		}
		if !in.StartsName(0) {
			s.Expected(`an attribute, or ">" or "/>" to end the tag`)
		} else if !spaced {
			s.Expected("white space before the attribute")
		}
		s.readAttr()
	}
	if len(s.stack) >= s.Opts.MaxDepth {
		lex.Bail(s.TooDeep(s.Start, "elements", s.Opts.MaxDepth))
	}
	if list := s.RulesFor(t.get(name)); list != nil {
		s.applyAttlist(list)
	}
	outer := len(s.names.shadowed)
	s.declarePrefixes()
	s.Name = s.resolveName(t.get(name), false, s.Start+1)
	s.resolveAttrs()
	s.stack = append(s.stack, openElement{s.Name, s.Start, int32(s.Level), int32(len(s.names.shadowed) - outer)})
	return Element
}

func (s *Scanner) readAttr() {
	in, t := s.In, &s.tag
	var a rawAttr
	a.start = in.Offset()
	a.name = t.add(s.ReadQName("the name of an attribute"))
	in.SkipSpace()
	s.Expect("=", "and a value after the attribute's name")
	in.SkipSpace()
	a.value.Start = len(t.text)
	t.text, a.facts = s.ReadAttrValue(t.text)
	a.value.End, a.end = len(t.text), in.Offset()
	t.attrs = append(t.attrs, a)
}

// applyAttlist normalises the attributes of a start tag by their declared types, and adds the defaults.
func (s *Scanner) applyAttlist(list *dtdsyntax.TagRules) {
	t := &s.tag
	s.startAttlist(list)
	for i := range t.attrs {
		a := &t.attrs[i]
		a.Value = t.get(a.value)
		s.applyDecl(list.ByName[string(t.get(a.name))], &a.Attr)
		a.value.End = a.value.Start + len(a.Value)
	}
	for _, decl := range list.Defaults {
		if s.written[decl.Index] {
			continue
		}
		s.Spend(len(decl.RawName)+len(decl.RawDefault), s.Start)
		if decl.Outside && s.Standalone { // VC: Standalone Document Declaration
			s.Violate(s.Start, codeStandalone,
				"a standalone document cannot rely on the default of %s, which is declared outside it", decl.Name)
		}
		t.attrs = append(t.attrs, rawAttr{s.defaulted(nil, nil), t.add(decl.RawName), t.add(decl.RawDefault)})
	}
}

// startAttlist forgets which attributes with defaults were written in the last tag.
func (s *Scanner) startAttlist(list *dtdsyntax.TagRules) {
	s.written = slices.Grow(s.written[:0], len(list.Defaults))[:len(list.Defaults)]
	clear(s.written)
}

func (s *Scanner) defaulted(name *Symbol, value []byte) Attr {
	const facts = lex.Decoded | lex.UsesDTD
	return Attr{Name: name, Value: value, Defaulted: true, facts: facts, start: s.Start, end: s.Start}
}

// applyDecl notes that an attribute was written, and normalises its value in place. The declaration may be nil.
func (s *Scanner) applyDecl(decl *dtdsyntax.AttrRule, a *Attr) {
	if decl == nil {
		return
	}
	if decl.Presence >= dtdsyntax.Fixed {
		s.written[decl.Index] = true
	}
	if decl.Type == dtdsyntax.AttrCDATA {
		return
	}
	if a.facts&lex.Decoded != 0 && bytes.ContainsAny(a.Value, "\t\n\r") { // VC: Attribute Value Type
		s.Violate(a.start, codeTokenSpace,
			"%s holds a reference to a tab or a line end, where its type allows only spaces", decl.Name)
	}
	if value := dtdsyntax.Collapse(a.Value); len(value) < len(a.Value) {
		a.Value, a.facts = value, a.facts|lex.Decoded|lex.UsesDTD
		if decl.Outside && s.Standalone { // VC: Standalone Document Declaration
			s.Violate(a.start, codeStandalone, "a standalone document cannot rely on the type of %s, "+
				"which is declared outside it, to remove spaces", decl.Name)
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
		if fault := s.declarationFault(prefix, space); fault != "" {
			lex.Bail(s.ErrorAt(a.start, lex.CodeNamespace, "%s", fault))
		}
		s.names.bind(prefix, space)
	}
}

// declarationFault says what is wrong with a namespace declaration (Namespaces in XML, section 3), or returns "".
func (s *Scanner) declarationFault(prefix, space []byte) string {
	switch {
	case string(prefix) == "xmlns" || string(space) == xmlname.XMLNSNamespace:
		return "the prefix xmlns and its namespace may not be declared"
	case (string(prefix) == "xml") != (string(space) == xmlname.XMLNamespace):
		return "the prefix xml and the namespace " + xmlname.XMLNamespace + " belong to each other alone"
	case len(prefix) > 0 && len(space) == 0 && !s.Doc.Is11:
		return "a prefix cannot be bound to the empty namespace"
	}
	return ""
}

func (s *Scanner) resolveName(raw []byte, isAttr bool, offset int) *Symbol {
	name := s.names.intern(raw, isAttr)
	if name == nil { // NSC: Prefix Declared
		prefix, _, _ := bytes.Cut(raw, []byte(":"))
		d := s.ErrorAt(offset, lex.CodeNamespace, "the prefix %s of %s is not declared", prefix, raw)
		if string(prefix) == "xmlns" {
			d.Message = "an element may not have the prefix xmlns"
			lex.Bail(d)
		}
		space := "…"
		if string(prefix) == "xsi" {
			space = xmlname.XSINamespace
		}
		lex.Bail(d.WithHint(`add xmlns:%s="%s" to this element or one above it`, prefix, space))
	}
	return name
}

func (s *Scanner) resolveAttrs() {
	t := &s.tag
	s.Attrs, s.NamespaceAttrs = s.Attrs[:0], s.NamespaceAttrs[:0]
	t.seen = nil
	if len(t.attrs) > 32 {
		t.seen = make(map[xmlname.Name]bool, len(t.attrs))
	}
	for i := range t.attrs {
		a := &t.attrs[i]
		a.Name, a.Value = s.resolveName(t.get(a.name), true, a.start), t.get(a.value)
		if t.repeats(i) { // WFC: Unique Att Spec; NSC: Attributes Unique
			lex.Bail(s.ErrorAt(a.start, codeDuplicateAttr,
				"<%s> already has the attribute %s", s.Name.Raw, describeAttr(a.Name)))
		}
		if a.Name.binding == s.names.xmlnsSpace {
			s.NamespaceAttrs = append(s.NamespaceAttrs, a.Attr)
		} else {
			s.Attrs = append(s.Attrs, a.Attr)
		}
	}
}

func describeAttr(name *Symbol) string {
	if name.Space == xmlname.XMLNSNamespace || name.Space == xmlname.XMLNamespace {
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
	name := s.ReadName("the name of an element")
	if string(name) != top.name.Raw { // WFC: Element Type Match
		lex.Bail(s.ErrorAt(s.Start, codeMismatchedTag, "expected </%s>, but found </%s>", top.name.Raw, name).
			WithNote(s.StartTagLocation(len(s.stack)).Position, "<%s> is opened here", top.name.Raw))
	}
	if len(s.stack) == s.In.Depth {
		lex.Bail(s.ErrorAt(s.Start, codeMismatchedTag,
			"the entity %s cannot close <%s>, which it did not open", s.In.Entity, name))
	}
	s.In.SkipSpace()
	s.Expect(">", "to end the tag")
	s.closeElement()
	return EndElement
}

// closeElement pops the innermost element. Its prefixes stay in scope until the next token.
func (s *Scanner) closeElement() {
	top := s.stack[len(s.stack)-1]
	s.Name, s.stack = top.name, s.stack[:len(s.stack)-1]
	if top.bindings > 0 {
		s.leaving = top.bindings
		s.then((*Scanner).leaveScope)
	}
}

func (s *Scanner) leaveScope() Kind {
	s.settle()
	return s.general()
}

// settle takes back the prefixes of the element that has just ended.
func (s *Scanner) settle() {
	s.names.unbind(int(s.leaving))
	s.leaving = 0
}

// closeEmpty gives the EndElement of an empty-element tag.
func (s *Scanner) closeEmpty() Kind {
	s.goTo((*Scanner).general)
	s.enterWindowNext = true
	s.closeElement()
	if s.enterWindowNext {
		s.enterWindow()
	}
	return EndElement
}
