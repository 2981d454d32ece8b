package scan

import (
	"bytes"

	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/dtdsyntax"
	"github.com/xre/xre/xmlbridge/internal/lex"
)

// This file reads the tokens that most documents are made of, from a chars.Window: tags whose names
// have been seen before, and text with no references to declared entities. It reports no errors.
// At anything else it leaves the token, unread, to the general code, which it is tested against.
// In this state the scanner's position is the end of the last token.

// enterWindow moves to the fast state, if the scanner is in the plain content of the document.
func (s *Scanner) enterWindow() {
	inPlainContent := len(s.stack) > 0 && len(s.Inputs) == 1 && s.section.Form == nil
	if !inPlainContent || s.Window == nil || s.Standalone && s.DTD != nil {
		return
	}
	const nearEnd = 256
	at, rest := s.End-s.windowAt, s.Doc.Buf[s.Doc.Pos:]
	if left := s.Window.Len - at; at < 0 || left < min(nearEnd, len(rest)) || left < 0 {
		s.Window.Load(rest)
		s.windowAt = s.End
	}
	s.resumeFast()
}

func (s *Scanner) resumeFast() {
	s.goTo((*Scanner).fast)
	s.skipping = !s.recorded
}

func (s *Scanner) leaveWindow() Kind {
	s.Doc.Pos = s.End - s.Doc.Base
	return s.general()
}

// SkipSpace passes over white space before the next tag, if that is cheap.
func (s *Scanner) SkipSpace() {
	if s.skipping {
		s.End = s.windowAt + s.Window.Solid.Next(s.End-s.windowAt)
	}
}

func (s *Scanner) fast() Kind {
	w, at := s.Window, s.End-s.windowAt
	if w.At(at) != '<' {
		end := w.TextEnd.Next(at)
		if w.At(end) != '<' || end+1 == w.Len {
			return s.fastDecodedText(at, end)
		}
		s.Text, s.Facts = w.Slice(at, end), textFacts(w, at, end)
		s.Start, s.End = s.End, s.windowAt+end
		return Text
	}
	if w.At(at+1) != '/' {
		return s.fastStartTag(at)
	}
	depth := len(s.stack) - 1
	top := &s.stack[depth]
	name := top.name
	size := len(name.Raw)
	end := at + len("</") + size
	if w.At(end) != '>' || spellingAt(w, at+2, size) != name.spelling || depth == 0 ||
		size > 16 && (end > w.Len || string(w.Slice(at+2, end)) != name.Raw) {
		return s.leaveWindow()
	}
	s.Name, s.stack = name, s.stack[:depth]
	s.Start, s.End = s.End, s.windowAt+end+1
	if top.bindings > 0 {
		s.fastEndScope(top.bindings)
	}
	return EndElement
}

// textFacts describes the text from at up to the "<" at end.
func textFacts(w *chars.Window, at, end int) (f lex.Facts) {
	if w.Solid.Next(at) == end {
		f = lex.IsSpace
	}
	if w.At(end+1) == '/' {
		f |= lex.BeforeEndTag
	}
	return f
}

// fastDecodedText reads a text from at whose plain part stops short of the next tag.
func (s *Scanner) fastDecodedText(at, stop int) Kind {
	w, text, found := s.Window, s.scratch[:0], lex.Facts(0)
	from := at
	for ; w.At(stop) != '<'; stop = w.TextEnd.Next(from) {
		text = append(text, w.Slice(from, stop)...)
		switch c := w.At(stop); {
		case c == '\r' && w.At(stop+1) == '\n':
			from, found = stop+1, found|lex.Decoded
		case c == ']' && w.At(stop+1) != ']':
			from, text = stop+1, append(text, c)
		case c == '&':
			var facts lex.Facts
			text, from, facts = appendReference(text, w, stop)
			if facts == 0 {
				return s.leaveWindow()
			}
			found |= facts
		default:
			return s.leaveWindow()
		}
	}
	if stop+1 == w.Len { // whether an end tag follows must not depend on where the window ends
		return s.leaveWindow()
	}
	text = append(text, w.Slice(from, stop)...)
	if found&lex.HasCharRef != 0 && chars.AllSpace(text) {
		found |= lex.IsSpace
	}
	s.scratch, s.Text, s.Facts = text, text, found|textFacts(w, at, stop)
	s.Start, s.End = s.End, s.windowAt+stop
	return Text
}

func (s *Scanner) fastStartTag(at int) Kind {
	w := s.Window
	end := w.NameEnd.Next(at + 1)
	name := s.symbolAt(&s.elementCache, at+1, end)
	if name == nil || len(s.stack) >= s.Opts.MaxDepth {
		return s.fastDeclaringTag(at)
	}
	s.Attrs, s.NamespaceAttrs = s.Attrs[:0], s.NamespaceAttrs[:0]
	if w.At(end) != '>' {
		end = s.fastAttrs(end)
		if end < 0 {
			return s.fastDeclaringTag(at)
		}
	}
	s.Start = s.End
	if s.DTD != nil && !s.fastAttlist(name) {
		return s.leaveWindow()
	}
	if w.At(end) == '/' {
		end++
		s.goTo((*Scanner).fastCloseEmpty)
	}
	s.Name, s.End = name, s.windowAt+end+1
	s.stack = append(s.stack, openElement{name: name, start: s.Start})
	return Element
}

func (s *Scanner) fastCloseEmpty() Kind {
	bindings := s.stack[len(s.stack)-1].bindings
	s.stack = s.stack[:len(s.stack)-1]
	s.resumeFast()
	if bindings > 0 {
		s.fastEndScope(bindings)
	}
	return EndElement
}

// fastAttrs reads attributes from an index on, and returns the index of the ">" or "/>" after them, or -1.
func (s *Scanner) fastAttrs(at int) int {
	w := s.Window
	s.tags++
	s.tag.text = s.tag.text[:0]
	for {
		start := w.Solid.Next(at)
		if c := w.At(start); c == '>' || c == '/' && w.At(start+1) == '>' {
			return start
		}
		equals := w.NameEnd.Next(start)
		quote := w.At(equals + 1)
		if start == at || w.At(equals) != '=' || quote != '"' && quote != '\'' {
			return -1
		}
		end := w.ValueEnd.Next(equals + 2)
		value, facts := w.Slice(equals+2, end), lex.Facts(0)
		if w.At(end) != quote {
			value, end, facts = s.fastDecodedValue(equals+2, quote)
		}
		name := s.symbolAt(&s.attrCache, start, equals)
		if end < 0 || name == nil || name.canonical.lastTag == s.tags || name.binding == s.names.xmlnsSpace {
			return -1
		}
		name.canonical.lastTag, at = s.tags, end+1
		// Filled in place: copying a struct that has just been written stalls the processor.
		s.Attrs = append(s.Attrs, Attr{})
		a := &s.Attrs[len(s.Attrs)-1]
		a.Name, a.Value, a.facts, a.start, a.end = name, value, facts, s.windowAt+start, s.windowAt+at
	}
}

// fastAttlist applies the DTD to the attributes just read, and reports whether it could.
func (s *Scanner) fastAttlist(element *Symbol) bool {
	if element.grammar != s.DTD.Grammar {
		element.grammar, element.attlist = s.DTD.Grammar, s.RulesFor([]byte(element.Raw))
	}
	list := element.attlist
	if list == nil || !list.Tokenized && len(list.Defaults) == 0 {
		return true
	}
	if list.Namespaced {
		return false
	}
	s.startAttlist(list)
	for i := range s.Attrs {
		a := &s.Attrs[i]
		decl := list.ByName[a.Name.Raw]
		if decl != nil && decl.Type != dtdsyntax.AttrCDATA && (a.facts != 0 || bytes.IndexByte(a.Value, ' ') >= 0) {
			return false // it would be changed in the window
		}
		s.applyDecl(decl, a)
	}
	added := 0
	for _, decl := range list.Defaults {
		if s.written[decl.Index] {
			continue
		}
		name := s.names.known(decl.RawName, true)
		if name == nil || name.Prefix != "" && name.Prefix != "xml" {
			return false
		}
		added += len(decl.RawName) + len(decl.RawDefault)
		s.Attrs = append(s.Attrs, s.defaulted(name, decl.RawDefault))
	}
	s.Expanded += int64(added)
	return !s.Overspent()
}

// A symbolCache holds recent symbols by a hash of their spelling.
type symbolCache [1 << symbolCacheBits]*Symbol

const symbolCacheBits = 11

// spellingMasks keeps, for each length, the bytes of a spelling that belong to the name.
var spellingMasks = func() (masks [17]spelling) {
	for size := range masks {
		masks[size] = spell(string(bytes.Repeat([]byte{0xFF}, size)))
	}
	return masks
}()

func spellingAt(w *chars.Window, at, size int) spelling {
	mask := &spellingMasks[min(uint(size), 16)]
	return spelling{w.Word(at) & mask.low, w.Word(at+8) & mask.high}
}

// symbolAt returns the symbol for the bytes between two indexes, or nil if
// they are not a name that has been seen before.
func (s *Scanner) symbolAt(cache *symbolCache, at, end int) *Symbol {
	w, size := s.Window, end-at
	spelt := spellingAt(w, at, size)
	hash := spelt.low + spelt.high*31
	if size > 16 {
		hash += w.Word(end-8) * 961
	}
	slot := &cache[hash*0x9E3779B97F4A7C15>>(64-symbolCacheBits)]
	name := *slot
	if name != nil && name.spelling == spelt && name.binding.space == name.space &&
		(size < 16 || string(w.Slice(at, end)) == name.Raw) {
		return name
	}
	name = s.names.known(w.Slice(at, end), cache == &s.attrCache)
	if name == nil {
		return nil
	}
	*slot = name
	return name
}
