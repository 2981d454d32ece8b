package charset

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Invalid is the byte that a decoder writes for input that its encoding
// does not allow. It is not UTF-8, so the scanner reports it in its place.
const Invalid = 0xFF

const invalid = "\xFF"

// NewDecoder returns a converter to UTF-8 from an encoding that is known. The decoders
// of x/text write U+FFFD for bad input, which XML must refuse, and UTF-16 may hold in earnest.
func NewDecoder(name string) transform.Transformer {
	switch cmp.Or(aliases[fold(name)], name) {
	case UTF8:
		return transform.Nop
	case utf16LE:
		return wideDecoder{order: binary.LittleEndian, width: 2}
	case utf16BE:
		return wideDecoder{order: binary.BigEndian, width: 2}
	case utf32LE:
		return wideDecoder{order: binary.LittleEndian, width: 4}
	case utf32BE:
		return wideDecoder{order: binary.BigEndian, width: 4}
	}
	switch c := lookup(name); {
	case c.legacy != nil:
		return tableDecoder{table: c.legacy.load()}
	case c.isJIS():
		return &jisDecoder{euc: eucJP.load()}
	default:
		return strictDecoder{c.other.NewDecoder()}
	}
}

type strictDecoder struct{ transform.Transformer }

func (d strictDecoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	nDst, nSrc, err = d.Transformer.Transform(dst, src, atEOF)
	if i := bytes.Index(dst[:nDst], []byte(string(utf8.RuneError))); i >= 0 {
		dst[i] = Invalid
	}
	return nDst, nSrc, err
}

type wideDecoder struct {
	transform.NopResetter
	order binary.ByteOrder
	width int
}

func (d wideDecoder) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		written, read := d.run(dst[nDst:], src[nSrc:])
		nDst, nSrc = nDst+written, nSrc+read
		if nSrc == len(src) {
			break
		}
		r, size := d.decode(src[nSrc:])
		switch {
		case size == 0 && !atEOF:
			return nDst, nSrc, transform.ErrShortSrc
		case len(dst)-nDst < utf8.UTFMax:
			return nDst, nSrc, transform.ErrShortDst
		case size == 0 || !utf8.ValidRune(r):
			dst[nDst] = Invalid
			nDst, nSrc = nDst+1, min(nSrc+d.width, len(src))
		default:
			nDst, nSrc = nDst+utf8.EncodeRune(dst[nDst:], r), nSrc+size
		}
	}
	return nDst, nSrc, nil
}

// decode returns the first code point of src and its size, which is 0 if src ends within it.
func (d wideDecoder) decode(src []byte) (rune, int) {
	if len(src) < d.width {
		return 0, 0
	}
	if d.width == 4 {
		return rune(d.order.Uint32(src)), 4
	}
	r := rune(d.order.Uint16(src))
	if !utf16.IsSurrogate(r) {
		return r, 2
	}
	if len(src) < 4 {
		return 0, 0
	}
	if pair := utf16.DecodeRune(r, rune(d.order.Uint16(src[2:]))); pair != utf8.RuneError {
		return pair, 4
	}
	return r, 2
}
