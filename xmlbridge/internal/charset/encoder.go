package charset

import (
	"bytes"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// NewEncoder returns a converter of XML from UTF-8, which writes references for the characters that the encoding lacks.
func NewEncoder(name string) (transform.Transformer, error) {
	codec := Lookup(name)
	switch {
	case codec == nil:
		return nil, fmt.Errorf("the encoding %s %w", name, ErrUnknown)
	case IsUnicode(name):
		return codec.NewEncoder(), nil
	}
	return transform.Chain(&referencer{name: name, probe: codec.NewEncoder(), known: map[rune]bool{}}, codec.NewEncoder()), nil
}

// A referencer follows just enough of XML's syntax to know where a character reference may stand.
type referencer struct {
	name  string
	probe *encoding.Encoder
	known map[rune]bool

	inTag  bool
	closer string // what ends the value, comment, instruction or CDATA section under way
}

const cdataOpen, cdataClose = "<![CDATA[", "]]>"

var sections = [...][2]string{{"<!--", "-->"}, {"<?", "?>"}, {cdataOpen, cdataClose}}

func (e *referencer) Reset() { e.inTag, e.closer = false, "" }

func (e *referencer) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	const longestOutput = len(cdataClose + "&#1114111;" + cdataOpen)
	for nSrc < len(src) {
		if len(src)-nSrc < len(cdataOpen) && !atEOF {
			return nDst, nSrc, transform.ErrShortSrc
		}
		if len(dst)-nDst < longestOutput {
			return nDst, nSrc, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[nSrc:])
		if r < utf8.RuneSelf {
			size = e.follow(src[nSrc:])
		}
		out := src[nSrc : nSrc+size]
		if r >= utf8.RuneSelf && !e.encodes(r) {
			if out, err = e.reference(r); err != nil {
				return nDst, nSrc, err
			}
		}
		nDst, nSrc = nDst+copy(dst[nDst:], out), nSrc+size
	}
	return nDst, nSrc, nil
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
		e.inTag = true
	case c == '>':
		e.inTag = false
	case e.inTag && (c == '"' || c == '\''):
		e.closer = string(text[:1])
	}
	return 1
}

func (e *referencer) encodes(r rune) bool {
	ok, seen := e.known[r]
	if !seen {
		_, err := e.probe.String(string(r))
		ok = err == nil
		e.known[r] = ok
	}
	return ok
}

func (e *referencer) reference(r rune) ([]byte, error) {
	switch {
	case e.closer == cdataClose:
		return fmt.Appendf(nil, "%s&#%d;%s", cdataClose, r, cdataOpen), nil
	case len(e.closer) == 1, e.closer == "" && !e.inTag:
		return fmt.Appendf(nil, "&#%d;", r), nil
	}
	return nil, fmt.Errorf("%s cannot spell %q in a name, comment or processing instruction", e.name, r)
}
