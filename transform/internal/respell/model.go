// Package respell writes a text as an edit of another, so that what did not change keeps its bytes.
//
// XML has many spellings of one text. Given that "make && go staging" was written as
//
//	<![CDATA[make && go staging]]><!-- or live -->
//
// it writes "make && go live" as
//
//	<![CDATA[make && go live]]><!-- or live -->
//
// The old spelling is cut into segments, each with the characters that it stands for. The two
// texts are compared word by word, and the segments are written again with only the changes made.
package respell

import (
	"bytes"
	"strconv"
	"unicode/utf8"

	"github.com/xre/xre/xmlbridge"
)

// A Setting is where a text stands.
type Setting struct {
	Quote   byte           // around an attribute value, or 0 in an element
	Newline []byte         // the line end to write, unless the model has its own
	DTD     *xmlbridge.DTD // declares the entities of the model; it may be nil
}

// A Model is a text and how it was written.
type Model struct {
	Setting
	text     []byte
	segments []segment
}

// A segment is some bytes of a model, which stand for its text from the end of the one before.
type segment struct {
	kind  kind
	bytes []byte
	end   int
}

type kind uint8

const (
	literal kind = iota // each byte stands for itself
	atom                // a reference or a line end, which is kept whole or not at all; without bytes, never
	markup              // a comment, a processing instruction, or a CDATA section or entity that is empty
	openSection
	closeSection
)

const cdataOpen, cdataClose = "<![CDATA[", "]]>"

// Reset empties the model.
func (m *Model) Reset(s Setting) { m.Setting, m.text, m.segments = s, m.text[:0], m.segments[:0] }

// AddMarkup adds a comment or processing instruction, which every edit keeps.
func (m *Model) AddMarkup(written []byte) { m.add(markup, written) }

func (m *Model) add(k kind, written []byte) {
	m.segments = append(m.segments, segment{k, written, len(m.text)})
}

// AddText adds well-formed character data, and the text that a parser read it as.
// Its references to declared entities are kept only if the flag says so.
func (m *Model) AddText(written, text []byte, keepEntities bool) {
	size, count := len(m.text), len(m.segments)
	m.scan(written, keepEntities)
	if bytes.Equal(m.text[size:], text) {
		return
	}
	// It holds an external entity, or a DTD had its spaces collapsed. Then its parts cannot be told apart.
	m.text, m.segments = append(m.text[:size], text...), m.segments[:count]
	if !keepEntities || m.Quote != 0 {
		written = nil
	}
	m.add(atom, written)
}

// scan reads character data as XML 1.0 does: line ends by 2.11, references by 4.4, attribute values by 3.3.3.
func (m *Model) scan(rest []byte, keepEntities bool) {
	for len(rest) > 0 {
		size := bytes.IndexAny(rest, "&<")
		switch {
		case size < 0:
			m.scanLiteral(rest)
			return
		case size > 0:
			m.scanLiteral(rest[:size])
		case rest[0] == '<':
			size = bytes.Index(rest, []byte(cdataClose)) + len(cdataClose)
			m.scanSection(rest[:size])
		default:
			size = bytes.IndexByte(rest, ';') + 1
			m.scanReference(rest[:size], keepEntities)
		}
		rest = rest[size:]
	}
}

func (m *Model) scanReference(written []byte, keepEntities bool) {
	size := len(m.text)
	isEntity := m.expand(written[1 : len(written)-1])
	if isEntity && !keepEntities {
		written = nil
	}
	if len(m.text) == size {
		m.add(markup, written)
	} else {
		m.add(atom, written)
	}
}

func (m *Model) scanSection(written []byte) {
	content := written[len(cdataOpen) : len(written)-len(cdataClose)]
	if len(content) == 0 {
		m.add(markup, written)
		return
	}
	m.add(openSection, nil)
	m.scanLiteral(content)
	m.add(closeSection, nil)
}

func (m *Model) scanLiteral(rest []byte) {
	spaces, meaning := "\r\n", byte('\n')
	if m.Quote != 0 {
		spaces, meaning = "\r\n\t", ' '
	}
	for len(rest) > 0 {
		size := bytes.IndexAny(rest, spaces)
		if size < 0 {
			size = len(rest)
		}
		if size > 0 {
			m.text = append(m.text, rest[:size]...)
			m.add(literal, rest[:size])
		} else {
			size = 1
			if bytes.HasPrefix(rest, []byte("\r\n")) {
				size = 2
			}
			m.text, m.Newline = append(m.text, meaning), rest[:size]
			m.add(atom, rest[:size])
		}
		rest = rest[size:]
	}
}

var predefined = map[string]byte{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}

// expand adds the text of a reference, and reports whether that is to a declared entity.
func (m *Model) expand(name []byte) (declared bool) {
	if c, ok := predefined[string(name)]; ok {
		m.text = append(m.text, c)
		return false
	}
	if digits, isNumber := bytes.CutPrefix(name, []byte("#")); isNumber {
		base := 10
		if hex, isHex := bytes.CutPrefix(digits, []byte("x")); isHex {
			digits, base = hex, 16
		}
		code, _ := strconv.ParseInt(string(digits), base, 32) // the parser has checked it
		m.text = utf8.AppendRune(m.text, rune(code))
		return false
	}
	entity := Model{Setting: m.Setting, text: m.text}
	if replacement := m.DTD.Entity(string(name)).Replacement(); !bytes.Contains(replacement, []byte("<")) {
		entity.scan(replacement, false)
	}
	m.text = entity.text
	return true
}
