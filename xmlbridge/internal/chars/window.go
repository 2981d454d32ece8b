package chars

import (
	"encoding/binary"
	"math/bits"
)

// WindowSize bounds the text in a window. With its marks, it fits the first-level cache.
const WindowSize = 1 << 14

const (
	blockSize = 32 // the bytes classified at a step
	// margin is the zeros kept after the text, so that a reader may look ahead without a test.
	margin = 2 * blockSize
	mask   = WindowSize - 1
)

// A Window is a copy of a stretch of valid text, with a bit for each byte that may end a
// token, so that finding the end of a name, a value or a text is a load and a bit count.
//
// The text is followed by zeros, which valid text never holds. Zero is in every class, so each search
// ends, and it equals no delimiter, so a token that the window cuts short is not recognised.
// Indexes are masked where they are used, which spares the bounds checks.
type Window struct {
	text [WindowSize + blockSize]byte

	TextEnd  Marks // < & ] CR
	ValueEnd Marks // < & " ' TAB LF CR
	NameEnd  Marks // > / = and white space
	Solid    Marks // anything but white space

	Len int
}

// Marks holds a bit for each byte of a window.
type Marks [WindowSize/8 + 8]byte

// Next returns the first marked index from i on.
func (m *Marks) Next(i int) int {
	for ; ; i += 56 {
		if w := binary.LittleEndian.Uint64(m[i&mask>>3:]) >> (i & 7); w != 0 {
			return i + bits.TrailingZeros64(w)
		}
	}
}

// At returns the byte at i.
func (w *Window) At(i int) byte { return w.text[i&mask] }

// Word returns the eight bytes from i on, the first lowest.
func (w *Window) Word(i int) uint64 { return binary.LittleEndian.Uint64(w.text[i&mask:]) }

// Slice returns the bytes from i up to j.
func (w *Window) Slice(i, j int) []byte { return w.text[i:j:j] }

// Load fills w with as much of text as it holds.
func (w *Window) Load(text []byte) {
	w.Len = copy(w.text[:WindowSize-margin], text)
	clear(w.text[w.Len : w.Len+margin])
	w.classify(w.Len/blockSize + 2)
}

// The classes of a byte, in the order of the marks in a Window.
var classes = func() (table [256]uint32) {
	for class, members := range [...]string{"\x00<&]\r", "\x00<&\"'\t\n\r", "\x00>/= \t\n\r", " \t\n\r"} {
		for _, c := range members {
			table[c] |= 1 << (8 * class)
		}
	}
	return table
}()

func (w *Window) classifyPortable(blocks int) {
	for i := range blocks * blockSize / 8 {
		var marks uint32
		for bit, c := range w.text[8*i:][:8] {
			marks |= classes[c] << bit
		}
		w.TextEnd[i], w.ValueEnd[i] = byte(marks), byte(marks>>8)
		w.NameEnd[i], w.Solid[i] = byte(marks>>16), ^byte(marks>>24)
	}
}
