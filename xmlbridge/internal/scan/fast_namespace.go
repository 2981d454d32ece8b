package scan

import "bytes"

// fastDeclaringTag reads a start tag that fastStartTag could not, in case the reason is that it declares prefixes.
// Any attribute may declare the prefix of any name, so the names are looked up in a second pass.
func (s *Scanner) fastDeclaringTag(at int) Kind {
	w, outer := s.Window, len(s.names.shadowed)
	if s.DTD != nil || len(s.stack) >= s.Opts.MaxDepth {
		return s.leaveWindow()
	}
	nameEnd := w.NameEnd.Next(at + 1)
	end := s.fastDeclarations(nameEnd)
	name := s.symbolAt(&s.elementCache, at+1, nameEnd)
	if end < 0 || name == nil || !s.fastResolveAttrs() {
		s.names.unbind(len(s.names.shadowed) - outer)
		return s.leaveWindow()
	}
	if w.At(end) == '/' {
		end++
		s.goTo((*Scanner).fastCloseEmpty)
	}
	s.Name, s.Start, s.End = name, s.End, s.windowAt+end+1
	s.stack = append(s.stack, openElement{name: name, start: s.Start, bindings: int32(len(s.NamespaceAttrs))})
	return Element
}

// fastDeclarations is fastAttrs for plain values. It binds the prefixes that are declared, and leaves the other
// attributes without their names. It is a loop of its own so that tags with no declaration never pay for the test.
func (s *Scanner) fastDeclarations(at int) int {
	w := s.Window
	s.tags++
	s.Attrs, s.NamespaceAttrs = s.Attrs[:0], s.NamespaceAttrs[:0]
	for {
		start := w.Solid.Next(at)
		if c := w.At(start); c == '>' || c == '/' && w.At(start+1) == '>' {
			return start
		}
		equals := w.NameEnd.Next(start)
		quote := w.At(equals + 1)
		if start == at || w.At(equals) != '=' || quote != '"' && quote != '\'' {
			return -1
		}
		at = w.ValueEnd.Next(equals+2) + 1
		if w.At(at-1) != quote {
			return -1
		}
		a := Attr{Value: w.Slice(equals+2, at-1), start: s.windowAt + start, end: s.windowAt + at}
		if !bytes.HasPrefix(w.Slice(start, equals), []byte("xmlns")) {
			s.Attrs = append(s.Attrs, a)
			continue
		}
		a.Name = s.symbolAt(&s.attrCache, start, equals)
		if a.Name == nil || a.Name.lastTag == s.tags || !s.fastDeclare(a.Name, a.Value) {
			return -1
		}
		a.Name.lastTag = s.tags
		s.NamespaceAttrs = append(s.NamespaceAttrs, a)
	}
}

// fastDeclare binds the prefix that an attribute declares, and reports whether it could.
// The name keeps its last declaration, since documents tend to repeat them.
func (s *Scanner) fastDeclare(name *Symbol, space []byte) bool {
	if last := name.declared; last.binding != nil && *last.space == string(space) {
		s.names.shadowed = append(s.names.shadowed, shadow{last.binding, last.binding.space})
		last.binding.space = last.space
		return true
	}
	prefix, declares := name.Declares()
	if !declares || prefix != "" && len(space) == 0 || s.declarationFault([]byte(prefix), space) != "" {
		return false
	}
	s.names.bind([]byte(prefix), space)
	b := s.names.bindings[prefix]
	b.kept, name.declared = true, shadow{b, b.space}
	return true
}

func (s *Scanner) fastResolveAttrs() bool {
	for i := range s.Attrs {
		a := &s.Attrs[i]
		start := a.start - s.windowAt
		a.Name = s.symbolAt(&s.attrCache, start, s.Window.NameEnd.Next(start))
		if a.Name == nil || a.Name.canonical.lastTag == s.tags {
			return false
		}
		a.Name.canonical.lastTag = s.tags
	}
	return true
}

// fastEndScope has the prefixes of the element that has just ended go out of scope before the next token.
func (s *Scanner) fastEndScope(bindings int32) {
	s.leaving = bindings
	s.goTo(func(s *Scanner) Kind {
		s.settle()
		s.resumeFast()
		return s.fast()
	})
}
