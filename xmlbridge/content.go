package xmlbridge

import (
	"regexp"
	"sync"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/xmlbridge/internal/chars"
)

// This file and tag.go read any token, a byte at a time. fast.go reads the common ones sooner.

func (s *Scanner) begin() (kind Kind) {
	defer s.stop(&kind)
	s.doc.decode()
	s.readXMLDecl(true)
	s.prolog = Prolog{Encoding: s.doc.encoding, Version: s.version, Standalone: s.standalone}
	return s.general()
}

// general reads one token, and picks the state for the next.
func (s *Scanner) general() (kind Kind) {
	defer s.stop(&kind)
	s.goTo((*Scanner).general)
	s.enterWindowNext = true
	kind = s.readToken()
	s.end = s.inputs[s.level].offset()
	if s.enterWindowNext {
		s.enterWindow()
	}
	return kind
}

// then makes a step come before the next token is read.
func (s *Scanner) then(step func(*Scanner) Kind) {
	s.goTo(step)
	s.enterWindowNext = false
}

func (s *Scanner) startToken() {
	s.level, s.start, s.facts = len(s.inputs)-1, s.in.offset(), 0
	if s.level == 0 {
		s.doc.keep = s.start
	}
}

func (s *Scanner) readToken() Kind {
	s.startToken()
	if s.section.form != nil {
		return s.continueSection()
	}
	if len(s.stack) == 0 {
		return s.readOutsideRoot()
	}
	for s.in.peek() == 0 {
		s.leaveEntity()
		s.startToken()
	}
	switch in := s.in; {
	case in.peek() != '<':
		return s.readText()
	case in.accept("</"):
		return s.readEndTag()
	case in.startsName(1):
		return s.readStartTag()
	case in.accept("<![CDATA["):
		return s.openSection(cdataForm)
	}
	return s.readMisc()
}

func (s *Scanner) leaveEntity() {
	top := s.stack[len(s.stack)-1]
	if s.level > 0 && len(s.stack) == s.in.depth {
		s.pop()
		return
	}
	bail(s.errorAt(s.start, codeMismatchedTag, "expected </%s>, but found %s", top.name.Raw, s.in.describeNext()).
		WithNote(s.StartTagLocation(len(s.stack)).Position, "<%s> is opened here", top.name.Raw))
}

// readMisc reads a comment or a processing instruction, the only markup left that "<" can start.
func (s *Scanner) readMisc() Kind {
	switch {
	case s.in.accept("<!--"):
		return s.openSection(commentForm)
	case s.in.accept("<?"):
		s.target = s.readTarget()
		return s.openSection(procInstForm)
	case s.in.at("<!DOCTYPE"):
		s.fail("a DOCTYPE may only stand once, before the root element")
	case s.in.at("<!"):
		s.fail(`"<!" must start a comment, a CDATA section within an element, or a DOCTYPE, in capitals, before the root`)
	}
	bail(s.errorAt(s.start, codeSyntax, `"<" must start a tag, with the name directly after it`).WithHint("write a less-than sign as &lt;"))
	return EOF
}

func (s *Scanner) readOutsideRoot() Kind {
	for chars.IsSpace(s.in.peek()) {
		s.in.pos++
		s.startToken()
	}
	switch in := s.in; {
	case in.peek() == 0 && s.rootSeen:
		s.then((*Scanner).finished)
		return EOF
	case in.peek() == 0 && s.start == 0:
		s.fail("the file is empty")
	case in.peek() == 0:
		s.fail("the document has no root element")
	case in.at("\uFEFF"):
		s.fail("a byte order mark may only stand once, at the very start of a file")
	case in.peek() != '<' && s.rootSeen:
		s.fail("text may not follow the root element")
	case in.peek() != '<':
		s.expected(`"<" to start an XML document`)
	case in.at("</"):
		s.fail("this end tag closes no element")
	case in.startsName(1) && s.rootSeen:
		s.fail("a document has only one root element, and that has been closed")
	case in.startsName(1):
		s.rootSeen = true
		return s.readStartTag()
	case !s.rootSeen && s.dtd == nil && in.accept("<!DOCTYPE"):
		s.prolog.Doctype = s.readDoctype(s.start)
		s.startToken()
		return s.readOutsideRoot()
	}
	kind := s.readMisc()
	if kind == ProcInst && s.target == "xml-model" && !s.rootSeen {
		s.prolog.Models = append(s.prolog.Models, parseModel(s.text, s.Location()))
	}
	return kind
}

var pseudoAttr = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\S+?)\s*=\s*("[^"]*"|'[^']*')`) })

func parseModel(data []byte, at diag.Location) Model {
	m := Model{Location: at}
	fields := map[string]*string{"href": &m.Href, "type": &m.Type, "schematypens": &m.SchemaTypeNS, "group": &m.Group}
	for _, match := range pseudoAttr().FindAllSubmatch(data, -1) {
		field, literal := fields[string(match[1])], match[2]
		if field == nil {
			continue
		}
		*field = string(literal[1 : len(literal)-1])
		// The value may hold references. If it holds a bare "&" instead, it stays as written.
		var l lexer
		l.reset("")
		l.doc.openBytes("", literal)
		_ = try(func() {
			value, _ := l.readAttrValue(nil)
			*field = string(value)
		})
	}
	return m
}

func (s *Scanner) openSection(form *sectionForm) Kind {
	s.section = section{form: form, start: s.start}
	return s.continueSection()
}

func (s *Scanner) continueSection() Kind {
	form := s.section.form
	s.scratch = s.readSection(s.scratch[:0], &s.section)
	s.text, s.facts = s.scratch, decoded
	if form == cdataForm {
		s.facts |= hasCDATA
		s.noteSpace()
	} else if s.section.form != nil {
		s.facts |= unfinished
	}
	return form.kind
}

var textStops = chars.NewSet("<&]\r")

func (s *Scanner) readText() Kind {
	in, text := s.in, s.scratch[:0]
	for c := in.peek(); c != '<' && c != 0 && in.offset()-s.start < chunkSize; c = in.peek() {
		switch {
		case in.at("&#"):
			text = s.readCharRef(text)
			s.facts |= decoded | hasCharRef
		case c == '&':
			start := in.offset()
			name := s.readEntityName()
			if c = predefined(name); c != 0 {
				text = append(text, c)
				s.facts |= decoded
				continue
			}
			if start == s.start {
				return s.expand(name)
			}
			in.pos = start - in.base // the reference is a token of its own
			return s.finishText(text)
		case in.at("]]>"):
			bail(s.errorAt(in.offset(), codeSyntax, `text may not hold "]]>"`).WithHint("write it as ]]&gt;"))
		case textStops[c]:
			if text = append(text, in.readByte()); c == '\r' {
				s.facts |= decoded
			}
		default:
			text = in.copyUntil(text, textStops)
		}
	}
	return s.finishText(text)
}

func (s *Scanner) finishText(text []byte) Kind {
	s.scratch, s.text = text, text
	if s.in.at("</") {
		s.facts |= beforeEndTag
	}
	s.noteSpace()
	return Text
}

func (s *Scanner) noteSpace() {
	if !chars.AllSpace(s.text) {
		return
	}
	s.facts |= isSpace
	if s.standalone && s.dtd != nil { // VC: Standalone Document Declaration
		name := s.stack[len(s.stack)-1].name.Raw
		if e := s.dtd.Element(name); e != nil && e.external && e.Content == ElementContent {
			s.violate(s.start, codeStandalone, "a standalone document cannot have white space directly in <%s>, whose content is declared outside it", name)
		}
	}
}

// expand starts on the entity whose reference has just been read.
func (s *Scanner) expand(name []byte) Kind {
	if e := s.generalEntity(name, s.start); e != nil {
		if s.builder != nil {
			s.hold(s.expanded, s.start)
		}
		s.push(e, s.start, len(s.stack))
	}
	s.text, s.facts = nil, isSpace|usesDTD|decoded
	return Text
}
