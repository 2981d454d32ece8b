//go:build !purego

package chars

import "golang.org/x/sys/cpu"

// validBlocks returns a length up to which text is valid, but for a last character that may be cut short.
func validBlocks(text []byte) int {
	if !cpu.X86.HasAVX2 {
		return 0
	}
	return validAVX2(text, &utf8Tables)
}

func (w *Window) classify(blocks int) {
	if cpu.X86.HasAVX2 {
		classifyAVX2(w, blocks, &delimiterTables)
	} else {
		w.classifyPortable(blocks)
	}
}

//go:noescape
func validAVX2(text []byte, tables *[4][16]byte) int

//go:noescape
func classifyAVX2(w *Window, blocks int, tables *[4][16]byte)

// The faults that two adjacent bytes can show, after Keiser and Lemire, "Validating UTF-8 in less
// than one instruction per byte". Three nibbles each look up the faults they could be part of.
const (
	tooShort     = 1 << iota // a lead byte without a continuation
	tooLong                  // a continuation after ASCII
	overlong3                // E0, then 80 to 9F
	tooLarge                 // F4 or more, then 90 or more
	surrogate                // ED, then A0 or more
	overlong2                // C0 or C1
	badFourBytes             // F0, or F5 or more, then 80 to 8F
	twoTails                 // two continuations, which only a longer character may have

	anyLead  = tooShort | tooLong | twoTails
	beyondF4 = anyLead | tooLarge | badFourBytes
	anyTail  = tooLong | overlong2 | twoTails
)

var utf8Tables = [4][16]byte{
	{ // by the high nibble of the first byte
		tooLong, tooLong, tooLong, tooLong, tooLong, tooLong, tooLong, tooLong,
		twoTails, twoTails, twoTails, twoTails,
		tooShort | overlong2, tooShort, tooShort | overlong3 | surrogate, tooShort | tooLarge | badFourBytes,
	},
	{ // by its low nibble
		anyLead | overlong2 | overlong3 | badFourBytes, anyLead | overlong2, anyLead, anyLead,
		anyLead | tooLarge, beyondF4, beyondF4, beyondF4,
		beyondF4, beyondF4, beyondF4, beyondF4, beyondF4, beyondF4 | surrogate, beyondF4, beyondF4,
	},
	{ // by the high nibble of the second byte
		tooShort, tooShort, tooShort, tooShort, tooShort, tooShort, tooShort, tooShort,
		anyTail | overlong3 | badFourBytes, anyTail | overlong3 | tooLarge,
		anyTail | surrogate | tooLarge, anyTail | surrogate | tooLarge,
		tooShort, tooShort, tooShort, tooShort,
	},
	spaceTable,
}

// A byte is in one of these tables if it equals the entry for its low nibble. Other entries
// are zero, which equals no byte with that nibble.
var spaceTable = [16]byte{0x0: ' ', 0x9: '\t', 0xA: '\n', 0xD: '\r'}

var delimiterTables = [4][16]byte{
	{0x6: '&', 0xC: '<', 0xD: '\r'},                                            // ends a text, with ']'
	{0x2: '"', 0x6: '&', 0x7: '\'', 0x9: '\t', 0xA: '\n', 0xC: '<', 0xD: '\r'}, // ends a value
	{0xD: '=', 0xE: '>', 0xF: '/'},                                             // ends a name, with white space
	spaceTable,
}
