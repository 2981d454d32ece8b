// Package byteset finds and counts the bytes of a set in a text, many at a step.
package byteset

// A Set is a set of bytes.
type Set struct {
	members [256]uint8 // 1 for each
	// rows has a bit for each member: its high bit chooses the table, its low nibble the entry, and the rest the bit.
	rows [2][16]uint8
}

// Of returns the set of the bytes in members.
func Of(members string) *Set {
	s := new(Set)
	for i := range len(members) {
		s.add(members[i])
	}
	return s
}

// Where returns the set of the bytes that pass a test.
func Where(test func(c byte) bool) *Set {
	s := new(Set)
	for c := range len(s.members) {
		if test(byte(c)) {
			s.add(byte(c))
		}
	}
	return s
}

func (s *Set) add(c byte) {
	s.members[c] = 1
	s.rows[c>>7][c&15] |= 1 << (c >> 4 & 7)
}

// Has reports whether c is in s.
func (s *Set) Has(c byte) bool { return s.members[c] != 0 }

// Until returns the index of the first member of s in text, or its length.
func (s *Set) Until(text []byte) int {
	n := s.untilInBlocks(text)
	return n + s.untilPlain(text[n:])
}

// Count returns how many bytes of text are in s.
func (s *Set) Count(text []byte) int {
	count, read := s.countInBlocks(text)
	return count + s.countPlain(text[read:])
}

func (s *Set) untilPlain(text []byte) int {
	for i, c := range text {
		if s.Has(c) {
			return i
		}
	}
	return len(text)
}

func (s *Set) countPlain(text []byte) (n int) {
	for _, c := range text {
		n += int(s.members[c])
	}
	return n
}
