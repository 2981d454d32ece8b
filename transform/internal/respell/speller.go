package respell

import (
	"bytes"

	"github.com/xre/xre/xmlbridge"
)

// Append appends bytes that read as text, and differ from the model's only where the text does.
// What dst ends with is taken to be character data too, which they must not run together with.
func (m *Model) Append(dst, text []byte) []byte {
	s := speller{Model: m, out: dst}
	if plain, inSection := m.isPlain(); plain {
		s.inSection = inSection
		s.insert(text)
		s.closeSectionIfOpen()
		return s.out
	}
	s.edits = edits(m.text, text)
	for _, g := range m.segments {
		switch g.kind {
		case markup:
			s.out = append(s.out, g.bytes...)
		case openSection:
			s.inSection = true
		case closeSection:
			s.closeSectionIfOpen()
			s.inSection = false
		default:
			s.rewrite(g)
		}
	}
	for _, e := range s.edits { // the model had no text
		s.insert(e.with)
	}
	return s.out
}

// isPlain reports whether the model is written as a new text would be, perhaps
// in one CDATA section. Then nothing needs comparing, which spares most long texts.
func (m *Model) isPlain() (plain, inSection bool) {
	rest := m.segments
	if n := len(rest); n > 0 && rest[0].kind == openSection && rest[n-1].kind == closeSection {
		rest, inSection = rest[1:n-1], true
	}
	for _, g := range rest {
		isNewline := g.kind == atom && m.Quote == 0 && bytes.Equal(g.bytes, m.Newline)
		if g.kind != literal && !isNewline {
			return false, false
		}
	}
	return inSection || bytes.IndexByte(m.text, '>') < 0, inSection
}

type speller struct {
	*Model
	out   []byte
	edits []edit // that are still to be made
	at    int    // in the model's text

	inSection bool // the model is within a CDATA section
	opened    bool // and so is out: a section that loses all its text is never opened
}

// rewrite writes a segment with the edits that fall in it. An edit that goes on past its end stays for the next.
//
// A pure insertion joins the character before it, so "!" added to <![CDATA[a]]> is within the section. A replacement
// stands where the first word that it replaces stood, not the white space in front of that.
func (s *speller) rewrite(g segment) {
	start := s.at
	for len(s.edits) > 0 {
		e := &s.edits[0]
		isInsertion := e.from == e.to
		if e.from > g.end || e.from == g.end && !isInsertion {
			break
		}
		s.keep(g, start, max(e.from, s.at))
		deleted := s.text[s.at:min(e.to, g.end)]
		s.at += len(deleted)
		if s.at == e.to || len(bytes.TrimSpace(deleted)) > 0 {
			s.insert(e.with)
			e.with = nil
		}
		if s.at < e.to {
			return
		}
		s.edits = s.edits[1:]
	}
	s.keep(g, start, g.end)
}

// keep writes the model's text up to an offset within a segment, which begins at start.
// A reference is kept only whole: of one that is cut by an edit, the characters that stay are written anew.
func (s *speller) keep(g segment, start, to int) {
	switch text := s.text[s.at:to]; {
	case g.kind == literal:
		s.put(text)
	case s.at == start && to == g.end && g.bytes != nil:
		s.put(g.bytes)
	default:
		s.insert(text)
	}
	s.at = to
}

// insert writes new text.
func (s *speller) insert(text []byte) {
	if s.Quote != 0 {
		s.out = xmlbridge.AppendAttrValue(s.out, text, s.Quote)
		return
	}
	special := "\n"
	if s.inSection {
		special = "\n\r>"
	}
	for {
		size := bytes.IndexAny(text, special)
		if size < 0 {
			s.insertLine(text)
			return
		}
		s.insertLine(text[:size])
		switch text[size] {
		case '\n':
			s.put(s.Newline)
		case '\r':
			s.closeSectionIfOpen()
			s.out = append(s.out, "&#13;"...)
		default:
			s.put(text[size : size+1])
		}
		text = text[size+1:]
	}
}

func (s *speller) insertLine(text []byte) {
	if s.inSection {
		s.put(text)
	} else {
		s.out = xmlbridge.AppendText(s.out, text)
	}
}

// put writes bytes that are right on their own, but may meet others with which they make "]]>" or one line end.
// CR then LF would be read as one line end, so it gets a second LF.
// In "]]>" the ">" is escaped, or begins a new section.
func (s *speller) put(b []byte) {
	if len(b) == 0 {
		return
	}
	s.openSectionIfDue()
	if b[0] == '\n' && bytes.HasSuffix(s.out, []byte("\r")) {
		s.out = append(s.out, '\n')
	}
	rest := bytes.TrimLeft(b, "]")
	s.out = append(s.out, b[:len(b)-len(rest)]...)
	if s.Quote == 0 && bytes.HasPrefix(rest, []byte(">")) && bytes.HasSuffix(s.out, []byte("]]")) {
		if s.inSection {
			s.closeSectionIfOpen()
			s.openSectionIfDue()
		} else {
			s.out, rest = append(s.out, "&gt;"...), rest[1:]
		}
	}
	s.out = append(s.out, rest...)
}

func (s *speller) openSectionIfDue() {
	if s.inSection && !s.opened {
		s.out, s.opened = append(s.out, cdataOpen...), true
	}
}

func (s *speller) closeSectionIfOpen() {
	if s.opened {
		s.out, s.opened = append(s.out, cdataClose...), false
	}
}
