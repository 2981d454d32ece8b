package charset

import (
	"cmp"
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// A codec is an encoding: one of this package's, one of x/text's, or neither if its name is unknown.
type codec struct {
	legacy *legacy
	other  encoding.Encoding // it writes no byte order mark
}

func (c codec) isJIS() bool { return c.other == japanese.ISO2022JP }

// Has reports whether an encoding is known.
func Has(name string) bool { return lookup(name) != codec{} }

// Superset returns the larger encoding that is often passed off as the named one, or "".
func Superset(name string) string {
	if l := lookup(name).legacy; l != nil {
		return l.superset
	}
	return ""
}

// isUnicode reports whether an encoding has every character.
func isUnicode(name string) bool { return strings.HasPrefix(family(name), "UTF-") }

// charmaps holds a *legacy for each *charmap.Charmap that needs no correction.
var charmaps sync.Map

func lookup(name string) codec {
	c := lookupExactly(name)
	if c != (codec{}) {
		return c
	}
	for _, other := range otherNames(name) {
		c = cmp.Or(c, lookupExactly(other))
	}
	return c
}

func lookupExactly(name string) codec {
	if l := legacies[fold(name)]; l != nil {
		return codec{legacy: l}
	}
	e, usualName := registered(name)
	if l := legacies[fold(usualName)]; l != nil {
		return codec{legacy: l}
	}
	if _, isSingleByte := e.(*charmap.Charmap); isSingleByte {
		l, _ := charmaps.LoadOrStore(e, &legacy{base: e})
		return codec{legacy: l.(*legacy)}
	}
	return codec{other: e}
}

// registered returns the encoding that x/text has for a name, or nil, and what it is usually called.
func registered(name string) (e encoding.Encoding, usualName string) {
	switch name {
	case utf16LE:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), name
	case utf16BE:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), name
	case utf32LE:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), name
	case utf32BE:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), name
	}
	e, _ = ianaindex.IANA.Encoding(name)
	if e != nil {
		usualName, _ = ianaindex.MIME.Name(e)
		return e, usualName
	}
	// Browsers know more aliases, such as cp1252.
	e, _ = htmlindex.Get(name)
	if e == nil || e == encoding.Replacement {
		return nil, ""
	}
	usualName, _ = htmlindex.Name(e)
	return e, usualName
}
