package regex

import (
	"sync/atomic"
	"unicode/utf8"

	"github.com/xre/xre/internal/base/byteset"
)

// longStay is how many characters in a row must leave a state as it is before the rest are looked for in bulk.
const longStay = 8

// stay returns the length of some ASCII at the start of text that leaves a state as it is.
func (m *Matcher) stay(s *state, text []byte) int {
	leaving := s.leaving.Load()
	if leaving == nil {
		leaving = byteset.Where(func(c byte) bool {
			if c >= utf8.RuneSelf {
				return true
			}
			class := int32(m.ascii[c])
			return s.next[class].Load() != s && m.step(s, class) != s
		})
		s.leaving.Store(leaving)
	}
	return leaving.Until(text)
}

const pageSize = 256

// pages hold the classes of the characters below U+10000. Each is made when it is first needed.
type pages [0x10000 / pageSize]atomic.Pointer[[pageSize]int32]

func (p *pages) class(a *alphabet, c rune) int32 {
	if c > 0xFFFF {
		return a.class(c)
	}
	page := p[c/pageSize].Load()
	if page == nil {
		page = new([pageSize]int32)
		for i := range page {
			page[i] = a.class(c&^(pageSize-1) + rune(i))
		}
		p[c/pageSize].Store(page)
	}
	return page[c%pageSize]
}
