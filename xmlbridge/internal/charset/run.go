package charset

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/byteset"
)

// The functions here convert the common characters that a text starts with, and stop before any other, or near the
// end of either buffer. The decoders take the character there by the plain code, which these are tested against.

// runMargin is the room that a step of a run may read or write.
const runMargin = 8

// run converts the characters below U+10000.
func (d wideDecoder) run(dst, src []byte) (nDst, nSrc int) {
	bigEndian, step := d.order == binary.BigEndian, d.width
	for nSrc+runMargin <= len(src) && nDst+runMargin <= len(dst) {
		w := binary.LittleEndian.Uint64(src[nSrc:])
		if bigEndian {
			w = swapUnits(w, step)
		}
		if step == 2 {
			// The low bytes of four units are stored, and as many are kept as are ASCII.
			pairs := (w & 0x00FF00FF00FF00FF) * 0x101 >> 8
			binary.LittleEndian.PutUint32(dst[nDst:], uint32(pairs&0xFFFF|pairs>>16&0xFFFF0000))
			if w&0xFF80FF80FF80FF80 == 0 {
				nDst, nSrc = nDst+4, nSrc+8
				continue
			}
			plain := bits.TrailingZeros64(w&0xFF80FF80FF80FF80) / 16
			nDst, nSrc, w = nDst+plain, nSrc+2*plain, w>>(16*plain&63)&0xFFFF
		}
		encoded, size := encodeUnit(uint32(w))
		if size == 0 {
			break
		}
		binary.LittleEndian.PutUint32(dst[nDst:], encoded)
		nDst, nSrc = nDst+size, nSrc+step
	}
	return nDst, nSrc
}

func swapUnits(w uint64, width int) uint64 {
	if width == 4 {
		return uint64(bits.ReverseBytes32(uint32(w)))
	}
	return w>>8&0x00FF00FF00FF00FF | w&0x00FF00FF00FF00FF<<8
}

// encodeUnit returns a character in UTF-8, with its first byte lowest. The size is 0 for a surrogate, or past U+FFFF.
func encodeUnit(r uint32) (encoded uint32, size int) {
	switch {
	case r < 0x80:
		return r, 1
	case r < 0x800:
		return 0x80C0 | r>>6 | r&0x3F<<8, 2
	case r > 0xFFFF || r&0xF800 == 0xD800:
		return 0, 0
	}
	return 0x8080E0 | r>>12 | r>>6&0x3F<<8 | r&0x3F<<16, 3
}

// A glyph is a text of up to three bytes, with the first lowest and its length in the highest. Zero stands for none.
type glyph uint32

func glyphOf(text string) glyph {
	var b [4]byte
	if len(text) >= len(b) {
		return 0
	}
	b[3] = byte(copy(b[:], text))
	return glyph(binary.LittleEndian.Uint32(b[:]))
}

// put writes g, and more bytes after it, and returns its length.
func (g glyph) put(dst []byte) int {
	binary.LittleEndian.PutUint32(dst, uint32(g))
	return int(g >> 24)
}

var beyondASCII = byteset.Where(func(c byte) bool { return c >= utf8.RuneSelf })

// run converts the codes of one and two bytes.
func (t *table) run(dst, src []byte) (nDst, nSrc int) {
	for nSrc+runMargin <= len(src) && nDst+4*runMargin <= len(dst) {
		if t.keepsASCII && binary.LittleEndian.Uint64(src[nSrc:])&0x8080808080808080 == 0 {
			room := src[nSrc:min(len(src), nSrc+len(dst)-nDst)]
			n := copy(dst[nDst:], room[:beyondASCII.Until(room)])
			nDst, nSrc = nDst+n, nSrc+n
			continue
		}
		for end := nSrc + runMargin - 1; nSrc < end; nSrc++ {
			g := t.root.glyphs[src[nSrc]]
			if g == 0 {
				next := t.root.next[src[nSrc]]
				if next == nil || next.glyphs[src[nSrc+1]] == 0 {
					return nDst, nSrc
				}
				nSrc++
				g = next.glyphs[src[nSrc]]
			}
			nDst += g.put(dst[nDst:])
		}
	}
	return nDst, nSrc
}

// run converts ASCII and kanji, and follows the escapes between the two.
func (d *jisDecoder) run(dst, src []byte) (nDst, nSrc int) {
	for nSrc+runMargin <= len(src) && nDst+runMargin <= len(dst) {
		switch b, second := src[nSrc], src[nSrc+1]; {
		case b == 0x1B:
			set := code(binary.BigEndian.Uint32(src[nSrc:]) >> 8)
			if set != toASCII && set != toKanji {
				return nDst, nSrc
			}
			d.set, nSrc = set, nSrc+escapeSize
		case b < 0x80 && (d.set == toASCII || d.set == 0):
			dst[nDst] = b
			nDst, nSrc = nDst+1, nSrc+1
		default:
			row := d.euc.root.next[b|0x80]
			if d.set != toKanji || b <= ' ' || b|second >= 0x80 || row == nil || row.glyphs[second|0x80] == 0 {
				return nDst, nSrc
			}
			nDst, nSrc = nDst+row.glyphs[second|0x80].put(dst[nDst:]), nSrc+2
		}
	}
	return nDst, nSrc
}

// specialIn11 has the first byte of each character that XML 1.1 treats otherwise than 1.0.
var specialIn11 = byteset.Where(func(c byte) bool {
	return c == nextLine[0] || c == lineSeparator[0] || c < utf8.RuneSelf && needsReference(rune(c))
})

// run copies the text before any new line end.
func (l *lineEnds) run(dst, src []byte) (nDst, nSrc int) {
	n := max(min(len(src), len(dst))-runMargin, 0)
	n = copy(dst, src[:specialIn11.Until(src[:n])])
	if n > 0 {
		l.afterCR = src[n-1] == '\r'
	}
	return n, n
}
