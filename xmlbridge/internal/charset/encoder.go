package charset

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// NewEncoder returns a converter of XML from UTF-8, for one use. It writes a reference for a character that the
// encoding lacks, or whose code parsers read differently. Given an original document in the encoding,
// it spells characters as that does, so that what was copied from there keeps its bytes.
func NewEncoder(name string, original []byte) (transform.Transformer, error) {
	c := lookup(name)
	switch {
	case c.legacy != nil:
		return newReferencer(name, newTableSpeller(c.legacy.load(), original)), nil
	case c.isJIS():
		return newReferencer(name, newJISSpeller(original)), nil
	case c.other == nil:
		return nil, fmt.Errorf("the encoding %s %w", name, ErrUnknown)
	case isUnicode(name):
		return c.other.NewEncoder(), nil
	}
	return transform.Chain(newReferencer(name, probe{c.other.NewEncoder()}), c.other.NewEncoder()), nil
}

// A speller gives the bytes of characters.
type speller interface {
	support(character string) support
	// append appends a character that is not lacking.
	append(dst []byte, character string) []byte
	// varies reports whether the bytes of a character depend on what came before it.
	varies(character string) bool
	// end appends what must end a document.
	end(dst []byte) []byte
}

// A support says how well an encoding has a character.
type support uint8

const (
	sure     support = iota + 1
	disputed         // it has a code, but some parser takes that for another character
	lacking
)

// A probe leaves the characters that an encoder has as they are.
type probe struct{ *encoding.Encoder }

func (p probe) support(character string) support {
	if _, err := p.String(character); err != nil {
		return lacking
	}
	return sure
}

func (probe) append(dst []byte, character string) []byte { return append(dst, character...) }
func (probe) varies(string) bool                         { return false }
func (probe) end(dst []byte) []byte                      { return dst }

// habits holds the codes that a document uses for something that can be written in several ways, in their order.
type habits map[string][]code

// next returns the code for the next use. The last one serves for all further uses.
func (h habits) next(key string) (c code, ok bool) {
	rest := h[key]
	if len(rest) == 0 {
		return 0, false
	}
	if len(rest) > 1 {
		h[key] = rest[1:]
	}
	return rest[0], true
}

// A referencer follows just enough of XML's syntax to know where a character reference may stand.
type referencer struct {
	transform.NopResetter
	speller
	name  string
	ascii [utf8.RuneSelf]character
	known map[rune]*character

	inTag         bool
	inDeclaration bool   // the tag is part of a DOCTYPE
	closer        string // what ends the value, comment, instruction or CDATA section under way
}

type character struct {
	text    string
	support support
	bytes   string // that it always has, or ""
}

func describe(s speller, r rune) character {
	c := character{text: string(r), support: s.support(string(r))}
	if c.support != lacking && !s.varies(c.text) {
		c.bytes = string(s.append(nil, c.text))
	}
	return c
}

func (e *referencer) put(dst []byte, c *character) []byte {
	if len(c.bytes) == 1 {
		return append(dst, c.bytes[0])
	}
	if c.bytes != "" {
		return append(dst, c.bytes...)
	}
	return e.append(dst, c.text)
}

func newReferencer(name string, s speller) *referencer {
	e := &referencer{speller: s, name: name, known: map[rune]*character{}}
	for c := range e.ascii {
		e.ascii[c] = describe(s, rune(c))
	}
	return e
}

const cdataOpen, cdataClose = "<![CDATA[", "]]>"

var sections = [...][2]string{{"<!--", "-->"}, {"<?", "?>"}, {cdataOpen, cdataClose}}

func (e *referencer) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	const longestOutput = len(cdataClose+"&#1114111;"+cdataOpen) + 2*escapeSize
	out := dst[:0:len(dst)]
	for {
		switch rest := len(src) - nSrc; {
		case rest == 0 && !atEOF:
			return len(out), nSrc, nil
		case rest < len(cdataOpen) && !atEOF:
			return len(out), nSrc, transform.ErrShortSrc
		case cap(out)-len(out) < longestOutput:
			return len(out), nSrc, transform.ErrShortDst
		case rest == 0:
			return len(e.end(out)), nSrc, nil
		}
		r, size := utf8.DecodeRune(src[nSrc:])
		c := e.character(r)
		switch {
		case c.support != sure:
			out, err = e.appendUnsure(out, r, c)
		case r < utf8.RuneSelf:
			size = e.follow(src[nSrc:])
			out = e.appendASCII(out, src[nSrc:nSrc+size])
		case (r == 'Ê' || r == 'ê') && e.hasPair(src[nSrc:]):
			size *= 2
			out = e.append(out, string(src[nSrc:nSrc+size]))
		default:
			out = e.put(out, c)
		}
		if err != nil {
			return len(out), nSrc, err
		}
		nSrc += size
	}
}

func (e *referencer) character(r rune) *character {
	if r < utf8.RuneSelf {
		return &e.ascii[r]
	}
	c := e.known[r]
	if c == nil {
		c = new(describe(e.speller, r))
		e.known[r] = c
	}
	return c
}

// hasPair reports whether the letter that starts text has one code together with an accent after it, as in Big5-HKSCS.
func (e *referencer) hasPair(text []byte) bool {
	hasAccent := bytes.HasPrefix(text[2:], []byte("\u0304")) || bytes.HasPrefix(text[2:], []byte("\u030C"))
	return hasAccent && e.support(string(text[:4])) == sure
}

func (e *referencer) appendASCII(dst, text []byte) []byte {
	for _, c := range text {
		dst = e.put(dst, &e.ascii[c])
	}
	return dst
}

// appendUnsure writes a reference where one may stand. Elsewhere a disputed code is better than none.
func (e *referencer) appendUnsure(dst []byte, r rune, c *character) ([]byte, error) {
	inValue := len(e.closer) == 1 && (!e.inDeclaration || c.support == lacking)
	switch {
	case e.closer == cdataClose:
		return e.appendASCII(dst, fmt.Appendf(nil, "%s&#%d;%s", cdataClose, r, cdataOpen)), nil
	case inValue, e.closer == "" && !e.inTag:
		return e.appendASCII(dst, fmt.Appendf(nil, "&#%d;", r)), nil
	case c.support == disputed:
		return e.put(dst, c), nil
	}
	return dst, fmt.Errorf("%s cannot spell %q in a name, comment or processing instruction", e.name, r)
}

// follow moves past the delimiter or the one ASCII character that starts text, and returns its length.
func (e *referencer) follow(text []byte) int {
	switch c := text[0]; {
	case e.closer != "":
		if n := len(e.closer); bytes.HasPrefix(text, []byte(e.closer)) {
			e.closer = ""
			return n
		}
	case c == '<':
		for _, section := range sections {
			if bytes.HasPrefix(text, []byte(section[0])) {
				e.closer = section[1]
				return len(section[0])
			}
		}
		e.inTag, e.inDeclaration = true, bytes.HasPrefix(text, []byte("<!"))
	case c == '>':
		e.inTag = false
	case e.inTag && (c == '"' || c == '\''):
		e.closer = string(text[:1])
	}
	return 1
}
