//go:build !amd64 || purego

package byteset

import "encoding/binary"

// inWord returns how many of the first eight bytes of text are members, with no branch.
func (s *Set) inWord(text []byte) int {
	m, w := &s.members, binary.LittleEndian.Uint64(text)
	low := m[byte(w)] + m[byte(w>>8)] + m[byte(w>>16)] + m[byte(w>>24)]
	return int(low + m[byte(w>>32)] + m[byte(w>>40)] + m[byte(w>>48)] + m[byte(w>>56)])
}

func (s *Set) untilInBlocks(text []byte) (n int) {
	for n+8 <= len(text) && s.inWord(text[n:]) == 0 {
		n += 8
	}
	return n
}

func (s *Set) countInBlocks(text []byte) (count, read int) {
	for ; read+8 <= len(text); read += 8 {
		count += s.inWord(text[read:])
	}
	return count, read
}
