package dfa

// A bitSet is a set of small numbers that can be copied and compared.
type bitSet struct {
	low  uint64
	high string // the bits from lowBits on; its last byte is not zero
}

const lowBits = 64

func (b *bitSet) has(n int) bool {
	if n < lowBits {
		return b.low>>(n&(lowBits-1))&1 != 0
	}
	i := (n - lowBits) / 8
	return i < len(b.high) && b.high[i]>>(n%8)&1 != 0
}

func (b *bitSet) add(n int) {
	if n < lowBits {
		b.low |= 1 << (n & (lowBits - 1))
		return
	}
	i := (n - lowBits) / 8
	high := append(make([]byte, 0, 128), b.high...)
	high = append(high, make([]byte, max(i+1-len(high), 0))...)
	high[i] |= 1 << (n % 8)
	b.high = string(high)
}
