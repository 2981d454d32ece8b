package primitive

import (
	"bytes"
	"strings"

	"github.com/xre/xre/internal/base/byteset"
)

const whiteSpace = " \t\r\n"

func allBut(members string) *byteset.Set {
	listed := byteset.Of(members)
	return byteset.Where(func(c byte) bool { return !listed.Has(c) })
}

var (
	spaces    = byteset.Of(whiteSpace)
	notHex    = allBut("0123456789abcdefABCDEF")
	notBase64 = allBut("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/" + whiteSpace)
)

// A Binary reads a hexBinary or base64Binary in chunks, many bytes at a step, with its white space as it is written.
// The plain version is [Kind.Lexical].
type Binary struct {
	Kind         Kind
	digits, pads int
	last         byte // digit
	ended        bool // only padding and white space may follow
	failed       bool
}

// Add reads the next chunk.
func (b *Binary) Add(chunk []byte) {
	if !b.ended {
		chunk = b.readDigits(chunk)
		b.ended = len(chunk) > 0
	}
	for i := 0; i < len(chunk) && !b.failed; i++ {
		if chunk[i] == '=' {
			b.pads++
		} else {
			b.failed = !spaces.Has(chunk[i])
		}
	}
}

func (b *Binary) readDigits(chunk []byte) (rest []byte) {
	if b.Kind == HexBinary {
		if b.digits == 0 {
			chunk = bytes.TrimLeft(chunk, whiteSpace)
		}
		n := notHex.Until(chunk)
		b.digits += n
		return chunk[n:]
	}
	n := notBase64.Until(chunk)
	if digits := bytes.TrimRight(chunk[:n], whiteSpace); len(digits) > 0 {
		b.digits += len(digits) - spaces.Count(digits)
		b.last = digits[len(digits)-1]
	}
	return chunk[n:]
}

// Octets returns the length of the value, and reports whether the text is valid.
func (b *Binary) Octets() (n int, valid bool) {
	if b.Kind == HexBinary {
		return b.digits / 2, !b.failed && b.pads == 0 && b.digits%2 == 0
	}
	// The bits that the padding cuts off must be zero.
	endsWell := b.pads == 0 || b.pads == 1 && strings.IndexByte("AEIMQUYcgkosw048", b.last) >= 0 ||
		b.pads == 2 && strings.IndexByte("AQgw", b.last) >= 0
	return b.digits * 3 / 4, !b.failed && endsWell && (b.digits+b.pads)%4 == 0
}
