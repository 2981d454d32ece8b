package scan

import (
	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/byteset"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/lex"
	"github.com/xre/xre/xmlbridge/internal/resolve"
)

// This file and tag.go read any token, a byte at a time. fast.go reads the common ones sooner.

func (s *Scanner) begin() (kind Kind) {
	defer s.stop(&kind)
	s.Doc.Decode(s.Opts.MaxExpansion)
	s.ReadXMLDecl(true)
	s.Prolog = Prolog{Encoding: s.Doc.Encoding, Version: s.Version, Standalone: s.Standalone}
	return s.general()
}

// general reads one token, and picks the state for the next.
func (s *Scanner) general() (kind Kind) {
	defer s.stop(&kind)
	s.goTo((*Scanner).general)
	s.enterWindowNext = true
	kind = s.readToken()
	s.End = s.Inputs[s.Level].Offset()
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
	s.Level, s.Start, s.Facts = len(s.Inputs)-1, s.In.Offset(), 0
	if s.Level == 0 {
		s.Doc.Keep = s.Start
	}
}

func (s *Scanner) readToken() Kind {
	s.startToken()
	if s.section.Form != nil {
		return s.continueSection()
	}
	if len(s.stack) == 0 {
		return s.readOutsideRoot()
	}
	for s.In.Peek() == 0 {
		s.leaveEntity()
		s.startToken()
	}
	switch in := s.In; {
	case in.Peek() != '<':
		return s.readText()
	case in.Accept("</"):
		return s.readEndTag()
	case in.StartsName(1):
		return s.readStartTag()
	case in.Accept("<![CDATA["):
		return s.openSection(Text, lex.CdataForm)
	}
	return s.readMisc()
}

func (s *Scanner) leaveEntity() {
	top := s.stack[len(s.stack)-1]
	if s.Level > 0 && len(s.stack) == s.In.Depth {
		s.Pop()
		return
	}
	lex.Bail(s.ErrorAt(s.Start, codeMismatchedTag, "expected </%s>, but found %s", top.name.Raw, s.In.DescribeNext()).
		WithNote(s.StartTagLocation(len(s.stack)).Position, "<%s> is opened here", top.name.Raw))
}

// readMisc reads a comment or a processing instruction, the only markup left that "<" can start.
func (s *Scanner) readMisc() Kind {
	switch {
	case s.In.Accept("<!--"):
		return s.openSection(Comment, lex.CommentForm)
	case len(s.stack) > 0 && s.In.At("<?xml "):
		lex.Bail(s.ErrorAt(s.Start, lex.CodeSyntax, "an XML declaration may only stand at the very start of a file").
			WithHint("if a document was pasted in here, remove its declaration"))
	case s.In.Accept("<?"):
		s.Target = s.ReadTarget()
		return s.openSection(ProcInst, lex.ProcInstForm)
	case s.In.At("<<<<<<<"):
		s.Fail("this is the marker of a merge conflict that has not been resolved")
	case s.In.At("<!DOCTYPE"):
		s.Fail("a DOCTYPE may only stand once, before the root element")
	case s.In.At("<!"):
		s.Fail(`"<!" must start a comment, a CDATA section within an element, ` +
			`or a DOCTYPE, in capitals, before the root`)
	}
	lex.Bail(s.ErrorAt(s.Start, lex.CodeSyntax, `"<" must start a tag, with the name directly after it`).
		WithHint("write a less-than sign as &lt;"))
	return EOF
}

func (s *Scanner) readOutsideRoot() Kind {
	for chars.IsSpace(s.In.Peek()) {
		s.In.Pos++
		s.startToken()
	}
	switch in := s.In; {
	case in.Peek() == 0 && s.rootSeen:
		s.then((*Scanner).finished)
		return EOF
	case in.Peek() == 0 && s.Start == 0:
		s.Fail("the file is empty")
	case in.Peek() == 0:
		s.Fail("the document has no root element")
	case s.rootSeen && (in.At("<?xml ") || in.At("\uFEFF<") || in.At("<!DOCTYPE")):
		lex.Bail(s.ErrorAt(s.Start, lex.CodeSyntax, "a second document starts here, but a file can hold only one").
			WithHint("split the file here, and check each part"))
	case in.At("\uFEFF"):
		s.Fail("a byte order mark may only stand once, at the very start of a file")
	case in.Peek() != '<' && s.rootSeen:
		s.Fail("text may not follow the root element")
	case in.At("version https://git-lfs."):
		d := s.ErrorAt(s.Start, resolve.CodeUnreadable, "this is a pointer of Git LFS, not the file that it stands for")
		d.Outcome = diag.Unchecked
		lex.Bail(d.WithHint("run `git lfs pull`, or set `lfs: true` for actions/checkout"))
	case in.Peek() != '<':
		s.Expected(`"<" to start an XML document`)
	case in.At("</"):
		s.Fail("this end tag closes no element")
	case in.StartsName(1) && s.rootSeen:
		s.Fail("a document has only one root element, and that has been closed")
	case in.StartsName(1):
		s.rootSeen = true
		return s.readStartTag()
	case !s.rootSeen && s.DTD == nil && in.Accept("<!DOCTYPE"):
		s.Prolog.Doctype = s.ReadDoctype(s.Start)
		s.startToken()
		return s.readOutsideRoot()
	}
	kind := s.readMisc()
	if kind == ProcInst && s.Target == "xml-model" && !s.rootSeen {
		s.Prolog.Models = append(s.Prolog.Models, parseModel(s.Text, s.Location()))
	}
	return kind
}

func (s *Scanner) openSection(kind Kind, form *lex.SectionForm) Kind {
	s.section, s.sectionKind = lex.Section{Form: form, Start: s.Start}, kind
	return s.continueSection()
}

func (s *Scanner) continueSection() Kind {
	form := s.section.Form
	s.scratch = s.ReadSection(s.scratch[:0], &s.section)
	s.Text, s.Facts = s.scratch, lex.Decoded
	if form == lex.CdataForm {
		s.Facts |= lex.HasCDATA
		s.noteSpace()
	} else if s.section.Form != nil {
		s.Facts |= lex.Unfinished
	}
	return s.sectionKind
}

var textStops = byteset.Of("<&]\r")

func (s *Scanner) readText() Kind {
	in, text := s.In, s.scratch[:0]
	for c := in.Peek(); c != '<' && c != 0 && in.Offset()-s.Start < lex.ChunkSize; c = in.Peek() {
		switch {
		case in.At("&#"):
			text = s.ReadCharRef(text)
			s.Facts |= lex.Decoded | lex.HasCharRef
		case c == '&':
			start := in.Offset()
			name := s.ReadEntityName()
			c = lex.Predefined(name)
			if c != 0 {
				text = append(text, c)
				s.Facts |= lex.Decoded
				continue
			}
			if start == s.Start {
				return s.expand(name)
			}
			in.Pos = start - in.Base // the reference is a token of its own
			return s.finishText(text)
		case in.At("]]>"):
			lex.Bail(s.ErrorAt(in.Offset(), lex.CodeSyntax, `text may not hold "]]>"`).WithHint("write it as ]]&gt;"))
		case textStops.Has(c):
			text = append(text, in.TakeByte())
			if c == '\r' {
				s.Facts |= lex.Decoded
			}
		default:
			text = in.CopyUntil(text, textStops)
		}
	}
	return s.finishText(text)
}

func (s *Scanner) finishText(text []byte) Kind {
	s.scratch, s.Text = text, text
	if s.In.At("</") {
		s.Facts |= lex.BeforeEndTag
	}
	s.noteSpace()
	return Text
}

func (s *Scanner) noteSpace() {
	if !chars.AllSpace(s.Text) {
		return
	}
	s.Facts |= lex.IsSpace
	if s.Standalone && s.DTD != nil { // VC: Standalone Document Declaration
		name := s.stack[len(s.stack)-1].name.Raw
		if s.HasOutsideElementContent(name) {
			s.Violate(s.Start, codeStandalone, "a standalone document cannot have white space directly in <%s>, "+
				"whose content is declared outside it", name)
		}
	}
}

// expand starts on the entity whose reference has just been read.
func (s *Scanner) expand(name []byte) Kind {
	if e := s.GeneralEntity(name, s.Start); e != nil {
		if s.recorded {
			s.Hold(s.Expanded, s.Start)
		}
		s.Push(e, s.Start, len(s.stack))
	}
	s.Text, s.Facts = nil, lex.IsSpace|lex.UsesDTD|lex.Decoded
	return Text
}
