//go:build !purego

package byteset

import "golang.org/x/sys/cpu"

const blockSize = 32

// untilInBlocks returns a length up to which text has no member.
func (s *Set) untilInBlocks(text []byte) int {
	if len(text) < blockSize || !cpu.X86.HasAVX2 {
		return 0
	}
	return untilAVX2(text, &s.rows)
}

// countInBlocks counts the members in as much of text as it has read.
func (s *Set) countInBlocks(text []byte) (count, read int) {
	if len(text) < blockSize || !cpu.X86.HasAVX2 {
		return 0, 0
	}
	return countAVX2(text, &s.rows), len(text) &^ (blockSize - 1)
}

//go:noescape
func untilAVX2(text []byte, rows *[2][16]uint8) int

//go:noescape
func countAVX2(text []byte, rows *[2][16]uint8) int
