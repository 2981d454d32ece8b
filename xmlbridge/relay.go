package xmlbridge

import (
	"github.com/xre/xre/diag"
)

// A relay supplies a scanner with tokens that were read elsewhere, and knows where they lie.
type relay interface {
	locate(offset int, excerpt bool) diag.Location
	startTag(depth int) diag.Location
}

// relayElement opens an element whose names belong to another scanner.
// The scanner's attrs and xmlns hold its attributes.
func (s *Scanner) relayElement(name *Symbol) Kind {
	outer := len(s.names.shadowed)
	for _, a := range s.xmlns {
		prefix, _ := a.Name.Declares()
		s.names.bind([]byte(prefix), a.Value)
	}
	s.name = s.adopt(name, false)
	for _, attrs := range [...][]Attr{s.xmlns, s.attrs} {
		for i := range attrs {
			attrs[i].Name = s.adopt(attrs[i].Name, true)
		}
	}
	s.stack = append(s.stack, openElement{name: s.name, start: s.start, bindings: int32(len(s.names.shadowed) - outer)})
	return Element
}

func (s *Scanner) adopt(name *Symbol, isAttr bool) *Symbol {
	s.tag.text = append(s.tag.text[:0], name.Raw...)
	return s.names.intern(s.tag.text, isAttr)
}

// relayEnd closes the innermost element, and returns how many bindings to take back before the next token.
func (s *Scanner) relayEnd() int {
	top := s.stack[len(s.stack)-1]
	s.name, s.stack = top.name, s.stack[:len(s.stack)-1]
	return int(top.bindings)
}
